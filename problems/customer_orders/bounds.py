"""Instant lower bounds on the raw scores of each policy."""

import numpy as np

from frontier.core.arrays import Ints
from frontier.problems.customer_orders.data import ProblemData, order_times


def shortest_first(times: Ints) -> int:
    """The least total completion of tasks with these durations."""
    return int(np.sort(times).cumsum().sum())


def shared_times(data: ProblemData) -> Ints:
    """Each order's work, and an equal share of one setup for each of its products."""
    shares = data.setup // np.diff(data.lot_first)
    times: Ints = np.add.reduceat(data.work + shares[data.product], data.first[:-1])
    return times


def largest_savings(data: ProblemData) -> Ints:
    """For each order, the longest setup of a product that another order wants too."""
    savings = np.where(np.diff(data.lot_first) > 1, data.setup, 0)
    largest: Ints = np.maximum.reduceat(savings[data.product], data.first[:-1])
    return largest


def any_plan(data: ProblemData) -> dict[str, int]:
    # A product's first setup delays the first of its n orders by more than the shares do.
    sizes = np.diff(data.lot_first)
    early = int((data.setup // sizes * (sizes * (sizes - 1) // 2)).sum())
    return {
        "setups": len(data.setup),
        "total_completion": shortest_first(shared_times(data)) + early,
        "setup_time": int(data.setup.sum()),
    }


def without_saving(data: ProblemData) -> dict[str, int]:
    return {
        "setups": len(data.work),
        "total_completion": shortest_first(order_times(data)),
        "setup_time": int(data.setup[data.product].sum()),
    }


def with_saving(data: ProblemData) -> dict[str, int]:
    """Every block but the first may save one setup."""
    savings, paid = largest_savings(data), without_saving(data)
    shares_product = np.diff(data.lot_first)[data.product] > 1
    joins = max(0, len(np.unique(data.order[shares_product])) - 1)
    unsaved = int(savings.min())
    own = {
        "setups": paid["setups"] - joins,
        "total_completion": shortest_first(order_times(data) - savings) + unsaved * len(savings),
        "setup_time": paid["setup_time"] - int(savings.sum()) + unsaved,
    }
    return {name: max(floor, own[name]) for name, floor in any_plan(data).items()}
