"""A line as tables."""

from frontier.core.errors import InputError, shown
from frontier.core.problem import Problem
from frontier.core.table import Table
from frontier.files.families import Data, Family
from frontier.files.options import ReadOptions
from frontier.files.orders import rule_tables
from frontier.files.orders.windows import WINDOW_KEYS
from frontier.files.tables.changeovers import read_line_changeovers
from frontier.files.tables.demand import Products, demand_table
from frontier.files.tables.sheet_sets import Sheets, settings_table
from frontier.files.tables.sheets import Sheet
from frontier.problems import registry

HELP = {
    "Demand": "A row for each product, with the units to build.",
    "Changeovers": "Optional. The cost of a change from the row's product to the column's, or x "
    "if it is never made.",
    "Settings": "max_run and min_run: the most and the fewest units of a product in a row. "
    f"previous: the product that is already on the line. {rule_tables.SETTINGS_HELP}",
    **rule_tables.RULES_HELP,
}
_SETTINGS = {"max_run": int, "min_run": int, "previous": str, **rule_tables.RULE_SETTINGS}


def to_tables(data: Data) -> tuple[Table, ...]:
    changeovers, forbidden = rule_tables.changeover_tables(
        data.get("changeovers"), list(data["demand"]), data.get("forbidden")
    )
    settings = settings_table(data | rule_tables.rule_settings(data), _SETTINGS)
    return demand_table(data), changeovers, settings, forbidden, *rule_tables.position_tables(data)


def from_tables(sheets: Sheets) -> Data:
    demand, settings = Products(sheets).finish(), sheets.settings(_SETTINGS)
    changeovers = rule_tables.read_changeover_tables(sheets, list(demand), settings.get("previous"))
    return changeovers | rule_tables.read_rules(sheets, demand, settings)


def _changeovers(sheet: Sheet | None, data: Data) -> Data:
    return rule_tables.with_forbidden(read_line_changeovers(sheet, list(data["demand"])), data)


def _picked(before: Data, data: Data) -> Data:
    starts = {*data["demand"], data.get("previous")}
    pairs = [[a, b] for a, b in data.get("forbidden", ()) if a in starts and b in data["demand"]]
    return {"forbidden": pairs or None}


def run_in_lots(max_run: int, size: int, notes: list[str]) -> int:
    """The most whole lots that stay within a limit on units."""
    if size > max_run:
        raise InputError(
            f"A lot of {size:,} is longer than the longest run allowed, {max_run:,}. "
            "Lower --lot-size or raise --max-run."
        )
    notes.append(f"A run of at most {max_run:,} units is at most {max_run // size:,} lots.")
    return max_run // size


def _least_run_in_lots(min_run: int, size: int, notes: list[str]) -> int:
    lots = -(-min_run // size)
    notes.append(f"A run of at least {min_run:,} units is at least {lots:,} lots.")
    return lots


def _build(data: Data, options: ReadOptions, notes: list[str]) -> Problem:
    if options.previous is not None and options.previous not in data.get("demand", ()):
        notes.append(f"The previous product {shown(options.previous)} is not in the demand.")
    return registry.problem_from_dict(data)


FAMILY = Family(
    to_tables=to_tables,
    from_tables=from_tables,
    help=HELP,
    marks=("max run", "min run", "previous"),
    changeovers=_changeovers,
    product_axes={"changeovers": (-2, -1)},
    picked=_picked,
    windows=WINDOW_KEYS,
    unit_counts={"max_run": run_in_lots, "min_run": _least_run_in_lots},
    advice=dict.fromkeys(("buffer", "start"), "Add --processes to re-sequence through buffers."),
    build=_build,
)
