"""Label setting along the positions.

A label is one way to reach a state: the parts of the level and of the value that add up unit by
unit, then the time at which each machine is free. A label is dropped if another in its state is
no worse in all of these, or if the completion bounds show that it cannot end inside a box.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from frontier.algorithms.flowshop.bounds import SAFETY, CompletionBounds
from frontier.algorithms.flowshop.states import StateIndex, is_timed, step_sums
from frontier.core.arrays import Batch, Bools, Flag, Floats, Ints
from frontier.core.goal import Goal
from frontier.core.kernels import lean_kernel, stopped
from frontier.core.search.archive import best_rows
from frontier.core.search.front import Box
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.flowshop.evaluation import FLOW_TIME, MAKESPAN, USAGE, setup_row
from frontier.problems.flowshop.problem import FlowShop

_CODE, _LAST, _PARENT, _LEVEL, _VALUE, _TIMES = range(6)
_DROPPED = -1.0
_HASH_FACTOR = 1_000_003


class Outcome(NamedTuple):
    sequences: Batch
    complete: bool
    """Whether these cover every solution in the boxes."""


class _BoundTest(NamedTuple):
    """A label passes if `rest + rates @ label <= caps` in every relaxation."""

    rest: Floats
    rates: Floats
    caps: Floats
    per_slack: Floats


class _Scratch(NamedTuple):
    """Room for a layer's children. Those that are compared with each other hang in one chain."""

    labels: Ints
    slack: Floats
    following: Ints
    chains: Ints
    room: Floats


class LabelSetting:
    def __init__(self, problem: FlowShop, states: StateIndex, goal: Goal) -> None:
        self._problem, self._states, self._goal = problem, states, goal
        self._columns = _TIMES + len(problem.machines) * is_timed(goal)
        self._steps = step_sums(problem, goal)
        # At all levels, a label may stand in for another only if both end at the same level.
        self._must_equal = np.zeros(self._columns, dtype=np.bool_)
        self._must_equal[_LEVEL] = goal.all_levels
        self._must_equal[_TIMES:] = goal.all_levels and goal.level_column in (MAKESPAN, FLOW_TIME)

    def widest(self, memory: float) -> int:
        """The most labels at a position that fit in so many bytes."""
        children = len(self._problem.demand) * (8 * self._columns + 40)
        return max(1, int(memory / (children + 16 * self._columns + 6 * self._problem.mix.units)))

    def search(
        self,
        width: int,
        flag: Flag,
        boxes: Sequence[Box] = (),
        bounds: CompletionBounds | None = None,
    ) -> Outcome:
        """The sequences inside some boxes; without bounds, the whole frontier.

        Beyond `width` labels at a position, it goes on as a beam search with those that have most
        slack. Without bounds it gives up there.
        """
        data, units = self._problem.data, self._problem.mix.units
        nothing = np.empty((0, units), dtype=np.int32)
        test, per_unit_left = self._test(boxes, bounds)
        layer = np.zeros((1, self._columns), dtype=np.int64)
        layer[0, _LAST] = -1
        back_pointers, complete, goal_rows = [], True, self._goal.rows
        for left in range(units - 1, -1, -1):
            scratch = self._scratch(len(layer), len(test.caps))
            children, slack = scratch.labels, scratch.slack
            now = test._replace(rates=test.rates + left * per_unit_left)
            rules = (data, self._states, goal_rows, self._steps, self._must_equal)
            made = _extend(layer, scratch, *rules, now, flag)
            kept = np.flatnonzero(slack[:made] >= 0)
            if flag[0] or (len(kept) > width and bounds is None):
                return Outcome(nothing, False)
            if not len(kept):
                return Outcome(nothing, complete)
            if len(kept) > width:
                kept, complete = kept[np.argpartition(-slack[kept], width)[:width]], False
                kept.sort()
            layer = children.take(kept[children[kept, _CODE].argsort(kind="stable")], axis=0)
            back_pointers.append(
                (layer[:, _LAST].astype(np.int16), layer[:, _PARENT].astype(np.int32))
            )
        levels, values = layer[:, _LEVEL:_TIMES].T + np.outer(goal_rows[:, MAKESPAN], layer[:, -1])
        rows = best_rows(levels, values, self._goal.all_levels)
        sequences = np.empty((len(rows), units), dtype=np.int32)
        for position in range(units - 1, -1, -1):
            products, parents = back_pointers[position]
            sequences[:, position], rows = products[rows], parents[rows]
        return Outcome(sequences, complete)

    def _scratch(self, parents: int, relaxations: int) -> _Scratch:
        most = parents * len(self._problem.demand)
        return _Scratch(
            np.empty((most, self._columns), dtype=np.int64),
            np.empty(most),
            np.empty(most, dtype=np.int64),
            np.empty(2 * parents, dtype=np.int64),
            np.empty(relaxations),
        )

    def _test(
        self, boxes: Sequence[Box], bounds: CompletionBounds | None
    ) -> tuple[_BoundTest, Floats]:
        """The test, and what each unit still to come adds to its rates."""
        if bounds is None:
            rates = np.zeros((self._columns, 0))
            return _BoundTest(np.zeros((1, 1, 0)), rates, np.zeros(0), np.zeros(0)), rates
        weights, shares, rest = bounds
        on = (weights @ self._goal.rows).T
        rates, per_unit_left = np.zeros((2, self._columns, len(weights)))
        rates[_LEVEL:_TIMES] = weights.T
        if is_timed(self._goal):
            rates[_TIMES:] = shares.T * on[MAKESPAN]
            per_unit_left[_TIMES:] = shares.T * on[FLOW_TIME]
        caps = (np.array(boxes, dtype=np.float64) @ weights.T).max(axis=0) / SAFETY
        return _BoundTest(rest, rates, caps, 1 / (caps + 1e-9)), per_unit_left


@lean_kernel
def _extend(
    layer: Ints,
    scratch: _Scratch,
    data: ProblemData,
    states: StateIndex,
    goal_rows: Ints,
    steps: Ints,
    must_equal: Bools,
    test: _BoundTest,
    flag: Flag,
) -> int:
    """Add one unit to each label of a layer sorted by code. Dropped children get negative slack.

    All children in a state have parents of one code, so they are compared as they are made.
    `steps` is from `step_sums`, and `must_equal` marks the columns in which rivals must agree.
    """
    demand, times, setups = data
    rest, rates, caps, per_slack = test
    products, columns, relaxations = len(demand), layer.shape[1], len(caps)
    children, slack, following, chains, room = scratch
    made = end = tightest = 0
    while end < len(layer):
        start, code = end, layer[end, _CODE]
        while end < len(layer) and layer[end, _CODE] == code:
            end += 1
        buckets = 1
        while must_equal[_LEVEL] and buckets < end - start:
            buckets *= 2
        for product in range(products):
            if code // states.strides[product] % (demand[product] + 1) == demand[product]:
                continue
            new_code = code + states.strides[product]
            usage, its_last = states.usage[new_code], min(product, rest.shape[1] - 1)
            for bucket in range(buckets):
                chains[bucket] = -1
            for parent in range(start, end):
                if stopped(flag):
                    return 0
                last = layer[parent, _LAST]
                row, done = setup_row(len(setups), products, last, product), 0
                for machine in range(columns - _TIMES):
                    ready = layer[parent, _TIMES + machine] + setups[row, machine]
                    done = max(done, ready) + times[product, machine]
                    children[made, _TIMES + machine] = done
                for side in range(2):
                    added = goal_rows[side, USAGE] * usage + goal_rows[side, FLOW_TIME] * done
                    added += steps[last, product, side]
                    children[made, _LEVEL + side] = layer[parent, _LEVEL + side] + added

                least = np.inf
                if relaxations:
                    # The relaxation that stopped the last label is likely to stop this one.
                    least = caps[tightest] - rest[new_code, its_last, tightest]
                    for column in range(_LEVEL, columns):
                        least -= rates[column, tightest] * children[made, column]
                    if least < 0:
                        continue
                    for relaxation in range(relaxations):
                        room[relaxation] = caps[relaxation] - rest[new_code, its_last, relaxation]
                    for column in range(_LEVEL, columns):
                        amount = float(children[made, column])
                        for relaxation in range(relaxations):
                            room[relaxation] -= rates[column, relaxation] * amount
                    least = np.inf
                    for relaxation in range(relaxations):
                        if room[relaxation] * per_slack[relaxation] < least:
                            least, tightest = room[relaxation] * per_slack[relaxation], relaxation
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
