import numba
import numpy as np
import pytest

from frontier.algorithms.flowshop.branch_and_bound import BranchAndBound, _bound
from frontier.problems import FlowShop
from tests.algorithms.flowshop.cases import case
from tests.naive import flowshop as naive
from tests.naive.sequences import sequences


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


bound_of = numba.njit(lambda *arguments: _bound(*arguments))


@pytest.mark.parametrize("seed", range(14))
def test_no_sequence_with_a_nodes_ends_is_below_its_bound(seed):
    keys, rng = naive.random_shop(seed), np.random.default_rng(seed)
    problem = FlowShop(**keys)
    branching, data, names = BranchAndBound(problem), problem.data, list(problem.demand)
    tree, below = branching._tree, list(sequences(keys["demand"]))
    for depth, product in enumerate(rng.permutation(problem.mix.batch_order()).tolist()):
        end = int(rng.integers(2))
        at = -1 - tree.placed[depth, 1] if end else tree.placed[depth, 0]
        below = [sequence for sequence in below if sequence[at] == names[product]]
        least = float(min(naive.makespan(keys, sequence) for sequence in below))
        bound = bound_of(tree, data, branching._excused, depth, end, product)
        assert problem.scale("makespan").value(bound) <= least
        tree.sequence[at], tree.placed[depth + 1] = product, tree.placed[depth] + [1 - end, end]
        tree.load[:] -= data.times[product] + tree.cheapest[product]
    assert problem.scale("makespan").value(bound) == least
