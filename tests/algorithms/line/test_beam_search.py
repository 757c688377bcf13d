import numpy as np
import pytest

from frontier.algorithms.line.beam_search import keep_best
from frontier.algorithms.line.data import FINITE, NEVER, problem_data
from frontier.algorithms.line.lagrangian import Relaxation, new_tables, relax
from frontier.algorithms.line.scalarisation import integer_weights
from frontier.algorithms.line.subgradient import integer_multipliers
from frontier.algorithms.line.subproblem import search
from frontier.core.goal import goal_for
from frontier.core.run import Run
from tests.naive import line as naive

PAIRS = [("setups", "usage"), ("setup_cost", "usage"), ("setups", "setup_cost")]


@pytest.mark.parametrize("width", [1, 4, 5000])
@pytest.mark.parametrize("seed", range(12))
def test_no_plan_that_a_beam_misses_is_below_what_it_left_out(seed, width):
    problem, rng = naive.random_line(seed), np.random.default_rng(seed)
    run = Run(problem, goal_for(problem, PAIRS[seed % 3]))
    data = problem_data(problem, run.goal)
    weights, tables = integer_weights(data, rng.uniform(0, 50)), new_tables(data, None, "all")
    multipliers = integer_multipliers(data, rng.normal(0, 5, data.units) * weights.value)
    relax(data, weights, multipliers, tables, run.flag)
    relaxation = Relaxation(weights, multipliers, tables)
    plans, left_out = search(data, relaxation, run.front(), width, FINITE - 1, run.flag)
    run.offer(plans)
    levels, values = run.goal.split(problem.score_batch(np.concatenate(list(problem.all_genes()))))
    missed = values < run.front().to_beat(levels)
    assert ((weights.level * levels + weights.value * values)[missed] >= left_out).all()
    assert width < 5000 or left_out >= FINITE


@pytest.mark.parametrize("seed", range(20))
def test_keep_best_equals_a_stable_sort(seed):
    rng = np.random.default_rng(seed)
    ranks, width = rng.integers(rng.choice([3, 1000]), size=50), int(rng.integers(1, 60))
    order, items = np.argsort(ranks, kind="stable"), np.arange(50)
    count, cut = keep_best(ranks.copy(), items, 50, width, np.empty(100, np.int64))
    assert items[:count].tolist() == sorted(order[:width])
    assert cut == (ranks[order[width]] if width < 50 else NEVER)
