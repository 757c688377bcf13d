"""Applying the problem options to what was read."""

import inspect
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
from frontier.files.lots import in_lots, positions, run_in_lots
from frontier.files.options import ReadOptions, flag
from frontier.files.tables.changeovers import CHANGEOVER_NAMES, read_changeovers
from frontier.files.tables.demand import OrderLine
from frontier.files.tables.detect import side_table
from frontier.files.tables.numbers import readings
from frontier.problems import registry
from frontier.problems.checks import check_demand, check_list, check_mapping, check_whole

_PLAIN_OPTIONS = ("processes", "buffer", "max_run", "previous", "policy")
_BY_PRODUCT = ("processing", "release", "sizes")
_PRODUCT_AXES = {
    "changeovers": (-2, -1),
    "setups": (-2, -1),
    "setup_costs": (-2, -1),
    "initial_setups": (-1,),
}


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
    known = _keys(data)
    data = {key: value for key, value in data.items() if value is not None or key not in known}
    if options.processes is not None and "processes" not in known:
        data = _as_resequencing(data, options)
    _refuse_unfit(data, options)
    reshapes = (options.demand, options.lot_size, options.changeovers, options.start)
    if any(option is not None for option in reshapes):
        data = _checked(data)
    if options.demand is not None:
        data, lines = _with_demand(data, _counts(parse_demand(options.demand)), options), ()
    if options.changeovers is not None:
        data |= _changeovers(data, options, notes)
    data |= {key: value for key in _PLAIN_OPTIONS if (value := getattr(options, key)) is not None}
    data = _with_positions(data, lines, options, notes)
    if options.previous is not None and options.previous not in data.get("demand", ()):
        notes.append(f"The previous product {shown(options.previous)} is not in the demand.")
    if options.buffers is None:
        return registry.problem_from_dict(data | _start(data, options))
    from frontier.problems.buffered_flowshop.buffer_layouts import with_buffers

    shop: Any = registry.problem_from_dict(data)
    problem: Problem = with_buffers(shop, options.buffers)
    return problem.replace(**_start(problem.to_dict(), options))


def _keys(data: Mapping[str, Any]) -> Mapping[str, object]:
    return inspect.signature(registry.family(data["kind"])).parameters


def _as_resequencing(data: Mapping[str, Any], options: ReadOptions) -> dict[str, Any]:
    changed = {**data, "kind": "resequencing", "processes": options.processes}
    if extra := [key for key in changed if key not in ("kind", "format", *_keys(changed))]:
        raise InputError(
            f"--processes re-sequences a plain demand, but this {data['kind']} problem also has "
            f"{' and '.join(map(str, extra))}. Leave out one or the other."
        )
    return changed


def _refuse_unfit(data: Mapping[str, Any], options: ReadOptions) -> None:
    keys = {*_keys(data)}
    fitting = keys | ({"lot_size"} if "demand" in keys else set())
    if "setups" in keys:
        fitting.add("changeovers")
    if "machines" in keys:
        fitting |= {"buffers"} if options.buffers is None else {"buffers", "start"}
    for name in (*_PLAIN_OPTIONS, "demand", "start", "lot_size", "changeovers", "buffers"):
        if getattr(options, name) is not None and name not in fitting:
            fix = "Leave it out."
            if name in ("buffer", "start") and "previous" in keys:
                fix = "Add --processes to re-sequence through buffers."
            elif name in ("buffer", "start") and "machines" in keys:
                fix = "A flow shop gets its buffers from --buffers."
            raise InputError(f"{flag(name)} does not apply to a {data['kind']} problem. {fix}")


def _counts(demand: Mapping[Any, Any]) -> dict[str, int]:
    """A demand that is sound, though it may yet be too large."""
    names = check_demand(dict.fromkeys(demand, 1))
    return {name: check_whole(demand[name], f"The demand for {shown(name)}") for name in names}


def _checked(data: Mapping[str, Any]) -> dict[str, Any]:
    """The data with its tables checked and its defaults filled in, whatever its demand's size."""
    sized = {key: data[key] for key in ("demand", "max_run", "start", "origin") if key in data}
    small = {key: value for key, value in data.items() if key not in sized}
    if "demand" in sized:
        sized["demand"] = _counts(check_mapping(sized["demand"], "demand", '{"A": 4, "B": 2}'))
        small["demand"] = dict.fromkeys(sized["demand"], 1)
    if isinstance(sized.get("start"), list):
        sized["start"] = [str(name) for name in check_list(sized["start"], "start")]
    if "origin" in sized:
        sized["origin"] = plain(check_origin(sized["origin"]))
    return registry.problem_from_dict(small).to_dict() | sized


def _with_demand(
    data: Mapping[str, Any], demand: dict[str, int], options: ReadOptions
) -> dict[str, Any]:
    """Pick products and quantities. Each table keeps the rows and columns of those picked."""
    if data.get("origin", {}).get("lot_size"):
        raise InputError("--demand does not apply to a problem that is already in lots.")
    changed: dict[str, Any] = {**data, "demand": demand}
    changed.pop("origin", None)
    if isinstance(data.get("start"), list):
        if options.start is None:
            raise InputError("--demand does not fit the problem's start order. Add --start.")
        del changed["start"]
    known = {name: index for index, name in enumerate(data["demand"])}
    choices = known if data.keys() & _PRODUCT_AXES else data.get("processing", demand)
    for name in demand:
        if name not in choices:
            raise unknown("product in --demand:", name, choices)
    for key in data.keys() & _BY_PRODUCT:
        changed[key] = {name: data[key][name] for name in demand if name in data[key]}
    for key in data.keys() & _PRODUCT_AXES:
        changed[key] = np.array(data[key])
        for axis in _PRODUCT_AXES[key]:
            changed[key] = changed[key].take([known[name] for name in demand], axis)
    return changed


def _changeovers(data: Mapping[str, Any], options: ReadOptions, notes: list[str]) -> dict[str, Any]:
    sheet = side_table(options.changeovers or "", CHANGEOVER_NAMES, options, notes)
    machines = data.get("machines") or [stage["name"] for stage in data.get("stages", ())] or None
    matrix = read_changeovers(sheet, list(data["demand"]), machines)
    return {"setups" if machines else "changeovers": matrix}


def _with_positions(
    data: dict[str, Any], lines: Sequence[OrderLine], options: ReadOptions, notes: list[str]
) -> dict[str, Any]:
    """Turn units into positions: round up to lots, check the size, then spell out the rows."""
    size = 1 if options.lot_size is None else check_whole(options.lot_size, "--lot-size", 1, 10**15)
    origin = check_origin(data.get("origin"))
    if origin and origin.lot_size and origin.lot_size > 1:
        options.refuse(["lot_size"], "a problem that is already in lots")
        if options.max_run is not None:
            limit = check_whole(options.max_run, "--max-run")
            return data | {"max_run": run_in_lots(limit, origin.lot_size, notes)}
    kept = plain(origin) or {}
    if size > 1:
        if origin and origin.current:
            labels = {name: iter(given) for name, given in (origin.identifiers or {}).items()}
            lines = [OrderLine(n, 1, next(labels.get(n, iter(())), "")) for n in origin.current]
        kept = {"name": kept.get("name"), "lot_size": size, "ordered": data["demand"]}
        data = data | in_lots(data, size, notes)
        if "max_run" in data:
            data["max_run"] = run_in_lots(check_whole(data["max_run"], "max_run"), size, notes)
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


def _start(data: Mapping[str, Any], options: ReadOptions) -> dict[str, Any]:
    if options.start is None or (options.start == "given" and isinstance(data.get("start"), list)):
        return {}
    if options.start not in ("batch", "free", "given"):
        raise unknown("--start", options.start, ("batch", "free", "given"))
    if options.start != "given" and "processes" in data:
        return {"start": options.start}
    if options.start == "free":
        return {"start": None}
    batch = [name for name, count in check_demand(data["demand"]).items() for _ in range(count)]
    current = data.get("origin", {}).get("current") if options.start == "given" else None
    return {"start": current or batch}
