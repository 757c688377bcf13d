"""A flow shop as tables."""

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
from frontier.files.tables.sheets import Book

MARKS = ()
HELP = {
    "Demand": "A row for each product: the units to build, then a unit's time on each machine, "
    "in the order of the line.",
    "Changeovers": "Optional. The setup time from the row's product to the column's. A row "
    "without a machine holds for all machines.",
}


def to_tables(data: Mapping[str, Any]) -> tuple[Table, ...]:
    machines = data["machines"]
    return (
        demand_table(data, machines),
        changeover_table(CHANGEOVERS, data.get("setups"), list(data["demand"]), machines),
    )


def from_tables(book: Book) -> dict[str, Any]:
    book.settings({})
    products = Products(book)
    machines = products.machines()
    return {
        "demand": products.demand,
        "machines": list(machines),
        "processing": products.processing(machines.values()),
        "setups": read_changeovers(
            book.optional(*CHANGEOVER_NAMES), products.names, list(machines)
        ),
    }
