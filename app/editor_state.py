"""A problem as the editor holds it: its sheets, each a list of rows under a header row.

This state lives in the browser's tab. Sheets too large to edit stay here, under its token.
"""

import contextlib
import secrets
import threading
from collections import OrderedDict
from collections.abc import Sequence

from frontier.app.selection import Data
from frontier.core.errors import InputError
from frontier.core.problem import Problem
from frontier.core.table import Cell, Table
from frontier.files.tables.convert import problem_from_tables, problem_tables, table_help
from frontier.files.tables.sheets import SETTINGS
from frontier.problems import registry

MOST_CELLS = 45_000
_PROBLEMS_KEPT = 16
_UNLISTED = "Origin"


class OpenedProblems:
    """The problems that were last opened in the editor, by token."""

    def __init__(self) -> None:
        self._kept: OrderedDict[str, tuple[Problem, dict[str, Table]]] = OrderedDict()
        self._lock = threading.Lock()

    def open(self, problem: Problem) -> Data:
        tables = {table.name: table for table in problem_tables(problem)}
        token = secrets.token_hex(8)
        with self._lock:
            self._kept[token] = problem, tables
            if len(self._kept) > _PROBLEMS_KEPT:
                self._kept.popitem(last=False)
        sheets = [_sheet(problem.kind, table) for table in tables.values()]
        return {"kind": problem.kind, "token": token, "sheets": sheets}

    def problem(self, edited: Data, notes: list[str] | None = None) -> Problem:
        original, kept = self._kept.get(edited["token"], (None, {}))
        tables = [_table(sheet, kept) for sheet in edited["sheets"]]
        if original and original.kind == edited["kind"] and tables == list(kept.values()):
            return original
        return problem_from_tables(edited["kind"], tables, notes)


def converted(edited: Data, kind: str) -> Data:
    """The plainest problem of another family, with every sheet and setting that the two share."""
    old = {sheet["name"]: sheet for sheet in edited["sheets"]}
    sheets = {table.name: _sheet(kind, table) for table in problem_tables(_plainest(kind))}
    for name in table_help(kind).keys() & old.keys() - {SETTINGS}:
        if old[name]["rows"] is None or len(old[name]["rows"]) > 1:
            sheets[name] = old[name] | {"help": table_help(kind)[name]}
    changed = edited | {"kind": kind, "sheets": list(sheets.values())}
    for name, value in settings(edited).items():
        changed = with_setting(changed, name, value)
    return changed


def _plainest(kind: str) -> Problem:
    """The family's first example, without all that it can do without."""
    problem = registry.family(kind).examples()[0].problem
    for key in reversed(problem.to_dict()):
        with contextlib.suppress(InputError):
            problem = problem.from_dict({k: x for k, x in problem.to_dict().items() if k != key})
    return problem


def settings(edited: Data) -> dict[str, Cell]:
    rows: list[list[Cell]] = next(
        (sheet["rows"] for sheet in edited["sheets"] if sheet["name"] == SETTINGS), []
    )
    return {str(row[0]): [*row, None][1] for row in rows[1:] if row and row[0]}


def with_setting(edited: Data, name: str, value: Cell) -> Data:
    """The state with another value for a setting, if it has that setting."""

    def changed(sheet: Data) -> Data:
        if sheet["name"] != SETTINGS:
            return sheet
        return sheet | {"rows": [[name, value] if r[:1] == [name] else r for r in sheet["rows"]]}

    return edited | {"sheets": [changed(sheet) for sheet in edited["sheets"]]}


def _sheet(kind: str, table: Table) -> Data:
    cells = len(table.rows) * len(table.header)
    about = table_help(kind).get(table.name, "")
    sheet = {"name": table.name, "help": about, "listed": table.name != _UNLISTED}
    if cells > MOST_CELLS:
        why = f"With {cells:,} cells this table is too large to edit here. It is used as it came."
        return sheet | {"help": why, "rows": None}
    return sheet | {"rows": [list(row) for row in (table.header, *table.rows)]}


def _table(sheet: Data, kept: dict[str, Table]) -> Table:
    name, rows = sheet["name"], sheet["rows"]
    if rows is None:
        if name not in kept:
            raise InputError(f"The large table {name!r} is no longer held. Open the problem again.")
        return kept[name]
    width = max(map(_width, rows), default=0)
    header, *body = [(*row, *[None] * width)[:width] for row in rows] or [()]
    return Table(name, tuple("" if cell is None else str(cell) for cell in header), tuple(body))


def _width(row: Sequence[Cell]) -> int:
    return max((at for at, cell in enumerate(row, 1) if cell not in (None, "")), default=0)
