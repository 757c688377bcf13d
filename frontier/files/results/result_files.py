"""Results as JSON or as a workbook, and back."""

import io
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec

from frontier.core.errors import InputError, shown
from frontier.core.goal import WEIGHTED, in_words
from frontier.core.problem import FORMAT, Problem, Solution
from frontier.core.result import Point, Result
from frontier.core.scored_plan import score_plan
from frontier.core.table import Cell, Table
from frontier.files.draft import naming_file
from frontier.files.formats import json_files
from frontier.files.formats.text import decode
from frontier.files.formats.xlsx import Workbook, is_workbook, workbook_bytes
from frontier.files.results.frontiers import (
    BOUNDS,
    FRONTIER,
    RECORD,
    RUN,
    frontier_table,
    row_solution,
)
from frontier.files.results.run_lists import run_table
from frontier.files.tables.convert import workbook_tables
from frontier.files.tables.sheets import Sheet
from frontier.problems import registry

_RECORD_CELL = 15_000
_NOT_A_RESULT = "is not a saved result. Write one with: frontier solve ... -o result.json"


class _Point(msgspec.Struct, forbid_unknown_fields=True):
    values: dict[str, int | float]
    solution: Any = None
    efficient: bool = True
    proven: bool = False
    bound: int | float | None = None


class _Result(msgspec.Struct, forbid_unknown_fields=True):
    problem: dict[str, Any]
    objectives: Annotated[tuple[str, ...], msgspec.Meta(min_length=1, max_length=2)]
    points: list[_Point]
    format: int = FORMAT
    all_levels: bool = False
    algorithm: str = "unknown"
    settings: dict[str, Any] = {}
    seed: int = 0
    seconds: float = 0.0
    status: Literal["optimal", "feasible", "infeasible", "unknown"] = "feasible"
    bounds: tuple[tuple[int | float, int | float], ...] = ()
    lower_bounds: dict[str, int | float] = {}
    weights: dict[str, float] | None = None
    limits: dict[str, int | float] = {}
    notes: tuple[str, ...] = ()
    details: dict[str, Any] = {}
    history: tuple[tuple[int | float, int | float, int | float], ...] = ()


def starts_as_result(path: Path) -> bool:
    """Whether a file begins as our results do. They have no limit on their size."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return b'"problem"' in file.read(100)
    except OSError:
        return False


def result_json(result: Result) -> bytes:
    """A line for each point, whose plan is spelled out only while it is written."""
    file = io.BytesIO()
    for index, (key, value) in enumerate(replace(result, points=()).to_dict().items()):
        file.write(b'%b\n  "%b": ' % (b"," if index else b"{", key.encode()))
        if key == "points":
            file.write(b"[")
            for number, point in enumerate(result.points):
                file.write(
                    b"%b\n    %b" % (b"," * bool(number), json_files.encode(point.to_dict()))
                )
            file.write(b"\n  ]")
        else:
            is_long = key in ("bounds", "history")
            file.write(json_files.encode(value) if is_long else json_files.pretty(value, b"  "))
    file.write(b"\n}\n")
    return file.getvalue()


def result_workbook(result: Result) -> bytes:
    """With the knee's run list and the problem. A hidden sheet keeps what cells would round."""
    facts: dict[str, Cell] = {
        "summary": result.summary(),
        "problem": result.problem.describe(),
        "objectives": ", ".join(result.objectives),
        **({"limits": in_words(result.limits)} if result.limits else {}),
        "status": result.status,
        "algorithm": result.algorithm,
        "seed": result.seed,
        "seconds": result.seconds,
        **{name: str(value) for name, value in result.settings.items()},
    }
    run_lists = []
    if result.pareto:
        knee = result.knee()
        facts["run list"] = f"point {result.number_of(knee)} of {len(result.points)}, the knee"
        run_lists.append(run_table(score_plan(result.problem, knee.solution)))
    run = (*facts.items(), *(("note", note) for note in result.notes))
    bare = [Point(p.values, {}, p.efficient, p.proven, p.bound) for p in result.points]
    record = json_files.encode(replace(result, points=tuple(bare)).to_dict()).decode()
    # Brackets keep spaces at a cell's ends from being trimmed.
    cells = (f"[{record[at : at + _RECORD_CELL]}]" for at in range(0, len(record), _RECORD_CELL))
    tables = (
        frontier_table(result),
        Table(RUN, ("item", "value"), run),
        Table(BOUNDS, (result.objectives[0], "bound"), result.bounds),
        *run_lists,
        *workbook_tables(result.problem),
        Table(RECORD, ("record",), tuple((cell,) for cell in cells)),
    )
    return workbook_bytes(tables, hidden=[RECORD])


def result_from_bytes(name: str, data: bytes) -> Result:
    with naming_file(name):
        if is_workbook(data):
            return _from_workbook(Workbook(name, data))
        text = decode(name, data, None, [])
        content = json_files.parse(name, text) if json_files.is_json(text) else None
        del text
        if not json_files.is_result(content):
            raise InputError(f"{name} {_NOT_A_RESULT}")
        return result_from_content(content)


def result_from_content(content: Any) -> Result:
    stored, problem = _checked(content)
    for number, point in enumerate(stored.points, 1):
        if not isinstance(point.solution, bytes | dict):
            raise InputError(f"The solution of point {number} is {shown(point.solution)}.")
    return _result(stored, problem, [_unpacking(point.solution) for point in stored.points])


def _unpacking(solution: Any) -> Solution | Callable[[], Solution]:
    return partial(msgspec.json.decode, solution) if isinstance(solution, bytes) else solution


def _checked(content: Any) -> tuple[_Result, Problem]:
    registry.check_format(content)
    try:
        stored = msgspec.convert(content, _Result)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise InputError(f"The result is malformed: {error}.") from None
    problem = registry.problem_from_dict(stored.problem)
    for name in (*stored.objectives, *(stored.weights or ()), *stored.limits):
        if name not in (*problem.objectives, WEIGHTED):
            raise InputError(f"{shown(name)} is no objective of a {problem.kind} problem.")
        for number, point in enumerate(stored.points, 1):
            if not abs(point.values.get(name, math.nan)) < 1e300:
                raise InputError(f"Point {number} has no value for {name}.")
    if stored.points and stored.status in ("infeasible", "unknown"):
        raise InputError(f"The result is malformed: it is {stored.status}, but it has points.")
    return stored, problem


def _result(
    stored: _Result, problem: Problem, solutions: list[Solution | Callable[[], Solution]]
) -> Result:
    points = tuple(
        Point(point.values, solution, point.efficient, point.proven, point.bound)
        for point, solution in zip(stored.points, solutions, strict=True)
    )
    fields: dict[str, Any] = msgspec.structs.asdict(stored)
    fields.update(problem=problem, points=points)
    del fields["format"]
    return Result(**fields)


def _from_workbook(workbook: Workbook) -> Result:
    if not {RECORD, FRONTIER} <= {*workbook.sheets}:
        raise InputError(f"{workbook.name} {_NOT_A_RESULT}")
    text = "".join(str(row[0])[1:-1] for row in workbook.grid(RECORD).rows[1:])
    content = json_files.parse(workbook.name, text)
    if not json_files.is_result(content):
        raise InputError(f"{workbook.name} {_NOT_A_RESULT}")
    stored, problem = _checked(content)
    if not stored.points:
        return _result(stored, problem, [])
    sheet = Sheet(workbook.grid(FRONTIER).table(), [])
    level = stored.objectives[0]
    column = sheet.required(level)
    sheet.required("bound")
    cells = {row: sheet.cell(row, column) for row in sheet.rows}
    levels = {
        row: cell if isinstance(cell, int | float) else math.nan for row, cell in cells.items()
    }
    rows = sorted(levels, key=levels.__getitem__)
    if len(rows) != len(stored.points) or not all(
        math.isclose(levels[row], point.values[level])
        for row, point in zip(rows, stored.points, strict=True)
    ):
        raise sheet.error("rows were changed after the run, so this is no longer its result.")
    return _result(stored, problem, [partial(row_solution, sheet, row, problem) for row in rows])
