"""Instant lower bounds, in ticks: Kurz's three for the makespan, and tighter ones of our own.

As in his thesis, a unit's *modified* time is its processing plus its least setup.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Ints
from frontier.problems.flexible_flow_line.data import INITIAL, ProblemData, visitors

_NEVER = 2**62


class LeastSetups(NamedTuple):
    """The least setups before each unit, as `[stage][unit]`; 0 where it skips the stage."""

    initial: Ints
    later: Ints
    """After another unit. The first unit of a product is the one that follows no unit like it."""
    least: Ints
    """After any unit, or none."""


def least_setups(data: ProblemData) -> LeastSetups:
    initial = data.setups[:, INITIAL, data.product]
    later, least = np.zeros((2, *data.times.shape), dtype=np.int64)
    firsts = np.cumsum(data.demand) - data.demand
    states = data.state[firsts]
    products = np.arange(len(firsts))
    for stage, table in enumerate(data.setups):
        present = data.times[stage, firsts] > 0
        if len(table) == len(firsts) + 1:
            others = present[:, np.newaxis] & (products[:, np.newaxis] != products)
            change = table[1:].min(axis=0, where=others, initial=_NEVER)
        else:
            change = np.full(len(firsts), 0 if present.sum() > 1 else _NEVER)
        change = np.where(change == _NEVER, table[INITIAL], change)
        repeat = np.minimum(change, np.where(data.demand > 1, table[states, products], _NEVER))
        later[stage] = repeat[data.product]
        least[stage] = np.minimum(later[stage], initial[stage])
        later[stage, firsts] = change
    visits = data.times > 0
    return LeastSetups(initial * visits, later * visits, least * visits)


def stage_loads(data: ProblemData, setups: LeastSetups) -> list[Fraction]:
    """Each stage's work per machine, plus the time by which it opens after the stage before."""
    works = (data.times + setups.least).sum(axis=1).tolist()
    used = np.minimum(data.machines, np.count_nonzero(data.times, axis=1)).tolist()
    warm_ups = np.maximum(0, np.diff(data.ready, prepend=0)).tolist()
    return [
        warm_up + Fraction(work, machines) if machines else Fraction(0)
        for warm_up, work, machines in zip(warm_ups, works, used, strict=True)
    ]


def published_bounds(data: ProblemData, setups: LeastSetups) -> dict[str, int]:
    """LB1 by the longest job, LB2 by the busiest stage, LB3 with the work before and after it."""
    modified = data.times + setups.least
    heads = data.release + np.cumsum(modified, axis=0) - modified
    tails = modified.sum(axis=0) - np.cumsum(modified, axis=0)
    with_ends = 0
    for stage, machines in enumerate(data.machines.tolist()):
        units = visitors(data, stage)
        if used := min(machines, len(units)):
            busy = int(modified[stage].sum() + np.sort(heads[stage, units])[:used].sum())
            with_ends = max(with_ends, int(tails[stage, units].min()) - (-busy // used))
    by_job = int((data.release + modified.sum(axis=0)).max())
    return {"LB1": by_job, "LB2": math.ceil(max(stage_loads(data, setups))), "LB3": with_ends}


def heads_and_tails(data: ProblemData, setups: LeastSetups) -> tuple[Ints, Ints]:
    """When each setup can start at the earliest, and the least time left after each operation."""
    modified = data.times + setups.least
    heads, done = np.empty_like(modified), data.release
    for stage, ready in enumerate(data.ready):
        heads[stage] = np.where(modified[stage], np.maximum(done, ready), done)
        done = heads[stage] + modified[stage]
    return heads, modified.sum(axis=0) - np.cumsum(modified, axis=0)


def floors(data: ProblemData, setups: LeastSetups) -> dict[str, int]:
    """Unlike the published bounds, these let only one unit a machine have its initial setup."""
    heads, tails = heads_and_tails(data, setups)
    modified = data.times + setups.least
    finishes = heads[-1] + modified[-1]
    makespan, setup_time, flow_time = int(finishes.max()), 0, int(finishes.sum())
    for stage, machines in enumerate(data.machines.tolist()):
        units = visitors(data, stage)
        if not (most := min(machines, len(units))):
            continue
        head, tail, later = heads[stage, units], tails[stage, units], setups.later[stage, units]
        opening = setups.initial[stage, units] - later
        setup_time += int(later.sum() + _sums_of_smallest(opening, most).min())
        work = data.times[stage].sum() + later.sum()
        busy = work + _sums_of_smallest(head + opening, most) + _sums_of_smallest(tail, most)
        makespan = max(makespan, int((-(-busy // np.arange(1, most + 1))).min()))
        lengths = modified[stage, units]
        makespan = max(makespan, _late_arrivals_bound(head, lengths, tail, most))
        makespan = max(makespan, _late_arrivals_bound(tail, lengths, head, most))
        # Shortest first is the best order for the sum of completions on parallel machines.
        waiting = np.sort(lengths)[::-1] @ (1 + np.arange(len(units)) // most)
        here = head.min() * len(units) + waiting + tail.sum()
        flow_time = max(flow_time, int(here + finishes.sum() - finishes[units].sum()))
    return {"makespan": makespan, "setup_time": setup_time, "flow_time": flow_time}


def _sums_of_smallest(values: Ints, most: int) -> Ints:
    return np.cumsum(np.sort(values)[:most])


def _late_arrivals_bound(heads: Ints, lengths: Ints, tails: Ints, machines: int) -> int:
    """The units that arrive after some moment must share the machines from then on."""
    late = np.argsort(-heads)
    shared = -(-np.cumsum(lengths[late]) // machines)
    return int((heads[late] + shared + np.minimum.accumulate(tails[late])).max())


def constant_objectives(data: ProblemData, objectives: tuple[str, ...]) -> frozenset[str]:
    """The objectives that no schedule can change."""
    units, products = len(data.product), len(data.demand)
    if units == 1:
        return frozenset(objectives)
    even_setups = all(_setups_are_even(data, stage) for stage in range(len(data.machines)))
    one_machine = data.machines.sum() == 1
    never_waits = np.ptp(np.maximum(data.release, data.ready[0])) == 0
    constant = {
        "makespan": even_setups and one_machine and never_waits,
        "setup_time": even_setups,
        "flow_time": one_machine and products == 1,
        "usage": products in (1, units),
    }
    return frozenset(name for name, is_constant in constant.items() if is_constant)


def _setups_are_even(data: ProblemData, stage: int) -> bool:
    """Whether a stage's setups add up to the same in every schedule."""
    units = visitors(data, stage)
    if len(units) <= 1 or not data.setups[stage].any():
        return True
    products, firsts = np.unique(data.product[units], return_index=True)
    table = data.setups[stage][np.ix_(data.state[units[firsts]], products)]
    possible = ~np.diag(data.demand[products] == 1)
    usual = table.max(axis=0, where=possible, initial=0)
    extra = data.setups[stage, INITIAL, products] - usual
    same_extra = extra == (extra[0] if data.machines[stage] == 1 else 0)
    return bool(((table == usual) | ~possible).all() and same_extra.all())
