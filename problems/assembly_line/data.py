"""The checks of an assembly line's keys, and its arrays for kernels."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from frontier.core.arrays import Genes, Ints
from frontier.core.errors import InputError, shown, unknown
from frontier.core.frozen import FrozenDict, plain
from frontier.core.limits import MAX_PRODUCTS, MAX_UNITS
from frontier.problems.changeovers import check_changeovers
from frontier.problems.checks import check_list, check_mapping, check_name, check_time, check_whole

SETUPS, VIOLATIONS, MINOR_VIOLATIONS, USAGE, SETUP_COST = range(5)
"""The columns of raw scores."""
PRIORITIES = {"high": VIOLATIONS, "low": MINOR_VIOLATIONS}
MAX_RATIOS = 200

Quantities: TypeAlias = FrozenDict[float]
Bits: TypeAlias = NDArray[np.uint8]


@dataclass(frozen=True)
class Ratio:
    """At most `at_most` units that need the part in any `window` in a row."""

    part: str
    at_most: int
    window: int
    priority: str = "high"


@dataclass(frozen=True)
class PastUnit:
    """A unit that was built before the plan."""

    group: str | None
    parts: Quantities


class Ratios(NamedTuple):
    """The ratios as arrays. A window is named by its last position, counted from 0 in the plan."""

    needs: Bits
    """`[product, ratio]`: 1 if the product needs the ratio's part."""
    past: Bits
    """`[k, ratio]`: the same for the k-th unit before the plan, the latest first."""
    at_most: Ints
    window: Ints
    first_end: Ints
    last_end: Ints
    """The first and the last window that count."""
    column: Ints
    """The objective that the ratio adds to."""


class ProblemData(NamedTuple):
    demand: Ints
    group: Genes
    """By product."""
    previous: int
    """The group of the history's last unit, or -1 if the plan has no such group."""
    costs: Ints
    """`[from, to]` by group, in ticks. The last row is from the history."""
    ratios: Ratios
    steps: Ints
    """`[product, part]`: what a unit adds to the part's deviation, times the number of units."""
    part_weights: Ints


def check_groups(groups: object, demand: Mapping[str, int]) -> FrozenDict[str] | None:
    given = _by_product(groups, "groups", '{"A": "Red"}', demand)
    checked = FrozenDict({name: check_name(group, "group") for name, group in given.items()})
    count = len({checked.get(name, name) for name in demand})
    if count > MAX_PRODUCTS:
        raise InputError(
            f"There are {count:,} setup groups, but there can be at most {MAX_PRODUCTS:,}. "
            "Say in groups which products share a setup."
        )
    return checked or None


def check_parts(parts: object, demand: Mapping[str, int]) -> FrozenDict[Quantities] | None:
    if parts is None:
        return None
    given = _by_product(parts, "parts", '{"A": {"Roof": 1}}', demand)
    return FrozenDict(
        {name: _quantities(needs, f"parts of {shown(name)}") for name, needs in given.items()}
    )


def check_part_weights(weights: object, parts: Collection[str]) -> Quantities | None:
    checked = _quantities({} if weights is None else weights, "part_weights")
    for name in checked:
        if name not in parts:
            raise unknown("part in part_weights:", name, parts)
    return checked or None


def check_history(history: object) -> tuple[PastUnit, ...] | None:
    listed = check_list([] if history is None else history, "history")
    check_whole(len(listed), "The length of history", least=0, most=MAX_UNITS)
    units = []
    for number, entry in enumerate(listed, 1):
        what = f"unit {number} of history"
        given = _record(entry, what, '{"group": "Red", "parts": {"Roof": 1}}', ("group", "parts"))
        group = check_name(given["group"], "group") if "group" in given else None
        units.append(PastUnit(group, _quantities(given.get("parts", {}), f"parts of {what}")))
    return tuple(units) or None


def check_ratios(ratios: object, parts: Collection[str]) -> tuple[Ratio, ...] | None:
    listed = check_list([] if ratios is None else ratios, "ratios")
    check_whole(len(listed), "The number of ratios", least=0, most=MAX_RATIOS)
    return tuple(_ratio(entry, number, parts) for number, entry in enumerate(listed, 1)) or None


def _ratio(entry: object, number: int, parts: Collection[str]) -> Ratio:
    example = '{"part": "Roof", "at_most": 2, "window": 3}'
    given = _record(entry, f"ratio {number}", example, Ratio.__dataclass_fields__)
    for key in ("part", "at_most", "window"):
        if key not in given:
            raise InputError(f"Ratio {number} needs the key {key!r}, as in {example}.")
    part, priority = given["part"], given.get("priority", "high")
    if not isinstance(part, str) or part not in parts:
        raise unknown("part in ratios:", part, parts)
    what = f"the ratio for {shown(part)}"
    if not isinstance(priority, str) or priority not in PRIORITIES:
        raise unknown(f"priority of {what}:", priority, PRIORITIES)
    at_most = check_whole(given["at_most"], f"at_most of {what}", least=0)
    window = check_whole(given["window"], f"The window of {what}", most=MAX_UNITS)
    if at_most > window:
        raise InputError(
            f"The ratio for {shown(part)} allows {shown(at_most)} units in a window of {window}. "
            "Exchange the two numbers."
        )
    return Ratio(str(part), at_most, window, str(priority))


def check_boundary(boundary: object) -> str:
    if not isinstance(boundary, str) or boundary not in ("open", "closed"):
        raise unknown("boundary", boundary, ("open", "closed"))
    return str(boundary)


def check_costs(
    table: object, groups: Sequence[str], previous: str | None
) -> FrozenDict[Quantities] | None:
    """Changeovers by name, without the zeros. The history's last group may be among the names."""
    by_name = isinstance(table, Mapping) and previous is not None and previous not in groups
    names = [*groups, str(previous)] if by_name else groups
    if (matrix := check_changeovers(table, names, "group")) is None:
        return None
    rows = {
        before: FrozenDict({names[to]: float(row[to]) for to in np.flatnonzero(row).tolist()})
        for before, row in zip(names, matrix, strict=True)
    }
    return FrozenDict({before: row for before, row in rows.items() if row})


def ratio_arrays(
    ratios: Sequence[Ratio],
    needs: Sequence[Mapping[str, float]],
    history: Sequence[PastUnit],
    units: int,
    is_open: bool,
) -> Ratios:
    """`needs` holds the parts of each product."""

    def bits(rows: Sequence[Mapping[str, float]]) -> Bits:
        cells = [[row.get(ratio.part, 0) > 0 for ratio in ratios] for row in rows]
        return np.array(cells, dtype=np.uint8).reshape(len(rows), len(ratios))

    window = np.array([ratio.window for ratio in ratios], dtype=np.int64)
    longest = int(window.max(initial=1))
    recent: list[Mapping[str, float]] = [unit.parts for unit in history[::-1][:longest]]
    return Ratios(
        needs=bits(needs),
        past=bits(recent + [{}] * (longest - len(recent))),
        at_most=np.array([ratio.at_most for ratio in ratios], dtype=np.int64),
        window=window,
        first_end=np.maximum(0, window - 1 - len(history)) * (not is_open),
        last_end=units - 1 + (window - 1) * is_open,
        column=np.array([PRIORITIES[ratio.priority] for ratio in ratios], dtype=np.int64),
    )


def _by_product(
    value: object, key: str, example: str, demand: Mapping[str, int]
) -> Mapping[str, Any]:
    given = check_mapping({} if value is None else value, key, example)
    for name in given:
        if name not in demand:
            raise unknown(f"product in {key}:", name, demand)
    return given


def _quantities(value: object, what: str) -> Quantities:
    given = check_mapping(value, what, '{"Roof": 1}')
    return FrozenDict(
        {
            check_name(part, "part"): check_time(amount, f"{what}, {shown(part)}")
            for part, amount in given.items()
        }
    )


def _record(entry: object, what: str, example: str, keys: Collection[str]) -> Mapping[str, Any]:
    """An entry of a list, without its empty keys."""
    given = plain(entry) if isinstance(entry, Ratio | PastUnit) else entry
    for key in (checked := check_mapping(given, what.capitalize(), example)):
        if key not in keys:
            raise unknown(f"key in {what}:", key, keys)
    return {key: value for key, value in checked.items() if value is not None}
