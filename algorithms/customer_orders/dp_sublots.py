"""The plain programme over (sublots done, last product). It reaches every plan, at every level.

A step makes one sublot, and costs its duration times the orders still open.
"""

import numpy as np

from frontier.algorithms.customer_orders.dp import StateSpace
from frontier.algorithms.customer_orders.dp_labels import BITS, Steps, add_step, holds, toggle
from frontier.core.arrays import Genes, Ints
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.problems.customer_orders.data import ProblemData
from frontier.problems.customer_orders.evaluation import COMPLETION, SETUP_TIME, SETUPS
from frontier.problems.customer_orders.problem import CustomerOrders


class SublotSpace(StateSpace):
    """For the policies free and job-based."""

    def __init__(self, run: Run[CustomerOrders]) -> None:
        self._data = run.problem.data
        self._whole_lots = run.problem.policy == "job-based"
        self.depth = self.branching = self.effort = len(self._data.work)
        self.root = np.array([0] * (self.depth // BITS + 1) + [-1], dtype=np.int64)

    def expand(self, keys: Ints, steps: Steps) -> int:
        return _expand(self._data, self._whole_lots, keys, steps)

    def plan(self, moves: Ints) -> Genes:
        return moves.astype(np.int32)


@kernel
def _expand(data: ProblemData, whole_lots: bool, keys: Ints, steps: Steps) -> int:
    """The steps out of each state; a move is a sublot. With `whole_lots`, no lot is interrupted."""
    count = 0
    for parent in range(len(keys)):
        running = keys[parent, -1]
        still_open, order, must_go_on = 0, -1, False
        for sublot in range(len(data.work)):
            if not holds(keys[parent], sublot):
                still_open += data.order[sublot] != order
                order = data.order[sublot]
                must_go_on |= whole_lots and data.product[sublot] == running
        for sublot in range(len(data.work)):
            product = data.product[sublot]
            if holds(keys[parent], sublot) or (must_go_on and product != running):
                continue
            key = add_step(steps, count, keys, parent, sublot)
            toggle(key, sublot)
            key[-1] = product
            setup = 0 if product == running else data.setup[product]
            steps.gains[count, SETUPS] = product != running
            steps.gains[count, COMPLETION] = (setup + data.work[sublot]) * still_open
            steps.gains[count, SETUP_TIME] = setup
            count += 1
    return count
