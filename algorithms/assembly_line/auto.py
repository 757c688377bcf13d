"""`auto` and `exact` for an assembly line. They differ in how much time goes to the proof."""

import math
import sys
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from frontier.algorithms.assembly_line import bounds
from frontier.algorithms.assembly_line.catalog import log10_states
from frontier.algorithms.assembly_line.construction import starting_plans
from frontier.algorithms.assembly_line.dp import solve_by_dp
from frontier.algorithms.assembly_line.lagrangian import joint_bound
from frontier.algorithms.assembly_line.local_search import LocalSearch
from frontier.algorithms.common.deadline import OutOfTime, search_seconds
from frontier.algorithms.common.epsilon_constraint import epsilon_constraint
from frontier.core.arrays import Ints
from frontier.core.run import Run
from frontier.problems.assembly_line.bounds import ceilings
from frontier.problems.assembly_line.data import PRIORITIES, USAGE
from frontier.problems.assembly_line.problem import AssemblyLine

_LOG10_TINY, _LOG10_SMALL, _LOG10_LARGEST = 5.0, 8.0, 11.0
"""States of the dynamic programme: it runs at once, in `auto`, and in `exact`."""
_CP_SMALL, _CP_LARGEST = 1500, 2_000_000
"""Positions times products in the CP model: in `auto`, and in `exact` or to seek any plan."""
_SECONDS_TO_IMPORT = 1.5
"""A shorter run does without OR-Tools, whose import cannot be stopped."""
_TIE_SHARE = 0.06


def auto(run: Run[AssemblyLine], settings: object) -> None:
    _solve(run, must_prove=math.isinf(run.remaining))


def exact(run: Run[AssemblyLine], settings: object) -> None:
    _solve(run, must_prove=True)
    if run.stopped and run.entries() and not run.is_optimal:
        run.note("The proof did not end in time. The bounds show what could still be gained.")


def _solve(run: Run[AssemblyLine], must_prove: bool) -> None:
    line = run.problem
    starts = starting_plans(run)
    run.offer(starts[line.feasible(starts)])
    floors = bounds.publish(run, np.array(list(line.floors().values())))
    if log10_states(line, run.goal, with_ties=True) <= _LOG10_TINY and solve_by_dp(run, True):
        run.prove()
        return
    search, glance = LocalSearch(run, starts, floors), 0.05 + line.mix.units / 4000
    if not run.is_optimal:
        search.round(min(glance, run.remaining / 4))
        _raise_floors(run, search)
    if not run.is_optimal and log10_states(line, run.goal) <= (
        _LOG10_LARGEST if must_prove else _LOG10_SMALL
    ):
        run.report("dynamic programme")
        with run.part(0.7 if must_prove else 0.5) as part:
            if solve_by_dp(part):
                run.prove()
    if not run.is_optimal:
        search.round(min(20 * glance, run.remaining / 8))
        _raise_floors(run, search)
    if not run.is_optimal:
        _prove_by_cp_model(run, search.floors, must_prove)
    if math.isinf(run.remaining) and not run.is_optimal:
        run.note("A proof is out of reach at this size. The bounds show what could be gained.")
    reserve = _TIE_SHARE * search.has_ties
    for seconds in _rounds(search_seconds(run) * (1 - reserve)):
        if not (run.is_optimal or run.stopped):
            search.round(seconds)
    search.break_ties(min(run.remaining, 2 * glance if run.is_optimal else 30))


def _rounds(seconds: float) -> Iterator[float]:
    """Few and growing, since one long annealing beats many short ones."""
    if seconds > 60:
        yield from _rounds(seconds / 4)
        seconds *= 3 / 4
    yield seconds


def _raise_floors(run: Run[AssemblyLine], search: LocalSearch) -> None:
    """Bound several ratios together, where the plans found break them more than they must alone."""
    goal, floors = run.goal, search.floors.copy()
    if run.is_optimal:
        return
    run.report("bounding")
    for column in PRIORITIES.values():
        if run.problem.objectives[column] in (*goal.involved, *goal.limits):
            plan = search.best_plan(column)
            with run.part(0.015, 2.0) as part:
                floors[column] = max(floors[column], joint_bound(part, column, plan))
    search.floors = bounds.publish(run, floors)


def _prove_by_cp_model(run: Run[AssemblyLine], floors: Ints, must_prove: bool) -> None:
    line, goal = run.problem, run.goal
    has_usage = "usage" in (*goal.involved, *goal.limits)
    size = line.mix.units * (len(line.demand) + has_usage * len(line.data.part_weights))
    if must_prove:
        share, suits = 0.7, size <= _CP_LARGEST
    else:
        share = 0.25 if run.entries() else 0.4
        suits = size <= _CP_SMALL and not has_usage if run.entries() else size <= 20 * _CP_SMALL
    # The solver judges its gap in floats, so the objective must stay among their whole numbers.
    most = ceilings(line.data)
    is_exact = max(goal.rows.astype(float) @ most) < 2**53
    is_exact &= not has_usage or most[USAGE] * line.mix.units < 2**60
    has_time = run.remaining > _SECONDS_TO_IMPORT or "ortools.sat.python.cp_model" in sys.modules
    if not (suits and is_exact and has_time):
        return
    from frontier.algorithms.assembly_line.cp_model import PositionModel

    run.report("constraint programming")
    with run.part(share) as part, suppress(OutOfTime):
        if epsilon_constraint(part, PositionModel(part, floors).least_within):
            run.prove()
