"""Each bounding kernel by itself, against brute force."""

from functools import cache

import numpy as np
import pytest

from frontier.algorithms.customer_orders.dp_labels import Steps
from frontier.algorithms.customer_orders.dp_products import ProductSpace
from frontier.algorithms.customer_orders.dp_shipments import ShipmentSpace
from frontier.algorithms.customer_orders.lagrangian_lots import lot_bounds
from frontier.algorithms.customer_orders.lagrangian_orders import block_scores, cheapest_sequence
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import CustomerOrders
from tests.naive import customer_orders as naive

PAIR = ("setups", "total_completion")


def all_scores(problem):
    return np.array([list(row.values()) for row in naive.all_scores(problem)])


@pytest.mark.parametrize("seed", range(8))
def test_no_plan_is_below_the_lot_bounds(seed):
    problem = naive.small_book(seed, "job-based" if seed > 5 else "free", 6)
    sums, floors = lot_bounds(Run(problem, goal_for(problem, PAIR)))
    assert (floors <= (all_scores(problem) @ sums.weights.T).min(axis=0) + 1e-6).all()


@pytest.mark.parametrize("seed", range(8))
def test_any_multipliers_bound_the_best_order_based_plan(seed):
    problem, rng = naive.small_book(seed, "order-based", 6), np.random.default_rng(seed)
    scores, blocks = all_scores(problem), block_scores(problem.data)
    for _ in range(20):
        weights, multipliers = rng.uniform(0, (30, 1, 2)), rng.uniform(0, 200, len(blocks))
        rest, uses = cheapest_sequence(problem.data, blocks, weights, multipliers)
        assert rest[0, -1] + multipliers.sum() <= (scores @ weights).min() + 1e-6
        assert uses.sum() == len(blocks)


@pytest.mark.parametrize(
    ("policy", "kind", "names"),
    [("job-based", ProductSpace, PAIR[1:]), ("free", ShipmentSpace, PAIR)],
)
@pytest.mark.parametrize("seed", range(8))
def test_floors_are_below_every_way_to_finish_from_every_state(policy, kind, names, seed):
    problem = naive.small_book(seed, policy, 5 if policy == "free" else 12)
    run = Run(problem, goal_for(problem, names))
    run.offer(problem.starting_points())
    space = kind(run)

    @cache
    def least_to_finish(key, depth):
        if depth == space.depth:
            return np.zeros(len(space.sums.weights))
        keys, least = np.array([key]), np.full(len(space.sums.weights), np.inf)
        shapes = [(space.branching, *more) for more in ([len(key)], [], [], [3])]
        steps = Steps(*(np.empty(shape, dtype=np.int64) for shape in shapes))
        for row in range(space.expand(keys, steps)):
            onward = least_to_finish(tuple(steps.keys[row]), depth + 1)
            least = np.minimum(least, space.sums.weights @ steps.gains[row] + onward)
        assert (space.floors(keys)[0] <= least + 1e-6).all()
        return least

    assert np.isfinite(least_to_finish(tuple(space.root), 0)).all()


@pytest.mark.parametrize("seed", range(12))
def test_no_plan_is_below_shortest_first_with_shared_setups(seed):
    problem = naive.small_book(seed, "free", 6)
    assert problem.floors()["total_completion"] <= all_scores(problem)[:, 1].min()


def test_a_setup_shorter_than_its_number_of_orders_still_counts():
    orders = {f"O{number}": {"J": 1} for number in range(10)}
    problem = CustomerOrders(products={"J": {"setup": 7, "unit_time": 1}}, orders=orders)
    assert problem.floors()["total_completion"] == 10 * 7 + 55
