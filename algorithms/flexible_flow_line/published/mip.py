"""Kurz's mixed-integer program for the makespan, with big-M rows.

CP-SAT solves it, since it works in whole numbers: a tolerance times a big M would blur the proof.
"""

from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from frontier.algorithms.common.cp_sat import minimise
from frontier.algorithms.common.deadline import OutOfTime, check_time
from frontier.algorithms.flexible_flow_line import cp_arcs
from frontier.algorithms.flexible_flow_line.construction import (
    LineRun,
    note_makespan_only,
)
from frontier.core.errors import InputError
from frontier.problems.flexible_flow_line.data import visitors
from frontier.problems.flexible_flow_line.evaluation import END


def mip(run: LineRun, settings: object) -> None:
    data = run.problem.data
    if not cp_arcs.fits_solver(data):
        raise InputError("The times have too many digits for the MIP. Round them, or use auto.")
    note_makespan_only(run)
    run.report("building the model")
    model: Any = cp_model.CpModel()
    done, arcs = data.release.tolist(), []
    try:
        for stage in range(len(data.machines)):
            arcs.append(_add_stage(run, model, stage, done))
    except OutOfTime:
        return
    makespan = model.new_int_var(0, cp_arcs.horizons(data)[-1], "z")
    for completion in done:
        model.add(makespan >= completion)

    def offer(values: Any) -> None:
        stages = [cp_arcs.follow_arcs(data, stage, own, values) for stage, own in enumerate(arcs)]
        run.offer(np.concatenate(stages))

    run.report("solving")
    bound = minimise(run, model, makespan, offer).bound
    run.floor_objectives({"makespan": bound})
    run.detail(mip_bound=run.problem.scale("makespan").value(bound))


def _add_stage(run: LineRun, model: Any, stage: int, done: list[Any]) -> cp_arcs.Arcs:
    """Add a stage's rows, and advance `done`. A unit that skips it keeps its completion."""
    data = run.problem.data
    units = visitors(data, stage).tolist()
    horizon, longest = cp_arcs.horizons(data)[stage], cp_arcs.longest_operations(data)[stage]
    arcs = cp_arcs.new_arcs(run, model, stage)
    ends = {unit: model.new_int_var(0, horizon, "") for unit in units}
    ends[END] = int(data.ready[stage])
    model.add(sum(arcs[END, unit] for unit in units) <= int(data.machines[stage]))
    for unit in units:
        check_time(run)
        others = [other for other in ends if other != unit]
        model.add(sum(arcs[other, unit] for other in others) == 1)
        model.add(sum(arcs[unit, other] for other in others) == 1)
        for before in others:
            length = cp_arcs.setup_between(data, stage, before, unit) + int(data.times[stage, unit])
            apart, most = 1 - arcs[before, unit], int(longest[unit])
            model.add(ends[unit] - ends[before] + (horizon + most) * apart >= length)
            model.add(ends[unit] - done[unit] + most * apart >= length)
        done[unit] = ends[unit]
    return arcs
