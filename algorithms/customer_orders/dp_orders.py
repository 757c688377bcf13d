"""The order-based programme over (orders done, last product).

A step makes an order's block, and costs its duration times the orders still open.
"""

import numpy as np

from frontier.algorithms.customer_orders.bounds import sums_along_front
from frontier.algorithms.customer_orders.dp import StateSpace
from frontier.algorithms.customer_orders.dp_labels import BITS, Steps, add_step, holds, toggle
from frontier.algorithms.customer_orders.lagrangian_orders import block_scores, relax
from frontier.core.arrays import Floats, Genes, Ints
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.problems.customer_orders.data import ProblemData
from frontier.problems.customer_orders.decoders import write_block
from frontier.problems.customer_orders.evaluation import COMPLETION, SETUP_TIME, SETUPS
from frontier.problems.customer_orders.problem import CustomerOrders

_SLOPES = 4


class OrderSpace(StateSpace):
    """A key is the set of orders, their number, and the last product if an open order wants it."""

    cheap_floors = True

    def __init__(self, run: Run[CustomerOrders]) -> None:
        self._data = data = run.problem.data
        self._blocks = block_scores(data)
        self._saving, self._every_way = run.problem.saves_setups, run.goal.all_levels
        self.depth = len(self._blocks)
        self.branching = len(data.work) * (2 if self._every_way else 1)
        self.effort = self.depth * _SLOPES
        self.root = np.array([0] * (self.depth // BITS + 2) + [len(data.setup)], dtype=np.int64)
        if not self._every_way:
            self.sums = sums_along_front(run, _SLOPES)
            with run.part(0.5) as part:
                self._rest, self._multipliers = relax(part, self.sums)

    def expand(self, keys: Ints, steps: Steps) -> int:
        return _expand(self._data, self._blocks, self._saving, self._every_way, keys, steps)

    def floors(self, keys: Ints) -> Floats:
        return _floors(self._rest, self._multipliers, keys)

    def plan(self, moves: Ints) -> Genes:
        data = self._data
        genes = np.empty(len(data.work), dtype=np.int32)
        position, running = 0, -1
        for last, joined in zip(*np.divmod(moves, 2), strict=True):
            block = range(data.first[data.order[last]], data.first[data.order[last] + 1])
            openers = (s for s in block if s != last and (data.product[s] == running) == joined)
            write_block(data, genes, position, next(openers, -1), last)
            position, running = position + len(block), data.product[last]
        return genes


@kernel
def _expand(
    data: ProblemData, blocks: Ints, saving: bool, every_way: bool, keys: Ints, steps: Steps
) -> int:
    """A move is twice the block's last sublot, plus 1 if its first needs no setup."""
    count = 0
    for parent in range(len(keys)):
        still_open, running = len(blocks) - keys[parent, -2], keys[parent, -1]
        for order in range(len(blocks)):
            if holds(keys[parent], order):
                continue
            start, end, opener = data.first[order], data.first[order + 1], -1
            for sublot in range(start, end):
                if saving and data.product[sublot] == running:
                    opener = sublot
            for last in range(start, end):
                product = data.product[last]
                can_join = opener >= 0 and (opener != last or end - start == 1)
                must_join = can_join and (not every_way or end - start <= 2)
                for joined in range(int(must_join), 1 + int(can_join)):
                    key = add_step(steps, count, keys, parent, 2 * last + joined)
                    toggle(key, order)
                    key[-2] += 1
                    key[-1] = len(data.setup)
                    for index in range(data.lot_first[product], data.lot_first[product + 1]):
                        if not holds(key, data.order[data.lots[index]]):
                            key[-1] = product
                            break
                    saved = data.setup[running] if joined else 0
                    duration = blocks[order, COMPLETION] - saved
                    steps.gains[count, SETUPS] = blocks[order, SETUPS] - joined
                    steps.gains[count, COMPLETION] = duration * still_open
                    steps.gains[count, SETUP_TIME] = blocks[order, SETUP_TIME] - saved
                    count += 1
    return count


@kernel
def _floors(rest: Floats, multipliers: Floats, keys: Ints) -> Floats:
    """By state and sum: the relaxation's `rest`, plus the multipliers of the open orders."""
    floors = np.empty((len(keys), len(rest)), dtype=np.float64)
    owed = np.zeros(len(rest), dtype=np.float64)
    for row in range(len(keys)):
        same_orders = row > 0
        for word in range(keys.shape[1] - 2):
            same_orders = same_orders and keys[row, word] == keys[row - 1, word]
        for sum_ in range(len(rest)):
            if not same_orders:
                total = 0.0
                for order in range(multipliers.shape[1]):
                    total += 0.0 if holds(keys[row], order) else multipliers[sum_, order]
                owed[sum_] = total
            floors[row, sum_] = owed[sum_] + rest[sum_, keys[row, -2], keys[row, -1]]
    return floors
