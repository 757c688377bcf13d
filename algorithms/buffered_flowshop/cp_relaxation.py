"""A bound on the makespan from CP-SAT: the same segments, but any number of places.

Without setups, and without the rule that everything starts at once, the model is far lighter
than Färber's. Its optimum is often that of the real shop.
"""

from itertools import combinations
from typing import Any

import numpy as np

from frontier.core.run import Run
from frontier.problems.buffered_flowshop.data import TIME
from frontier.problems.buffered_flowshop.evaluation import MAKESPAN
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop

_MOST_PAIRS = 15_000
_LONGEST = 2**40
_FEWEST_SECONDS = 0.5


def worth_relaxing(run: Run[BufferedFlowShop]) -> bool:
    data, goal = run.problem.data, run.goal
    return bool(
        "makespan" in goal.involved
        and (goal.is_pair or len(goal.involved) == 1)
        and data.times.size * run.problem.mix.units <= _MOST_PAIRS
        and data.times.sum() <= _LONGEST
        and not data.setups[..., TIME].any()
    )


def solve_relaxation(run: Run[BufferedFlowShop]) -> bool:
    """Look for a shorter makespan than the best plan's. Return whether the question is settled."""
    if run.remaining < _FEWEST_SECONDS:
        return False
    from ortools.sat.python import cp_model

    from frontier.algorithms.common.cp_sat import minimise

    problem, model = run.problem, cp_model.CpModel()
    best = int(min(entry.scores[MAKESPAN] for entry in run.entries()))
    makespan = model.new_int_var(0, best, "")
    ahead = _pose(model, problem, makespan, best)

    def offer(values: Any) -> None:
        ranks = np.zeros(problem.shape, dtype=np.int64)
        for (row, one, other), literal in ahead.items():
            ranks[row, other if values.value(literal) else one] += 1
        run.offer(problem.mended(np.argsort(ranks, kind="stable").astype(np.int32)))

    minimum = minimise(run, model, makespan, offer, num_workers=1, linearization_level=0)
    run.floor_objectives({"makespan": min(best, minimum.bound)})
    return minimum.proven


def _pose(
    model: Any, problem: BufferedFlowShop, makespan: Any, best: int
) -> dict[tuple[int, int, int], Any]:
    """Return, by segment and pair of units, whether the first is ahead of the second."""
    data, units = problem.data, range(problem.mix.units)
    model.add(makespan < best)
    ahead = {
        (row, *pair): model.new_bool_var("")
        for row in range(problem.shape[0])
        for pair in combinations(units, 2)
    }
    rank = np.argsort(problem.first_order())
    for one, other in combinations(units, 2):
        if problem.start is not None or data.product[one] == data.product[other]:
            model.add(ahead[0, one, other] == int(rank[one] < rank[other]))
    ends: list[Any] = [0] * len(units)
    for row, times in zip(data.segment.tolist(), data.times.tolist(), strict=True):
        starts = [model.new_int_var(0, best, "") for _ in units]
        for unit in units:
            model.add(starts[unit] >= ends[unit])
        ends = [start + time for start, time in zip(starts, times, strict=True)]
        model.add_no_overlap(
            model.new_fixed_size_interval_var(starts[unit], times[unit], "")
            for unit in units
            if times[unit]
        )
        for one, other in combinations(units, 2):
            model.add(ends[one] <= starts[other]).only_enforce_if(ahead[row, one, other])
            model.add(ends[other] <= starts[one]).only_enforce_if(~ahead[row, one, other])
    for end in ends:
        model.add(makespan >= end)
    return ahead
