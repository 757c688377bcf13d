"""Sequences built in one pass, for the searches to start from."""

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.problems.flowshop.bounds import setup_table
from frontier.problems.flowshop.data import ProblemData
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


def nearest_neighbour(problem: FlowShop) -> Genes:
    """One run of each product, always going on to the one with the least setup time."""
    costs = setup_table(problem.data).sum(axis=2).astype(np.float64)
    order = [0]
    while len(order) < len(costs):
        costs[:, order[-1]] = np.inf
        order.append(int(costs[order[-1]].argmin()))
    return np.repeat(np.array(order, dtype=np.int32), problem.data.demand[order])
