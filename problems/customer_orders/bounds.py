"""Instant lower bounds on the raw scores of each policy."""

import numpy as np

from frontier.core.arrays import Ints
from frontier.problems.customer_orders.data import ProblemData, order_times


def shortest_first(times: Ints) -> int:
    """The least total completion of tasks with these durations."""
    return int(np.sort(times).cumsum().sum())


def _with_shared_setups(data: ProblemData) -> int:
    """Shortest first, where an order takes its work and a share of one setup of each product."""
    sizes, orders = np.diff(data.lot_first), len(data.first) - 1
    # In whole ticks, a setup that many orders share would round down to nothing.
    most = orders * int(data.work.sum() + data.setup.sum())
    parts = max(1, min(2**20, 2**61 // (1 + most)))
    shares = data.setup * parts // sizes
    times = np.add.reduceat(data.work * parts + shares[data.product], data.first[:-1])
    # A product's first setup delays the first of its n orders by more than the shares do.
    early = int(shares @ (sizes * (sizes - 1) // 2))
    return -(-(shortest_first(times) + early) // parts)


def largest_savings(data: ProblemData) -> Ints:
    """For each order, the longest setup of a product that another order wants too."""
    savings = np.where(np.diff(data.lot_first) > 1, data.setup, 0)
    largest: Ints = np.maximum.reduceat(savings[data.product], data.first[:-1])
    return largest


def any_plan(data: ProblemData) -> dict[str, int]:
    return {
        "setups": len(data.setup),
        "total_completion": _with_shared_setups(data),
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
