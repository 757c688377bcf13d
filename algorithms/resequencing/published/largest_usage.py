"""MaxU, the largest usage of any sequence, without listing the sequences."""

import math

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.kernels import kernel
from frontier.problems.sequences.usage import position_usage

_MOST_WORK = 30_000_000


def largest_usage(demand: Ints) -> tuple[int, bool]:
    """The largest raw usage and True, or for a large demand a bound from above and False."""
    size = math.prod(count + 1 for count in demand.tolist())
    if size * (len(demand) + 2) <= _MOST_WORK:
        return _longest_path(demand, size), True
    if demand.max() == 1:
        return chord_bound(demand), True
    return chord_bound(demand), False


def chord_bound(demand: Ints) -> int:
    """Bound each count's square by `count · demand`, and fill each prefix in the worst way."""
    units, squares = int(demand.sum()), int(demand @ demand)
    sizes, positions = np.sort(np.repeat(demand, demand)), np.arange(1, units + 1)
    weighted = np.where(2 * positions < units, np.cumsum(sizes[::-1]), np.cumsum(sizes))
    return int(((units - 2 * positions) * weighted + positions**2 * squares // units).sum())


@kernel
def _longest_path(demand: Ints, size: int) -> int:
    """The largest raw usage: a longest path through all `size` prefix counts, in mixed radix."""
    units = 0
    for count in demand:
        units += count
    longest, counts = np.zeros(size, dtype=np.int64), np.zeros(len(demand), dtype=np.int64)
    position = 0
    for node in range(1, size):
        digit = 0
        while counts[digit] == demand[digit]:
            position -= counts[digit]
            counts[digit] = 0
            digit += 1
        counts[digit] += 1
        position += 1
        stride = 1
        for product in range(len(demand)):
            if counts[product]:
                longest[node] = max(longest[node], longest[node - stride])
            stride *= demand[product] + 1
        longest[node] += position_usage(counts, demand, position, units)
    return int(longest[size - 1])
