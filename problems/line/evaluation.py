"""The raw scores of sequences on one line."""

import numpy as np

from frontier.core.arrays import Batch, Ints
from frontier.core.kernels import kernel
from frontier.problems.sequences.usage import count_runs, raw_usage


@kernel
def score_sequences(batch: Batch, demand: Ints, costs: Ints, previous: int) -> Ints:
    """Setups, usage and setup cost. `previous` is -1 if the line starts empty."""
    scores = np.zeros((len(batch), 3), dtype=np.int64)
    for row in range(len(batch)):
        sequence = batch[row]
        scores[row, 0] = count_runs(sequence) - (sequence[0] == previous)
        scores[row, 1] = raw_usage(sequence, demand)
        last = previous
        for product in sequence:
            if last >= 0:
                scores[row, 2] += costs[last, product]
            last = product
    return scores
