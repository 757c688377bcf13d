"""The scores of a plan, and whether the buffers and the run limit allow it."""

import numpy as np

from frontier.core.arrays import Batch, Bools, Genes, Ints
from frontier.core.kernels import kernel
from frontier.problems.resequencing.data import ProblemData
from frontier.problems.sequences.rules.max_run import longest_run
from frontier.problems.sequences.usage import count_runs, raw_usage


@kernel
def score_plans(batch: Batch, demand: Ints, units: int) -> Ints:
    """Setups and raw usage, summed over the processes."""
    scores = np.zeros((len(batch), 2), dtype=np.int64)
    for row in range(len(batch)):
        for begin in range(0, batch.shape[1], units):
            sequence = batch[row, begin : begin + units]
            scores[row, 0] += count_runs(sequence)
            scores[row, 1] += raw_usage(sequence, demand)
    return scores


@kernel
def first_too_early(parent: Genes, child: Genes, buffer: int, products: int) -> int:
    """The first position of a child whose product has not reached the buffer yet, or -1."""
    held = np.zeros(products, dtype=np.int64)
    for index in range(buffer):
        held[parent[index]] += 1
    for position in range(len(child)):
        if position + buffer < len(parent):
            held[parent[position + buffer]] += 1
        product = child[position]
        if not 0 <= product < products or held[product] == 0:
            return position
        held[product] -= 1
    return -1


@kernel
def feasible_plans(batch: Batch, data: ProblemData) -> Bools:
    """Whether each sequence is a child of the one before, and the last keeps the run limit."""
    units = len(data.source)
    feasible = np.zeros(len(batch), dtype=np.bool_)
    for row in range(len(batch)):
        parent = data.source
        for process in range(len(data.buffers)):
            child = batch[row, process * units : (process + 1) * units]
            if first_too_early(parent, child, data.buffers[process], len(data.demand)) >= 0:
                break
            parent = child
        else:
            feasible[row] = longest_run(parent) <= data.max_run
    return feasible
