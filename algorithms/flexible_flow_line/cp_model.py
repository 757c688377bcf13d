"""A line as a CP-SAT model: routes through the units where setups matter, else shared capacity."""

from contextlib import suppress
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from frontier.algorithms.common.cp_sat import minimise
from frontier.algorithms.common.deadline import OutOfTime, check_time
from frontier.algorithms.common.epsilon_constraint import Least, epsilon_constraint
from frontier.algorithms.flexible_flow_line import cp_arcs
from frontier.algorithms.flexible_flow_line.catalog import MOST_ARCS, arc_count
from frontier.algorithms.flexible_flow_line.construction import LineRun
from frontier.core.arrays import Genes
from frontier.core.search.front import UNLIMITED
from frontier.problems.flexible_flow_line.bounds import heads_and_tails
from frontier.problems.flexible_flow_line.data import visitors
from frontier.problems.flexible_flow_line.evaluation import END, stage_genes

_PROPAGATION = {
    "use_overload_checker_in_cumulative": True,
    "use_timetable_edge_finding_in_cumulative": True,
}


def can_model(run: LineRun) -> bool:
    data, goal = run.problem.data, run.goal
    needs_routes = data.setups.any() or goal.all_levels or "usage" in goal.involved
    size = arc_count(run.problem) if needs_routes else 10 * data.offsets[-1]
    return bool(size <= MOST_ARCS) and cp_arcs.fits_solver(data, int(goal.coefficients.sum()))


def prove(run: LineRun) -> None:
    """Go on until the frontier is proven or the run stops. It must have a plan already."""
    run.report("proving")
    with suppress(OutOfTime):
        model = Model(run)
        if run.goal.is_pair and not run.goal.all_levels:
            model.bound_level()
        if epsilon_constraint(run, model.least_within):
            run.prove()


class Model:
    """Its solutions may start an operation late, which retiming only improves.

    That is untrue of usage and of a level that must be met exactly. Then every start is tied to
    the moment when the unit and its machine are both there.
    """

    def __init__(self, run: LineRun) -> None:
        self._run, self._data = run, run.problem.data
        data, involved = self._data, run.goal.involved
        self.model: Any = cp_model.CpModel()
        self._is_tight = run.goal.all_levels or "usage" in involved
        self._horizon = cp_arcs.horizons(data)[-1]
        self._heads, self._tails = heads_and_tails(data, run.problem.least_setups)
        self._makespan = self.model.new_int_var(0, self._horizon, "makespan")
        self._done: list[Any] = data.release.tolist()
        self._setups: list[Any] = []
        self._arcs: dict[int, cp_arcs.Arcs] = {}
        self._starts: list[dict[int, Any]] = []
        for stage in range(len(data.machines)):
            setups = self._add_setups(stage)
            if involved != ("setup_time",) and setups:
                self._add_times(stage, setups)
            else:
                self._starts.append({})
        self.model.add_max_equality(self._makespan, self._done)
        usage = self._usage() if "usage" in involved else 0
        scores = (self._makespan, sum(self._setups), sum(self._done), usage)
        self._level, self._value = (
            sum(weight * score for weight, score in zip(row, scores, strict=True) if weight)
            for row in run.goal.rows.tolist()
        )
        bounds = run.front().bounds
        self.model.add(self._level >= (bounds.least_level or 0))
        self.model.add(self._value >= (bounds.least_value or 0))

    def bound_level(self) -> int:
        """Seek a plan below the frontier's lowest level, and return the bound on all levels."""
        front = self._run.front()
        lowest = int(front.levels[0])
        if front.bounds.least_level != lowest:
            lowest = self._minimise(self._level, lowest, [], share=0.4)
            self._run.floor(level=lowest)
        return lowest

    def least_within(self, low: int, high: int) -> Least:
        """Seek a better value than the frontier has from one level to another."""
        goal, front = self._run.goal, self._run.front()
        level, value = self._best_known(low, high)
        if not goal.all_levels and level is None:
            return Least(None, 0, self.bound_level() > high)
        if not goal.all_levels and front.bounds.lookup()(high) == value:
            return Least(level, value, True)
        limits = [self._level >= low, *([self._level <= high] if high < UNLIMITED else [])]
        share = 1.0
        if goal.is_pair and not goal.all_levels:  # leave time for the points below
            share = 0.3 if high == UNLIMITED else min(1, 3 / int((front.levels <= high).sum()))
        bound = self._minimise(self._value, value, limits, share)
        level, value = self._best_known(low, high)
        return Least(level, bound, bound == value)

    def _best_known(self, low: int, high: int) -> tuple[int | None, int]:
        """The level and value of the frontier's best point within these levels."""
        within = [point for point in self._run.entries() if low <= point.level <= high]
        best = min(within, key=lambda point: point.value, default=None)
        return (int(best.level), int(best.value)) if best else (None, UNLIMITED)

    def _minimise(self, score: Any, known: int, limits: list[Any], share: float) -> int:
        """Offer plans within the limits whose score is below `known`. Return the score's bound."""
        model, alone = self.model.clone(), {"max_deterministic_time": 1.0}
        for limit in (*limits, known == UNLIMITED or score < known):
            model.add(limit)
        if self._run.goal.involved == ("makespan",) and not self._data.setups.any():
            alone["linearization_level"] = 0
        with self._run.part(share) as part:
            found = minimise(
                part, model, score, self._offer, alone=alone, share_alone=1, **_PROPAGATION
            )
        return min(found.bound, known)

    def _offer(self, values: Any) -> None:
        stages = [
            cp_arcs.follow_arcs(self._data, stage, self._arcs[stage], values)
            if stage in self._arcs
            else self._machines_by_start(stage, values)
            for stage in range(len(self._data.machines))
        ]
        self._run.offer(np.concatenate(stages))

    def _machines_by_start(self, stage: int, values: Any) -> Genes:
        data, starts = self._data, self._starts[stage]
        lists: list[list[int]] = [[] for _ in range(data.machines[stage])]
        free = np.zeros(len(lists), dtype=np.int64)
        units = visitors(data, stage).tolist()
        for start, unit in sorted((values.value(starts.get(unit, 0)), unit) for unit in units):
            machine = int(free.argmin())
            lists[machine].append(unit)
            free[machine] = start + data.times[stage, unit]
        return stage_genes(data, stage, lists)

    def _add_setups(self, stage: int) -> dict[int, Any]:
        data, model = self._data, self.model
        units = visitors(data, stage).tolist()
        if not units or not (self._is_tight or data.setups[stage].any()):
            return dict.fromkeys(units, 0)
        arcs = self._arcs[stage] = cp_arcs.new_arcs(self._run, model, stage)
        node = {unit: number for number, unit in enumerate([END, *units])}
        route = model.add_circuit if data.machines[stage] == 1 else model.add_multiple_circuit
        route([(node[before], node[after], arc) for (before, after), arc in arcs.items()])
        model.add(sum(arcs[END, unit] for unit in units) <= int(data.machines[stage]))
        setups = {}
        for unit in units:
            check_time(self._run)
            others = [other for other in node if other != unit]
            costs = [cp_arcs.setup_between(data, stage, other, unit) for other in others]
            setups[unit] = model.new_int_var(min(costs), max(costs), "")
            entering = [arcs[other, unit] for other in others]
            model.add(setups[unit] == cp_model.LinearExpr.weighted_sum(entering, costs))
        self._setups += setups.values()
        return setups

    def _add_times(self, stage: int, setups: dict[int, Any]) -> None:
        data, model, machines = self._data, self.model, int(self._data.machines[stage])
        starts, ends, intervals = {}, {}, []
        for unit, setup in setups.items():
            check_time(self._run)
            starts[unit] = model.new_int_var(int(self._heads[stage, unit]), self._horizon, "")
            ends[unit] = model.new_int_var(0, self._horizon, "")
            length = setup + int(data.times[stage, unit])
            intervals.append(model.new_interval_var(starts[unit], length, ends[unit], ""))
            model.add(starts[unit] >= self._done[unit])
        if machines == 1:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, [1] * len(intervals), machines)
        if stage in self._arcs:
            self._follow_routes(stage, starts, ends)
            self._share_load(stage, setups)
        for unit, other in pairwise(setups):
            # Units of one product are numbered in the order in which they enter the line.
            if data.product[unit] == data.product[other] and not data.times[:stage, unit].any():
                model.add(starts[unit] <= starts[other])
        self._starts.append(starts)
        for unit, end in ends.items():
            self._done[unit] = end

    def _follow_routes(self, stage: int, starts: dict[int, Any], ends: dict[int, Any]) -> None:
        model, arcs = self.model, self._arcs[stage]
        frees = ends | {END: int(self._data.ready[stage])}
        for unit, start in starts.items():
            check_time(self._run)
            if self._is_tight:
                free = model.new_int_var(0, self._horizon, "")
                model.add_max_equality(start, [free, self._done[unit]])
            for before, end in frees.items():
                if before != unit:
                    follows = free == end if self._is_tight else start >= end
                    model.add(follows).only_enforce_if(arcs[before, unit])

    def _share_load(self, stage: int, setups: dict[int, Any]) -> None:
        """Redundant: each machine's wait, work and last unit's tail fit within the makespan."""
        arcs, heads, tails = self._arcs[stage], self._heads[stage], self._tails[stage]
        busy = int(self._data.times[stage].sum()) + sum(
            setup + int(heads[unit]) * arcs[END, unit] + int(tails[unit]) * arcs[unit, END]
            for unit, setup in setups.items()
        )
        machines = min(len(setups), int(self._data.machines[stage]))
        self.model.add(busy <= machines * self._makespan)

    def _usage(self) -> Any:
        """Raw usage, from each unit's position in the order of leaving."""
        model, data, units = self.model, self._data, len(self._done)
        ahead: list[Any] = [0] * units
        for unit, other in combinations(range(units), 2):
            check_time(self._run)
            first = model.new_bool_var("")
            model.add(self._done[unit] <= self._done[other]).only_enforce_if(first)
            model.add(self._done[unit] > self._done[other]).only_enforce_if(~first)
            ahead[unit], ahead[other] = ahead[unit] + (1 - first), ahead[other] + first
        at = [[model.new_bool_var("") for _ in range(units)] for _ in range(units)]
        for unit, places in enumerate(at):
            model.add_exactly_one(places)
            model.add_exactly_one(row[unit] for row in at)
            model.add(ahead[unit] == cp_model.LinearExpr.weighted_sum(places, range(units)))
        squares = []
        for product, demand in enumerate(data.demand.tolist()):
            made: Any = 0
            for position in range(units):
                check_time(self._run)
                before, made = made, model.new_int_var(0, demand, "")
                own = np.flatnonzero(data.product == product)
                model.add(made == before + sum(at[unit][position] for unit in own))
                table = [
                    (units * count - (position + 1) * demand) ** 2 for count in range(demand + 1)
                ]
                squares.append(model.new_int_var(min(table), max(table), ""))
                model.add_element(made, table, squares[-1])
        usage = model.new_int_var(0, units**4, "usage")
        scale = self._run.problem.scale("usage")
        model.add(scale.factor * usage + scale.offset == sum(squares))
        return usage
