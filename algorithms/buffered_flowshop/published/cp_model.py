"""Färber's constraint model (2006, chapter 4), written for CP-SAT."""

from collections.abc import Iterator
from itertools import combinations, permutations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from frontier.algorithms.buffered_flowshop.bounds import summed_setups
from frontier.algorithms.buffered_flowshop.catalog import FlexibilitySettings
from frontier.algorithms.common.deadline import check_time
from frontier.core.arrays import Batch, Genes
from frontier.core.errors import InputError
from frontier.core.run import Run
from frontier.problems.buffered_flowshop.data import COST, TIME
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop

_LARGEST_SCORE = 2**50
_Arcs = dict[tuple[int, int], Any]


class Model:
    """The model of `problem`, which may be a variant of the run's own.

    `scores` has a variable for each objective that the run's goal involves.
    """

    def __init__(
        self, run: Run[BufferedFlowShop], problem: BufferedFlowShop, limits: FlexibilitySettings
    ) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        self._run, self._data, self._units = run, problem.data, range(problem.mix.units)
        data, segments = problem.data, range(problem.shape[0])
        longest = data.setups.max(axis=(1, 2)).sum(axis=0) * problem.mix.units
        self._horizon = int(data.times.sum() + longest[TIME])
        self._most = {
            "makespan": self._horizon,
            "setup_cost": int(longest[COST]),
            "setup_time": int(longest[TIME]),
            "job_changes": problem.mix.units * problem.shape[0],
            "usage": problem.mix.units**4,
        }
        self.positions = [self._numbers(problem.mix.units - 1) for _ in segments]
        self._before = [self._order(row) for row in segments]
        self._paths: dict[tuple[int, tuple[int, ...]], tuple[_Arcs, list[int]]] = {}
        self._starts = [self._numbers(self._horizon) for _ in data.times]
        self._refuse_large([self._horizon])
        for station in range(len(data.times)):
            self._schedule(station)
        self._off = [self._overtaken(point, limits) for point in segments[:-1]]
        for buffer in range(len(problem.buffers)):
            self._store(buffer)
        for unit in np.flatnonzero(np.diff(data.product) == 0).tolist():
            self.model.add_bool_or(self._before[0][unit, unit + 1])
        if problem.start is not None:
            self.fix_first(self.model, problem.first_order())
        self.scores = {name: self._score(name) for name in run.goal.involved}

    def weighted(self, coefficients: list[int]) -> Any:
        pairs = [
            pair for pair in zip(self.problem.objectives, coefficients, strict=True) if pair[1]
        ]
        self._refuse_large([self._most[name] * weight for name, weight in pairs])
        return sum(self.scores[name] * weight for name, weight in pairs)

    def fix_first(self, model: cp_model.CpModel, order: Genes) -> None:
        """Fix the incoming order, in this model or a clone of it."""
        for position, unit in enumerate(order.tolist()):
            model.add(self.positions[0][unit] == position)

    def hint(self, model: cp_model.CpModel, order: Genes) -> None:
        """Suggest keeping one order throughout, which is always feasible."""
        for row in self.positions:
            for position, unit in enumerate(order.tolist()):
                model.add_hint(row[unit], position)

    def plan(self, solver: Any) -> Batch:
        ranks = [[solver.value(position) for position in row] for row in self.positions]
        return np.argsort(ranks).astype(np.int32)

    def _refuse_large(self, terms: list[int]) -> None:
        if sum(terms) > _LARGEST_SCORE:
            raise InputError(
                "The times, costs or weights have too many digits for CP-SAT. Round them, or "
                "use exact or auto."
            )

    def _numbers(self, most: int) -> list[Any]:
        return [self.model.new_int_var(0, min(most, 2**60), "") for _ in self._units]

    def _polled(self, items: Any) -> Iterator[Any]:
        for count, item in enumerate(items):
            if count % 500 == 0:
                check_time(self._run)
            yield item

    def _end(self, station: int, unit: int) -> Any:
        return self._starts[station][unit] + int(self._data.times[station, unit])

    def _order(self, row: int) -> _Arcs:
        model, position = self.model, self.positions[row]
        before: _Arcs = {}
        model.add_all_different(position)
        for one, other in self._polled(combinations(self._units, 2)):
            ahead = model.new_bool_var("")
            before[one, other], before[other, one] = ahead, ~ahead
            model.add(position[one] < position[other]).only_enforce_if(ahead)
            model.add(position[one] > position[other]).only_enforce_if(~ahead)
        return before

    def _path(self, row: int, units: tuple[int, ...]) -> _Arcs:
        """Which of some units directly follows which; -1 stands before and behind them all."""
        if (row, units) not in self._paths:
            model, position, arcs = self.model, self.positions[row], {}
            for one, other in self._polled(permutations((-1, *units), 2)):
                arcs[one, other] = arc = model.new_bool_var("")
                if min(one, other) >= 0:
                    model.add_implication(arc, self._before[row][one, other])
                if other >= 0 and len(units) == len(self._units):
                    follows = position[one] + 1 if one >= 0 else 0
                    model.add(position[other] == follows).only_enforce_if(arc)
            model.add_circuit([(one + 1, other + 1, arc) for (one, other), arc in arcs.items()])
            self._paths[row, units] = arcs, []
        return self._paths[row, units][0]

    def _schedule(self, station: int) -> None:
        """Every start equals the earliest possible one, so that nobody waits for a place."""
        model, data, starts = self.model, self._data, self._starts[station]
        row, times = int(data.segment[station]), data.times[station].tolist()
        everyone, worked = tuple(self._units), tuple(unit for unit in self._units if times[unit])
        paths = {everyone: False}
        if data.has_setups[station]:
            paths[worked] = True
        waits = [[self._end(station - 1, unit)] if station else [] for unit in self._units]
        for units, with_setups in paths.items():
            ready = self._numbers(self._horizon)
            for (one, other), arc in self._polled(self._path(row, units).items()):
                if other >= 0:
                    moment = self._end(station, one) if one >= 0 else 0
                    if with_setups and one >= 0:
                        moment += int(data.setups[station, *data.product[[one, other]], TIME])
                    model.add(ready[other] == moment).only_enforce_if(arc)
            for unit in units:
                waits[unit].append(ready[unit])
            if with_setups:
                self._paths[row, units][1].append(station)
        for unit in self._units:
            model.add_max_equality(starts[unit], waits[unit])
        for (one, other), ahead in self._polled(self._before[row].items()):
            model.add(self._end(station, one) <= starts[other]).only_enforce_if(ahead)
        model.add_no_overlap(
            model.new_fixed_size_interval_var(starts[unit], times[unit], "") for unit in worked
        )

    def _overtaken(self, point: int, limits: FlexibilitySettings) -> list[Any]:
        model, (here, there) = self.model, self._before[point : point + 2]
        off = [model.new_bool_var("") for _ in self._units]
        passed: list[list[Any]] = [[] for _ in self._units]
        for one, other in self._polled(here):
            passes = model.new_bool_var("")
            model.add_bool_and(here[one, other], there[other, one]).only_enforce_if(passes)
            model.add_bool_or(here[other, one], there[one, other], passes)
            passed[one].append(passes)
        for unit in self._units:
            model.add_max_equality(off[unit], [0, *passed[unit]])
            gain = self.positions[point][unit] - self.positions[point + 1][unit]
            up, down = (
                len(off) if limit is None else min(limit, len(off))
                for limit in (limits.max_up, limits.max_down)
            )
            model.add_linear_constraint(gain, -down, up)
        return off

    def _store(self, buffer: int) -> None:
        model, storage = self.model, self.problem.storage
        places = storage.places[storage.first_place[buffer] : storage.first_place[buffer + 1]]
        points = np.flatnonzero(storage.buffer == buffer).tolist()
        largest = places.max(initial=0)
        ample = np.count_nonzero(places == largest) >= len(points) * len(self._units)
        held: list[list[Any]] = [[] for _ in places]
        for point, unit in self._polled((point, unit) for point in points for unit in self._units):
            off = self._off[point][unit]
            if storage.sizes[unit] > largest:
                model.add_bool_or(~off)
            elif not ample:
                stay, uses = self._stay(int(storage.station[point]), unit), []
                for place in np.flatnonzero(places >= storage.sizes[unit]):
                    uses.append(model.new_bool_var(""))
                    held[place].append(model.new_optional_interval_var(*stay, uses[-1], ""))
                model.add(sum(uses) == off)
        for stays in filter(None, held):
            model.add_no_overlap(stays)

    def _stay(self, station: int, unit: int) -> tuple[Any, Any, Any]:
        """Start, length and end in half ticks. A stay of no length lies just after its tick."""
        model, times = self.model, self._data.times
        start, length, end = (model.new_int_var(0, 2 * self._horizon + 1, "") for _ in range(3))
        arrives, resumes = self._end(station, unit), self._starts[station + 1][unit]
        instant: Any = 0
        if not (times[station] + times[station + 1]).all():
            instant = model.new_bool_var("")
            model.add(resumes == arrives).only_enforce_if(instant)
            model.add(resumes > arrives).only_enforce_if(~instant)
        model.add(start == 2 * arrives + instant)
        model.add(end == 2 * resumes + instant)
        model.add(length == end - start)
        return start, length, end

    def _score(self, name: str) -> Any:
        model, data = self.model, self._data
        self._refuse_large([self._most[name]])
        score = model.new_int_var(0, self._most[name], name)
        if name == "makespan":
            last = len(data.times) - 1
            model.add_max_equality(score, [self._end(last, unit) for unit in self._units])
        elif name == "job_changes":
            model.add(score == sum(off for row in self._off for off in row))
        elif name == "usage":
            model.add(score == sum(self._usage_terms()))
        else:
            model.add(score == sum(self._setup_terms(COST if name == "setup_cost" else TIME)))
        return score

    def _setup_terms(self, column: int) -> Iterator[Any]:
        product = self._data.product
        for arcs, stations in self._paths.values():
            if stations:
                table = summed_setups(self._data, stations, column)
                for (one, other), arc in self._polled(arcs.items()):
                    if min(one, other) >= 0:
                        yield int(table[product[one], product[other]]) * arc

    def _usage_terms(self) -> Iterator[Any]:
        """Raw usage as `raw_usage` adds it up."""
        model, demand, units = self.model, self._data.demand.tolist(), len(self._units)
        at = [[model.new_bool_var("") for _ in self._units] for _ in self._polled(self._units)]
        for position, flags in zip(self.positions[-1], at, strict=True):
            model.add_map_domain(position, flags)
        for product, count in enumerate(demand):
            made: Any = 0
            members = np.flatnonzero(self._data.product == product).tolist()
            for index in self._polled(self._units):
                before, made = made, model.new_int_var(0, count, "")
                model.add(made == before + sum(at[unit][index] for unit in members))
                terms = [units * y * y - 2 * (index + 1) * count * y for y in range(count + 1)]
                term = model.new_int_var(min(terms), max(terms), "")
                model.add_element(made, terms, term)
                yield term
        squares = sum(count * count for count in demand)
        yield sum(position**2 * squares // units for position in range(1, units + 1))
