"""The Lagrangian relaxation of the rule "one unit at each position", with a multiplier for each.

Each product is then a shortest path through (units made, *offset*), where the offset counts the
other products' units that came before. All sums are exact integers, so any multipliers are valid.
Windows and limits on runs only remove arcs from the paths. Forbidden pairs and costs link
products, and enter through `charges`.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.line.charges import Charges, charge
from frontier.algorithms.line.data import FINITE, NEVER, ProblemData, unit_usage
from frontier.algorithms.line.scalarisation import Weights
from frontier.core.arrays import Bools, Flag, Floats, Ints
from frontier.core.kernels import inner_kernel, lean_kernel, stopped

_MOST_WINDOW_CELLS = 4_000_000


class CompletionBounds(NamedTuple):
    """Costs to go, by row and by offset from `low` up to `high`. Row cells begin at `start`."""

    low: Ints
    high: Ints
    start: Ints
    limited: Bools
    """By product, whether its path obeys the run limit. Ignoring it only weakens the bound."""
    least_run: Ints
    """By row, the least length of a run that starts there, or 1 if that is ignored."""
    placed: Ints
    """From this unit on, if it takes this offset and its run is paid for and long enough."""
    waiting: Ints
    """From this unit on, if it starts a run at this offset or later."""
    window: Ints
    """Room for the sliding minimum over a limited run's possible ends."""
    ring: Ints | None
    """Room for `_price_whole_runs`, if runs have a least length."""
    scratch: Ints


class Relaxation(NamedTuple):
    """A solved relaxation."""

    weights: Weights
    multipliers: Ints
    tables: CompletionBounds


def band(data: ProblemData, reach: Floats | None) -> tuple[Ints, Ints]:
    """The offsets within each product's reach of its units' best positions; or whole windows."""
    if reach is None:
        return data.low, data.high
    spread = np.ceil(reach).astype(np.int64)[data.owner]
    low, high = data.middle - spread, data.middle + spread + 1
    return np.maximum(low, data.low), np.minimum(high, data.high)


def cells(data: ProblemData, reach: Floats | None) -> int:
    """The size of tables that keep all rows."""
    low, high = band(data, reach)
    return int((high - low).sum())


def _limitable(data: ProblemData) -> Bools:
    """The products that the run limit binds, and whose windows fit in memory."""
    window = (data.max_run + 1) * (data.units - data.demand + 1)
    return (data.demand > data.max_run) & (window <= _MOST_WINDOW_CELLS)


def new_tables(data: ProblemData, reach: Floats | None, keep: str) -> CompletionBounds:
    """Tables that keep `all` rows, those of one `product` at a time, or one `row`."""
    low, high = band(data, reach)
    start = np.cumsum(high - low) - (high - low)
    if keep != "all":
        start -= start[data.first_row[data.owner]] if keep == "product" else start
    size = int((start + high - low).max())
    limited = _limitable(data)
    window = (data.max_run + 1) * int((data.units - data.demand + 1)[limited].max(initial=0))
    placed, waiting = np.empty(size, dtype=np.int64), np.empty(size, dtype=np.int64)
    scratch = np.empty((5, data.units + 1), dtype=np.int64)
    least_run, ring = np.ones_like(low), None
    if data.rules and 1 < data.min_run <= _MOST_WINDOW_CELLS // data.units:
        is_free = low + np.arange(len(low)) - data.first_row[data.owner] >= data.rules.frozen
        least_run[is_free] = data.rules.least_run[data.owner[is_free]]
        rows = max(data.min_run, data.max_run * int(limited.any()))
        ring = np.empty((rows + 2, data.units), dtype=np.int64)
    room = np.empty(window, dtype=np.int64)
    return CompletionBounds(
        low, high, start, limited, least_run, placed, waiting, room, ring, scratch
    )


@inner_kernel
def cell(table: Ints, start: int, low: int, high: int, offset: int) -> int:
    """A row's cell. Offsets below the band read its first cell, which suits `waiting`."""
    return NEVER if offset >= high else table[start + max(offset - low, 0)]


@lean_kernel
def relax(
    data: ProblemData, weights: Weights, multipliers: Ints, tables: CompletionBounds, flag: Flag
) -> int:
    """Fill the tables. No sequence within their band has a lower weighted sum than is returned.

    That is `NEVER` if a product has no path, and `-NEVER` after a stop.
    """
    total = weights.value * data.base_value
    for multiplier in multipliers:
        total += multiplier
    for product in range(len(data.demand)):
        if data.copies[product]:
            cost = cheapest_path(data, weights, multipliers, tables, product, flag)
            if stopped(flag):
                return -NEVER
            if cost >= FINITE:
                return NEVER
            total += data.copies[product] * cost
    return int(total)


@lean_kernel
def cheapest_path(
    data: ProblemData,
    weights: Weights,
    multipliers: Ints,
    tables: CompletionBounds,
    product: int,
    flag: Flag,
) -> int:
    """Fill one product's rows, from its last unit to its first, and return its least cost."""
    demand, first, limit = data.demand[product], data.first_row[product], data.max_run
    weight, penalty = weights.value * data.usage_weight, weights.run_penalty[product]
    placed, waiting, window = tables.placed, tables.waiting, tables.window
    offsets, limited = data.units - demand + 1, tables.limited[product]
    # By offset, for the row after the present one: the cost if the run goes on, and if it ends.
    going, ending = tables.scratch[0], tables.scratch[1]
    curve, summed = tables.scratch[2], tables.scratch[3]
    for position in range(data.units):
        curve[position] = weight * demand * position * (position + 1) - multipliers[position]
    for offset in range(offsets):
        going[offset], ending[offset], summed[offset] = NEVER, 0, 0
    ending[offsets] = -weights.exit_penalty[product]
    if limited:
        for index in range((limit + 1) * offsets):
            window[index] = NEVER

    phase, starts = 0, going
    for made in range(demand - 1, -1, -1):
        if stopped(flag):
            return NEVER
        row = first + made
        low, high, start = tables.low[row], tables.high[row], tables.start[row]
        slope, size = weight * data.slope[row], high - low
        line = slope * (made + low + 1) + weight * data.least[row]
        # Loops from 0 over slices need no test for negative indices, and so run on vectors.
        costs, own = placed[start : start + size], curve[made + low :]
        goes, ends = going[low:high], ending[low + 1 : high + 1]
        _add_charges(weights.charges, True, product, made + low + 1, ends, ends)
        if limited:
            sums, slots = summed[low:], window[phase * offsets + low :]
            older = window[(phase + 1) * offsets + low :]
            for index in range(size):
                slots[index] = ends[index] - sums[index]
                goes[index] = min(goes[index], slots[index])
            for index in range(size):
                sums[index] += own[index] - line - slope * index
            for index in range(size):
                costs[index] = sums[index] + min(goes[index], older[index])
            phase += 1
            if phase == limit:
                _close_block(window[low:], goes, limit, offsets)
                phase = 0
        else:
            for index in range(size):
                cost = own[index] - line - slope * index + min(goes[index], ends[index])
                costs[index] = goes[index] = cost
        starts, least = costs, tables.least_run[row]
        if least > 1:
            starts = tables.scratch[4][:size]
            for index in range(size):
                starts[index] = own[index] - line - slope * index
            longest = limit if limited else 0
            _price_whole_runs(tables.ring, starts, ends, low, demand - 1 - made, least, longest)
        if weights.charges is not None:
            without, starts = starts, tables.scratch[4][:size]
            _add_charges(weights.charges, False, product, made + low, without, starts)
        waits, ends, best = waiting[start : start + size], ending[low:], NEVER
        for back in range(size):
            at = np.uint64(size - 1 - back)
            best = min(best, starts[at])
            waits[at] = ends[at] = best + penalty
        ending[high] = NEVER
        if made:
            for offset in range(tables.low[row - 1], low):
                ending[offset] = best + penalty
    start, low, high = tables.start[first], tables.low[first], tables.high[first]
    opening = starts[0] + weights.opening_penalty[product] if low == 0 else NEVER
    return int(min(opening, cell(waiting, start, low, high, 1)))


@inner_kernel
def _add_charges(
    charges: Charges | None, is_exit: bool, product: int, position: int, costs: Ints, sums: Ints
) -> None:
    """Fill `sums` with the costs plus the product's charges from a position on."""
    if charges is None:
        return
    own = (charges.exits if is_exit else charges.entries)[product][position:]
    for index in range(len(sums)):
        sums[index] = costs[index] + own[index]


@inner_kernel
def _price_whole_runs(
    ring: Ints | None, costs: Ints, ends: Ints, low: int, step: int, least: int, longest: int
) -> None:
    """Turn a unit's own `costs` into those from it on, if it starts a run of `least` or more.

    `step` counts the rows done, and `longest` is 0 for no limit. The ring holds, for the latest
    rows, the cost of ending a run there less the sum of the units' own costs up to there.
    """
    if ring is None:
        return
    rows = max(least, longest)
    if step == 0:
        for row in range(rows + 2):
            for index in range(ring.shape[1]):
                ring[row, index] = NEVER if row else 0
    sums, best, newest = ring[0][low:], ring[1][low:], ring[2 + step % rows][low:]
    for index in range(len(costs)):
        newest[index] = ends[index] - sums[index]
        sums[index] += costs[index]
        if longest:
            best[index] = NEVER
    for back in range(least - 1, min(longest or least, step + 1)):
        ending = ring[2 + (step - back) % rows][low:]
        for index in range(len(costs)):
            best[index] = min(best[index], ending[index])
    for index in range(len(costs)):
        costs[index] = sums[index] + best[index]


@inner_kernel
def _close_block(window: Ints, going: Ints, limit: int, offsets: int) -> None:
    """Turn a block of `limit` rows into minima to its end: van Herk's sliding minimum."""
    for phase in range(limit - 2, 0, -1):
        slots, later = window[phase * offsets :], window[(phase + 1) * offsets :]
        for index in range(len(going)):
            slots[index] = min(slots[index], later[index])
    for index in range(len(going)):
        going[index] = NEVER


@inner_kernel
def trace_path(
    data: ProblemData,
    weights: Weights,
    multipliers: Ints,
    tables: CompletionBounds,
    product: int,
    cost: int,
    taken: Ints,
) -> tuple[int, int]:
    """Count the positions of a cheapest path in `taken`, and list them in `tables.scratch[0]`.

    Return its longest run, and the furthest that it deviates from the middle of the band.
    """
    demand, first = data.demand[product], data.first_row[product]
    weight, penalty = weights.value * data.usage_weight, weights.run_penalty[product]
    offset = run = least = longest = deviation = 0
    for made in range(demand):
        row = first + made
        start, low, high = tables.start[row], tables.low[row], tables.high[row]
        leaving = charge(weights.charges, True, product, made + offset)
        if run >= least and cell(tables.waiting, start, low, high, offset + 1) + leaving == cost:
            offset, cost = max(offset + 1, low), cost - leaving
            while cell(tables.waiting, start, low, high, offset + 1) == cost:
                offset += 1
            cost -= penalty + charge(weights.charges, False, product, made + offset)
            run, least = 0, tables.least_run[row]
        elif made == 0:
            cost, least = cost - weights.opening_penalty[product], tables.least_run[row]
        position, run = made + offset, run + 1
        tables.scratch[0, made] = position
        taken[position] += data.copies[product]
        cost += multipliers[position]
        cost -= weight * unit_usage(demand, data.slope[row], data.least[row], position)
        longest = max(longest, run)
        deviation = max(deviation, abs(offset - data.middle[row]))
    return longest, deviation
