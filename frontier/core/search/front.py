"""A snapshot of a run's frontier and bounds, which an algorithm reads without a lock."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Scores
from frontier.core.goal import Goal
from frontier.core.search.archive import Entry, best_rows
from frontier.core.search.bounds import Bounds

UNLIMITED = 2**62
"""Above every raw score."""


class Box(NamedTuple):
    """The plans at or under this level and this value. Either may be `UNLIMITED`."""

    level: int
    value: int


@dataclass(frozen=True, eq=False)
class Front:
    """The points by level, in raw scores. Later finds do not change it."""

    goal: Goal
    entries: list[Entry]
    levels: Scores
    values: Scores
    bounds: Bounds

    def pareto(self) -> "Front":
        """Without the dominated points that a goal at all levels keeps."""
        if not self.goal.all_levels:
            return self
        rows = best_rows(self.levels, self.values)
        entries = [self.entries[row] for row in rows.tolist()]
        return replace(self, entries=entries, levels=self.levels[rows], values=self.values[rows])

    def best_at(self, weight: float) -> Entry:
        """The point of least `value + weight * level`."""
        return self.entries[int(np.argmin(self.values + weight * self.levels))]

    def least_sum(self, weight: float) -> float:
        """The least `value + weight * level`; exact for a whole weight."""
        least: float = (self.values + weight * self.levels).min().item()
        return least

    def up_to(self, levels: Scores, absent: int = UNLIMITED) -> Scores:
        """The least value at each level or below."""
        least = np.concatenate([[absent], np.minimum.accumulate(self.values)])
        values: Scores = least[np.searchsorted(self.levels, levels, side="right")]
        return values

    def to_beat(self, levels: Scores, absent: int = UNLIMITED) -> Scores:
        """The value that a plan of each level must go below to join."""
        if not self.goal.all_levels or not self.entries:
            return self.up_to(levels, absent)
        index = np.minimum(np.searchsorted(self.levels, levels), len(self.levels) - 1)
        return np.where(self.levels[index] == levels, self.values[index], absent)

    def open_boxes(self) -> list[Box]:
        """Where the bounds leave room for a new Pareto point, by level."""
        points = [(int(entry.level), int(entry.value)) for entry in self.pareto().entries]
        if not points:
            return [Box(UNLIMITED, UNLIMITED)]
        bound, boxes = self.bounds.lookup(), []
        if self.goal.is_pair and self.bounds.least_level != points[0][0]:
            boxes.append(Box(points[0][0] - 1, UNLIMITED))
        for (_, value), (next_level, _) in pairwise(points):
            if bound(next_level - 1) != value:
                boxes.append(Box(next_level - 1, value - 1))
        if self.bounds.least_value != points[-1][1]:
            boxes.append(Box(UNLIMITED, points[-1][1] - 1))
        return boxes

    def corners(self) -> list[tuple[float, float]]:
        """Points such that every plan is at or above one of them in both scores."""
        if self.bounds.complete or not self.open_boxes():
            return [(entry.level, entry.value) for entry in self.pareto().entries]
        return self.bounds.corners()
