import numpy as np
import pytest

import frontier
from frontier.algorithms.flowshop.beam_search import beam_sequence
from frontier.problems import FlowShop
from tests.algorithms.flowshop.cases import GO


@pytest.mark.parametrize("seed", range(6))
def test_the_beam_comes_close_to_the_proven_weighted_optimum(seed):
    problem = FlowShop.generate(seed=seed, demand="8,6,4,3", machines=1 + seed % 3)
    (best,) = frontier.solve(problem, weights={"makespan": 0.1, "usage": 1}).points
    weights = np.array([0.1 * problem.mix.units, 1, 0, 0, 0])
    like, rng = problem.mix.level_order(), np.random.default_rng(seed)
    found = problem.evaluate(
        problem.decode(beam_sequence(problem.data, weights, like, 1e6, rng, GO))
    )
    assert best.proven
    assert 0.1 * found["makespan"] + found["usage"] <= 1.03 * best.values["weighted"]
