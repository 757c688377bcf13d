"""Lower bounds for plans with a limited number of lots, at any size.

Beyond the shortest-first floor, two orders that want the same product delay each other. In
different lots, the later order waits for another setup. In the same lot, the order that ships
first waits for the other's work, unless it ships from this very lot: it *escapes*, which it can do
in one product only. Prices on lots and on escapes let each product be treated on its own.
"""

import numpy as np

from frontier.algorithms.customer_orders import lines
from frontier.core.arrays import Floats, Ints
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.problems.customer_orders import bounds
from frontier.problems.customer_orders.data import Book
from frontier.problems.customer_orders.problem import CustomerOrders

_MOST_LOTS = 48
"""A product with more lots than this counts as having any number."""
_MOST_SUBLOTS_IN_ANY_NUMBER = 1000
_PRICES = 60
_ESCAPE_PRICES = 24


def lot_lines(run: Run[CustomerOrders]) -> tuple[lines.Directions, Floats]:
    """Weighted sums of the goal, and a floor under each that holds for every policy."""
    book, orders = run.problem.book, len(run.problem.orders)
    longest = float(max(1, np.add.reduceat(book.work[book.lots], book.lot_first[:-1]).max()))
    escapes = np.geomspace(longest / 2000, longest, _ESCAPE_PRICES)
    delays = least_delays(book, escapes)
    per_level = 1 if run.goal.level_scale.counts else max(1.0, float(book.setup.mean()))
    prices = np.geomspace(longest / orders / 10, longest * orders, _PRICES) / per_level
    along = lines.directions(run, prices)
    base = bounds.any_plan(book)["total_completion"]
    most = 1 if run.problem.policy == "job-based" else int(np.diff(book.lot_first).max())
    lots = np.arange(1, min(most, _MOST_LOTS + 1) + 1)
    found = np.zeros(len(along.weights))
    for line, (on_setups, on_completion, on_setup_time) in enumerate(along.weights):
        if run.stopped:
            break
        paid = np.outer(on_setups + on_setup_time * book.setup, lots)
        sums = (on_completion * delays[:, :, : len(lots)] + paid).min(axis=2).sum(axis=1)
        rebates = on_completion * orders * escapes
        extra = max((sums * (1 - 1e-12) - rebates).max(), paid[:, 0].sum())
        found[line] = on_completion * base + extra
    return along, found


@kernel
def least_delays(book: Book, escapes: Floats) -> Floats:
    """By price of an escape, product and lots less one: the least delays and price paid."""
    delays = np.zeros((len(escapes), len(book.setup), _MOST_LOTS + 1), dtype=np.float64)
    least: Ints = np.zeros(len(book.first), dtype=np.int64)
    work: Ints = np.zeros(len(book.first), dtype=np.int64)
    for product in range(len(book.setup)):
        size = book.lot_first[product + 1] - book.lot_first[product]
        for index in range(size):
            work[index + 1] = work[index] + book.work[book.lots[book.lot_first[product] + index]]
        for lots in range(1, min(size, _MOST_LOTS + 1) + 1):
            most = lots if lots <= _MOST_LOTS else size
            if most > _MOST_SUBLOTS_IN_ANY_NUMBER:
                for price in range(len(escapes)):
                    delays[price, product, _MOST_LOTS] = 0.0
                break
            # least[n] holds the n shortest sublots. The longest few lead a lot each, and all the
            # others delay those leaders and then form lots in the same way.
            for count in range(1, size + 1):
                least[count] = least[count - 1] + work[count - 1]
                for leaders in range(2, min(most, count) + 1):
                    setups = book.setup[product] * (leaders * (leaders - 1) // 2)
                    rest = least[count - leaders] + work[count - leaders]
                    least[count] = min(least[count], setups + rest)
            for price in range(len(escapes)):
                best = np.inf
                for count in range(size + 1):
                    best = min(best, least[count] + escapes[price] * (size - count))
                for more in range(lots - 1, _MOST_LOTS + 1):
                    delays[price, product, more] = best
    return delays
