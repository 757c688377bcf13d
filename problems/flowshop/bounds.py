"""Lower bounds on each objective by itself, cheap at any size."""

import numpy as np

from frontier.core.arrays import Ints
from frontier.problems.flowshop.evaluation import Shop


def floors_of(shop: Shop) -> dict[str, int]:
    return {
        "makespan": _makespan_floor(shop),
        "usage": _usage_floor(shop),
        "setups": len(shop.demand),
        "setup_time": _setup_time_floor(shop),
        "flow_time": _flow_time_floor(shop),
    }


def before_and_after(shop: Shop) -> tuple[Ints, Ints]:
    """`[product, machine]`: a unit's time on the machines before, and on those after."""
    through = shop.times.cumsum(axis=1)
    return through - shop.times, through[:, -1:] - through


def setup_table(shop: Shop) -> Ints:
    """`[from, to, machine]`, as a view."""
    products, machines = shop.times.shape
    if len(shop.setups) == 1:
        return np.broadcast_to(shop.setups, (products, products, machines))
    return shop.setups[1:].reshape(products, products, machines)


def cheapest_setups(table: Ints) -> tuple[Ints, Ints]:
    """`[product, machine]`: the least setup before a product's first unit, and before any unit."""
    products = len(table)
    within = table[np.arange(products), np.arange(products)]
    if products == 1 or table.strides[0] == 0:
        return within, within
    others = ~np.eye(products, dtype=np.bool_)[:, :, np.newaxis]
    entering = table.min(axis=0, where=others, initial=2**62)
    return entering, np.minimum(entering, within)


def _makespan_floor(shop: Shop) -> int:
    """The busiest machine, with the least wait before it and work after it; or the longest job."""
    before, after = before_and_after(shop)
    table = setup_table(shop)
    load = shop.demand @ shop.times
    forward = _least_paid(shop.demand, table, before) + after.min(axis=0)
    backward = _least_paid(shop.demand, table.transpose(1, 0, 2), after) + before.min(axis=0)
    # Every other unit passes the first machine before a job, or the last machine after it.
    ends = np.minimum(shop.times[:, 0], shop.times[:, -1])
    job = (shop.times.sum(axis=1) - ends).max() + shop.demand @ ends
    return int(max((load + np.maximum(forward, backward)).max(), job))


def _least_paid(demand: Ints, table: Ints, opening: Ints | int) -> Ints:
    """By machine, the least sum of setups when the very first unit pays `opening` instead."""
    entering, repeating = cheapest_setups(table)
    paid: Ints = entering.sum(axis=0) + (demand - 1) @ repeating + (opening - entering).min(axis=0)
    return paid


def _setup_time_floor(shop: Shop) -> int:
    if len(shop.setups) == 1:
        return 0
    table = setup_table(shop).sum(axis=2, keepdims=True)
    return int(
        max(_least_paid(shop.demand, way, 0)[0] for way in (table, table.transpose(1, 0, 2)))
    )


def _flow_time_floor(shop: Shop) -> int:
    """Shortest first is best on one machine alone."""
    before, after = before_and_after(shop)
    _, setups = cheapest_setups(setup_table(shop))
    steps = np.sort(np.repeat(shop.times + setups, shop.demand, axis=0), axis=0)
    start = len(steps) * (before - setups).min(axis=0)
    by_machine = start + steps.cumsum(axis=0).sum(axis=0) + shop.demand @ after
    return int(max(by_machine.max(), shop.demand @ shop.times.sum(axis=1)))


def _usage_floor(shop: Shop) -> int:
    """Each position by itself does best by rounding up the largest remainders."""
    units = int(shop.demand.sum())
    demands, alike = np.unique(shop.demand, return_counts=True)
    # Positions i and n - i give the same.
    positions = np.arange(1, units // 2 + 1)
    remainders = positions[:, np.newaxis] * demands % units
    order = np.argsort(-remainders, axis=1)
    remainders, products = np.take_along_axis(remainders, order, axis=1), alike[order]
    spare = (remainders * products).sum(axis=1, keepdims=True) // units
    up = np.clip(spare - products.cumsum(axis=1) + products, 0, products)
    squares = up * (units - remainders) ** 2 + (products - up) * remainders**2
    return int(squares.sum(axis=1) // units @ np.where(2 * positions == units, 1, 2))
