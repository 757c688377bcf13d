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
    """Keeps the Pareto points, or the best point of every level.

    Between equals, the problem's `tie_breakers` decide, and then the first stays.
    """

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self._problem = problem
        self._goal = goal
        self._tie_columns = [
            problem.objectives.index(name)
            for name in problem.tie_breakers
            if name in problem.objectives
        ]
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
        count = self._add_better(batch, scores, levels, values)
        if self._tie_columns and self._entries:
            self._break_ties(batch, scores, levels, values)
        return count

    def _add_better(self, batch: Batch, scores: Scores, levels: Scores, values: Scores) -> int:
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
        self._check(batch[newcomers])
        for level in np.delete(self.levels, survivors[survivors < kept]).tolist():
            del self._entries[level]
        for row in newcomers.tolist():
            level, value = levels[row].item(), values[row].item()
            self._entries[level] = Entry(
                level, value, batch[row].copy(), tuple(scores[row].tolist())
            )
        self.levels, self.values = all_levels[survivors], all_values[survivors]
        return len(newcomers)

    def _break_ties(self, batch: Batch, scores: Scores, levels: Scores, values: Scores) -> None:
        at = np.minimum(np.searchsorted(self.levels, levels), len(self.levels) - 1)
        rows = np.flatnonzero((levels == self.levels[at]) & (values == self.values[at]))
        rows = rows[self._goal.excess(scores[rows]) == 0]
        rows = rows[np.lexsort(scores[rows][:, self._tie_columns[::-1]].T)]
        for row in rows[np.unique(at[rows], return_index=True)[1]].tolist():
            kept, own = self._entries[levels[row].item()], scores[row].tolist()
            if [own[c] for c in self._tie_columns] < [kept.scores[c] for c in self._tie_columns]:
                self._check(batch[[row]])
                self._entries[kept.level] = kept._replace(genes=batch[row].copy(), scores=(*own,))

    def _check(self, batch: Batch) -> None:
        if not self._problem.feasible(np.ascontiguousarray(batch)).all():
            raise RuntimeError("A search offered an infeasible plan. Please report this.")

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
