"""`auto` and `exact` for one line. They share a method: a beam that drops nothing is a proof."""

import sys

import numpy as np

from frontier.algorithms.common.epsilon_constraint import epsilon_constraint
from frontier.algorithms.line.catalog import log10_arcs
from frontier.algorithms.line.construction import plan_with_fewest_setups
from frontier.algorithms.line.data import fewest_runs, fewest_setups, most_setups, problem_data
from frontier.algorithms.line.subproblem import search_everything
from frontier.algorithms.line.weighted_sum import WeightedSumSearch
from frontier.core.run import Run
from frontier.problems.line.problem import Line

_LOG10_SMALL = 4.7
_SMALL_WIDTH = 30_000
_MOST_PRODUCTS_IN_CP_MODEL = 80
_SECONDS_TO_IMPORT = 1.5
"""A shorter run does without OR-Tools, whose import cannot be stopped."""


def exact(run: Run[Line], settings: object) -> None:
    auto(run, settings)
    if run.stopped and not run.is_optimal:
        run.note("The proof did not end in time. The bounds show what could still be gained.")


def auto(run: Run[Line], settings: object) -> None:
    run.offer(plan_with_fewest_setups(run.problem))
    objectives = run.goal.objectives
    if objectives == ("setups",):
        run.floor(value=fewest_setups(run.problem))
    elif run.goal.is_pair:
        _solve_pair(run, least_value_only=False)
    else:
        with run.toward(("setups", *objectives)) as part:
            _solve_pair(part, least_value_only=True)


def _solve_pair(run: Run[Line], least_value_only: bool) -> None:
    problem, (level, value) = run.problem, run.goal.objectives
    data = problem_data(problem, run.goal)
    if log10_arcs(problem, run.goal) <= _LOG10_SMALL:
        plans, is_complete = search_everything(data, run.front(), _SMALL_WIDTH, run.flag)
        run.offer(plans)
        if is_complete:
            run.prove()
            return
    run.offer(problem.starting_points())
    least_level = fewest_setups(problem) if level == "setups" else _least_cost(run)
    if value == "setup_cost" and _prove_by_cp_model(run, least_value_only):
        return
    search = WeightedSumSearch(run, data, least_level, least_value_only)
    if not search.solve() and not run.stopped:
        run.note("A proof needs more memory than is free. The bounds show what could be gained.")


def _suits_cp_model(run: Run[Line]) -> bool:
    problem = run.problem
    products, largest = len(problem.demand), int(problem.cost_ticks.max())
    # The solver judges its gap in floats, so the objective must stay among their whole numbers.
    is_exact = largest * (problem.mix.units + 1) ** 2 * products < 2**53
    has_time = run.remaining > _SECONDS_TO_IMPORT or "ortools.sat.python.cp_model" in sys.modules
    return 1 < products <= _MOST_PRODUCTS_IN_CP_MODEL and is_exact and has_time


def _least_cost(run: Run[Line]) -> int:
    """A lower bound on the setup cost; the least itself, with its plan, if that comes quickly."""
    problem = run.problem
    costs = problem.cost_ticks.copy()
    np.fill_diagonal(costs, costs.max())
    entries = costs.min(axis=0)
    least = int(entries @ fewest_runs(problem)) - int(entries.max())
    if not _suits_cp_model(run):
        return least
    from frontier.algorithms.line.cp_model import ChangeoverModel

    run.report("finding the least setup cost")
    with run.part(0.2) as part:
        return max(least, ChangeoverModel(part).least_within(0, problem.mix.units).bound)


def _prove_by_cp_model(run: Run[Line], least_value_only: bool) -> bool:
    """Find the points one by one, from the least cost on. Tell whether that settles the goal."""
    if not _suits_cp_model(run):
        return False
    from frontier.algorithms.line.cp_model import ChangeoverModel

    run.report("ordering runs")
    fewest, most = fewest_setups(run.problem), most_setups(run.problem)
    run.floor(level=fewest)
    with run.part(0.7) as part:
        least_within = ChangeoverModel(part).least_within
        if least_value_only:
            least = least_within(fewest, most)
            run.floor(value=least.bound)
            return least.proven
        if not epsilon_constraint(part, least_within, fewest, most):
            return False
    run.prove()
    return True
