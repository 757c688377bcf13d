"""Raises the Lagrangian bound by subgradient steps (Polyak 1969), with momentum and smoothing.

A multiplier is paid to every product that takes its position. It falls where several do, and
rises where none does.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.line.charges import (
    Charges,
    count_changeovers,
    move_exits,
    set_entries,
    slope_of,
)
from frontier.algorithms.line.data import MAX_SUM, NEVER, ProblemData
from frontier.algorithms.line.lagrangian import CompletionBounds, cheapest_path, trace_path
from frontier.algorithms.line.scalarisation import Weights
from frontier.core.arrays import Bools, Flag, Floats, Ints
from frontier.core.kernels import inner_kernel, lean_kernel, stopped

_MOMENTUM = 0.7
_SMOOTH_WEIGHT = 12.0


class SubgradientParams(NamedTuple):
    steps: int
    step_factor: float
    """The first step, as a share of the one that would reach the target."""
    target: float
    """The weighted sum of the best sequence known."""
    smoothing: float
    """The distance over which multipliers also move together."""
    mirrored: bool
    """Whether a sequence costs the same backwards, so that the best multipliers are symmetric."""


def integer_multipliers(data: ProblemData, multipliers: Floats) -> Ints:
    """Rounded, and clipped so that their sum cannot overflow."""
    most = 2 * MAX_SUM // data.units
    whole: Ints = np.clip(multipliers, -most, most).astype(np.int64)
    return whole


class _Scratch(NamedTuple):
    best: Ints
    multipliers: Ints
    taken: Ints
    gradient: Floats
    direction: Floats
    limitable: Bools
    deviations: Ints
    best_exits: Ints
    surplus: Floats
    """The subgradient of the exit charges."""


def ascend(
    data: ProblemData,
    weights: Weights,
    tables: CompletionBounds,
    params: SubgradientParams,
    multipliers: Ints,
    flag: Flag,
) -> Ints:
    """Improve the multipliers and charges in place by Polyak steps, within the tables' band.

    Return how far each product went from the middle of the band in the later steps.
    """
    charges = weights.charges
    exits = charges.exits.copy() if charges else np.zeros((0, 0), dtype=np.int64)
    scratch = _Scratch(
        best=multipliers,
        multipliers=multipliers.copy(),
        taken=np.zeros_like(multipliers),
        gradient=np.zeros(data.units),
        direction=np.zeros(data.units),
        limitable=tables.limited.copy(),
        deviations=np.zeros_like(data.demand),
        best_exits=exits,
        surplus=np.zeros(exits.shape),
    )
    # The run limit doubles the work, so a product obeys it only from when it first breaks it.
    tables.limited[:] = False
    _ascend(data, weights, charges, tables, params, scratch, flag)
    if charges:
        charges.exits[:] = exits
        set_entries(charges)
    return scratch.deviations


@lean_kernel
def _ascend(
    data: ProblemData,
    weights: Weights,
    charges: Charges | None,
    tables: CompletionBounds,
    params: SubgradientParams,
    scratch: _Scratch,
    flag: Flag,
) -> None:
    """The steps of `ascend`. The best multipliers are left in `scratch.best`."""
    units, most = data.units, float(2 * MAX_SUM // data.units)
    best, multipliers, taken, gradient, direction, limitable, deviations, best_exits, surplus = (
        scratch
    )
    highest = -NEVER
    for step in range(params.steps):
        total = weights.value * data.base_value
        for position in range(units):
            total, taken[position] = total + multipliers[position], 0
        for product in range(len(data.demand)):
            if data.copies[product]:
                cost = cheapest_path(data, weights, multipliers, tables, product, flag)
                if stopped(flag):
                    return
                longest, deviation = trace_path(
                    data, weights, multipliers, tables, product, cost, taken
                )
                total += data.copies[product] * cost
                if charges is not None:
                    path = tables.scratch[0][: data.demand[product]]
                    count_changeovers(charges, product, path, surplus)
                tables.limited[product] |= limitable[product] and longest > data.max_run
                if 2 * step >= params.steps:
                    deviations[product] = max(deviations[product], deviation)
        if total > highest:
            highest = total
            for position in range(units):
                best[position] = multipliers[position]
            if charges is not None:
                for product in range(len(data.demand)):
                    for position in range(units):
                        best_exits[product, position] = charges.exits[product, position]
        for position in range(units):
            twin = units - 1 - position if params.mirrored else position
            gradient[position] = (
                _MOMENTUM * gradient[position] + 1 - (taken[position] + taken[twin]) / 2
            )
        slope = _smoothed(gradient, params.smoothing, direction)
        if charges is not None:
            slope += slope_of(surplus)
        if slope < 1e-9 or total >= params.target:
            break
        size = params.step_factor * (1 - step / params.steps) * (params.target - total) / slope
        if charges is not None:
            move_exits(charges, surplus, size, _MOMENTUM)
        for position in range(units):
            multipliers[position] = int(
                max(-most, min(multipliers[position] + size * direction[position], most))
            )


@inner_kernel
def _smoothed(gradient: Floats, distance: float, direction: Floats) -> float:
    """Add a running mean to the gradient, or long waves in the multipliers would form slowly.

    Return the product of the direction and the gradient.
    """
    share, mean, slope = 1 / (1 + distance), 0.0, 0.0
    for position in range(len(gradient)):
        mean += share * (gradient[position] - mean)
        direction[position] = gradient[position] + _SMOOTH_WEIGHT / 2 * mean
    mean = 0.0
    for position in range(len(gradient) - 1, -1, -1):
        mean += share * (gradient[position] - mean)
        direction[position] += _SMOOTH_WEIGHT / 2 * mean
        slope += direction[position] * gradient[position]
    return slope
