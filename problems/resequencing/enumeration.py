"""The tree of all plans: how to walk it and how large it is. Both ignore the run limit."""

import math
from collections import Counter

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.kernels import inline_kernel, kernel
from frontier.problems.resequencing.data import ProblemData
from frontier.problems.sequences.rules.max_run import longest_run

_COUNTING_STEPS = 300_000
_COUNTED_EXACTLY = 10**13


@inline_kernel
def next_plan(genes: Genes, held: Ints, data: ProblemData, fresh: bool) -> int:
    """Step to the next plan in dictionary order, or if `fresh` to the first.

    `held[process, product]` starts as zeros and belongs to the walk. Returns the first gene that
    was set anew, or -1 after the last plan.
    """
    source, buffers = data.source, data.buffers
    units, products = len(source), len(data.demand)
    process, position = (0, 0) if fresh else (len(buffers) - 1, units - 1)
    first, forward = len(genes), fresh
    while 0 <= process < len(buffers):
        cell, buffer = process * units + position, buffers[process]
        # The first position sees a full buffer; every later one sees one more arrival.
        begin, end = position + buffer if position else 0, min(units, position + buffer + 1)
        product = 0
        if forward:
            for index in range(begin, end):
                arrival = genes[(process - 1) * units + index] if process else source[index]
                held[process, arrival] += 1
        else:
            held[process, genes[cell]] += 1
            product = genes[cell] + 1
        while product < products and held[process, product] == 0:
            product += 1
        forward = product < products
        if forward:
            held[process, product] -= 1
            genes[cell] = product
            first = min(first, cell)
            process, position = (
                (process + 1, 0) if position == units - 1 else (process, position + 1)
            )
        else:
            for index in range(begin, end):
                arrival = genes[(process - 1) * units + index] if process else source[index]
                held[process, arrival] -= 1
            process, position = (process, position - 1) if position else (process - 1, units - 1)
    return first if forward else -1


@kernel
def list_plans(
    genes: Genes, held: Ints, data: ProblemData, fresh: bool, batch: Batch
) -> tuple[int, bool]:
    """Walk on for a batch of steps. Return the rows filled, and whether more may remain."""
    rows = 0
    for step in range(len(batch)):
        if next_plan(genes, held, data, fresh and step == 0) < 0:
            return rows, False
        if longest_run(genes[len(genes) - len(data.source) :]) <= data.max_run:
            for cell in range(len(genes)):
                batch[rows, cell] = genes[cell]
            rows += 1
    return rows, True


def log10_plans(data: ProblemData, log10_sequences: float) -> float:
    """Exact wherever counting is quick, else an estimate from above."""
    units, products = len(data.source), len(data.demand)
    most_children = [
        min(log10_sequences, float(np.log10(choices).sum()))
        for buffer in data.buffers.tolist()
        for choices in [np.minimum(np.arange(1, units + 1), min(products, buffer + 1))]
    ]
    # With unlimited buffers every sequence is a child of every other.
    if data.buffers.min() == units - 1:
        return log10_sequences * len(data.buffers)
    paths = Counter({"".join(map(chr, data.source.tolist())): 1})
    steps = _COUNTING_STEPS // (1 + units // 100)
    for process, buffer in enumerate(data.buffers.tolist()):
        estimate = math.log10(paths.total()) + sum(most_children[process:])
        if paths.total() > _COUNTED_EXACTLY:
            return estimate
        is_last = process == len(data.buffers) - 1
        for position in range(units):
            steps -= len(paths) * min(products, buffer + 1)
            if steps < 0:
                return estimate
            paths = _release(paths, 0 if is_last else position, buffer, keep=not is_last)
    return math.log10(paths.total())


def _release(paths: Counter[str], position: int, buffer: int, keep: bool) -> Counter[str]:
    """Decide one position. A sequence is written as released, held (sorted), still to come."""
    after: Counter[str] = Counter()
    for text, count in paths.items():
        window = "".join(sorted(text[position : position + buffer + 1]))
        for product in set(window):
            released = text[:position] + product if keep else ""
            held = window.replace(product, "", 1)
            after[released + held + text[position + buffer + 1 :]] += count
    return after
