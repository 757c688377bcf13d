"""The raw scores of sequences of sublots."""

import numpy as np

from frontier.core.arrays import Batch, Ints
from frontier.core.kernels import kernel
from frontier.problems.customer_orders.data import Book


@kernel
def score_sublots(batch: Batch, book: Book, saving: bool) -> Ints:
    """Setups, total completion and setup time. Without `saving`, every sublot pays a setup."""
    scores = np.zeros((len(batch), 3), dtype=np.int64)
    shipped = np.zeros(len(book.first) - 1, dtype=np.int64)
    for row in range(len(batch)):
        clock, last = 0, -1
        for sublot in batch[row]:
            product = book.product[sublot]
            if product != last or not saving:
                scores[row, 0] += 1
                scores[row, 2] += book.setup[product]
                clock += book.setup[product]
            clock += book.work[sublot]
            shipped[book.order[sublot]] = clock
            last = product
        for time in shipped:
            scores[row, 1] += time
    return scores
