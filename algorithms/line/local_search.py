"""Local search on runs: walk from a sequence to higher or lower levels, as cheaply as possible.

A move turns the stretches A, B, C into C, B, A, where B may be empty; that shifts, splits, merges
or swaps runs. Prefix sums price it in constant time, and moves that share no run add up.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.line.data import NEVER, Model, unit_usage
from frontier.core.arrays import Batch, Flag, Floats, Genes, Ints
from frontier.core.kernels import inner_kernel, lean_kernel, stopped

_REACH = 22
"""The most runs that a move passes."""
_MOST_LENGTHS = 26
_RUNS_PER_STEP = 24
"""Between two scans, the level changes once for so many runs."""
_FIRST_POLISH, _LATER_POLISH = (30, 5_000), (2, 1_000)
"""Before a step, polishing ends after so many scans, or so many runs scanned."""
_PATIENCE, _LEAST_PACE = 3, 10
"""A walk ends after so many rounds with no gain, or under one in so many of their steps."""
_FEW_RUNS = 300
"""Up to here scans are cheap: a walk scans again rather than skip a level or give up."""
_POLISH, _STEP = range(2)
_LEVEL, _VALUE = 4, 5


class Route(NamedTuple):
    target: int
    """The level to walk to."""
    stride: int
    """The least distance between two levels that are reported."""
    counts: bool
    """Whether levels are counts, so that no level should be skipped."""
    all_levels: bool
    levels: Ints
    values: Ints
    """The frontier to beat."""


class Survey(NamedTuple):
    """A sequence's runs, and the prefix sums that give the change in usage of a shift."""

    starts: Ints
    run_at: Ints
    earlier: Ints
    later: Ints
    """By run, the nearest runs of the same product; or one step beyond the ends."""
    padded: Ints
    """The sequence between the product on the line and the mark of the end."""
    weights: Ints
    pulls: Ints
    busy: Ints
    """By run, whether a move has touched it since the survey."""
    made: Ints
    cuts: Ints
    keys: Floats
    moves: Ints
    """By kind and run, the best move: its four cuts and its changes in level and value."""
    winners: Ints
    """A knockout tournament of the runs' steps. The cheapest is at 1."""


def walk(model: Model, genes: Genes, route: Route, most: int, flag: Flag) -> Batch:
    """At most so many sequences that beat the frontier, met on the way to the target."""
    by_position = np.zeros((8, model.units + 2), dtype=np.int64)
    made, keys = np.zeros_like(model.demand), np.empty((2, model.units))
    cuts = np.empty((2 * _REACH * (_MOST_LENGTHS + 3), 4), dtype=np.int64)
    moves = np.empty((2, model.units, 6), dtype=np.int64)
    winners = np.empty(2 * model.units, dtype=np.int64)
    survey = Survey._make([*by_position, made, cuts, keys, moves, winners])
    found = np.empty((most, model.units), dtype=np.int32)
    return found[: _walk(model, genes.copy(), route, survey, found, flag)]


@lean_kernel
def _walk(
    model: Model, genes: Genes, route: Route, survey: Survey, found: Batch, flag: Flag
) -> int:
    keys, moves = survey.keys, survey.moves
    count = idle = 0
    direction = 1 if route.target > _survey(model, genes, survey)[1] else -1
    skip = 4.0 * model.most_value + 4 if route.counts else 0.0
    (scans, effort), reported, reported_value = _FIRST_POLISH, -NEVER, NEVER
    while idle < _PATIENCE:
        runs, level, value = _survey(model, genes, survey)
        _scan(model, survey, runs, direction, skip)
        polished = 0
        for run in range(runs):
            if keys[_POLISH, run] < np.inf and _apply(genes, survey, moves[_POLISH, run]):
                value, polished = value + moves[_POLISH, run, _VALUE], polished + 1
        scans, effort = scans - 1, effort - runs
        if polished and min(scans, effort) > 0 and not stopped(flag):
            continue
        (scans, effort), idle = _LATER_POLISH, idle + 1
        steps, run, gained = 1 + runs // _RUNS_PER_STEP, 0, False
        for step in range(steps + 1):
            again = level == reported and value < reported_value
            due = again or abs(level - reported) >= route.stride or level == route.target
            if _beats(route, level, value):
                gained = True
                if due and (again or level != reported):
                    count -= again
                    if count == len(found):
                        return count
                    for position in range(model.units):
                        found[count, position] = genes[position]
                    count, reported, reported_value = count + 1, level, value
            if (route.target - level) * direction <= 0 or stopped(flag):
                return count
            if step == steps:
                break
            is_fresh = step == 0 and not polished
            worst = np.inf if is_fresh or not route.counts or runs > _FEW_RUNS else skip / 2
            run = _take_step(genes, survey, runs, worst)
            if run < 0:
                break
            level, value = level + moves[_STEP, run, _LEVEL], value + moves[_STEP, run, _VALUE]
        if gained and (step * _LEAST_PACE >= steps or (polished and runs <= _FEW_RUNS)):
            idle = 0
    return count


@inner_kernel
def _beats(route: Route, level: int, value: int) -> bool:
    low, high = 0, len(route.levels)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if route.levels[middle] <= level else (low, middle)
    if low == 0 or value < route.values[low - 1]:
        return True
    return route.all_levels and route.levels[low - 1] != level


@inner_kernel
def _survey(model: Model, genes: Genes, survey: Survey) -> tuple[int, int, int]:
    """Fill the survey. Return the runs, the level and the value."""
    made = survey.made
    for product in range(len(made)):
        made[product] = 0
    runs, level, value, last = 0, 0, model.base_value, model.start
    survey.padded[0], survey.padded[model.units + 1] = last, len(made)
    for position in range(model.units):
        product = survey.padded[position + 1] = genes[position]
        if position == 0 or product != last:
            survey.starts[runs], survey.busy[runs] = position, 0
            runs += 1
        survey.run_at[position] = runs - 1
        demand, row = model.demand[product], model.first_row[product] + made[product]
        usage = unit_usage(demand, model.slope[row], model.least[row], position)
        level += model.level_step[last, product]
        value += model.value_step[last, product] + model.usage_weight * usage
        pull = demand * (2 * position + 1) - model.slope[row]
        survey.weights[position + 1] = survey.weights[position] + model.usage_weight * demand
        survey.pulls[position + 1] = survey.pulls[position] + model.usage_weight * pull
        made[product] += 1
        last = product
    survey.starts[runs] = model.units
    latest = made
    for product in range(len(latest)):
        latest[product] = -1
    for run in range(runs):
        product = survey.padded[survey.starts[run] + 1]
        survey.earlier[run], survey.later[run] = latest[product], runs
        if latest[product] >= 0:
            survey.later[latest[product]] = run
        latest[product] = run
    return runs, level, value


@inner_kernel
def _list_moves(survey: Survey, run: int, cuts: Ints) -> int:
    """List the moves of one run as the four cuts around A, B and C."""
    starts = survey.starts
    begin, end, count = starts[run], starts[run + 1], 0
    for side in (1, -1):
        # A move goes at most to where it joins the next run of its product.
        furthest = min(_REACH, abs((survey.later if side > 0 else survey.earlier)[run] - run) - 1)
        distance = 0
        while distance < furthest:
            distance = min(furthest, distance + 1 + distance // 3)
            other = run + side * distance
            near, far, length = starts[other], starts[other + 1], 0
            while length < end - begin:
                length = min(end - begin, length + 1 + length // 2)
                if side > 0:
                    count = _add(cuts, count, end - length, end, end, far)
                else:
                    count = _add(cuts, count, near, begin, begin, begin + length)
            if side > 0 and distance == 1:
                count = _add(cuts, count, (begin + end) // 2, end, end, (near + far + 1) // 2)
            elif side > 0:
                count = _add(cuts, count, begin, end, near, far)
                for middle in range(run + 2, min(run + 3, other) + 1):
                    count = _add(cuts, count, begin, starts[middle], starts[middle], far)
    return count


@inner_kernel
def _add(cuts: Ints, count: int, a: int, b: int, c: int, end: int) -> int:
    cuts[count, 0], cuts[count, 1], cuts[count, 2], cuts[count, 3] = a, b, c, end
    return count + 1


@inner_kernel
def _scan(model: Model, survey: Survey, runs: int, direction: int, skip: float) -> None:
    """For each run, find the best move within the level, and the cheapest step in a direction.

    A step over several levels ranks `skip` lower. Where a unit passes one of its own product, the
    true change in usage is less than stated.
    """
    cuts, keys, moves = survey.cuts, survey.keys, survey.moves
    padded, weights, pulls = survey.padded, survey.weights, survey.pulls
    levels, values = model.level_step, model.value_step
    for run in range(runs):
        keys[_POLISH, run] = keys[_STEP, run] = np.inf
        for index in range(_list_moves(survey, run, cuts)):
            a, b, c, end = cuts[index, 0], cuts[index, 1], cuts[index, 2], cuts[index, 3]
            level = _relinked(levels, skip > 0, padded, a, b, c, end)
            if level * direction < 0:
                continue
            value = 0 if model.usage_weight else _relinked(values, False, padded, a, b, c, end)
            value += _shifted(weights, pulls, a, b, end - b)
            value += _shifted(weights, pulls, c, end, a - c)
            value += _shifted(weights, pulls, b, c, a + end - b - c)
            if level == 0 and value < 0:
                kind, key = _POLISH, float(value)
            elif level * direction > 0:
                kind, key = _STEP, value / abs(level) + skip * (abs(level) > 1)
            else:
                continue
            if key < keys[kind, run] and _fits(survey, cuts[index], model.limit, model.units):
                keys[kind, run] = key
                for column in range(4):
                    moves[kind, run, column] = cuts[index, column]
                moves[kind, run, _LEVEL], moves[kind, run, _VALUE] = level, value
        survey.winners[runs + run] = run
    for match in range(runs - 1, 0, -1):
        _play(keys[_STEP], survey.winners, match)


@inner_kernel
def _relinked(steps: Ints, counts: bool, padded: Ints, a: int, b: int, c: int, end: int) -> int:
    """The change in the steps between neighbours. `padded[i]` comes just before cut i."""

    def link(left: int, right: int) -> int:
        # With many products, a look-up in the table would miss the processor's cache.
        return int((left != right) & (right != len(steps) - 1) if counts else steps[left, right])

    before, after = padded[a], padded[end + 1]
    a_head, a_tail, c_head, c_tail = padded[a + 1], padded[b], padded[c + 1], padded[end]
    change = link(before, c_head) + link(a_tail, after) - link(before, a_head) - link(c_tail, after)
    if b == c:
        return change + link(c_tail, a_head) - link(a_tail, c_head)
    b_head, b_tail = padded[b + 1], padded[c]
    change += link(c_tail, b_head) + link(b_tail, a_head)
    return change - link(a_tail, b_head) - link(b_tail, c_head)


@inner_kernel
def _shifted(weights: Ints, pulls: Ints, first: int, stop: int, shift: int) -> int:
    """The change in usage when a stretch moves."""
    return int(shift * (shift * (weights[stop] - weights[first]) + pulls[stop] - pulls[first]))


@inner_kernel
def _fits(survey: Survey, cuts: Ints, limit: int, units: int) -> bool:
    """Whether the runs that a move joins stay within the limit."""
    if limit >= units:
        return True
    a, b, c, end = cuts[0], cuts[1], cuts[2], cuts[3]
    starts, run_at, padded = survey.starts, survey.run_at, survey.padded
    last, length = padded[a], a - starts[run_at[a - 1]] if a else 0
    for first, stop in ((c, end), (b, c), (a, b), (end, units)):
        if first < stop:
            head_end = min(stop, starts[run_at[first] + 1])
            length = head_end - first + (length if padded[first + 1] == last else 0)
            if length > limit:
                return False
            if head_end < stop:
                length = stop - starts[run_at[stop - 1]]
            last = padded[stop]
    return True


@inner_kernel
def _take_step(genes: Genes, survey: Survey, runs: int, worst: float) -> int:
    """Apply the cheapest move below `worst` that still can be. Return its run, or -1."""
    keys, winners = survey.keys[_STEP], survey.winners
    while keys[winners[1]] < worst:
        run = winners[1]
        keys[run], match = np.inf, (runs + run) // 2
        while match:
            _play(keys, winners, match)
            match //= 2
        if _apply(genes, survey, survey.moves[_STEP, run]):
            return int(run)
    return -1


@inner_kernel
def _play(keys: Floats, winners: Ints, match: int) -> None:
    left, right = winners[2 * match], winners[2 * match + 1]
    winners[match] = left if keys[left] <= keys[right] else right


@inner_kernel
def _apply(genes: Genes, survey: Survey, move: Ints) -> bool:
    """Make a move, unless an earlier one has touched its runs or their neighbours."""
    a, b, c, end = move[0], move[1], move[2], move[3]
    runs = range(survey.run_at[max(a - 1, 0)], survey.run_at[min(end, len(genes) - 1)] + 1)
    for run in runs:
        if survey.busy[run]:
            return False
    for run in runs:
        survey.busy[run] = 1
    position = a
    for first, stop in ((c, end), (b, c), (a, b)):
        for source in range(first, stop):
            genes[position] = survey.padded[source + 1]
            position += 1
    return True
