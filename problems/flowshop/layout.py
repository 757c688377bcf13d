"""A sequence as a Gantt chart."""

from collections.abc import Sequence

import numpy as np

from frontier.core.arrays import Genes
from frontier.core.layout import Layout, Operation, Resource, Unit
from frontier.core.scale import Scale
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.flowshop.evaluation import completion_times
from frontier.problems.sequences.mix import strip


def lay_out(
    data: ProblemData, genes: Genes, units: tuple[Unit, ...], machines: Sequence[str], tick: Scale
) -> Layout:
    ends = completion_times(genes, data)
    rows = np.zeros(len(genes), dtype=np.int64)
    if len(data.setups) > 1:
        rows[1:] = 1 + genes[:-1].astype(np.int64) * len(data.demand) + genes[1:]
    # A setup starts as soon as the machine is free.
    ticks = np.stack([ends[1:] - data.times[genes], ends[1:], ends[:-1]], axis=2)
    ticks = np.dstack([ticks, data.setups[rows]]).transpose(1, 0, 2)
    moments = ticks if tick.divisor == 1 else ticks / tick.divisor
    return Layout(
        strips=(strip("Line", units),),
        resources=tuple(Resource(name) for name in machines),
        operations=tuple(
            Operation(name, unit, *times)
            for name, row in zip(machines, moments.tolist(), strict=True)
            for unit, times in zip(units, row, strict=True)
        ),
        output=units,
    )
