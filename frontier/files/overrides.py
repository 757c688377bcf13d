"""Applying the problem options to what was read."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from frontier.core.errors import InputError, shown, unknown
from frontier.core.frozen import plain
from frontier.core.names import split_names
from frontier.core.origin import check_origin
from frontier.core.problem import Problem
from frontier.files.draft import Draft
from frontier.files.families import Data, Family, family_files, problem_keys
from frontier.files.lots import in_lots, positions
from frontier.files.options import ReadOptions, Role, flag
from frontier.files.tables.changeovers import CHANGEOVER_NAMES
from frontier.files.tables.demand import OrderLine
from frontier.files.tables.numbers import readings
from frontier.files.tables.side_tables import side_table
from frontier.problems import registry
from frontier.problems.checks import check_demand, check_list, check_mapping, check_whole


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
    data, lines = draft.data, draft.lines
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
    if options.demand is not None:
        data, lines = _with_demand(family, data, _counts(parse_demand(options.demand)), options), ()
    if options.changeovers is not None and family.changeovers:
        sheet = side_table(options.changeovers, CHANGEOVER_NAMES, options, notes)
        data |= family.changeovers(sheet, data)
    data = _with_positions(family, data | options.given(Role.KEY), lines, options, notes)
    return family.build(data, options, notes)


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
    if family.changeovers:
        fitting.add("changeovers")
    for name in options.given(Role.KEY) | options.given(Role.CHANGE):
        if name not in fitting:
            fix = family.advice.get(name, "Leave it out.")
            raise InputError(f"{flag(name)} does not apply to a {kind} problem. {fix}")


def _counts(demand: Mapping[Any, Any]) -> dict[str, int]:
    """A demand that is sound, though it may yet be too large."""
    names = check_demand(dict.fromkeys(demand, 1))
    return {name: check_whole(demand[name], f"The demand for {shown(name)}") for name in names}


def _checked(family: Family, data: Data) -> Data:
    """The data with its tables checked and its defaults filled in, whatever its demand's size."""
    keys = ("demand", "origin", *family.unit_counts, *family.unit_orders)
    sized = {key: data[key] for key in keys if key in data}
    small = {key: value for key, value in data.items() if key not in sized}
    if "demand" in sized:
        sized["demand"] = _counts(check_mapping(sized["demand"], "demand", '{"A": 4, "B": 2}'))
        small["demand"] = dict.fromkeys(sized["demand"], 1)
    for key in family.unit_orders:
        if isinstance(sized.get(key), list):
            sized[key] = [str(name) for name in check_list(sized[key], key)]
    if "origin" in sized:
        sized["origin"] = plain(check_origin(sized["origin"]))
    return registry.problem_from_dict(small).to_dict() | sized


def _with_demand(family: Family, data: Data, demand: dict[str, int], options: ReadOptions) -> Data:
    """Pick products and quantities. Each table keeps the rows and columns of those picked."""
    if data.get("origin", {}).get("lot_size"):
        raise InputError("--demand does not apply to a problem that is already in lots.")
    changed: dict[str, Any] = {**data, "demand": demand}
    changed.pop("origin", None)
    for key in family.unit_orders:
        if isinstance(data.get(key), list):
            if getattr(options, key, None) is None:
                raise InputError(
                    f"--demand does not fit the problem's {key} order. Add {flag(key)}."
                )
            del changed[key]
    known = {name: index for index, name in enumerate(data["demand"])}
    timed = next((data[key] for key in family.unit_times if key in data), demand)
    choices = known if data.keys() & family.product_axes else timed
    for name in demand:
        if name not in choices:
            raise unknown("product in --demand:", name, choices)
    for key in data.keys() & {*family.unit_times, *family.by_product}:
        changed[key] = {name: data[key][name] for name in demand if name in data[key]}
    for key in data.keys() & family.product_axes:
        changed[key] = np.array(data[key])
        for axis in family.product_axes[key]:
            changed[key] = changed[key].take([known[name] for name in demand], axis)
    return changed


def _with_positions(
    family: Family, data: Data, lines: Sequence[OrderLine], options: ReadOptions, notes: list[str]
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
    kept = plain(origin) or {}
    if size > 1:
        if origin and origin.current:
            labels = {name: iter(given) for name, given in (origin.identifiers or {}).items()}
            lines = [OrderLine(n, 1, next(labels.get(n, iter(())), "")) for n in origin.current]
        kept = {"name": kept.get("name"), "lot_size": size, "ordered": data["demand"]}
        data = data | in_lots(family, data, size, notes)
    if size > 1 or lines:
        _check_size(data["demand"], kept.get("ordered"))
        data = data | {"origin": kept | (positions(lines, size) if lines else {})}
    return data


def _check_size(positions: Mapping[str, int], ordered: Mapping[str, int] | None) -> None:
    try:
        check_demand(positions)
    except InputError:
        check_demand(ordered or positions)  # its advice on the lot size must count units
        raise
