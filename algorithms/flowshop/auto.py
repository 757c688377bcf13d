"""`auto` and `exact` for the flow shop: which method runs when."""

import math

from frontier.algorithms.common.deadline import search_seconds
from frontier.algorithms.flowshop.box_method import close_boxes, room_for_relaxations
from frontier.algorithms.flowshop.enumeration import enumerate_all
from frontier.algorithms.flowshop.label_setting import LabelSetting
from frontier.algorithms.flowshop.line_relaxation import relax, relaxed_objectives
from frontier.algorithms.flowshop.local_search import LocalSearch
from frontier.algorithms.flowshop.states import count_codes, index_states, is_timed, sums_fit
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.problems.flowshop.problem import FlowShop

_LOG10_INSTANT_WORK = 7.7
_LOG10_ENUMERABLE = 11.0
_SEQUENCES_PER_SECOND = 4e7
_FEW_CODES = 1500
_FEW_LABELS = 20_000
_MANY_LABELS = 1_000_000
_MOST_CODES_AT_ALL_LEVELS = 2_000_000
_WARM_UP = 1e7
_LEAST_SECONDS_FOR_BOUNDS = 0.6


def auto(run: Run[FlowShop], settings: object) -> None:
    search = _try_to_prove(run, LocalSearch(run), share=0.7)
    search.seed_ends(run)
    search.improve(run)


def exact(run: Run[FlowShop], settings: object) -> None:
    search = _try_to_prove(run, LocalSearch(run, proving=True), share=0.9)
    with run.part(seconds=search_seconds(run)) as part:
        search.seed_ends(part)
        search.improve(part)
    if not run.is_optimal:
        run.note(
            "exact found no proof within its time and memory, so this is the best frontier found, "
            "with bounds."
        )


def _try_to_prove(run: Run[FlowShop], search: LocalSearch, share: float) -> LocalSearch:
    """Each method that may end in a proof, the cheapest first, within a share of the time."""
    problem = run.problem
    run.floor_objectives(problem.floors())
    operations = problem.mix.units * len(problem.machines)
    if problem.log10_solutions() + math.log10(operations) <= _LOG10_INSTANT_WORK:
        enumerate_all(run)
    elif _is_small(run):
        _label_without_bounds(run, _FEW_LABELS)
    if run.is_optimal:
        return search
    search.start(run)
    search.improve(run, _WARM_UP)
    with run.part(share) as part:
        if run.goal.all_levels:
            _prove_all_levels(part)
        else:
            _prove_pareto(part, search)
    return search


def _is_small(run: Run[FlowShop]) -> bool:
    """Whether dominance alone keeps the labels few."""
    timed_machines = len(run.problem.machines) * is_timed(run.goal)
    return (
        count_codes(run.problem) <= _FEW_CODES and timed_machines <= 3 and not run.goal.all_levels
    )


def _prove_pareto(run: Run[FlowShop], search: LocalSearch) -> None:
    if search.branches:
        search.improve(run, 10 * _WARM_UP)
    if not run.is_optimal and room_for_relaxations(run):
        # The bounds take their weights from the frontier, so a large table deserves a good one.
        search.improve(run, 100 * count_codes(run.problem))
        if not run.is_optimal:
            close_boxes(run, 2 * _FEW_LABELS if _can_enumerate(run) else _MANY_LABELS)
    elif not run.is_optimal and relaxed_objectives(run):
        _bound_on_one_line(run, search)
    if not run.is_optimal and _can_enumerate(run):
        enumerate_all(run)


def _bound_on_one_line(run: Run[FlowShop], search: LocalSearch) -> None:
    """Where times matter the line gives little but bounds, so better plans come first."""
    timed = is_timed(run.goal)
    if timed and run.remaining < _LEAST_SECONDS_FOR_BOUNDS:
        return
    with run.part(0.2, seconds=3) as part:
        search.improve(part, math.inf if timed else 0)
    with run.part(0.35 if timed else 1.0, search_seconds(run)) as part:
        relax(part)


def _prove_all_levels(run: Run[FlowShop]) -> None:
    if run.problem.log10_solutions() > 8 and count_codes(run.problem) <= _MOST_CODES_AT_ALL_LEVELS:
        _label_without_bounds(run, 10 * _FEW_LABELS if _can_enumerate(run) else 3 * _MANY_LABELS)
    if not run.is_optimal and _can_enumerate(run):
        enumerate_all(run)


def _can_enumerate(run: Run[FlowShop]) -> bool:
    pace = _SEQUENCES_PER_SECOND * run.cores / max(1, len(run.problem.machines) / 6)
    return run.problem.log10_solutions() <= min(
        _LOG10_ENUMERABLE, math.log10(1 + run.remaining * pace)
    )


def _label_without_bounds(run: Run[FlowShop], most_labels: int) -> None:
    problem, goal = run.problem, run.goal
    if not sums_fit(problem, goal):
        return
    run.report("label setting")
    label_setting = LabelSetting(problem, index_states(problem), goal)
    outcome = label_setting.search(
        min(most_labels, label_setting.widest(memory_budget())), run.flag
    )
    run.offer(outcome.sequences)
    if outcome.complete:
        run.prove()
