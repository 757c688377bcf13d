"""Every way to end a sequence, listed once, so that an enumeration need not walk them again."""

from typing import Any, NamedTuple

import numpy as np

from frontier.algorithms.flowshop.states import Lattice
from frontier.algorithms.flowshop.weights import Weights
from frontier.core.arrays import Batch, Ints
from frontier.problems.flowshop.bounds import setup_table
from frontier.problems.flowshop.evaluation import FLOW_TIME, SETUP_TIME, SETUPS, USAGE
from frontier.problems.flowshop.problem import FlowShop

_MOST_CELLS = 1_000_000
_MOST_ROWS = 30_000


class Endings(NamedTuple):
    """Sorted by the code that they start from, then as words."""

    first: Ints
    """By code: its first row. The next code's first row ends it."""
    units: Batch
    tails: Ints
    """`[row, machine]`: from the start of the ending on the machine until all is done."""
    sums: Ints
    """`[row, 2]`: what it adds to the level and to the value, but for the setup into it."""


def step_sums(problem: FlowShop, weights: Weights) -> Ints:
    """`[from, to, 2]`: what setups add to the level and the value. Row -1 is the empty line."""
    products, on = len(problem.demand), np.array(weights).T
    changes = 1 - np.eye(products + 1, products, dtype=np.int64)
    paid = np.vstack([setup_table(problem.shop).sum(axis=2), np.zeros(products, dtype=np.int64)])
    sums: Ints = changes[..., np.newaxis] * on[SETUPS] + paid[..., np.newaxis] * on[SETUP_TIME]
    return np.ascontiguousarray(sums)


def endings_of(problem: FlowShop, lattice: Lattice, weights: Weights) -> Endings:
    """As long as the cache holds; empty for the flow time, which does not split that way."""
    shop, on_usage = problem.shop, np.array(weights)[:, USAGE]
    machines = len(problem.machines)
    setups, steps = setup_table(shop), step_sums(problem, weights)
    codes = np.array([len(lattice.usage) - 1])
    units = np.empty((1, 0), dtype=np.int32)
    tails, sums = np.zeros((1, machines), dtype=np.int64), np.zeros((1, 2), dtype=np.int64)
    for length in range(0 if weights.counts(FLOW_TIME) else problem.mix.units // 2):
        product, row = np.nonzero(codes // lattice.strides[:, None] % (shop.demand[:, None] + 1))
        if len(row) > min(_MOST_ROWS, _MOST_CELLS // (machines + length * length)):
            break
        sums, tails = sums[row] + np.outer(lattice.usage[codes[row]], on_usage), tails[row]
        if length:
            sums += steps[product, units[row, 0]]
            tails += setups[product, units[row, 0]]
        rest = np.zeros(len(row), dtype=np.int64)
        for machine in range(machines - 1, -1, -1):
            rest = np.maximum(rest, tails[:, machine]) + shop.times[product, machine]
            tails[:, machine] = rest
        codes = codes[row] - lattice.strides[product]
        units = np.column_stack([product.astype(np.int32), units[row]])
    order = np.argsort(codes, kind="stable")
    first = np.searchsorted(codes[order], np.arange(len(lattice.usage) + 1))
    by_code: list[Any] = [table[order] for table in (units, tails, sums)]
    return Endings(first, *map(np.ascontiguousarray, by_code))
