import numpy as np
import pytest

from frontier.algorithms.common.local_archive import new_archive
from frontier.algorithms.flexible_flow_line.annealing_kernels import AnnealingParams
from frontier.algorithms.flexible_flow_line.iterated_greedy import insert_best, iterated_greedy
from frontier.core.goal import weighted_goal
from frontier.core.kernels import new_rng
from frontier.core.run import Run
from frontier.problems import FlexibleFlowLine
from frontier.problems.flexible_flow_line.dispatching import dispatched, new_scratch
from tests.naive.flexible_flow_line import Line, random_line

WEIGHTS = np.array([0.0, 2.0, 1.0, 0.0])
ROWS = np.array([[0, 0, 0, 0], [0, 2, 1, 0]])


def naive_cost(line, order):
    """Of some units, which every stage takes in the same order."""
    names, stages = [line.units[unit] for unit in order], []
    for stage in line.stages:
        visitors = [name for name in names if line.time(stage, name)]
        stages.append(line.greedy(stage, visitors, line.completions(stages)))
    score = line.score(stages)
    return 2 * score["setup_time"] + score["flow_time"]


@pytest.mark.parametrize("seed", range(15))
def test_a_unit_goes_to_the_first_cheapest_place(seed):
    keys, rng = random_line(seed, units=8, stages=3), np.random.default_rng(seed)
    data, line = FlexibleFlowLine(**keys).data, Line(keys)
    order = rng.permutation(8)[: rng.integers(1, 9)].astype(np.int32)
    first, last = sorted(rng.integers(len(order), size=2).tolist())
    *rest, unit = order.tolist()
    trials = [[*rest[:place], unit, *rest[place:]] for place in range(first, last + 1)]
    best = min(trials, key=lambda trial: naive_cost(line, trial))

    params, scores = AnnealingParams(ROWS, WEIGHTS, 0.0, 0.0, 1.0, 1), np.zeros(4, dtype=np.int64)
    cost = insert_best(data, order, (first, last), (3, 0), params, new_scratch(data), scores)
    assert (order.tolist(), cost) == (best, naive_cost(line, best))


@pytest.mark.parametrize("seed", range(5))
def test_the_search_leaves_a_better_order_and_archives_its_schedule(seed):
    keys = random_line(seed, units=20, stages=3)
    problem, line, order = FlexibleFlowLine(**keys), Line(keys), np.arange(20, dtype=np.int32)
    data, run = (
        problem.data,
        Run(problem, weighted_goal(problem, {"setup_time": 2, "flow_time": 1})),
    )
    run.offer(dispatched(data, order, 3))
    archive = new_archive(run.front(), 1)
    params = AnnealingParams(ROWS, WEIGHTS, 0.0, 0.0, 5.0, 2000)
    iterated_greedy(
        data, order, (3, 0), params, archive, new_scratch(data), new_rng(seed), run.flag
    )
    assert sorted(order) == list(range(20))
    assert archive.limits[0] == naive_cost(line, order) < naive_cost(line, range(20))
    assert archive.genes[0].tolist() == dispatched(data, order, 3).tolist()
