"""Fills the levels between plans whose processes all repeat one sequence."""

import numpy as np

from frontier.algorithms.resequencing.dp import Limits, full_dp, state_space
from frontier.core.arrays import Batch
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.problems.resequencing.problem import Resequencing

_SECONDS_PER_PLAN = 0.5
_NEAREST_CHILDREN = 6
_MOST_SWITCHES = 4


def switch_to_children(run: Run[Resequencing]) -> None:
    """For each plan, let the later processes switch to the best children of its last sequence."""
    problem = run.problem
    run.report("branching off")
    # In order of level: the fewer the setups, the more one setup is worth.
    plans = [problem.by_process(entry.genes) for entry in run.entries()]
    limits, buffer = Limits(run.flag, memory_budget()), int(problem.data.buffers[-1])
    switches = np.unique(np.linspace(1, problem.processes - 1, _MOST_SWITCHES).astype(np.int64))

    def variants(plan: Batch) -> Batch | None:
        data = problem.data._replace(source=plan[-1], buffers=np.array([buffer]))
        best = full_dp(state_space(data), True, limits, _SECONDS_PER_PLAN)
        if best is None:
            return None
        setups = 1 + np.count_nonzero(np.diff(plan[-1]))
        children = best.plans[np.argsort(np.abs(best.setups - setups))[:_NEAREST_CHILDREN]]
        batch = np.tile(plan, (len(switches), len(children), 1, 1))
        for copies, switch in zip(batch, switches, strict=True):
            copies[:, switch:] = children[:, np.newaxis]
        rows = batch.reshape(-1, plan.size)
        return rows[problem.feasible(rows)]

    while plans and buffer and not run.stopped:
        batch = variants(plans[0])
        if batch is None:
            buffer //= 2  # a smaller buffer's children are children too
        else:
            run.offer(batch)
            del plans[0]
