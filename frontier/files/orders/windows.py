"""From the units' dates to a problem's `due` and `release`.

These keys give a product's k-th unit its k-th earliest due position and release. That is exact
unless one of its orders may start later than another and yet is due sooner. Then the sequence of
its orders is fixed first, and their windows are narrowed to it, so that every plan meets them all.
"""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.errors import InputError
from frontier.core.origin import UNDATED, Origin, check_origin
from frontier.problems.checks import check_demand
from frontier.problems.sequences.rules.dates import (
    listed_orders,
    nested_products,
    nesting_note,
    own_windows,
    unit_numbers,
)
from frontier.problems.sequences.rules.windows import check_frozen, find_overload

WINDOW_KEYS = ("due", "release")


def without_dated_windows(data: Mapping[str, Any]) -> dict[str, Any]:
    """The data less `due` and `release`, if they follow from the dates and were not set by hand."""
    found = windows_from_dates(data, [])
    are_dated = all(found.get(key) == data.get(key) for key in WINDOW_KEYS)
    return {key: value for key, value in data.items() if not (are_dated and key in found)}


def windows_from_dates(data: Mapping[str, Any], notes: list[str]) -> dict[str, Any]:
    """The keys `due` and `release` for a problem's data, if its origin has dates and a calendar."""
    origin = check_origin(data.get("origin"))
    if not (origin and origin.calendar and (origin.due_dates or origin.earliest_dates)):
        return {}
    demand = check_demand(data["demand"], len(data["demand"]))
    frozen = check_frozen(data.get("frozen"), demand) or ()
    _note_frozen_misses(origin, demand, frozen, notes)
    first, last = own_windows(origin, demand, frozen)
    if last.min() < 0:
        raise InputError(
            f"A lot of {origin.lot_size:,} takes longer than the time to the first due date. "
            "Lower --lot-size, or raise --per-day or --slip."
        )
    ends = np.cumsum(list(demand.values())).tolist()
    own = {name: slice(end - demand[name], end) for name, end in zip(demand, ends, strict=True)}
    if nested := nested_products(demand, first, last):
        positions = _meeting_all(origin, demand, first, last)
        _narrow(first, last, nested.values(), last.copy() if positions is None else positions)
    if nested and positions is not None:
        notes.append(nesting_note(nested))
    for name, built in Counter(frozen).items():
        # The frozen units must take their product's earliest due positions, and no later ones.
        ends, dated = last[own[name]], origin.windows(name, built)[1]
        ends[:built] = np.maximum(ends[:built], dated.clip(max=ends[built:].min(initial=UNDATED)))
    keys = {
        "due": {name: _lots(last[at][last[at] < UNDATED]) for name, at in own.items()},
        "release": {name: _lots(first[at][first[at] > len(frozen)]) for name, at in own.items()},
    }
    filled = {key: {name: lots for name, lots in keys[key].items() if lots} for key in keys}
    return {key: lots for key, lots in filled.items() if lots}


def _narrow(first: Ints, last: Ints, products: Iterable[slice], positions: Ints) -> None:
    """Narrow each product's windows in place, until they rise in the order of the positions."""
    for own in products:
        units = own.start + np.argsort(positions[own], kind="stable")
        first[units] = np.maximum.accumulate(first[units])
        last[units] = np.minimum.accumulate(last[units][::-1])[::-1]


def _lots(positions: Ints) -> list[list[int]]:
    values, counts = np.unique(np.minimum(positions + 1, 2**31), return_counts=True)
    return [list(lot) for lot in zip(values.tolist(), counts.tolist(), strict=True)]


def _meeting_all(origin: Origin, demand: Mapping[str, int], first: Ints, last: Ints) -> Ints | None:
    """A position for each unit within its window, if there is one: today's, or else a level one."""
    last = np.minimum(last, len(last) - 1)
    if origin.current and Counter(origin.current) == demand:
        today = np.argsort(unit_numbers(demand, origin.current))
        if np.all((first <= today) & (today <= last)):
            return today
    if find_overload(first, last):
        return None
    return _level_positions(np.array(list(demand.values())), first, last)


def _level_positions(counts: Ints, first: Ints, last: Ints) -> Ints:
    """Each position takes the product furthest behind an even mix that leaves no unit late."""
    units, products = len(last), np.repeat(np.arange(len(counts)), counts).tolist()
    ends, due_then = np.unique(last, return_counts=True)
    slack = ends + 1 - np.cumsum(due_then)  # free positions up to each end, beyond the units due
    waiting = np.argsort(-first, kind="stable").tolist()
    ready: list[list[tuple[int, int, int]]] = [[] for _ in counts]
    soonest, made = np.full(len(counts), UNDATED), np.zeros(len(counts), dtype=np.int64)
    positions = np.empty(units, dtype=np.int64)
    for position in range(units):
        while waiting and first[waiting[-1]] <= position:
            unit = waiting.pop()
            heapq.heappush(ready[products[unit]], (int(last[unit]), int(first[unit]), unit))
            soonest[products[unit]] = ready[products[unit]][0][0]
        tight = ends[(slack == 0) & (ends >= position)].min(initial=units)
        allowed = np.flatnonzero(soonest <= tight)
        product = allowed[((position + 1) * counts - units * made)[allowed].argmax()]
        end, _, unit = heapq.heappop(ready[product])
        soonest[product] = ready[product][0][0] if ready[product] else UNDATED
        slack[ends < end] -= 1
        made[product] += 1
        positions[unit] = position
    return positions


def _note_frozen_misses(
    origin: Origin, demand: Mapping[str, int], frozen: Sequence[str], notes: list[str]
) -> None:
    first, last = own_windows(origin, demand)
    at, built = np.arange(len(frozen)), unit_numbers(demand, frozen)
    if len(missed := np.flatnonzero((first[built] > at) | (last[built] < at))):
        units = origin.match(frozen, len(frozen))
        orders = listed_orders([units[position] for position in missed])
        notes.append(f"Frozen units stay where they are, though these miss their dates: {orders}.")
