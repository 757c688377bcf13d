"""Times and scores of schedules, in whole ticks.

The genes of a schedule list, stage by stage and machine by machine, the units that each machine
makes, with `END` after each machine's list. Every operation starts as early as it can.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.kernels import inner_kernel, kernel, lean_kernel
from frontier.problems.flexible_flow_line.data import INITIAL, ProblemData
from frontier.problems.kernel_helpers import copy_into
from frontier.problems.sequences.usage import raw_usage

END = -1

MAKESPAN, SETUP_TIME, FLOW_TIME, USAGE = range(4)


def machine_lists(data: ProblemData, genes: Genes, stage: int) -> list[Genes]:
    """The units that each machine of a stage makes, in order."""
    part = genes[data.offsets[stage] : data.offsets[stage + 1]]
    return [made[:-1] for made in np.split(part, np.flatnonzero(part == END)[:-1] + 1)]


def stage_genes(data: ProblemData, stage: int, lists: Sequence[Iterable[int]]) -> Genes:
    """The inverse of `machine_lists`. Machines without a list stay idle."""
    genes = [gene for made in lists for gene in (*made, END)]
    return np.array(genes + [END] * (data.machines[stage] - len(lists)), dtype=np.int32)


def setups_before(data: ProblemData, stage: int, made: Genes) -> Ints:
    """The setup before each unit that one machine makes."""
    states = np.append(INITIAL, data.state[made])[:-1]
    setups: Ints = data.setups[stage, states, data.product[made]]
    return setups


@lean_kernel
def time_stage(data: ProblemData, stage: int, genes: Genes, done: Ints) -> int:
    """Advance `done`, the units' latest completions, over a stage. Return its setup time."""
    free, state, setup_time = data.ready[stage], INITIAL, 0
    for index in range(data.offsets[stage], data.offsets[stage + 1]):
        unit = genes[index]
        if unit == END:
            free, state = data.ready[stage], INITIAL
            continue
        setup = data.setups[stage, state, data.product[unit]]
        free = max(free, done[unit]) + setup + data.times[stage, unit]
        done[unit], state = free, data.state[unit]
        setup_time += setup
    return setup_time


@lean_kernel
def time_stages(data: ProblemData, genes: Genes, done: Ints, stages: int) -> int:
    """Fill `done` with the completions after so many stages. Return their setup time."""
    copy_into(done, data.release)
    setup_time = 0
    for stage in range(stages):
        setup_time += time_stage(data, stage, genes, done)
    return setup_time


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
def fill_scores(
    data: ProblemData, done: Ints, setup_time: int, scores: Ints, with_usage: bool
) -> None:
    """Score a timed schedule. Units that finish together leave in the order of the demand."""
    latest = total = 0
    for time in done:
        latest = max(latest, time)
        total += time
    scores[MAKESPAN], scores[SETUP_TIME], scores[FLOW_TIME] = latest, setup_time, total
    scores[USAGE] = 0
    if with_usage:
        leaving = np.arange(len(done), dtype=np.int32)
        # With one unit of each product every order has the same usage.
        if len(data.demand) < len(done):
            sort_by_time(leaving, done, leaving.copy())
        for position in range(len(done)):
            leaving[position] = data.product[leaving[position]]
        scores[USAGE] = raw_usage(leaving, data.demand)


@kernel
def score_schedules(data: ProblemData, batch: Batch, scores: Ints) -> None:
    """Fill a row of `scores` for each schedule."""
    done = np.empty(len(data.release), dtype=np.int64)
    for row in range(len(batch)):
        setup_time = time_stages(data, batch[row], done, len(data.machines))
        fill_scores(data, done, setup_time, scores[row], len(data.demand) > 0)


def leaving_order(data: ProblemData, genes: Genes) -> Genes:
    """The units by their last completion."""
    done = np.empty_like(data.release)
    time_stages(data, genes, done, len(data.machines))
    return np.argsort(done, kind="stable").astype(np.int32)
