"""An assembly line for CP-SAT, with a Boolean for each position and product."""

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from frontier.algorithms.common.cp_sat import minimise
from frontier.algorithms.common.deadline import check_time
from frontier.algorithms.common.epsilon_constraint import Least
from frontier.core.arrays import Genes, Ints
from frontier.core.run import Run
from frontier.core.search.front import UNLIMITED
from frontier.problems.assembly_line.bounds import ceilings, group_sizes
from frontier.problems.assembly_line.data import SETUP_COST, SETUPS, USAGE
from frontier.problems.assembly_line.problem import AssemblyLine

_sum, _weighted = cp_model.LinearExpr.sum, cp_model.LinearExpr.weighted_sum


class PositionModel:
    """Building it raises OutOfTime if the run stops. `floors` are true bounds on the scores."""

    def __init__(self, run: Run[AssemblyLine], floors: Ints) -> None:
        self._run, self._line, self._data = run, run.problem, run.problem.data
        self._model = model = cp_model.CpModel()
        self._is: list[list[Any]] = []
        for _ in range(self._line.mix.units):
            check_time(run)
            self._is.append([model.new_bool_var("") for _ in self._data.demand])
            model.add_exactly_one(self._is[-1])
        self._add_demand()
        self._add_run_rules()

        goal, most = run.goal, ceilings(self._data)
        self._scores: dict[int, Any] = {}
        for column, name in enumerate(self._line.objectives):
            if name in goal.involved or name in goal.limits:
                score = self._scores[column] = model.new_int_var(0, most[column], name)
                model.add(score >= int(floors[column]))
                self._define(column, score)
        for limit in goal.limits.values():
            model.add(self._scores[limit.column] <= max(-1, min(limit.raw, most[limit.column])))
        self._level, self._value = (
            _weighted(list(self._scores.values()), row[list(self._scores)].tolist())
            for row in goal.rows
        )

    def least_within(self, low: int, high: int) -> Least:
        """The least value among the plans whose level is from `low` to `high`."""
        run, model, front = self._run, self._model.clone(), self._run.front()
        if run.goal.is_pair:
            model.add_linear_constraint(self._level, low, min(high, 2**61))
        known = [entry for entry in front.entries if low <= entry.level <= high]
        best = min(known, key=lambda entry: entry.value, default=None)
        level = None if best is None else int(best.level)
        if best is not None:
            model.add(self._value < int(best.value))

        def receive(solver: Any) -> None:
            nonlocal level
            genes: Genes = np.argmax([[solver.value(x) for x in row] for row in self._is], axis=1)
            level = int(solver.value(self._level))
            run.offer(genes)

        least = minimise(run, model, self._value, receive)
        bound = min(least.bound, UNLIMITED if best is None else int(best.value))
        return Least(level, bound, least.proven)

    def _add_demand(self) -> None:
        """Each product's units, with the k-th of them within its window."""
        model, windows, units = self._model, self._line.windows, len(self._is)
        for product, demand in enumerate(self._data.demand.tolist()):
            check_time(self._run)
            made = [row[product] for row in self._is]
            model.add(_sum(made) == demand)
            own = slice(windows.first_unit[product], windows.first_unit[product] + demand)
            earliest, latest = windows.earliest[own], windows.latest[own]
            for first in np.unique(earliest[earliest > 0]).tolist():
                model.add(_sum(made[:first]) <= int((earliest < first).sum()))
            for last in np.unique(latest[latest < units - 1]).tolist():
                model.add(_sum(made[: last + 1]) >= int((latest <= last).sum()))

    def _add_run_rules(self) -> None:
        model, line, frozen = self._model, self._line, len(self._line.windows.frozen)
        limit = line.run_limit
        for group in np.flatnonzero(group_sizes(self._data) > limit):
            check_time(self._run)
            for first in range(len(self._is) - limit):
                model.add_bool_or([~x for x in self._in_group[group][first : first + limit + 1]])
        for before, after in np.argwhere(line.barred[:-1]):
            check_time(self._run)
            for at in range(max(1, frozen), len(self._is)):
                model.add_bool_or([~self._in_group[before][at - 1], ~self._in_group[after][at]])
        for group in () if frozen else np.flatnonzero(line.barred[-1]):
            model.add(self._in_group[group][0] == 0)

    def _any_of(self, products: Ints) -> list[Any]:
        """By position, whether it holds one of these products."""
        check_time(self._run)
        flags = [self._model.new_bool_var("") for _ in self._is]
        for flag, row in zip(flags, self._is, strict=True):
            self._model.add(flag == _sum([row[product] for product in products]))
        return flags

    @cached_property
    def _in_group(self) -> list[list[Any]]:
        groups = range(self._data.costs.shape[1])
        return [self._any_of(np.flatnonzero(self._data.group == group)) for group in groups]

    def _define(self, column: int, score: Any) -> None:
        """Tie a score to the plan by an equation, so that it serves at all levels too."""
        if column == USAGE:
            units, first = len(self._is), self._data.steps[0].tolist()
            squares = sum(
                int(w) * s * s for w, s in zip(self._data.part_weights, first, strict=True)
            )
            remainders = sum(at * at * squares % units for at in range(1, units + 1))
            self._model.add(units * score + remainders == self._squared_deviations())
        elif column == SETUPS:
            self._model.add(score == self._setups())
        else:
            terms = self._setup_cost() if column == SETUP_COST else self._violations(column)
            self._model.add(score == terms)

    def _setups(self) -> Any:
        model, terms, sizes = self._model, [], group_sizes(self._data)
        for group, flags in enumerate(self._in_group):
            check_time(self._run)
            starts = [flags[0]]
            for before, now in pairwise(flags):
                starts.append(model.new_bool_var(""))
                model.add_bool_or([starts[-1], before, ~now])
                model.add_bool_and([~before, now]).only_enforce_if(starts[-1])
            model.add(_sum(starts) >= int(-(-sizes[group] // self._line.run_limit)))
            terms += starts[1:] if group == self._data.previous else starts
        return _sum(terms)

    def _setup_cost(self) -> Any:
        model, costs = self._model, self._data.costs.tolist()
        by_position = list(zip(*self._in_group, strict=True))
        terms = [_weighted(by_position[0], costs[self._data.previous])]
        for before, now in pairwise(by_position):
            check_time(self._run)
            terms.append(model.new_int_var(0, int(self._data.costs.max()), ""))
            for flag, row in zip(before, costs, strict=False):
                model.add(terms[-1] == _weighted(now, row)).only_enforce_if(flag)
        return _sum(terms)

    def _violations(self, column: int) -> Any:
        model, ratios, terms = self._model, self._data.ratios, []
        for ratio in np.flatnonzero(ratios.column == column):
            flags = self._any_of(np.flatnonzero(ratios.needs[:, ratio]))
            window, at_most = int(ratios.window[ratio]), int(ratios.at_most[ratio])
            for end in range(ratios.first_end[ratio], ratios.last_end[ratio] + 1):
                check_time(self._run)
                past = int(ratios.past[: max(0, window - 1 - end), ratio].sum())
                inside = _sum(flags[max(0, end + 1 - window) : end + 1])
                terms.append(model.new_int_var(0, window - at_most, ""))
                model.add_max_equality(terms[-1], [0, inside + past - at_most])
        return _sum(terms)

    def _squared_deviations(self) -> Any:
        model, data, terms = self._model, self._data, []
        for steps, weight in zip(data.steps.T, data.part_weights.tolist(), strict=True):
            most, before = int(np.maximum(steps, 0) @ data.demand), 0
            for row in self._is:
                check_time(self._run)
                deviation, square = (
                    model.new_int_var(-most, most, ""),
                    model.new_int_var(0, most**2, ""),
                )
                model.add(deviation == before + _weighted(row, steps.tolist()))
                model.add_multiplication_equality(square, [deviation, deviation])
                terms.append(weight * square)
                before = deviation  # type: ignore[assignment]
        return _sum(terms)
