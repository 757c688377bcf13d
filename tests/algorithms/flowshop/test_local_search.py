import numpy as np
import pytest

import frontier
from frontier.algorithms.flowshop.local_search import LocalSearch
from frontier.core.goal import goal_for, weighted_goal
from frontier.core.run import Run
from frontier.problems import FlowShop
from tests.algorithms.flowshop.cases import TA001


def pareto(run):
    return np.array([entry[:2] for entry in run.front().pareto().entries])


def searched(problem, goal, work):
    run = Run(problem, goal)
    search = LocalSearch(run)
    search.start(run)
    started = pareto(run)
    search.improve(run, work)
    return started, run


@pytest.mark.parametrize(
    "names", [("makespan", "usage"), ("flow_time", "setup_time"), ("usage", "makespan")]
)
def test_the_search_alone_finds_most_of_a_proven_frontier(names):
    problem = FlowShop.generate(seed=2, demand="5,4,3,2")
    proven = frontier.solve(problem, "exact", objectives=names)
    _, run = searched(problem, goal_for(problem, names), 2e7)
    found = {tuple(entry.scores) for entry in run.entries()}
    columns = [problem.objectives.index(name) for name in names]
    exact = problem.score_batch(np.stack([problem.encode(p.solution) for p in proven.points]))
    hits = {tuple(row) for row in exact[:, columns]} & {tuple(np.array(s)[columns]) for s in found}
    assert len(hits) >= 0.85 * len(exact)


def test_the_search_improves_a_thousand_units_along_the_whole_frontier():
    problem = FlowShop.generate(units=1000, products=10, machines=5)
    started, run = searched(problem, goal_for(problem, ("makespan", "usage")), 3e7)
    levels, values = pareto(run).T
    at_start = values[np.searchsorted(levels, started[:, 0], side="right") - 1]
    assert len(levels) > 200
    assert np.median(at_start / started[:, 1]) < 0.9
    assert values[-1] < 1.05 * problem.floors()["usage"]


def test_the_search_improves_a_weighted_sum_of_distinct_jobs():
    started, run = searched(TA001, weighted_goal(TA001, {"makespan": 5, "flow_time": 1}), 1e7)
    assert run.entries()[0].value < started[0, 1]


def test_the_search_fills_dominated_levels_too():
    problem = FlowShop.generate(demand="6,6,6,6,6")
    _, run = searched(problem, goal_for(problem, ("makespan", "usage"), all_levels=True), 1e7)
    assert len(run.entries()) > 5 * len(pareto(run))
