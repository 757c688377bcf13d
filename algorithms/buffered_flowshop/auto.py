"""`auto` and `exact` for the flow shop with buffers."""

import itertools
from collections.abc import Iterator
from functools import partial

from frontier.algorithms.buffered_flowshop.annealing import annealing_slices
from frontier.algorithms.buffered_flowshop.bounds import post_bounds
from frontier.algorithms.buffered_flowshop.branch_and_bound import BranchAndBound
from frontier.algorithms.buffered_flowshop.catalog import AutoSettings, proof_within_reach
from frontier.algorithms.buffered_flowshop.construction import (
    offer_cheap_setups,
    search_permutations,
)
from frontier.algorithms.buffered_flowshop.cp_relaxation import solve_relaxation, worth_relaxing
from frontier.algorithms.buffered_flowshop.lagrangian import has_tours, tour_bounds
from frontier.algorithms.common.deadline import search_seconds
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.problems.buffered_flowshop.enumeration import tree_bytes
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop

_LOG10_TINY, _LOG10_HOPEFUL, _LOG10_CONCEIVABLE = 6.0, 15.0, 18.0
_TURNS_PER_ANNEALING = 4
_SHARE_TO_RELAX_BY_TURN = {100: 0.2, 500: 0.4}
_SECONDS_TO_RELAX = 10.0


def auto(run: Run[BufferedFlowShop], settings: AutoSettings) -> None:
    tree_search = _begin(run)
    if _can_branch(run.problem, _LOG10_HOPEFUL) and not _is_over(run):
        with run.part(0.4) as part:
            tree_search = tree_search or BranchAndBound(run)
            _search(part, tree_search)
    _improve(run, tree_search, settings)


def exact(run: Run[BufferedFlowShop], settings: object) -> None:
    problem, tree_search = run.problem, _begin(run)
    if run.is_optimal:
        return
    if not _can_branch(problem, _LOG10_CONCEIVABLE):
        with run.part(seconds=search_seconds(run)) as part:
            _improve(part, None, AutoSettings())
    else:
        run.report("annealing")
        slices = annealing_slices(run, run.draw_seed(), timed=False)
        for _ in range(min(problem.mix.units, 20) ** 2):
            if not _is_over(run):
                next(slices)
        if worth_relaxing(run) and not _is_over(run) and not proof_within_reach(problem, run.goal):
            with run.part(0.3, _SECONDS_TO_RELAX) as part:
                solve_relaxation(part)
        run.report("branch and bound")
        while not _is_over(run):
            tree_search = tree_search or BranchAndBound(run)
            tree_search.step(run)
    if not run.is_optimal:
        run.note(
            "exact found no proof in its time, so this is the best frontier found, with bounds."
        )


def _can_branch(problem: BufferedFlowShop, log10_solutions: float) -> bool:
    """Whether the shop has at most so many plans, and its tree fits in memory."""
    fits = tree_bytes(problem.data) < memory_budget() // 2
    return fits and problem.log10_solutions() <= log10_solutions


def _improve(
    run: Run[BufferedFlowShop], tree_search: BranchAndBound | None, settings: AutoSettings
) -> None:
    share = settings.permutation_share
    if share is None:  # on a large shop, a better permutation gains more than overtaking does
        share = 0.4 if run.problem.mix.units <= 50 else 0.8
    if share and run.problem.start is None and not _is_over(run):
        search_permutations(run, share)
    bounds = None
    if has_tours(run) and not _is_over(run):
        with run.part(0.1) as part:
            bounds = tour_bounds(part)
        if not run.goal.is_pair:
            bounds.publish(run)
    if not _is_over(run):
        _search(run, tree_search)
    if bounds:
        bounds.publish(run)


def _is_over(run: Run[BufferedFlowShop]) -> bool:
    return run.stopped or run.is_optimal


def _begin(run: Run[BufferedFlowShop]) -> BranchAndBound | None:
    """Settle a tiny problem outright; give any other its first plans and bounds."""
    problem = run.problem
    run.offer(problem.starting_points())
    if problem.has_one_plan:
        run.prove()
        return None
    tree_search = None
    if _can_branch(problem, _LOG10_TINY):
        run.report("branch and bound")
        tree_search = BranchAndBound(run)
        while not (run.stopped or tree_search.step(run)):
            pass
    if not run.is_optimal:
        post_bounds(run)
        if problem.start is None and not run.stopped:
            offer_cheap_setups(run)
    return tree_search


def _search(run: Run[BufferedFlowShop], tree_search: BranchAndBound | None) -> None:
    """Anneal on all cores. The first also works on bounds, and mostly on a proof under way."""

    def take_turns(slices: Iterator[None], proves: bool) -> None:
        relaxes = proves and worth_relaxing(run)
        for turn in itertools.count():
            if _is_over(run):
                return
            if relaxes and turn in _SHARE_TO_RELAX_BY_TURN:
                with run.part(_SHARE_TO_RELAX_BY_TURN[turn]) as part:
                    relaxes = not solve_relaxation(part)
            if tree_search and proves and turn % _TURNS_PER_ANNEALING:
                tree_search.step(run)
            else:
                next(slices)

    run.report("annealing and branch and bound" if tree_search else "annealing")
    workers = [annealing_slices(run, run.draw_seed()) for _ in range(run.cores)]
    run.in_parallel([partial(take_turns, slices, slices is workers[0]) for slices in workers])
