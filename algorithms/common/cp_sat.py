"""Runs a CP-SAT model within a run's budget."""

import threading
from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model

from frontier.core.run import Run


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
