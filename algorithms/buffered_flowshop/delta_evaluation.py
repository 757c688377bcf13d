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
from frontier.problems.buffered_flowshop.data import COST, TIME, ProblemData
from frontier.problems.buffered_flowshop.evaluation import (
    MAKESPAN,
    OBJECTIVES,
    SETUP_COST,
    SETUP_TIME,
)
from frontier.problems.buffered_flowshop.moves import mark_cuts


class TimedPlan(NamedTuple):
    """A plan, or its first positions, with what is known on either side of each cut."""

    plan: Batch
    ends: Ints
    """`[station][unit]`, like `tails`, which count from an operation's start."""
    tails: Ints
    setups_before: Ints
    """`[cut][TIME or COST]`, like `setups_after`: the setups on one side of the cut."""
    setups_after: Ints
    cuts: Ints
    rank: Ints
    scores: Ints


def new_timed_plan(data: ProblemData, plan: Batch) -> TimedPlan:
    units = plan.shape[1]
    table, by_cut = data.times.shape, (units + 1, 2)
    shapes = (table, table, by_cut, by_cut, units + 1, units, OBJECTIVES)
    return TimedPlan(plan.copy(), *(np.zeros(shape, dtype=np.int64) for shape in shapes))


@kernel
def fill_tails(data: ProblemData, timed: TimedPlan, width: int) -> None:
    """Fill in all but the ends and scores, for the first `width` positions."""
    times, setups, product = data.times, data.setups, data.product
    plan, tails, setups_before, setups_after = (
        timed.plan,
        timed.tails,
        timed.setups_before,
        timed.setups_after,
    )
    for cut in range(width + 1):
        setups_before[cut, TIME] = setups_before[cut, COST] = setups_after[
            cut, TIME
        ] = setups_after[cut, COST] = 0
    for station in range(len(times) - 1, -1, -1):
        row, has_setups = data.segment[station], data.has_setups[station]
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
                    setups_after[position, TIME] += setup
                    setups_after[position, COST] += cost
                    setups_before[next_cut, TIME] += setup
                    setups_before[next_cut, COST] += cost
                next_product, next_tail, next_cut = product[unit], tail + time, position + 1
            tail += time
            tails[station, unit] = tail
    for cut in range(1, width + 1):
        for column in range(2):
            setups_before[cut, column] += setups_before[cut - 1, column]
            setups_after[width - cut, column] += setups_after[width - cut + 1, column]
    mark_cuts(plan, width, timed.rank, timed.cuts)


class Splice(NamedTuple):
    """The first `length` positions of a piece take the place of `replaced` ones of a plan."""

    width: int
    length: int
    replaced: int
    first_cut: int
    last_cut: int


@kernel
def score_splices(
    data: ProblemData, timed: TimedPlan, piece: Batch, splice: Splice, arrivals: Ints, scores: Ints
) -> None:
    """Put the makespan and setups into `scores[cut]`, for each cut in the splice's range."""
    times, setups, product = data.times, data.setups, data.product
    plan, ends, tails = timed.plan, timed.ends, timed.tails
    for low in range(splice.first_cut, splice.last_cut + 1):
        if not timed.cuts[low]:
            continue
        high, makespan = low + splice.replaced, 0
        duration = timed.setups_before[low, TIME] + timed.setups_after[high, TIME]
        cost = timed.setups_before[low, COST] + timed.setups_after[high, COST]
        for station in range(len(times)):
            row, has_setups = data.segment[station], data.has_setups[station]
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
            if high < splice.width:
                free += tails[station, plan[row, high]]
            makespan = max(makespan, free)
            if set_for >= 0:
                for position in range(high, splice.width):
                    unit = plan[row, position]
                    if times[station, unit]:
                        setup = setups[station, set_for, product[unit], TIME]
                        makespan = max(makespan, set_at + setup + tails[station, unit])
                        duration += setup
                        cost += setups[station, set_for, product[unit], COST]
                        break
        scores[low, MAKESPAN] = makespan
        scores[low, SETUP_TIME], scores[low, SETUP_COST] = duration, cost
