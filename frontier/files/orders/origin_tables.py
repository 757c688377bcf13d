"""A problem's origin as tables: its order list, and what else is known of its demand."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from frontier.core.frozen import plain
from frontier.core.limits import MAX_UNITS
from frontier.core.origin import OrderedUnit, Origin, check_origin
from frontier.core.table import Row, Table
from frontier.files.orders.calendar import with_calendar
from frontier.files.orders.order_list import DUE, EARLIEST, OrderList, OrderRow
from frontier.files.tables import words
from frontier.files.tables.mapped import SHOWN_IN_PLANS, MappedTable
from frontier.files.tables.mapping import ColumnRole
from frontier.files.tables.sheet_sets import Sheets
from frontier.files.tables.sheets import Sheet, listed
from frontier.problems.checks import check_demand

CURRENT, ORDER_LINES, ORIGIN = "Current plan", "Order lines", "Origin"
HELP = {
    CURRENT: "The order of the rows that the demand was read from, with their identifiers. "
    "Columns headed due and earliest hold dates, and any others go into the plan as they are.",
    ORDER_LINES: "Optional. The orders behind the demand, with their dates, as in 2027-03-04. Fill "
    "in per_day to keep the dates. Further columns go into the plan as they are.",
    ORIGIN: "What else is known of the demand, such as the lot size and the units ordered.",
}
_OWN_HEADINGS = {"identifier": (), DUE: ("due date",), EARLIEST: ("earliest date",)}


def origin_tables(data: Mapping[str, Any], takes_dates: bool) -> Iterator[Table]:
    """A family that takes dates gets an empty table for them, if there is no order list."""
    origin = check_origin(data.get("origin")) or Origin()
    orders = OrderList.of_origin(origin, data.get("demand", {}))
    unlisted = origin.identifiers or {}
    if orders.is_plan or orders.has_columns or (takes_dates and orders.has_identifiers):
        yield _order_table(orders)
        unlisted = {name: texts[orders.demand[name] :] for name, texts in unlisted.items()}
    elif takes_dates:
        yield Table(ORDER_LINES, ("product", "quantity", *_OWN_HEADINGS), ())
    facts = {"name": origin.name, "lot_size": origin.lot_size}
    facts |= {role: name for role, name in orders.date_columns.items() if name != role}
    rows: list[Row] = [(key, None, value) for key, value in facts.items() if value is not None]
    rows += [("ordered", name, count) for name, count in (origin.ordered or {}).items()]
    rows += [("identifier", name, text) for name, rest in unlisted.items() for text in rest]
    if rows:
        yield Table(ORIGIN, ("item", "product", "value"), tuple(rows))


def _order_table(orders: OrderList) -> Table:
    units = [unit for unit, _ in orders.rows]
    carried = list(units[0].carried)
    lookalikes = [name for name in carried if name not in orders.date_columns.values()]
    own = [
        name
        for name, others in _OWN_HEADINGS.items()
        if any(getattr(unit, name) for unit in units)
        or (name == "identifier" and orders.is_plan)
        # An empty column of ours keeps the user's column of that name from being taken for it.
        or any(words.means(heading, (name, *others)) for heading in lookalikes)
    ]
    rows = tuple(
        (
            unit.product,
            *[quantity] * (not orders.is_plan),
            *(getattr(unit, name) or None for name in own),
            *(text or None for text in unit.carried.values()),
        )
        for unit, quantity in orders.rows
    )
    if orders.is_plan:
        return Table(CURRENT, ("product", *own, *carried), rows)
    return Table(ORDER_LINES, ("product", "quantity", *own, *carried), rows)


def read_origin(
    sheets: Sheets,
    demand: Mapping[str, int],
    settings: Mapping[str, Any] | None = None,
    frozen: Sequence[str] = (),
) -> dict[str, Any]:
    """`settings` may hold a calendar. The order list follows the demand, if that was edited."""
    origin, date_columns, unlisted = _read_facts(sheets, demand)
    current, lines = sheets.optional(CURRENT), sheets.optional(ORDER_LINES)
    if current and lines:
        raise lines.error(f"the table {CURRENT!r} lists the orders too. Empty one of the two.")
    sheet, table = current or lines, demand_table_of(sheets)
    if sheet and table and table.is_list:
        sheet.note("left out, since the table of the demand is an order list itself.")
        sheet, unlisted = None, {}
    if sheet:
        orders = _read_orders(sheet, bool(current), date_columns)
        if table and (unused := [*table.carried()]):
            table.note(f"not used, since other sheets list the units: {listed(unused)}.")
            table.mapping.give(
                table.mapping.columns(*SHOWN_IN_PLANS), ColumnRole.LEFT_OUT, "unused"
            )
    elif table and settings:
        orders = OrderList.of_table(table, table.lines if table.is_list else ()).by_day(table)
    else:
        orders = OrderList([], False)
    orders, calendar = with_calendar(orders, None, settings or {}, sheets.notes)
    if sheet and (held := orders.demand) != demand:
        kept = sum(min(count, demand.get(name, 0)) for name, count in held.items())
        if orders.has_columns or frozen or 2 * kept > held.total():
            orders = orders.fitted(demand, frozen, sheets.notes)
        else:
            sheet.note("it no longer matches the demand and was left out.")
            orders = OrderList([], False)
    if orders.demand.total() > MAX_UNITS:
        check_demand(demand, MAX_UNITS)  # before the units are spelled out
    origin |= orders.origin_keys() | ({"calendar": plain(calendar)} if calendar else {})
    for name, texts in unlisted.items():
        origin.setdefault("identifiers", {}).setdefault(name, []).extend(texts)
    return origin


def demand_table_of(sheets: Sheets) -> MappedTable | None:
    """The table of the demand, into which a whole order list may have been pasted."""
    table = sheets.main_sheet and sheets.main_sheet.main
    return table if isinstance(table, MappedTable) else None


def _read_facts(
    sheets: Sheets, demand: Mapping[str, int]
) -> tuple[dict[str, Any], dict[str, str], dict[str, list[str]]]:
    """Keys of the origin, the headings of date columns, and identifiers of units not listed."""
    origin: dict[str, Any] = {}
    date_columns: dict[str, str] = {}
    identifiers: dict[str, list[str]] = {}
    if sheet := sheets.optional(ORIGIN):
        item, product, value = map(sheet.required, ("item", "product", "value"))
        for row in sheet.rows:
            name = sheet.text(row, product)
            match sheet.text(row, item):
                case "name":
                    origin["name"] = sheet.text(row, value)
                case "lot_size":
                    origin["lot_size"] = sheet.whole(row, value, least=1)
                case "ordered":
                    origin.setdefault("ordered", {})[name] = sheet.whole(row, value)
                case "identifier":
                    identifiers.setdefault(name, []).append(sheet.text(row, value))
                case "due" | "earliest" as role:
                    date_columns[role] = sheet.text(row, value)
                case _:
                    cause = "give name, lot_size, ordered, identifier, due or earliest."
                    raise sheet.error(cause, row, item)
    lots = {
        name: -(-n // origin.get("lot_size", 1)) for name, n in origin.get("ordered", {}).items()
    }
    if lots and lots != demand:
        del origin["ordered"]
    return origin, date_columns, identifiers if any(map(any, identifiers.values())) else {}


def _read_orders(sheet: Sheet, is_plan: bool, named: Mapping[str, str]) -> OrderList:
    product, label = sheet.required("product"), sheet.column("identifier")
    quantity = None if is_plan else sheet.required("quantity", words.QUANTITY)
    dates = {
        role: sheet.header.index(named[role])
        if named.get(role) in sheet.header
        else sheet.column(role, _OWN_HEADINGS[role])
        for role in (DUE, EARLIEST)
    }
    others = sheet.other_columns(product, label, quantity)
    columns = sheet.headings([at for at in others if at not in dates.values()], "heading")
    date_columns = {}
    for role, at in dates.items():
        if at is not None and any(sheet.text(row, at) for row in sheet.rows):
            date_columns[role] = sheet.header[at] + " (date)" * (sheet.header[at] in columns)
            columns[date_columns[role]] = at
    columns = dict(sorted(columns.items(), key=lambda item: item[1]))
    rows = []
    for row in sheet.rows:
        unit = OrderedUnit(sheet.name(row, product, "product"), sheet.text(row, label))
        carried = {heading: sheet.text(row, at) for heading, at in columns.items()}
        units = 1 if quantity is None else sheet.whole(row, quantity)
        rows.append(OrderRow(unit._replace(carried=carried), units))
    return OrderList(
        rows,
        is_plan,
        date_columns,
        lambda cause, index, heading: sheet.error(cause, sheet.rows[index], columns[heading]),
    )
