"""`cp`: the constraint model and its variants, for one value or a whole frontier."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from frontier.algorithms.buffered_flowshop.catalog import CpSettings
from frontier.algorithms.buffered_flowshop.published.cp_model import Model, OutOfTime
from frontier.algorithms.common.cp_sat import solve_model
from frontier.core.arrays import Batch
from frontier.core.run import Run
from frontier.core.search.archive import best_rows
from frontier.problems.buffered_flowshop.data import Buffer
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop

_REPEATABLE_WORK = 1.0
"""In CP-SAT's deterministic seconds."""
_MOST_UNITS_TO_REPEAT = 10
_AS_HINTED = "fix_variables_to_their_hinted_value"
_SHARE_FOR_A_POINT = 0.25


class Outcome(NamedTuple):
    ended: bool
    """Whether the model is solved or proven infeasible."""
    plan: Batch | None
    bound: int | None


def minimise(
    run: Run[BufferedFlowShop],
    model: Model,
    posed: cp_model.CpModel,
    objective: Any,
    receive: Callable[[Batch], None],
) -> Outcome:
    """Solve `posed`, a clone of the model with more constraints, and pass on each better plan.

    On a small model one worker goes first, so that it gives the same plan on any machine.
    """
    posed.minimize(objective)
    plan, bound = None, None
    attempts: list[tuple[float, dict[str, Any]]] = [(1.0, {})]
    if model.problem.mix.units > _MOST_UNITS_TO_REPEAT:
        # A hint helps only once it covers every variable, and probing would take minutes.
        attempts = [
            (1.0, {"cp_model_probing_level": 0, "symmetry_level": 0, "max_presolve_iterations": 1})
        ]
        if posed.proto.has_solution_hint():
            attempts.insert(0, (1.0, {_AS_HINTED: True, "num_workers": 1}))
    elif run.cores > 1:
        attempts.insert(0, (0.5, {"num_workers": 1, "max_deterministic_time": _REPEATABLE_WORK}))
    for share, parameters in attempts:
        if run.stopped:
            break
        with run.part(share) as part:
            status, solver = solve_model(
                part, posed, lambda found: receive(model.plan(found)), **parameters
            )
        is_free = _AS_HINTED not in parameters
        if status == cp_model.INFEASIBLE and is_free:
            return Outcome(True, None, None)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            plan = model.plan(solver)
            if is_free and status == cp_model.OPTIMAL:
                return Outcome(True, plan, solver.value(objective))
            if is_free:
                bound = max(bound or 0, round(solver.best_objective_bound))
            values = list(solver.response_proto.solution)
            posed.clear_hints()
            posed.proto.solution_hint.vars.extend(range(len(values)))
            posed.proto.solution_hint.values.extend(values)
    return Outcome(False, plan, bound)


def offer_plan(run: Run[BufferedFlowShop], variant: BufferedFlowShop, plan: Batch) -> None:
    """Offer a variant's plan, without the overtaking for which the run's own shop has no room."""
    problem = run.problem
    first_stations = [0, *(problem.storage.station + 1).tolist()]
    genes = problem.canonical(plan[variant.data.segment[first_stations]])
    run.offer(genes if problem.feasible(genes)[0] else problem.mended(genes))


def cp(run: Run[BufferedFlowShop], settings: CpSettings) -> None:
    problem, variant = run.problem, _variant(run.problem, settings.variant)
    run.report("building the model")
    with suppress(OutOfTime):
        model = Model(run, variant, settings)
        limits = [limit for limit in (settings.max_up, settings.max_down) if limit is not None]
        restricts = (
            settings.variant == "permutation" or min(limits, default=np.inf) < variant.shape[1] - 1
        )
        sweep = _Sweep(run, model, gives_bounds=not (restricts and problem.can_resequence))
        run.report("solving the model")
        ended = sweep.complete()
        run.detail(model_solved=ended)
        if variant is problem and ended and sweep.gives_bounds:
            run.prove()
        elif variant is not problem and settings.variant != "permutation":
            sweep.tell_relaxed(ended)
        elif ended and not sweep.gives_bounds:
            run.note("This is the best of a restricted model; other plans may be better.")
        elif ended:
            run.prove()


def _variant(problem: BufferedFlowShop, name: str) -> BufferedFlowShop:
    units, largest = problem.mix.units, int(problem.storage.sizes.max())
    if name == "buffers":
        return problem
    sizes = {
        station: largest if name == "unlimited-places" else max(buffer.places, default=0)
        for buffer in problem.buffers
        for station in buffer.after
        if name != "permutation"
    }
    if name == "unconstrained":
        sizes = dict.fromkeys(problem.machines[:-1], largest)
    return problem.with_layout([Buffer((at,), (size,) * units) for at, size in sizes.items()])


class _Sweep:
    """Minimises the value over all levels, then over those below the level found, and so on.

    At all levels, only the level found is left out of the next solve.
    """

    def __init__(self, run: Run[BufferedFlowShop], model: Model, gives_bounds: bool) -> None:
        self._run, self._model, self.gives_bounds = run, model, gives_bounds
        self._value = model.weighted(run.goal.coefficients.tolist())
        self._level = model.scores[run.goal.objectives[0]] if run.goal.is_pair else 0
        self._scores: list[Any] = []
        self._proven: dict[tuple[int, ...], Outcome] = {}

    def complete(self) -> bool:
        """Sweep until one sweep is proven at every step, or time is up."""
        while not self._run.stopped:
            if self._sweep():
                return True
        return False

    def _sweep(self) -> bool:
        run, goal, proven = self._run, self._run.goal, True
        passed: tuple[int, ...] = ()
        while not run.stopped:
            outcome = self._proven.get(passed) or self._solve(passed)
            proven &= outcome.ended
            if outcome.plan is None or not goal.is_pair:
                return proven
            levels, _ = goal.split(self._model.problem.score_batch(outcome.plan))
            passed = (*passed, int(levels[0])) if goal.all_levels else (int(levels[0]),)
        return False

    def _solve(self, passed: tuple[int, ...]) -> Outcome:
        run, model, posed = self._run, self._model, self._model.model.clone()
        for level in passed:
            posed.add(self._level != level if run.goal.all_levels else self._level < level)
        if not passed:
            model.hint(posed, run.problem.first_order())
        share = (
            _SHARE_FOR_A_POINT if self._scores and run.goal.is_pair else 1 / (1 + run.goal.is_pair)
        )
        with run.part(share) as part:
            outcome = minimise(part, model, posed, self._value, self._receive)
        if outcome.ended:
            self._proven[passed] = outcome
        if self.gives_bounds and not passed:
            run.floor(value=outcome.bound)
        elif self.gives_bounds and not run.goal.all_levels:
            if outcome.bound is not None:
                run.bound(passed[0] - 1, outcome.bound)
            elif outcome.ended:
                run.floor(level=passed[0])
        return outcome

    def _receive(self, plan: Batch) -> None:
        self._scores.append(self._model.problem.score_batch(plan)[0])
        offer_plan(self._run, self._model.problem, plan)

    def tell_relaxed(self, ended: bool) -> None:
        run, goal = self._run, self._run.goal
        run.note(
            "This variant has more room than the shop. Its own result is among the details; the "
            "points are its plans without the overtaking that does not fit."
        )
        if not self._scores:
            return
        levels, values = goal.split(np.array(self._scores))
        rows = best_rows(levels, values, goal.all_levels)
        points = [
            [goal.level_scale.value(level), goal.value_scale.value(value)]
            for level, value in zip(levels[rows].tolist(), values[rows].tolist(), strict=True)
        ]
        if goal.is_pair:
            run.detail(relaxed_frontier=points)
        else:
            run.detail(**{"relaxed_optimum" if ended else "relaxed_best": points[0][1]})
