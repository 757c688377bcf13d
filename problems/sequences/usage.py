"""Miltenburg's usage rate (Management Science 35(2), 1989), in exact integers.

Position i adds `Σ_j (n·y[i,j] − i·d[j])²` to `n²·usage`. That term's remainder modulo n is the
same for every sequence, so the *raw* usage sums the quotients alone. It orders sequences exactly,
and stays within int64 at sizes where `n²·usage` does not.
"""

from collections.abc import Iterable

import numpy as np

from frontier.core.arrays import Genes, Ints
from frontier.core.kernels import kernel
from frontier.core.scale import Scale


def usage_scale(demand: Iterable[int], sequences: int = 1) -> Scale:
    """The scale of raw usage summed over some sequences."""
    counts = [int(count) for count in demand]
    units, squares = sum(counts), sum(count * count for count in counts)
    remainders = int((np.arange(1, units + 1) ** 2 % units * (squares % units) % units).sum())
    return Scale(factor=units, offset=remainders * sequences, divisor=units * units)


@kernel
def position_usage(counts: Ints, demand: Ints, position: int, units: int) -> int:
    """The raw usage added at a position (from 1) whose prefix holds these counts."""
    total = 0
    for product in range(len(demand)):
        deviation = units * counts[product] - position * demand[product]
        total += deviation * deviation
    return total // units


@kernel
def raw_usage(sequence: Genes, demand: Ints) -> int:
    """The raw usage of a whole sequence, in time linear in its length."""
    units = len(sequence)
    counts = np.zeros(len(demand), dtype=np.int64)
    squares = 0
    for count in demand:
        squares += count * count
    # The quotient is n·Σy² − 2i·Σdy + ⌊i²·Σd²/n⌋, whose sums change by one term a position.
    made_squares = made_weighted = total = 0
    for index in range(units):
        product, position = sequence[index], index + 1
        made_squares += 2 * counts[product] + 1
        made_weighted += demand[product]
        counts[product] += 1
        total += units * made_squares - 2 * position * made_weighted
        total += position * position * squares // units
    return total


@kernel
def count_runs(sequence: Genes) -> int:
    """The stretches of equal neighbours."""
    runs = 1
    for index in range(1, len(sequence)):
        runs += sequence[index] != sequence[index - 1]
    return runs
