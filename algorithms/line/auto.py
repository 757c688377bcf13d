"""`auto` and `exact` for one line. They share a method: a beam that drops nothing is a proof."""

import sys

import numpy as np

from frontier.algorithms.common.epsilon_constraint import epsilon_constraint
from frontier.algorithms.line import dp
from frontier.algorithms.line.catalog import log10_arcs
from frontier.algorithms.line.construction import offer_mended, plan_with_fewest_setups
from frontier.algorithms.line.data import fewest_runs, fewest_setups, most_setups, problem_data
from frontier.algorithms.line.first_plans import find_first_plan
from frontier.algorithms.line.subproblem import search_everything
from frontier.algorithms.line.weighted_sum import End, WeightedSumSearch
from frontier.core.run import Run
from frontier.core.search.front import UNLIMITED, Box
from frontier.problems.line.problem import Line

_EVERYWHERE = Box(UNLIMITED, UNLIMITED)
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
    problem, objectives = run.problem, run.goal.objectives
    if reason := problem.why_infeasible():
        run.prove_infeasible(reason)
        return
    offer_mended(run, plan_with_fewest_setups(problem)[np.newaxis])
    if objectives == ("setups",):
        run.floor(value=fewest_setups(problem))
    if run.is_optimal:
        return
    if not run.goal.is_pair:
        end: End = "level" if objectives == ("setups",) else "value"
        pair = ("setups", "usage") if end == "level" else ("setups", *objectives)
        with run.toward(pair, limited=False) as part:
            _solve_pair(part, end, _EVERYWHERE)
    elif limits := run.goal.limits:
        # Plans beyond the limits still guide the search, but no time goes into their gaps.
        box = Box(*(limits[name].raw if name in limits else UNLIMITED for name in objectives))
        with run.toward(None, limited=False) as part:
            if _solve_pair(part, None, box):
                run.prove()
    elif _solve_pair(run, None, _EVERYWHERE):
        run.prove()


def _solve_pair(run: Run[Line], end: End, box: Box) -> bool:
    """Tell whether all is proven that the end and the box ask for."""
    problem, (level, value) = run.problem, run.goal.objectives
    data = problem_data(problem, run.goal)
    if dp.fits_table(problem, run.goal):
        run.offer(dp.best_plans(data))
        run.prove()
        return True
    if log10_arcs(problem, run.goal) <= _LOG10_SMALL:
        plans, is_complete = search_everything(data, run.front(), _SMALL_WIDTH, run.flag)
        run.offer(plans)
        if is_complete and run.entries():  # if there is none, go on to find the reason
            run.prove()
            return True
    offer_mended(run, problem.starting_points())
    least_level = _least_setups(run) if level == "setups" else _least_cost(run)
    if not run.entries() and not run.is_optimal:
        find_first_plan(run, data, _may_import(run))
    if not run.entries():
        return False
    if value == "setup_cost" and _prove_by_cp_model(run, end):
        return True
    is_proven = WeightedSumSearch(run, data, least_level, end, box).solve()
    if not is_proven and not run.stopped:
        run.note("A proof needs more memory than is free. The bounds show what could be gained.")
    return is_proven


def _may_import(run: Run[Line]) -> bool:
    return run.remaining > _SECONDS_TO_IMPORT or "ortools.sat.python.cp_model" in sys.modules


def _suits_cp_model(run: Run[Line]) -> bool:
    problem = run.problem
    products, largest = len(problem.demand), int(problem.cost_ticks.max())
    # The solver judges its gap in floats, so the objective must stay among their whole numbers.
    is_exact = largest * (problem.mix.units + 1) ** 2 * products < 2**53
    return 1 < products <= _MOST_PRODUCTS_IN_CP_MODEL and is_exact and _may_import(run)


def _least_setups(run: Run[Line]) -> int:
    """A lower bound on the setups. Forbidden pairs may call for more runs than the closed form."""
    least = fewest_setups(run.problem)
    if not run.problem.forbidden or least in run.front().levels:
        return least
    return max(least, _least_by_cp_model(run, with_costs=False))


def _least_cost(run: Run[Line]) -> int:
    """A lower bound on the setup cost; the least itself, with its plan, if that comes quickly."""
    costs = run.problem.cost_ticks.copy()
    np.fill_diagonal(costs, costs.max())
    entries = costs.min(axis=0)
    least = int(entries @ fewest_runs(run.problem)) - int(entries.max())
    return max(least, _least_by_cp_model(run, with_costs=True))


def _least_by_cp_model(run: Run[Line], with_costs: bool) -> int:
    if not _suits_cp_model(run):
        return 0
    from frontier.algorithms.line.cp_model import ChangeoverModel

    run.report(f"finding the {'least setup cost' if with_costs else 'fewest setups'}")
    with run.part(0.2) as part:
        least = ChangeoverModel(part, with_costs).least_within(0, run.problem.mix.units)
    if least.proven and least.level is None:
        run.prove_infeasible(
            "The products' runs cannot be put in any order without a forbidden changeover."
            if run.problem.forbidden
            else "The products' runs are too few to keep those of one product apart."
        )
    return least.bound


def _prove_by_cp_model(run: Run[Line], end: End) -> bool:
    """Find the points one by one, from the least cost on. Tell whether that settles the goal."""
    if not _suits_cp_model(run):
        return False
    from frontier.algorithms.line.cp_model import ChangeoverModel

    run.report("ordering runs")
    problem = run.problem
    fewest, most = fewest_setups(problem), most_setups(problem)
    run.floor(level=fewest)
    with run.part(0.2 if problem.due or problem.release else 0.7) as part:
        model = ChangeoverModel(part)
        if end == "value":
            least = model.least_within(fewest, most)
            run.floor(value=least.bound)
            return least.proven and model.is_exact
        if not (epsilon_constraint(part, model.least_within, fewest, most) and model.is_exact):
            return run.is_optimal
    run.prove()
    return True
