"""The earliest schedule of a plan, and its raw scores.

Kernels see a *plan*: the genes with a row for each segment, each an order of all units.
"""

import numpy as np

from frontier.core.arrays import Batch, Ints
from frontier.core.kernels import inline_kernel, kernel
from frontier.problems.buffered_flowshop.data import COST, TIME, ProblemData
from frontier.problems.sequences.usage import raw_usage

MAKESPAN, SETUP_COST, SETUP_TIME, JOB_CHANGES, USAGE = range(5)
OBJECTIVES = 5


@kernel
def time_plan(data: ProblemData, plan: Batch, width: int, ends: Ints, scores: Ints) -> None:
    """Fill `ends[station][unit]`, the makespan and the setups for the first `width` positions."""
    times, setups, product = data.times, data.setups, data.product
    free = cost = duration = 0
    for station in range(len(times)):
        row, has_setups = data.segment[station], data.has_setups[station]
        free, set_for, set_at = 0, -1, 0
        for position in range(width):
            unit = plan[row, position]
            time = times[station, unit]
            if station:
                free = max(free, ends[station - 1, unit])
            if has_setups and time:
                if set_for >= 0:
                    setup = setups[station, set_for, product[unit], TIME]
                    free = max(free, set_at + setup)
                    duration += setup
                    cost += setups[station, set_for, product[unit], COST]
                set_for, set_at = product[unit], free + time
            free += time
            ends[station, unit] = free
    scores[MAKESPAN], scores[SETUP_COST], scores[SETUP_TIME] = free, cost, duration


@kernel
def mark_changes(plan: Batch, width: int, off: Ints) -> int:
    """Set `off[access point][unit]` to whether the unit is overtaken there, and count those."""
    changes = 0
    for point in range(len(plan) - 1):
        for position in range(width):
            off[point, plan[point + 1, position]] = position
        earliest_behind = width
        for position in range(width - 1, -1, -1):
            unit = plan[point, position]
            later = off[point, unit]
            overtaken = later > earliest_behind
            off[point, unit] = overtaken
            changes += overtaken
            earliest_behind = min(earliest_behind, later)
    return changes


@kernel
def output_usage(data: ProblemData, plan: Batch) -> int:
    """The raw usage of the order in which units leave the last segment."""
    output = np.empty(plan.shape[1], dtype=np.int32)
    for position in range(len(output)):
        output[position] = data.product[plan[len(plan) - 1, position]]
    return raw_usage(output, data.demand)


@kernel
def score_plans(data: ProblemData, plans: Batch) -> Ints:
    """The raw scores of plans, a row for each. Buffer places are not checked."""
    count, segments, units = plans.shape
    scores = np.zeros((count, OBJECTIVES), dtype=np.int64)
    ends = np.zeros(data.times.shape, dtype=np.int64)
    off = np.zeros((segments, units), dtype=np.int64)
    for row in range(count):
        time_plan(data, plans[row], units, ends, scores[row])
        scores[row, JOB_CHANGES] = mark_changes(plans[row], units, off)
        scores[row, USAGE] = output_usage(data, plans[row])
    return scores


@inline_kernel
def level_and_value(goal: Ints, scores: Ints) -> tuple[int, int]:
    """`goal @ scores`, where `goal` is `Goal.rows`."""
    level = value = 0
    for column in range(OBJECTIVES):
        level += goal[0, column] * scores[column]
        value += goal[1, column] * scores[column]
    return level, value
