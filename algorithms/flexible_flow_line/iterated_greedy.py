"""Iterated greedy on the job order from which all stages are dispatched."""

import math

import numpy as np

from frontier.algorithms.common.local_archive import LocalArchive, improves, keep
from frontier.algorithms.flexible_flow_line.annealing_kernels import (
    COOLING,
    AnnealingParams,
    slack_reward,
    weigh,
)
from frontier.core.arrays import Flag, Genes, Ints, Rng
from frontier.core.kernels import below, kernel, stopped, uniform
from frontier.problems.flexible_flow_line.data import ProblemData
from frontier.problems.flexible_flow_line.dispatching import Scratch, dispatch
from frontier.problems.flexible_flow_line.evaluation import USAGE, fill_scores
from frontier.problems.kernel_helpers import copy_into
from frontier.problems.sequences.moves import exchange_blocks

_MOST_REMOVED = 3
_REACH = 6
"""Each place tried costs a whole schedule, so a unit only looks this far from where it was."""


@kernel
def insert_best(
    data: ProblemData,
    order: Genes,
    places: tuple[int, int],
    rule: tuple[int, int],
    params: AnnealingParams,
    scratch: Scratch,
    scores: Ints,
) -> float:
    """Move the last unit of a partial order to the cheapest of some places. Return that cost."""
    count, (first, last) = len(order), places
    done, queue, rank, machine, free, state = scratch
    part = Scratch(done, queue[:count], rank, machine, free, state)
    exchange_blocks(order, first, count - 1, count)
    least, best = math.inf, first
    for place in range(first, last + 1):
        if place > first:
            order[place - 1], order[place] = order[place], order[place - 1]
        setup_time = dispatch(data, order, part, order[:0], rule)
        fill_scores(data, scratch.done, setup_time, scores, False)
        cost = -slack_reward(data, params, scratch, scores)
        for column in range(USAGE):
            cost += params.weights[column] * scores[column]
        if cost < least:
            least, best = cost, place
    exchange_blocks(order, best, last, last + 1)
    return least


@kernel
def iterated_greedy(
    data: ProblemData,
    order: Genes,
    rule: tuple[int, int],
    params: AnnealingParams,
    archive: LocalArchive,
    scratch: Scratch,
    rng: Rng,
    flag: Flag,
) -> None:
    """Take a few neighbouring units out and put each back where it costs least, over and over.

    The best order is left in `order`. Usage and the target level do not guide the insertions.
    """
    units = len(order)
    current, trial, genes = order.copy(), order.copy(), archive.genes[0].copy()
    scores, least, cost, steps = np.zeros(USAGE + 1, dtype=np.int64), math.inf, math.inf, 0
    while steps < params.steps and not (steps and stopped(flag)):
        copy_into(trial, current)
        removed = min(units, 1 + below(rng, _MOST_REMOVED)) if steps else 0
        centre = below(rng, units)
        for kept in range(units, units - removed, -1):
            first, last = _around(centre, kept)
            taken = first + below(rng, last - first + 1)
            exchange_blocks(trial, taken, taken + 1, kept)
        for count in range(units - removed + 1, units + 1):
            first, last = _around(centre, count)
            insert_best(data, trial[:count], (first, last), rule, params, scratch, scores)
            steps += last - first + 1
        setup_time = dispatch(data, trial, scratch, genes[:0], rule)
        fill_scores(data, scratch.done, setup_time, scores, params.weights[USAGE] != 0)
        new_cost, level, value = weigh(params, scores)
        if new_cost < least:
            least = new_cost
            copy_into(order, trial)
        new_cost -= slack_reward(data, params, scratch, scores)
        if improves(archive, level, value):
            dispatch(data, trial, scratch, genes, rule)
            keep(archive, genes, level, value)
        temperature = params.temperature * COOLING ** (steps / params.steps)
        if new_cost <= cost - temperature * math.log(1 - uniform(rng)):
            current, trial, cost = trial, current, new_cost
        steps += 2


@kernel
def _around(centre: int, count: int) -> tuple[int, int]:
    """The first and last of `count` positions that are within reach of `centre`."""
    last = min(count - 1, max(centre, _REACH) + _REACH)
    return max(0, last - 2 * _REACH), last
