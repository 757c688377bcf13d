"""The weighted-sum method in rounds: ever more weights on setups, and ever wider beams.

Each level belongs to the weight whose tangent to the frontier is nearest there. That weight's beam
drops whatever cannot beat the plans known at its levels, so if it never fills up, it proves them.
"""

from functools import reduce
from itertools import pairwise

import numpy as np

from frontier.algorithms.common.bound_set import BoundSet
from frontier.algorithms.resequencing.beam_search import BeamParams, beam_search
from frontier.algorithms.resequencing.bounds import (
    Relaxation,
    Subproblem,
    known_and_bound,
    largest_weight,
    publish,
)
from frontier.algorithms.resequencing.dp import Limits, StateSpace
from frontier.core.arrays import Batch, Ints
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.core.search.front import Front
from frontier.problems.resequencing.problem import Resequencing

_FIRST_WIDTH = 8
_WIDEST = 200_000
_MOST_STATES_IN_A_BEAM = 100_000_000
_WEIGHTS_WANTED = 24
_WIDE_GAP = 0.005
_BYTES_FOR_A_BEAM = 100_000_000


class WeightedSumSearch:
    def __init__(
        self, run: Run[Resequencing], space: StateSpace, relaxation: Relaxation, bounds: BoundSet
    ) -> None:
        self._run, self._space, self._relaxation, self._bounds = run, space, relaxation, bounds
        top = largest_weight(bounds)
        self._subproblems = [
            Subproblem(weight, np.zeros((len(relaxation.bands), space.units), dtype=np.int64))
            for weight in ((top, 0, -top) if run.goal.all_levels else (top, 0))
        ]
        self._width = _FIRST_WIDTH
        memory, tables = memory_budget(), 8 * relaxation.cells
        self._workers = max(1, min(run.cores, memory // (tables + _BYTES_FOR_A_BEAM)))
        self._limits = Limits(run.flag, memory // self._workers - tables)

    def widen_to(self, width: int = _WIDEST) -> None:
        """Go on until the proof, the stop, or beams of this width."""
        run = self._run
        width = min(width, _MOST_STATES_IN_A_BEAM // len(self._space.genes))
        while self._width <= width and not (run.stopped or run.is_optimal):
            self._raise_bounds()
            if not run.stopped:
                self._search()
            self._width *= 2 if self._add_weights() else 3

    def _raise_bounds(self) -> None:
        run, front = self._run, self._run.front()
        run.report("bounding")

        def improve(subproblem: Subproblem) -> Subproblem:
            plan = run.problem.by_process(front.best_at(subproblem.weight).genes)
            self._relaxation.raise_bound(subproblem, plan, largest_weight(self._bounds), run.flag)
            return subproblem

        rising = [subproblem for subproblem in self._subproblems if subproblem.rising]
        for subproblem in run.map(improve, rising, workers=self._workers):
            self._bounds.add(subproblem.weight, 1, subproblem.bound)
        publish(run, self._bounds)

    def _search(self) -> None:
        run, front = self._run, self._run.front()
        run.report(f"beam search, width {self._width:,}")
        known, lower = known_and_bound(front, self._bounds)

        def search(task: tuple[Subproblem, BeamParams]) -> tuple[Batch, int, int] | None:
            subproblem, params = task
            completion = self._relaxation.completion_bounds(subproblem)
            if (outcome := beam_search(self._space, completion, params, self._limits)) is None:
                return None
            best, least_dropped = outcome
            return best.plans[best.usage < known[best.setups]], params.weight, least_dropped

        outcomes = run.map(search, self._tasks(front, known, lower), workers=self._workers)
        for plans, weight, least_dropped in filter(None, outcomes):
            run.offer(plans)
            self._bounds.add(weight, 1, least_dropped)
        publish(run, self._bounds)

    def _tasks(self, front: Front, known: Ints, lower: Ints) -> list[tuple[Subproblem, BeamParams]]:
        """A beam for each weight that has open levels, the widest gap first."""
        levels, gaps = np.flatnonzero(lower < known), 1 - lower / np.maximum(known, 1)
        tangents = [(each.weight, int(front.least_sum(each.weight))) for each in self._subproblems]
        highest = reduce(np.maximum, (least - weight * levels for weight, least in tangents))
        tasks, pareto = [], not front.goal.all_levels
        for subproblem, (weight, least) in zip(self._subproblems, tangents, strict=True):
            mine = levels[least - weight * levels == highest]
            if len(mine):
                costs, planned = known[mine] + weight * mine, known[mine] <= self._bounds.most_value
                dearest = int(costs.max(where=planned, initial=least))
                cutoff = max(dearest, int(costs.max())) - 1
                params = BeamParams(weight, self._width, cutoff, dearest - least, pareto)
                tasks.append((gaps[mine].sum(), (subproblem, params)))
        return [task for _, task in sorted(tasks, key=lambda pair: -pair[0])]

    def _add_weights(self) -> bool:
        """Split stretches between neighbouring weights that are long, or have a wide gap.

        The new weight is the one at which the best plans of those two cost the same.
        """
        front = self._run.front()
        known, lower = known_and_bound(front, self._bounds)
        gaps = 1 - lower / np.maximum(known, 1)
        near = max(1, np.ptp(front.levels) / _WEIGHTS_WANTED)
        wide = _WIDE_GAP if len(self._subproblems) < 2 * _WEIGHTS_WANTED else 1
        added = []
        for high, low in pairwise(self._subproblems):
            few, many = front.best_at(high.weight), front.best_at(low.weight)
            apart = many.level - few.level
            gap = gaps[int(few.level) : int(many.level) + 1].max(initial=0)
            if apart and gap > (0 if apart > near else wide):
                weight = int((few.value - many.value) // apart)
                if low.weight < weight < high.weight:
                    share = (weight - low.weight) / (high.weight - low.weight)
                    between = low.multipliers + share * (high.multipliers - low.multipliers)
                    added.append(Subproblem(weight, between.astype(np.int64)))
        self._subproblems = sorted(self._subproblems + added, key=lambda each: -each.weight)
        return bool(added)
