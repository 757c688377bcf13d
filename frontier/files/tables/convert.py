"""Any problem as tables and back: the sheets of a workbook, or the grids of the dashboard."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from frontier.core.problem import FORMAT, Problem
from frontier.core.table import Cell, Row, Table
from frontier.files.draft import Draft
from frontier.files.families import family_files
from frontier.files.orders import origin_tables
from frontier.files.overrides import build
from frontier.files.tables import words
from frontier.files.tables.mapped import MappedTable
from frontier.files.tables.mapping import ColumnRole
from frontier.files.tables.measures import Dimension
from frontier.files.tables.roles import assign_roles
from frontier.files.tables.sheet_sets import (
    NO_TOTALS,
    ONLY_MACHINES,
    SETTINGS,
    Sheets,
    settings_table,
)
from frontier.files.tables.sheets import Sheet

ABOUT = "About"
_SETTINGS_HELP = (
    "kind: the kind of problem. If a product is really called Total, set totals to no; if a "
    "machine is called Price or the like, set machines to all."
)


def problem_tables(problem: Problem) -> tuple[Table, ...]:
    data = problem.to_dict()
    family = family_files(problem.kind)
    own = (*family.to_tables(data), *origin_tables.origin_tables(data, bool(family.windows)))
    tables = {table.name: table for table in own}
    if settings := _protective_settings(own[0], data, bool(family.unit_times)):
        _add_settings(tables, settings)
    return tuple(tables.values())


def _protective_settings(main: Table, data: dict[str, Any], is_shop: bool) -> list[Row]:
    """The settings without which a product or machine would be mistaken for something else."""
    labels = {str(cell) for row in main.rows for cell in row[:2]} | {*data.get("products", ())}
    is_doubtful = any(words.may_be_total(label) or words.is_average(label) for label in labels)
    settings: list[Row] = [NO_TOTALS] if is_doubtful else []
    if is_shop:
        count = len(next(iter(data["processing"].values())))
        header = ("product", "demand", *main.header[-count:])
        trial = Sheet(Table(main.name, header, (("A", count, *[1] * count),)), [])
        assign_roles(trial, ColumnRole.MACHINE, {0: ColumnRole.PRODUCT, 1: ColumnRole.QUANTITY})
        units = {trial.unit(column) for column in range(2, len(header))}
        is_converted = len(units) > 1 or any(u and u.dimension is Dimension.RATE for u in units)
        if is_converted or len(trial.mapping.columns(ColumnRole.MACHINE)) < count:
            settings.append(ONLY_MACHINES)
    return settings


def _add_settings(tables: dict[str, Table], rows: Iterable[Row]) -> None:
    own = tables.get(SETTINGS, settings_table({}, ()))
    tables[SETTINGS] = Table(SETTINGS, own.header, (*own.rows, *rows))


def problem_from_tables(
    kind: str, tables: Iterable[Table], notes: list[str] | None = None
) -> Problem:
    """Build a problem. What was left out or assumed is added to `notes`."""
    sheets = Sheets(tables, [] if notes is None else notes)
    return build(draft_from_sheets(kind, sheets), sheets.options, sheets.notes)


def table_help(kind: str) -> dict[str, str]:
    """A sentence or two on each table of a family, by the table's name."""
    return {SETTINGS: _SETTINGS_HELP, **family_files(kind).help, **origin_tables.HELP}


def workbook_tables(problem: Problem) -> tuple[Table, ...]:
    """The tables of a workbook, whose settings also say what kind of problem it holds."""
    tables = {table.name: _unrounded(table) for table in problem_tables(problem)}
    _add_settings(tables, [("kind", problem.kind), ("format", FORMAT)])
    about = tuple(row for row in table_help(problem.kind).items() if row[0] in tables)
    return (*tables.values(), Table(ABOUT, ("sheet", "what it holds"), about))


def _unrounded(table: Table) -> Table:
    """A cell keeps 16 digits, so the rare number that needs 17 is written as text."""

    def kept(cell: Cell) -> Cell:
        return repr(cell) if isinstance(cell, float) and float(f"{cell:.16g}") != cell else cell

    return replace(table, rows=tuple(tuple(map(kept, row)) for row in table.rows))


def draft_from_sheets(kind: str, sheets: Sheets) -> Draft:
    data = {"kind": kind, **family_files(kind).from_tables(sheets)}
    if "origin" not in data:
        data["origin"] = origin_tables.read_origin(sheets, data.get("demand", {})) or None
    data = {key: value for key, value in data.items() if value is not None}
    main = sheets.main_sheet
    layout = f"a workbook ({main.mapping.describe()})" if main else "a workbook"
    table = main.main if main else None
    if not isinstance(table, MappedTable):
        return Draft(layout, data)
    return Draft(layout, data, table.lines if table.is_list else (), table=table)
