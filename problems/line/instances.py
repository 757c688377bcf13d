"""Seeded rules for a line. Dates and the frozen start come from a plan that keeps them all."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from frontier.core.arrays import Genes, Ints
from frontier.problems.sequences.mix import Mix

_ORDERS_PER_UNIT = 0.12
_SHARE_WITH_SLACK = 0.3


def random_pairs(rng: np.random.Generator, names: Sequence[str], share: float) -> list[list[str]]:
    """This share of all changeovers, but none along one random tour of the products."""
    tour = rng.permutation(len(names)).tolist()
    pairs = [
        [names[before], names[after]]
        for before, following in zip(tour, [*tour[1:], tour[0]], strict=True)
        for after in tour
        if after not in (before, following)
    ]
    count = round(share * len(names) * (len(names) - 1))
    return sorted(pairs[index] for index in rng.permutation(len(pairs))[:count])


def random_orders(rng: np.random.Generator, mix: Mix) -> Ints:
    """By unit in batch order, the number of its order. An order has about eight units."""
    is_new = np.diff(mix.batch_order(), prepend=-1) != 0
    orders: Ints = np.cumsum(is_new | (rng.random(mix.units) < _ORDERS_PER_UNIT)) - 1
    return orders


def random_dates(
    rng: np.random.Generator, mix: Mix, orders: Ints, plan: Genes, days: int
) -> dict[str, dict[str, list[list[int]]]]:
    """`due` and `release`: the days on which the plan builds each order, some with slack."""
    ends = -(-np.arange(days + 1) * mix.units // days)
    day_of = np.searchsorted(ends, np.argsort(plan, kind="stable"), side="right") - 1
    dates: dict[str, dict[str, Any]] = {"due": {}, "release": {}}
    _, firsts, sizes = np.unique(orders, return_index=True, return_counts=True)
    products = mix.decode(mix.batch_order()[firsts])
    for name, first, size in zip(products, firsts.tolist(), sizes.tolist(), strict=True):
        before, after = rng.random(2) < _SHARE_WITH_SLACK
        due = ends[min(days, day_of[first + size - 1] + 1 + after)]
        dates["due"].setdefault(name, []).append([int(due), size])
        release = ends[max(0, day_of[first] - before)] + 1
        dates["release"].setdefault(name, []).append([int(release), size])
    return dates
