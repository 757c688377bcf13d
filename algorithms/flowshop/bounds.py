"""Lower bounds on what the rest of a sequence must still cost, from every state.

The makespan is the longest path through the grid of positions and machines, so it is at least
the mean length of any bundle of paths. Such a mean adds up step by step, as usage does. A
*relaxation* fixes weights on the level and on the value, and the share of the bundle that is on
each machine. A backward min-max recursion then chooses the next unit to keep the weighted cost low,
and moves shares to later machines to keep it high. The flow time is bounded along the same paths.
"""

import math
from itertools import combinations_with_replacement, pairwise
from typing import NamedTuple

import numpy as np

from frontier.algorithms.flowshop.states import StateIndex, count_last_products, is_timed, step_sums
from frontier.core.arrays import Flag, Floats, Ints
from frontier.core.goal import Goal
from frontier.core.kernels import kernel, stopped
from frontier.problems.flowshop.bounds import before_and_after, setup_table
from frontier.problems.flowshop.evaluation import FLOW_TIME, MAKESPAN, USAGE
from frontier.problems.flowshop.problem import FlowShop

SAFETY = 1 - 1e-10
"""Costs are sums of non-negative floats, so this factor covers all their rounding."""

_FINEST_SPLIT = 6


class CompletionBounds(NamedTuple):
    weights: Floats
    """`[relaxation, 2]`: on the level and on the value."""
    shares: Floats
    """`[relaxation, machine]`, adding up to 1."""
    rest: Floats
    """`[code, last, relaxation]`."""

    @property
    def whole(self) -> Floats:
        """By relaxation: the bound on whole sequences."""
        bounds: Floats = self.rest[0, 0] * SAFETY
        return bounds


class _Steps(NamedTuple):
    """What one more unit costs in each relaxation: once, and again for each unit to come."""

    once: Floats
    """`[from, to, relaxation]`. The last row of `from` is the empty line."""
    again: Floats
    closing: Floats
    """`[to, relaxation]`, for the last unit."""
    on_usage: Floats
    shifts: Ints
    """`[shift, 2]`: the first relaxations of two bundles, before and after a share moves on."""
    gains: Floats
    """`[to, shift]`: the time that the moving share spends on its new machine."""
    on_time: Floats
    """`[2, weights]`: on the makespan and on the flow time."""


def completion_bounds(
    problem: FlowShop, states: StateIndex, goal: Goal, weights: Floats, room: int, flag: Flag
) -> CompletionBounds:
    """Bounds from at most `room` relaxations. They are not valid if the flag was raised."""
    data = problem.data
    bundles = _bundles(problem, room // len(weights) if is_timed(goal) else 1)
    shares = np.array([np.bincount(on, minlength=data.times.shape[1]) / len(on) for on in bundles])
    shifts, gains = _shifts(bundles, data.times)
    all_weights, shares = np.tile(weights, (len(bundles), 1)), shares.repeat(len(weights), axis=0)
    on = (all_weights @ goal.rows).T

    before, after = before_and_after(data)
    setups = setup_table(data)
    work = (np.concatenate([setups, before[np.newaxis]]) + data.times) @ shares.T
    tails = after @ shares.T
    once = work * on[MAKESPAN] + (work + tails) * on[FLOW_TIME]
    once += step_sums(problem, goal) @ all_weights.T
    steps = _Steps(
        once=np.ascontiguousarray(once),
        again=np.ascontiguousarray(work * on[FLOW_TIME]),
        closing=np.ascontiguousarray(tails * on[MAKESPAN]),
        on_usage=np.ascontiguousarray(on[USAGE]),
        shifts=shifts * len(weights),
        gains=np.ascontiguousarray(gains),
        on_time=np.ascontiguousarray(on[[MAKESPAN, FLOW_TIME], : len(weights)]),
    )
    rest = np.zeros((len(states.usage), count_last_products(problem, goal), len(shares)))
    _fill(rest, data.demand, states, steps, flag)
    return CompletionBounds(all_weights, shares, rest)


def _bundles(problem: FlowShop, most: int) -> list[tuple[int, ...]]:
    """The machines of some equal shares, as finely split as fits, the latest machines first."""
    loads = problem.data.demand @ problem.data.times
    machines = sorted(np.argsort(-loads, kind="stable")[:most].tolist(), reverse=True)
    parts = 1
    while parts < _FINEST_SPLIT and math.comb(len(machines) + parts, parts + 1) <= most:
        parts += 1
    return list(combinations_with_replacement(machines, parts))


def _shifts(bundles: list[tuple[int, ...]], times: Ints) -> tuple[Ints, Floats]:
    """Every way to move one share to the next machine in use, and its time for each product."""
    number = {bundle: index for index, bundle in enumerate(bundles)}
    machines = sorted({bundle[0] for bundle in bundles})
    following = dict(pairwise(machines))
    shifts, gains = [], []
    for bundle in bundles:
        for machine in sorted(following.keys() & set(bundle)):
            at, onto = bundle.index(machine), following[machine]
            shifts.append((number[bundle], number[(*bundle[:at], onto, *bundle[at + 1 :])]))
            gains.append(times[:, machine + 1 : onto + 1].sum(axis=1) / len(bundle))
    return np.array(shifts, np.int64).reshape(-1, 2), np.reshape(gains, (-1, len(times))).T


@kernel
def _fill(rest: Floats, demand: Ints, states: StateIndex, steps: _Steps, flag: Flag) -> None:
    """Write `CompletionBounds.rest` backward, from the code of the whole demand to code 0."""
    strides, usage = states
    once, again, closing, on_usage, shifts, gains, on_time = steps
    codes, lasts, relaxations = rest.shape
    products, left = len(demand), -1
    counts = demand.copy()
    onward, time_weight = np.empty(relaxations), np.empty(on_time.shape[1])
    for code in range(codes - 2, -1, -1):
        if stopped(flag):
            return
        digit = 0
        while counts[digit] == 0:
            counts[digit] = demand[digit]
            left -= demand[digit]
            digit += 1
        counts[digit] -= 1
        left += 1
        for weight in range(len(time_weight)):
            time_weight[weight] = on_time[0, weight] + left * on_time[1, weight]
        for last in range(lasts):
            for relaxation in range(relaxations):
                rest[code, last, relaxation] = np.inf
        for product in range(products):
            if counts[product] == demand[product]:
                continue
            following, its_last = np.uint64(code + strides[product]), min(product, lasts - 1)
            added = float(usage[following])
            for relaxation in range(relaxations):
                later = (
                    rest[following, its_last, relaxation] if left else closing[product, relaxation]
                )
                onward[relaxation] = later + added * on_usage[relaxation]
            for shift in range(len(shifts)):
                for weight in range(len(time_weight)):
                    stays, moves = (
                        np.uint64(shifts[shift, 0] + weight),
                        np.uint64(shifts[shift, 1] + weight),
                    )
                    moved = onward[moves] + gains[product, shift] * time_weight[weight]
                    onward[stays] = max(onward[stays], moved)
            for last in range(lasts):
                row = np.uint64(last if code else products)
                for relaxation in range(relaxations):
                    step = once[row, product, relaxation] + left * again[row, product, relaxation]
                    rest[code, last, relaxation] = min(
                        rest[code, last, relaxation], step + onward[relaxation]
                    )
