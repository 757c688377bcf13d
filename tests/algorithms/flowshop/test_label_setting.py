import pytest

from frontier.algorithms.flowshop import auto
from tests.algorithms.flowshop.cases import SEEDS, assert_proven, case, every_goal, outcome


@pytest.mark.parametrize("seed", SEEDS)
def test_label_setting_without_bounds_equals_brute_force(seed):
    problem, scores = case(seed)
    for goal in every_goal(problem):
        assert_proven(
            outcome(problem, goal, lambda run: auto._label_without_bounds(run, 999)), scores
        )
