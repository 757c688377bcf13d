"""The weighted sums that this family's bounds are stated on, and their way to the run."""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.common.bound_set import BoundSet
from frontier.core.arrays import Floats, Scores
from frontier.core.run import Run
from frontier.core.search.front import Front
from frontier.problems.customer_orders.problem import CustomerOrders

_LISTED_TIME_LEVELS = 100


class WeightedSums(NamedTuple):
    """One sum to a row."""

    pairs: Floats
    """The weights on the level and on the value."""
    weights: Floats
    """The same sums as weights on the raw scores."""

    def of(self, levels: Scores, values: Scores) -> Floats:
        """A row of sums for each point."""
        sums: Floats = np.outer(levels, self.pairs[:, 0]) + np.outer(values, self.pairs[:, 1])
        return sums

    def least_on(self, front: Front) -> Floats:
        least: Floats = self.of(front.levels, front.values).min(axis=0)
        return least


def weighted_sums(run: Run[CustomerOrders], level_weights: Floats) -> WeightedSums:
    """The value alone and, for a pair, the level alone and the value plus each weighted level."""
    pairs = [(0.0, 1.0)]
    if run.goal.is_pair:
        pairs += [(1.0, 0.0), *((weight, 1.0) for weight in level_weights.tolist())]
    return WeightedSums(np.array(pairs), np.array(pairs) @ run.goal.rows)


def sums_along_front(run: Run[CustomerOrders], most: int) -> WeightedSums:
    """Weighted by the slopes of the frontier so far, on at most so many stretches."""
    front = run.front()
    ends = np.unique(np.linspace(0, len(front.levels) - 1, most + 1).round().astype(np.int64))
    return weighted_sums(run, -np.diff(front.values[ends]) / np.diff(front.levels[ends]))


def publish(run: Run[CustomerOrders], sums: WeightedSums, floors: Floats) -> None:
    """Tell the run that no plan has sums below these floors."""
    bound_set = BoundSet()
    bound_set.add_floats(sums.pairs, floors)
    low, high = run.front().levels[[0, -1]]
    count = high - low + 1 if run.goal.level_scale.counts else _LISTED_TIME_LEVELS
    bound_set.publish(run, np.linspace(low, high, count).round())
