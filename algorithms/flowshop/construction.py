"""Sequences built in one pass, for the searches to start from."""

import numpy as np

from frontier.core.arrays import Batch, Floats, Genes, Ints
from frontier.core.kernels import kernel
from frontier.problems.flowshop.bounds import setup_table
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.flowshop.evaluation import setup_row
from frontier.problems.flowshop.problem import FlowShop

_MOST_CYCLED_PRODUCTS = 60
_WORK_PER_CYCLE = 300_000


def cyclic_starts(problem: FlowShop, rng: np.random.Generator) -> Batch:
    """The products in a ring with short setups, gone round once, twice, ... unit by unit."""
    data, mix = problem.data, problem.mix
    counts, units = mix.counts, mix.batch_order()
    if len(counts) > _MOST_CYCLED_PRODUCTS:
        return units[np.newaxis]
    due = (np.arange(mix.units) - np.repeat(counts.cumsum() - counts, counts) + 0.5) / counts[units]
    starts = []
    for rounds in np.unique(np.geomspace(1, counts.max(), 16).round()):
        ring = _short_ring(data, rounds, rng)
        phase = np.empty(len(counts))
        phase[ring] = (counts[ring].cumsum() - counts[ring] / 2) / mix.units
        for runs in (rounds, np.ceil(rounds * np.sqrt(counts / counts.max()))[units]):
            # A unit joins the nearest run of its product, or the runs are of equal length.
            for run in (np.rint(due * runs - phase[units]), np.floor(due * runs)):
                starts.append(units[np.argsort((run + phase[units]) / runs, kind="stable")])
    return np.stack(starts)


def _short_ring(data: ProblemData, rounds: float, rng: np.random.Generator) -> Ints:
    """An order of the products that keeps the busiest machine's work low over so many rounds."""
    products, machines = data.times.shape
    load, table = data.demand @ data.times, setup_table(data)
    ring, least = rng.permutation(products), np.inf
    if len(data.setups) == 1 or products < 3:
        return ring
    count = max(8, min(products**2, _WORK_PER_CYCLE // (products * machines * 20)))
    places = np.arange(products)
    for _ in range(2 * products):
        # Each candidate exchanges two neighbouring stretches of the ring.
        low, middle, high = np.sort(rng.integers(0, products + 1, (3, count, 1)), axis=0)
        turned = low + (places - 2 * low + middle) % np.maximum(high - low, 1)
        rings = ring[np.where((places >= low) & (places < high), turned, places)]
        busiest = (load + rounds * table[rings, np.roll(rings, -1, 1)].sum(axis=1)).max(axis=1)
        if busiest.min() >= least:
            break
        ring, least = rings[busiest.argmin()], busiest.min()
    return ring


def dispatched_starts(problem: FlowShop) -> Batch:
    """Take next the unit that wastes least time, finishes soonest, or needs the least setup."""
    rules = np.array([[1, 0, 0], [1, 0.3, 0], [1, 1, 0], [1, 3, 0], [0, 1, 0], [1e-3, 0, 1]])
    return np.stack([_dispatch(problem.data, rule) for rule in rules])


@kernel
def _dispatch(data: ProblemData, rule: Floats) -> Genes:
    """Always take the cheapest unit. `rule` weighs idle time, the unit's work and its setups."""
    times, setups = data.times, data.setups
    products, machines = times.shape
    left = data.demand.copy()
    units = 0
    for count in left:
        units += count
    sequence = np.empty(units, dtype=np.int32)
    free = np.zeros(machines, dtype=np.int64)
    last = -1
    for position in range(units):
        best, least = 0, np.inf
        for product in range(products):
            if not left[product]:
                continue
            row, end, cost = setup_row(len(setups), products, last, product), 0, 0.0
            for machine in range(machines):
                start = max(end, free[machine] + setups[row, machine])
                end = start + times[product, machine]
                cost += rule[0] * (start - free[machine]) + rule[1] * times[product, machine]
                cost += rule[2] * setups[row, machine]
            if cost < least:
                best, least = product, cost
        row, end = setup_row(len(setups), products, last, best), 0
        for machine in range(machines):
            end = max(end, free[machine] + setups[row, machine]) + times[best, machine]
            free[machine] = end
        sequence[position] = last = best
        left[best] -= 1
    return sequence
