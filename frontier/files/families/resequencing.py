"""A re-sequencing problem as tables."""

from frontier.core.errors import InputError, unknown
from frontier.core.problem import Problem
from frontier.core.table import Table, TableError
from frontier.files.families import Data, Family, problem_keys
from frontier.files.families.line import run_in_lots
from frontier.files.options import ReadOptions
from frontier.files.tables.demand import START, Products, demand_table, read_start, start_table
from frontier.files.tables.sheet_sets import SETTINGS, Sheets, settings_table
from frontier.problems import registry
from frontier.problems.checks import check_demand

HELP = {
    "Demand": "A row for each product, with the units to build.",
    "Settings": "processes: how many follow each other. buffer: the places before each. start: "
    "batch, free or given. max_run: the most units of a product in a row at the last process.",
    "Start order": "Optional. The order in which units arrive, a row for each unit.",
}
_SETTINGS = {"processes": int, "buffer": int, "start": str, "max_run": int}


def to_tables(data: Data) -> tuple[Table, ...]:
    start = data.get("start")
    settings = {**data, "start": "given" if isinstance(start, list) else start}
    return demand_table(data), settings_table(settings, _SETTINGS), start_table(start)


def from_tables(sheets: Sheets) -> Data:
    demand, settings = Products(sheets).finish(), sheets.settings(_SETTINGS)
    if "processes" not in settings:
        raise TableError(f"Table {SETTINGS!r}: processes is blank. Fill in a number.", SETTINGS)
    start = settings.get("start", "").casefold() or None
    if start == "given":
        sheets.required(START)
    if start in ("given", None):
        start = read_start(sheets, demand)
    elif sheet := sheets.optional(START):
        sheet.note(f"not used, since start is {start}. Set start to given to use it.")
    return {"demand": demand, **settings, "start": start}


def _adopt(data: Data, options: ReadOptions) -> Data:
    if options.processes is None or "processes" in problem_keys(data["kind"]):
        return data
    known = ("kind", "format", *problem_keys("resequencing"))
    if extra := [key for key in data if key not in known]:
        raise InputError(
            f"--processes re-sequences a plain demand, but this {data['kind']} problem also has "
            f"{' and '.join(map(str, extra))}. Leave out one or the other."
        )
    return data | {"kind": "resequencing", "processes": options.processes}


def _build(data: Data, options: ReadOptions, notes: list[str]) -> Problem:
    is_named = options.start in ("batch", "free")
    start = {"start": options.start} if is_named else start_order(data, options)
    return registry.problem_from_dict(data | start)


def start_order(data: Data, options: ReadOptions) -> Data:
    """The key that `--start` sets, as a list of units; None leaves the order free."""
    if options.start is None or (options.start == "given" and isinstance(data.get("start"), list)):
        return {}
    if options.start not in ("batch", "free", "given"):
        raise unknown("--start", options.start, ("batch", "free", "given"))
    if options.start == "free":
        return {"start": None}
    batch = [name for name, count in check_demand(data["demand"]).items() for _ in range(count)]
    current = data.get("origin", {}).get("current") if options.start == "given" else None
    return {"start": current or batch}


FAMILY = Family(
    to_tables=to_tables,
    from_tables=from_tables,
    help=HELP,
    marks=("processes",),
    unit_orders=("start",),
    unit_counts={"max_run": run_in_lots},
    adopt=_adopt,
    build=_build,
)
