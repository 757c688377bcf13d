"""A price per level as whole weights, with each changeover shared between its two runs."""

import numpy as np

from frontier.algorithms.line.data import ROOM, Model
from frontier.algorithms.line.lagrangian import Tariff
from frontier.core.arrays import Floats, Ints
from frontier.core.kernels import kernel

_MOST_SHARING_STEPS = 600
_SHARING_WORK = 40_000_000


def tariff_for(model: Model, price: float) -> Tariff:
    """The weights come as near to `price` as sums within int64 allow."""
    most_level, most_value = max(model.most_level, 1), max(model.most_value, 1)
    value_weight = max(1, int(ROOM / max(most_value, abs(price) * most_level)))
    heaviest = max(1, ROOM // most_level)
    level_weight = max(-heaviest, min(round(price * value_weight), heaviest))
    products = len(model.demand)
    opening = (
        value_weight * model.value_step[model.start] + level_weight * model.level_step[model.start]
    )
    exits = np.zeros(products, dtype=np.int64)
    entries = np.full(products, level_weight, dtype=np.int64)
    if model.has_costs:
        setups = (
            value_weight * model.value_step[:-1, :-1] + level_weight * model.level_step[:-1, :-1]
        )
        if max(most_level, most_value) <= ROOM:
            spread = (model.demand * (model.units - model.demand.astype(float))) ** 2 / 12
            exits = _exit_prices(model, setups, value_weight * model.usage_weight * spread)
        entries = _entry_prices(setups, exits)
    return Tariff(value_weight, level_weight, entries + exits, exits, opening[:-1] + exits)


def _entry_prices(setups: Ints, exits: Ints) -> Ints:
    """The most that a run's start can be charged so that no setup pays more than it costs."""
    left = setups - exits[:, np.newaxis]
    np.fill_diagonal(left, left.max())
    entries: Ints = left.min(axis=0)
    return entries


def _exit_prices(model: Model, setups: Ints, spread: Floats) -> Ints:
    steps = min(_MOST_SHARING_STEPS, _SHARING_WORK // setups.size)
    fewest = -(-model.demand // model.limit)
    exits = _share(np.ascontiguousarray(setups.T, dtype=float), spread, fewest, model.demand, steps)
    whole: Ints = np.clip(exits - exits.min(), 0, np.ptp(setups) / 2).astype(np.int64)
    return whole


@kernel
def _share(into: Floats, spread: Floats, fewest: Ints, most: Ints, steps: int) -> Floats:
    """Exit prices that make every product be left about as often as it is entered.

    This is a subgradient ascent on a smooth model in which r runs cost `spread / r²` in usage.
    Any exit prices are valid; good ones raise the bound.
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
            price, runs = entry + exits[product], float(most[product])
            if price > 0:
                runs = min(runs, max(fewest[product], (2 * spread[product] / price) ** (1 / 3)))
            total += runs * price + spread[product] / runs**2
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
