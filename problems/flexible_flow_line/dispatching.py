"""Builds schedules by handing units, one at a time, to the machine that finishes them first."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Genes, Ints
from frontier.core.kernels import inner_kernel, lean_kernel
from frontier.problems.flexible_flow_line.evaluation import (
    END,
    INITIAL,
    Plant,
    copy_into,
    sort_by_time,
)


class Desk(NamedTuple):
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


def new_desk(plant: Plant) -> Desk:
    units, most = len(plant.release), int(plant.machines.max())
    queue, rank, machine = (np.arange(units, dtype=np.int32) for _ in range(3))
    free, state = np.zeros((2, most), dtype=np.int64)
    return Desk(plant.release.copy(), queue, rank, machine, free, state)


def blank_genes(plant: Plant) -> Genes:
    return np.full(plant.offsets[-1], END, dtype=np.int32)


@inner_kernel
def write_stage(plant: Plant, stage: int, desk: Desk, genes: Genes) -> None:
    """Write the stage in which each visitor in the queue goes last on its `desk.machine`."""
    place = desk.free
    for machine in range(plant.machines[stage]):
        place[machine] = 0
    for unit in desk.queue:
        if plant.times[stage, unit]:
            place[desk.machine[unit]] += 1
    start = plant.offsets[stage]
    for machine in range(plant.machines[stage]):
        end = start + place[machine]
        genes[end], place[machine] = END, start
        start = end + 1
    for unit in desk.queue:
        if plant.times[stage, unit]:
            genes[place[desk.machine[unit]]] = unit
            place[desk.machine[unit]] += 1


@lean_kernel
def place_greedily(plant: Plant, stage: int, desk: Desk, genes: Genes, thrift: int) -> int:
    """Append each visitor in the queue where it ends first. Return the stage's setup time.

    A setup counts `thrift` more times against a machine. Ties go to the lower machine. With empty
    `genes` the stage is only timed.
    """
    done, free, state, setups = desk.done, desk.free, desk.state, plant.setups[stage]
    machines, paid, times = plant.machines[stage], 0, plant.times[stage]
    for machine in range(machines):
        free[machine], state[machine] = plant.ready[stage], INITIAL
    for unit in desk.queue:
        if times[unit]:
            product, arrival = plant.product[unit], done[unit]
            chosen, setup = 0, setups[state[0], product]
            least = max(free[0], arrival) + (1 + thrift) * setup
            for machine in range(1, machines):
                own = setups[state[machine], product]
                cost = max(free[machine], arrival) + (1 + thrift) * own
                if cost < least:
                    chosen, least, setup = machine, cost, own
            free[chosen] = done[unit] = least - thrift * setup + times[unit]
            state[chosen], desk.machine[unit] = plant.state[unit], chosen
            paid += setup
    if len(genes):
        write_stage(plant, stage, desk, genes)
    return paid


@lean_kernel
def serve_in_turn(plant: Plant, first_stage: int, desk: Desk, genes: Genes, thrift: int) -> int:
    """Schedule a stage and all later ones first come, first served. Return their setup time."""
    paid = 0
    for stage in range(first_stage, len(plant.machines)):
        sort_by_time(desk.queue, desk.done, desk.rank)
        paid += place_greedily(plant, stage, desk, genes, thrift)
    return paid


@lean_kernel
def dispatch(plant: Plant, order: Genes, desk: Desk, genes: Genes, rule: tuple[int, int]) -> int:
    """Schedule the whole line from an order of the units. Return the setup time.

    The rule is how many stages keep that order, and the thrift. Later stages take units as they
    come.
    """
    keeping, thrift = rule
    copy_into(desk.done, plant.release)
    for position in range(len(order)):
        desk.queue[position] = order[position]
        desk.rank[order[position]] = position
    paid = 0
    for stage in range(keeping):
        paid += place_greedily(plant, stage, desk, genes, thrift)
    return paid + serve_in_turn(plant, keeping, desk, genes, thrift)


def dispatched(plant: Plant, order: Genes | Ints, keeping: int = 1, thrift: int = 0) -> Genes:
    genes = blank_genes(plant)
    dispatch(plant, order.astype(np.int32), new_desk(plant), genes, (keeping, thrift))
    return genes
