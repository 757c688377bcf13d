"""The timing and raw scores of sequences in a flow shop."""

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.kernels import inline_kernel, kernel
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.sequences.usage import count_runs, raw_usage

MAKESPAN, USAGE, SETUPS, SETUP_TIME, FLOW_TIME = range(5)
"""The columns of raw scores."""


@inline_kernel
def setup_row(rows: int, products: int, before: int, after: int) -> int:
    """The row of a table of setups with so many rows. Row 0, all zeros, stands in for -1."""
    return 0 if rows == 1 or before < 0 or after < 0 else 1 + before * products + after


@kernel
def completion_times(sequence: Genes, data: ProblemData) -> Ints:
    """`[k, machine]` is when the first k units have left a machine."""
    times, setups = data.times, data.setups
    ends = np.zeros((len(sequence) + 1, times.shape[1]), dtype=np.int64)
    last = -1
    for index in range(len(sequence)):
        product = sequence[index]
        row, end = setup_row(len(setups), len(times), last, product), 0
        for machine in range(times.shape[1]):
            end = max(end, ends[index, machine] + setups[row, machine]) + times[product, machine]
            ends[index + 1, machine] = end
        last = product
    return ends


@kernel
def score_sequences(batch: Batch, data: ProblemData) -> Ints:
    """The five raw scores of each sequence."""
    times, setups = data.times, data.setups
    scores = np.zeros((len(batch), 5), dtype=np.int64)
    free = np.empty(times.shape[1], dtype=np.int64)
    for number in range(len(batch)):
        sequence = batch[number]
        for machine in range(len(free)):
            free[machine] = 0
        last, end, setup_time, flow_time = -1, 0, 0, 0
        for product in sequence:
            row, end = setup_row(len(setups), len(times), last, product), 0
            for machine in range(len(free)):
                end = max(end, free[machine] + setups[row, machine]) + times[product, machine]
                free[machine] = end
                setup_time += setups[row, machine]
            flow_time += end
            last = product
        scores[number, MAKESPAN] = end
        scores[number, USAGE] = raw_usage(sequence, data.demand)
        scores[number, SETUPS] = count_runs(sequence)
        scores[number, SETUP_TIME] = setup_time
        scores[number, FLOW_TIME] = flow_time
    return scores
