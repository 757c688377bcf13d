"""Results and problems as files. The suffix picks the format."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from frontier.core.errors import InputError, shown
from frontier.core.problem import Problem
from frontier.core.result import Result
from frontier.files.disk import AnyPath, check_writable, write_atomically
from frontier.files.formats import json_files
from frontier.files.formats.delimited import csv_bytes, csv_lines
from frontier.files.formats.xlsx import workbook_bytes
from frontier.files.reader import load_bytes
from frontier.files.results.frontiers import frontier_table
from frontier.files.results.result_files import result_from_bytes, result_json, result_workbook
from frontier.files.tables.convert import problem_tables, workbook_tables

__all__ = ["check_output", "csv_text", "render", "result_from_bytes", "write_atomically"]

SUFFIXES = (".csv", ".json", ".xlsx", ".html", ".tsv")
PROBLEM_SUFFIXES = (".json", ".xlsx", ".csv", ".tsv")


def check_suffix(suffix: str, known: Sequence[str]) -> str:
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
        return _render_problem(content, check_suffix(suffix, PROBLEM_SUFFIXES))
    if not isinstance(content, Result):
        raise InputError(f"{shown(content)} cannot be written. Give a result or a problem.")
    suffix = check_suffix(suffix, SUFFIXES)
    if suffix == ".json":
        return result_json(content)
    if suffix == ".xlsx":
        return result_workbook(content)
    if suffix == ".html":
        from frontier.plots.report import report_html

        return report_html([content]).encode()
    table = frontier_table(content)
    return csv_bytes([table.header, *table.rows], suffix)


def csv_text(result: Result) -> str:
    """The frontier for standard output: no byte-order mark, and each sequence in one column."""
    table = frontier_table(result, fit_cells=False)
    return "".join(f"{line}\n" for line in csv_lines([table.header, *table.rows]))


def _render_problem(problem: Problem, suffix: str) -> bytes:
    if suffix == ".json":
        return json_files.pretty(problem.to_dict()) + b"\n"
    if suffix == ".xlsx":
        return workbook_bytes(workbook_tables(problem))
    tables = problem_tables(problem)
    # The demand, or else the order list that it was added up from.
    for table in (tables[0], *(table for table in tables if "identifier" in table.header)):
        data = csv_bytes([table.header, *table.rows], suffix)
        with suppress(InputError):
            if load_bytes("", data).problem == problem:
                return data
    raise InputError(f"One table cannot hold this {problem.kind} problem. Use .xlsx or .json.")
