"""The best solutions seen so far."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Batch, Genes, Scores
from frontier.core.goal import Goal
from frontier.core.problem import Problem


class Entry(NamedTuple):
    level: float
    value: float
    genes: Genes
    scores: tuple[float, ...]


class Archive:
    """Keeps the Pareto points, or the best point of every level. The first of equals stays."""

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self._problem = problem
        self._goal = goal
        self._entries: dict[float, Entry] = {}
        self.levels: Scores = np.empty(0, dtype=np.int64)
        self.values: Scores = np.empty(0, dtype=np.int64)
        self.nearest: tuple[float, list[float]] | None = None
        """While no plan is within the limits: the least excess seen, with its scores."""

    def entries(self) -> list[Entry]:
        """The kept points, by level."""
        return [self._entries[level] for level in self.levels.tolist()]

    def add(self, batch: Batch, scores: Scores) -> int:
        """Take in the rows that improve the frontier, and count them."""
        levels, values = self._goal.split(scores)
        rows = np.flatnonzero(self._improves(levels, values))
        if self._goal.limits and len(rows):
            excess = self._goal.excess(scores[rows])
            if not self._entries:
                nearest = excess.min().item(), scores[rows[excess.argmin()]].tolist()
                self.nearest = min(nearest, self.nearest or nearest)
            rows = rows[excess == 0]
        if not len(rows):
            return 0
        kept = len(self.levels)
        all_levels = np.concatenate([self.levels, levels[rows]])
        all_values = np.concatenate([self.values, values[rows]])
        survivors = best_rows(all_levels, all_values, self._goal.all_levels)
        newcomers = rows[survivors[survivors >= kept] - kept]
        if not self._problem.feasible(np.ascontiguousarray(batch[newcomers])).all():
            raise RuntimeError("A search offered an infeasible plan. Please report this.")
        for level in np.delete(self.levels, survivors[survivors < kept]).tolist():
            del self._entries[level]
        for row in newcomers.tolist():
            level, value = levels[row].item(), values[row].item()
            self._entries[level] = Entry(
                level, value, batch[row].copy(), tuple(scores[row].tolist())
            )
        self.levels, self.values = all_levels[survivors], all_values[survivors]
        return len(newcomers)

    def _improves(self, levels: Scores, values: Scores) -> Scores:
        if not len(self.levels):
            return np.ones(len(levels), dtype=np.bool_)
        below = np.searchsorted(self.levels, levels, side="right") - 1
        better: Scores = (below < 0) | (values < self.values[below])
        return better | (levels != self.levels[below]) if self._goal.all_levels else better


def best_rows(levels: Scores, values: Scores, all_levels: bool = False) -> Scores:
    """Indices, by level, of the Pareto points or of each level's best point."""
    order = np.lexsort((values, levels))
    keep = np.ones(len(order), dtype=np.bool_)
    if all_levels:
        keep[1:] = levels[order[1:]] != levels[order[:-1]]
    else:
        keep[1:] = values[order[1:]] < np.minimum.accumulate(values[order])[:-1]
    return order[keep]
