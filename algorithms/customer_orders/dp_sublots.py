"""The plain programme over (sublots done, last product). It reaches every plan, at every level.

A step makes one sublot, and costs its duration times the orders still open.
"""

import numpy as np

from frontier.algorithms.customer_orders import lines
from frontier.algorithms.customer_orders.dp import Space
from frontier.algorithms.customer_orders.labels import BITS, Steps, add_step, holds, toggle
from frontier.core.arrays import Genes, Ints
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.problems.customer_orders.data import Book
from frontier.problems.customer_orders.problem import CustomerOrders


class SublotSpace(Space):
    """For the policies free and job-based."""

    def __init__(self, run: Run[CustomerOrders]) -> None:
        self._book = run.problem.book
        self._whole_lots = run.problem.policy == "job-based"
        self.depth = self.branching = self.effort = len(self._book.work)
        self.root = np.array([0] * (self.depth // BITS + 1) + [-1], dtype=np.int64)

    def expand(self, keys: Ints, steps: Steps) -> int:
        return _expand(self._book, self._whole_lots, keys, steps)

    def plan(self, moves: Ints) -> Genes:
        return moves.astype(np.int32)


@kernel
def _expand(book: Book, whole_lots: bool, keys: Ints, steps: Steps) -> int:
    count = 0
    for parent in range(len(keys)):
        running = keys[parent, -1]
        still_open, order, must_go_on = 0, -1, False
        for sublot in range(len(book.work)):
            if not holds(keys[parent], sublot):
                still_open += book.order[sublot] != order
                order = book.order[sublot]
                must_go_on |= whole_lots and book.product[sublot] == running
        for sublot in range(len(book.work)):
            product = book.product[sublot]
            if holds(keys[parent], sublot) or (must_go_on and product != running):
                continue
            key = add_step(steps, count, keys, parent, sublot)
            toggle(key, sublot)
            key[-1] = product
            setup = 0 if product == running else book.setup[product]
            steps.gains[count, lines.SETUPS] = product != running
            steps.gains[count, lines.COMPLETION] = (setup + book.work[sublot]) * still_open
            steps.gains[count, lines.SETUP_TIME] = setup
            count += 1
    return count
