"""Branch and bound over the tree of all plans, against the frontier found so far.

Each station is bounded alone: its best next unit, all its remaining work, and the least that
setups and the last unit's further work can add. That least comes from a table over the sets of
remaining units (Held and Karp 1962), where such tables fit.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.algorithms.buffered_flowshop.bounds import setup_groups, summed_setups, work_after
from frontier.algorithms.common.usage_paths import count_up, usage_paths
from frontier.core.arrays import Bools, Ints
from frontier.core.kernels import kernel
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.problems.buffered_flowshop.buffer_assignment import Scratch
from frontier.problems.buffered_flowshop.data import COST, TIME, ProblemData, Storage
from frontier.problems.buffered_flowshop.enumeration import (
    EXHAUSTED,
    FREE,
    LEAF,
    PLACED,
    SET_AT,
    SET_FOR,
    Tree,
    advance,
    is_placed,
)
from frontier.problems.buffered_flowshop.evaluation import (
    MAKESPAN,
    OBJECTIVES,
    SETUP_COST,
    SETUP_TIME,
    USAGE,
    level_and_value,
)
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop
from frontier.problems.sequences.usage import position_usage

_NEVER = 2**62
_MOST_TABLE_STEPS = 40_000_000
_CELLS_PER_SLICE = 3_000_000


class _Tables(NamedTuple):
    paths: Ints
    """`[table][set of remaining units][product set up]`; the last column is for none."""
    of_station: Ints
    """The table that bounds a station's makespan, or -1."""
    sums: Ints
    """Rows of (objective, a station, table) whose entries add up to a bound on setups."""
    usage: Ints
    """`[set of remaining units]`: the least usage still to come. Empty if it does not fit."""
    radix: Ints
    """What a remaining unit of each product adds to the number of a set."""
    tails: Ints
    # The rest is scratch space for the current node.
    waiting: Ints
    """`[segment]`: the units not yet placed."""
    sets: Ints
    """`[segment]`: the number of that set."""
    arrivals: Ints
    made: Ints
    bounds: Ints


class _Front(NamedTuple):
    """`Goal.rows` and the Pareto points by level, in exact integers."""

    goal: Ints
    levels: Ints
    values: Ints


class BranchAndBound:
    """A depth-first search that can be paused, and that uses whatever the run finds meanwhile."""

    def __init__(self, run: Run[BufferedFlowShop]) -> None:
        problem = run.problem
        self._tree, self._scratch = problem.new_tree(), problem.new_scratch()
        self._tables = _build_tables(run)

    def step(self, run: Run[BufferedFlowShop]) -> bool:
        """Search for some milliseconds, and say whether the frontier is now proven."""
        data, storage, tree = run.problem.data, run.problem.storage, self._tree
        nodes = 1 + _CELLS_PER_SLICE // (data.times.size + 100)
        while nodes > 0 and tree.depth[0] >= 0 and not run.stopped:
            state, front = (self._scratch, tree, self._tables), run.front().pareto()
            points = _Front(
                run.goal.rows, front.levels.astype(np.int64), front.values.astype(np.int64)
            )
            nodes = _descend(data, storage, state, points, nodes)
            if nodes >= 0 and tree.depth[0] >= 0:
                run.offer(tree.plan.ravel())
                tree.depth[0] -= 1
        if tree.depth[0] < 0:
            run.prove()
        return run.is_optimal


def _build_tables(run: Run[BufferedFlowShop]) -> _Tables:
    data, involved = run.problem.data, run.goal.involved
    tails, products = work_after(data), len(data.demand)
    first_units = data.demand.cumsum() - data.demand
    wanted: list[tuple[int, list[int]]] = []
    if "makespan" in involved:
        wanted += [(MAKESPAN, [station]) for station in np.flatnonzero(data.has_setups).tolist()]
    for objective, name in ((SETUP_COST, "setup_cost"), (SETUP_TIME, "setup_time")):
        wanted += [(objective, group.stations) for group in setup_groups(data) if name in involved]
    sets = math.prod((data.demand + 1).tolist())
    too_slow = sets * products**2 > _MOST_TABLE_STEPS
    if too_slow or 8 * sets * (products + 1) * (len(wanted) + 1) > memory_budget() // 2:
        wanted, sets = [], 0
    radix = np.cumprod([1, *(data.demand[:-1] + 1)]) if sets else np.zeros(products, np.int64)
    paths = np.zeros((len(wanted), sets, products + 1), dtype=np.int64)
    of_station, sums = np.full(len(data.times), -1, dtype=np.int64), []
    for index, (objective, stations) in enumerate(wanted):
        if run.stopped:
            break
        arcs = summed_setups(data, stations, COST if objective == SETUP_COST else TIME)
        closing = tails[stations[0], first_units] * (objective == MAKESPAN)
        worked = data.times[stations[0], first_units] > 0
        _fill_paths(paths[index], arcs, closing, worked, data.demand)
        if objective == MAKESPAN:
            of_station[stations[0]] = index
        else:
            sums.append((objective, stations[0], index))
    usage = usage_paths(data.demand, sets, 1) if "usage" in involved else np.zeros(0, np.int64)
    shapes = (run.problem.shape, *run.problem.shape, products, OBJECTIVES)
    scratch = (np.zeros(shape, dtype=np.int64) for shape in shapes)
    sum_rows = np.array(sums, np.int64).reshape(-1, 3)
    return _Tables(paths, of_station, sum_rows, usage, radix, tails, *scratch)


@kernel
def _fill_paths(paths: Ints, arcs: Ints, closing: Ints, worked: Bools, demand: Ints) -> None:
    """For each set of units and product set up, the least setups through the set.

    `closing` is added for the product that ends the path. Products not `worked` leave the setup.
    """
    products = len(demand)
    remaining = np.zeros(products, dtype=np.int64)
    for last in range(products):
        paths[0, last] = closing[last]
    for number in range(1, len(paths)):
        count_up(remaining, demand)
        for last in range(products + 1):
            paths[number, last] = _NEVER
        step = 1
        for product in range(products):
            if remaining[product]:
                for last in range(products + 1):
                    cost = paths[number - step, product if worked[product] else last]
                    if worked[product] and last < products:
                        cost += arcs[last, product]
                    paths[number, last] = min(paths[number, last], cost)
            step *= demand[product] + 1


@kernel
def _makespan_bound(data: ProblemData, tree: Tree, ends: Ints, tables: _Tables) -> int:
    """A bound on the makespan of every plan below the tree's current node."""
    depth, units = tree.depth[0], tree.plan.shape[1]
    arrivals, times, tails, paths = tables.arrivals, data.times, tables.tails, tables.paths
    bound = tree.stations[depth, len(times) - 1, FREE]
    for unit in range(units):
        arrivals[unit] = 0
    for station in range(len(times)):
        row, table = data.segment[station], tables.of_station[station]
        placed, free = tree.segments[depth, row, PLACED], tree.stations[depth, station, FREE]
        set_for = tree.stations[depth, station, SET_FOR]
        set_at = tree.stations[depth, station, SET_AT]
        load, opening, closing = 0, _NEVER, _NEVER
        for index in range(units - placed):
            unit = tables.waiting[row, index]
            time, product = times[station, unit], data.product[unit]
            start = max(arrivals[unit], free)
            arrivals[unit] = start + time
            load += time
            if time and set_for >= 0:
                start = max(start, set_at + data.setups[station, set_for, product, TIME])
            if table >= 0:
                rest = tables.sets[row] - tables.radix[product]
                start += paths[table, rest, product if time else len(data.demand)]
            opening, closing = min(opening, start), min(closing, tails[station, unit])
        if placed < units:
            bound = max(bound, opening + load + (closing if table < 0 else 0))
        if station + 1 < len(times) and data.segment[station + 1] != row:
            for position in range(placed):
                arrivals[tree.plan[row, position]] = ends[station, tree.plan[row, position]]
    for unit in range(units):
        bound = max(bound, arrivals[unit])
    return int(bound)


@kernel
def _usage_bound(data: ProblemData, tree: Tree, tables: _Tables) -> int:
    """The usage of the units that have left the line, plus the least of the others."""
    last, made = len(tree.plan) - 1, tables.made
    for product in range(len(made)):
        made[product] = 0
    bound = tables.usage[tables.sets[last]] if len(tables.usage) else 0
    for position in range(tree.segments[tree.depth[0], last, PLACED]):
        made[data.product[tree.plan[last, position]]] += 1
        bound += position_usage(made, data.demand, position + 1, tree.plan.shape[1])
    return int(bound)


@kernel
def _descend(
    data: ProblemData,
    storage: Storage,
    state: tuple[Scratch, Tree, _Tables],
    front: _Front,
    nodes: int,
) -> int:
    """Stop at a plan that improves the frontier and return the nodes left, or else return -1."""
    scratch, tree, tables = state
    bounds, goal = tables.bounds, front.goal
    for left in range(nodes - 1, -1, -1):
        node = advance(data, storage, scratch, tree)
        if node == EXHAUSTED:
            break
        depth = tree.depth[0]
        for row in range(len(tree.plan)):
            count, number, placed = 0, 0, tree.segments[depth, row, PLACED]
            for unit in range(tree.plan.shape[1]):
                if not is_placed(tree.plan, tree.rank, row, placed, unit):
                    tables.waiting[row, count] = unit
                    count += 1
                    number += tables.radix[data.product[unit]]
            tables.sets[row] = number
        for column in range(OBJECTIVES):
            bounds[column] = tree.scores[depth, column]
        for index in range(len(tables.sums)):
            station, table = tables.sums[index, 1], tables.sums[index, 2]
            number = tables.sets[data.segment[station]]
            set_for = tree.stations[depth, station, SET_FOR]
            bounds[tables.sums[index, 0]] += tables.paths[table, number, set_for]
        if goal[0, MAKESPAN] or goal[1, MAKESPAN]:
            bounds[MAKESPAN] = _makespan_bound(data, tree, scratch.ends, tables)
        if goal[0, USAGE] or goal[1, USAGE]:
            bounds[USAGE] = _usage_bound(data, tree, tables)
        level, value = level_and_value(goal, bounds)
        point = np.searchsorted(front.levels, level + 1) - 1
        if point >= 0 and front.values[point] <= value:
            tree.depth[0] -= 1
        elif node == LEAF:
            return left
    return -1
