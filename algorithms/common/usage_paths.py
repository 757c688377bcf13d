"""The least or largest usage of a sequence's first units, for every count of each product."""

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.kernels import kernel
from frontier.problems.sequences.usage import position_usage


@kernel
def count_up(counts: Ints, demand: Ints) -> None:
    """Step to the next set of units: add one to a number whose digits go up to `demand`."""
    product = 0
    while counts[product] == demand[product]:
        counts[product] = 0
        product += 1
    counts[product] += 1


@kernel
def usage_paths(demand: Ints, size: int, sign: int) -> Ints:
    """For the first `size` sets of units, the least of `sign` times the raw usage before the last.

    Usage reads the same backwards, so this is also what a set adds at the end of a sequence.
    """
    before, through = np.zeros(size, dtype=np.int64), np.zeros(size, dtype=np.int64)
    counts, units = np.zeros(len(demand), dtype=np.int64), demand.sum()
    for number in range(1, size):
        count_up(counts, demand)
        least, stride = 2**62, 1
        for product in range(len(demand)):
            if counts[product]:
                least = min(least, through[number - stride])
            stride *= demand[product] + 1
        before[number] = least
        through[number] = least + sign * position_usage(counts, demand, counts.sum(), units)
    return before
