import json
import pickle
from itertools import permutations

import numpy as np
import pytest

from frontier.core.errors import InputError
from frontier.problems import CustomerOrders
from frontier.problems.customer_orders.decoders import by_orders
from frontier.problems.customer_orders.problem import POLICIES
from tests.naive import customer_orders as naive

PRODUCTS = {"A": {"setup": 5, "unit_time": 2}, "B": {"setup": 3, "unit_time": 1}}
ORDERS = {"X": {"A": 1, "B": 4}, "Y": {"A": 3}}


def as_plan(problem, genes):
    return tuple(map(tuple, problem.decode(genes)["sublots"]))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"orders": {"X": {}}}, "order 'X' is empty"),
        ({"orders": {"X": {"A": 0}}}, "order 'X' is empty"),
        ({"orders": {"X": {"Z": 1}}}, "Unknown product in order 'X': 'Z'"),
        ({"orders": {"X": {"A": -2}}}, "quantity of 'A' in order 'X' is -2"),
        ({"orders": {"X": {"A": float("nan")}}}, "quantity of 'A' in order 'X' is nan"),
        ({"orders": {"X": {"A": "many"}}}, "quantity of 'A' in order 'X' is 'many'"),
        ({"orders": {"X": ["A"]}}, "order 'X' is .* must map names"),
        ({"orders": {}}, "0 orders"),
        ({"products": {"A": {"setup": 1}}}, "product 'A' has no unit_time"),
        ({"products": {"A": {"unit_time": 1, "setups": 1}}}, "Did you mean 'setup'"),
        ({"products": {"A": {"unit_time": 1, "setup": -1}}}, "setup of product 'A' is -1"),
        ({"products": {"A": {"unit_time": 1e12}}, "orders": {"X": {"A": 1e12}}}, "too large"),
        ({"policy": "jobbased"}, "Did you mean 'job-based'"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        CustomerOrders(**{"products": PRODUCTS, "orders": ORDERS} | changes)


@pytest.mark.parametrize(
    ("policy", "sublots", "message"),
    [
        ("job-based", "XA XB YA", "one lot, but the plan returns to 'A' at position 3"),
        ("order-based", "XA YA XB", "one block, but the plan returns to 'X' at position 3"),
        ("order-based-no-saving", "XA YA XB", "returns to 'X'"),
        ("free", "XA XB", "never makes 'A' for order 'Y'"),
        ("free", "XA XB YA XB", "'B' for order 'X' twice"),
        ("free", "XA XB YB", "Unknown product for order 'Y': 'B'"),
        ("free", "XA XB ZA", "Unknown order in the plan: 'Z'"),
        ("free", "XA XB Y", r"must be \[order, product\]"),
    ],
)
def test_a_bad_plan_is_refused_with_the_reason(policy, sublots, message):
    with pytest.raises(InputError, match=message):
        plan = {"sublots": [list(pair) for pair in sublots.split()]}
        CustomerOrders(PRODUCTS, ORDERS, policy).evaluate(plan)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("seed", range(4))
def test_every_plan_is_listed_once_and_scored_as_defined(policy, seed):
    problem = naive.small_book(seed, policy)
    batch = np.concatenate(list(problem.all_genes()))
    plans = [as_plan(problem, genes) for genes in batch]
    assert sorted(plans) == sorted(naive.plans(problem))
    assert len(plans) == round(10 ** problem.log10_solutions())
    scores = problem.score_batch(batch)
    assert scores.tolist() == [list(naive.score(problem, plan).values()) for plan in plans]
    for name, column in zip(problem.objectives, scores.T, strict=True):
        assert problem.floors()[name] <= column.min()
        assert name not in problem.constant_objectives() or np.ptp(column) == 0
    everything = np.array(list(permutations(range(6))), dtype=np.int32)
    assert problem.feasible(everything).sum() == len(plans)


@pytest.mark.parametrize("policy", POLICIES)
def test_moves_keep_the_policy_and_reach_every_plan(policy):
    problem = CustomerOrders(PRODUCTS, ORDERS | {"Z": {"A": 2, "B": 2}}, policy)
    allowed, rng = set(naive.plans(problem)), np.random.default_rng(0)
    seen, waiting = set(), [problem.random_genes(0)]
    while waiting:
        genes = waiting.pop()
        if (plan := as_plan(problem, genes)) not in seen:
            seen.add(plan)
            waiting += list(np.unique(problem.neighbours(genes, 300, len(seen)), axis=0))
            child = problem.crossover(genes, problem.from_keys(rng.random(5)), len(seen))
            assert as_plan(problem, child) in allowed
    assert seen == allowed
    assert {as_plan(problem, genes) for genes in problem.starting_points()} <= allowed


@pytest.mark.parametrize("seed", range(16))
def test_a_sequence_of_orders_gets_its_best_first_and_last_products(seed):
    problem = naive.small_book(seed, "order-based", sublots=7 if seed % 4 != 2 else 5)
    names, costs = list(problem.orders), {}

    def cost(plan):
        return np.dot(list(naive.score(problem, plan).values()), (9, 1, 2))

    for plan in naive.plans(problem):
        sequence = tuple(dict.fromkeys(names.index(order) for order, _ in plan))
        costs.setdefault(sequence, []).append(cost(plan))
    for sequence, all_costs in costs.items():
        genes = by_orders(problem.data, np.array(sequence), 9.0, 2.0)
        assert cost(as_plan(problem, genes)) == min(all_costs)


@pytest.mark.parametrize(
    ("problem", "sequence", "shipped"),
    [
        (naive.example_a("order-based-no-saving"), "O2 O3 O1", [225, 55, 125]),
        (naive.example_a("order-based"), "O2 O3 O1", [205, 55, 115]),
        (naive.example_a("job-based"), "J1 J3 J4 J2", [185, 70, 115]),
        (naive.example_b("job-based"), "J1 J4 J3 J5 J2", [77, 205, 252, 509, 391]),
    ],
)
def test_the_worked_examples_ship_as_published(problem, sequence, shipped):
    plan = problem.from_sequences([sequence.split()])
    assert dict(problem.layout(plan).milestones) == dict(zip(problem.orders, shipped, strict=True))
    assert problem.evaluate(plan)["total_completion"] == sum(shipped)


def test_the_layout_is_the_machines_timeline():
    problem = CustomerOrders(PRODUCTS, ORDERS)
    plan = problem.from_sequences([["Y", "X", "X"], ["A", "A", "B"]])
    layout = problem.layout(plan)
    assert [
        (
            step.unit.order,
            step.unit.quantity,
            step.setup_start,
            step.setup_time,
            step.start,
            step.end,
        )
        for step in layout.operations
    ] == [("Y", 3, 0, 5, 5, 11), ("X", 1, 11, 0, 11, 13), ("X", 4, 13, 3, 16, 20)]
    assert layout.milestones == (("Y", 11), ("X", 20))
    assert layout.strips[0].setups == {0, 2}
    assert problem.from_lanes(layout.lanes()) == plan
    assert problem.from_sequences(list(problem.to_sequences(plan).values())) == plan
    with pytest.raises(InputError, match="lists of 1 and 2 names"):
        problem.from_sequences([["Y"], ["A", "B"]])
    with pytest.raises(InputError, match="every ordered product once"):
        problem.from_sequences([["A"]])


def test_decimals_are_exact_and_a_product_nobody_orders_costs_nothing():
    products = {"Idle": {"setup": 99, "unit_time": 1}, "A": {"setup": 0.1, "unit_time": 0.1}}
    problem = CustomerOrders(products, {"X": {"A": 2, "Idle": 0}, "Y": {"A": 2.5}})
    assert problem.evaluate({"sublots": [["X", "A"], ["Y", "A"]]}) == {
        "setups": 1,
        "total_completion": 0.85,
        "setup_time": 0.1,
    }


def test_a_problem_survives_json_and_pickle_and_remembers_its_rows():
    origin = {"current": ["A", "B", "A"], "identifiers": {"A": ["Y", "X"], "B": ["X"]}}
    problem = CustomerOrders(PRODUCTS, ORDERS, "order-based", origin)
    assert CustomerOrders.from_dict(json.loads(json.dumps(problem.to_dict()))) == problem
    assert pickle.loads(pickle.dumps(problem)) == problem
    assert problem.under("free") == problem.replace(policy="free") != problem
    assert problem.current_plan() == {"sublots": [["Y", "A"], ["X", "B"], ["X", "A"]]}


def test_the_generator_follows_the_published_design():
    problem = CustomerOrders.generate(seed=3, orders=20, products=20, setup_factor=0.5)
    assert problem == CustomerOrders.generate(seed=3, orders=20, products=20, setup_factor=0.5)
    assert {n for wanted in problem.orders.values() for n in wanted.values()} == set(range(1, 11))
    assert 25 < max(times["setup"] for times in problem.products.values()) <= 50
    without = CustomerOrders.generate(seed=3, orders=20, products=20, setup_factor=0)
    assert without.orders == problem.orders
    assert not without.data.setup.any()
    assert len(CustomerOrders.generate(orders=500, products=1).orders) == 500
    sparse = CustomerOrders.generate(orders=50, products=30, lines=3)
    assert set(map(len, sparse.orders.values())) == {1, 2, 3}
