"""Bounds from giving every unit one predecessor and one successor, without ruling out loops."""

import numpy as np
from ortools.graph.python import linear_sum_assignment  # type: ignore[import-untyped]

from frontier.algorithms.flexible_flow_line.construction import LineRun
from frontier.core.arrays import Genes, Ints
from frontier.problems.flexible_flow_line.bounds import heads_and_tails
from frontier.problems.flexible_flow_line.evaluation import INITIAL, Plant, visitors

_MOST_UNITS = 500


def tighten_floors(run: LineRun) -> None:
    plant, floors = run.problem.plant, run.problem.floors()
    if not plant.setups.any() or not {"makespan", "setup_time"} & set(run.goal.involved):
        return
    heads, tails = heads_and_tails(plant, run.problem.ways_in)
    nothing = np.zeros_like(plant.release)
    makespan, setup_time = floors["makespan"], 0
    for stage in np.argsort(-plant.times.sum(axis=1) / plant.machines).tolist():
        units = visitors(plant, stage)
        if run.stopped or not 0 < len(units) <= _MOST_UNITS:
            continue
        if "setup_time" in run.goal.involved:
            setup_time += _cheapest(plant, stage, units, (nothing, nothing), idle=0)
        if "makespan" in run.goal.involved:
            # An idle machine lasts the makespan too, of which a bound is known.
            ends = _cheapest(plant, stage, units, (heads[stage], tails[stage]), idle=makespan)
            busy = ends + int(plant.times[stage].sum())
            makespan = max(makespan, -(-busy // min(len(units), int(plant.machines[stage]))))
    run.floor_objectives(
        floors | {"makespan": makespan, "setup_time": max(setup_time, floors["setup_time"])}
    )


def _cheapest(plant: Plant, stage: int, units: Genes, ends: tuple[Ints, Ints], idle: int) -> int:
    """The least sum of setups and of what a machine's first and last unit add. 0 on overflow."""
    count, products = len(units), plant.product[units]
    size = count + min(count, plant.machines[stage])
    costs = np.full((size, size), idle, dtype=np.int64)
    costs[:count, :count] = plant.setups[stage][np.ix_(plant.state[units], products)]
    costs[count:, :count] = ends[0][units] + plant.setups[stage, INITIAL, products]
    costs[:count, count:] = ends[1][units, np.newaxis]
    allowed = np.ones((size, size), dtype=np.bool_)
    np.fill_diagonal(allowed[:count, :count], False)
    before, after = np.nonzero(allowed)
    solver = linear_sum_assignment.SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(before.astype(np.int32), after.astype(np.int32), costs[allowed])
    return int(solver.optimal_cost()) if solver.solve() == solver.OPTIMAL else 0
