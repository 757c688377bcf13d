"""Builds schedules by handing units, one at a time, to the machine that finishes them first."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Genes, Ints
from frontier.core.kernels import inner_kernel, lean_kernel
from frontier.problems.flexible_flow_line.data import INITIAL, ProblemData
from frontier.problems.flexible_flow_line.evaluation import END, sort_by_time
from frontier.problems.kernel_helpers import copy_into


class Scratch(NamedTuple):
    """The working arrays of a dispatcher. Each thread needs its own."""

    done: Ints
    """When each unit left its latest stage."""
    queue: Genes
    """All units, in the order in which a stage takes them."""
    rank: Genes
    """Of units that arrive together, the lowest rank goes first."""
    machine: Genes
    free: Ints
    state: Ints


def new_scratch(data: ProblemData) -> Scratch:
    units, most = len(data.release), int(data.machines.max())
    queue, rank, machine = (np.arange(units, dtype=np.int32) for _ in range(3))
    free, state = np.zeros((2, most), dtype=np.int64)
    return Scratch(data.release.copy(), queue, rank, machine, free, state)


def blank_genes(data: ProblemData) -> Genes:
    return np.full(data.offsets[-1], END, dtype=np.int32)


@inner_kernel
def write_stage(data: ProblemData, stage: int, scratch: Scratch, genes: Genes) -> None:
    """Write the stage in which each visitor in the queue goes last on its `scratch.machine`."""
    place = scratch.free
    for machine in range(data.machines[stage]):
        place[machine] = 0
    for unit in scratch.queue:
        if data.times[stage, unit]:
            place[scratch.machine[unit]] += 1
    start = data.offsets[stage]
    for machine in range(data.machines[stage]):
        end = start + place[machine]
        genes[end], place[machine] = END, start
        start = end + 1
    for unit in scratch.queue:
        if data.times[stage, unit]:
            genes[place[scratch.machine[unit]]] = unit
            place[scratch.machine[unit]] += 1


@lean_kernel
def place_greedily(
    data: ProblemData, stage: int, scratch: Scratch, genes: Genes, setup_weight: int
) -> int:
    """Append each visitor in the queue where it ends first. Return the stage's setup time.

    A setup counts `setup_weight` more times against a machine. Ties go to the lower machine. With
    empty `genes` the stage is only timed.
    """
    done, free, state, setups = scratch.done, scratch.free, scratch.state, data.setups[stage]
    machines, setup_time, times = data.machines[stage], 0, data.times[stage]
    for machine in range(machines):
        free[machine], state[machine] = data.ready[stage], INITIAL
    for unit in scratch.queue:
        if times[unit]:
            product, arrival = data.product[unit], done[unit]
            chosen, setup = 0, setups[state[0], product]
            least = max(free[0], arrival) + (1 + setup_weight) * setup
            for machine in range(1, machines):
                own = setups[state[machine], product]
                cost = max(free[machine], arrival) + (1 + setup_weight) * own
                if cost < least:
                    chosen, least, setup = machine, cost, own
            free[chosen] = done[unit] = least - setup_weight * setup + times[unit]
            state[chosen], scratch.machine[unit] = data.state[unit], chosen
            setup_time += setup
    if len(genes):
        write_stage(data, stage, scratch, genes)
    return setup_time


@lean_kernel
def serve_fifo(
    data: ProblemData, first_stage: int, scratch: Scratch, genes: Genes, setup_weight: int
) -> int:
    """Schedule a stage and all later ones first come, first served. Return their setup time."""
    setup_time = 0
    for stage in range(first_stage, len(data.machines)):
        sort_by_time(scratch.queue, scratch.done, scratch.rank)
        setup_time += place_greedily(data, stage, scratch, genes, setup_weight)
    return setup_time


@lean_kernel
def dispatch(
    data: ProblemData, order: Genes, scratch: Scratch, genes: Genes, rule: tuple[int, int]
) -> int:
    """Schedule the whole line from an order of the units. Return the setup time.

    The rule is how many stages keep that order, and the `setup_weight`. Later stages take units
    as they come.
    """
    kept_stages, setup_weight = rule
    copy_into(scratch.done, data.release)
    for position in range(len(order)):
        scratch.queue[position] = order[position]
        scratch.rank[order[position]] = position
    setup_time = 0
    for stage in range(kept_stages):
        setup_time += place_greedily(data, stage, scratch, genes, setup_weight)
    return setup_time + serve_fifo(data, kept_stages, scratch, genes, setup_weight)


def dispatched(
    data: ProblemData, order: Genes | Ints, kept_stages: int = 1, setup_weight: int = 0
) -> Genes:
    genes = blank_genes(data)
    dispatch(data, order.astype(np.int32), new_scratch(data), genes, (kept_stages, setup_weight))
    return genes
