"""A line as tables."""

from frontier.core.errors import InputError, shown
from frontier.core.problem import Problem
from frontier.core.table import Table
from frontier.files.families import Data, Family
from frontier.files.options import ReadOptions
from frontier.files.tables.changeovers import (
    CHANGEOVER_NAMES,
    CHANGEOVERS,
    changeover_table,
    read_changeovers,
)
from frontier.files.tables.demand import Products, demand_table
from frontier.files.tables.sheets import Sheet, Sheets, settings_table
from frontier.problems import registry

HELP = {
    "Demand": "A row for each product, with the units to build.",
    "Changeovers": "Optional. The cost of a change from the row's product to the column's.",
    "Settings": "max_run: the most units of a product in a row. previous: the product that is "
    "already on the line. Either may be blank.",
}
_SETTINGS = {"max_run": int, "previous": str}


def to_tables(data: Data) -> tuple[Table, ...]:
    return (
        demand_table(data),
        changeover_table(CHANGEOVERS, data.get("changeovers"), list(data["demand"])),
        settings_table(data, _SETTINGS),
    )


def from_tables(sheets: Sheets) -> Data:
    demand = Products(sheets).finish()
    changeovers = read_changeovers(sheets.optional(*CHANGEOVER_NAMES), list(demand))
    return {"demand": demand, "changeovers": changeovers, **sheets.settings(_SETTINGS)}


def _changeovers(sheet: Sheet | None, data: Data) -> Data:
    return {"changeovers": read_changeovers(sheet, list(data["demand"]))}


def run_in_lots(max_run: int, size: int, notes: list[str]) -> int:
    """The most whole lots that stay within a limit on units."""
    if size > max_run:
        raise InputError(
            f"A lot of {size:,} is longer than the longest run allowed, {max_run:,}. "
            "Lower --lot-size or raise --max-run."
        )
    notes.append(f"A run of at most {max_run:,} units is at most {max_run // size:,} lots.")
    return max_run // size


def _build(data: Data, options: ReadOptions, notes: list[str]) -> Problem:
    if options.previous is not None and options.previous not in data.get("demand", ()):
        notes.append(f"The previous product {shown(options.previous)} is not in the demand.")
    return registry.problem_from_dict(data)


FAMILY = Family(
    to_tables=to_tables,
    from_tables=from_tables,
    help=HELP,
    marks=("max run", "previous"),
    changeovers=_changeovers,
    product_axes={"changeovers": (-2, -1)},
    unit_counts={"max_run": run_in_lots},
    advice=dict.fromkeys(("buffer", "start"), "Add --processes to re-sequence through buffers."),
    build=_build,
)
