"""Lower bounds for plans with a limited number of lots, at any size.

Beyond the shortest-first floor, two orders that want the same product delay each other. In
different lots, the later order waits for another setup. In the same lot, the order that ships
first waits for the other's work, unless it ships from this very lot: it *escapes*, which it can do
in one product only. Multipliers on lots and on escapes let each product be treated on its own.
"""

import numpy as np

from frontier.algorithms.customer_orders.bounds import WeightedSums, weighted_sums
from frontier.core.arrays import Floats, Ints
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.problems.customer_orders.bounds import any_plan
from frontier.problems.customer_orders.data import ProblemData
from frontier.problems.customer_orders.problem import CustomerOrders

_MOST_LOTS = 48
"""A product with more lots than this counts as having any number."""
_MOST_SUBLOTS_IN_ANY_NUMBER = 1000
_LEVEL_WEIGHTS = 60
_MULTIPLIERS = 24


def lot_bounds(run: Run[CustomerOrders]) -> tuple[WeightedSums, Floats]:
    """Weighted sums of the goal, and a floor under each that holds for every policy."""
    data, orders = run.problem.data, len(run.problem.orders)
    longest = float(max(1, np.add.reduceat(data.work[data.lots], data.lot_first[:-1]).max()))
    escapes = np.geomspace(longest / 2000, longest, _MULTIPLIERS)
    delays = least_delays(data, escapes)
    per_level = 1 if run.goal.level_scale.counts else max(1.0, float(data.setup.mean()))
    level_weights = (
        np.geomspace(longest / orders / 10, longest * orders, _LEVEL_WEIGHTS) / per_level
    )
    sums = weighted_sums(run, level_weights)
    base = any_plan(data)["total_completion"]
    most = 1 if run.problem.policy == "job-based" else int(np.diff(data.lot_first).max())
    lots = np.arange(1, min(most, _MOST_LOTS + 1) + 1)
    found = np.zeros(len(sums.weights))
    for index, (on_setups, on_completion, on_setup_time) in enumerate(sums.weights):
        if run.stopped:
            break
        paid = np.outer(on_setups + on_setup_time * data.setup, lots)
        by_multiplier = (on_completion * delays[:, :, : len(lots)] + paid).min(axis=2).sum(axis=1)
        rebates = on_completion * orders * escapes
        extra = max((by_multiplier * (1 - 1e-12) - rebates).max(), paid[:, 0].sum())
        found[index] = on_completion * base + extra
    return sums, found


@kernel
def least_delays(data: ProblemData, escapes: Floats) -> Floats:
    """By multiplier in `escapes`, product and lots less one: the least delays and penalties."""
    delays = np.zeros((len(escapes), len(data.setup), _MOST_LOTS + 1), dtype=np.float64)
    least: Ints = np.zeros(len(data.first), dtype=np.int64)
    work: Ints = np.zeros(len(data.first), dtype=np.int64)
    for product in range(len(data.setup)):
        size = data.lot_first[product + 1] - data.lot_first[product]
        for index in range(size):
            work[index + 1] = work[index] + data.work[data.lots[data.lot_first[product] + index]]
        for lots in range(1, min(size, _MOST_LOTS + 1) + 1):
            most = lots if lots <= _MOST_LOTS else size
            if most > _MOST_SUBLOTS_IN_ANY_NUMBER:
                for multiplier in range(len(escapes)):
                    delays[multiplier, product, _MOST_LOTS] = 0.0
                break
            # least[n] holds the n shortest sublots. The longest few lead a lot each, and all the
            # others delay those leaders and then form lots in the same way.
            for count in range(1, size + 1):
                least[count] = least[count - 1] + work[count - 1]
                for leaders in range(2, min(most, count) + 1):
                    setups = data.setup[product] * (leaders * (leaders - 1) // 2)
                    rest = least[count - leaders] + work[count - leaders]
                    least[count] = min(least[count], setups + rest)
            for multiplier in range(len(escapes)):
                best = np.inf
                for count in range(size + 1):
                    best = min(best, least[count] + escapes[multiplier] * (size - count))
                for more in range(lots - 1, _MOST_LOTS + 1):
                    delays[multiplier, product, more] = best
    return delays
