"""What one line without buffers tells about several processes.

Every process runs some sequence of the line, which bounds it. With a free start, any sequence of
the line is also a plan, if all processes repeat it.
"""

from itertools import pairwise

import numpy as np

from frontier.algorithms import registry
from frontier.algorithms.common.bound_set import BoundSet
from frontier.algorithms.resequencing.bounds import largest_weight, publish
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems.line.problem import Line
from frontier.problems.resequencing.problem import Resequencing

_MOST_WEIGHTS = 200
_MOST_CELLS = 30_000_000
_SECONDS = 30.0


def solve_as_line(run: Run[Resequencing], algorithm: str) -> None:
    """One process that may run any sequence is a line."""
    line = Line(run.problem.demand, max_run=run.problem.max_run)
    with run.on(line, goal_for(line, run.goal.objectives, run.goal.all_levels)) as part:
        part.journal = run.journal
        registry.execute(algorithm, part)
    run.offer([entry.genes for entry in part.entries()])
    bounds = part.front().bounds
    run.floor(level=bounds.least_level, value=bounds.least_value)
    run.bound(list(bounds.up_to), list(bounds.up_to.values()))
    run.bound_exactly_at(list(bounds.exactly_at), list(bounds.exactly_at.values()))
    if part.is_optimal:
        run.prove()


def learn_from_line(run: Run[Resequencing], bounds: BoundSet, share: float) -> None:
    """Spend a share of the time on the line, with and without the run limit."""
    problem = run.problem
    run.report("solving one line")
    last = _solve(run, problem.max_run, share * (0.6 if problem.max_run else 1))
    others = _solve(run, None, share * 0.5) if problem.max_run and problem.processes > 1 else last
    slopes = {
        (before[1] - after[1]) // (after[0] - before[0])
        for corners in (last, others)
        for before, after in pairwise(corners)
    }
    weights = sorted({0, *(min(max(0, slope), largest_weight(bounds)) for slope in slopes)})
    most = min(_MOST_WEIGHTS, _MOST_CELLS // (bounds.most_level + 1))
    for weight in weights[:: 1 + len(weights) // most]:
        least = [min(usage + weight * setups for setups, usage in each) for each in (last, others)]
        bounds.add(weight, 1, least[0] + (problem.processes - 1) * least[1])
    bounds.add(1, 0, last[0][0] + (problem.processes - 1) * others[0][0])
    publish(run, bounds)


def _solve(run: Run[Resequencing], max_run: int | None, share: float) -> list[tuple[int, int]]:
    """Offer the line's plans. Every sequence is at or above one of the returned points."""
    problem, line = run.problem, Line(run.problem.demand, max_run=max_run)
    with run.on(line, goal_for(line, run.goal.objectives), share, _SECONDS) as part:
        registry.execute("auto", part)
    entries = part.entries()
    stride = 1 + len(entries) * problem.processes * problem.mix.units // _MOST_CELLS
    for entry in entries[::stride]:
        plan = np.tile(entry.genes, (1, problem.processes))
        if problem.feasible(plan)[0]:
            run.offer(plan)
        elif not run.stopped:
            run.offer(problem.nearest_plan([entry.genes] * problem.processes))
    return [(int(setups), int(usage)) for setups, usage in part.front().corners()]
