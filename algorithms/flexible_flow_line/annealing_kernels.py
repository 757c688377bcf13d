"""Simulated annealing on any objectives, over job orders or over whole schedules."""

import math
from typing import NamedTuple

import numpy as np

from frontier.algorithms.common.local_archive import LocalArchive, improves, keep
from frontier.core.arrays import Flag, Floats, Genes, Ints, Rng
from frontier.core.kernels import below, inner_kernel, kernel, stopped, uniform
from frontier.problems.flexible_flow_line.data import ProblemData
from frontier.problems.flexible_flow_line.dispatching import Scratch, dispatch
from frontier.problems.flexible_flow_line.evaluation import (
    MAKESPAN,
    USAGE,
    fill_scores,
    sort_by_time,
    time_stages,
)
from frontier.problems.flexible_flow_line.moves import vary_schedule
from frontier.problems.kernel_helpers import copy_into
from frontier.problems.sequences.moves import exchange_blocks

COOLING = 1 / 8
"""The last temperature of a run, as a share of its first."""
_SLACK_SHARE = 0.35


class AnnealingParams(NamedTuple):
    """What one annealing run minimises, and how it cools."""

    goal: Ints
    """`Goal.rows`."""
    weights: Floats
    """The cost of one raw unit of each objective."""
    target: float
    penalty: float
    """A further cost for each unit by which the level exceeds the target."""
    temperature: float
    steps: int


@inner_kernel
def weigh(params: AnnealingParams, scores: Ints) -> tuple[float, float, float]:
    """The cost, the level and the value of raw scores."""
    cost = level = value = 0.0
    for column in range(len(scores)):
        level += params.goal[0, column] * scores[column]
        value += params.goal[1, column] * scores[column]
        cost += params.weights[column] * scores[column]
    return cost + params.penalty * max(0.0, level - params.target), level, value


@inner_kernel
def slack_reward(
    data: ProblemData, params: AnnealingParams, scratch: Scratch, scores: Ints
) -> float:
    """A discount for last-stage machines that end early, and so have room for more work."""
    machines, slack = data.machines[-1], 0.0
    for machine in range(machines):
        slack += scores[MAKESPAN] - scratch.free[machine]
    return float(_SLACK_SHARE * max(0.0, params.weights[MAKESPAN]) * slack / machines)


@kernel
def anneal_order(
    data: ProblemData,
    order: Genes,
    rule: tuple[int, int],
    params: AnnealingParams,
    archive: LocalArchive,
    scratch: Scratch,
    rng: Rng,
    flag: Flag,
) -> None:
    """Vary the order from which `dispatch` builds a schedule. The best is left in `order`."""
    units = len(order)
    current, trial, genes = order.copy(), order.copy(), archive.genes[0].copy()
    scores = np.zeros(USAGE + 1, dtype=np.int64)
    least, cost, temperature = math.inf, math.inf, params.temperature
    cooling = COOLING ** (1 / params.steps)
    for step in range(params.steps):
        if step and (stopped(flag) or units < 2):
            return
        copy_into(trial, current)
        if step:
            _vary_order(trial, rng)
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
        if new_cost <= cost - temperature * math.log(1 - uniform(rng)):
            current, trial, cost = trial, current, new_cost
        temperature *= cooling


@inner_kernel
def _vary_order(order: Genes, rng: Rng) -> None:
    """Swap two units, or move one or a short block, mostly not far."""
    units = len(order)
    distance = int(float(units) ** math.sqrt(uniform(rng)) - 0.5)
    distance = max(1, min(units - 1, distance))
    first = below(rng, units - distance)
    last, move = first + distance, uniform(rng)
    if move < 0.35:
        order[first], order[last] = order[last], order[first]
        return
    block = 1 if move < 0.8 else 1 + int(distance * uniform(rng) ** 2)
    middle = first + block if uniform(rng) < 0.5 else last + 1 - block
    exchange_blocks(order, first, middle, last + 1)


@kernel
def anneal_schedule(
    data: ProblemData,
    start: Genes,
    params: AnnealingParams,
    archive: LocalArchive,
    scratch: Scratch,
    rng: Rng,
    flag: Flag,
) -> None:
    """Vary the machines and sequences of all stages, by the problem's own moves."""
    current, trial, leaving = start.copy(), start.copy(), scratch.rank.copy()
    scores = np.zeros(USAGE + 1, dtype=np.int64)
    cost, temperature, accepted = math.inf, params.temperature, 0
    cooling = COOLING ** (1 / params.steps)
    for step in range(params.steps):
        if step and stopped(flag):
            return
        copy_into(trial, current)
        if step:
            vary_schedule(data, trial, leaving, scratch, rng)
        setup_time = time_stages(data, trial, scratch.done, len(data.machines))
        fill_scores(data, scratch.done, setup_time, scores, params.weights[USAGE] != 0)
        new_cost, level, value = weigh(params, scores)
        keep(archive, trial, level, value)
        if new_cost <= cost - temperature * math.log(1 - uniform(rng)):
            current, trial, cost = trial, current, new_cost
            if accepted % 8 == 0:
                sort_by_time(leaving, scratch.done, scratch.rank)
            accepted += 1
        temperature *= cooling
