"""Results and problems as files. The suffix picks the format."""

from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from frontier.core.errors import InputError, shown
from frontier.core.problem import Problem
from frontier.core.result import Point, Result
from frontier.files.disk import AnyPath, check_writable
from frontier.files.formats.delimited import csv_lines
from frontier.files.formats.registry import FORMATS
from frontier.files.results.frontiers import frontier_table

_RESULTS = {form.suffix: form.result for form in FORMATS if form.result}
_PLANS = {form.suffix: form.plan for form in FORMATS if form.plan}
_PROBLEMS = {form.suffix: form.problem for form in FORMATS if form.problem}
SUFFIXES, PROBLEM_SUFFIXES = tuple(_RESULTS), tuple(_PROBLEMS)


def _known(suffix: str, known: Collection[str]) -> str:
    """The suffix in lower case and with its dot."""
    dotted = "." + suffix.lower().removeprefix(".")
    if dotted not in known:
        raise InputError(f"The suffix {shown(suffix)} is none of {', '.join(known)}. Use one.")
    return dotted


def check_output(
    path: AnyPath, inputs: Iterable[AnyPath | None] = (), suffixes: Sequence[str] = SUFFIXES
) -> None:
    """Refuse, before any work is done, a path that could not or must not be written."""
    if Path(path).suffix.lower() not in suffixes:
        raise InputError(f"{path} cannot be written: its name must end in {', '.join(suffixes)}.")
    check_writable(path, inputs)


def render(content: Result | Problem, suffix: str) -> bytes:
    if isinstance(content, Problem):
        return _PROBLEMS[_known(suffix, _PROBLEMS)](content)
    if not isinstance(content, Result):
        raise InputError(f"{shown(content)} cannot be written. Give a result or a problem.")
    return _RESULTS[_known(suffix, _RESULTS)](content)


def render_plan(result: Result, point: Point, suffix: str, runs: bool = False) -> bytes:
    """The point need not be one of the result's, and its plan may break rules."""
    return _PLANS[_known(suffix, _PLANS)](result, point, runs)


def csv_text(result: Result) -> str:
    """The frontier for standard output: no byte-order mark, and each sequence in one column."""
    table = frontier_table(result, fit_cells=False)
    return "".join(f"{line}\n" for line in csv_lines([table.header, *table.rows]))
