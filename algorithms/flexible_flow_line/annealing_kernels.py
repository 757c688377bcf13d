"""Simulated annealing on any objectives, over job orders or over whole schedules."""

import math
from typing import NamedTuple

from frontier.core.arrays import Batch, Flag, Floats, Genes, Ints, Rng
from frontier.core.kernels import below, inner_kernel, kernel, stopped, uniform
from frontier.problems.flexible_flow_line.data import ProblemData
from frontier.problems.flexible_flow_line.dispatching import Scratch, dispatch
from frontier.problems.flexible_flow_line.evaluation import (
    MAKESPAN,
    USAGE,
    copy_into,
    fill_scores,
    sort_by_time,
    time_stages,
)
from frontier.problems.flexible_flow_line.moves import vary_schedule
from frontier.problems.sequences.moves import exchange_blocks

EMPTY = 2**63 - 1
_SLACK_SHARE = 0.35


class AnnealingParams(NamedTuple):
    """What one annealing run minimises, and how it cools."""

    weights: Floats
    """The price of each objective."""
    cap: float
    penalty: float
    """A further price on every tick by which the level exceeds the cap."""
    first_temperature: float
    last_temperature: float
    steps: int


class Net(NamedTuple):
    """Catches a walk's best schedule in each band of levels. The last row has its cheapest."""

    level_column: int
    coefficients: Ints
    lowest: int
    width: int
    values: Ints
    genes: Batch
    least_cost: Floats


@inner_kernel
def catch(net: Net, params: AnnealingParams, genes: Genes, scores: Ints) -> tuple[float, bool]:
    """A schedule's cost, and whether it is the best of its kind. If so, any genes are kept."""
    level, value = scores[net.level_column], 0
    cost = params.penalty * max(0.0, level - params.cap)
    for column in range(len(scores)):
        value += net.coefficients[column] * scores[column]
        cost += params.weights[column] * scores[column]
    band = min(max(0, level - net.lowest) // net.width, len(net.values) - 2)
    leads_band, is_cheapest = value < net.values[band], cost < net.least_cost[0]
    if len(genes) and leads_band:
        net.values[band] = value
        copy_into(net.genes[band], genes)
    if len(genes) and is_cheapest:
        net.least_cost[0], net.values[-1] = cost, value
        copy_into(net.genes[-1], genes)
    return cost, leads_band or is_cheapest


@inner_kernel
def slack_reward(
    data: ProblemData, params: AnnealingParams, scratch: Scratch, scores: Ints
) -> float:
    """Last machines that end early have room for the work of the one that ends last."""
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
    net: Net,
    scratch: Scratch,
    rng: Rng,
    flag: Flag,
) -> None:
    """Vary the order from which `dispatch` builds a schedule. The best is left in `order`."""
    units = len(order)
    current, trial, genes = order.copy(), order.copy(), net.genes[0].copy()
    scores = net.coefficients.copy()
    cost, temperature = math.inf, params.first_temperature
    cooling = (params.last_temperature / params.first_temperature) ** (1 / params.steps)
    for step in range(params.steps):
        if step and (stopped(flag) or units < 2):
            return
        copy_into(trial, current)
        if step:
            _vary_order(trial, rng)
        setup_time = dispatch(data, trial, scratch, genes[:0], rule)
        fill_scores(data, scratch.done, setup_time, scores, params.weights[USAGE] != 0)
        new_cost, is_wanted = catch(net, params, genes[:0], scores)
        if new_cost < net.least_cost[0]:
            copy_into(order, trial)
        new_cost -= slack_reward(data, params, scratch, scores)
        if is_wanted:
            dispatch(data, trial, scratch, genes, rule)
            catch(net, params, genes, scores)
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
    net: Net,
    scratch: Scratch,
    rng: Rng,
    flag: Flag,
) -> None:
    """Vary the machines and sequences of all stages, by the problem's own moves."""
    current, trial, leaving = start.copy(), start.copy(), scratch.rank.copy()
    scores = net.coefficients.copy()
    cost, temperature, accepted = math.inf, params.first_temperature, 0
    cooling = (params.last_temperature / params.first_temperature) ** (1 / params.steps)
    for step in range(params.steps):
        if step and stopped(flag):
            return
        copy_into(trial, current)
        if step:
            vary_schedule(data, trial, leaving, scratch, rng)
        setup_time = time_stages(data, trial, scratch.done, len(data.machines))
        fill_scores(data, scratch.done, setup_time, scores, params.weights[USAGE] != 0)
        new_cost, _ = catch(net, params, trial, scores)
        if new_cost <= cost - temperature * math.log(1 - uniform(rng)):
            current, trial, cost = trial, current, new_cost
            if accepted % 8 == 0:
                sort_by_time(leaving, scratch.done, scratch.rank)
            accepted += 1
        temperature *= cooling
