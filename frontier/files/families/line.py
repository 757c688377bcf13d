"""A line as tables."""

from collections.abc import Mapping
from typing import Any

from frontier.core.table import Table
from frontier.files.tables.changeovers import (
    CHANGEOVER_NAMES,
    CHANGEOVERS,
    changeover_table,
    read_changeovers,
)
from frontier.files.tables.demand import Products, demand_table
from frontier.files.tables.sheets import Book, settings_table

MARKS = ("max run", "previous")
HELP = {
    "Demand": "A row for each product, with the units to build.",
    "Changeovers": "Optional. The cost of a change from the row's product to the column's.",
    "Settings": "max_run: the most units of a product in a row. previous: the product that is "
    "already on the line. Either may be blank.",
}
_SETTINGS = {"max_run": int, "previous": str}


def to_tables(data: Mapping[str, Any]) -> tuple[Table, ...]:
    return (
        demand_table(data),
        changeover_table(CHANGEOVERS, data.get("changeovers"), list(data["demand"])),
        settings_table(data, _SETTINGS),
    )


def from_tables(book: Book) -> dict[str, Any]:
    demand = Products(book).finish()
    changeovers = read_changeovers(book.optional(*CHANGEOVER_NAMES), list(demand))
    return {"demand": demand, "changeovers": changeovers, **book.settings(_SETTINGS)}
