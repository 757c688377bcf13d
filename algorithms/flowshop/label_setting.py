"""Label setting along the positions.

A label is one way to reach a state: the parts of the level and of the value that add up unit by
unit, then the time at which each machine is free. A label is dropped if another in its state is
no worse in all of these, or if the outlook shows that it cannot end inside a box.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from frontier.algorithms.flowshop.bounds import SAFETY, Outlook
from frontier.algorithms.flowshop.states import Lattice
from frontier.algorithms.flowshop.weights import Weights
from frontier.core.arrays import Batch, Bools, Flag, Floats, Ints
from frontier.core.kernels import lean_kernel, stopped
from frontier.core.search.archive import best_rows
from frontier.problems.flowshop.evaluation import (
    FLOW_TIME,
    MAKESPAN,
    SETUP_TIME,
    SETUPS,
    USAGE,
    Shop,
    pair,
)
from frontier.problems.flowshop.problem import FlowShop

_CODE, _LAST, _PARENT, _LEVEL, _VALUE, _TIMES = range(6)
_DROPPED = -1.0
_HASH_FACTOR = 1_000_003


class Box(NamedTuple):
    """The solutions at or below a level and a value."""

    level: int
    value: int


class Swept(NamedTuple):
    sequences: Batch
    complete: bool
    """Whether these cover every solution in the boxes."""


class _Test(NamedTuple):
    """A label passes if `rest + rates @ label <= caps` in every lane."""

    rest: Floats
    rates: Floats
    caps: Floats
    per_slack: Floats


class _Brood(NamedTuple):
    """Room for a layer's children. Those that are compared with each other hang in one chain."""

    labels: Ints
    slack: Floats
    following: Ints
    chains: Ints
    room: Floats


class Sweeper:
    def __init__(
        self, problem: FlowShop, lattice: Lattice, weights: Weights, all_levels: bool = False
    ) -> None:
        self._problem, self._lattice, self._weights = problem, lattice, weights
        self._all_levels = all_levels
        self._columns = _TIMES + len(problem.machines) * weights.timed
        # At all levels, a label may stand in for another only if both end at the same level.
        self._must_equal = np.zeros(self._columns, dtype=np.bool_)
        self._must_equal[_LEVEL] = all_levels
        self._must_equal[_TIMES:] = all_levels and weights.level[[MAKESPAN, FLOW_TIME]].any()

    def widest(self, memory: float) -> int:
        """The most labels at a position that fit in so many bytes."""
        children = len(self._problem.demand) * (8 * self._columns + 40)
        return max(1, int(memory / (children + 16 * self._columns + 6 * self._problem.mix.units)))

    def everything(self, width: int, flag: Flag) -> Swept:
        """Without bounds. It gives up when a position has more than `width` labels."""
        return self._sweep((), None, width, flag)

    def inside(self, boxes: Sequence[Box], outlook: Outlook, width: int, flag: Flag) -> Swept:
        """Beyond `width` labels, it goes on as a beam search with those that have most slack."""
        return self._sweep(boxes, outlook, width, flag)

    def _sweep(
        self, boxes: Sequence[Box], outlook: Outlook | None, width: int, flag: Flag
    ) -> Swept:
        shop, units = self._problem.shop, self._problem.mix.units
        nothing = np.empty((0, units), dtype=np.int32)
        test, per_unit_left = self._test(boxes, outlook)
        layer = np.zeros((1, self._columns), dtype=np.int64)
        layer[0, _LAST] = -1
        trail, complete = [], True
        for left in range(units - 1, -1, -1):
            brood = self._brood(len(layer), len(test.caps))
            children, slack = brood.labels, brood.slack
            now = test._replace(rates=test.rates + left * per_unit_left)
            rules = (shop, self._lattice, self._weights, self._must_equal)
            made = _extend(layer, brood, *rules, now, flag)
            kept = np.flatnonzero(slack[:made] >= 0)
            if flag[0] or (len(kept) > width and outlook is None):
                return Swept(nothing, False)
            if not len(kept):
                return Swept(nothing, complete)
            if len(kept) > width:
                kept, complete = kept[np.argpartition(-slack[kept], width)[:width]], False
                kept.sort()
            layer = children.take(kept[children[kept, _CODE].argsort(kind="stable")], axis=0)
            trail.append((layer[:, _LAST].astype(np.int16), layer[:, _PARENT].astype(np.int32)))
        levels = layer[:, _LEVEL] + self._weights.level[MAKESPAN] * layer[:, -1]
        values = layer[:, _VALUE] + self._weights.value[MAKESPAN] * layer[:, -1]
        rows = best_rows(levels, values, self._all_levels)
        sequences = np.empty((len(rows), units), dtype=np.int32)
        for position in range(units - 1, -1, -1):
            products, parents = trail[position]
            sequences[:, position], rows = products[rows], parents[rows]
        return Swept(sequences, complete)

    def _brood(self, parents: int, lanes: int) -> _Brood:
        most = parents * len(self._problem.demand)
        return _Brood(
            np.empty((most, self._columns), dtype=np.int64),
            np.empty(most),
            np.empty(most, dtype=np.int64),
            np.empty(2 * parents, dtype=np.int64),
            np.empty(lanes),
        )

    def _test(self, boxes: Sequence[Box], outlook: Outlook | None) -> tuple[_Test, Floats]:
        """The test, and what each unit still to come adds to its rates."""
        if outlook is None:
            rates = np.zeros((self._columns, 0))
            return _Test(np.zeros((1, 1, 0)), rates, np.zeros(0), np.zeros(0)), rates
        prices, shares, rest = outlook
        on = (prices @ np.array(self._weights, dtype=np.float64)).T
        rates, per_unit_left = np.zeros((2, self._columns, len(prices)))
        rates[_LEVEL:_TIMES] = prices.T
        if self._weights.timed:
            rates[_TIMES:] = shares.T * on[MAKESPAN]
            per_unit_left[_TIMES:] = shares.T * on[FLOW_TIME]
        caps = (np.array(boxes, dtype=np.float64) @ prices.T).max(axis=0) / SAFETY
        return _Test(rest, rates, caps, 1 / (caps + 1e-9)), per_unit_left


@lean_kernel
def _extend(
    layer: Ints,
    brood: _Brood,
    shop: Shop,
    lattice: Lattice,
    weights: Weights,
    must_equal: Bools,
    test: _Test,
    flag: Flag,
) -> int:
    """Add one unit to each label of a layer sorted by code. Dropped children get negative slack.

    All children in a state have parents of one code, so they are compared as they are made.
    """
    demand, times, setups = shop
    on_level, on_value = weights
    rest, rates, caps, per_slack = test
    products, columns, lanes = len(demand), layer.shape[1], len(caps)
    children, slack, following, chains, room = brood
    made = end = tightest = 0
    while end < len(layer):
        start, code = end, layer[end, _CODE]
        while end < len(layer) and layer[end, _CODE] == code:
            end += 1
        buckets = 1
        while must_equal[_LEVEL] and buckets < end - start:
            buckets *= 2
        for product in range(products):
            if code // lattice.strides[product] % (demand[product] + 1) == demand[product]:
                continue
            new_code = code + lattice.strides[product]
            usage, its_last = lattice.usage[new_code], min(product, rest.shape[1] - 1)
            for bucket in range(buckets):
                chains[bucket] = -1
            for parent in range(start, end):
                if stopped(flag):
                    return 0
                last = layer[parent, _LAST]
                row, done, paid = pair(len(setups), products, last, product), 0, 0
                for machine in range(times.shape[1]):
                    paid += setups[row, machine]
                for machine in range(columns - _TIMES):
                    ready = layer[parent, _TIMES + machine] + setups[row, machine]
                    done = max(done, ready) + times[product, machine]
                    children[made, _TIMES + machine] = done
                for column, on in ((_LEVEL, on_level), (_VALUE, on_value)):
                    added = on[USAGE] * usage + on[SETUPS] * (last != product)
                    added += on[SETUP_TIME] * paid + on[FLOW_TIME] * done
                    children[made, column] = layer[parent, column] + added

                least = np.inf
                if lanes:
                    # The lane that stopped the last label will most likely stop this one.
                    least = caps[tightest] - rest[new_code, its_last, tightest]
                    for column in range(_LEVEL, columns):
                        least -= rates[column, tightest] * children[made, column]
                    if least < 0:
                        continue
                    for lane in range(lanes):
                        room[lane] = caps[lane] - rest[new_code, its_last, lane]
                    for column in range(_LEVEL, columns):
                        amount = float(children[made, column])
                        for lane in range(lanes):
                            room[lane] -= rates[column, lane] * amount
                    least = np.inf
                    for lane in range(lanes):
                        if room[lane] * per_slack[lane] < least:
                            least, tightest = room[lane] * per_slack[lane], lane
                    if least < 0:
                        continue

                bucket = 0
                for column in range(_LEVEL, columns):
                    bucket = bucket * _HASH_FACTOR + children[made, column] * must_equal[column]
                bucket = (bucket ^ bucket >> 13) & (buckets - 1)
                before, other = -1, chains[bucket]
                while other >= 0:
                    better = worse = False
                    for column in range(_LEVEL, columns):
                        gap = children[made, column] - children[other, column]
                        apart = must_equal[column] & (gap != 0)
                        better |= (gap < 0) | apart
                        worse |= (gap > 0) | apart
                    if not better:
                        break
                    if worse:
                        before = other
                    else:
                        slack[other] = _DROPPED
                        if before < 0:
                            chains[bucket] = following[other]
                        else:
                            following[before] = following[other]
                    other = following[other]
                if other < 0:
                    children[made, _CODE], children[made, _LAST] = new_code, product
                    children[made, _PARENT], slack[made] = parent, least
                    following[made], chains[bucket] = chains[bucket], made
                    made += 1
    return made
