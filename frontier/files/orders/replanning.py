"""Planning again during the day. Order numbers, dates and carried columns stay with their units.

Each function gives a new problem, and adds to `notes` what it left out or assumed.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from frontier.core.errors import InputError, shown
from frontier.core.frozen import plain
from frontier.core.origin import OrderedUnit, Origin
from frontier.core.problem import Problem
from frontier.files.families import Data, family_files, problem_keys
from frontier.files.orders.dates import read_dates
from frontier.files.orders.order_list import UNIT_KEYS, OrderList, OrderRow, in_order
from frontier.files.orders.windows import WINDOW_KEYS, windows_from_dates, without_dated_windows
from frontier.files.overrides import with_demand
from frontier.problems.checks import check_demand, check_name, check_whole


def freeze(
    problem: Problem, sequence: Sequence[str], built: int, notes: list[str] | None = None
) -> Problem:
    """The first `built` positions of this plan are fact, and the plan becomes today's."""
    if "frozen" not in problem_keys(problem.kind):
        raise InputError(f"A {problem.kind} problem cannot have a frozen start.")
    data, origin = without_dated_windows(problem.to_dict()), problem.origin or Origin()
    built = check_whole(built, "The number of units built", least=0, most=len(sequence))
    frozen = data.get("frozen", [])
    kept = len(frozen) if list(sequence[: len(frozen)]) == frozen else 0
    rows = [OrderRow(unit) for unit in origin.match(sequence, kept)]
    orders = OrderList(rows, True, origin.date_columns or {})
    if orders.demand != data["demand"]:
        raise InputError("This plan is for another demand than the problem's.")
    return _rebuilt(problem, data | {"frozen": list(sequence[:built])}, orders, notes)


def set_quantity(
    problem: Problem,
    product: str,
    units: int,
    order: str | None = None,
    notes: list[str] | None = None,
) -> Problem:
    """Change a product's demand, or that of one of its orders. Units that are due last go first."""
    data, orders = _opened(problem)
    units, size = check_whole(units, "The quantity", least=0), _lot_size(problem)
    if order is not None:
        own = [
            row
            for row in orders.rows
            if (row.unit.product, row.unit.identifier) == (product, order)
        ]
        if not own or size > 1:
            cause = "was merged into lots" if own or size > 1 else "is not in the order list"
            raise InputError(f"The order {shown(order)} for {shown(product)} {cause}.")
        orders = _with_order_of(orders, product, order, units, len(data.get("frozen", ())))
        units = orders.demand[product]
    return _with_units(problem, data, orders, product, units, notes)


def add_order(
    problem: Problem,
    product: str,
    units: int,
    order: str = "",
    due: str | date | int | None = None,
    carried: Mapping[str, str] | None = None,
    notes: list[str] | None = None,
) -> Problem:
    """Add a rush order. It is due by a date of the calendar or, without dates, by a position."""
    data, orders = _opened(problem)
    units, size = check_whole(units, "The quantity"), _lot_size(problem)
    unit = OrderedUnit(check_name(product, "product"), order.strip(), carried=carried or {})
    before = _ordered(problem, data).get(product, 0)
    added = -(-(before + units) // size) - data["demand"].get(product, 0)
    if not added:
        raise InputError(f"The surplus of the lots of {shown(product)} covers this order already.")
    head, tail = list(orders.rows), list[OrderRow]()
    if isinstance(due, int):
        if orders.has_dates:
            raise InputError(f"The orders are due by dates. Give a date in place of {shown(due)}.")
        data["due"], sooner = _due_by(data, product, added, check_whole(due, "The due position"))
        head, tail = _after_units(orders, product, sooner, len(data.get("frozen", ())))
    elif due:
        unit = unit._replace(due=_due_date(problem, data, due, [] if notes is None else notes))
    orders = replace(orders, rows=[*head, OrderRow(unit, added), *tail])
    return _with_units(problem, data, orders, product, before + units, notes)


def _due_date(problem: Problem, data: Data, due: str | date, notes: list[str]) -> str:
    calendar = problem.origin and problem.origin.calendar
    if not calendar or data.keys() & WINDOW_KEYS:
        cause = "positions in place of dates" if calendar else "no calendar"
        fix = "Give a position" + ", or set --per-day" * (not calendar)
        raise InputError(f"The due date cannot be kept, since the problem has {cause}. {fix}.")
    days = read_dates([str(due)], None, calendar.date_of(0), notes)
    return "".join(last.isoformat() for _, last in days.values())


def _due_by(data: Data, product: str, added: int, position: int) -> tuple[Data, int]:
    """`due` with more units by a position, and how many of the product come before those."""
    if "due" not in problem_keys(data["kind"]):
        raise InputError(f"A {data['kind']} problem cannot keep a due position. Leave it out.")
    due, built = data.get("due", {}), data.get("frozen", []).count(product)
    ends = [end for end, units in due.get(product, ()) for _ in range(units)]
    # The frozen units take the earliest due positions, so they need some of their own.
    ends[:built] = [min(end, position) for end in [*ends, *[position] * built][:built]]
    lots = Counter(ends) + Counter({position: added})
    return due | {product: list(lots.items())}, sum(end <= position for end in ends)


def _after_units(
    orders: OrderList, product: str, units: int, frozen: int
) -> tuple[list[OrderRow], list[OrderRow]]:
    """The rows, parted after so many units of a product, and after the frozen ones."""
    own = [at for at, name in enumerate(in_order(orders.rows), 1) if name == product]
    return orders.split(max([frozen * orders.is_plan, *own[:units]]))


def _opened(problem: Problem) -> tuple[Data, OrderList]:
    data = without_dated_windows(problem.to_dict())
    if "demand" not in data:
        raise InputError(f"A {problem.kind} problem has no demand. Edit its tables instead.")
    orders = OrderList.of_origin(problem.origin or Origin(), data["demand"])
    return data, orders.fitted(data["demand"], (), [])


def _lot_size(problem: Problem) -> int:
    return (problem.origin and problem.origin.lot_size) or 1


def _ordered(problem: Problem, data: Data) -> dict[str, int]:
    """The demand in units."""
    in_lots = {name: count * _lot_size(problem) for name, count in data["demand"].items()}
    return (problem.origin and problem.origin.ordered) or in_lots


def _with_order_of(
    orders: OrderList, product: str, order: str, units: int, frozen: int
) -> OrderList:
    """The order grows or shrinks at its last row."""
    rows = list(orders.rows)
    own = [
        at
        for at, (unit, _) in enumerate(rows)
        if (unit.product, unit.identifier) == (product, order)
    ]
    built = sum(rows[at].quantity for at in own if orders.is_plan and at < frozen)
    if units < built:
        raise InputError(f"{built:,} of the order {shown(order)} are frozen, and must stay.")
    for at in own:
        rows[at] = OrderRow(rows[at].unit, min(units, rows[at].quantity))
        units -= rows[at].quantity
    rows.insert(max(own[-1] + 1, frozen), OrderRow(rows[own[-1]].unit, units))
    return replace(orders, rows=[row for row in rows if row.quantity])


def _with_units(
    problem: Problem,
    data: Data,
    orders: OrderList,
    product: str,
    units: int,
    notes: list[str] | None,
) -> Problem:
    ordered = {name: n for name, n in (_ordered(problem, data) | {product: units}).items() if n}
    demand = {name: -(-count // _lot_size(problem)) for name, count in ordered.items()}
    check_demand(demand, len(demand))
    data = with_demand(family_files(problem.kind), data, demand, "The new demand")
    if _lot_size(problem) > 1:
        data["origin"] = data["origin"] | {"ordered": ordered}
    orders = orders.fitted(demand, data.get("frozen", ()), [] if notes is None else notes)
    return _rebuilt(problem, data, orders, notes)


def _rebuilt(problem: Problem, data: Data, orders: OrderList, notes: list[str] | None) -> Problem:
    kept = {key: value for key, value in data.get("origin", {}).items() if key not in UNIT_KEYS}
    data = data | {"origin": plain(kept | orders.origin_keys()) or None}
    if not data.keys() & WINDOW_KEYS:
        data |= windows_from_dates(data, [] if notes is None else notes)
    return problem.from_dict(data)
