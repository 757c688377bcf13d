"""`auto` and `exact` for one line. They share a method: a beam that drops nothing is a proof."""

import sys

import numpy as np

from frontier.algorithms.line.catalog import log10_arcs
from frontier.algorithms.line.data import (
    fewest_runs,
    fewest_setups,
    model_of,
    most_setups,
    plan_of_runs,
)
from frontier.algorithms.line.ledger import Front
from frontier.algorithms.line.subproblem import search_everything
from frontier.algorithms.line.weighted_sum import Rounds
from frontier.core.arrays import Genes
from frontier.core.run import Run
from frontier.problems.line.problem import Line
from frontier.problems.sequences.rules.max_run import break_long_runs

_LOG10_SMALL = 4.7
_SMALL_WIDTH = 30_000
_MOST_PRODUCTS_IN_TOURS = 80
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
        run.prove()
    elif run.goal.is_pair:
        _solve_pair(run, least_value_only=False)
    else:
        with run.toward(("setups", *objectives)) as part:
            _solve_pair(part, least_value_only=True)


def _solve_pair(run: Run[Line], least_value_only: bool) -> None:
    problem, (level, value) = run.problem, run.goal.objectives
    model = model_of(problem, run.goal)
    if log10_arcs(problem, run.goal) <= _LOG10_SMALL:
        plans, is_complete = search_everything(model, Front.of(run), _SMALL_WIDTH, run.flag)
        run.offer(plans)
        if is_complete:
            run.prove()
            return
    run.offer(problem.starting_points())
    least_level = fewest_setups(problem) if level == "setups" else _least_cost(run)
    if value == "setup_cost" and _prove_by_tours(run, least_value_only):
        return
    if not Rounds(run, model, least_level, least_value_only).search() and not run.stopped:
        run.note("A proof needs more memory than is free. The bounds show what could be gained.")


def plan_with_fewest_setups(problem: Line) -> Genes:
    runs, demand = fewest_runs(problem), problem.mix.counts
    # Other products are split further if there are too few runs to keep the most frequent apart.
    missing = max(0, 2 * int(runs.max()) - 1 - int(runs.sum()))
    spare = np.where(np.arange(len(runs)) == runs.argmax(), 0, demand - runs)
    runs = runs + np.diff(np.minimum(np.cumsum(spare), missing), prepend=0)
    products = np.repeat(np.arange(len(runs), dtype=np.int32), runs)
    number = np.arange(len(products)) - np.repeat(np.cumsum(runs) - runs, runs)
    due = (number + 0.5) / runs[products]
    due[(products == problem.previous_index) & (number == 0)] = 0
    order = products[np.argsort(due, kind="stable")]
    break_long_runs(order, runs, 1)
    return plan_of_runs(problem, order.astype(np.int64))


def _suits_tours(run: Run[Line]) -> bool:
    problem = run.problem
    products, largest = len(problem.demand), int(problem.cost_ticks.max())
    # The solver judges its gap in floats, so the objective must stay among their whole numbers.
    is_exact = largest * (problem.mix.units + 1) ** 2 * products < 2**53
    has_time = run.remaining > _SECONDS_TO_IMPORT or "ortools.sat.python.cp_model" in sys.modules
    return 1 < products <= _MOST_PRODUCTS_IN_TOURS and is_exact and has_time


def _least_cost(run: Run[Line]) -> int:
    """A lower bound on the setup cost; the least itself, with its plan, if that comes quickly."""
    problem = run.problem
    costs = problem.cost_ticks.copy()
    np.fill_diagonal(costs, costs.max())
    entries = costs.min(axis=0)
    least = int(entries @ fewest_runs(problem)) - int(entries.max())
    if not _suits_tours(run):
        return least
    from frontier.algorithms.line.cp_model import Tours

    run.report("finding the least setup cost")
    with run.part(0.2) as part:
        tours = Tours(part)
        tours.solve(0, problem.mix.units)
    return max(least, tours.least_cost)


def _prove_by_tours(run: Run[Line], least_value_only: bool) -> bool:
    """Find the points one by one, from the least cost on. Tell whether that settles the goal."""
    if not _suits_tours(run):
        return False
    from frontier.algorithms.line.cp_model import Tours

    run.report("ordering runs")
    fewest, most = fewest_setups(run.problem), most_setups(run.problem)
    with run.part(0.7) as part:
        tours = Tours(part)
        setups = tours.solve(fewest, most)
        run.floor(level=fewest, value=tours.least_cost)
        while setups is not None and setups > fewest and not least_value_only:
            limit = setups - 1
            setups = tours.solve(fewest, limit)
            run.bound(limit, tours.least_cost)
        if setups is None or not run.goal.all_levels:
            return setups is not None
        for level in range(fewest, most + 1):
            if tours.solve(level, level) is None:
                return False
            run.bound_exactly_at(level, tours.least_cost)
    run.prove()
    return True
