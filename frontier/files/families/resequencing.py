"""A re-sequencing problem as tables."""

from collections.abc import Mapping
from typing import Any

from frontier.core.table import Table, TableError
from frontier.files.tables.demand import START, Products, demand_table, read_start, start_table
from frontier.files.tables.sheets import SETTINGS, Book, settings_table

MARKS = ("processes",)
HELP = {
    "Demand": "A row for each product, with the units to build.",
    "Settings": "processes: how many follow each other. buffer: the places before each. start: "
    "batch, free or given. max_run: the most units of a product in a row at the last process.",
    "Start order": "Optional. The order in which units arrive, a row for each unit.",
}
_SETTINGS = {"processes": int, "buffer": int, "start": str, "max_run": int}


def to_tables(data: Mapping[str, Any]) -> tuple[Table, ...]:
    start = data.get("start")
    settings = {**data, "start": "given" if isinstance(start, list) else start}
    return demand_table(data), settings_table(settings, _SETTINGS), start_table(start)


def from_tables(book: Book) -> dict[str, Any]:
    demand, settings = Products(book).finish(), book.settings(_SETTINGS)
    if "processes" not in settings:
        raise TableError(f"Table {SETTINGS!r}: processes is blank. Fill in a number.", SETTINGS)
    start = settings.get("start", "").casefold() or None
    if start == "given":
        book.required(START)
    if start in ("given", None):
        start = read_start(book, demand)
    elif sheet := book.optional(START):
        sheet.note(f"not used, since start is {start}. Set start to given to use it.")
    return {"demand": demand, **settings, "start": start}
