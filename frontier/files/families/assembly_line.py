"""An assembly line as tables."""

from frontier.core.errors import InputError, shown, unknown
from frontier.core.problem import Problem
from frontier.core.table import Table
from frontier.files.families import Data, Family
from frontier.files.families.line import run_in_lots
from frontier.files.options import ReadOptions
from frontier.files.orders import assembly_tables, rule_tables, variants
from frontier.files.orders.assembly_tables import HISTORY, PART_NAMES, RATIO_NAMES
from frontier.files.orders.windows import WINDOW_KEYS
from frontier.files.tables.changeovers import CHANGEOVER_NAMES, read_line_changeovers
from frontier.files.tables.demand import Products
from frontier.files.tables.sheet_sets import Sheets, settings_table
from frontier.files.tables.sheets import Sheet, folded
from frontier.files.tables.side_tables import side_table
from frontier.problems import registry

KIND, _WEIGHTS = "assembly-line", "Part weights"
HELP = {
    "Demand": "A row for each variant, with the units to build and its setup group, such as its "
    "colour. Without a group it is one by itself.",
    PART_NAMES[0]: "What one unit needs: a column for each option or part, or the columns product, "
    "part and quantity. If this is empty, each product is its one part.",
    RATIO_NAMES[0]: "Optional. At most so many units with the part in any window of so many in a "
    "row. The priority is high or low.",
    HISTORY: "Optional. The last units before this plan, oldest first: the group, and a column for "
    "each part.",
    _WEIGHTS: "Optional. A part's weight in usage, if it is not 1. A weight of 0 leaves it out.",
    "Changeovers": "Optional. The cost of a change from the row's group to the column's, or x if "
    "it is never made.",
    "Settings": "max_run: the most units of a group in a row. boundary: open, or closed if only "
    f"windows that are full count. {rule_tables.SETTINGS_HELP}",
    **rule_tables.RULES_HELP,
}
_SETTINGS = {"max_run": int, "boundary": str, **rule_tables.RULE_SETTINGS}


def to_tables(data: Data) -> tuple[Table, ...]:
    groups, costs = data.get("groups", {}), data.get("changeovers")
    demand = tuple((name, count, groups.get(name)) for name, count in data["demand"].items())
    named = {name for before, row in (costs or {}).items() for name in (before, *row)}
    names = _group_names(data, with_previous=_previous(data) in named)
    matrix = None if costs is None else [[costs.get(a, {}).get(b, 0) for b in names] for a in names]
    changeovers, forbidden = rule_tables.changeover_tables(matrix, names, data.get("forbidden"))
    return (
        Table("Demand", ("product", "demand", "group"), demand),
        assembly_tables.part_table(data.get("parts"), list(data["demand"])),
        assembly_tables.ratio_table(data.get("ratios", ())),
        changeovers,
        settings_table(data | rule_tables.rule_settings(data), _SETTINGS),
        assembly_tables.history_table(data.get("history", ())),
        Table(_WEIGHTS, ("part", "weight"), tuple(data.get("part_weights", {}).items())),
        forbidden,
        *rule_tables.position_tables(data),
    )


def from_tables(sheets: Sheets) -> Data:
    products = Products(sheets)
    column, sheet = products.own_column("group"), products.sheet
    demand, settings = products.finish(), sheets.settings(_SETTINGS)
    groups: dict[str, str] = {}
    for row in sheet.rows:
        name, group = sheet.text(row, products.product), sheet.text(row, column)
        if groups.setdefault(name, group) != group:
            cause = f"{shown(name)} has another group in an earlier row."
            raise sheet.error(f"{cause} Give each variant its own name.", row, column)
    data: Data = {
        "demand": demand,
        "groups": {name: group for name, group in groups.items() if group},
        "ratios": assembly_tables.read_ratios(sheets.optional(*RATIO_NAMES)),
        "history": assembly_tables.read_history(sheets.optional(HISTORY)),
    }
    if bill := sheets.optional(*PART_NAMES):
        data["parts"], named = assembly_tables.read_parts(bill, list(demand))
        data["groups"] = named | data["groups"]
    if weights := sheets.optional(_WEIGHTS):
        rows, weight = weights.by_name(weights.required("part"), "part"), weights.required("weight")
        data["part_weights"] = {part: weights.time(row, weight) for part, row in rows.items()}
    if "boundary" in settings:
        settings["boundary"] = settings["boundary"].casefold()
    names = _groups_in(sheets.optional(*CHANGEOVER_NAMES), data)
    keys = rule_tables.read_changeover_tables(sheets, names, _previous(data))
    return data | _by_name(keys, names, data) | rule_tables.read_rules(sheets, demand, settings)


def _previous(data: Data) -> str | None:
    return data["history"][-1].get("group") if data.get("history") else None


def _group_names(data: Data, with_previous: bool = False) -> list[str]:
    names = [(data.get("groups") or {}).get(name, name) for name in data["demand"]]
    previous = _previous(data) if with_previous else None
    return list(dict.fromkeys([*names, previous] if previous else names))


def _groups_in(sheet: Sheet | None, data: Data) -> list[str]:
    """The groups, with the history's last if the changeovers name it."""
    cells = (
        {folded(sheet.text(row, at)) for row in sheet.rows for at in range(len(sheet.header))[:3]}
        if sheet
        else ()
    )
    return _group_names(data, with_previous=folded(_previous(data) or "\0") in cells)


def _by_name(keys: Data, names: list[str], data: Data) -> Data:
    """A changeover table's keys. No plan changes back to a group that only the history has."""
    own = set(_group_names(data))
    keys["forbidden"] = [pair for pair in keys.get("forbidden") or () if pair[1] in own]
    if (matrix := keys.get("changeovers")) is not None:
        rows = zip(names, matrix, strict=True)
        keys["changeovers"] = {name: dict(zip(names, row, strict=True)) for name, row in rows}
    return keys


def _changeovers(sheet: Sheet | None, data: Data) -> Data:
    names = _groups_in(sheet, data)
    keys = _by_name(read_line_changeovers(sheet, names), names, data)
    return rule_tables.with_forbidden(keys, data)


def _picked(before: Data, data: Data) -> Data:
    if before.keys() & {"groups", "parts", "changeovers"}:
        for name in data["demand"].keys() - before["demand"].keys():
            raise unknown("variant", name, before["demand"])
    own, starts = set(_group_names(data)), set(_group_names(data, with_previous=True))
    pairs = data.get("forbidden", ())
    keys: Data = {"forbidden": [[a, b] for a, b in pairs if a in starts and b in own]}
    if "changeovers" in data:
        keys["changeovers"] = {
            name: {after: cost for after, cost in row.items() if after in starts}
            for name, row in data["changeovers"].items()
            if name in starts
        }
    ratios, weights = data.get("ratios", []), data.get("part_weights", {})
    if "parts" in data:
        named = [*(ratio["part"] for ratio in ratios), *weights]
        return keys | {"parts": variants.naming(named, data["parts"], list(data["demand"]))}
    parts = {*data["demand"], *(part for unit in data.get("history", ()) for part in unit["parts"])}
    return keys | {
        "ratios": [ratio for ratio in ratios if ratio["part"] in parts],
        "part_weights": {part: weight for part, weight in weights.items() if part in parts},
    }


def _adopt(data: Data, options: ReadOptions) -> Data:
    """A line becomes an assembly line whose history is the previous product."""
    if options.kind == KIND and data["kind"] == "line" and "previous" in data:
        rest = {key: value for key, value in data.items() if key != "previous"}
        return rest | {"history": [{"group": data["previous"], "parts": {}}]}
    return data


def _side_tables(data: Data, options: ReadOptions, notes: list[str]) -> Data:
    keys: Data = {}
    if options.parts is not None:
        bill = side_table(options.parts, PART_NAMES, options, notes)
        keys["parts"], groups = assembly_tables.read_parts(bill, list(data["demand"]))
        keys["groups"] = data.get("groups", {}) | groups
    if options.ratios is not None:
        sheet = side_table(options.ratios, RATIO_NAMES, options, notes)
        keys["ratios"] = assembly_tables.read_ratios(sheet)
    return keys


def _build(data: Data, options: ReadOptions, notes: list[str]) -> Problem:
    if data.get("ratios") and (options.lot_size or 1) > 1:
        raise InputError("Ratios count single units, so --lot-size cannot keep them. Leave it out.")
    if options.previous is not None:
        if _previous(data) and any(unit["parts"] for unit in data["history"]):
            raise InputError(f"The history ends in {shown(_previous(data))}. Leave out --previous.")
        data = {key: value for key, value in data.items() if key != "previous"}
        data["history"] = [{"group": options.previous}]
    return registry.problem_from_dict(data)


FAMILY = Family(
    to_tables=to_tables,
    from_tables=from_tables,
    help=HELP,
    marks=("boundary",),
    from_order_list=variants.read_variants,
    side_sheets=(*RATIO_NAMES, *PART_NAMES, HISTORY),
    changeovers=_changeovers,
    by_product=("groups", "parts"),
    picked=_picked,
    windows=WINDOW_KEYS,
    unit_counts={"max_run": run_in_lots},
    options=lambda _: ("previous", "ratios", "parts"),
    adopt=_adopt,
    side_tables=_side_tables,
    build=_build,
)
