"""A lower bound on one process's usage plus a weight times its setups, from any state onward.

The process is taken alone, behind one buffer as long as all those before it. The rule "one unit
at each position" is then dropped in exchange for a multiplier, paid to whichever product takes
the position, and each product gets a small programme of its own. Any multipliers give a valid
bound, and all sums are in integers.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.resequencing.dp_stage import NEVER, Shorts
from frontier.core.arrays import Flag, Ints
from frontier.core.kernels import inline_kernel, kernel, stopped
from frontier.problems.kernel_helpers import copy_into

_MOMENTUM = 0.7
_PATIENCE = 12
_STEP_DECAY = 0.6
_LEAST_STEP_FACTOR = 0.01
# Usage depends on counts, so a product that falls behind must also move all earlier multipliers.
# This is the weight of that part of a step; without it the bound stays some percent too low.
_CARRY = 0.01


class Band(NamedTuple):
    """The counts open to a process. A product's *lag* is its units that wait in the buffer."""

    arrived: Shorts
    reach: int
    max_run: int
    """0 if runs are not limited."""
    columns: Ints
    """Where each product's lags begin in a table, and at the end their number."""


class Tables(NamedTuple):
    table: Ints
    """The least cost to come, by position, product and lag, and length of the run (0 for none)."""
    shared: Ints
    """The cost to come that belongs to no product, by position."""


def band_of(arrived: Shorts, reach: int, max_run: int) -> Band:
    lags = np.minimum(arrived[-1].astype(np.int64), reach) + 1
    return Band(arrived, reach, max_run, np.concatenate([[0], np.cumsum(lags)]))


def table_shape(band: Band) -> tuple[int, int, int]:
    return len(band.arrived), int(band.columns[-1]), max(1, band.max_run) + 1


def empty_tables(band: Band) -> Tables:
    return Tables(np.empty(table_shape(band), np.int64), np.zeros(len(band.arrived), np.int64))


@inline_kernel
def _usage_term(made: int, demand: int, position: int, units: int) -> int:
    """A product's part of a position's raw usage, less a term that is the same for every count."""
    return made * (units * made - 2 * position * demand)


@kernel
def fill(band: Band, weight: int, multipliers: Ints, tables: Tables) -> int:
    """Fill the tables from the last position backwards, and return the bound."""
    arrived, reach, max_run, columns = band
    table, shared = tables
    units, products, longest = len(arrived) - 1, arrived.shape[1], table.shape[2] - 1
    squares = 0
    for product in range(products):
        squares += arrived[units, product] ** 2
        for column in range(columns[product], columns[product + 1]):
            for run in range(longest + 1):
                table[units, column, run] = 0 if column == columns[product] else NEVER
    for position in range(units - 1, -1, -1):
        following = position + 1
        shared[position] = shared[following] + multipliers[position]
        shared[position] += following * following * squares // units
        here, there = table[position], table[following]
        for product in range(products):
            demand, first = arrived[units, product], columns[product]
            now = arrived[min(units, position + reach), product]
            soon = arrived[min(units, following + reach), product]
            lags = columns[product + 1] - first
            for lag in range(max(0, now - position), min(lags, now + 1)):
                made, column = now - lag, first + lag
                idle = first + soon - made
                skip = there[idle, 0] if soon - made < lags else NEVER
                if skip < NEVER:
                    skip += _usage_term(made, demand, following, units)
                take = _usage_term(made + 1, demand, following, units) - multipliers[position]
                if made == soon or there[idle - 1, 1] == NEVER:
                    for run in range(longest + 1):
                        here[column, run] = skip
                    continue
                here[column, 0] = min(skip, there[idle - 1, 1] + take + weight)
                here[column, longest] = skip if max_run else min(skip, there[idle - 1, 1] + take)
                for run in range(1, longest):
                    rest = there[idle - 1, run + 1]
                    here[column, run] = min(skip, rest + take if rest < NEVER else NEVER)
    bound = shared[0]
    for product in range(products):
        bound += table[0, columns[product] + arrived[reach, product], 0]
    return int(bound)


@kernel
def _subgradient(band: Band, table: Ints) -> Ints:
    """For each position, one less the products that take it on their own best ways."""
    arrived, reach, max_run, columns = band
    units = len(arrived) - 1
    subgradient = np.zeros(units, dtype=np.int64)
    made = np.zeros(arrived.shape[1], dtype=np.int64)
    runs = np.zeros(arrived.shape[1], dtype=np.int64)
    for position in range(units):
        subgradient[position] = 1
        for product in range(len(made)):
            first, count = columns[product], made[product]
            now = first + arrived[min(units, position + reach), product] - count
            idle = first + arrived[min(units, position + 1 + reach), product] - count
            share = _usage_term(count, arrived[units, product], position + 1, units)
            best = table[position, now, runs[product]]
            if idle < columns[product + 1] and table[position + 1, idle, 0] + share == best:
                runs[product] = 0
            else:
                made[product] += 1
                runs[product] = runs[product] + 1 if max_run else 1
                subgradient[position] -= 1
    return subgradient


class SubgradientParams(NamedTuple):
    weight: int
    target: int
    """The cost of a known sequence, which sets the length of the steps."""
    steps: int
    largest: int
    """No multiplier may be further from 0, so that no sum overflows."""


@kernel
def ascend(
    band: Band, params: SubgradientParams, multipliers: Ints, tables: Tables, flag: Flag
) -> int:
    """Raise the bound by subgradient steps. The best multipliers and their tables stay in place."""
    units = len(multipliers)
    trial = multipliers.copy()
    exact, direction = np.zeros(units), np.zeros(units)
    for position in range(units):
        exact[position] = multipliers[position]
    best, step_factor, stalled = -NEVER, 1.0, 0
    for _ in range(params.steps):
        bound = fill(band, params.weight, trial, tables)
        stalled += 1
        if bound > best:
            best, stalled = bound, 0
            copy_into(multipliers, trial)
        if stalled >= _PATIENCE:
            step_factor, stalled = step_factor * _STEP_DECAY, 0
        if bound >= params.target or step_factor < _LEAST_STEP_FACTOR or stopped(flag):
            break
        subgradient = _subgradient(band, tables.table)
        norm = behind = later = 0.0
        for position in range(units):
            direction[position] = _MOMENTUM * direction[position] + subgradient[position]
            behind += direction[position]
            norm += direction[position] ** 2 + _CARRY * behind**2
        if norm == 0:
            break
        length = step_factor * (params.target - bound) / norm
        for position in range(units - 1, -1, -1):
            later += behind
            behind -= direction[position]
            moved = exact[position] + length * (direction[position] + _CARRY * later)
            exact[position] = max(-params.largest, min(params.largest, moved))
            trial[position] = int(exact[position])
    return fill(band, params.weight, multipliers, tables)


@inline_kernel
def cost_to_come(band: Band, tables: Tables, states: Shorts, place: tuple[int, int, int]) -> int:
    """The bound for one process. `place` is the state, the process and its units made."""
    state, process, position = place
    units, products = len(band.arrived) - 1, band.arrived.shape[1]
    own, horizon = process * (products + 1), min(units, position + band.reach)
    last = states[state, own + products] - 1
    length = states[state, states.shape[1] - 1] if band.max_run else 1
    total = tables.shared[position]
    for product in range(products):
        lag = band.arrived[horizon, product] - states[state, own + product]
        column = band.columns[product] + lag
        rest = tables.table[position, column, length if product == last else 0]
        if rest == NEVER:
            total = NEVER
            break
        total += rest
    return int(total)
