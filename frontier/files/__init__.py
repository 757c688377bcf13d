"""Problems and results, from and to files."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from frontier.core.problem import Problem
    from frontier.core.result import Point, Result

__all__ = ["read", "read_result", "run_list", "unit_list", "write", "write_plan"]


def read(path: "str | PathLike[str] | pd.DataFrame", **options: Any) -> "Problem":
    """Read any problem file, recognised by its content, or a DataFrame as if it were a sheet.

    The options are those of the command line, such as `demand`, `lot_size` or `sheet`. What
    was left out or assumed on the way is reported as a warning.
    """
    import warnings

    from frontier.files.options import ReadOptions
    from frontier.files.reader import load

    loaded = load(path, ReadOptions.of(options))
    for note in loaded.notes:
        warnings.warn(note, stacklevel=2)
    return loaded.problem


def read_result(path: str | PathLike[str]) -> "Result":
    """Read a result that was saved as JSON or as a workbook."""
    from frontier.files.disk import read_bytes
    from frontier.files.results.result_files import result_from_bytes

    return result_from_bytes(str(path), read_bytes(path))


def write(content: "Result | Problem", path: str | PathLike[str]) -> None:
    """Write a result or a problem, whole or not at all. The suffix picks the format."""
    from pathlib import Path

    from frontier.files.disk import write_atomically
    from frontier.files.writer import check_output, render

    check_output(path)
    write_atomically(path, render(content, Path(path).suffix))


def write_plan(
    result: "Result",
    plan: "Point | Mapping[str, Any]",
    path: str | PathLike[str],
    *,
    runs: bool = False,
) -> None:
    """Write a point of a result, or any plan for its problem, as `frontier plan` does.

    `runs` gives a row for each run; as `.html`, that is a page to print.
    """
    from pathlib import Path

    from frontier.core.result import Point
    from frontier.core.scored_plan import score_plan
    from frontier.files.disk import write_atomically
    from frontier.files.writer import check_output, render_plan

    check_output(path)
    if not isinstance(plan, Point):
        scored = score_plan(result.problem, plan)
        plan = Point(result.with_weighted(scored.values), scored.solution)
    write_atomically(path, render_plan(result, plan, Path(path).suffix, runs))


def unit_list(problem: "Problem", plan: "Point | Mapping[str, Any]") -> "pd.DataFrame":
    """A point or a solution with a row for each position, or each operation."""
    return _plan_frame(problem, plan, runs=False)


def run_list(problem: "Problem", plan: "Point | Mapping[str, Any]") -> "pd.DataFrame":
    """A point or a solution with a row for each run."""
    return _plan_frame(problem, plan, runs=True)


def _plan_frame(problem: "Problem", plan: Any, runs: bool) -> "pd.DataFrame":
    import pandas as pd

    from frontier.files.results.plans import plan_table

    table = plan_table(problem, getattr(plan, "solution", plan), runs)
    return pd.DataFrame(list(table.rows), columns=list(table.header))
