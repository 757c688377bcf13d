"""Lower bounds on what the rest of a sequence must still cost, from every state.

The makespan is the longest path through the grid of positions and machines, so it is at least
the mean length of any bundle of paths. Such a mean adds up step by step, as usage does. A *lane*
fixes a price on the level and on the value, and the share of the bundle that is on each machine.
A backward programme then plays a game: the sequence picks its next unit to keep the priced cost
low, and the bundle answers by moving shares to later machines to keep it high. The flow time is
bounded along the same paths.
"""

import math
from itertools import combinations_with_replacement, pairwise
from typing import NamedTuple

import numpy as np

from frontier.algorithms.flowshop.states import Lattice, lasts_in
from frontier.algorithms.flowshop.weights import Weights
from frontier.core.arrays import Flag, Floats, Ints
from frontier.core.kernels import kernel, stopped
from frontier.problems.flowshop.bounds import before_and_after, setup_table
from frontier.problems.flowshop.evaluation import FLOW_TIME, MAKESPAN, SETUP_TIME, SETUPS, USAGE
from frontier.problems.flowshop.problem import FlowShop

SAFETY = 1 - 1e-10
"""Costs are sums of non-negative floats, so this factor covers all their rounding."""

_FINEST_SPLIT = 6


class Outlook(NamedTuple):
    prices: Floats
    """`[lane, 2]`: on the level and on the value."""
    shares: Floats
    """`[lane, machine]`, adding up to 1."""
    rest: Floats
    """`[code, last, lane]`. Code 0 holds the bounds on whole sequences."""

    @property
    def bounds(self) -> Floats:
        bounds: Floats = self.rest[0, 0] * SAFETY
        return bounds


class _Steps(NamedTuple):
    """What one more unit costs in each lane: once, and again for each unit still to come."""

    once: Floats
    """`[from, to, lane]`. The last row of `from` is the empty line."""
    again: Floats
    closing: Floats
    """`[to, lane]`, for the last unit."""
    on_usage: Floats
    shifts: Ints
    """`[shift, 2]`: the first lanes of two blocks of prices, before and after a share moves on."""
    gains: Floats
    """`[to, shift]`: the time that the moving share spends on its new machine."""
    on_time: Floats
    """`[2, price]`: on the makespan and on the flow time."""


def look_ahead(
    problem: FlowShop, lattice: Lattice, weights: Weights, prices: Floats, room: int, flag: Flag
) -> Outlook:
    """An outlook of at most `room` lanes. It is not valid if the flag was raised."""
    shop, products = problem.shop, len(problem.demand)
    bundles = _bundles(problem, room // len(prices) if weights.timed else 1)
    shares = np.array([np.bincount(on, minlength=shop.times.shape[1]) / len(on) for on in bundles])
    shifts, gains = _shifts(bundles, shop.times)
    lane_prices, shares = np.tile(prices, (len(bundles), 1)), shares.repeat(len(prices), axis=0)
    on = (lane_prices @ np.array(weights, dtype=np.float64)).T

    before, after = before_and_after(shop)
    setups = setup_table(shop)
    work = (np.concatenate([setups, before[np.newaxis]]) + shop.times) @ shares.T
    tails = after @ shares.T
    changes = 1.0 - np.eye(products + 1, products)
    paid = np.vstack([setups.sum(axis=2), np.zeros(products)])
    once = work * on[MAKESPAN] + (work + tails) * on[FLOW_TIME]
    once += changes[..., np.newaxis] * on[SETUPS] + paid[..., np.newaxis] * on[SETUP_TIME]
    steps = _Steps(
        once=np.ascontiguousarray(once),
        again=np.ascontiguousarray(work * on[FLOW_TIME]),
        closing=np.ascontiguousarray(tails * on[MAKESPAN]),
        on_usage=np.ascontiguousarray(on[USAGE]),
        shifts=shifts * len(prices),
        gains=np.ascontiguousarray(gains),
        on_time=np.ascontiguousarray(on[[MAKESPAN, FLOW_TIME], : len(prices)]),
    )
    rest = np.zeros((len(lattice.usage), lasts_in(problem, weights), len(shares)))
    _fill(rest, shop.demand, lattice, steps, flag)
    return Outlook(lane_prices, shares, rest)


def _bundles(problem: FlowShop, most: int) -> list[tuple[int, ...]]:
    """The machines of some equal shares, as finely split as fits, the latest machines first."""
    loads = problem.shop.demand @ problem.shop.times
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
def _fill(rest: Floats, demand: Ints, lattice: Lattice, steps: _Steps, flag: Flag) -> None:
    strides, usage = lattice
    once, again, closing, on_usage, shifts, gains, on_time = steps
    codes, lasts, lanes = rest.shape
    products, left = len(demand), -1
    counts = demand.copy()
    onward, time_price = np.empty(lanes), np.empty(on_time.shape[1])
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
        for price in range(len(time_price)):
            time_price[price] = on_time[0, price] + left * on_time[1, price]
        for last in range(lasts):
            for lane in range(lanes):
                rest[code, last, lane] = np.inf
        for product in range(products):
            if counts[product] == demand[product]:
                continue
            following, its_last = np.uint64(code + strides[product]), min(product, lasts - 1)
            added = float(usage[following])
            for lane in range(lanes):
                later = rest[following, its_last, lane] if left else closing[product, lane]
                onward[lane] = later + added * on_usage[lane]
            for shift in range(len(shifts)):
                for price in range(len(time_price)):
                    stays, moves = (
                        np.uint64(shifts[shift, 0] + price),
                        np.uint64(shifts[shift, 1] + price),
                    )
                    moved = onward[moves] + gains[product, shift] * time_price[price]
                    onward[stays] = max(onward[stays], moved)
            for last in range(lasts):
                row = np.uint64(last if code else products)
                for lane in range(lanes):
                    step = once[row, product, lane] + left * again[row, product, lane]
                    rest[code, last, lane] = min(rest[code, last, lane], step + onward[lane])
