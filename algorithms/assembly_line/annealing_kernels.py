"""The compiled loop of simulated annealing on an assembly line."""

import math
from typing import NamedTuple

import numpy as np

from frontier.algorithms.assembly_line import delta_evaluation as delta
from frontier.algorithms.assembly_line.data import (
    AT_MOST,
    BREACHES,
    COLUMN,
    COLUMNS,
    FIRST_END,
    LAST_END,
    WINDOW,
    SearchData,
    State,
)
from frontier.algorithms.assembly_line.moves import KINDS, SWAP, draw_move
from frontier.algorithms.common.local_archive import LocalArchive, improves, keep
from frontier.core.arrays import Flag, Floats, Genes, Ints, Rng
from frontier.core.kernels import below, hot_kernel, inner_kernel, lean_kernel, stopped, uniform
from frontier.problems.assembly_line.data import SETUP_COST, SETUPS, USAGE

WEIGHT, CAP, PENALTY, HELD, LIMIT, LEVEL, VALUE = range(7)
"""The rows of a table of costs, which has a column for each score.

A score costs its WEIGHT, and its PENALTY too for what it exceeds its CAP. The best plan is kept
among those within HELD. The archive takes those within the goal's LIMIT, by LEVEL and VALUE.
"""


class Scratch(NamedTuple):
    pieces: Ints
    old_pieces: Ints
    cuts: Ints
    change: Floats
    excess_change: Ints
    deviation: Ints
    spare: Genes
    violated: Genes
    """Positions of units in violated windows."""
    hope: Floats
    """By ratio, the most that a move is expected to gain on this and the later ratios."""
    hope_at_cut: Floats
    """`[ratio, position]`: the same for one cut, by the violated windows across it."""
    kinds: Genes
    """Kinds of move, each as often as it should be drawn. From KINDS on they aim at violations."""
    tally: Floats
    """By kind, the moves drawn and those that lowered the cost."""
    best: Genes
    best_cost: Floats


@lean_kernel
def anneal(
    data: SearchData,
    state: State,
    costs: Floats,
    scratch: Scratch,
    archive: LocalArchive,
    temperature: float,
    moves: int,
    rng: Rng,
    flag: Flag,
) -> None:
    """Try so many moves at one temperature."""
    units, scores, violated = len(state.unit), state.scores, 0
    period, countdown = 128 + units // 2, 0
    for _ in range(moves):
        if countdown == 0:
            violated, countdown = _survey(data, state, costs, scratch), period
        if stopped(flag):
            return
        countdown -= 1
        kind = scratch.kinds[below(rng, len(scratch.kinds))]
        if kind >= KINDS and violated:
            first = scratch.violated[below(rng, violated)]
        else:
            first = data.frozen + below(rng, units - data.frozen)
        scratch.tally[kind, 0] += 1
        count = draw_move(data, state, kind % KINDS, first, rng, scratch.pieces, scratch.cuts)
        if count == 0:
            continue
        is_swap, threshold = kind % KINDS >> 3 == SWAP, -temperature * math.log(1 - uniform(rng))
        rise = _cost_change(data, state, costs, scratch, count, is_swap, threshold)
        if rise > threshold:
            continue
        delta.make_move(data, state, scratch.pieces, count, is_swap, scratch.spare)
        scratch.tally[kind, 1] += rise < 0
        for ratio in range(len(data.ratios)):
            state.excess[ratio] += scratch.excess_change[ratio]
        for column in range(COLUMNS):
            scores[column] += scratch.change[column]
        _record(state, costs, scratch, archive)


@hot_kernel
def _rise(costs: Floats, scores: Floats, column: int, change: float) -> float:
    """What a change in one score costs."""
    over = scores[column] - costs[CAP, column]
    beyond = max(0.0, over + change) - max(0.0, over)
    return float(costs[WEIGHT, column] * change + costs[PENALTY, column] * beyond)


@hot_kernel
def _cost_change(
    data: SearchData,
    state: State,
    costs: Floats,
    scratch: Scratch,
    count: int,
    is_swap: bool,
    threshold: float,
) -> float:
    """Score the move, cheap parts first. Infinite if it is given up as unlikely to pass."""
    pieces, cuts, change = scratch.pieces, scratch.cuts, scratch.change
    scores, ratios = state.scores, len(data.ratios)
    setups, cost, breaches = delta.changeover_change(data, state.group, pieces, count, cuts)
    rise = _rise(costs, scores, SETUPS, setups) + _rise(costs, scores, SETUP_COST, cost)
    hope_for_usage = 0.0
    if len(data.part_weights):
        ends = state.squares[cuts[0] + 1] + state.squares[(cuts[0] + cuts[3]) // 2]
        spanned = (cuts[3] - cuts[0]) * float(ends) / len(state.unit)
        hope_for_usage = max(0.0, -_rise(costs, scores, USAGE, -spanned))
    allowed, hope = threshold + hope_for_usage, _hope(scratch, 0)
    if scores[BREACHES] == 0 and rise > allowed + hope:
        return np.inf
    if data.max_run:
        breaches += delta.overrun_at_cuts(state.group, data.max_run, pieces, count)
        if scores[BREACHES]:
            breaches -= delta.old_overrun(state.group, data.max_run, cuts, scratch.old_pieces)
    rise += _rise(costs, scores, BREACHES, breaches)
    if rise > allowed + hope:
        return np.inf
    if len(data.latest) and not delta.keeps_windows(data, state.unit, pieces, count):
        return np.inf
    for column in range(COLUMNS):
        change[column] = 0
    change[SETUPS], change[SETUP_COST], change[BREACHES] = setups, cost, breaches
    for ratio in range(ratios):
        if is_swap:
            more = delta.swap_excess_change(data, state, ratio, cuts[0], cuts[2])
        else:
            more = delta.excess_change(data, state, ratio, pieces, count, cuts)
        scratch.excess_change[ratio] = more
        if more:
            column = data.ratios[ratio, COLUMN]
            rise -= _rise(costs, scores, column, change[column])
            change[column] += more
            rise += _rise(costs, scores, column, change[column])
            if rise > allowed + _hope(scratch, ratio + 1):
                return np.inf
    if len(data.part_weights):
        weight, room = costs[WEIGHT, USAGE], max(0.0, threshold - rise)
        most = room / weight if weight > 0 else np.inf
        change[USAGE] = delta.usage_change(data, state, pieces, count, most, scratch.deviation)
        if change[USAGE] == np.inf:
            return np.inf
        rise += _rise(costs, scores, USAGE, change[USAGE])
    return rise


@hot_kernel
def _record(state: State, costs: Floats, scratch: Scratch, archive: LocalArchive) -> None:
    """Keep the plan if it is the best of this search, and if it improves the frontier."""
    cost = level = value = 0.0
    is_held = is_admitted = True
    for column in range(COLUMNS):
        score = state.scores[column]
        cost += costs[WEIGHT, column] * score
        level += costs[LEVEL, column] * score
        value += costs[VALUE, column] * score
        is_held &= score <= costs[HELD, column]
        is_admitted &= score <= costs[LIMIT, column]
    if is_held and cost < scratch.best_cost[0]:
        scratch.best_cost[0] = cost
        for position in range(len(state.unit)):
            scratch.best[position] = state.unit[position]
    if is_admitted and improves(archive, level, value):
        keep(archive, state.unit, level, value)


@hot_kernel
def _hope(scratch: Scratch, ratio: int) -> float:
    """The most that the move is expected to gain on this and the later ratios."""
    cuts, at_cut = scratch.cuts, scratch.hope_at_cut[ratio]
    hope = at_cut[cuts[0]] + at_cut[cuts[3]] + at_cut[cuts[1]] * (cuts[1] > cuts[0])
    hope += at_cut[cuts[2]] * (cuts[1] < cuts[2] < cuts[3])
    return float(min(hope, scratch.hope[ratio]))


@inner_kernel
def _survey(data: SearchData, state: State, costs: Floats, scratch: Scratch) -> int:
    """Renew the hopes, list units in violated windows, and return how many are listed."""
    units, listed, margin = len(state.unit), 0, data.margin
    for ratio in range(len(data.ratios) - 1, -1, -1):
        at_most, window = data.ratios[ratio, AT_MOST], data.ratios[ratio, WINDOW]
        first, last = data.ratios[ratio, FIRST_END] + 1, data.ratios[ratio, LAST_END] + 1
        excess, row = state.excess[ratio], state.prefix[ratio]
        gain = max(0.0, -_rise(costs, state.scores, data.ratios[ratio, COLUMN], -1.0))
        likely = min(excess, 1 + 2 * excess * window // units)
        scratch.hope[ratio] = scratch.hope[ratio + 1] + gain * likely
        here, later = scratch.hope_at_cut[ratio], scratch.hope_at_cut[ratio + 1]
        for cut in range(len(here)):
            here[cut] = later[cut]
        if gain * likely == 0:
            continue
        listed = 0 if listed > units else listed  # the weightier ratios come last
        covered = 0
        for after in range(first, last + 1):
            if row[np.uint64(after + margin)] - row[np.uint64(after + margin - window)] > at_most:
                for position in range(max(covered, after - window, data.frozen), min(after, units)):
                    here[position] += gain * min(likely, 2) * (position > after - window)
                    scratch.violated[listed] = position
                    listed += row[position + margin + 1] - row[position + margin]
                covered = after
    return listed
