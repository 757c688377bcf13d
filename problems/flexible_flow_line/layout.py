"""A schedule laid out in time, with a row for each machine."""

from collections.abc import Sequence

import numpy as np

from frontier.core.arrays import Genes
from frontier.core.layout import Layout, Operation, Resource, Unit
from frontier.core.scale import Scale
from frontier.problems.flexible_flow_line.data import ProblemData, Stage
from frontier.problems.flexible_flow_line.evaluation import machine_lists, setups_before, time_stage


def lay_out(
    data: ProblemData, genes: Genes, units: Sequence[Unit], stages: Sequence[Stage], tick: Scale
) -> Layout:
    done, resources, operations = data.release.copy(), [], []
    for index, stage in enumerate(stages):
        time_stage(data, index, genes, done)
        lists = machine_lists(data, genes, index)
        for name, made in zip(stage.machine_names(), lists, strict=True):
            resources.append(Resource(name, stage.name))
            setups = setups_before(data, index, made)
            starts = done[made] - data.times[index, made]
            ticks = np.stack([starts, done[made], starts - setups, setups], axis=1)
            moments = ticks if tick.divisor == 1 else ticks / tick.divisor
            operations += [
                Operation(name, units[unit], *times)
                for unit, times in zip(made.tolist(), moments.tolist(), strict=True)
            ]
    return Layout(
        resources=tuple(resources),
        operations=tuple(operations),
        output=tuple(units[unit] for unit in np.argsort(done, kind="stable")),
    )
