import pytest

from frontier.algorithms.flowshop.line_relaxation import relax, relaxed_objectives
from frontier.core.run import Run
from tests.algorithms.flowshop.cases import SEEDS, case, outcome, pareto_goals
from tests.naive.sequences import assert_honest


@pytest.mark.parametrize("seed", SEEDS)
def test_bounds_from_one_line_hold(seed):
    problem, scores = case(seed)
    for goal in pareto_goals(problem):
        if relaxed_objectives(Run(problem, goal)):
            result = outcome(problem, goal, relax)
            assert_honest(result, scores)
            assert result.lower_bounds
            if set(goal.involved) <= {"setups", "usage"}:
                assert result.status == "optimal"
