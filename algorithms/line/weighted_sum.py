"""The weighted-sum method in rounds: bound and search at some weights, then fill in the levels.

A round's tasks all see the same frontier, and their results are taken in order. So a search that
ends with a proof gives the same plans on any number of cores.
"""

from functools import partial
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np

from frontier.algorithms.common.bound_set import BoundSet
from frontier.algorithms.line.data import FINITE, NEVER, ProblemData
from frontier.algorithms.line.local_search import WalkParams, walk
from frontier.algorithms.line.subproblem import (
    MOST_GENES_AT_ONCE,
    Corners,
    Subproblem,
    Task,
    plan_task,
    run_task,
)
from frontier.algorithms.line.weight_selection import first_subproblems, next_tasks, steepest
from frontier.core import limits
from frontier.core.arrays import Batch, Bools, Genes, Ints
from frontier.core.run import Run
from frontier.core.search.front import Box, Front
from frontier.problems.line.problem import Line

_MOST_GENES_KEPT = 40_000_000
_MOST_POINTS = 50_000
_MEMORY_SHARE = 0.7
_LEFT_END_SHARE = 0.15
"""The work that may go into the least level, relative to all other work."""

End: TypeAlias = Literal["level", "value"] | None


class WeightedSumSearch:
    """It needs a first plan, and closes the gaps within a box; with an `end`, at that end alone."""

    def __init__(
        self, run: Run[Line], data: ProblemData, least_level: int, end: End, box: Box
    ) -> None:
        self._run, self._data, self._least_level, self._end = run, data, least_level, end
        self._box = Box(min(box.level, data.most_level), min(box.value, data.most_value))
        self._bounds = BoundSet(data.most_level, data.most_value, except_found=True)
        self._bounds.add(1, 0, least_level)
        self._bounds.add(0, 1, data.base_value)
        self._is_exhaustive = False
        self._memory = int(_MEMORY_SHARE * limits.memory_budget())
        self._most_points = min(_MOST_POINTS, _MOST_GENES_KEPT // data.units)
        self._points = len(run.entries())
        """At least the number of points on the front."""
        self._subproblems: dict[float, Subproblem] = {}
        self._steepest = steepest(data, run.front())
        self._left_end_credit = 0.0

    def solve(self) -> bool:
        """Work until the frontier is proven, time is up or memory is spent. Tell if proven."""
        run = self._run
        run.report("improving first plans")
        self._fill_levels({int(entry.level): entry.genes for entry in self._publish().entries})
        while True:
            front = self._publish()
            corners = self._open_corners(front)
            if not len(corners.levels) and (self._is_exhaustive or not self._must_list_costs):
                return True
            if run.stopped or not (tasks := self._next_tasks(front, corners)):
                return False
            run.report(f"bounding and searching, {len(corners.levels):,} levels open")
            self._fill_levels(self._run_tasks(tasks, front))

    @property
    def _must_list_costs(self) -> bool:
        """No bound tells which costs can occur, so all their levels need a beam that drops none."""
        return self._run.goal.all_levels and not self._run.goal.level_scale.counts

    def _publish(self) -> Front:
        front, most = self._run.front(), self._data.most_level
        first = front.levels[0] if front.goal.level_scale.counts else most
        self._bounds.publish(self._run, np.arange(first, most + 1))
        return front

    def _open_corners(self, front: Front) -> Corners:
        least, most, goal = self._least_level, self._box.level, front.goal
        if goal.all_levels:
            levels = np.arange(least, most + 1) if goal.level_scale.counts else front.levels
        else:
            levels = np.append(front.levels[front.levels > least] - 1, most)
        levels = np.unique(levels[levels <= most])
        values = np.minimum(front.to_beat(levels) - 1, self._box.value)
        bounds = self._bounds.at(levels, exactly=goal.all_levels)
        corners = Corners(levels, values, bounds, np.diff(levels, prepend=least - 1))
        wanted = {None: True, "level": levels < front.levels[0], "value": levels == most}
        return corners.where((bounds <= values) & wanted[self._end])

    def _next_tasks(self, front: Front, corners: Corners) -> list[Task]:
        """Whether any plan lies left of the front is a question for the steepest weight alone."""
        is_left = (corners.levels < front.levels[0]) & (corners.values == self._data.most_value)
        tasks = []
        if not is_left.all() or self._must_list_costs:
            tasks = self._inner_tasks(front, corners.where(~is_left))
        self._left_end_credit += _LEFT_END_SHARE * sum(task.work for task in tasks)
        if is_left.any() and not self._steepest.is_widest:
            left = corners.where(is_left)
            task = plan_task(self._data, self._steepest, front, left, self._memory)
            if not tasks or self._steepest.is_new or task.work <= self._left_end_credit:
                self._left_end_credit -= task.work
                tasks.append(task)
        return sorted(tasks, key=lambda task: -task.work)

    def _inner_tasks(self, front: Front, corners: Corners) -> list[Task]:
        data, memory = self._data, self._memory
        if not self._subproblems:
            first = first_subproblems(data, front)[: 1 if self._end == "value" else None]
            return [plan_task(data, subproblem, front, None, memory) for subproblem in first]
        subproblems = [self._subproblems[weight] for weight in sorted(self._subproblems)]
        tasks = next_tasks(data, subproblems, front, corners, memory)
        if self._must_list_costs:
            # The beam that prunes nothing runs when it is no more work than the others.
            flat = self._subproblems[0.0]
            listing = plan_task(data, flat, front, None, memory)
            if not flat.is_widest and (not tasks or listing.work <= sum(v.work for v in tasks)):
                tasks = [listing, *(task for task in tasks if task.subproblem is not flat)]
        return tasks

    def _run_tasks(self, tasks: list[Task], front: Front) -> dict[int, Genes]:
        """Return the outer plans that each task found, by level."""
        run, starts = self._run, dict[int, Genes]()
        work = partial(run_task, self._data, front=front, flag=run.flag)
        outcomes = run.map(work, tasks, memory=lambda task: task.memory / self._memory)
        for subproblem, plans, weights, least in outcomes:
            if subproblem.is_steepest:
                self._steepest = subproblem
            else:
                self._subproblems[subproblem.weight] = subproblem
            levels, values, taken = self._offer(plans)
            refused = (weights.value * values + weights.level * levels)[~taken]
            least = int(refused.min(initial=least))
            if least >= FINITE:
                self._is_exhaustive = True
                self._bounds.add(0, 1, NEVER)
            else:
                self._bounds.add(weights.level, weights.value, least)
            if len(plans):
                starts |= {int(levels[end]): plans[end].copy() for end in (0, -1)}
        return starts

    def _fill_levels(self, starts: dict[int, Genes]) -> None:
        """Walk from each start halfway to the next on both sides, and on to the ends."""
        if not starts or self._end == "value":
            return
        data, run, front = self._data, self._run, self._run.front()
        walks = [(min(starts), self._least_level), (max(starts), data.most_level)]
        for left, right in pairwise(sorted(starts)):
            if (middle := (left + right) // 2) > left:
                walks += [(left, middle), (right, middle)]
        walks = [ends for ends in walks if min(ends) <= self._box.level]
        if self._end == "level":
            del walks[1:]
        most = MOST_GENES_AT_ONCE // data.units
        counts, all_levels = run.goal.level_scale.counts, run.goal.all_levels

        def walk_between(ends: tuple[int, int]) -> Batch:
            level, target = ends
            stride = 1 + abs(target - level) // most
            if data.most_level > self._most_points:
                stride = max(stride, 1 + 2 * (level + target) // self._most_points)
            params = WalkParams(target, stride, counts, all_levels, front.levels, front.values)
            return walk(data, starts[level], params, min(most, 2 + abs(target - level)), run.flag)

        for plans in run.map(walk_between, walks):
            self._offer(plans)

    def _offer(self, plans: Batch) -> tuple[Ints, Ints, Bools]:
        """Offer the plans that there is room for. Return all levels and values, and which went."""
        run = self._run
        scores = run.problem.score_batch(plans)
        levels, values = run.goal.split(scores)
        taken = np.ones(len(plans), dtype=np.bool_)
        if len(plans) and self._points > self._most_points:
            front = run.front()
            self._points = len(front.levels)
            if self._points > self._most_points:
                # Memory is full, so a plan must take the place of another, or reach a new end.
                after = np.minimum(np.searchsorted(front.levels, levels), self._points - 1)
                if run.goal.all_levels:
                    taken = levels == front.levels[after]
                else:
                    taken = values <= front.values[after]
                taken |= (levels == levels.min()) & (levels < front.levels[0])
        self._points += run.offer(plans[taken], scores[taken])
        return levels, values, taken
