"""Any problem as tables and back: the sheets of a workbook, or the grids of the dashboard."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from frontier.core.problem import FORMAT, Problem
from frontier.core.table import Cell, Table
from frontier.files.families import family_files
from frontier.files.orders import origin_tables
from frontier.files.tables import words
from frontier.files.tables.sheets import SETTINGS, Sheets, settings_table
from frontier.problems import registry

ABOUT = "About"


def problem_tables(problem: Problem) -> tuple[Table, ...]:
    data = problem.to_dict()
    family = family_files(problem.kind)
    return (*family.to_tables(data), *origin_tables.origin_tables(data, bool(family.windows)))


def problem_from_tables(
    kind: str, tables: Iterable[Table], notes: list[str] | None = None
) -> Problem:
    """Build a problem. What was left out or assumed is added to `notes`."""
    sheets = Sheets(tables, [] if notes is None else notes)
    return registry.problem_from_dict(data_from_sheets(kind, sheets))


def table_help(kind: str) -> dict[str, str]:
    """A sentence or two on each table of a family, by the table's name."""
    return {**family_files(kind).help, **origin_tables.HELP}


def workbook_tables(problem: Problem) -> tuple[Table, ...]:
    """The tables of a workbook, whose settings also say what kind of problem it holds."""
    tables = {table.name: _unrounded(table) for table in problem_tables(problem)}
    own = tables.get(SETTINGS, settings_table({}, ()))
    rows = (*own.rows, ("kind", problem.kind), ("format", FORMAT))
    labels = {cell for table in tables.values() for row in table.rows for cell in row[:2]}
    if any(words.may_be_total(str(label)) for label in labels):
        rows += (("totals", "no"),)
    tables[SETTINGS] = Table(SETTINGS, own.header, rows)
    about = tuple(row for row in table_help(problem.kind).items() if row[0] in tables)
    return (*tables.values(), Table(ABOUT, ("sheet", "what it holds"), about))


def _unrounded(table: Table) -> Table:
    """A cell keeps 16 digits, so the rare number that needs 17 is written as text."""

    def kept(cell: Cell) -> Cell:
        return repr(cell) if isinstance(cell, float) and float(f"{cell:.16g}") != cell else cell

    return replace(table, rows=tuple(tuple(map(kept, row)) for row in table.rows))


def data_from_sheets(kind: str, sheets: Sheets) -> dict[str, Any]:
    data = {"kind": kind, **family_files(kind).from_tables(sheets)}
    if "origin" not in data:
        data["origin"] = origin_tables.read_origin(sheets, data.get("demand", {})) or None
    return {key: value for key, value in data.items() if value is not None}
