"""The raw scores of sequences of sublots."""

import numpy as np

from frontier.core.arrays import Batch, Ints
from frontier.core.kernels import kernel
from frontier.problems.customer_orders.data import ProblemData

SETUPS, COMPLETION, SETUP_TIME = range(3)
"""The columns of raw scores."""


@kernel
def score_sublots(batch: Batch, data: ProblemData, saving: bool) -> Ints:
    """Setups, total completion and setup time. Without `saving`, every sublot pays a setup."""
    scores = np.zeros((len(batch), 3), dtype=np.int64)
    shipped = np.zeros(len(data.first) - 1, dtype=np.int64)
    for row in range(len(batch)):
        clock, last = 0, -1
        for sublot in batch[row]:
            product = data.product[sublot]
            if product != last or not saving:
                scores[row, SETUPS] += 1
                scores[row, SETUP_TIME] += data.setup[product]
                clock += data.setup[product]
            clock += data.work[sublot]
            shipped[data.order[sublot]] = clock
            last = product
        for time in shipped:
            scores[row, COMPLETION] += time
    return scores
