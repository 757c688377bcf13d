"""`auto` and `exact`: a short search, then the policy's programme, then more search."""

import math

import numpy as np

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT
from frontier.algorithms.common.deadline import search_seconds
from frontier.algorithms.customer_orders.annealing import search
from frontier.algorithms.customer_orders.bounds import publish
from frontier.algorithms.customer_orders.catalog import (
    has_fixed_setups,
    lists_every_total,
    within_reach,
)
from frontier.algorithms.customer_orders.dp import DynamicProgramme, StateSpace, widest
from frontier.algorithms.customer_orders.dp_orders import OrderSpace
from frontier.algorithms.customer_orders.dp_products import ProductSpace
from frontier.algorithms.customer_orders.dp_shipments import MOST_ORDERS, ShipmentSpace
from frontier.algorithms.customer_orders.dp_sublots import SublotSpace
from frontier.algorithms.customer_orders.lagrangian_lots import lot_bounds
from frontier.algorithms.general.catalog import LocalSearchSettings
from frontier.algorithms.general.local_search import local_search
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems.customer_orders.decoders import shipping_sequence
from frontier.problems.customer_orders.evaluation import COMPLETION
from frontier.problems.customer_orders.problem import CustomerOrders

_COMPLETION = "total_completion"
_LANDMARK_SHARES = {"job-based": 0.2, "order-based": 0.08}
_FIRST_WIDTH, _FIRST_EFFORT, _WIDENING = 200, 10**9, 8
_PATIENCE = 60
_MOST_SUBLOTS_TO_HOPE = 2000
_MOST_SUBLOTS_TO_TRY = 100
_MOST_SUBLOTS_AT_ALL_LEVELS = 26
_MOST_CELLS_TO_RELAX = 10_000_000


def auto(run: Run[CustomerOrders], settings: object) -> None:
    _solve(run, insist=False)


def exact(run: Run[CustomerOrders], settings: object) -> None:
    _solve(run, insist=True)
    if not run.is_optimal:
        run.note("A proof did not fit in time or memory, so this is the best that a search found.")


def _solve(run: Run[CustomerOrders], insist: bool) -> None:
    """With `insist`, the proof gets nearly all the time, however unlikely it is to end."""
    problem, goal = run.problem, run.goal
    run.floor_objectives(problem.floors())
    run.offer(problem.starting_points())
    if has_fixed_setups(problem) and not lists_every_total(goal):
        _solve_for_completion(run, insist)
    elif goal.all_levels:
        _solve_all_levels(run, insist)
    else:
        if problem.policy == "free":
            _solve_both_policies(run)
        _solve_pareto(run, insist)


def _solve_for_completion(run: Run[CustomerOrders], insist: bool) -> None:
    """With setups fixed, the plan of least total completion is the best for any goal."""
    with run.toward([_COMPLETION]) as part:
        part.floor_objectives(run.problem.floors())
        _solve_pareto(part, insist)
        floor = part.front().bounds.least_value or 0
    run.floor_objectives(run.problem.floors() | {_COMPLETION: int(floor)})
    if part.is_optimal:
        run.prove()


def _solve_pareto(run: Run[CustomerOrders], insist: bool) -> None:
    if not run.is_optimal and _is_tiny(run.problem) and (space := _space(run)):
        with run.part(0.5) as part:  # this spares a first run the compiling of the search
            _widening_beams(part, space)
    if run.is_optimal:
        return
    sums, floors = lot_bounds(run)
    likely = within_reach(run.problem, run.goal)
    with run.part(seconds=0.2 * search_seconds(run)) as part:
        search(part, patience=2, rounds=4 if likely else 6)
    publish(run, sums, floors)
    if not run.is_optimal:
        with run.part(0.9 if insist or likely else _share_for_proof(run.problem)) as part:
            if space := _space(part):
                _widening_beams(part, space)
    with run.part(seconds=search_seconds(run)) as part:
        search(part, _PATIENCE)
    publish(run, sums, floors)  # again, as the frontier may have grown longer


def _is_tiny(problem: CustomerOrders) -> bool:
    if problem.policy == "job-based":
        return len(problem.ordered_products) <= 12
    return len(problem.orders) <= 8 and (problem.policy != "free" or len(problem.sublots) <= 24)


def _share_for_proof(problem: CustomerOrders) -> float:
    """Where a proof is out of the question, a little time still buys a better bound."""
    return 0.6 if len(problem.sublots) <= _MOST_SUBLOTS_TO_HOPE else 0.3


def _space(run: Run[CustomerOrders]) -> StateSpace | None:
    """The policy's programme, unless even a narrow beam would take too long."""
    problem = run.problem
    orders, sublots = len(problem.orders), len(problem.sublots)
    if problem.policy == "job-based":
        return ProductSpace(run)
    if problem.policy == "order-based":
        return OrderSpace(run) if orders * sublots <= _MOST_CELLS_TO_RELAX else None
    fits = orders <= MOST_ORDERS and sublots * min(orders, 10) <= 10 * _MOST_SUBLOTS_TO_TRY
    return ShipmentSpace(run) if fits else None


def _widening_beams(run: Run[CustomerOrders], space: StateSpace) -> None:
    """Ever wider beams, until one drops nothing, or the next would not fit in time or memory."""
    run.report("proving")
    most = widest(space)
    width = min(_FIRST_WIDTH, 1 + _FIRST_EFFORT // (space.depth * space.branching * space.effort))
    while width < most:
        started = run.seconds
        DynamicProgramme(run, space, width).solve()
        took = run.seconds - started
        if run.is_optimal or took >= run.remaining:
            return
        # Without a time limit, slow beams would only put off the moment at which memory runs out.
        width = most if math.isinf(run.remaining) and took > 1 else width * _WIDENING
    DynamicProgramme(run, space, most).solve(beam=False)


def _solve_both_policies(run: Run[CustomerOrders]) -> None:
    """Start a free book from the best plans of the two policies, and report those."""
    landmarks = {}
    for policy, share in _LANDMARK_SHARES.items():
        strict = run.problem.under(policy)
        same_goal = policy == "order-based" and _COMPLETION in run.goal.involved
        goal = run.goal if same_goal else goal_for(strict, [_COMPLETION])
        with run.on(strict, goal, seconds=share * search_seconds(run)) as part:
            part.rng = np.random.default_rng(run.seed)  # the same search as on its own
            run.report(f"solving {policy}")
            _solve(part, insist=False)
        entries = part.entries()
        run.offer([entry.genes for entry in entries])
        best = min(entries, key=lambda entry: (entry.scores[COMPLETION], entry.scores))
        scores = zip(strict.objectives, best.scores, strict=True)
        landmarks[policy] = {name: strict.scale(name).value(raw) for name, raw in scores}
        run.detail(landmarks=dict(landmarks))
        if policy == "job-based" and run.goal.objectives == ("setups", _COMPLETION):
            floor = best.value if part.is_optimal else part.front().bounds.least_value
            run.bound(len(strict.ordered_products), floor or 0)


def _solve_all_levels(run: Run[CustomerOrders], insist: bool) -> None:
    problem = run.problem
    names = sorted(run.goal.objectives, key=lambda name: name == _COMPLETION)
    with run.toward(names, share=0.5, seconds=AUTO_TIME_LIMIT) as part:
        _solve(part, insist=False)
    by_orders = problem.policy.startswith("order")
    if len(problem.orders if by_orders else problem.sublots) <= _MOST_SUBLOTS_AT_ALL_LEVELS:
        likely = within_reach(problem, run.goal)
        with run.part(0.9 if insist or likely else 0.5) as part:
            part.report("proving")
            space = OrderSpace(part) if by_orders else SublotSpace(part)
            DynamicProgramme(part, space, widest(space)).solve(beam=False)
    if run.is_optimal:
        return
    with run.part(seconds=search_seconds(run)) as part:
        if problem.policy == "free":
            _split_last_lots(part)
        local_search(part, LocalSearchSettings())


def _split_last_lots(run: Run[CustomerOrders]) -> None:
    """Reach the levels beyond the frontier: make ever more of the best plan order by order."""
    data = run.problem.data
    genes = min(run.entries(), key=lambda entry: entry.scores[COMPLETION]).genes
    turns = np.argsort(shipping_sequence(data, genes))
    by_order = np.argsort(turns[data.order], kind="stable")
    position = np.argsort(genes)[by_order]
    for cut in run.rng.permutation(len(genes)).tolist():
        if run.stopped:
            return
        run.offer(np.concatenate([genes[:cut], by_order[position >= cut]]))
