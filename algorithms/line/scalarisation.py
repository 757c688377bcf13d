"""A weighted sum of level and value in integers, with each changeover split between its runs.

The relaxation sees one product at a time, so it can charge a run but not a pair of runs.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.line.charges import Charges, set_entries
from frontier.algorithms.line.data import MAX_SUM, NEVER, ProblemData
from frontier.core.arrays import Floats, Ints
from frontier.core.kernels import kernel

_MOST_BALANCING_STEPS = 600
_BALANCING_WORK = 40_000_000


class Weights(NamedTuple):
    """The weights on value and level, and the penalties on runs that follow from them."""

    value: int
    level: int
    run_penalty: Ints
    """What a run of each product is charged: its share of the setups before and after it."""
    exit_penalty: Ints
    """The share of the setup after it, which the last run does not pay."""
    opening_penalty: Ints
    """What the first run is charged: its true setup and its exit penalty."""
    charges: Charges | None = None
    """What it is charged besides, by position. With None, kernels are compiled without them."""


def integer_weights(data: ProblemData, weight: float) -> Weights:
    """Whole weights as near to `value + weight * level` as sums within int64 allow."""
    most_level, most_value = max(data.most_level, 1), max(data.most_value, 1)
    value_weight = max(1, int(MAX_SUM / max(most_value, abs(weight) * most_level)))
    heaviest = max(1, MAX_SUM // most_level)
    level_weight = max(-heaviest, min(round(weight * value_weight), heaviest))
    products = len(data.demand)
    opening = (
        value_weight * data.value_step[data.start] + level_weight * data.level_step[data.start]
    )
    exits = np.zeros(products, dtype=np.int64)
    entries = np.full(products, level_weight, dtype=np.int64)
    if data.has_costs:
        setups = value_weight * data.value_step[:-1, :-1] + level_weight * data.level_step[:-1, :-1]
        if max(most_level, most_value) <= MAX_SUM:
            spread = (data.demand * (data.units - data.demand.astype(float))) ** 2 / 12
            exits = _exit_penalties(data, setups, value_weight * data.usage_weight * spread)
        entries = _entry_penalties(setups, exits)
    return Weights(value_weight, level_weight, entries + exits, exits, opening[:-1] + exits)


def with_charges(data: ProblemData, weights: Weights, exits: Floats | None) -> Weights:
    """Add charges by position: those that `exit_charges` gave at a nearby weight, or else 0."""
    setups = weights.value * data.value_step[:-1, :-1] + weights.level * data.level_step[:-1, :-1]
    setups -= weights.exit_penalty[:, np.newaxis] + weights.run_penalty - weights.exit_penalty
    never = np.eye(len(setups), dtype=np.bool_)
    if data.rules is not None:
        barred = data.rules.barred[:-1, :-1] | never
        frozen = data.owner[np.argsort(data.rules.latest)[: data.rules.frozen]]
        barred[frozen[:-1], frozen[1:]] = False
        never |= barred & ~(barred | never).all(axis=0)  # each product needs some entry charge
    tables = np.zeros((2, len(setups), data.units + 1), dtype=np.int64)
    charges = Charges(np.where(never, NEVER, setups).T.copy(), *tables)
    if exits is not None:
        most = MAX_SUM // (data.units + 1)
        beyond = exits * weights.value - weights.exit_penalty[:, np.newaxis]
        charges.exits[:, 1:-1] = np.clip(beyond, -most, most)
    set_entries(charges)
    return weights._replace(charges=charges)


def exit_charges(weights: Weights) -> Floats | None:
    """`[product, position - 1]`: all that a run pays to end, if the value has weight 1."""
    if weights.charges is None:
        return None
    return (weights.charges.exits[:, 1:-1] + weights.exit_penalty[:, np.newaxis]) / weights.value


def _entry_penalties(setups: Ints, exits: Ints) -> Ints:
    """The most that a run's start can be charged so that no setup pays more than it costs."""
    left = setups - exits[:, np.newaxis]
    np.fill_diagonal(left, left.max())
    entries: Ints = left.min(axis=0)
    return entries


def _exit_penalties(data: ProblemData, setups: Ints, spread: Floats) -> Ints:
    """By product, the part of a changeover that the run before it is charged."""
    steps = min(_MOST_BALANCING_STEPS, _BALANCING_WORK // setups.size)
    fewest = -(-data.demand // data.max_run)
    exits = _balance_exits(
        np.ascontiguousarray(setups.T, dtype=float), spread, fewest, data.demand, steps
    )
    whole: Ints = np.clip(exits - exits.min(), 0, np.ptp(setups) / 2).astype(np.int64)
    return whole


@kernel
def _balance_exits(into: Floats, spread: Floats, fewest: Ints, most: Ints, steps: int) -> Floats:
    """Exit penalties that make every product be left about as often as it is entered.

    This is a subgradient ascent on a smooth model in which r runs cost `spread / r²` in usage.
    `into[a, b]` is the changeover from b to a; `fewest` and `most` limit the runs.
    Any exit penalties are valid; good ones raise the bound.
    """
    products = len(into)
    exits, best, surplus = np.zeros(products), np.zeros(products), np.zeros(products)
    highest, size = -np.inf, 0.0
    for product in range(products):
        size += abs(into[product, product - 1] - into[product, product - 2]) / products / 4
    for step in range(steps):
        total = 0.0
        for product in range(products):
            surplus[product] *= 0.5
        for product in range(products):
            entry, source = np.inf, product
            for other in range(products):
                if other != product and into[product, other] - exits[other] < entry:
                    entry, source = into[product, other] - exits[other], other
            penalty, runs = entry + exits[product], float(most[product])
            if penalty > 0:
                runs = min(runs, max(fewest[product], (2 * spread[product] / penalty) ** (1 / 3)))
            total += runs * penalty + spread[product] / runs**2
            surplus[product] += runs
            surplus[source] -= runs
        norm = 1e-9
        for product in range(products):
            norm += surplus[product] ** 2 / products
            if total > highest:
                best[product] = exits[product]
        highest = max(highest, total)
        for product in range(products):
            exits[product] += size * 0.002 ** (step / steps) * surplus[product] / norm**0.5
    return best
