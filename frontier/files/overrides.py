"""Applying the problem options to what was read."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from frontier.core.errors import InputError, shown, unknown
from frontier.core.frozen import plain
from frontier.core.limits import MAX_PRODUCTS, MAX_UNITS
from frontier.core.names import split_names
from frontier.core.origin import Origin, check_origin
from frontier.core.problem import Problem
from frontier.files.draft import Draft
from frontier.files.families import Data, Family, family_files, problem_keys
from frontier.files.limits import MAX_ROWS
from frontier.files.lots import in_lots
from frontier.files.options import ReadOptions, Role, flag
from frontier.files.orders.calendar import CALENDAR_OPTIONS, with_calendar
from frontier.files.orders.order_list import UNIT_KEYS, OrderList, in_order
from frontier.files.orders.windows import windows_from_dates, without_dated_windows
from frontier.files.tables.changeovers import CHANGEOVER_NAMES
from frontier.files.tables.numbers import readings
from frontier.files.tables.sheets import listed
from frontier.files.tables.side_tables import side_table
from frontier.problems import registry
from frontier.problems.checks import check_demand, check_list, check_mapping, check_whole
from frontier.problems.sequences.rules.windows import check_frozen, check_lots

_UNIT_OPTIONS = ("demand", "lot_size", "frozen", *CALENDAR_OPTIONS)


def parse_demand(demand: Mapping[str, int] | str) -> dict[str, Any]:
    """A demand from text such as `A=2,B=1`. Bare numbers are the demands of A, B, C and so on."""
    if not isinstance(demand, str):
        return dict(check_mapping(demand, "demand", '{"A": 4, "B": 2}'))
    entries = split_names(demand)
    if len(entries) <= 26 and all(re.fullmatch("[0-9]+", entry) for entry in entries):
        entries = [f"{chr(65 + index)}={entry}" for index, entry in enumerate(entries)]
    found: dict[str, Any] = {}
    for entry in entries:
        name, _, count = (part.strip() for part in entry.rpartition("="))
        if not name:
            raise InputError(f"--demand holds {shown(entry)}. Write it as in A=2,B=1,C=1.")
        if name in found:
            raise InputError(f"--demand names {shown(name)} twice. Give each product once.")
        found[name] = readings(count).get(".", count)
    return found


def build(draft: Draft, options: ReadOptions, notes: list[str]) -> Problem:
    data = draft.data
    registry.check_format(data)
    if "kind" not in data:
        return registry.problem_from_dict(data)
    known = problem_keys(data["kind"])
    data = {key: value for key, value in data.items() if value is not None or key not in known}
    for kind in registry.KINDS:
        data = family_files(kind).adopt(data, options)
    data = _as_kind(data, options)
    family = family_files(data["kind"])
    _refuse_unfit(family, data["kind"], options)
    if options.given(Role.CHANGE):
        data = _checked(family, data)
    changes_units = any(getattr(options, name) is not None for name in _UNIT_OPTIONS)
    if changes_units:
        data = without_dated_windows(data)
    orders = _order_list(draft, data, changes_units, options.per_day is not None)
    if orders:
        data, orders = _with_calendar(family, data, orders, options, notes)
    if orders and options.frozen is not None:
        data["frozen"] = _first_units(draft, data, orders, options.frozen)
    if orders and options.demand is not None:
        data, orders = _picked(family, data, orders, options, notes)
    if not draft.has_side_tables:
        data |= family.side_tables(data, options, notes)
    if options.changeovers is not None and family.changeovers:
        sheet = side_table(options.changeovers, CHANGEOVER_NAMES, options, notes)
        sheet.main = draft.table
        data |= family.changeovers(sheet, data)
    data = _with_positions(family, data | options.given(Role.KEY), orders, options, notes)
    if orders and family.windows and not data.keys() & family.windows:
        data |= windows_from_dates(data, notes)
    problem = family.build(data, options, notes)
    notes[:] = dict.fromkeys(notes)
    return problem


def _as_kind(data: Data, options: ReadOptions) -> Data:
    """The data as the family that --kind names, if that has a place for every key."""
    if options.kind in (None, data["kind"]):
        return data
    known = ("kind", "format", *problem_keys(str(options.kind)))
    if extra := [str(key) for key in data if key not in known]:
        raise InputError(
            f"This is a {data['kind']} problem with {' and '.join(extra)}, which "
            f"--kind {options.kind} cannot keep. Leave out one or the other."
        )
    return data | {"kind": options.kind}


def _refuse_unfit(family: Family, kind: str, options: ReadOptions) -> None:
    fitting = {"kind", *problem_keys(kind), *family.options(options)}
    if "demand" in fitting:
        fitting.add("lot_size")
    if family.windows:
        fitting.update(CALENDAR_OPTIONS)
    if family.changeovers:
        fitting.add("changeovers")
    for name in options.given(Role.KEY) | options.given(Role.CHANGE):
        if name not in fitting:
            fix = family.advice.get(name, "Leave it out.")
            raise InputError(f"{flag(name)} does not apply to a {kind} problem. {fix}")


def _counts(demand: Mapping[Any, Any]) -> dict[str, int]:
    """A demand that is sound, though it may yet be too large."""
    names = check_demand(dict.fromkeys(demand, 1), MAX_UNITS)
    return {name: check_whole(demand[name], f"The demand for {shown(name)}") for name in names}


def _checked(family: Family, data: Data) -> Data:
    """The data with its tables checked and its defaults filled in, whatever its demand's size."""
    keys = ("demand", "origin", *family.unit_counts, *family.unit_orders)
    keys += ("frozen", *family.windows) if family.windows else ()
    sized = {key: data[key] for key in keys if key in data}
    small = {key: value for key, value in data.items() if key not in sized}
    if "demand" in sized:
        sized["demand"] = _counts(check_mapping(sized["demand"], "demand", '{"A": 4, "B": 2}'))
        small["demand"] = dict.fromkeys(sized["demand"], 1)
    for key in family.unit_orders:
        if isinstance(sized.get(key), list):
            sized[key] = [str(name) for name in check_list(sized[key], key)]
    if "demand" in sized and family.windows:
        sized["frozen"] = plain(check_frozen(sized.get("frozen"), sized["demand"]))
        for key in family.windows:
            sized[key] = plain(check_lots(sized.get(key), key, sized["demand"]))
        sized = {key: value for key, value in sized.items() if value is not None}
    if "origin" in sized:
        sized["origin"] = plain(check_origin(sized["origin"]))
    return registry.problem_from_dict(small).to_dict() | sized


def _order_list(draft: Draft, data: Data, is_needed: bool, is_dated: bool) -> OrderList | None:
    """The rows of the input, or else, if they are needed, the units that its origin lists."""
    if "demand" not in data:
        return None
    origin = check_origin(data.get("origin")) or Origin()
    lists_units = any(getattr(origin, key) for key in UNIT_KEYS)
    if not lists_units and (draft.lines or (draft.table and (is_needed or draft.table.carried()))):
        orders = OrderList.of_table(draft.table, draft.lines)
        return orders.by_day(draft.table) if draft.table and is_dated else orders
    return OrderList.of_origin(origin, data["demand"]) if is_needed else None


def _with_calendar(
    family: Family, data: Data, orders: OrderList, options: ReadOptions, notes: list[str]
) -> tuple[Data, OrderList]:
    given = {name: getattr(options, name) for name in CALENDAR_OPTIONS}
    if all(value is None for value in given.values()):
        if orders.date_columns:
            how = "To keep them, give --per-day N, the units built in a day."
            notes.append(
                f"The dates in {listed(orders.date_columns.values())} were not used. "
                + (how if family.windows else f"A {data['kind']} problem cannot keep them.")
            )
        return data, orders
    origin = check_origin(data.get("origin")) or Origin()
    orders, calendar = with_calendar(orders, origin.calendar, given, notes)
    if orders.has_dates and (by_hand := sorted(data.keys() & family.windows)):
        raise InputError(
            f"The dates cannot be kept beside the problem's own {' and '.join(by_hand)} "
            "positions. Leave out one or the other."
        )
    return data | {"origin": plain(replace(origin, calendar=calendar))}, orders


def _first_units(draft: Draft, data: Data, orders: OrderList, count: int) -> list[str]:
    if count and not (orders.is_plan or draft.table):
        raise InputError("--frozen needs an order list, whose first rows are the units that stay.")
    size = data.get("origin", {}).get("lot_size", 1)
    most = min(orders.demand.total() * size, MAX_ROWS)
    return in_order(orders.split(-(-check_whole(count, "--frozen", 0, most) // size))[0])


def _picked(
    family: Family, data: Data, orders: OrderList, options: ReadOptions, notes: list[str]
) -> tuple[Data, OrderList]:
    """For --demand. An order list that only names products is no plan for another demand."""
    origin = data.get("origin", {})
    if origin.get("lot_size"):
        raise InputError("--demand does not apply to a problem that is already in lots.")
    demand = _counts(parse_demand("" if options.demand is None else options.demand))
    for key in family.unit_orders:
        if isinstance(data.get(key), list):
            if getattr(options, key, None) is None:
                raise InputError(
                    f"--demand does not fit the problem's {key} order. Add {flag(key)}."
                )
            data = {name: value for name, value in data.items() if name != key}
    data = with_demand(family, data, demand, "--demand")
    if not (orders.has_identifiers or orders.has_columns or data.get("frozen")):
        data["origin"] = {"calendar": origin["calendar"]} if "calendar" in origin else {}
        orders = OrderList([], False)
    return data, orders.fitted(demand, data.get("frozen", ()), notes)


def with_demand(family: Family, data: Data, demand: dict[str, int], source: str) -> Data:
    """Pick products and quantities. Each table keeps the rows and columns of those picked."""
    changed: dict[str, Any] = {**data, "demand": demand}
    for key in family.unit_orders:
        if isinstance(data.get(key), list):
            raise InputError(f"{source} does not fit the problem's {key} order. Change that too.")
    for name, count in Counter[str](data.get("frozen", ())).items():
        if count > demand.get(name, 0):
            raise InputError(f"{source} must keep the {count:,} frozen of {shown(name)}.")
    known = {name: index for index, name in enumerate(data["demand"])}
    timed = next((data[key] for key in family.unit_times if key in data), demand)
    choices = known if data.keys() & family.product_axes else timed
    for name in demand:
        if name not in choices:
            raise unknown(f"product in {source.lower()}:", name, choices)
    for key in data.keys() & {*family.unit_times, *family.by_product, *family.windows}:
        changed[key] = {name: data[key][name] for name in demand if name in data[key]}
    for key in data.keys() & family.product_axes:
        changed[key] = np.array(data[key])
        for axis in family.product_axes[key]:
            changed[key] = changed[key].take([known[name] for name in demand], axis)
    changed |= family.picked(data, changed)
    return {key: value for key, value in changed.items() if value is not None}


def _with_positions(
    family: Family, data: Data, orders: OrderList | None, options: ReadOptions, notes: list[str]
) -> Data:
    """Turn units into positions: round up to lots, check the size, then spell out the rows."""
    size = 1 if options.lot_size is None else check_whole(options.lot_size, "--lot-size", 1, 10**15)
    origin = check_origin(data.get("origin"))
    if origin and origin.lot_size and origin.lot_size > 1:
        options.refuse(["lot_size"], "a problem that is already in lots")
        for key, to_lots in family.unit_counts.items():
            if key in options.given(Role.KEY):
                units = check_whole(data[key], flag(key))
                data = data | {key: to_lots(units, origin.lot_size, notes)}
    if orders is None:
        return data
    kept = {key: value for key, value in (plain(origin) or {}).items() if key not in UNIT_KEYS}
    frozen = len(data.get("frozen", ()))
    if size > 1:
        kept |= {"lot_size": size, "ordered": data["demand"]}
        data = data | in_lots(family, data, size, notes)
    _check_size(data, kept.get("ordered"))
    return data | {"origin": kept | orders.origin_keys(size, frozen) or None}


def _check_size(data: Data, ordered: Mapping[str, int] | None) -> None:
    most = getattr(registry.family(data["kind"]), "most_products", MAX_PRODUCTS)
    try:
        check_demand(data["demand"], most)
    except InputError:
        check_demand(ordered or data["demand"], most)  # its advice on lots must count units
        raise
