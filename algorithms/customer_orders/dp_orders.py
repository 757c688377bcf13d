"""The order-based programme over (orders done, last product).

A step makes an order's block, and costs its duration times the orders still open.
"""

import numpy as np

from frontier.algorithms.customer_orders import lines
from frontier.algorithms.customer_orders.dp import Space
from frontier.algorithms.customer_orders.labels import BITS, Steps, add_step, holds, toggle
from frontier.algorithms.customer_orders.lagrangian_orders import block_scores, relax
from frontier.core.arrays import Floats, Genes, Ints
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.problems.customer_orders.data import Book
from frontier.problems.customer_orders.plans import write_block
from frontier.problems.customer_orders.problem import CustomerOrders

_SLOPES = 4


class OrderSpace(Space):
    """A key is the set of orders, their number, and the last product if an open order wants it."""

    cheap_floors = True

    def __init__(self, run: Run[CustomerOrders]) -> None:
        self._book = book = run.problem.book
        self._blocks = block_scores(book)
        self._saving, self._every_way = run.problem.saves_setups, run.goal.all_levels
        self.depth = len(self._blocks)
        self.branching = len(book.work) * (2 if self._every_way else 1)
        self.effort = self.depth * _SLOPES
        self.root = np.array([0] * (self.depth // BITS + 2) + [len(book.setup)], dtype=np.int64)
        if not self._every_way:
            self.along = lines.directions(run, lines.slopes(run, _SLOPES))
            with run.part(0.5) as part:
                self._rest, self._rewards = relax(part, self.along)

    def expand(self, keys: Ints, steps: Steps) -> int:
        return _expand(self._book, self._blocks, self._saving, self._every_way, keys, steps)

    def floors(self, keys: Ints) -> Floats:
        return _floors(self._rest, self._rewards, keys)

    def plan(self, moves: Ints) -> Genes:
        book = self._book
        genes = np.empty(len(book.work), dtype=np.int32)
        position, running = 0, -1
        for last, joined in zip(*np.divmod(moves, 2), strict=True):
            block = range(book.first[book.order[last]], book.first[book.order[last] + 1])
            openers = (s for s in block if s != last and (book.product[s] == running) == joined)
            write_block(book, genes, position, next(openers, -1), last)
            position, running = position + len(block), book.product[last]
        return genes


@kernel
def _expand(
    book: Book, blocks: Ints, saving: bool, every_way: bool, keys: Ints, steps: Steps
) -> int:
    """A move is twice the block's last sublot, plus 1 if its first needs no setup."""
    count = 0
    for parent in range(len(keys)):
        still_open, running = len(blocks) - keys[parent, -2], keys[parent, -1]
        for order in range(len(blocks)):
            if holds(keys[parent], order):
                continue
            start, end, opener = book.first[order], book.first[order + 1], -1
            for sublot in range(start, end):
                if saving and book.product[sublot] == running:
                    opener = sublot
            for last in range(start, end):
                product = book.product[last]
                can_join = opener >= 0 and (opener != last or end - start == 1)
                must_join = can_join and (not every_way or end - start <= 2)
                for joined in range(int(must_join), 1 + int(can_join)):
                    key = add_step(steps, count, keys, parent, 2 * last + joined)
                    toggle(key, order)
                    key[-2] += 1
                    key[-1] = len(book.setup)
                    for index in range(book.lot_first[product], book.lot_first[product + 1]):
                        if not holds(key, book.order[book.lots[index]]):
                            key[-1] = product
                            break
                    saved = book.setup[running] if joined else 0
                    duration = blocks[order, lines.COMPLETION] - saved
                    steps.gains[count, lines.SETUPS] = blocks[order, lines.SETUPS] - joined
                    steps.gains[count, lines.COMPLETION] = duration * still_open
                    steps.gains[count, lines.SETUP_TIME] = blocks[order, lines.SETUP_TIME] - saved
                    count += 1
    return count


@kernel
def _floors(rest: Floats, rewards: Floats, keys: Ints) -> Floats:
    floors = np.empty((len(keys), len(rest)), dtype=np.float64)
    owed = np.zeros(len(rest), dtype=np.float64)
    for row in range(len(keys)):
        same_orders = row > 0
        for word in range(keys.shape[1] - 2):
            same_orders = same_orders and keys[row, word] == keys[row - 1, word]
        for line in range(len(rest)):
            if not same_orders:
                total = 0.0
                for order in range(rewards.shape[1]):
                    total += 0.0 if holds(keys[row], order) else rewards[line, order]
                owed[line] = total
            floors[row, line] = owed[line] + rest[line, keys[row, -2], keys[row, -1]]
    return floors
