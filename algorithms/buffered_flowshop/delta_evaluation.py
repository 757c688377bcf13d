"""The scores of a changed plan, from the changed stretch alone.

A *cut* is a position before which every segment has the same units. What lies before a cut is
summed up by the times at which the stations become free, and what lies behind it by the longest
way from each operation to the end. This is Taillard's acceleration (1990), carried over to
setups and to orders that differ between segments. It does not see the buffer places.
"""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Batch, Ints
from frontier.core.kernels import kernel
from frontier.problems.buffered_flowshop.evaluation import (
    COST,
    MAKESPAN,
    OBJECTIVES,
    SETUP_COST,
    SETUP_TIME,
    TIME,
    Shop,
)
from frontier.problems.buffered_flowshop.moves import mark_cuts


class Track(NamedTuple):
    """A plan, or its first positions, with what is known on either side of each cut."""

    plan: Batch
    ends: Ints
    """`[station][unit]`, like `tails`, which count from an operation's start."""
    tails: Ints
    paid: Ints
    """`[cut][TIME or COST]`: the setups between units before it; `owed` has those behind it."""
    owed: Ints
    cuts: Ints
    rank: Ints
    scores: Ints


def new_track(shop: Shop, plan: Batch) -> Track:
    units = plan.shape[1]
    table, by_cut = shop.times.shape, (units + 1, 2)
    shapes = (table, table, by_cut, by_cut, units + 1, units, OBJECTIVES)
    return Track(plan.copy(), *(np.zeros(shape, dtype=np.int64) for shape in shapes))


@kernel
def look_back(shop: Shop, track: Track, width: int) -> None:
    """Fill in all but the ends and scores, for the first `width` positions."""
    times, setups, product = shop.times, shop.setups, shop.product
    plan, tails, paid, owed = track.plan, track.tails, track.paid, track.owed
    for cut in range(width + 1):
        paid[cut, TIME] = paid[cut, COST] = owed[cut, TIME] = owed[cut, COST] = 0
    for station in range(len(times) - 1, -1, -1):
        row, has_setups = shop.segment[station], shop.has_setups[station]
        tail, next_product, next_tail, next_cut = 0, -1, 0, 0
        for position in range(width - 1, -1, -1):
            unit = plan[row, position]
            time = times[station, unit]
            if station + 1 < len(times):
                tail = max(tail, tails[station + 1, unit])
            if has_setups and time:
                if next_product >= 0:
                    setup = setups[station, product[unit], next_product, TIME]
                    cost = setups[station, product[unit], next_product, COST]
                    tail = max(tail, setup + next_tail)
                    owed[position, TIME] += setup
                    owed[position, COST] += cost
                    paid[next_cut, TIME] += setup
                    paid[next_cut, COST] += cost
                next_product, next_tail, next_cut = product[unit], tail + time, position + 1
            tail += time
            tails[station, unit] = tail
    for cut in range(1, width + 1):
        for column in range(2):
            paid[cut, column] += paid[cut - 1, column]
            owed[width - cut, column] += owed[width - cut + 1, column]
    mark_cuts(plan, width, track.rank, track.cuts)


class Splice(NamedTuple):
    """The first `length` positions of a piece take the place of `replaced` ones of a track."""

    track_width: int
    length: int
    replaced: int
    first_cut: int
    last_cut: int


@kernel
def score_splices(
    shop: Shop, track: Track, piece: Batch, splice: Splice, arrivals: Ints, scores: Ints
) -> None:
    """Put the makespan and setups into `scores[cut]`, for each cut in the splice's range."""
    times, setups, product = shop.times, shop.setups, shop.product
    plan, ends, tails = track.plan, track.ends, track.tails
    for low in range(splice.first_cut, splice.last_cut + 1):
        if not track.cuts[low]:
            continue
        high, makespan = low + splice.replaced, 0
        duration = track.paid[low, TIME] + track.owed[high, TIME]
        cost = track.paid[low, COST] + track.owed[high, COST]
        for station in range(len(times)):
            row, has_setups = shop.segment[station], shop.has_setups[station]
            free, set_for, set_at = ends[station, plan[row, low - 1]] if low else 0, -1, 0
            if has_setups:
                for position in range(low - 1, -1, -1):
                    unit = plan[row, position]
                    if times[station, unit]:
                        set_for, set_at = product[unit], ends[station, unit]
                        break
            for position in range(splice.length):
                unit = piece[row, position]
                time = times[station, unit]
                if station:
                    free = max(free, arrivals[unit])
                if has_setups and time:
                    if set_for >= 0:
                        setup = setups[station, set_for, product[unit], TIME]
                        free = max(free, set_at + setup)
                        duration += setup
                        cost += setups[station, set_for, product[unit], COST]
                    set_for, set_at = product[unit], free + time
                free += time
                arrivals[unit] = free
            if high < splice.track_width:
                free += tails[station, plan[row, high]]
            makespan = max(makespan, free)
            if set_for >= 0:
                for position in range(high, splice.track_width):
                    unit = plan[row, position]
                    if times[station, unit]:
                        setup = setups[station, set_for, product[unit], TIME]
                        makespan = max(makespan, set_at + setup + tails[station, unit])
                        duration += setup
                        cost += setups[station, set_for, product[unit], COST]
                        break
        scores[low, MAKESPAN] = makespan
        scores[low, SETUP_TIME], scores[low, SETUP_COST] = duration, cost
