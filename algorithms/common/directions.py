"""Where a scalarising search works next: a frontier point to start from, and weights there."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Floats, Scores
from frontier.core.goal import Goal
from frontier.core.kernels import inline_kernel
from frontier.core.search.archive import Entry
from frontier.core.search.front import Front

_GOLDEN_RATIO = 0.6180339887498949


class Direction(NamedTuple):
    """A cost to minimise: the weighted value, plus the weighted distance from a target level.

    Equal weights above and below the target make a weighted sum, which reaches only the convex
    hull of the frontier. Unequal ones hold a search near the target, and reach the other points.
    """

    value_weight: float
    target: float
    weight_above: float
    weight_below: float
    is_end: bool
    """Whether it pushes an end of the frontier outward. With one objective it always does."""

    def costs(self, levels: Scores, values: Scores) -> Floats:
        shift = levels - self.target
        weights = np.where(shift > 0, self.weight_above, self.weight_below)
        costs: Floats = self.value_weight * values + weights * shift
        return costs

    @property
    def level_weight(self) -> float:
        """The level's weight in the nearest weighted sum."""
        return float(np.sqrt(self.weight_above * max(self.weight_below, 0)))

    def weights(self, goal: Goal) -> Floats:
        """The nearest weighted sum, as weights on the problem's raw scores."""
        weights: Floats = np.array([self.level_weight, self.value_weight]) @ goal.rows
        return weights


@inline_kernel
def cost_of(direction: Direction, level: float, value: float) -> float:
    """`Direction.costs` for one plan."""
    shift = level - direction.target
    weight = direction.weight_above if shift > 0 else direction.weight_below
    return direction.value_weight * value + weight * shift


@dataclass(frozen=True)
class DirectionParams:
    """What a family tunes. The first five are shares of the turns to which they can apply."""

    low_end: float = 0.1
    """Turns that push toward the least level."""
    high_end: float = 0.07
    """Turns that push toward the least value."""
    level_only: float = 0.0
    """Of the low end: the value gets no weight at all."""
    targeted: float = 0.5
    """Between the ends: unequal weights hold the search near its start's level."""
    from_best: float = 0.0
    """Of the plain weighted sums: start from the point that is best for the weights."""
    spread: float = 0.7
    """The standard deviation of the weight around the frontier's slope, in doublings."""
    tilt: float = 100.0
    """The largest factor by which an end's weight departs from the slope."""
    typical_weight: float | None = None
    """The value that one unit of level is usually worth, if the family can tell."""


def choose_direction(
    front: Front, turn: int, rng: np.random.Generator, params: DirectionParams
) -> tuple[Entry, Direction]:
    """A start and a direction. Successive turns spread evenly along the frontier."""
    entries = front.entries
    if not front.goal.is_pair:
        return entries[0], Direction(1.0, 0.0, 0.0, 0.0, True)
    place = (turn * _GOLDEN_RATIO % 1 - params.low_end) / (1 - params.low_end - params.high_end)
    index = int(np.abs(_places(front) - place).argmin())
    start, is_end, value_weight = entries[index], not 0 <= place <= 1, 1.0
    weight = _slope(entries, index, params.typical_weight)
    if place < 0:
        weight = max(weight, params.typical_weight or 0) * params.tilt ** rng.random()
        value_weight = float(rng.random() >= params.level_only)
    elif place > 1:
        weight = min(weight, params.typical_weight or weight) / params.tilt ** rng.random()
    elif len(entries) < 3:
        weight *= params.tilt ** (0.5 - place)  # too few points to tell the slope
    else:
        weight *= 2 ** rng.normal(0, params.spread)
    target, above, below = float(start.level), float(weight), float(weight)
    if front.goal.all_levels and rng.random() < 0.7:
        # At all levels a lower level is no gain, so the search is drawn to one from both sides.
        target += rng.normal(0, 0.05) * (entries[-1].level - entries[0].level + 10)
        value_weight, below = 1.0, -above
    elif not is_end and rng.random() < params.targeted:
        above, below = 2 * above, below / 2
    elif not is_end and rng.random() < params.from_best:
        start = front.best_at(weight)
    return start, Direction(value_weight, target, above, below, is_end)


def _places(front: Front) -> Floats:
    """How far along the frontier each point lies, from 0 to 1. Values count by their logarithm."""
    falls = -np.minimum.accumulate(np.log1p(front.values - min(0.0, front.values.min())))
    level_share, fall_share = ((way - way[0]) / (np.ptp(way) or 1) for way in (front.levels, falls))
    places: Floats = (level_share + fall_share) / 2
    return places


def _slope(entries: list[Entry], index: int, typical: float | None) -> float:
    """The value that one unit of level buys around a point."""
    near = max(1, len(entries) // 20)
    left, right = entries[max(0, index - near)], entries[min(len(entries) - 1, index + near)]
    if left.value != right.value:
        return abs(left.value - right.value) / (right.level - left.level)
    return typical or (abs(left.value) or 1) / (abs(left.level) or 1)
