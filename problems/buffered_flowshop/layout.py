"""A feasible plan laid out in time, with a row for each station and each buffer place."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from frontier.core.arrays import Batch
from frontier.core.frozen import FrozenDict
from frontier.core.layout import Layout, Operation, Resource, Unit
from frontier.core.scale import Scale
from frontier.problems.buffered_flowshop.buffer_assignment import END, PLACE, START, UNIT, Scratch
from frontier.problems.buffered_flowshop.data import TIME, Buffer, ProblemData, Storage
from frontier.problems.buffered_flowshop.evaluation import JOB_CHANGES
from frontier.problems.sequences.mix import strip


class Shop(Protocol):
    """What a layout reads of a `BufferedFlowShop`."""

    data: ProblemData
    storage: Storage
    machines: tuple[str, ...]
    buffers: tuple[Buffer, ...]
    sizes: FrozenDict[int] | None
    units: tuple[Unit, ...]

    def scale(self, objective: str) -> Scale: ...

    def segment_names(self) -> list[str]: ...


def lay_out(problem: Shop, plan: Batch, scratch: Scratch) -> Layout:
    """`scratch` holds the checked plan."""
    places, value = _places(problem), problem.scale("makespan").value
    # A buffer's rows follow its first access station.
    rows = [(station, Resource(name)) for station, name in enumerate(problem.machines)] + places
    stays = [
        Operation(
            places[stay[PLACE]][1].name,
            problem.units[stay[UNIT]],
            value(stay[START]),
            value(stay[END]),
        )
        for stay in scratch.stays[: scratch.scores[JOB_CHANGES]].tolist()
    ]
    strips = tuple(
        strip(
            name,
            [problem.units[unit] for unit in plan[row].tolist()],
            np.flatnonzero(scratch.off[row - 1, plan[row]]).tolist() if row else (),
        )
        for row, name in enumerate(problem.segment_names())
    )
    return Layout(
        strips=strips,
        resources=tuple(resource for _, resource in sorted(rows, key=lambda row: row[0])),
        operations=(*_work(problem, plan, scratch), *stays),
        output=strips[-1].units,
    )


def _places(problem: Shop) -> list[tuple[int, Resource]]:
    """Each place with its buffer's first station, in the order of the kernels."""
    rows, taken = [], set(problem.machines)
    show_sizes = problem.sizes is not None
    for buffer in problem.buffers:
        group = f"Buffer after {' and '.join(buffer.after)}"
        station = min(map(problem.machines.index, buffer.after))
        for number, size in enumerate(buffer.sizes, 1):
            name = f"Place {number} after {'+'.join(buffer.after)}"
            name += f" (size {size})" * show_sizes
            while name in taken:
                name += "'"
            taken.add(name)
            rows.append((station, Resource(name, group, is_buffer=True)))
    return rows


def _work(problem: Shop, plan: Batch, scratch: Scratch) -> Iterator[Operation]:
    data, value = problem.data, problem.scale("makespan").value
    product = data.product.tolist()
    for station, name in enumerate(problem.machines):
        row = data.segment[station]
        is_access = station in problem.storage.station
        ends, times = scratch.ends[station].tolist(), data.times[station].tolist()
        set_by = None
        for unit in plan[row].tolist():
            start = ends[unit] - times[unit]
            setup_start, setup = start, 0
            if times[unit]:
                if set_by is not None and data.has_setups[station]:
                    setup_start = ends[set_by]
                    setup = int(data.setups[station, product[set_by], product[unit], TIME])
                set_by = unit
            moments = value(start), value(ends[unit]), value(setup_start), value(setup)
            moved = is_access and bool(scratch.off[row, unit])
            yield Operation(name, problem.units[unit], *moments, moved=moved)
