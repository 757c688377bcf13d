"""The job-based programme over sets of products, from the last lot back to the first.

A state is the set of products that are made first. The orders that lie within it ship from those
lots, and a step chooses the last of them. A product that none of these orders wants goes last
without a choice, so the programme branches only at sets that are unions of orders.
"""

import numpy as np

from frontier.algorithms.customer_orders import lines
from frontier.algorithms.customer_orders.dp import Space
from frontier.algorithms.customer_orders.labels import BITS, Steps, add_step, holds, toggle
from frontier.core.arrays import Bools, Floats, Genes, Ints
from frontier.core.kernels import inline_kernel, kernel
from frontier.core.run import Run
from frontier.problems.customer_orders.data import Book, lot_times
from frontier.problems.customer_orders.plans import by_products
from frontier.problems.customer_orders.problem import CustomerOrders


class ProductSpace(Space):
    """The run's goal must be total completion alone."""

    def __init__(self, run: Run[CustomerOrders]) -> None:
        self._book = book = run.problem.book
        self.depth = self.branching = len(book.setup)
        self.effort = 2 * len(book.work) + 20 * len(book.setup)
        self.along = lines.directions(run, np.empty(0))
        self._times = lot_times(book)
        self._wants = np.zeros((len(book.first) - 1, self.depth // BITS + 1), dtype=np.int64)
        np.add.at(self._wants, (book.order, book.product // BITS), 1 << book.product % BITS)
        self.root = np.bitwise_or.reduce(self._wants)
        # An order's last lot ends, at best, half its lots' time after their weighted middle.
        times = self._times[book.product]
        spans = np.add.reduceat(times, book.first[:-1])
        tails = np.maximum.reduceat(times - book.setup[book.product] - book.work, book.first[:-1])
        self._urgency = 1 / np.maximum(spans, 1)
        self._offset = spans / 2 - tails

    def expand(self, keys: Ints, steps: Steps) -> int:
        return _expand(self._book, self._wants, self._times, keys, steps)

    def floors(self, keys: Ints) -> Floats:
        return _floors(self._book, self._wants, self._times, self._urgency, self._offset, keys)

    def plan(self, moves: Ints) -> Genes:
        return by_products(self._book, moves[::-1].copy())


@inline_kernel
def _lies_within(wants: Ints, order: int, key: Ints) -> bool:
    outside = 0
    for word in range(len(key)):
        outside |= wants[order, word] & ~key[word]
    return outside == 0


@kernel
def _expand(book: Book, wants: Ints, times: Ints, keys: Ints, steps: Steps) -> int:
    count = 0
    within: Bools = np.empty(len(wants), dtype=np.bool_)
    wanted = np.empty(keys.shape[1], dtype=np.int64)
    for parent in range(len(keys)):
        key = keys[parent]
        for word in range(len(key)):
            wanted[word] = 0
        for order in range(len(wants)):
            within[order] = _lies_within(wants, order, key)
            if within[order]:
                for word in range(len(key)):
                    wanted[word] |= wants[order, word]
        end, unwanted = 0, -1
        for product in range(len(times)):
            if holds(key, product):
                end += times[product]
                if not holds(wanted, product):
                    unwanted = product
        for product in range(len(times)):
            if product != unwanted and (unwanted >= 0 or not holds(key, product)):
                continue
            toggle(add_step(steps, count, keys, parent, product), product)
            clock, total = end - times[product] + book.setup[product], 0
            for index in range(book.lot_first[product], book.lot_first[product + 1]):
                if within[book.order[book.lots[index]]]:
                    clock += book.work[book.lots[index]]
                    total += clock
            steps.gains[count, lines.COMPLETION] = total
            count += 1
    return count


@kernel
def _floors(
    book: Book, wants: Ints, times: Ints, urgency: Floats, offset: Floats, keys: Ints
) -> Floats:
    """Spread each order over its lots by their times, and sequence the lots by Smith's rule."""
    floors = np.empty((len(keys), 1), dtype=np.float64)
    ratio = np.empty(len(times), dtype=np.float64)
    ranked = np.empty(len(times), dtype=np.int64)
    for product in range(len(times)):
        ranked[product] = product
    for row in range(len(keys)):
        total = 0.0
        for product in range(len(times)):
            ratio[product] = 0.0
        for order in range(len(wants)):
            if _lies_within(wants, order, keys[row]):
                total += offset[order]
                for sublot in range(book.first[order], book.first[order + 1]):
                    ratio[book.product[sublot]] += urgency[order]
        # Neighbouring states rank the products much alike, which suits an insertion sort.
        for place in range(1, len(ranked)):
            product = ranked[place]
            while place and ratio[ranked[place - 1]] < ratio[product]:
                ranked[place] = ranked[place - 1]
                place -= 1
            ranked[place] = product
        clock = 0.0
        for place in range(len(ranked)):
            product = ranked[place]
            total += ratio[product] * times[product] * (clock + times[product] / 2)
            clock += times[product]
        floors[row, 0] = max(0.0, total - 1e-12 * clock * len(wants))
    return floors
