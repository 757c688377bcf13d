"""Proves a frontier with CP-SAT, by asking for a plan in each gap that the known ones leave."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from frontier.algorithms.common.cp_sat import solve_model
from frontier.algorithms.flexible_flow_line.catalog import MOST_ARCS, arc_count
from frontier.algorithms.flexible_flow_line.construction import LineRun, OutOfTime
from frontier.algorithms.flexible_flow_line.cp_arcs import fits_solver
from frontier.algorithms.flexible_flow_line.cp_model import Model

_ALONE_FOR = 1.0
"""Deterministic seconds for one worker, whose answers repeat, before all cores join in."""
_REASONING = {
    "use_overload_checker_in_cumulative": True,
    "use_timetable_edge_finding_in_cumulative": True,
}
_BEYOND = 2**53


class _Least(NamedTuple):
    bound: int
    is_exact: bool


def can_model(run: LineRun) -> bool:
    data, goal = run.problem.data, run.goal
    needs_routes = data.setups.any() or goal.all_levels or "usage" in goal.involved
    size = arc_count(run.problem) if needs_routes else 10 * data.offsets[-1]
    return bool(size <= MOST_ARCS) and fits_solver(data, int(goal.coefficients.sum()))


def prove(run: LineRun) -> None:
    """Go on until the frontier is proven or the run stops. It must have a plan already."""
    run.report("proving")
    try:
        proof = _Proof(run)
    except OutOfTime:
        return
    if run.goal.all_levels:
        proof.climb_levels()
        return
    while not (run.stopped or run.is_optimal):
        proof.close_ends()
        proof.close_gaps()


class _Proof:
    def __init__(self, run: LineRun) -> None:
        self._run, self._model = run, Model(run)
        goal, scores = run.goal, self._model.scores
        weights = zip(run.problem.objectives, goal.coefficients.tolist(), strict=True)
        self._value = sum(weight * scores[name] for name, weight in weights if weight)
        self._level = scores[goal.objectives[0]] if goal.is_pair else 0
        self._model.model.add(self._level >= (run.findings.bounds.least_level or 0))
        self._model.model.add(self._value >= (run.findings.bounds.least_value or 0))

    def close_ends(self) -> None:
        run, bounds = self._run, self._run.findings.bounds
        if run.goal.is_pair and bounds.least_level != (level := run.entries()[0].level):
            run.floor(level=self._least(self._level, level, share=0.4).bound)
        if bounds.least_value != (value := run.entries()[-1].value):
            share = 0.3 if run.goal.is_pair else 1
            run.floor(value=self._least(self._value, value, share=share).bound)

    def close_gaps(self) -> None:
        """From the lowest level up, seek a better value below the level of each next point."""
        run, reached = self._run, -math.inf
        while not run.stopped:
            bound = run.findings.bounds.lookup()
            gaps = [
                (int(after.level) - 1, point.value)
                for point, after in pairwise(run.entries())
                if after.level - 1 > reached and bound(after.level - 1) != point.value
            ]
            if not gaps:
                return
            cap, value = gaps[0]
            share = min(1, 3 / len(gaps))
            least = self._least(self._value, value, self._level <= cap, share=share)
            run.bound(cap, least.bound)
            reached = cap

    def climb_levels(self) -> None:
        """Find the next attainable level and its best value, until there is no next."""
        run, level = self._run, -1
        while True:
            level, is_exact = self._least(self._level, _BEYOND, self._level > level)
            if not is_exact or level == _BEYOND:
                break
            known = next(entry.value for entry in run.entries() if entry.level == level)
            value, is_exact = self._least(self._value, known, self._level == level)
            run.bound_exactly_at(level, value)
            if not is_exact:
                break
        if is_exact:
            run.prove()

    def _least(self, score: Any, known: float, *limits: Any, share: float = 1) -> _Least:
        """The least score under some limits, given a plan that has `known`."""
        run, known, bound = self._run, int(known), 0
        model = self._model.model.clone()
        for limit in (*limits, score < known):
            model.add(limit)
        model.minimize(score)

        def offer(values: Any) -> None:
            run.offer(self._model.genes(values))

        alone = {"num_workers": 1, "max_deterministic_time": _ALONE_FOR}
        if run.goal.involved == ("makespan",) and not run.problem.data.setups.any():
            alone["linearization_level"] = 0
        with run.part(share) as part:
            for parameters in (alone, {}):
                if part.stopped:
                    break
                status, solver = solve_model(part, model, offer, **parameters, **_REASONING)
                if status == cp_model.INFEASIBLE:
                    return _Least(known, is_exact=True)
                if status == cp_model.OPTIMAL:
                    return _Least(int(solver.value(score)), is_exact=True)
                bound = max(bound, math.floor(solver.best_objective_bound))
        return _Least(min(bound, known), is_exact=False)
