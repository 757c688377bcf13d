"""Random changes to a plan, and repairs that make any plan feasible."""

import numpy as np

from frontier.core.arrays import Batch, Ints, Rng
from frontier.core.kernels import below, kernel, new_rng, uniform
from frontier.problems.buffered_flowshop.buffer_assignment import FITS, UNIT, Scratch, check_plan
from frontier.problems.buffered_flowshop.data import ProblemData, Storage
from frontier.problems.kernel_helpers import copy_into
from frontier.problems.sequences import moves as sequence_moves

_TRIES = 20
_LOCAL_REPAIRS = 12


@kernel
def copy_plan(source: Batch, target: Batch) -> None:
    """Copy element by element, which compiles and runs faster than a slice assignment."""
    for row in range(len(source)):
        for position in range(source.shape[1]):
            target[row, position] = source[row, position]


@kernel
def shift(plan: Batch, row: int, source: int, target: int) -> None:
    """Move the unit at position `source` of a segment to position `target`."""
    unit, step = plan[row, source], 1 if target > source else -1
    for position in range(source, target, step):
        plan[row, position] = plan[row, position + step]
    plan[row, target] = unit


@kernel
def position_of(plan: Batch, row: int, unit: int) -> int:
    """A unit's position in a segment."""
    position = 0
    while plan[row, position] != unit:
        position += 1
    return position


@kernel
def vary(plan: Batch, width: int, first_free: int, rng: Rng) -> None:
    """Change the first `width` positions of some segments in a row, from `first_free` on.

    A unit is put next to another, two units change roles, or a neighbouring segment's order is
    taken over. The result may be infeasible.
    """
    segments = len(plan)
    if width < 2 or first_free >= segments:
        return
    low, high = first_free, segments - 1
    if below(rng, 4):
        one, other = low + below(rng, segments - low), low + below(rng, segments - low)
        reach = below(rng, 3)
        low = low if reach == 0 else min(one, other)
        high = high if reach == 1 else max(one, other)
    move = below(rng, 8)
    if move == 0 and high - low < segments - 1:
        source = low - 1 if high == segments - 1 or (low > 0 and below(rng, 2)) else high + 1
        for row in range(low, high + 1):
            for position in range(width):
                plan[row, position] = plan[source, position]
        return
    distance = min(width - 1, int(float(width) ** uniform(rng)))
    first, row = below(rng, width - distance), low + below(rng, high - low + 1)
    early, late = plan[row, first], plan[row, first + distance]
    for row in range(low, high + 1):
        at_early, at_late = position_of(plan, row, early), position_of(plan, row, late)
        if move < 3:
            plan[row, at_early], plan[row, at_late] = late, early
        elif at_early < at_late and move < 6:
            shift(plan, row, at_early, at_late)
        elif at_early < at_late:
            shift(plan, row, at_late, at_early)


@kernel
def _vary_throughout(plan: Batch, rng: Rng) -> None:
    """A move of a plain sequence on the first segment; overtaking stays at its positions."""
    changed = plan[0].copy()
    sequence_moves.vary(changed, rng)
    successor = np.empty(len(changed), dtype=np.int32)
    for position in range(len(changed)):
        successor[plan[0, position]] = changed[position]
    for row in range(len(plan)):
        for position in range(len(changed)):
            plan[row, position] = successor[plan[row, position]]


@kernel
def vary_plans(
    data: ProblemData,
    storage: Storage,
    scratch: Scratch,
    plans: Batch,
    limits: tuple[int, int, int],
    seed: int,
) -> None:
    """Make some feasible moves in each plan. `limits` is (first free segment, steps, effort)."""
    first_free, steps, effort = limits
    rng, trial = new_rng(seed), plans[0].copy()
    for plan in plans:
        for _ in range(steps):
            for _ in range(_TRIES):
                copy_plan(plan, trial)
                if first_free == 0 and below(rng, 4) == 0:
                    _vary_throughout(trial, rng)
                else:
                    vary(trial, trial.shape[1], first_free, rng)
                # Some feasible plans are reached only across infeasible ones.
                while below(rng, 6) == 0:
                    vary(trial, trial.shape[1], first_free, rng)
                if check_plan(data, storage, scratch, trial, effort) == FITS:
                    copy_plan(trial, plan)
                    break


@kernel
def mark_cuts(plan: Batch, width: int, rank: Ints, cuts: Ints) -> None:
    """Set `cuts[p]` to whether the same units come before position p in every segment."""
    for position in range(width):
        rank[plan[0, position]] = position
    cuts[0], furthest = 1, 0
    for position in range(width):
        for row in range(1, len(plan)):
            furthest = max(furthest, rank[plan[row, position]])
        cuts[position + 1] = furthest <= position


@kernel
def mend(data: ProblemData, storage: Storage, scratch: Scratch, plan: Batch, effort: int) -> None:
    """Undo the overtaking around each unit that finds no place. The first segment stays."""
    units, repairs = plan.shape[1], 0
    rank, cuts = np.zeros(units, dtype=np.int64), np.zeros(units + 1, dtype=np.int64)
    while True:
        stay = check_plan(data, storage, scratch, plan, effort)
        if stay == FITS:
            return
        mark_cuts(plan, units, rank, cuts)
        repairs += 1
        low = rank[scratch.stays[stay, UNIT]]
        high = low + 1 if repairs <= _LOCAL_REPAIRS else units
        while not cuts[low]:
            low -= 1
        while not cuts[high]:
            high += 1
        for row in range(1, len(plan)):
            copy_into(plan[row, low:high], plan[0, low:high])
