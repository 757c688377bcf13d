import pytest

from frontier.algorithms.line import dp
from frontier.algorithms.line.data import problem_data
from frontier.core.goal import goal_for
from tests.naive import line as naive


@pytest.mark.parametrize("value", ["usage", "setup_cost"])
@pytest.mark.parametrize("seed", range(25))
def test_every_level_has_the_best_of_all_plans(seed, value):
    problem = naive.random_line(seed)
    goal = goal_for(problem, ("setups", value))
    assert dp.fits_table(problem, goal)
    expected = {}
    for scores in naive.all_scores(problem):
        expected[scores["setups"]] = min(
            scores[value], expected.get(scores["setups"], scores[value])
        )
    plans = dp.best_plans(problem_data(problem, goal))
    found = [problem.evaluate(problem.decode(plan)) for plan in plans]
    assert {scores["setups"]: scores[value] for scores in found} == pytest.approx(
        {level: float(least) for level, least in expected.items()}
    )
