"""A flow shop as tables."""

from typing import Any

from frontier.core.problem import Problem
from frontier.core.table import Table
from frontier.files.families import Data, Family
from frontier.files.families.resequencing import start_order
from frontier.files.options import ReadOptions
from frontier.files.tables.changeovers import (
    CHANGEOVER_NAMES,
    CHANGEOVERS,
    changeover_table,
    read_changeovers,
)
from frontier.files.tables.demand import Products, demand_table
from frontier.files.tables.sheet_sets import Sheets
from frontier.files.tables.sheets import Sheet
from frontier.problems import registry

HELP = {
    "Demand": "A row for each product: the units to build, then a unit's time on each machine, "
    "in the order of the line.",
    "Changeovers": "Optional. The setup time from the row's product to the column's. A row "
    "without a machine holds for all machines.",
}


def to_tables(data: Data) -> tuple[Table, ...]:
    machines = data["machines"]
    return (
        demand_table(data, machines),
        changeover_table(CHANGEOVERS, data.get("setups"), list(data["demand"]), machines),
    )


def from_tables(sheets: Sheets) -> Data:
    sheets.settings({})
    products = Products(sheets)
    machines = products.machines()
    return {
        "demand": products.demand,
        "machines": list(machines),
        "processing": products.processing(machines.values()),
        "setups": read_changeovers(
            sheets.optional(*CHANGEOVER_NAMES), products.names, list(machines)
        ),
    }


def _changeovers(sheet: Sheet | None, data: Data) -> Data:
    return {"setups": read_changeovers(sheet, list(data["demand"]), data["machines"])}


def _build(data: Data, options: ReadOptions, notes: list[str]) -> Problem:
    if options.buffers is None:
        return registry.problem_from_dict(data | start_order(data, options))
    from frontier.problems.buffered_flowshop.buffer_layouts import with_buffers

    shop: Any = registry.problem_from_dict(data)
    problem: Problem = with_buffers(shop, options.buffers)
    return problem.replace(**start_order(problem.to_dict(), options))


FAMILY = Family(
    to_tables=to_tables,
    from_tables=from_tables,
    help=HELP,
    changeovers=_changeovers,
    unit_times=("processing",),
    product_axes={"setups": (-2, -1)},
    options=lambda options: () if options.buffers is None else ("buffers", "start"),
    advice=dict.fromkeys(("buffer", "start"), "A flow shop gets its buffers from --buffers."),
    build=_build,
)
