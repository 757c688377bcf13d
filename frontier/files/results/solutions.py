"""Solutions read back: from a plan, a frontier, JSON, or a plain list of names."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, TypeAlias

import msgspec

from frontier.core.errors import InputError, shown
from frontier.core.layout import Unit
from frontier.core.limits import MAX_UNITS
from frontier.core.origin import Origin
from frontier.core.problem import Problem, Solution
from frontier.files.disk import AnyPath, read_bytes
from frontier.files.draft import naming_file
from frontier.files.formats import json_files
from frontier.files.formats.delimited import read_grid
from frontier.files.formats.text import decode
from frontier.files.formats.xlsx import Workbook, is_workbook
from frontier.files.results.frontiers import FRONTIER, is_frontier, row_solution
from frontier.files.results.result_files import result_from_content
from frontier.files.tables import words
from frontier.files.tables.grids import Grid
from frontier.files.tables.roles import product_and_quantity
from frontier.files.tables.rows import drop_totals
from frontier.files.tables.sheets import Sheet
from frontier.problems.checks import check_whole

PLAN = "Plan"
BUFFER_STEP = "buffer"

Pending: TypeAlias = Callable[[], Solution]


def read_solution(path: AnyPath, problem: Problem, point: int | None = None) -> Solution:
    """The solution in a file. Of a frontier's, `point` picks one, counting from 1."""
    return solution_from_bytes(str(path), read_bytes(path), problem, point)


def solution_from_bytes(
    name: str, data: bytes, problem: Problem, point: int | None = None
) -> Solution:
    with naming_file(name):
        found = _solutions(name, data, problem)
        if point is None and len(found) > 1:
            raise InputError(f"{name} holds {len(found):,} plans. Choose one with --point N.")
        return found[check_whole(1 if point is None else point, "--point", 1, len(found)) - 1]()


def read_solutions(path: AnyPath, problem: Problem) -> list[Solution]:
    """Every solution in a file."""
    with naming_file(str(path)):
        return [solution() for solution in _solutions(str(path), read_bytes(path), problem)]


def _solutions(name: str, data: bytes, problem: Problem) -> Sequence[Pending]:
    if is_workbook(data):
        workbook = Workbook(name, data)
        named = workbook.find(PLAN, FRONTIER)
        grids = map(workbook.grid, [named] if named else workbook.visible)
        grid = next((grid for grid in grids if grid.rows), None)
        found = _from_grid(grid, problem) if grid else []
    else:
        text = decode(name, data, None, [])
        if json_files.is_json(text):
            found = _from_json(json_files.parse(name, text), problem)
        else:
            found = _from_grid(read_grid(name, text), problem)
    if not found:
        raise InputError(f"{name} holds no plan.")
    return found


def _from_json(content: Any, problem: Problem) -> list[Pending]:
    if json_files.is_result(content):
        return [
            partial(getattr, point, "solution") for point in result_from_content(content).points
        ]
    if isinstance(content, list):
        lists = content if all(isinstance(item, list) for item in content) else [content]
        if not all(isinstance(name, str) for names in lists for name in names):
            raise InputError('A sequence is a list of names in quotes, as in ["A", "B", "A"].')
        return [partial(problem.from_sequences, lists)]
    solution = content.get("solution", content)
    if isinstance(solution, bytes):
        return [partial(msgspec.json.decode, solution)]
    if not isinstance(solution, dict):
        raise InputError(f"The solution is {shown(solution)}, but it must be a JSON object.")
    return [lambda: solution]


def _from_grid(grid: Grid, problem: Problem) -> list[Pending]:
    products = getattr(problem, "demand", ())
    headings = (str(cell) for row in grid.rows[:50] for cell in row[:100] if cell is not None)
    is_list = all(cell in (None, *products) for row in grid.rows[:1] for cell in row[:100])
    if is_list or not any(cell == "bound" or words.means(cell, words.PRODUCT) for cell in headings):
        return [partial(_from_list, grid, problem)] if grid.rows else []
    sheet = Sheet(grid.table(), [])
    if is_frontier(sheet.header):
        return [partial(row_solution, sheet, row, problem) for row in sheet.rows]
    read = (
        _from_runs if {"run", "product", "first", "last"} <= set(_headings(sheet)) else _from_plan
    )
    return [partial(read, sheet, problem)] if sheet.rows else []


def _headings(sheet: Sheet) -> list[str]:
    return [heading.casefold() for heading in sheet.header]


def _from_list(grid: Grid, problem: Problem) -> Solution:
    """A sequence on each line, or one sequence over many lines."""
    lines = [[str(cell) for cell in row if cell is not None] for row in grid.rows]
    if lines[0] == ["sequence"] and "sequence" not in getattr(problem, "demand", ()):
        lines = lines[1:]
    names = [name for line in lines for name in line]
    if len(lines) == len(names):
        return problem.from_sequences([names])
    with suppress(InputError):
        problem.encode(problem.from_sequences([names]))
        lines = [names]
    return problem.from_sequences(lines)


def _from_runs(sheet: Sheet, problem: Problem) -> Solution:
    """A run list holds a whole plan only if that is one sequence of runs of one product."""
    if not hasattr(problem, "demand") or {"group", "machine", "process"} & set(_headings(sheet)):
        raise sheet.error("this run list does not give the order of every unit. Use the plan.")
    run, product = _headings(sheet).index("run"), _headings(sheet).index("product")
    origin, names = problem.origin or Origin(), list[str]()
    for row in sorted(sheet.rows, key=lambda row: sheet.time(row, run)):
        lots = -(-sheet.whole(row, sheet.required("quantity")) // (origin.lot_size or 1))
        if len(names) + lots > MAX_UNITS:
            raise sheet.error(f"the plan has more than {MAX_UNITS:,} positions.", row)
        names += [sheet.name(row, product, "product")] * lots
    return problem.from_sequences([names])


def _from_plan(sheet: Sheet, problem: Problem) -> Solution:
    """Rows count in the order of their positions, so that a sorted or filtered copy still reads."""
    is_ours = {"product", "position", "unit"} <= set(_headings(sheet))

    def column(*names: str) -> int | None:
        """Our plans carry the user's columns too, which must not be taken for ours."""
        if is_ours:
            return next(
                (_headings(sheet).index(name) for name in names if name in _headings(sheet)), None
            )
        return sheet.column(names[0], names[1:])

    step, position, unit, order = map(column, ("step", "position", "unit", "order"))
    lane = column("machine", "process")
    # In a planner's own list a row may stand for several units. In our plans it never does.
    is_own = unit is None and hasattr(problem, "demand")
    known = (_headings(sheet).index("product"), None) if is_ours else None
    product, quantity = known or product_and_quantity(sheet, is_own)
    if position is None:
        drop_totals(sheet, product, [] if quantity is None else [quantity])
    rows = [row for row in sheet.rows if sheet.text(row, step) != BUFFER_STEP]
    keys = [column for column in (step, position) if column is not None]
    lanes: dict[str, list[Unit]] = {}
    for row in sorted(rows, key=lambda row: [sheet.time(row, column) for column in keys]):
        lanes.setdefault(sheet.text(row, lane), [])
    for row in sorted(rows, key=lambda row: 0 if position is None else sheet.time(row, position)):
        name, units = sheet.name(row, product, "product"), lanes[sheet.text(row, lane)]
        count = 1 if quantity is None else sheet.whole(row, quantity)
        if len(units) + count > MAX_UNITS:
            raise sheet.error(f"the plan has more than {MAX_UNITS:,} positions.", row)
        units += [Unit(name, sheet.text(row, unit) or name, sheet.text(row, order) or None)] * count
    if lane is None and is_own:
        return problem.from_sequences([[made.product for made in lanes.get("", ())]])
    return problem.from_lanes(lanes)
