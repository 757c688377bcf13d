from itertools import permutations

import pytest

import frontier
from frontier.algorithms.customer_orders import dp
from frontier.algorithms.customer_orders.annealing import search
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import CustomerOrders
from frontier.problems.customer_orders.problem import POLICIES
from tests.naive import customer_orders as naive
from tests.naive.sequences import assert_honest

GOALS = [
    *({"objectives": [name]} for name in CustomerOrders.objectives),
    *(
        {"objectives": names, "all_levels": all_levels}
        for names in permutations(CustomerOrders.objectives, 2)
        for all_levels in (False, True)
    ),
    {"weights": {"setups": 7, "total_completion": 0.5, "setup_time": 1}},
]


def pairs(result):
    return [(point.values["setups"], point.values["total_completion"]) for point in result.points]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("seed", range(4))
def test_every_goal_is_proven_under_every_policy(seed, policy):
    problem = naive.small_book(seed, policy)
    scores = naive.all_scores(problem)
    for goal in GOALS:
        result = frontier.solve(problem, "auto" if seed % 2 else "exact", **goal)
        assert result.status == "optimal"
        assert_honest(result, scores)


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_a_free_frontier_marks_both_policies(algorithm):
    result = frontier.solve(naive.example_b(), algorithm)
    assert pairs(result) == [(5, 1434), (6, 1403), (7, 1376)]
    assert result.details["landmarks"] == {
        "job-based": {"setups": 5, "total_completion": 1434, "setup_time": 181},
        "order-based": {"setups": 9, "total_completion": 1481, "setup_time": 273},
    }


@pytest.mark.parametrize(
    "orders", [{"X": {"A": 1}}, {"X": {"A": 1, "B": 2}}, {"X": {"A": 2}, "Y": {"A": 1}}]
)
@pytest.mark.parametrize("time", [0, 0.25])
def test_the_smallest_books_have_one_proven_point(orders, time):
    products = {name: {"setup": time, "unit_time": time} for name in "AB"}
    for policy in POLICIES:
        result = frontier.solve(CustomerOrders(products, orders, policy))
        assert (result.status, len(result.points)) == ("optimal", 1)
        assert_honest(result, naive.all_scores(result.problem))


def test_twenty_products_and_twenty_orders_are_proven():
    problem = CustomerOrders.generate(orders=20, products=20, policy="job-based")
    result = frontier.solve(problem, "exact")
    assert result.status == "optimal"
    assert pairs(result) <= pairs(frontier.solve(problem, "insertion-tabu"))


def test_a_large_free_frontier_is_bounded_and_beats_both_policies():
    problem = CustomerOrders.generate(orders=200, products=50)
    result = frontier.solve(problem, time_limit=10, progress=lambda now: now.points > 20)
    assert len(result.points) > 20
    assert all(0 < point.bound < point.values["total_completion"] for point in result.points)
    for best in result.details["landmarks"].values():
        found = result.best_within(setups=best["setups"])
        assert found.values["total_completion"] <= best["total_completion"]


@pytest.mark.parametrize("all_levels", [False, True])
def test_exact_without_the_memory_returns_an_honest_frontier(monkeypatch, all_levels):
    problem = naive.example_b()
    truth = [point.values for point in frontier.solve(problem, "exact", all_levels=True).points]
    monkeypatch.setattr(dp, "memory_budget", lambda: 1000)
    result = frontier.solve(problem, "exact", all_levels=all_levels, time_limit=0.5)
    assert result.status == "feasible"
    assert any("did not fit" in note for note in result.notes)
    assert_honest(result, truth)


@pytest.mark.parametrize("policy", POLICIES[:3])
def test_the_search_repeats_whatever_the_cores(monkeypatch, policy):
    problem, found = CustomerOrders.generate(orders=25, products=12, lines=4, policy=policy), []
    for cores in "13":
        monkeypatch.setenv("FRONTIER_THREADS", cores)
        run = Run(problem, goal_for(problem, problem.objectives[:2]), seed=4)
        run.offer(problem.starting_points())
        search(run, patience=9, rounds=4)
        found.append([entry.genes.tolist() for entry in run.entries()])
    assert found[0] == found[1]


@pytest.mark.parametrize("policy", POLICIES)
def test_the_general_searches_keep_to_the_policy(policy):
    problem = naive.small_book(0, policy)
    scores = naive.all_scores(problem)
    for name, settings in {
        "annealing": {},
        "tabu": {"iterations": 50},
        "nsga2": {"generations": 3},
    }.items():
        assert_honest(frontier.solve(problem, name, settings=settings), scores)
