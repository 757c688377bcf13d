"""Bounds from giving every unit one predecessor and one successor, without ruling out loops."""

import numpy as np
from ortools.graph.python import linear_sum_assignment  # type: ignore[import-untyped]

from frontier.algorithms.flexible_flow_line.construction import LineRun
from frontier.core.arrays import Genes, Ints
from frontier.problems.flexible_flow_line.bounds import heads_and_tails
from frontier.problems.flexible_flow_line.data import INITIAL, ProblemData, visitors

_MOST_UNITS = 500


def assignment_bounds(run: LineRun) -> None:
    data, floors = run.problem.data, run.problem.floors()
    if not data.setups.any() or not {"makespan", "setup_time"} & set(run.goal.involved):
        return
    heads, tails = heads_and_tails(data, run.problem.least_setups)
    nothing = np.zeros_like(data.release)
    makespan, setup_time = floors["makespan"], 0
    for stage in np.argsort(-data.times.sum(axis=1) / data.machines).tolist():
        units = visitors(data, stage)
        if run.stopped or not 0 < len(units) <= _MOST_UNITS:
            continue
        if "setup_time" in run.goal.involved:
            setup_time += _cheapest(data, stage, units, (nothing, nothing), idle=0)
        if "makespan" in run.goal.involved:
            # An idle machine lasts the makespan too, of which a bound is known.
            ends = _cheapest(data, stage, units, (heads[stage], tails[stage]), idle=makespan)
            busy = ends + int(data.times[stage].sum())
            makespan = max(makespan, -(-busy // min(len(units), int(data.machines[stage]))))
    run.floor_objectives(
        floors | {"makespan": makespan, "setup_time": max(setup_time, floors["setup_time"])}
    )


def _cheapest(
    data: ProblemData, stage: int, units: Genes, ends: tuple[Ints, Ints], idle: int
) -> int:
    """The least sum of setups and of what a machine's first and last unit add. 0 on overflow."""
    count, products = len(units), data.product[units]
    size = count + min(count, data.machines[stage])
    costs = np.full((size, size), idle, dtype=np.int64)
    costs[:count, :count] = data.setups[stage][np.ix_(data.state[units], products)]
    costs[count:, :count] = ends[0][units] + data.setups[stage, INITIAL, products]
    costs[:count, count:] = ends[1][units, np.newaxis]
    allowed = np.ones((size, size), dtype=np.bool_)
    np.fill_diagonal(allowed[:count, :count], False)
    before, after = np.nonzero(allowed)
    solver = linear_sum_assignment.SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(before.astype(np.int32), after.astype(np.int32), costs[allowed])
    return int(solver.optimal_cost()) if solver.solve() == solver.OPTIMAL else 0
