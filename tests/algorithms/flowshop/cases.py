"""Small shops with all their scores, and the goals that every method is held to."""

from functools import cache
from itertools import permutations

import numpy as np

from frontier.core.goal import goal_for, weighted_goal
from frontier.core.run import Run
from frontier.core.search.supervisor import Supervisor
from frontier.problems import FlowShop
from frontier.problems.flowshop.instances import taillard_times
from tests.naive import flowshop as naive
from tests.naive.sequences import assert_honest

SEEDS = range(14)
PAIRS = list(permutations(FlowShop.objectives, 2))
WEIGHTS = {"makespan": 1, "usage": 2.5, "setups": 3, "setup_time": 0.5, "flow_time": 0.1}
TA001 = FlowShop(processing=taillard_times(873654221, 20, 5))
GO = np.zeros(1, dtype=np.int64)


@cache
def case(seed):
    data = naive.random_shop(seed)
    rows = [{name: float(value) for name, value in row.items()} for row in naive.all_scores(data)]
    return FlowShop(**data), rows


def pareto_goals(problem):
    singles = [(name,) for name in problem.objectives]
    goals = [goal_for(problem, names) for names in (*PAIRS, *singles)]
    return [*goals, weighted_goal(problem, WEIGHTS)]


def every_goal(problem):
    return [*pareto_goals(problem), *(goal_for(problem, names, True) for names in PAIRS)]


def outcome(problem, goal, method):
    """The result of one method alone, from one poor sequence."""
    run = Run(problem, goal)
    run.offer(problem.mix.batch_order())
    return Supervisor(run, "exact", {}).supervise(lambda: method(run), None)


def assert_proven(result, scores):
    assert result.status == "optimal"
    assert_honest(result, scores)
