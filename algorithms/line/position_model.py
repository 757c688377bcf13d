"""A line's rules for CP-SAT, with a Boolean for each position and product."""

from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from frontier.algorithms.common.cp_sat import solve_model
from frontier.algorithms.common.deadline import OutOfTime, check_time
from frontier.core.arrays import Genes
from frontier.core.run import Run
from frontier.problems.line.problem import Line


class PositionModel:
    """`holds[product][position]`, and `made[product][count of positions]`. It has no objective."""

    def __init__(self, run: Run[Line]) -> None:
        self.model, self._problem = cp_model.CpModel(), run.problem
        self.holds: list[list[Any]] = []
        self.made: list[list[Any]] = []
        for product in range(len(run.problem.demand)):
            check_time(run)
            self._add_product(product)
        for column in zip(*self.holds, strict=True):
            self.model.add_exactly_one(column)
        rules = run.problem.rule_arrays
        if rules is None:
            return
        for before, row in enumerate(rules.barred[:-1]):
            check_time(run)
            if after := [self.holds[product] for product in np.flatnonzero(row)]:
                for at in range(max(rules.frozen, 1), run.problem.mix.units):
                    following = (own[at] for own in after)
                    self.model.add_at_most_one(self.holds[before][at - 1], *following)
        if not rules.frozen:
            self.model.add_bool_and([~self.holds[p][0] for p in np.flatnonzero(rules.barred[-1])])

    def _add_product(self, product: int) -> None:
        model, problem, rules = self.model, self._problem, self._problem.rule_arrays
        units, demand = problem.mix.units, int(problem.mix.counts[product])
        earliest, latest = np.arange(demand), np.arange(units - demand, units)
        least, frozen = 1, 0
        if rules is not None:
            own = slice(rules.first_unit[product], rules.first_unit[product] + demand)
            earliest, latest = rules.earliest[own], rules.latest[own]
            least, frozen = int(rules.least_run[product]), rules.frozen
        fewest, most = (np.searchsorted(at, range(units + 1)).tolist() for at in (latest, earliest))
        made = [model.new_int_var(*ends, "") for ends in zip(fewest, most, strict=True)]
        holds = [model.new_bool_var("") for _ in range(units)]
        for at in range(units):
            model.add(made[at + 1] == made[at] + holds[at])
            if at >= problem.run_limit and demand > problem.run_limit:
                model.add(made[at + 1] - made[at - problem.run_limit] <= problem.run_limit)
            if least > 1 and at >= frozen:
                ends_here = [holds[at], *(~following for following in holds[at + 1 : at + 2])]
                run = holds[at + 1 - least : at] if at + 1 >= least else [False]
                model.add_bool_and(run).only_enforce_if(ends_here)
        self.holds.append(holds)
        self.made.append(made)

    def plan(self, solver: Any) -> Genes:
        values = np.array([[solver.value(holds) for holds in own] for own in self.holds])
        genes: Genes = values.argmax(axis=0).astype(np.int32)
        return genes


def settle_existence(run: Run[Line]) -> None:
    """Offer any plan that keeps the rules, or prove that there is none, if time allows."""
    try:
        positions = PositionModel(run)
    except OutOfTime:
        return
    status, solver = solve_model(run, positions.model, num_workers=1)
    if status == cp_model.INFEASIBLE:
        run.prove_infeasible()
    elif status != cp_model.UNKNOWN:
        run.offer(positions.plan(solver))
