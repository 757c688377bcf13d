"""Setups against their cost. Only the order of the runs matters, so the units drop out.

An integer programme counts the changeovers between each pair of products. Counts that balance and
hang together are a sequence of runs; where they fall apart, a subtour cut is added. It cannot
see positions, so under windows or a frozen start it is a relaxation.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from frontier.algorithms.common.cp_sat import solve_model
from frontier.algorithms.common.epsilon_constraint import Least
from frontier.algorithms.line.construction import offer_mended, plan_of_runs
from frontier.algorithms.line.data import fewest_runs, most_runs
from frontier.core.arrays import Ints
from frontier.core.run import Run
from frontier.problems.line.problem import Line


class ChangeoverModel:
    """The extra last node stands for both ends of the sequence."""

    def __init__(self, run: Run[Line], with_costs: bool = True) -> None:
        problem, self._run = run.problem, run
        self.is_exact = True
        """Whether all its sequences so far have kept the rules."""
        most, fewest = [*most_runs(problem).tolist(), 1], fewest_runs(problem).tolist()
        self._ends = ends = len(fewest)
        self._model = model = cp_model.CpModel()
        nodes, rules = range(ends + 1), problem.rule_arrays
        frozen = Counter(pairwise([ends, *(problem.mix.index[p] for p in problem.frozen or ())]))
        self._arcs = arcs = {
            (a, b): model.new_int_var(
                frozen[a, b],
                frozen[a, b] if rules and rules.barred[a, b] else min(most[a], most[b]),
                "",
            )
            for a in nodes
            for b in nodes
            if a != b
        }
        for node, least in enumerate([*fewest, 1]):
            entered = sum(arcs[other, node] for other in nodes if other != node)
            model.add(entered == sum(arcs[node, other] for other in nodes if other != node))
            model.add_linear_constraint(entered, least, most[node])
        previous = problem.previous_index
        setups, costs = [], []
        for (a, b), arc in arcs.items():
            source = previous if a == ends else a
            if b not in (ends, source):
                setups.append(arc)
                costs.append(arc * (0 if source < 0 else int(problem.cost_ticks[source, b])))
        self._setups, self._cost = sum(setups), sum(costs if with_costs else setups)
        model.minimize(self._cost * (problem.mix.units + 1) + self._setups)

    def least_within(self, fewest: int, most: int) -> Least:
        """Offer the cheapest sequence in a range of setups; among equals, one with the fewest."""
        bound = 0
        while not self._run.stopped:
            model = self._model.clone()
            model.add_linear_constraint(self._setups, fewest, most)
            status, solver = solve_model(
                self._run, model, num_workers=1, linearization_level=2, cp_model_presolve=False
            )
            if status == cp_model.INFEASIBLE:
                return Least(None, 0, proven=True)
            if status != cp_model.OPTIMAL:
                break
            bound = solver.value(self._cost)
            counts = np.zeros((self._ends + 1, self._ends + 1), dtype=np.int64)
            for pair, arc in self._arcs.items():
                counts[pair] = solver.value(arc)
            circuits = list(_circuits(counts))
            if len(circuits) == 1:
                plan = plan_of_runs(self._run.problem, np.array(circuits[0][1:-1]))
                self.is_exact &= offer_mended(self._run, plan[np.newaxis])
                return Least(solver.value(self._setups), bound, proven=True)
            for circuit in circuits:
                self._model.add(self._entering(set(circuit)) >= 1)
        return Least(None, bound, proven=False)

    def _entering(self, nodes: set[int]) -> Any:
        return sum(arc for (a, b), arc in self._arcs.items() if a not in nodes and b in nodes)


def _circuits(counts: Ints) -> Iterator[list[int]]:
    """Use up balanced counts in one closed walk for each connected part, by Hierholzer's method."""
    for start in reversed(range(len(counts))):
        path, circuit = [start], []
        while path:
            following = int(counts[path[-1]].argmax())
            if counts[path[-1], following]:
                counts[path[-1], following] -= 1
                path.append(following)
            else:
                circuit.append(path.pop())
        if len(circuit) > 1:
            yield circuit[::-1]
