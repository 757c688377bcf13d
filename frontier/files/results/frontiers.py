"""A frontier as a table with a row for each point, and its plans read back from one."""

import re
from collections.abc import Sequence

from frontier.core.names import split_names
from frontier.core.problem import Problem, Solution
from frontier.core.result import Result
from frontier.core.table import Cell, Table
from frontier.files.limits import MAX_CELL_LENGTH
from frontier.files.tables.sheets import Sheet

RESULT_SHEETS = ("Frontier", "Run list", "Run", "Bounds", "Record")
FRONTIER, RUN_LIST, RUN, BOUNDS, RECORD = RESULT_SHEETS
_CLAIMS = ("efficient", "proven", "bound")
_CONTINUED = re.compile(r" \(continued \d+\)$")


def is_frontier(header: Sequence[str]) -> bool:
    return set(_CLAIMS) <= set(header)


def frontier_table(result: Result, fit_cells: bool = True) -> Table:
    """With `fit_cells`, a sequence too long for a spreadsheet cell runs on in further columns."""
    rows = [result.row(point) for point in result.points]
    headings = dict.fromkeys(heading for row in rows for heading in row)
    headings = headings or dict.fromkeys([*result.objectives, *_CLAIMS])
    header: list[str] = []
    columns: list[list[Cell]] = []
    for heading in headings:
        cells = [row.pop(heading, None) for row in rows]
        parts = [_parts(cell) if fit_cells else [cell] for cell in cells]
        for index in range(max(map(len, parts), default=1)):
            header.append(f"{heading} (continued {index})" if index else heading)
            columns.append([part[index] if index < len(part) else None for part in parts])
    return Table(FRONTIER, tuple(header), tuple(zip(*columns, strict=True)))


def _parts(cell: Cell) -> list[Cell]:
    """A list of names, cut between names."""
    if not isinstance(cell, str):
        return [cell]
    # Excel counts a character beyond U+FFFF twice, and an apostrophe may go in front.
    is_narrow = cell.isascii() or max(cell) <= "\uffff"
    room = (MAX_CELL_LENGTH - 1) // (1 if is_narrow else 2)
    parts: list[Cell] = []
    while len(cell) > room:
        cut = cell.rindex(",", 0, room)
        while cell.count('"', 0, cut) % 2:
            cut = cell.rindex(",", 0, cut)
        parts.append(cell[:cut])
        cell = cell[cut + 1 :]
    return [*parts, cell]


def row_solution(sheet: Sheet, row: int, problem: Problem) -> Solution:
    """The plan in the columns to the right of `bound`."""
    sequences: list[list[str]] = []
    for column in sheet.other_columns(*range(sheet.header.index("bound") + 1)):
        if not sequences or not _CONTINUED.search(sheet.header[column]):
            sequences.append([])
        sequences[-1] += split_names(sheet.text(row, column))
    return problem.from_sequences(sequences)
