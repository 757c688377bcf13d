"""Runs a CP-SAT model within a run's budget."""

import math
import threading
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from frontier.core.run import Run
from frontier.core.search.front import UNLIMITED

LIGHT_PRESOLVE: dict[str, Any] = {
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
}


class Minimum(NamedTuple):
    found: int | None
    """The objective of the best solution, if there is one."""
    bound: int
    """No solution is below it; `UNLIMITED` if the model is infeasible."""

    @property
    def proven(self) -> bool:
        return self.bound in (self.found, UNLIMITED)


class _Forward(cp_model.CpSolverSolutionCallback):
    def __init__(self, receive: Callable[[Any], None]) -> None:
        super().__init__()
        self._receive = receive

    def on_solution_callback(self) -> None:
        self._receive(self)


def solve_model(
    run: Run[Any],
    model: cp_model.CpModel,
    on_solution: Callable[[Any], None] | None = None,
    **parameters: Any,
) -> tuple[Any, cp_model.CpSolver]:
    """Solve until done or stopped, and return the status and the solver.

    `on_solution` receives an object with `value(variable)` for each improving solution.
    """
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = min(run.remaining, 1e9)
    solver.parameters.random_seed = run.seed % 2**31
    solver.parameters.num_workers = run.cores
    solver.parameters.catch_sigint_signal = False  # Ctrl-C belongs to the run
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    done = threading.Event()

    def pass_on_stop() -> None:
        while not done.wait(0.05):
            if run.stopped:
                solver.stop_search()

    threading.Thread(target=pass_on_stop, daemon=True).start()
    try:
        status = solver.solve(model, _Forward(on_solution) if on_solution else None)
    finally:
        done.set()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
    return status, solver


def minimise(
    run: Run[Any],
    model: cp_model.CpModel,
    objective: Any,
    on_solution: Callable[[Any], None],
    *,
    alone: Mapping[str, Any] | None = None,
    share_alone: float = 0.5,
    **parameters: Any,
) -> Minimum:
    """Minimise an objective that is never negative: on one worker, then on all.

    One worker gives the same answer on any machine. `alone` holds its own parameters, among them
    `max_deterministic_time`; without it, all workers start at once. `parameters` hold for both.
    """
    model.minimize(objective)
    attempts = [(1.0, parameters)]
    if alone is not None:
        attempts.insert(0, (share_alone, {**parameters, "num_workers": 1, **alone}))
    found, bound = None, 0
    for share, chosen in attempts:
        if run.stopped:
            break
        with run.part(share) as part:
            status, solver = solve_model(part, model, on_solution, **chosen)
        if status == cp_model.INFEASIBLE:
            return Minimum(None, UNLIMITED)
        if status == cp_model.OPTIMAL:
            return Minimum(solver.value(objective), solver.value(objective))
        if status == cp_model.FEASIBLE:
            found = min(solver.value(objective), UNLIMITED if found is None else found)
            hint_solution(model, solver)
        bound = max(bound, math.ceil(solver.best_objective_bound - 1e-6))
    return Minimum(found, bound)


def hint_solution(model: cp_model.CpModel, solver: cp_model.CpSolver) -> None:
    """Let the next solve of the model start from this solver's solution."""
    values = list(solver.response_proto.solution)
    model.clear_hints()
    model.proto.solution_hint.vars.extend(range(len(values)))
    model.proto.solution_hint.values.extend(values)
