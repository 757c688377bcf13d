"""Lower bounds on each objective by itself, which hold however the units overtake."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from frontier.core.arrays import Bools, Floats, Ints
from frontier.core.run import Run
from frontier.problems.buffered_flowshop.data import COST, TIME, ProblemData
from frontier.problems.buffered_flowshop.evaluation import OBJECTIVES, time_plan
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop
from frontier.problems.flowshop.problem import FlowShop

MOST_UNITS_TO_ASSIGN = 500
_FEWEST_UNITS_TO_ASSIGN = 10
_STATIONS_TO_ASSIGN = 5
_SECONDS = 1.0


class Group(NamedTuple):
    """Stations with setups that see the same units in the same order."""

    stations: list[int]
    worked: Bools
    """By unit."""


def setup_groups(data: ProblemData) -> list[Group]:
    groups: dict[tuple[int, bytes], Group] = {}
    for station in np.flatnonzero(data.has_setups).tolist():
        worked = data.times[station] > 0
        key = (data.segment[station], worked.tobytes())
        groups.setdefault(key, Group([], worked)).stations.append(station)
    return list(groups.values())


def summed_setups(data: ProblemData, stations: list[int], column: int) -> Ints:
    total = np.zeros(data.setups.shape[1:3], dtype=np.int64)
    for station in stations:
        total += data.setups[station, :, :, column]
    return total


def work_after(data: ProblemData) -> Ints:
    """`[station][unit]`."""
    tails: Ints = data.times.sum(axis=0) - data.times.cumsum(axis=0)
    return tails


def post_bounds(run: Run[BufferedFlowShop]) -> None:
    """Bounds are refined for a moment only; whatever has been reached by then holds."""
    problem, floors = run.problem, dict.fromkeys(run.goal.involved, 0)
    with run.part(0.2, _SECONDS) as part:
        for name, column in (("setup_cost", COST), ("setup_time", TIME)):
            if name in run.goal.involved:
                floors[name] = _setup_floor(part, column)
        if "makespan" in run.goal.involved:
            for floor in _makespan_floors(part):
                floors["makespan"] = max(floors["makespan"], floor)
                if part.stopped:
                    break
    if "usage" in run.goal.involved:
        floors["usage"] = FlowShop(problem.demand, problem.processing).floors()["usage"]
    scores = problem.score_batch(problem.starting_points())[0].tolist()
    floors |= {
        name: scores[problem.objectives.index(name)] for name in problem.constant_objectives()
    }
    run.floor_objectives(floors)


def _setup_floor(run: Run[BufferedFlowShop], column: int) -> int:
    problem, data, total = run.problem, run.problem.data, 0
    incoming = problem.first_order()
    for stations, worked in setup_groups(data):
        if run.stopped:
            break
        table = summed_setups(data, stations, column)
        if data.segment[stations[0]] < problem.first_free:
            products = data.product[incoming[worked[incoming]]]
            total += int(table[products[:-1], products[1:]].sum())
        else:
            nothing = np.zeros(worked.sum(), dtype=np.int64)
            total += _path_floor(table, data.product[worked], nothing, nothing)
    return total


def _makespan_floors(run: Run[BufferedFlowShop]) -> Iterator[int]:
    data = run.problem.data
    heads, times, tails = earliest_starts(run.problem), data.times, work_after(data)
    yield int((heads + times + tails).max())
    # The units that reach a station no sooner than some moment all remain to be made then.
    late_first = np.argsort(-heads, axis=1)
    head, time, tail = (np.take_along_axis(of, late_first, axis=1) for of in (heads, times, tails))
    by_station = (head + time.cumsum(axis=1) + np.minimum.accumulate(tail, axis=1)).max(axis=1)
    yield int(by_station.max())
    for station in np.argsort(-by_station * data.has_setups)[:_STATIONS_TO_ASSIGN]:
        if data.has_setups[station]:
            worked, table = times[station] > 0, data.setups[station, :, :, TIME]
            ends = heads[station, worked], tails[station, worked]
            yield int(times[station].sum()) + _path_floor(table, data.product[worked], *ends)
    through = times.cumsum(axis=0)
    for first, second in combinations(range(len(times)), 2):
        # Johnson's rule needs one order on both stations, which neighbours lose nothing by.
        if second == first + 1 or data.segment[first] == data.segment[second]:
            lags = through[second - 1] - through[first]
            span = _johnson_span(times[first], lags, times[second])
            yield int(heads[first].min() + span + tails[second].min())


def earliest_starts(problem: BufferedFlowShop) -> Ints:
    data = problem.data
    ends = data.times.cumsum(axis=0)
    if problem.start is not None:
        fixed, known = np.count_nonzero(data.segment == 0), np.zeros_like(ends)
        plan = problem.plans(problem.starting_points())[0]
        time_plan(data, plan, problem.mix.units, known, np.zeros(OBJECTIVES, dtype=np.int64))
        ends[fixed:] += known[fixed - 1] - ends[fixed - 1]
        ends[:fixed] = known[:fixed]
    starts: Ints = ends - data.times
    return starts


def _johnson_span(first: Ints, lags: Ints, second: Ints) -> int:
    late = first > second
    order = np.lexsort((np.where(late, -second - lags, first + lags), late))
    return int((first[order].cumsum() + lags[order] + second[order][::-1].cumsum()[::-1]).max())


def _path_floor(table: Ints, products: Ints, opening: Ints, closing: Ints) -> int:
    """The least sum of setups through some units, with a cost for the first and for the last."""
    kinds, first_unit, counts = np.unique(products, return_index=True, return_counts=True)
    within = table[kinds, kinds]
    others = ~np.eye(len(kinds), dtype=np.bool_)
    entering = table[np.ix_(kinds, kinds)].min(axis=0, where=others, initial=table.max())
    paid = entering.sum() + (counts - 1) @ np.minimum(entering, within)
    earliest = np.minimum.reduceat(opening, first_unit)
    floor = int(paid + (earliest - entering).min() + closing.min())
    arcs = None
    if _FEWEST_UNITS_TO_ASSIGN <= len(products) <= MOST_UNITS_TO_ASSIGN:
        arcs = tour_arcs(table, products, opening, closing)
    # The solver adds floats, which must stay exact.
    if arcs is None or int(arcs.max()) * len(arcs) ** 2 > 2**52:
        return floor
    return max(floor, int(arcs[np.arange(len(arcs)), cheapest_successors(arcs)].sum()))


def tour_arcs(table: Ints, products: Ints, opening: Ints | int, closing: Ints | int) -> Ints:
    """Costs between units, and to and from one more node that closes their path into a tour."""
    arcs = np.zeros((len(products) + 1, len(products) + 1), dtype=np.int64)
    arcs[:-1, :-1], arcs[-1, :-1], arcs[:-1, -1] = (
        table[np.ix_(products, products)],
        opening,
        closing,
    )
    return arcs


def cheapest_successors(arcs: Ints | Floats) -> Ints:
    """Each node's successor in the cheapest set of cycles through all nodes."""
    costs = arcs.astype(np.float64)
    np.fill_diagonal(costs, np.inf)
    successors: Ints = linear_sum_assignment(costs)[1]
    return successors
