"""The job-based programme over sets of products, from the last lot back to the first.

A state is the set of products that are made first. The orders that lie within it ship from those
lots, and a step chooses the last of them. A product that none of these orders wants goes last
without a choice, so the programme branches only at sets that are unions of orders.
"""

import numpy as np

from frontier.algorithms.customer_orders.bounds import weighted_sums
from frontier.algorithms.customer_orders.dp import StateSpace
from frontier.algorithms.customer_orders.dp_labels import BITS, Steps, add_step, holds, toggle
from frontier.core.arrays import Bools, Floats, Genes, Ints
from frontier.core.kernels import inline_kernel, kernel
from frontier.core.run import Run
from frontier.problems.customer_orders.data import ProblemData, lot_times
from frontier.problems.customer_orders.decoders import by_products
from frontier.problems.customer_orders.evaluation import COMPLETION
from frontier.problems.customer_orders.problem import CustomerOrders


class ProductSpace(StateSpace):
    """The run's goal must be total completion alone."""

    def __init__(self, run: Run[CustomerOrders]) -> None:
        self._data = data = run.problem.data
        self.depth = self.branching = len(data.setup)
        self.effort = 2 * len(data.work) + 20 * len(data.setup)
        self.sums = weighted_sums(run, np.empty(0))
        self._times = lot_times(data)
        self._wants = np.zeros((len(data.first) - 1, self.depth // BITS + 1), dtype=np.int64)
        np.add.at(self._wants, (data.order, data.product // BITS), 1 << data.product % BITS)
        self.root = np.bitwise_or.reduce(self._wants)
        # An order's last lot ends, at best, half its lots' time after their weighted middle.
        times = self._times[data.product]
        spans = np.add.reduceat(times, data.first[:-1])
        tails = np.maximum.reduceat(times - data.setup[data.product] - data.work, data.first[:-1])
        self._urgency = 1 / np.maximum(spans, 1)
        self._offset = spans / 2 - tails

    def expand(self, keys: Ints, steps: Steps) -> int:
        return _expand(self._data, self._wants, self._times, keys, steps)

    def floors(self, keys: Ints) -> Floats:
        return _floors(self._data, self._wants, self._times, self._urgency, self._offset, keys)

    def plan(self, moves: Ints) -> Genes:
        return by_products(self._data, moves[::-1].copy())


@inline_kernel
def _lies_within(wants: Ints, order: int, key: Ints) -> bool:
    """Whether all products of an order are in the set. `wants` holds each order's set."""
    outside = 0
    for word in range(len(key)):
        outside |= wants[order, word] & ~key[word]
    return outside == 0


@kernel
def _expand(data: ProblemData, wants: Ints, times: Ints, keys: Ints, steps: Steps) -> int:
    """The steps out of each state. A move is the product of the last lot; `times` are the lots'."""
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
            clock, total = end - times[product] + data.setup[product], 0
            for index in range(data.lot_first[product], data.lot_first[product + 1]):
                if within[data.order[data.lots[index]]]:
                    clock += data.work[data.lots[index]]
                    total += clock
            steps.gains[count, COMPLETION] = total
            count += 1
    return count


@kernel
def _floors(
    data: ProblemData, wants: Ints, times: Ints, urgency: Floats, offset: Floats, keys: Ints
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
                for sublot in range(data.first[order], data.first[order + 1]):
                    ratio[data.product[sublot]] += urgency[order]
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
