import numpy as np
import pytest

from frontier.algorithms.line.data import problem_data
from frontier.algorithms.line.local_search import WalkParams, walk
from frontier.core.goal import goal_for
from frontier.problems import Line
from tests.naive import line as naive

PAIRS = [("setups", "usage"), ("setup_cost", "usage"), ("setups", "setup_cost")]
FLAG, NONE = np.zeros(1, dtype=np.int64), np.zeros(0, dtype=np.int64)


def walked(problem, goal, start, target, levels=NONE, values=NONE):
    params = WalkParams(target, 1, goal.level_scale.counts, False, levels, values)
    return walk(problem_data(problem, goal), start, params, 500, FLAG)


@pytest.mark.parametrize("seed", range(30))
def test_walks_stay_feasible_and_go_one_way(seed):
    problem = naive.random_line(seed, units=60, products=6)
    goal = goal_for(problem, PAIRS[seed % 3])
    for target, direction in ((-1, -1), (10**9, 1)):
        plans = walked(problem, goal, problem.random_genes(seed), target)
        assert len(plans)
        assert problem.feasible(plans).all()
        levels, _ = goal.split(problem.score_batch(plans))
        assert (direction * np.diff(levels) > 0).all()


def test_a_walk_fills_every_level_and_reports_only_gains():
    problem = Line({"A": 20, "B": 14, "C": 9, "D": 5})
    goal, start = goal_for(problem, PAIRS[0]), problem.mix.batch_order()
    levels, values = goal.split(problem.score_batch(walked(problem, goal, start, 30)))
    assert levels.tolist() == list(range(4, 31))
    assert values[0] < problem.score_batch(start[np.newaxis])[0, 1]
    assert not len(walked(problem, goal, start, 30, levels.copy(), values))
