"""Bounds on each objective by itself, cheap at any size."""

import numpy as np

from frontier.core.arrays import Ints
from frontier.problems.flowshop.data import ProblemData


def floors_of(data: ProblemData) -> dict[str, int]:
    return {
        "makespan": _makespan_floor(data),
        "usage": _usage_floor(data),
        "setups": len(data.demand),
        "setup_time": _setup_time_floor(data),
        "flow_time": _flow_time_floor(data),
    }


def ceilings_of(data: ProblemData) -> list[int]:
    """Raw scores that no sequence exceeds."""
    units = int(data.demand.sum())
    setup_time = units * int(data.setups.sum(axis=1).max())
    makespan = (units + data.times.shape[1]) * (int(data.times.max()) + int(data.setups.max()))
    usage = sum((count * (units - count)) ** 2 for count in data.demand.tolist())
    return [makespan, usage, units, setup_time, units * makespan]


def before_and_after(data: ProblemData) -> tuple[Ints, Ints]:
    """`[product, machine]`: a unit's time on the machines before, and on those after."""
    through = data.times.cumsum(axis=1)
    return through - data.times, through[:, -1:] - through


def setup_table(data: ProblemData) -> Ints:
    """`[from, to, machine]`, as a view."""
    products, machines = data.times.shape
    if len(data.setups) == 1:
        return np.broadcast_to(data.setups, (products, products, machines))
    return data.setups[1:].reshape(products, products, machines)


def cheapest_setups(table: Ints) -> tuple[Ints, Ints]:
    """`[product, machine]`: the least setup before a product's first unit, and before any unit."""
    products = len(table)
    within = table[np.arange(products), np.arange(products)]
    if products == 1 or table.strides[0] == 0:
        return within, within
    others = ~np.eye(products, dtype=np.bool_)[:, :, np.newaxis]
    entering = table.min(axis=0, where=others, initial=2**62)
    return entering, np.minimum(entering, within)


def _makespan_floor(data: ProblemData) -> int:
    """The busiest machine, with the least wait before it and work after it; or the longest job."""
    before, after = before_and_after(data)
    table = setup_table(data)
    load = data.demand @ data.times
    forward = _least_paid(data.demand, table, before) + after.min(axis=0)
    backward = _least_paid(data.demand, table.transpose(1, 0, 2), after) + before.min(axis=0)
    # Every other unit passes the first machine before a job, or the last machine after it.
    ends = np.minimum(data.times[:, 0], data.times[:, -1])
    job = (data.times.sum(axis=1) - ends).max() + data.demand @ ends
    return int(max((load + np.maximum(forward, backward)).max(), job))


def _least_paid(demand: Ints, table: Ints, opening: Ints | int) -> Ints:
    """By machine, the least sum of setups when the very first unit pays `opening` instead."""
    entering, repeating = cheapest_setups(table)
    paid: Ints = entering.sum(axis=0) + (demand - 1) @ repeating + (opening - entering).min(axis=0)
    return paid


def _setup_time_floor(data: ProblemData) -> int:
    if len(data.setups) == 1:
        return 0
    table = setup_table(data).sum(axis=2, keepdims=True)
    return int(
        max(_least_paid(data.demand, way, 0)[0] for way in (table, table.transpose(1, 0, 2)))
    )


def _flow_time_floor(data: ProblemData) -> int:
    """Shortest first is best on one machine alone."""
    before, after = before_and_after(data)
    _, setups = cheapest_setups(setup_table(data))
    steps = np.sort(np.repeat(data.times + setups, data.demand, axis=0), axis=0)
    start = len(steps) * (before - setups).min(axis=0)
    by_machine = start + steps.cumsum(axis=0).sum(axis=0) + data.demand @ after
    return int(max(by_machine.max(), data.demand @ data.times.sum(axis=1)))


def _usage_floor(data: ProblemData) -> int:
    """Each position by itself does best by rounding up the largest remainders."""
    units = int(data.demand.sum())
    demands, alike = np.unique(data.demand, return_counts=True)
    # Positions i and n - i give the same.
    positions = np.arange(1, units // 2 + 1)
    remainders = positions[:, np.newaxis] * demands % units
    order = np.argsort(-remainders, axis=1)
    remainders, products = np.take_along_axis(remainders, order, axis=1), alike[order]
    spare = (remainders * products).sum(axis=1, keepdims=True) // units
    up = np.clip(spare - products.cumsum(axis=1) + products, 0, products)
    squares = up * (units - remainders) ** 2 + (products - up) * remainders**2
    return int(squares.sum(axis=1) // units @ np.where(2 * positions == units, 1, 2))
