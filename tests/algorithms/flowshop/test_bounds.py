import numpy as np
import pytest

from frontier.algorithms.flowshop.bounds import completion_bounds
from frontier.algorithms.flowshop.states import index_states
from frontier.core.goal import goal_for
from frontier.problems.flowshop.bounds import ceilings_of
from frontier.problems.flowshop.evaluation import completion_times
from tests.algorithms.flowshop.cases import SEEDS, case


@pytest.mark.parametrize("room", [3, 6, 60])
@pytest.mark.parametrize("seed", SEEDS)
def test_completion_bounds_are_below_every_way_to_finish_from_every_prefix(seed, room):
    problem, _ = case(seed)
    batch = np.concatenate(list(problem.all_genes()))
    scores, states = problem.score_batch(batch), index_states(problem)
    weights = np.array([[1, 0], [0, 1], [3.7, 1]], dtype=float)
    goal = goal_for(problem, ("makespan", "usage"))
    bounds = completion_bounds(problem, states, goal, weights, room, np.zeros(1, dtype=np.int64))
    costs = scores @ goal.rows.T @ bounds.weights.T
    assert (bounds.whole <= costs.min(axis=0)).all()
    for genes, cost in zip(batch, costs, strict=True):
        codes = states.strides[genes].cumsum()
        so_far = np.outer(states.usage[codes].cumsum(), bounds.weights[:, 1])
        so_far += completion_times(genes, problem.data)[1:] @ bounds.shares.T * bounds.weights[:, 0]
        rest = bounds.rest[codes, np.minimum(genes, bounds.rest.shape[1] - 1)]
        assert (so_far + rest <= cost + 1e-6).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_no_sequence_is_above_the_ceilings(seed):
    problem, _ = case(seed)
    scores = problem.score_batch(np.concatenate(list(problem.all_genes())))
    assert (scores <= ceilings_of(problem.data)).all()
