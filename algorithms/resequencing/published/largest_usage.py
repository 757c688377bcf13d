"""MaxU, the largest usage of any sequence, without listing the sequences."""

import math

import numpy as np

from frontier.algorithms.common.usage_paths import usage_paths
from frontier.core.arrays import Ints

_MOST_WORK = 30_000_000


def largest_usage(demand: Ints) -> tuple[int, bool]:
    """The largest raw usage and True, or for a large demand a bound from above and False."""
    size = math.prod(count + 1 for count in demand.tolist())
    if size * (len(demand) + 2) <= _MOST_WORK:
        return -int(usage_paths(demand, size, -1)[-1]), True
    if demand.max() == 1:
        return chord_bound(demand), True
    return chord_bound(demand), False


def chord_bound(demand: Ints) -> int:
    """Bound each count's square by `count · demand`, and fill each prefix in the worst way."""
    units, squares = int(demand.sum()), int(demand @ demand)
    sizes, positions = np.sort(np.repeat(demand, demand)), np.arange(1, units + 1)
    weighted = np.where(2 * positions < units, np.cumsum(sizes[::-1]), np.cumsum(sizes))
    return int(((units - 2 * positions) * weighted + positions**2 * squares // units).sum())
