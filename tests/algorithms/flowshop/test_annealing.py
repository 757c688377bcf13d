import numpy as np
import pytest

from frontier.algorithms.common.directions import Direction
from frontier.algorithms.common.local_archive import new_archive
from frontier.algorithms.flowshop.annealing import AnnealingParams, anneal, new_state
from frontier.core.goal import goal_for
from frontier.core.kernels import new_rng
from frontier.core.run import Run
from frontier.problems import FlowShop
from tests.algorithms.flowshop.cases import GO
from tests.naive import flowshop as naive


@pytest.mark.parametrize("with_flow_time", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_scores_kept_move_by_move_equal_the_naive_ones(seed, with_flow_time):
    data = naive.random_shop(seed, counts=(14, 9, 5, 2, 1))
    problem = FlowShop(**data)
    start = problem.random_genes(seed)
    state = new_state(problem.data, start, problem.score_batch(start[np.newaxis])[0])
    weights = np.array([[1, 0, 0, 0, 0], [0, 1, 1, 1, with_flow_time]], dtype=float)
    params = AnnealingParams(weights, Direction(1.0, 0.0, 5.0, 5.0, False), 0.5, 3e5)
    run = Run(problem, goal_for(problem, ("makespan", "usage")))
    run.offer(start)
    archive = new_archive(run.front(), 2)
    anneal(state, problem.data, problem.data.setups.sum(axis=1), params, archive, new_rng(1), GO)

    assert sorted(state.sequence) == sorted(start) and list(state.sequence) != list(start)
    expected = naive.score(data, problem.mix.decode(state.sequence))
    for name, raw in list(zip(problem.objectives, state.scores, strict=True))[: 4 + with_flow_time]:
        assert problem.scale(name).value(int(raw)) == float(expected[name])
