"""All that a run has found and proved, and how that becomes a result."""

import copy
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from frontier.core.goal import WEIGHTED, Goal
from frontier.core.problem import Problem
from frontier.core.result import Point
from frontier.core.search.archive import Archive, Entry, best_rows
from frontier.core.search.bounds import Bounds, higher
from frontier.core.search.front import Front
from frontier.core.search.histogram import Histogram

_MOST_LEVELS_LISTED = 100_000


class SearchState:
    """Shared by all threads of a run, under its lock."""

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self.problem = problem
        self.goal = goal
        self.lock = threading.RLock()
        self.archive = Archive(problem, goal)
        self.bounds = Bounds()
        self.census: Histogram | None = None

    def pareto(self) -> list[tuple[float, float]]:
        levels, values = self.archive.levels, self.archive.values
        rows = best_rows(levels, values)
        return list(zip(levels[rows].tolist(), values[rows].tolist(), strict=True))

    def front(self) -> Front:
        with self.lock:
            archive, bounds = self.archive, copy.copy(self.bounds)
            levels, values = archive.levels.copy(), archive.values.copy()
            return Front(self.goal, archive.entries(), levels, values, bounds)

    def apply_limits(self) -> None:
        """Draw what follows for the floors from limits on the level and the value."""
        goal, bounds = self.goal, self.bounds
        on_level = goal.limits.get(goal.objectives[0]) if goal.is_pair else None
        on_value = goal.limits.get(goal.objectives[-1])
        if on_level:
            bounds.least_value = bounds.lookup()(on_level.raw)
        if on_value and goal.is_pair:
            beyond = [level + 1 for level, value in bounds.up_to.items() if value > on_value.raw]
            bounds.least_level = higher(bounds.least_level, max(beyond, default=None))
        for limit, least in ((on_level, bounds.least_level), (on_value, bounds.least_value)):
            if limit and least is not None and least > limit.raw:
                bounds.is_empty = bounds.complete = True

    def is_optimal(self) -> bool:
        with self.lock:
            if self.bounds.complete or self.goal.all_levels:
                return self.bounds.complete
            return self.bounds.close(self.pareto(), self.goal.is_pair)

    def result_fields(self) -> dict[str, Any]:
        """The points, bounds and status in the values that users see."""
        with self.lock:
            self._check_bounds()
            entries = self.archive.entries()
            optimal = self.is_optimal()
            bound = self._proven_value if optimal else self._known_bound()
            efficient = self._efficient_levels()
            split = {entry.level for entry in entries if not self.goal.all_levels} - efficient
            entries = [entry for entry in entries if entry.level not in split]
            scales = {name: self.problem.scale(name) for name in self.problem.objectives}
            points = []
            for entry in entries:
                pairs = zip(scales.items(), entry.scores, strict=True)
                values = {name: scale.value(score) for (name, scale), score in pairs}
                limit = bound(entry.level)
                points.append(
                    Point(
                        values=self._chosen_first(values, entry),
                        solution=partial(self.problem.decode, entry.genes),
                        efficient=entry.level in efficient,
                        proven=limit == entry.value,
                        bound=None if limit is None else self.goal.value_scale.value(limit),
                    )
                )
            statuses = ("feasible", "optimal") if points else ("unknown", "infeasible")
            return {
                "points": tuple(points),
                "status": statuses[optimal],
                "bounds": self._listed_bounds(entries, bound, split) if points else (),
                "lower_bounds": self._lower_bounds(optimal),
                "limits": self.goal.shown_limits,
                "census": self.census,
            }

    def _efficient_levels(self) -> set[float]:
        """Where data was rounded, a point that is better only by the rounding is not efficient."""
        scales = self.goal.level_scale, self.goal.value_scale
        on_level, on_value = (scale.rounding.tolerance if scale.rounding else 0 for scale in scales)
        kept: list[tuple[float, float]] = []
        for level, value in self.pareto():
            if kept and kept[-1][1] - value <= on_value:
                continue
            if kept and level - kept[-1][0] <= on_level:
                kept.pop()
            kept.append((level, value))
        return {level for level, _ in kept}

    def _chosen_first(self, values: dict[str, float], entry: Entry) -> dict[str, float]:
        if self.goal.weights:
            return {WEIGHTED: self.goal.value_scale.value(entry.value)} | values
        return {name: values[name] for name in self.goal.objectives} | values

    def _proven_value(self, level: float) -> float | None:
        index = int(np.searchsorted(self.archive.levels, level, side="right")) - 1
        if index < 0 or (self.goal.all_levels and self.archive.levels[index] != level):
            return None
        value: float = self.archive.values[index].item()
        return value

    def _known_bound(self) -> Callable[[float], float | None]:
        up_to = self.bounds.lookup()
        if not self.goal.all_levels:
            return up_to
        return lambda level: higher(up_to(level), self.bounds.exactly_at.get(level))

    def _check_bounds(self) -> None:
        bound, least = self._known_bound(), self.bounds.least_level
        for entry in self.archive.entries():
            limit = bound(entry.level)
            is_above = (limit is not None and limit > entry.value) or (
                least and least > entry.level
            )
            if is_above or self.bounds.is_empty:
                raise RuntimeError("A lower bound lies above a feasible plan. Please report this.")

    def _listed_bounds(
        self, entries: list[Entry], bound: Callable[[float], float | None], left_out: set[float]
    ) -> tuple[tuple[float, float], ...]:
        goal = self.goal
        levels = {entry.level for entry in entries}
        if goal.is_pair:
            levels |= {*self.bounds.up_to, *(self.bounds.exactly_at if goal.all_levels else ())}
            if goal.level_scale.counts and levels:
                low, high = int(min(levels)), int(max(levels))
                levels |= set(range(low, min(high, low + _MOST_LEVELS_LISTED)))
        least, on_level = self.bounds.least_level, goal.limits.get(goal.objectives[0])
        if on_level and goal.is_pair:
            levels = {level for level in levels if goal.level_scale.value(level) <= on_level.shown}
        known = [
            (at, bound(at)) for at in sorted(levels - left_out) if least is None or at >= least
        ]
        return tuple(
            (
                goal.level_scale.value(level)
                if goal.is_pair
                else goal.value_scale.value(entries[0].value),
                goal.value_scale.value(limit),
            )
            for level, limit in known
            if limit is not None
        )

    def _lower_bounds(self, optimal: bool) -> dict[str, float]:
        goal = self.goal
        level, value = self.bounds.least_level, self.bounds.least_value
        if optimal and len(self.archive.levels):
            level, value = self.archive.levels[0].item(), self.archive.values.min().item()
        known = {}
        if goal.is_pair and level is not None:
            known[goal.objectives[0]] = goal.level_scale.value(level)
        if value is not None:
            known[goal.objectives[-1]] = goal.value_scale.value(value)
        return known
