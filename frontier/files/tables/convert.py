"""Any problem as tables and back: the sheets of a workbook, or the grids of the dashboard."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from frontier.core.problem import FORMAT, Problem
from frontier.core.table import Cell, Row, Table
from frontier.files.families import family_files
from frontier.files.tables import words
from frontier.files.tables.sheets import SETTINGS, Sheets, settings_table
from frontier.problems import registry

ABOUT = "About"
_CURRENT, _ORIGIN = "Current plan", "Origin"
_ORIGIN_HELP = {
    _CURRENT: "The order of the rows that the demand was read from, with their identifiers.",
    _ORIGIN: "What else is known of the demand, such as the lot size and the units ordered.",
}


def problem_tables(problem: Problem) -> tuple[Table, ...]:
    data = problem.to_dict()
    own: tuple[Table, ...] = family_files(problem.kind).to_tables(data)
    return (*own, *_origin_tables(data.get("origin", {})))


def problem_from_tables(
    kind: str, tables: Iterable[Table], notes: list[str] | None = None
) -> Problem:
    """Build a problem. What was left out or assumed is added to `notes`."""
    sheets = Sheets(tables, [] if notes is None else notes)
    return registry.problem_from_dict(data_from_sheets(kind, sheets))


def table_help(kind: str) -> dict[str, str]:
    """A sentence or two on each table of a family, by the table's name."""
    return {**family_files(kind).help, **_ORIGIN_HELP}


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
    data["origin"] = _read_origin(sheets, data.get("demand", {})) or None
    return {key: value for key, value in data.items() if value is not None}


def _origin_tables(origin: Mapping[str, Any]) -> Iterable[Table]:
    identifiers = {name: iter(given) for name, given in origin.get("identifiers", {}).items()}
    if current := origin.get("current"):
        plan = tuple((name, next(identifiers.get(name, iter(())), None)) for name in current)
        yield Table(_CURRENT, ("product", "identifier"), plan)
    rows: list[Row] = [(key, None, origin[key]) for key in ("name", "lot_size") if key in origin]
    rows += [("ordered", name, count) for name, count in origin.get("ordered", {}).items()]
    rows += [("identifier", name, text) for name, rest in identifiers.items() for text in rest]
    if rows:
        yield Table(_ORIGIN, ("item", "product", "value"), tuple(rows))


def _read_origin(sheets: Sheets, demand: Mapping[str, int]) -> dict[str, Any]:
    origin: dict[str, Any] = {}
    identifiers: dict[str, list[str]] = {}
    if sheet := sheets.optional(_CURRENT):
        product, label = sheet.required("product"), sheet.column("identifier")
        current = [sheet.name(row, product, "product") for row in sheet.rows]
        if Counter(current) == demand:
            origin["current"] = current
            for row, name in zip(sheet.rows, current, strict=True):
                identifiers.setdefault(name, []).append(sheet.text(row, label))
        else:
            sheet.note("it no longer matches the demand and was left out.")
    if sheet := sheets.optional(_ORIGIN):
        item, product, value = map(sheet.required, ("item", "product", "value"))
        for row in sheet.rows:
            name = sheet.text(row, product)
            match sheet.text(row, item):
                case "name":
                    origin["name"] = sheet.text(row, value)
                case "lot_size":
                    origin["lot_size"] = sheet.whole(row, value, least=1)
                case "ordered":
                    origin.setdefault("ordered", {})[name] = sheet.whole(row, value)
                case "identifier":
                    identifiers.setdefault(name, []).append(sheet.text(row, value))
                case _:
                    raise sheet.error("give name, lot_size, ordered or identifier.", row, item)
    lots = {
        name: -(-n // origin.get("lot_size", 1)) for name, n in origin.get("ordered", {}).items()
    }
    if lots and lots != demand:
        del origin["ordered"]
    if any(map(any, identifiers.values())):
        origin["identifiers"] = identifiers
    return origin
