"""`cp`: the constraint model and its variants, for one value or a whole frontier."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from frontier.algorithms.buffered_flowshop.catalog import CpSettings
from frontier.algorithms.buffered_flowshop.published.cp_model import Model
from frontier.algorithms.common.cp_sat import (
    LIGHT_PRESOLVE,
    Minimum,
    hint_solution,
    minimise,
    solve_model,
)
from frontier.algorithms.common.deadline import OutOfTime
from frontier.algorithms.common.epsilon_constraint import Least, epsilon_constraint
from frontier.core.arrays import Batch, Scores
from frontier.core.run import Run
from frontier.core.search.archive import best_rows
from frontier.core.search.front import UNLIMITED
from frontier.problems.buffered_flowshop.data import Buffer
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop

_MOST_UNITS_TO_REPEAT = 10


def solve_clone(
    run: Run[BufferedFlowShop],
    model: Model,
    posed: cp_model.CpModel,
    objective: Any,
    receive: Callable[[Batch], None],
    work: float | None,
) -> Minimum:
    """Solve `posed`, a clone of the model with more constraints, and pass on each better plan.

    On a small model one worker goes first, so that it gives the same plan on any machine. With
    `work`, it alone searches, for so many deterministic seconds.
    """

    def on_solution(values: Any) -> None:
        receive(model.plan(values))

    budget: dict[str, Any] = {"num_workers": 1, "max_deterministic_time": work} if work else {}
    if model.problem.mix.units <= _MOST_UNITS_TO_REPEAT and not work:
        alone = {"max_deterministic_time": 1.0} if run.cores > 1 else None
        return minimise(run, posed, objective, on_solution, alone=alone)
    # A hint helps only once it covers every variable, and probing would take minutes.
    if posed.proto.has_solution_hint():
        status, solver = solve_model(
            run, posed, on_solution, fix_variables_to_their_hinted_value=True, num_workers=1
        )
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            hint_solution(posed, solver)
    return minimise(run, posed, objective, on_solution, **LIGHT_PRESOLVE, **budget)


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
        with_bounds = not (restricts and problem.can_resequence)
        found: list[Scores] = []
        run.report("solving the model")
        with run.part() as part:
            least_within = partial(_least_within, part, model, found, settings.work)
            if settings.work:
                least_within = partial(_once, part, least_within, {})
            ended = epsilon_constraint(part, least_within, with_bounds=with_bounds)
        run.detail(model_solved=ended)
        if variant is not problem and settings.variant != "permutation":
            _report_relaxed(run, found, ended)
        elif ended and with_bounds:
            run.prove()
        elif ended:
            run.note("This is the best of a restricted model; other plans may be better.")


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


def _once(
    run: Run[BufferedFlowShop],
    least_within: Callable[[int, int], Least],
    known: dict[tuple[int, int], Least],
    low: int,
    high: int,
) -> Least:
    """Stop at a step's second try: with the same work, it would only repeat the first."""
    if (low, high) in known:
        run.stop()
    else:
        known[low, high] = least_within(low, high)
    return known[low, high]


def _least_within(
    run: Run[BufferedFlowShop],
    model: Model,
    found: list[Scores],
    work: float | None,
    low: int,
    high: int,
) -> Least:
    """One step of the epsilon-constraint method. The scores of its plans are added to `found`."""
    goal, posed, before = run.goal, model.model.clone(), len(found)
    level, value = (model.weighted(row) for row in goal.rows.tolist())
    if low > 0:
        posed.add(level >= low)
    if high < UNLIMITED:
        posed.add(level <= high)
    elif low == 0:
        model.hint(posed, run.problem.first_order())

    def receive(plan: Batch) -> None:
        found.append(model.problem.score_batch(plan)[0])
        offer_plan(run, model.problem, plan)

    with run.part(1 if not goal.is_pair else 0.25 if found else 0.5) as part:
        minimum = solve_clone(part, model, posed, value, receive, work)
    points = [(goal.rows @ scores).tolist() for scores in found[before:]]
    best = min(reversed(points), key=lambda point: point[1], default=[None])
    return Least(best[0], minimum.bound, minimum.proven)


def _report_relaxed(run: Run[BufferedFlowShop], found: list[Scores], ended: bool) -> None:
    run.note(
        "This variant has more room than the shop. Its own result is among the details; the "
        "points are its plans without the overtaking that does not fit."
    )
    if not found:
        return
    goal = run.goal
    levels, values = goal.split(np.array(found))
    points = [
        [goal.level_scale.value(int(levels[row])), goal.value_scale.value(int(values[row]))]
        for row in best_rows(levels, values, goal.all_levels)
    ]
    if goal.is_pair:
        run.detail(relaxed_frontier=points)
    else:
        run.detail(**{"relaxed_optimum" if ended else "relaxed_best": points[0][1]})
