"""A Lagrangian relaxation of the order-based policy.

Each position takes any order, so one may come twice or never. A multiplier for each order, tuned
by subgradient steps, pulls the cheapest such sequence toward a real one. Two rules of best plans
are kept: no order saves a setup on itself, and neighbours with one and the same product come
shortest first.
"""

import math
from functools import partial

import numpy as np

from frontier.algorithms.customer_orders.bounds import WeightedSums
from frontier.core.arrays import Floats, Ints
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.problems.customer_orders.bounds import largest_savings
from frontier.problems.customer_orders.data import ProblemData, order_times
from frontier.problems.customer_orders.evaluation import COMPLETION, SETUP_TIME, SETUPS
from frontier.problems.customer_orders.problem import CustomerOrders

_STEPS_PER_ORDER = 15
_PATIENCE = 12
_MOMENTUM = 0.6


def block_scores(data: ProblemData) -> Ints:
    """Each order's setups, duration and setup time if it saves nothing."""
    setup_times = np.add.reduceat(data.setup[data.product], data.first[:-1])
    return np.column_stack([np.diff(data.first), order_times(data), setup_times])


def relax(run: Run[CustomerOrders], sums: WeightedSums) -> tuple[Floats, Floats]:
    """For each sum, `rest[position, last product]` and each order's multiplier.

    The orders that remain add at least `rest` plus their multipliers.
    """
    targets = sums.least_on(run.front()).tolist()
    # Each sum needs an answer even after a stop, which `run.map` would not give.
    tasks = [
        partial(_subgradient_method, run, *pair) for pair in zip(sums.weights, targets, strict=True)
    ]
    rest, multipliers = map(np.stack, zip(*run.in_parallel(tasks), strict=True))
    return rest, multipliers


def _subgradient_method(
    run: Run[CustomerOrders], weights: Floats, target: float
) -> tuple[Floats, Floats]:
    data = run.problem.data
    blocks, multipliers = block_scores(data), _first_multipliers(data, weights)
    best, step, idle, subgradient = -math.inf, 1.0, 0, np.zeros(len(blocks))
    for _ in range(_STEPS_PER_ORDER * len(blocks)):
        rest, uses = cheapest_sequence(data, blocks, weights, multipliers)
        floor = rest[0, -1] + multipliers.sum()
        idle += 1
        if floor > best:
            best, idle, kept = floor, 0, (rest, multipliers)
        elif idle % _PATIENCE == 0:
            step /= 2
        subgradient = _MOMENTUM * subgradient + (1 - uses)
        if run.stopped or best > target - 0.99 or step < 1e-3 or not subgradient.any():
            break
        multipliers = (
            multipliers
            + step * (target - floor) / max(1.0, subgradient @ subgradient) * subgradient
        )
    rest, multipliers = kept
    return rest - 1e-12 * np.abs(multipliers).sum(), multipliers


def _first_multipliers(data: ProblemData, weights: Floats) -> Floats:
    """The dual prices of shortest-first, were every order to make its largest saving."""
    blocks, savings = block_scores(data), largest_savings(data)
    times = (blocks[:, COMPLETION] - savings).astype(np.float64)
    ranked = np.argsort(times, kind="stable")
    delays = np.empty(len(times))
    delays[ranked] = times[ranked].cumsum() + times[ranked] * np.arange(len(times))[::-1]
    scores = [blocks[:, SETUPS], delays, blocks[:, SETUP_TIME] - savings]
    multipliers: Floats = weights @ np.array(scores)
    return multipliers


@kernel
def cheapest_sequence(
    data: ProblemData, blocks: Ints, weights: Floats, multipliers: Floats
) -> tuple[Floats, Ints]:
    """The least cost from each position and last product on, and how often each order is used.

    The last column stands for no product.
    """
    orders, none, sublots = len(blocks), len(data.setup), len(data.work)
    rest = np.zeros((orders + 1, none + 1), dtype=np.float64)
    # By sublot: the cost after a block that ends with it, and of a block that starts with it and
    # saves its setup. `closer` ends that block, and `following` the block after each.
    onward, joined = np.zeros(sublots, dtype=np.float64), np.empty(sublots, dtype=np.float64)
    closer = np.empty(sublots, dtype=np.int64)
    following = np.empty((orders, sublots), dtype=np.int32)
    fresh_closer = 0
    for place in range(orders - 1, -1, -1):
        per_tick, fresh = weights[COMPLETION] * (orders - place), np.inf
        for order in range(orders):
            start, end = data.first[order], data.first[order + 1]
            best, second = start, end - 1
            for last in range(start + 1, end):
                if onward[last] < onward[best]:
                    best, second = last, best
                elif onward[last] < onward[second]:
                    second = last
            own = per_tick * blocks[order, COMPLETION] - multipliers[order]
            own += weights[SETUPS] * blocks[order, SETUPS]
            own += weights[SETUP_TIME] * blocks[order, SETUP_TIME]
            if own + onward[best] < fresh:
                fresh, fresh_closer = own + onward[best], best
            for opener in range(start, end):
                saved = data.setup[data.product[opener]] * (per_tick + weights[SETUP_TIME])
                closer[opener] = second if opener == best else best
                joined[opener] = own - saved - weights[SETUPS] + onward[closer[opener]]
        rest[place, none] = fresh
        for product in range(none):
            low, high = data.lot_first[product], data.lot_first[product + 1]
            least, chosen = fresh, fresh_closer
            for index in range(high - 1, low - 1, -1):
                sublot = data.lots[index]
                onward[sublot], following[place, sublot] = least, chosen
                if joined[sublot] < least:
                    least, chosen = joined[sublot], closer[sublot]
            rest[place, product] = least
            # The best shorter sublot of any order, and of one with several products.
            shorter = mixed = np.int64(-1)
            for index in range(low, high):
                sublot = data.lots[index]
                single = blocks[data.order[sublot], SETUPS] == 1
                other = mixed if single else shorter
                if other >= 0 and joined[other] < onward[sublot]:
                    onward[sublot], following[place, sublot] = joined[other], closer[other]
                if shorter < 0 or joined[sublot] < joined[shorter]:
                    shorter = sublot
                if not single and (mixed < 0 or joined[sublot] < joined[mixed]):
                    mixed = sublot
    uses, last = np.zeros(orders, dtype=np.int64), fresh_closer
    for place in range(orders):
        if place:
            last = following[place, last]
        uses[data.order[last]] += 1
    return rest, uses
