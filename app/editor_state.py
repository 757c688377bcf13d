"""A problem as the editor holds it: its sheets, each a list of rows under a header row.

This state lives in the browser's tab. Sheets too large to edit stay here, under its token.
"""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import replace

from frontier.app.recent import Recent
from frontier.app.selection import Data
from frontier.app.wording import on_page
from frontier.core.errors import InputError
from frontier.core.problem import Problem
from frontier.core.scale import label
from frontier.core.table import Cell, Table
from frontier.files.families import PLAIN_DEMAND, family_files
from frontier.files.options import OPTIONS
from frontier.files.tables import words
from frontier.files.tables.convert import problem_from_tables, problem_tables, table_help
from frontier.files.tables.demand import DEMAND
from frontier.files.tables.sheet_sets import SETTINGS
from frontier.problems import registry

MOST_CELLS = 45_000
_PROBLEMS_KEPT = 16
_UNLISTED = "Origin"


class OpenedProblems:
    """The problems that were last opened in the editor, by token."""

    def __init__(self) -> None:
        self._kept: Recent[tuple[Problem, dict[str, Table]]] = Recent(_PROBLEMS_KEPT)

    def open(self, problem: Problem) -> Data:
        tables = {table.name: table for table in _tables(problem)}
        sheets = [_sheet(problem.kind, table) for table in tables.values()]
        return {"kind": problem.kind, "token": self._kept.add((problem, tables)), "sheets": sheets}

    def problem(self, edited: Data, notes: list[str] | None = None) -> Problem:
        original, kept = self._kept.get(edited["token"]) or (None, {})
        tables = [_table(sheet, kept) for sheet in edited["sheets"]]
        if original and original.kind == edited["kind"] and tables == list(kept.values()):
            return original
        return problem_from_tables(edited["kind"], tables, notes)


def _tables(problem: Problem) -> list[Table]:
    """Settings are named as the page's fields are, which the reader takes too."""
    return [
        replace(table, rows=tuple((label(str(name)), *rest) for name, *rest in table.rows))
        if table.name == SETTINGS
        else table
        for table in problem_tables(problem)
    ]


def converted(edited: Data, kind: str) -> Data:
    """The plainest problem of another family, with every sheet and setting that the two share."""
    old = {sheet["name"]: sheet for sheet in edited["sheets"]}
    sheets = {table.name: _sheet(kind, table) for table in _tables(_plainest(kind))}
    for name in table_help(kind).keys() & old.keys() - {SETTINGS}:
        if old[name]["rows"] is None or len(old[name]["rows"]) > 1:
            sheets[name] = old[name] | {"help": on_page(table_help(kind)[name])}
    changed = edited | {"kind": kind, "goal": {}, "sheets": list(sheets.values())}
    for name, value in settings(edited).items():
        changed = with_setting(changed, name, value)
    return changed


def stays_in_tables(kind: str, pasted: Data, as_file: Problem | None) -> bool:
    """Whether cells pasted over the first table are an edit of it, rather than a new file.

    They are if they hold a plain demand, or are headed like a table of a family with more columns.
    """
    as_table = None
    with contextlib.suppress(InputError):
        table = _table({"name": DEMAND, "rows": pasted["rows"]}, {})
        as_table = problem_from_tables(PLAIN_DEMAND, [table])
    if as_file and as_file.origin is None and as_file == as_table:
        return True
    return bool(pasted["same_corner"]) and (kind != PLAIN_DEMAND or not (as_table or as_file))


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
    return {_setting(row): [*row, None][1] for row in rows[1:] if _setting(row)}


def _setting(row: Sequence[Cell]) -> str:
    return words.key(str(row[0] or "")).replace(" ", "_") if row else ""


def with_setting(edited: Data, name: str, value: Cell) -> Data:
    """The state with another value for a setting, if it has that setting."""

    def changed(sheet: Data) -> Data:
        if sheet["name"] != SETTINGS:
            return sheet
        return sheet | {
            "rows": [[r[0], value] if _setting(r) == name else r for r in sheet["rows"]]
        }

    return edited | {"sheets": [changed(sheet) for sheet in edited["sheets"]]}


def _sheet(kind: str, table: Table) -> Data:
    cells = len(table.rows) * len(table.header)
    sheet = {
        "name": table.name,
        "help": on_page(table_help(kind).get(table.name, "")),
        "listed": table.name != _UNLISTED,
        "from_to": "from" in table.header and table.header[-1] != "to",
        "of_origin": table.name in table_help(kind).keys() - family_files(kind).help.keys(),
    }
    if table.name == SETTINGS:
        about = table_help(kind).get(SETTINGS, "")
        meanings = {row[0]: _meaning(_setting(row), about) for row in table.rows}
        if all(meanings.values()):
            sheet |= {"help": "Fill in those that apply. Any may be blank.", "meanings": meanings}
    if cells > MOST_CELLS:
        why = f"With {cells:,} cells this table is too large to edit here. It is used as it came."
        return sheet | {"help": why, "rows": None}
    return sheet | {"rows": [list(row) for row in (table.header, *table.rows)]}


def _meaning(setting: str, about: str) -> str:
    """The family's own words on a setting if they fit a cell, or else those of its option."""
    if own := re.search(rf"(?:^|\. ){setting}: (.)([^.]{{1,60}}\.)", about):
        return on_page(own[1].upper() + own[2])
    return on_page(OPTIONS[setting].help) if setting in OPTIONS else ""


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
