"""One run of simulated annealing. Every neighbour that it scores may join the local archive."""

import math
from typing import NamedTuple

import numpy as np

from frontier.algorithms.common.directions import Direction, cost_of
from frontier.algorithms.common.local_archive import LocalArchive, improves, keep
from frontier.algorithms.flowshop.delta_evaluation import (
    HeadsAndTails,
    invalidate,
    new_heads_and_tails,
    update_timing,
)
from frontier.algorithms.flowshop.moves import change_runs, run_end
from frontier.core.arrays import Flag, Floats, Genes, Ints, Rng
from frontier.core.kernels import below, lean_kernel, stopped, uniform
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.flowshop.evaluation import (
    FLOW_TIME,
    MAKESPAN,
    SETUP_TIME,
    SETUPS,
    USAGE,
    setup_row,
)
from frontier.problems.kernel_helpers import copy_into

_WORK_PER_MOVE = 60
_FINAL_ACCEPTANCE = 0.001
_ADAPTATION_RATE = 0.05


class AnnealingParams(NamedTuple):
    goal_rows: Floats
    direction: Direction
    acceptance: float
    """The share of worsening moves taken at first. It falls as the work is used up."""
    work: float
    """In operations timed."""


class AnnealingState(NamedTuple):
    """The current sequence and its raw scores, each with a copy on which moves are tried."""

    sequence: Genes
    trial: Genes
    scores: Ints
    tried: Ints
    ranks: Ints
    """By position: how many units of its product come before it."""
    counts: Ints
    free: Ints
    timing: HeadsAndTails


def new_state(data: ProblemData, start: Genes, scores: Ints) -> AnnealingState:
    ranks, counts, free = (np.zeros(size, np.int64) for size in (len(start), *data.times.shape))
    return AnnealingState(
        start.copy(),
        start.copy(),
        scores.copy(),
        scores.copy(),
        ranks,
        counts,
        free,
        new_heads_and_tails(data),
    )


@lean_kernel
def anneal(
    state: AnnealingState,
    data: ProblemData,
    setup_sums: Ints,
    params: AnnealingParams,
    archive: LocalArchive,
    rng: Rng,
    flag: Flag,
) -> None:
    """Move the state on until the work is used up. Scores that carry no weight go stale.

    Moves sweep along the sequence, so that each is timed over its own stretch alone.
    `setup_sums` holds each row of setups summed over the machines.
    """
    demand, times, setups = data
    sequence, trial, scores, tried, ranks, counts, free, timing = state
    heads, tails, known = timing
    units, products, machines, rows = len(sequence), len(times), times.shape[1], len(setups)
    on_level, on_value, direction = params.goal_rows[0], params.goal_rows[1], params.direction
    with_flow = on_level[FLOW_TIME] + on_value[FLOW_TIME] > 0
    with_usage = on_level[USAGE] + on_value[USAGE] > 0
    timed = with_flow or on_level[MAKESPAN] + on_value[MAKESPAN] > 0
    for index in range(units):
        ranks[index] = counts[sequence[index]]
        counts[sequence[index]] += 1
    level = value = 0.0
    for objective in range(len(scores)):
        level += on_level[objective] * scores[objective]
        value += on_value[objective] * scores[objective]
    cost = cost_of(direction, level, value)
    reach = min(units, 3 * products) if units > products else units
    cursor, work, next_look, rises = below(rng, units), 0, 0, 0
    temperature, acceptance = math.inf, params.acceptance
    while work < params.work:
        if work >= next_look:
            if stopped(flag):
                return
            next_look = work + 20_000
            cooling = (_FINAL_ACCEPTANCE / params.acceptance) ** (work / params.work)
            acceptance = params.acceptance * cooling
        cursor = run_end(sequence, cursor)
        cursor = 0 if cursor == units else cursor
        start, end = change_runs(trial, cursor, reach, demand[sequence[cursor]] > 1, rng)
        work += _WORK_PER_MOVE + 3 * (end - start)
        while start < end and trial[start] == sequence[start]:
            start += 1
        while start < end and trial[end - 1] == sequence[end - 1]:
            end -= 1
        if start == end:
            continue

        usage = runs = setup_time = 0
        if with_usage:
            for index in range(end - 1, start - 1, -1):
                counts[sequence[index]] = ranks[index]
            # A unit adds to the usage of its own and every later position; see `raw_usage`.
            for index in range(start, end):
                old, new = sequence[index], trial[index]
                usage += 2 * units * (units - index) * (counts[new] - ranks[index])
                usage += index * (index + 1) * (demand[new] - demand[old])
                counts[new] += 1
        if on_level[SETUPS] + on_value[SETUPS] + on_level[SETUP_TIME] + on_value[SETUP_TIME] > 0:
            for index in range(max(start, 1), min(end + 1, units)):
                runs += int(trial[index] != trial[index - 1])
                runs -= int(sequence[index] != sequence[index - 1])
                setup_time += setup_sums[setup_row(rows, products, trial[index - 1], trial[index])]
                setup_time -= setup_sums[
                    setup_row(rows, products, sequence[index - 1], sequence[index])
                ]
        tried[USAGE] = scores[USAGE] + usage
        tried[SETUPS] = scores[SETUPS] + runs
        tried[SETUP_TIME] = scores[SETUP_TIME] + setup_time

        if timed:
            until = units if with_flow else end
            if known[0] < start or known[1] < units - until:
                update_timing(sequence, units, data, timing, start, units - until)
            copy_into(free, heads[start])
            last, flow_time, makespan = sequence[start - 1] if start else -1, 0, 0
            for index in range(start, until):
                product = trial[index]
                row, done = setup_row(rows, products, last, product), 0
                for machine in range(machines):
                    done = max(done, free[machine] + setups[row, machine]) + times[product, machine]
                    free[machine] = done
                flow_time += done
                last = product
            row = setup_row(rows, products, last, sequence[until] if until < units else -1)
            for machine in range(machines):
                rest = setups[row, machine] + tails[units - until, machine]
                makespan = max(makespan, free[machine] + rest)
            if with_flow:
                for index in range(start):
                    flow_time += heads[index + 1, machines - 1]
            tried[MAKESPAN], tried[FLOW_TIME] = makespan, flow_time
            work += (until - start) * machines

        level = value = 0.0
        for objective in range(len(scores)):
            level += on_level[objective] * tried[objective]
            value += on_value[objective] * tried[objective]
        if improves(archive, level, value):
            keep(archive, trial, level, value)
            work += units // 8

        rise = cost_of(direction, level, value) - cost
        taken = rise <= 0
        if not taken:
            # The temperature follows whatever gives the wanted share, so it needs no scale.
            rises += 1
            if rises <= 20:
                temperature = min(temperature, rise / 4)
            else:
                taken = rise < 12 * temperature and uniform(rng) < math.exp(-rise / temperature)
                temperature *= 1 + _ADAPTATION_RATE * (acceptance - taken)
        if not taken:
            copy_into(trial[start:end], sequence[start:end])
            continue
        for index in range(end - 1, start - 1, -1):
            counts[sequence[index]] = ranks[index]
        for index in range(start, end):
            sequence[index] = trial[index]
            ranks[index] = counts[trial[index]]
            counts[trial[index]] += 1
        copy_into(scores, tried)
        cost = cost_of(direction, level, value)
        invalidate(known, start, units - end)
