import numpy as np
import pytest

from frontier.algorithms.flowshop.branch_and_bound import BranchAndBound
from tests.algorithms.flowshop.cases import case


@pytest.mark.parametrize("seed", range(28))
def test_branch_and_bound_finds_the_least_makespan_in_small_steps(seed):
    problem, scores = case(seed)
    branching, best = BranchAndBound(problem), problem.mix.batch_order()
    for _ in range(10_000):
        makespan = int(problem.score_batch(best[np.newaxis])[0, 0])
        best = branching.advance(best, makespan, 300.0, np.zeros(1, dtype=np.int64))
        if branching.floor:
            break
    least = min(row["makespan"] for row in scores)
    assert problem.evaluate(problem.decode(best))["makespan"] == least
    assert problem.scale("makespan").value(branching.floor) == least
