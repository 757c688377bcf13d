from itertools import permutations

import numpy as np
import pytest

from frontier.algorithms.buffered_flowshop.bounds import post_bounds
from frontier.algorithms.buffered_flowshop.lagrangian import least_sum, station_arcs, tour_bounds
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import BufferedFlowShop
from tests.naive import buffered_flowshop as naive

NAMES = ("makespan", "setup_cost", "setup_time")


@pytest.mark.parametrize("seed", range(42))
def test_no_plan_is_below_the_tour_bounds(seed):
    data = naive.small_case(seed)
    problem, rng = BufferedFlowShop(**data), np.random.default_rng(seed)
    scores = np.array([[row[n] for n in NAMES] for row in naive.feasible_plans(data).values()])
    run, arcs = Run(problem, goal_for(problem, NAMES[:2])), station_arcs(problem)
    for weights in (*np.eye(3), *rng.random((3, 3))):
        least = least_sum(run, arcs, np.append(weights, [0, 0]))
        assert least <= (scores @ weights).min() + 1e-9


@pytest.mark.parametrize("seed", range(3))
def test_the_bounds_hold_at_every_level_of_every_pair(seed):
    problem = BufferedFlowShop.generate(seed=seed, jobs=5, buffers="2=1")
    plans = np.concatenate(list(problem.all_genes()))
    for names in permutations(NAMES, 2):
        run = Run(problem, goal_for(problem, names))
        run.offer(plans)
        front = run.front()
        bounds = tour_bounds(run).at(front.levels)
        assert (bounds <= front.values).all()
        assert bounds[-1] > 0.6 * front.values[-1]


def test_stations_that_share_an_order_share_a_tour():
    problem = BufferedFlowShop.generate(jobs=40, buffers="none")
    run = Run(problem, goal_for(problem, ["setup_cost"]))
    post_bounds(run)
    by_station = run.front().bounds.least_value
    assert least_sum(run, station_arcs(problem), run.goal.rows[1]) > 1.15 * by_station
