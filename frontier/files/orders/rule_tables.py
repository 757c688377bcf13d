"""The tables and settings for the rules that a line and an assembly line share."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from frontier.core.calendar import WEEK
from frontier.core.limits import MAX_UNITS
from frontier.core.table import Table, TableError
from frontier.files.orders.calendar import CALENDAR_OPTIONS
from frontier.files.orders.order_list import OrderList, in_order
from frontier.files.orders.origin_tables import CURRENT, demand_table_of, read_origin
from frontier.files.orders.windows import WINDOW_KEYS, windows_from_dates, without_dated_windows
from frontier.files.tables import words
from frontier.files.tables.changeovers import (
    CHANGEOVER_NAMES,
    CHANGEOVERS,
    changeover_table,
    read_line_changeovers,
)
from frontier.files.tables.sheet_sets import SETTINGS, Sheets
from frontier.files.tables.sheets import Names, Sheet

Keys: TypeAlias = dict[str, Any]

FORBIDDEN, FROZEN = "Forbidden changeovers", "Frozen start"
_POSITIONS = {"due": "Due positions", "release": "Release positions"}
RULE_SETTINGS = {
    "frozen": int,
    "per_day": int,
    "first_day": str,
    "workdays": str,
    "slip": int,
    "date_order": str,
}
SETTINGS_HELP = (
    "frozen: how many of the current plan's first units stay. per_day: the units built in a day, "
    "by which the orders' dates are kept, from first_day, on the workdays, with a slip of so many "
    "days allowed. date_order: dmy or mdy, for dates like 3/4/2027. Any may be blank."
)
RULES_HELP = {
    FORBIDDEN: "Optional. Changeovers that are never made. An x among the changeovers does too.",
    FROZEN: "Optional. The first products of every plan, a row for each unit.",
    _POSITIONS["due"]: "Optional, in place of dates. So many units of the product lie at or before "
    "the position. A product's rows add up.",
    _POSITIONS["release"]: "Optional, in place of dates. So many units of the product lie at or "
    "after the position.",
}


def changeover_tables(matrix: Any, names: Sequence[str], forbidden: Any) -> tuple[Table, Table]:
    """The forbidden pairs are marked in the matrix, if it reads back the same; else listed."""
    index = {name: number for number, name in enumerate(names)}
    cells = [(index.get(before, -1), index[after]) for before, after in forbidden or ()]
    fits = matrix and any(map(any, matrix)) and cells == sorted(cells)
    fits = fits and all(row >= 0 and not matrix[row][column] for row, column in cells)
    return (
        changeover_table(CHANGEOVERS, matrix, names, forbidden=forbidden if fits else None),
        Table(FORBIDDEN, ("from", "to"), tuple(map(tuple, () if fits else forbidden or ()))),
    )


def read_changeover_tables(sheets: Sheets, names: Sequence[str], previous: str | None) -> Keys:
    """`changeovers` as a matrix, and `forbidden`."""
    keys = read_line_changeovers(sheets.optional(*CHANGEOVER_NAMES), names)
    if sheet := sheets.optional(FORBIDDEN, "Forbidden"):
        start, end = sheet.required("from", words.FROM), sheet.required("to", words.TO)
        starts = Names([*names, *[previous] * (previous not in names)] if previous else names)
        ends = Names(names)
        keys["forbidden"] = keys.get("forbidden", []) + [
            [
                starts.names[starts.at(sheet, row, start, "name")],
                names[ends.at(sheet, row, end, "name")],
            ]
            for row in sheet.rows
        ]
    return keys


def with_forbidden(keys: Keys, data: Mapping[str, Any]) -> Keys:
    """The keys of a new changeover table, which lifts no pair that was forbidden before."""
    pairs = [*(data.get("forbidden") or ()), *keys.get("forbidden", ())]
    return {"changeovers": keys.get("changeovers"), "forbidden": pairs or None}


def rule_settings(data: Mapping[str, Any]) -> Keys:
    """The values of `RULE_SETTINGS`."""
    calendar = dict(data.get("origin", {}).get("calendar", {}))
    if days := calendar.get("workdays"):
        is_span = len(days) > 2 and "".join(days) in "".join(WEEK)
        calendar["workdays"] = f"{days[0]}-{days[-1]}" if is_span else ", ".join(days)
    return calendar | {"frozen": len(data["frozen"]) if _starts_current(data) else None}


def _starts_current(data: Mapping[str, Any]) -> bool:
    frozen = data.get("frozen")
    return bool(frozen and data.get("origin", {}).get("current", [])[: len(frozen)] == frozen)


def position_tables(data: Mapping[str, Any]) -> tuple[Table, ...]:
    """The frozen units, due positions and releases, unless the settings and dates say them."""
    frozen = () if _starts_current(data) else data.get("frozen", ())
    by_hand = without_dated_windows(data)
    tables = [Table(FROZEN, ("product",), tuple((name,) for name in frozen))]
    for key, name in _POSITIONS.items():
        lots = by_hand.get(key, {}).items()
        rows = tuple((product, units, at) for product, own in lots for at, units in own)
        tables.append(Table(name, ("product", "units", "position"), rows))
    return tuple(tables)


def read_rules(sheets: Sheets, demand: Mapping[str, int], settings: Mapping[str, Any]) -> Keys:
    """`frozen`, `due`, `release` and the origin, with the settings that are keys themselves."""
    names = Names(list(demand))
    frozen = _read_frozen(sheets, names, settings.get("frozen", 0))
    calendar = {name: settings[name] for name in CALENDAR_OPTIONS if name in settings}
    if calendar and "per_day" not in calendar:
        sheets.required(SETTINGS).note("per_day is blank, so no dates are kept.")
        calendar = {}
    origin = read_origin(sheets, demand, calendar, frozen)
    keys = {"demand": demand, "frozen": frozen or None, "origin": origin or None}
    by_hand = {key: sheets.optional(_POSITIONS[key]) for key in WINDOW_KEYS}
    for key, sheet in by_hand.items():
        if sheet:
            keys[key] = _read_lots(sheet, names)
            if origin.keys() & {"due_dates", "earliest_dates"}:
                sheet.note("these positions hold in place of the orders' dates.")
    if not any(by_hand.values()):
        keys |= windows_from_dates(keys, sheets.notes)
    return {name: value for name, value in settings.items() if name not in RULE_SETTINGS} | keys


def _read_frozen(sheets: Sheets, names: Names, count: int) -> list[str]:
    sheet = sheets.optional(FROZEN)
    if sheet and count:
        raise sheet.error("the setting frozen is filled in too. Empty one of the two.")
    if count and (table := demand_table_of(sheets)) and table.is_list:
        head, _ = OrderList.of_table(None, table.lines).split(min(count, MAX_UNITS))
        frozen = in_order(head)
    elif sheet := sheets.optional(CURRENT) if count else sheet:
        column, rows = sheet.required("product", words.PRODUCT), sheet.rows[: count or None]
        frozen = [names.names[names.at(sheet, row, column, "product")] for row in rows]
    else:
        frozen = []
    if len(frozen) < count:
        raise TableError(
            f"Table {SETTINGS!r}: frozen is {count:,}, but the current plan has "
            f"{len(frozen) or 'no'} units. List the units in {FROZEN!r}.",
            SETTINGS,
        )
    return frozen


def _read_lots(sheet: Sheet, names: Names) -> dict[str, list[list[int]]]:
    product, position = sheet.required("product", words.PRODUCT), sheet.required("position")
    units = sheet.required("units", words.QUANTITY)
    lots: dict[str, list[list[int]]] = {}
    for row in sheet.rows:
        lot = [sheet.whole(row, position, least=1), sheet.whole(row, units, least=1)]
        lots.setdefault(names.names[names.at(sheet, row, product, "product")], []).append(lot)
    return lots
