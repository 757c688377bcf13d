"""How many solutions have each pair of scores: what the percentile measure needs."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from frontier.core.arrays import Ints, Scores


@dataclass(frozen=True, eq=False)
class Histogram:
    """Distinct raw (level, value) pairs and the number of solutions with each."""

    levels: Scores
    values: Scores
    counts: Ints

    @classmethod
    def of(cls, levels: Scores, values: Scores, counts: Ints) -> "Histogram":
        """Merge equal pairs."""
        order = np.lexsort((values, levels))
        levels, values = levels[order], values[order]
        first = np.ones(len(order), dtype=np.bool_)
        first[1:] = (levels[1:] != levels[:-1]) | (values[1:] != values[:-1])
        starts = np.flatnonzero(first)
        return cls(levels[starts], values[starts], np.add.reduceat(counts[order], starts))

    @property
    def total(self) -> int:
        return int(self.counts.sum())

    def better_than(self, found: Mapping[float, float]) -> int:
        """Count solutions below the found value of their level, or at a level not found."""
        levels = np.array(sorted(found))
        values = np.array([found[level] for level in levels.tolist()])
        at = np.minimum(np.searchsorted(levels, self.levels), len(levels) - 1)
        return int(self.counts[(levels[at] != self.levels) | (self.values < values[at])].sum())
