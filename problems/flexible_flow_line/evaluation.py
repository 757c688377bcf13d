"""Times and scores of schedules, in whole ticks.

The genes of a schedule list, stage by stage and machine by machine, the units that each machine
makes, with `END` after each machine's list. Every operation starts as early as it can.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.kernels import inner_kernel, kernel, lean_kernel
from frontier.problems.sequences.usage import raw_usage

END = -1
INITIAL = 0
"""The state of a machine that has made nothing yet."""

MAKESPAN, SETUP_TIME, FLOW_TIME, USAGE = range(4)


class Plant(NamedTuple):
    """A line's data as kernels take it."""

    times: Ints
    """`[stage][unit]`; 0 where the unit skips the stage."""
    setups: Ints
    """`[stage][state of the machine][product that comes next]`."""
    product: Ints
    state: Ints
    """The state in which each unit leaves a machine."""
    release: Ints
    ready: Ints
    machines: Ints
    offsets: Ints
    """Where each stage begins in the genes, and where the last one ends."""
    demand: Ints


def visitors(plant: Plant, stage: int) -> Genes:
    return np.flatnonzero(plant.times[stage]).astype(np.int32)


def machine_lists(plant: Plant, genes: Genes, stage: int) -> list[Genes]:
    part = genes[plant.offsets[stage] : plant.offsets[stage + 1]]
    return [made[:-1] for made in np.split(part, np.flatnonzero(part == END)[:-1] + 1)]


def stage_genes(plant: Plant, stage: int, lists: Sequence[Iterable[int]]) -> Genes:
    """The inverse of `machine_lists`. Machines without a list stay idle."""
    genes = [gene for made in lists for gene in (*made, END)]
    return np.array(genes + [END] * (plant.machines[stage] - len(lists)), dtype=np.int32)


def setups_paid(plant: Plant, stage: int, made: Genes) -> Ints:
    """The setup before each unit that one machine makes."""
    states = np.append(INITIAL, plant.state[made])[:-1]
    setups: Ints = plant.setups[stage, states, plant.product[made]]
    return setups


@inner_kernel
def copy_into(target: Genes | Ints, source: Genes | Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@lean_kernel
def time_stage(plant: Plant, stage: int, genes: Genes, done: Ints) -> int:
    """Advance `done`, the units' latest completions, over a stage. Return its setup time."""
    free, state, paid = plant.ready[stage], INITIAL, 0
    for index in range(plant.offsets[stage], plant.offsets[stage + 1]):
        unit = genes[index]
        if unit == END:
            free, state = plant.ready[stage], INITIAL
            continue
        setup = plant.setups[stage, state, plant.product[unit]]
        free = max(free, done[unit]) + setup + plant.times[stage, unit]
        done[unit], state = free, plant.state[unit]
        paid += setup
    return paid


@lean_kernel
def time_stages(plant: Plant, genes: Genes, done: Ints, stages: int) -> int:
    """Fill `done` with the completions after so many stages. Return their setup time."""
    copy_into(done, plant.release)
    paid = 0
    for stage in range(stages):
        paid += time_stage(plant, stage, genes, done)
    return paid


@inner_kernel
def sort_by_time(order: Genes, done: Ints, rank: Genes) -> None:
    """Sort units by `done`, then by `rank`. Shell's sort, since they come nearly in order."""
    gap = 1
    while gap * 40 < len(order):
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, len(order)):
            unit, place = order[index], index
            time = done[unit]
            while place >= gap:
                before = order[place - gap]
                if done[before] < time or (done[before] == time and rank[before] < rank[unit]):
                    break
                order[place] = before
                place -= gap
            order[place] = unit
        gap //= 3


@kernel
def numbered(count: int) -> Genes:
    numbers = np.empty(count, dtype=np.int32)
    for number in range(count):
        numbers[number] = number
    return numbers


@kernel
def fill_scores(plant: Plant, done: Ints, paid: int, scores: Ints, with_usage: bool) -> None:
    """Score a timed schedule. Units that finish together leave in the order of the demand."""
    latest = total = 0
    for time in done:
        latest = max(latest, time)
        total += time
    scores[MAKESPAN], scores[SETUP_TIME], scores[FLOW_TIME] = latest, paid, total
    scores[USAGE] = 0
    if with_usage:
        leaving = numbered(len(done))
        # With one unit of each product every order has the same usage.
        if len(plant.demand) < len(done):
            sort_by_time(leaving, done, numbered(len(done)))
        for position in range(len(done)):
            leaving[position] = plant.product[leaving[position]]
        scores[USAGE] = raw_usage(leaving, plant.demand)


@kernel
def score_schedules(plant: Plant, batch: Batch, scores: Ints) -> None:
    done = np.empty(len(plant.release), dtype=np.int64)
    for row in range(len(batch)):
        paid = time_stages(plant, batch[row], done, len(plant.machines))
        fill_scores(plant, done, paid, scores[row], len(plant.demand) > 0)


def leaving_order(plant: Plant, genes: Genes) -> Genes:
    done = np.empty_like(plant.release)
    time_stages(plant, genes, done, len(plant.machines))
    return np.argsort(done, kind="stable").astype(np.int32)
