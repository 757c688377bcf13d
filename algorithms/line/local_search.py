"""Local search on runs: walk from a sequence to higher or lower levels, as cheaply as possible.

A move turns the stretches A, B, C into C, B, A, where B may be empty; that shifts, splits, merges
or swaps runs. Prefix sums evaluate it in constant time, and moves that share no run add up.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.line.data import NEVER, ProblemData, unit_usage
from frontier.algorithms.line.move_checks import Runs, keeps_max_run, keeps_rules
from frontier.core.arrays import Batch, Flag, Floats, Genes, Ints
from frontier.core.kernels import inner_kernel, lean_kernel, stopped
from frontier.problems.line.rules import RuleArrays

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


class WalkParams(NamedTuple):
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


class Scratch(NamedTuple):
    """A sequence's runs, and the prefix sums that give the change in usage of a shift."""

    starts: Ints
    run_at: Ints
    number: Ints
    """By position, how many units of its product come before."""
    earlier: Ints
    later: Ints
    """By run, the nearest runs of the same product; or one step beyond the ends."""
    padded: Ints
    """The sequence between the product on the line and the mark of the end."""
    quadratic: Ints
    linear: Ints
    """Prefix sums of the factors of `shift²` and `shift` in the change of a unit's usage."""
    busy: Ints
    """By run, whether a move has touched it since the last scan."""
    made: Ints
    cuts: Ints
    keys: Floats
    moves: Ints
    """By kind and run, the best move: its four cuts and its changes in level and value."""
    winners: Ints
    """A knockout tournament of the runs' steps. The cheapest is at 1."""


def walk(data: ProblemData, genes: Genes, params: WalkParams, most: int, flag: Flag) -> Batch:
    """At most so many sequences that beat the frontier, met on the way to the target."""
    by_position = np.zeros((9, data.units + 2), dtype=np.int64)
    made, keys = np.zeros_like(data.demand), np.empty((2, data.units))
    cuts = np.empty((2 * _REACH * (_MOST_LENGTHS + 3), 4), dtype=np.int64)
    moves = np.empty((2, data.units, 6), dtype=np.int64)
    winners = np.empty(2 * data.units, dtype=np.int64)
    scratch = Scratch._make([*by_position, made, cuts, keys, moves, winners])
    found = np.empty((most, data.units), dtype=np.int32)
    return found[: _walk(data, genes.copy(), params, scratch, found, flag)]


@lean_kernel
def _walk(
    data: ProblemData, genes: Genes, params: WalkParams, scratch: Scratch, found: Batch, flag: Flag
) -> int:
    """Polish within the level, step towards the target, and repeat. Return the rows of `found`."""
    keys, moves = scratch.keys, scratch.moves
    count = idle = 0
    direction = 1 if params.target > _index_runs(data, genes, scratch)[1] else -1
    skip = 4.0 * data.most_value + 4 if params.counts else 0.0
    (scans, effort), reported, reported_value = _FIRST_POLISH, -NEVER, NEVER
    while idle < _PATIENCE:
        runs, level, value = _index_runs(data, genes, scratch)
        _scan(data, data.rules, scratch, runs, direction, skip)
        polished = 0
        for run in range(runs):
            if keys[_POLISH, run] < np.inf and _apply(genes, scratch, moves[_POLISH, run]):
                value, polished = value + moves[_POLISH, run, _VALUE], polished + 1
        scans, effort = scans - 1, effort - runs
        if polished and min(scans, effort) > 0 and not stopped(flag):
            continue
        (scans, effort), idle = _LATER_POLISH, idle + 1
        steps, run, gained = 1 + runs // _RUNS_PER_STEP, 0, False
        for step in range(steps + 1):
            again = level == reported and value < reported_value
            due = again or abs(level - reported) >= params.stride or level == params.target
            if _beats(params, level, value):
                gained = True
                if due and (again or level != reported):
                    count -= again
                    if count == len(found):
                        return count
                    for position in range(data.units):
                        found[count, position] = genes[position]
                    count, reported, reported_value = count + 1, level, value
            if (params.target - level) * direction <= 0 or stopped(flag):
                return count
            if step == steps:
                break
            is_fresh = step == 0 and not polished
            worst = np.inf if is_fresh or not params.counts or runs > _FEW_RUNS else skip / 2
            run = _take_step(genes, scratch, runs, worst)
            if run < 0:
                break
            level, value = level + moves[_STEP, run, _LEVEL], value + moves[_STEP, run, _VALUE]
        if gained and (step * _LEAST_PACE >= steps or (polished and runs <= _FEW_RUNS)):
            idle = 0
    return count


@inner_kernel
def _beats(params: WalkParams, level: int, value: int) -> bool:
    """Whether a sequence with these scores would join the frontier."""
    low, high = 0, len(params.levels)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if params.levels[middle] <= level else (low, middle)
    if low == 0 or value < params.values[low - 1]:
        return True
    return params.all_levels and params.levels[low - 1] != level


@inner_kernel
def _index_runs(data: ProblemData, genes: Genes, scratch: Scratch) -> tuple[int, int, int]:
    """Index the runs and fill the prefix sums. Return the runs, the level and the value."""
    made = scratch.made
    for product in range(len(made)):
        made[product] = 0
    runs, level, value, last = 0, 0, data.base_value, data.start
    scratch.padded[0], scratch.padded[data.units + 1] = last, len(made)
    for position in range(data.units):
        product = scratch.padded[position + 1] = genes[position]
        if position == 0 or product != last:
            scratch.starts[runs], scratch.busy[runs] = position, 0
            runs += 1
        scratch.run_at[position], scratch.number[position] = runs - 1, made[product]
        demand, row = data.demand[product], data.first_row[product] + made[product]
        usage = unit_usage(demand, data.slope[row], data.least[row], position)
        level += data.level_step[last, product]
        value += data.value_step[last, product] + data.usage_weight * usage
        gradient = demand * (2 * position + 1) - data.slope[row]
        scratch.quadratic[position + 1] = scratch.quadratic[position] + data.usage_weight * demand
        scratch.linear[position + 1] = scratch.linear[position] + data.usage_weight * gradient
        made[product] += 1
        last = product
    scratch.starts[runs] = data.units
    latest = made
    for product in range(len(latest)):
        latest[product] = -1
    for run in range(runs):
        product = scratch.padded[scratch.starts[run] + 1]
        scratch.earlier[run], scratch.later[run] = latest[product], runs
        if latest[product] >= 0:
            scratch.later[latest[product]] = run
        latest[product] = run
    return runs, level, value


@inner_kernel
def _list_moves(scratch: Scratch, run: int, cuts: Ints) -> int:
    """List the moves of one run as the four cuts around A, B and C."""
    starts = scratch.starts
    begin, end, count = starts[run], starts[run + 1], 0
    for side in (1, -1):
        # A move goes at most to where it joins the next run of its product.
        furthest = min(_REACH, abs((scratch.later if side > 0 else scratch.earlier)[run] - run) - 1)
        distance = 0
        while distance < furthest:
            distance = min(furthest, distance + 1 + distance // 3)
            other = run + side * distance
            near, far, length = starts[other], starts[other + 1], 0
            while length < end - begin:
                length = min(end - begin, length + 1 + length // 2)
                if side > 0:
                    count = _add_move(cuts, count, end - length, end, end, far)
                else:
                    count = _add_move(cuts, count, near, begin, begin, begin + length)
            if side > 0 and distance == 1:
                count = _add_move(cuts, count, (begin + end) // 2, end, end, (near + far + 1) // 2)
            elif side > 0:
                count = _add_move(cuts, count, begin, end, near, far)
                for middle in range(run + 2, min(run + 3, other) + 1):
                    count = _add_move(cuts, count, begin, starts[middle], starts[middle], far)
    return count


@inner_kernel
def _add_move(cuts: Ints, count: int, a: int, b: int, c: int, end: int) -> int:
    """Append a move to `cuts`, and return the new count."""
    cuts[count, 0], cuts[count, 1], cuts[count, 2], cuts[count, 3] = a, b, c, end
    return count + 1


@inner_kernel
def _scan(
    data: ProblemData,
    rules: RuleArrays | None,
    scratch: Scratch,
    runs: int,
    direction: int,
    skip: float,
) -> None:
    """For each run, find the best move within the level, and the cheapest step in a direction.

    A step over several levels ranks `skip` lower. Where a unit passes one of its own product, the
    true change in usage is less than stated.
    """
    cuts, keys, moves = scratch.cuts, scratch.keys, scratch.moves
    padded, quadratic, linear = scratch.padded, scratch.quadratic, scratch.linear
    levels, values, is_usage = data.level_step, data.value_step, data.usage_weight > 0
    layout = Runs(scratch.starts, scratch.run_at, padded, scratch.number)
    for run in range(runs):
        keys[_POLISH, run] = keys[_STEP, run] = np.inf
        for index in range(_list_moves(scratch, run, cuts)):
            a, b, c, end = cuts[index, 0], cuts[index, 1], cuts[index, 2], cuts[index, 3]
            level = _step_change(levels, skip > 0, padded, a, b, c, end)
            if level * direction < 0:
                continue
            value = 0 if is_usage else _step_change(values, is_usage, padded, a, b, c, end)
            value += _usage_change(quadratic, linear, a, b, end - b)
            value += _usage_change(quadratic, linear, c, end, a - c)
            value += _usage_change(quadratic, linear, b, c, a + end - b - c)
            if level == 0 and value < 0:
                kind, key = _POLISH, float(value)
            elif level * direction > 0:
                kind, key = _STEP, value / abs(level) + skip * (abs(level) > 1)
            else:
                continue
            if key < keys[kind, run] and keeps_max_run(layout, cuts[index], data.max_run):
                if rules is not None and not keeps_rules(rules, layout, cuts[index]):
                    continue
                keys[kind, run] = key
                for column in range(4):
                    moves[kind, run, column] = cuts[index, column]
                moves[kind, run, _LEVEL], moves[kind, run, _VALUE] = level, value
        scratch.winners[runs + run] = run
    for match in range(runs - 1, 0, -1):
        _play_match(keys[_STEP], scratch.winners, match)


@inner_kernel
def _step_change(steps: Ints, counts: bool, padded: Ints, a: int, b: int, c: int, end: int) -> int:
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
def _usage_change(quadratic: Ints, linear: Ints, first: int, stop: int, shift: int) -> int:
    """The change in usage when a stretch moves."""
    return int(
        shift * (shift * (quadratic[stop] - quadratic[first]) + linear[stop] - linear[first])
    )


@inner_kernel
def _take_step(genes: Genes, scratch: Scratch, runs: int, worst: float) -> int:
    """Apply the cheapest move below `worst` that still can be. Return its run, or -1."""
    keys, winners = scratch.keys[_STEP], scratch.winners
    while keys[winners[1]] < worst:
        run = winners[1]
        keys[run], match = np.inf, (runs + run) // 2
        while match:
            _play_match(keys, winners, match)
            match //= 2
        if _apply(genes, scratch, scratch.moves[_STEP, run]):
            return int(run)
    return -1


@inner_kernel
def _play_match(keys: Floats, winners: Ints, match: int) -> None:
    """Let the child with the lower key win this node of the tournament tree."""
    left, right = winners[2 * match], winners[2 * match + 1]
    winners[match] = left if keys[left] <= keys[right] else right


@inner_kernel
def _apply(genes: Genes, scratch: Scratch, move: Ints) -> bool:
    """Make a move, unless an earlier one has touched its runs or their neighbours."""
    a, b, c, end = move[0], move[1], move[2], move[3]
    runs = range(scratch.run_at[max(a - 1, 0)], scratch.run_at[min(end, len(genes) - 1)] + 1)
    for run in runs:
        if scratch.busy[run]:
            return False
    for run in runs:
        scratch.busy[run] = 1
    position = a
    for first, stop in ((c, end), (b, c), (a, b)):
        for source in range(first, stop):
            genes[position] = scratch.padded[source + 1]
            position += 1
    return True
