"""Raises the relaxation's bound: rents go up where products crowd, and down where none comes."""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.line.data import NEVER, ROOM, Model
from frontier.algorithms.line.lagrangian import Tables, Tariff, cheapest_path, trace_path
from frontier.core.arrays import Bools, Flag, Floats, Ints
from frontier.core.kernels import inner_kernel, lean_kernel, stopped

_MOMENTUM = 0.7
_SMOOTH_WEIGHT = 12.0


class Climb(NamedTuple):
    steps: int
    boldness: float
    """The first step, as a share of the one that would reach the target."""
    target: float
    """The priced cost of the best sequence known."""
    smoothing: float
    """The distance over which rents also move together."""
    mirrored: bool
    """Whether a sequence costs the same backwards, so that the best rents are symmetric."""


def whole_rents(model: Model, rents: Floats) -> Ints:
    most = 2 * ROOM // model.units
    whole: Ints = np.clip(rents, -most, most).astype(np.int64)
    return whole


class _Ascent(NamedTuple):
    best: Ints
    rents: Ints
    taken: Ints
    drift: Floats
    direction: Floats
    limitable: Bools
    strays: Ints


def ascend(
    model: Model, tariff: Tariff, tables: Tables, climb: Climb, rents: Ints, flag: Flag
) -> Ints:
    """Improve the rents in place by Polyak steps, judging them within the tables' band.

    Return how far each product went from the middle of the band in the later steps.
    """
    ascent = _Ascent(
        best=rents,
        rents=rents.copy(),
        taken=np.zeros_like(rents),
        drift=np.zeros(model.units),
        direction=np.zeros(model.units),
        limitable=tables.limited.copy(),
        strays=np.zeros_like(model.demand),
    )
    # The run limit doubles the work, so a product obeys it only from when it first breaks it.
    tables.limited[:] = False
    _ascend(model, tariff, tables, climb, ascent, flag)
    return ascent.strays


@lean_kernel
def _ascend(
    model: Model, tariff: Tariff, tables: Tables, climb: Climb, ascent: _Ascent, flag: Flag
) -> None:
    units, most = model.units, float(2 * ROOM // model.units)
    best, rents, taken, drift, direction, limitable, strays = ascent
    highest = -NEVER
    for step in range(climb.steps):
        total = tariff.value_weight * model.base_value
        for position in range(units):
            total, taken[position] = total + rents[position], 0
        for product in range(len(model.demand)):
            if model.copies[product]:
                cost = cheapest_path(model, tariff, rents, tables, product, flag)
                if stopped(flag):
                    return
                longest, stray = trace_path(model, tariff, rents, tables, product, cost, taken)
                total += model.copies[product] * cost
                tables.limited[product] |= limitable[product] and longest > model.limit
                if 2 * step >= climb.steps:
                    strays[product] = max(strays[product], stray)
        if total > highest:
            highest = total
            for position in range(units):
                best[position] = rents[position]
        for position in range(units):
            twin = units - 1 - position if climb.mirrored else position
            drift[position] = _MOMENTUM * drift[position] + 1 - (taken[position] + taken[twin]) / 2
        slope = _smoothed(drift, climb.smoothing, direction)
        if slope < 1e-9 or total >= climb.target:
            break
        size = climb.boldness * (1 - step / climb.steps) * (climb.target - total) / slope
        for position in range(units):
            rents[position] = int(
                max(-most, min(rents[position] + size * direction[position], most))
            )


@inner_kernel
def _smoothed(drift: Floats, distance: float, direction: Floats) -> float:
    """Add a running mean to the drift, since slow waves in the rents otherwise form slowly.

    Return the product of the direction and the drift.
    """
    share, mean, slope = 1 / (1 + distance), 0.0, 0.0
    for position in range(len(drift)):
        mean += share * (drift[position] - mean)
        direction[position] = drift[position] + _SMOOTH_WEIGHT / 2 * mean
    mean = 0.0
    for position in range(len(drift) - 1, -1, -1):
        mean += share * (drift[position] - mean)
        direction[position] += _SMOOTH_WEIGHT / 2 * mean
        slope += direction[position] * drift[position]
    return slope
