"""Which weights to work on next: coarse to fine, and where a gap is wide for the work it takes."""

import math
from itertools import pairwise
from operator import attrgetter

import numpy as np

from frontier.algorithms.line.data import MAX_SUM, ProblemData
from frontier.algorithms.line.subproblem import Corners, Subproblem, Task, plan_task
from frontier.core.arrays import Floats, Ints
from frontier.core.search.front import Front

_BY_WEIGHT = attrgetter("weight")
_FIRST_RATIO = 6.0
_MOST_FIRST_WEIGHTS = 16
_FINEST_RATIO = 1.02
_SPLIT_SHARE = 0.25
"""A weight is added between two others if their distance causes this share of the gap there."""
_BEAM_SPAN = 2
"""With long runs, a beam finds no more than so many different numbers of them."""
_FEWEST_TASKS = 6
_WIDE_GAP = 0.02
"""A gap beyond this counts for up to four times as much."""


def first_subproblems(data: ProblemData, front: Front) -> list[Subproblem]:
    """Weights from the steepest slope of the frontier down to 0, evenly in ratio."""
    slopes = -np.diff(front.values) / np.diff(front.levels)
    slopes = slopes[slopes > 0]
    weights = [0.0]
    if len(slopes):
        highest = 2 * slopes.max()
        lowest = min(highest / 2, front.values.min() / max(front.levels[-1], 1) / 2 or math.inf)
        count = min(_MOST_FIRST_WEIGHTS, 1 + math.ceil(math.log(highest / lowest, _FIRST_RATIO)))
        weights += np.geomspace(lowest, highest, count).tolist()
    multipliers, reach = np.zeros(data.units), np.zeros(len(data.demand))
    return [Subproblem(weight, multipliers, reach, front.least_sum(weight)) for weight in weights]


def steepest(data: ProblemData, front: Front) -> Subproblem:
    """A weight at which the value only breaks ties, as far as sums within int64 allow."""
    weight = float(max(1, min(1000 * data.most_value, MAX_SUM // max(data.most_level, 1))))
    multipliers, reach = np.zeros(data.units), np.full(len(data.demand), float(data.units))
    return Subproblem(weight, multipliers, reach, front.least_sum(weight), is_steepest=True)


def next_tasks(
    data: ProblemData, subproblems: list[Subproblem], front: Front, corners: Corners, memory: int
) -> list[Task]:
    """The next round's work. `subproblems` go by weight, and some tasks are for new ones."""
    subproblems = sorted([*subproblems, *_beyond_ends(subproblems, front, corners)], key=_BY_WEIGHT)
    owners, deficits = _assign(subproblems, corners)
    needs = np.bincount(owners, _urgency(data, corners), minlength=len(subproblems))
    worth = {
        index: needs[index] / plan_task(data, subproblem, front, None, memory).work
        for index, subproblem in enumerate(subproblems)
        if needs[index] > 0 and not subproblem.is_widest
    }
    ranked = sorted(worth, key=lambda index: -worth[index])
    chosen = set(ranked[: max(_FEWEST_TASKS, len(ranked) // 3)])
    due = {each for index, each in enumerate(subproblems) if index in chosen or each.is_new}
    for index, (low, high) in enumerate(pairwise(subproblems)):
        if chosen & {index, index + 1} and not (low.is_new or high.is_new):
            # Owners fall as levels rise, and the two bounds meet where the owner changes.
            meeting = np.count_nonzero(owners > index)
            deficit = deficits[max(0, meeting - 2) : meeting + 2].max()
            if between := _between(low, high, front, float(deficit)):
                due.add(between)
    subproblems = sorted({*subproblems, *due}, key=_BY_WEIGHT)
    owners, _ = _assign(subproblems, corners)
    return [
        plan_task(data, subproblem, front, corners.where(owners == index), memory)
        for index, subproblem in enumerate(subproblems)
        if subproblem in due and (subproblem.is_new or (owners == index).any())
    ]


def _assign(subproblems: list[Subproblem], corners: Corners) -> tuple[Ints, Floats]:
    """For each corner, the subproblem whose bound comes nearest, and by how much it falls short."""
    weights = np.array([[subproblem.weight] for subproblem in subproblems])
    bounds = np.array([[subproblem.bound] for subproblem in subproblems])
    # The corners' own values would drown small differences between the bounds.
    reached = bounds - weights * corners.levels
    return reached.argmax(axis=0), corners.values - reached.max(axis=0)


def _urgency(data: ProblemData, corners: Corners) -> Floats:
    """Each corner's gap, weighted by its share of the levels, both evenly and in ratio."""
    gaps = (corners.values - corners.bounds + 1) / (corners.values + 1.0)
    most = max(data.most_level, 1)
    ratio = 1 / (np.maximum(corners.levels, corners.widths) * math.log(1 + data.units))
    urgency: Floats = (
        gaps * np.clip(gaps / _WIDE_GAP, 1, 4) * corners.widths * (1 / most + ratio / 2)
    )
    return urgency


def _between(low: Subproblem, high: Subproblem, front: Front, deficit: float) -> Subproblem | None:
    """A subproblem between two others, if their bounds sag too far where they meet."""
    right, left = front.best_at(low.weight), front.best_at(high.weight)
    distance = float(right.level - left.level)
    weight = (low.weight + high.weight) / 2
    if low.weight * high.weight > 0:
        ratio = abs(math.log(high.weight / low.weight))
        if ratio < math.log(_FINEST_RATIO):
            return None
        weight = math.copysign(math.sqrt(low.weight * high.weight), weight)
        # Usage falls with the square of the setups, so the weight falls with their cube.
        distance = max(distance, min(1.0, left.level * ratio / 3))
    share = (weight - low.weight) / (high.weight - low.weight)
    gap = (1 - share) * low.gap(front) + share * high.gap(front)
    runs = np.count_nonzero(np.diff(right.genes)) - np.count_nonzero(np.diff(left.genes))
    sag = (high.weight - low.weight) * distance / 4
    if runs > _BEAM_SPAN:
        # The points this far from both come from walks, and a beam would do better.
        sag, deficit = max(sag, deficit - gap), gap
    if sag <= _SPLIT_SHARE * max(deficit, 1.0):
        return None
    exits = None
    if low.exits is not None and high.exits is not None:
        exits = (1 - share) * low.exits + share * high.exits
    return Subproblem(
        weight,
        exits=exits,
        multipliers=(1 - share) * low.multipliers + share * high.multipliers,
        reach=(low.reach + high.reach) / 2,
        bound=front.least_sum(weight) - gap,
        depth=max(0, (low.depth + high.depth) // 2 - 1),
    )


def _beyond_ends(subproblems: list[Subproblem], front: Front, corners: Corners) -> list[Subproblem]:
    """Steeper weights, where open corners lie beyond the points best at the outer weights."""
    added = []
    for outer, side in ((subproblems[-1], -1), (subproblems[0], 1)):
        best = front.best_at(outer.weight)
        beyond = (front.levels - best.level) * side > 0
        if beyond.any() and ((corners.levels - best.level) * side > 0).any():
            rises = (front.values[beyond] - best.value) * -side
            slopes = rises / np.abs(front.levels[beyond] - best.level)
            weight = -side * 2 * max(float(np.abs(slopes).max()), abs(outer.weight))
            if weight != outer.weight and abs(outer.weight) < MAX_SUM:
                bound = front.least_sum(weight) - outer.gap(front)
                added.append(Subproblem(weight, outer.multipliers, outer.reach, bound))
    return added
