"""A schedule laid out in time, with a row for each machine."""

from typing import TYPE_CHECKING

import numpy as np

from frontier.core.arrays import Genes
from frontier.core.layout import Layout, Operation, Resource
from frontier.problems.flexible_flow_line.evaluation import machine_lists, setups_before, time_stage

if TYPE_CHECKING:
    from frontier.problems.flexible_flow_line.problem import FlexibleFlowLine


def lay_out(problem: "FlexibleFlowLine", genes: Genes) -> Layout:
    data, divisor = problem.data, problem.scale("makespan").divisor
    done, resources, operations = data.release.copy(), [], []
    for index, stage in enumerate(problem.stages):
        time_stage(data, index, genes, done)
        lists = machine_lists(data, genes, index)
        for name, made in zip(stage.machine_names(), lists, strict=True):
            resources.append(Resource(name, stage.name))
            setups = setups_before(data, index, made)
            starts = done[made] - data.times[index, made]
            ticks = np.stack([starts, done[made], starts - setups, setups], axis=1)
            moments = ticks if divisor == 1 else ticks / divisor
            operations += [
                Operation(name, problem.units[unit], *times)
                for unit, times in zip(made.tolist(), moments.tolist(), strict=True)
            ]
    return Layout(
        resources=tuple(resources),
        operations=tuple(operations),
        output=tuple(problem.units[unit] for unit in np.argsort(done, kind="stable")),
    )
