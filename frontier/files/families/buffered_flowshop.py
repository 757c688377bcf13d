"""A flow shop with buffers as tables."""

import re
from collections.abc import Sequence
from dataclasses import replace

from frontier.core.errors import shown, unknown
from frontier.core.names import join_names, split_names
from frontier.core.table import Table
from frontier.files.families import Data, flowshop
from frontier.files.tables.changeovers import (
    CHANGEOVER_NAMES,
    CHANGEOVERS,
    changeover_table,
    read_changeovers,
)
from frontier.files.tables.demand import Products, demand_table, read_start, start_table
from frontier.files.tables.numbers import readings
from frontier.files.tables.sheet_sets import Sheets
from frontier.files.tables.sheets import Names, Sheet

_BUFFERS, _COSTS = "Buffers", "Changeover costs"
HELP = {
    "Demand": "A row for each product: the units to build, a unit's size, and its time on each "
    "machine, in the order of the line.",
    _BUFFERS: "A row for each buffer: the machines after which it can be reached, and the size of "
    "each of its places. Separate both by commas: two places of size 1 are 1, 1.",
    "Changeovers": flowshop.HELP["Changeovers"],
    _COSTS: "Optional. The cost of a changeover, laid out like its time.",
    "Start order": "Optional. A fixed order in which units arrive, a row for each unit.",
}


def to_tables(data: Data) -> tuple[Table, ...]:
    machines, products = data["machines"], list(data["demand"])
    buffers = tuple(
        (join_names(buffer["after"]), ", ".join(map(str, buffer["places"])))
        for buffer in data.get("buffers", ())
    )
    return (
        demand_table(data, machines, size=data.get("sizes")),
        Table(_BUFFERS, ("after", "place sizes"), buffers),
        changeover_table(CHANGEOVERS, data.get("setups"), products, machines),
        changeover_table(_COSTS, data.get("setup_costs"), products, machines),
        start_table(data.get("start")),
    )


def from_tables(sheets: Sheets) -> Data:
    sheets.settings({})
    products = Products(sheets)
    sizes = products.own_column("size")
    columns = products.machines()
    machines, buffers = list(columns), sheets.optional(_BUFFERS)
    return {
        "machines": machines,
        "demand": products.demand,
        "processing": products.processing(columns.values()),
        "sizes": products.numbers(sizes) or None,
        "buffers": [_read_buffer(buffers, row, machines) for row in buffers.rows]
        if buffers
        else [],
        "setups": read_changeovers(sheets.optional(*CHANGEOVER_NAMES), products.names, machines),
        "setup_costs": read_changeovers(
            sheets.optional(_COSTS, "Setup costs"), products.names, machines
        ),
        "start": read_start(sheets, products.demand),
    }


def _read_buffer(sheet: Sheet, row: int, machines: Sequence[str]) -> Data:
    after, places = sheet.required("after"), sheet.required("place sizes", ["places"])
    names, stations = Names(machines), []
    for name in split_names(sheet.text(row, after)) or [""]:
        index = names.find(name)
        if index is None:
            raise sheet.error(str(unknown("machine", name, machines)), row, after)
        stations.append(machines[index])
    text = sheet.text(row, places)
    sizes = [readings(size).get(".") for size in re.findall(r"[^\s,;]+", text)]
    if not sizes or None in sizes:
        raise sheet.error(
            f"{shown(text)} must list the size of each place, as in 1, 3.", row, places
        )
    return {"after": stations, "places": sizes}


FAMILY = replace(
    flowshop.FAMILY,
    to_tables=to_tables,
    from_tables=from_tables,
    help=HELP,
    marks=(_BUFFERS,),
    by_product=("sizes",),
    product_axes={"setups": (-2, -1), "setup_costs": (-2, -1)},
    unit_orders=("start",),
)
