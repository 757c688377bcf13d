"""Bounds on the trade-off between makespan and setups, from a tour for each segment.

No makespan is below any station's span: its first unit's head, its work and setups, and its last
unit's tail. So none is below a weighted mean of the spans, which is a sum over the arcs of each
segment's order, as setup costs are. Each segment's tour is relaxed to an assignment problem, and
the stations' weights move toward those whose spans come out longest.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from frontier.algorithms.buffered_flowshop.bounds import (
    MOST_UNITS_TO_ASSIGN,
    cheapest_successors,
    earliest_starts,
    work_after,
)
from frontier.algorithms.common.bound_set import BoundSet
from frontier.core.arrays import Floats, Ints
from frontier.core.run import Run
from frontier.problems.buffered_flowshop.data import COST, TIME, ProblemData
from frontier.problems.buffered_flowshop.evaluation import MAKESPAN, SETUP_COST, SETUP_TIME
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop

_MOST_ARCS = 5_000_000
_STEPS = 25
_SLOPES = (1, 0.25, 4, 0.06, 0.5, 2, 0.125, 8)
"""As multiples of the frontier's mean slope, the most telling first."""


class Arcs(NamedTuple):
    """`[station, from unit, to unit]`. One more node closes the order into a tour."""

    span: Floats
    cost: Floats
    time: Floats


def station_arcs(problem: BufferedFlowShop) -> Arcs:
    """Along any order of a station, the arcs sum to at most its span, setup cost and setup time."""
    data = problem.data
    heads, tails, nothing = earliest_starts(problem), work_after(data), np.zeros_like(data.times)
    span = _arcs(data, TIME, heads, tails)
    span[:, :, :-1] += data.times[:, np.newaxis, :]
    return Arcs(span, _arcs(data, COST, nothing, nothing), _arcs(data, TIME, nothing, nothing))


def _arcs(data: ProblemData, column: int, opening: Ints, closing: Ints) -> Floats:
    """A unit without work hides the one before it, so the next pays its cheapest setup."""
    units = len(data.product)
    arcs = np.zeros((len(data.times), units + 1, units + 1))
    for station, worked in enumerate(data.times > 0):
        if not worked.any():
            continue
        table = np.zeros((units, units), dtype=np.int64)
        if data.has_setups[station]:
            table = data.setups[station, :, :, column][np.ix_(data.product, data.product)] * worked
        others = worked[:, np.newaxis] & ~np.eye(units, dtype=np.bool_)
        cheapest = table.min(axis=0, where=others, initial=table.max())
        first, last = opening[station], closing[station]
        arcs[station, :-1, :-1] = np.where(worked[:, np.newaxis], table, cheapest)
        arcs[station, -1, :-1] = np.where(worked, first, (first - cheapest)[worked].min())
        arcs[station, :-1, -1] = np.where(worked, last, last[worked].min())
    return arcs


def least_sum(run: Run[BufferedFlowShop], arcs: Arcs, weights: Floats) -> float:
    """No plan's raw scores have a smaller sum at these weights."""
    segments, nodes = run.problem.data.segment, np.arange(arcs.span.shape[1])
    setups = weights[SETUP_COST] * arcs.cost + weights[SETUP_TIME] * arcs.time
    shares, spans, best = np.full(len(segments), 1 / len(segments)), np.zeros(len(segments)), 0.0
    for step in range(_STEPS if weights[MAKESPAN] else 1):
        costs, total = setups + weights[MAKESPAN] * shares.reshape(-1, 1, 1) * arcs.span, 0.0
        for segment in np.unique(segments):
            if run.stopped:
                return best
            stations = np.flatnonzero(segments == segment)
            summed = costs[stations].sum(axis=0)
            successors = cheapest_successors(summed)
            total += summed[nodes, successors].sum()
            spans[stations] = arcs.span[stations[:, np.newaxis], nodes, successors].sum(axis=1)
        best, lead = max(best, total), spans - shares @ spans
        shares *= np.exp(np.clip(lead / (1 + np.sqrt(shares @ lead**2)), -3, 2) * 0.85**step)
        shares /= shares.sum()
    return best


def has_tours(run: Run[BufferedFlowShop]) -> bool:
    """Whether setups make the goal's sums depend on the arcs, and the arcs fit in memory."""
    data, units = run.problem.data, run.problem.mix.units
    fits = units <= MOST_UNITS_TO_ASSIGN and data.times.size * units <= _MOST_ARCS
    by_arcs = {*run.goal.involved} & {"makespan", "setup_cost", "setup_time"}
    return bool(fits and data.has_setups.any() and len(by_arcs) > run.goal.is_pair)


def _weight_pairs(run: Run[BufferedFlowShop]) -> Floats:
    """Weights on the level and the value: the value alone, and slopes along the frontier so far."""
    front, slopes = run.front().pareto(), [0.0]
    if run.goal.is_pair and len(front.levels) > 1:
        slopes += [np.ptp(front.values) / np.ptp(front.levels) * factor for factor in _SLOPES]
    return np.column_stack([slopes, np.ones(len(slopes))])


def tour_bounds(run: Run[BufferedFlowShop]) -> BoundSet:
    run.report("bounding")
    arcs, pairs, bounds = station_arcs(run.problem), _weight_pairs(run), BoundSet()
    least = list(run.map(partial(least_sum, run, arcs), pairs @ run.goal.rows))
    bounds.add_floats(pairs[: len(least)], np.array(least))
    return bounds
