"""Good plans that keep one order throughout, from which the buffers are then put to use."""

import numpy as np

from frontier.algorithms import registry
from frontier.algorithms.buffered_flowshop.bounds import (
    MOST_UNITS_TO_ASSIGN,
    cheapest_successors,
    summed_setups,
    tour_arcs,
)
from frontier.core.arrays import Ints
from frontier.core.goal import Goal, goal_for, weighted_goal
from frontier.core.run import Run
from frontier.problems.buffered_flowshop.data import COST, TIME
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop
from frontier.problems.flowshop.problem import FlowShop


def search_permutations(run: Run[BufferedFlowShop], share: float) -> None:
    """Run the flow shop's `auto` on the objectives that it knows, and keep what that proves."""
    problem, goal = run.problem, run.goal
    known = [name for name in goal.involved if name in FlowShop.objectives]
    if not known:
        return
    # A flow shop charges setups for units without work, so there it only comes close.
    skips = problem.setups is not None and not problem.data.times[problem.data.has_setups > 0].all()
    setups = problem.setups
    if setups is not None and skips:
        worked = np.array([problem.processing[name] for name in problem.demand]).T > 0
        setups = setups * worked[:, np.newaxis, :]
    flowshop = FlowShop(problem.demand, problem.processing, setups=setups)
    blind = {*goal.involved} - {*known, "job_changes"}
    is_faithful = not blind and _scores_alike(problem, flowshop)
    share = 1.0 if is_faithful and not problem.can_resequence else share / (1 + 2 * len(blind))
    run.report("searching permutations")
    with run.on(flowshop, _nearest(flowshop, goal, known), share) as part:
        registry.execute("auto", part)
    if found := part.entries():
        run.offer(problem.throughout(np.array([entry.genes for entry in found])))
    if part.is_optimal and is_faithful:
        _keep_proof(run, known, found[0].value)


def _nearest(flowshop: FlowShop, goal: Goal, names: list[str]) -> Goal:
    if goal.weights and len(names) > 1:
        return weighted_goal(flowshop, {name: goal.weights[name] for name in names})
    return goal_for(flowshop, names)


def _scores_alike(problem: BufferedFlowShop, flowshop: FlowShop) -> bool:
    same_ticks = flowshop.scale("makespan") == problem.scale("makespan")
    has_setups = problem.setups is not None and problem.setups.any()
    return same_ticks and not (has_setups and not problem.data.times.all())


def _keep_proof(run: Run[BufferedFlowShop], known: list[str], least: float) -> None:
    """The best permutation is the best plan with no job change."""
    if not run.problem.can_resequence:
        run.prove()
    elif run.goal.objectives == (*known, "job_changes"):
        run.bound(least - 1, 1)
    elif run.goal.objectives == ("job_changes", *known):
        run.bound(0, least)


def offer_cheap_setups(run: Run[BufferedFlowShop]) -> None:
    """The order that Karp's patching (1979) finds for the setups of all stations together."""
    problem, data = run.problem, run.problem.data
    stations = np.flatnonzero(data.has_setups).tolist()
    for name, column in (("setup_cost", COST), ("setup_time", TIME)):
        if name in run.goal.involved and stations and problem.mix.units <= MOST_UNITS_TO_ASSIGN:
            arcs = tour_arcs(summed_setups(data, stations, column), data.product, 0, 0)
            order = _patched_tour(arcs)
            run.offer(problem.throughout(data.product[order].astype(np.int32)))


def _patched_tour(arcs: Ints) -> list[int]:
    """Join the cheapest cycles into one, and list it from behind the last node."""
    successors, last = cheapest_successors(arcs), len(arcs) - 1
    while True:
        tour = [int(successors[last])]
        while tour[-1] != last:
            tour.append(int(successors[tour[-1]]))
        if len(tour) == len(arcs):
            return tour[:-1]
        inside, outside = np.array(tour)[:, np.newaxis], np.setdiff1d(np.arange(last), tour)
        added = arcs[inside, successors[outside]] + arcs[outside, successors[inside]]
        added -= arcs[inside, successors[inside]] + arcs[outside, successors[outside]]
        row, column = np.unravel_index(added.argmin(), added.shape)
        one, other = tour[row], outside[column]
        successors[one], successors[other] = successors[other], successors[one]
