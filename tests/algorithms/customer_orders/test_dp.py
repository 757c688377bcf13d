"""Each programme on its own, from a poor plan, so that no search can cover for it."""

import numpy as np
import pytest

from frontier.algorithms.customer_orders.bounds import publish
from frontier.algorithms.customer_orders.dp import DynamicProgramme
from frontier.algorithms.customer_orders.dp_labels import BITS
from frontier.algorithms.customer_orders.dp_orders import OrderSpace, _floors
from frontier.algorithms.customer_orders.dp_products import ProductSpace
from frontier.algorithms.customer_orders.dp_shipments import ShipmentSpace
from frontier.algorithms.customer_orders.dp_sublots import SublotSpace
from frontier.algorithms.customer_orders.lagrangian_lots import lot_bounds
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import CustomerOrders
from tests.naive import customer_orders as naive
from tests.naive.sequences import frontier

COMPLETION = ("total_completion",)
GOALS = [("setups", *COMPLETION), ("setup_time", *COMPLETION), COMPLETION]


def solved(problem, space, names, width=10**6, all_levels=False):
    run = Run(problem, goal_for(problem, names, all_levels))
    run.offer(problem.random_genes(0))
    DynamicProgramme(run, space(run), width).solve()
    return run


def points(run):
    return [entry[:2] for entry in run.front().pareto().entries]


def assert_bounds_hold(run, truth):
    bounds = run.front().bounds
    assert not run.is_optimal or points(run) == truth
    for level, value in truth:
        assert (bounds.least_level or 0) <= level
        assert (bounds.lookup()(level) or 0) <= value


@pytest.mark.parametrize(
    ("policy", "space"),
    [
        ("free", SublotSpace),
        ("free", ShipmentSpace),
        ("job-based", ProductSpace),
        ("order-based", OrderSpace),
    ],
)
@pytest.mark.parametrize("seed", range(12))
def test_a_programme_matches_brute_force(policy, space, seed):
    problem = naive.small_book(seed, policy, 6 if policy == "free" or seed % 4 == 2 else 8)
    scores = naive.all_scores(problem)
    for names in [COMPLETION] if space is ProductSpace else GOALS:
        pairs = [(row[names[0]] * (len(names) - 1), row[names[-1]]) for row in scores]
        run = solved(problem, space, names)
        assert run.is_optimal
        assert points(run) == frontier(pairs)
        assert_bounds_hold(solved(problem, space, names, width=1), frontier(pairs))


@pytest.mark.parametrize("seed", range(40))
def test_the_shipping_programme_and_the_lot_bounds_hold_on_larger_books(seed):
    problem, names = naive.small_book(seed, "free", 11), GOALS[seed % 3]
    truth = points(solved(problem, SublotSpace, names))
    assert points(solved(problem, ShipmentSpace, names)) == truth
    narrow = solved(problem, ShipmentSpace, names, width=3)
    publish(narrow, *lot_bounds(narrow))
    assert_bounds_hold(narrow, truth)


@pytest.mark.parametrize("seed", range(16))
def test_the_order_relaxation_prunes_no_point(seed):
    problem, names = (
        naive.small_book(seed, "order-based", 9 if seed % 4 == 2 else 14),
        GOALS[seed % 2],
    )
    truth = points(solved(problem, OrderSpace, names, all_levels=True))
    assert points(solved(problem, OrderSpace, names)) == truth


def test_a_lot_may_start_before_a_wave_that_its_first_order_does_not_lead():
    """With 11 ticks of setups, A comes before the lot of B from which O4 and O6 ship first."""
    rows = [(1, 1, 9, 2, 0, 9, 0, 3, 3), (4, 7, 0, 6, 1, 8, 1, 5, 1)]
    run = solved(naive.book(rows, "free"), ShipmentSpace, GOALS[1])
    assert points(run) == [(8, 314), (11, 309), (13, 287)]


def test_sets_may_span_several_words():
    """Each order has products of its own, so shortest first is optimal."""
    products = {f"P{j}": {"setup": j % 7, "unit_time": 1 + j % 5} for j in range(70)}
    orders = {f"O{o}": {f"P{j}": 1 + o for j in range(o, 70, 3)} for o in range(3)}
    problem = CustomerOrders(products, orders, "job-based")
    optimum = problem.under("order-based-no-saving").floors()["total_completion"]
    run = solved(problem, ProductSpace, COMPLETION)
    assert (run.is_optimal, points(run)) == (True, [(0, optimum)])


def test_an_order_states_floor_is_the_rest_plus_the_multipliers_of_open_orders():
    rng, orders = np.random.default_rng(0), BITS + 8
    rest, multipliers = rng.normal(size=(3, orders + 1, 4)), rng.normal(size=(3, orders))
    sets = rng.random((5, orders)) < 0.5
    sets[1, :BITS] = sets[0, :BITS]  # these differ in the second word alone
    keys, expected = [], []
    for done in sets:
        high, low = divmod(sum(2**order for order in np.flatnonzero(done).tolist()), 2**BITS)
        for last in range(4):
            keys.append([low, high, done.sum(), last])
            expected.append(rest[:, done.sum(), last] + multipliers[:, ~done].sum(axis=1))
    assert np.allclose(_floors(rest, multipliers, np.array(keys)), expected)
