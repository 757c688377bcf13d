"""A Lagrangian relaxation of the order-based policy.

Each position takes any order, so one may come twice or never. A reward for each order, tuned by
subgradient steps, pulls the cheapest such sequence toward a real one. Two rules of best plans are
kept: no order saves a setup on itself, and neighbours with one and the same product come shortest
first.
"""

import math
from functools import partial

import numpy as np

from frontier.algorithms.customer_orders import lines
from frontier.core.arrays import Floats, Ints
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.problems.customer_orders.bounds import largest_savings
from frontier.problems.customer_orders.data import Book, order_times
from frontier.problems.customer_orders.problem import CustomerOrders

_STEPS_PER_ORDER = 15
_PATIENCE = 12
_MOMENTUM = 0.6


def block_scores(book: Book) -> Ints:
    """Each order's setups, duration and setup time if it saves nothing."""
    setup_times = np.add.reduceat(book.setup[book.product], book.first[:-1])
    return np.column_stack([np.diff(book.first), order_times(book), setup_times])


def relax(run: Run[CustomerOrders], along: lines.Directions) -> tuple[Floats, Floats]:
    """For each direction, `rest[position, last product]` and each order's reward.

    The orders that remain add at least `rest` plus their rewards.
    """
    targets = along.least_known(run).tolist()
    tasks = [partial(_tune, run, *pair) for pair in zip(along.weights, targets, strict=True)]
    rest, rewards = map(np.stack, zip(*run.in_parallel(tasks), strict=True))
    return rest, rewards


def _tune(run: Run[CustomerOrders], weights: Floats, target: float) -> tuple[Floats, Floats]:
    book = run.problem.book
    blocks, rewards = block_scores(book), _first_rewards(book, weights)
    best, step, idle, heading = -math.inf, 1.0, 0, np.zeros(len(blocks))
    for _ in range(_STEPS_PER_ORDER * len(blocks)):
        rest, uses = cheapest_sequence(book, blocks, weights, rewards)
        floor = rest[0, -1] + rewards.sum()
        idle += 1
        if floor > best:
            best, idle, kept = floor, 0, (rest, rewards)
        elif idle % _PATIENCE == 0:
            step /= 2
        heading = _MOMENTUM * heading + (1 - uses)
        if run.stopped or best > target - 0.99 or step < 1e-3 or not heading.any():
            break
        rewards = rewards + step * (target - floor) / max(1.0, heading @ heading) * heading
    rest, rewards = kept
    return rest - 1e-12 * np.abs(rewards).sum(), rewards


def _first_rewards(book: Book, weights: Floats) -> Floats:
    """The dual prices of shortest-first, were every order to make its largest saving."""
    blocks, savings = block_scores(book), largest_savings(book)
    times = (blocks[:, lines.COMPLETION] - savings).astype(np.float64)
    ranked = np.argsort(times, kind="stable")
    delays = np.empty(len(times))
    delays[ranked] = times[ranked].cumsum() + times[ranked] * np.arange(len(times))[::-1]
    scores = [blocks[:, lines.SETUPS], delays, blocks[:, lines.SETUP_TIME] - savings]
    rewards: Floats = weights @ np.array(scores)
    return rewards


@kernel
def cheapest_sequence(
    book: Book, blocks: Ints, weights: Floats, rewards: Floats
) -> tuple[Floats, Ints]:
    """The least cost from each position and last product on, and how often each order is used.

    The last column stands for no product.
    """
    orders, none, sublots = len(blocks), len(book.setup), len(book.work)
    rest = np.zeros((orders + 1, none + 1), dtype=np.float64)
    # By sublot: the cost after a block that ends with it, and of a block that starts with it and
    # saves its setup. `closer` ends that block, and `following` the block after each.
    onward, joined = np.zeros(sublots, dtype=np.float64), np.empty(sublots, dtype=np.float64)
    closer = np.empty(sublots, dtype=np.int64)
    following = np.empty((orders, sublots), dtype=np.int32)
    fresh_closer = 0
    for place in range(orders - 1, -1, -1):
        per_tick, fresh = weights[lines.COMPLETION] * (orders - place), np.inf
        for order in range(orders):
            start, end = book.first[order], book.first[order + 1]
            best, second = start, end - 1
            for last in range(start + 1, end):
                if onward[last] < onward[best]:
                    best, second = last, best
                elif onward[last] < onward[second]:
                    second = last
            own = per_tick * blocks[order, lines.COMPLETION] - rewards[order]
            own += weights[lines.SETUPS] * blocks[order, lines.SETUPS]
            own += weights[lines.SETUP_TIME] * blocks[order, lines.SETUP_TIME]
            if own + onward[best] < fresh:
                fresh, fresh_closer = own + onward[best], best
            for opener in range(start, end):
                saved = book.setup[book.product[opener]] * (per_tick + weights[lines.SETUP_TIME])
                closer[opener] = second if opener == best else best
                joined[opener] = own - saved - weights[lines.SETUPS] + onward[closer[opener]]
        rest[place, none] = fresh
        for product in range(none):
            low, high = book.lot_first[product], book.lot_first[product + 1]
            least, chosen = fresh, fresh_closer
            for index in range(high - 1, low - 1, -1):
                sublot = book.lots[index]
                onward[sublot], following[place, sublot] = least, chosen
                if joined[sublot] < least:
                    least, chosen = joined[sublot], closer[sublot]
            rest[place, product] = least
            # The best shorter sublot of any order, and of one with several products.
            shorter = mixed = np.int64(-1)
            for index in range(low, high):
                sublot = book.lots[index]
                single = blocks[book.order[sublot], lines.SETUPS] == 1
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
        uses[book.order[last]] += 1
    return rest, uses
