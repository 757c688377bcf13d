"""A lower bound set (Ehrgott and Gandibleux 2007): bounds on weighted sums of level and value.

Each is a straight line under the frontier, and the highest line at a level bounds the value there.
All is in raw scores, which are whole and never negative.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from frontier.core.arrays import Floats, Ints
from frontier.core.problem import Problem
from frontier.core.run import Run
from frontier.core.search.front import UNLIMITED

_RELATIVE_ERROR, _ABSOLUTE_ERROR = 1e-11, 1e-6
_Lines = dict[tuple[int, int], int]


def rounded_down(bounds: Floats) -> Floats:
    """Bounds that were summed in floats, less a margin for their rounding errors."""
    safe: Floats = bounds * (1 - _RELATIVE_ERROR * np.sign(bounds)) - _ABSOLUTE_ERROR
    return safe


class BoundSet:
    """Inequalities `level_weight * level + value_weight * value >= least`, in integers.

    No plan exceeds `most_level` or `most_value`. With `except_found`, the inequalities need not
    hold for a plan that the run's front matches or beats, as when a beam search reports the best
    sum that it dropped.
    """

    def __init__(
        self, most_level: int = UNLIMITED, most_value: int = UNLIMITED, except_found: bool = False
    ) -> None:
        self.least_level, self.most_level, self.most_value = 0, most_level, most_value
        self._except_found = except_found
        self._least: _Lines = {}
        self._tables: dict[bool, tuple[Ints, _Lines]] = {}

    def add(self, level_weight: int, value_weight: int, least: int) -> None:
        """Only the level's weight may be negative. No weight may exceed `UNLIMITED` in size."""
        level_weight, value_weight = weights = int(level_weight), int(value_weight)
        least = min(int(least), UNLIMITED)
        if level_weight > 0:
            level = -((value_weight * self.most_value - least) // level_weight)
            self.least_level = max(self.least_level, level)
        if value_weight and least > self._least.get(weights, -UNLIMITED):
            self._least[weights] = least

    def add_floats(self, weights: Floats, bounds: Floats) -> None:
        """Add `weights @ (level, value) >= bounds`, a row for each. Infinite bounds are skipped.

        Weights are rounded up and bounds down, so each inequality in integers is a weaker one.
        """
        # A value's weight of 1 is scaled without loss. The margin covers this division too.
        unit = np.where(weights[:, 1] > 0, weights[:, 1], 1)
        weights, bounds = weights / unit[:, np.newaxis], rounded_down(bounds) / unit
        for row, least in zip(weights.tolist(), bounds.tolist(), strict=True):
            if math.isfinite(least):
                shift = 61 - math.frexp(max(*map(abs, row), abs(least)))[1]
                on_level, on_value = (math.ceil(math.ldexp(weight, shift)) for weight in row)
                self.add(on_level, on_value, math.floor(math.ldexp(least, shift)))

    def at(self, levels: Ints, exactly: bool = False) -> Ints:
        """The least value at each level or below; with `exactly`, at that very level."""
        return self._highest(self._least, levels, exactly)

    def at_every_level(self, exactly: bool = False) -> Ints:
        """`at` the levels from 0 to `most_level`. Only lines new since the last call cost time."""
        levels = np.arange(self.most_level + 1)
        table, seen = self._tables.get(exactly, (np.zeros_like(levels), {}))
        new = dict(self._least.items() - seen.items())
        table = np.maximum(table, self._highest(new, levels, exactly))
        self._tables[exactly] = table, dict(self._least)
        return table

    def _highest(self, lines: _Lines, levels: Ints, exactly: bool) -> Ints:
        bounds = np.zeros(len(levels), dtype=np.int64)
        for (level_weight, value_weight), least in lines.items():
            if level_weight < 0 and not exactly:
                continue
            # From this level on the line is under 0 or near `UNLIMITED`, and could overflow.
            last = 0
            if level_weight > 0:
                last = max(0, -(-least // level_weight))
            elif level_weight < 0:
                last = (UNLIMITED - max(0, least)) // -level_weight
            line = -((level_weight * np.minimum(levels, last) - least) // value_weight)
            np.maximum(bounds, line, out=bounds)
        bounds[levels < self.least_level] = UNLIMITED
        return bounds

    def publish(self, run: Run[Problem], levels: ArrayLike = ()) -> None:
        """Give the run both floors, and bounds at its points, its corners and these levels."""
        front, least_level = run.front(), self.least_level
        found = front.levels
        levels = np.unique(np.concatenate([found, found[1:] - 1, np.asarray(levels, np.int64)]))
        least_value = int(self.at(np.array([self.most_level]))[0])
        up_to = self.at(levels)
        if self._except_found:
            least_level = int(found.min(initial=least_level))
            least_value = int(front.values.min(initial=least_value))
            up_to = np.minimum(up_to, front.up_to(levels))
        run.floor(level=least_level, value=least_value)
        if run.goal.is_pair:
            possible = (levels >= least_level) & (up_to <= self.most_value)
            run.bound(levels[possible], up_to[possible])
        if run.goal.all_levels:
            exactly = self.at(levels, exactly=True)
            if self._except_found:
                exactly = np.minimum(exactly, front.to_beat(levels))
            possible = (levels >= least_level) & (exactly <= self.most_value)
            run.bound_exactly_at(levels[possible], exactly[possible])
