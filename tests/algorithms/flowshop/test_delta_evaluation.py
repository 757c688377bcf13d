import numba
import numpy as np
import pytest

from frontier.algorithms.flowshop.delta_evaluation import best_insertion, new_heads_and_tails
from frontier.problems import FlowShop
from tests.naive import flowshop as naive

inserted = numba.njit(lambda *arguments: best_insertion(*arguments))


@pytest.mark.parametrize("seed", range(14))
def test_a_unit_goes_to_the_first_best_position_from_the_start(seed):
    keys, rng = naive.random_shop(seed), np.random.default_rng(seed)
    problem = FlowShop(**keys)
    genes = rng.permutation(problem.mix.batch_order())
    names, data = problem.mix.decode(genes), problem.data
    for length, product in enumerate(genes.tolist()):
        ring = np.roll(range(length + 1), rng.integers(length + 1)).tolist()
        spans = {
            at: naive.makespan(keys, [*names[:at], names[length], *names[at:length]]) for at in ring
        }
        best = min(ring, key=spans.get)
        at, ticks = inserted(genes, length, product, data, new_heads_and_tails(data), ring[0])
        assert (at, problem.scale("makespan").value(ticks)) == (best, float(spans[best]))
