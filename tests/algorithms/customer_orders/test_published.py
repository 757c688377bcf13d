from itertools import groupby

import numpy as np
import pytest

import frontier
from frontier.algorithms.customer_orders.catalog import InsertionTabuSettings
from frontier.algorithms.customer_orders.published.heuristics import (
    insertion_steps,
    tabu_steps,
    total_completions,
)
from frontier.core.errors import InputError
from frontier.problems import CustomerOrders
from frontier.problems.customer_orders.problem import POLICIES
from tests.naive import customer_orders as naive
from tests.naive.sequences import assert_honest

GO_ON = np.zeros(1, dtype=np.int64)
MILPS = ("milp-positional", "milp-precedence", "milp-orders")
PUBLISHED = ("shortest-total-time", "insertion", "insertion-tabu", *MILPS)


def written(step):
    """A step as the thesis prints it, with a star on the sequence taken."""
    return " ".join(
        f"{''.join(map(str, trial + 1))}={total}{'*' * (row == step.taken)}"
        for row, (trial, total) in enumerate(zip(step.trials, step.totals, strict=True))
    )


def tabu_trace(problem, start):
    sequence = np.array([int(digit) - 1 for digit in start])
    return list(map(written, tabu_steps(problem.data, sequence, InsertionTabuSettings(), GO_ON)))


def least(result):
    return min(point.values["total_completion"] for point in result.points)


def test_example_b_follows_the_published_trace():
    problem = naive.example_b("job-based")
    assert list(map(written, insertion_steps(problem.data, GO_ON))) == [
        "13=668* 31=778",
        "413=1198 143=1126 134=1021*",
        "5134=1616 1534=1497 1354=1513 1345=1487*",
        "21345=1877 12345=1799 13245=1799 13425=1643 13452=1565*",
    ]
    # The thesis prints 1530 for 41352, which breaks its own Theorem 2.
    assert tabu_trace(problem, "13452") == [
        "31452=1642 14352=1434* 13542=1697 13425=1643",
        "41352=1506 14532=1561 14325=1512",
    ]
    assert least(frontier.solve(problem, "insertion")) == 1565
    result = frontier.solve(problem, "insertion-tabu")
    assert (least(result), result.status) == (1434, "feasible")
    assert result.details["product_sequence"] == ["J1", "J4", "J3", "J5", "J2"]


def test_example_a_needs_a_sideways_move():
    problem = naive.example_a("job-based")
    taken = [word for line in tabu_trace(problem, "4312") for word in line.split() if "*" in word]
    assert taken == ["4132=405*", "1432=405*", "1342=370*"]
    assert least(frontier.solve(problem, "insertion")) == 440
    assert least(frontier.solve(problem, "insertion-tabu")) == 370
    assert least(frontier.solve(problem, "insertion-tabu", iterations=2)) == 405


@pytest.mark.parametrize(
    ("algorithm", "problem", "total"),
    [
        ("shortest-total-time", naive.example_a("order-based-no-saving"), 405),
        ("shortest-total-time", naive.example_b("order-based-no-saving"), 1894),
        ("milp-orders", naive.example_a("order-based"), 375),
        ("milp-orders", naive.example_b("order-based"), 1481),
        ("milp-positional", naive.example_a("job-based"), 370),
        ("milp-precedence", naive.example_a("job-based"), 370),
        ("milp-precedence", naive.example_b("job-based"), 1434),
    ],
)
def test_the_worked_examples_are_proven(algorithm, problem, total):
    for name in (algorithm, "exact"):
        result = frontier.solve(problem, name)
        assert (least(result), result.status) == (total, "optimal")


@pytest.mark.parametrize("policy", POLICIES[1:])
@pytest.mark.parametrize("seed", range(8))
def test_the_milps_and_exact_agree_with_brute_force(seed, policy):
    problem = naive.small_book(seed, policy)
    optimum = naive.least_completion(problem)
    for name in ("exact", *(MILPS[:2] if policy == "job-based" else MILPS[2:])):
        result = frontier.solve(problem, name, objectives="total_completion")
        assert (least(result), result.status) == (optimum, "optimal")
        assert name == "exact" or (result.details["gap"], result.details["solver_bound"]) == (
            0,
            optimum,
        )


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("seed", (0, 2, 5))
def test_under_any_policy_a_method_is_honest_or_names_the_fix(seed, policy):
    problem = naive.small_book(seed, policy)
    scores, refused = naive.all_scores(problem), []
    for name in PUBLISHED:
        try:
            for all_levels in (False, True):
                goal = {"objectives": "setups,total_completion", "all_levels": all_levels}
                assert_honest(frontier.solve(problem, name, **goal), scores)
        except InputError as error:
            assert f"breaks the policy {policy}. Use the policy" in str(error)
            refused.append(name)
    if policy == "job-based":
        assert refused == ["shortest-total-time", "milp-orders"]
    else:
        one_product_orders = seed == 2
        assert refused == ([] if policy == "free" or one_product_orders else [*PUBLISHED[1:5]])


def test_a_stopped_milp_reports_the_solvers_gap():
    problem = CustomerOrders.generate(orders=6, products=6, policy="job-based")
    result = frontier.solve(problem, "milp-positional", progress=lambda now: now.points > 0)
    optimum = least(frontier.solve(problem, "exact"))
    assert (result.status, result.details["solver_status"]) == ("feasible", "feasible")
    assert result.details["solver_bound"] <= result.lower_bounds["total_completion"] <= optimum
    assert 1 - result.details["solver_bound"] / least(result) <= result.details["gap"] <= 1


@pytest.mark.parametrize("name", MILPS)
def test_a_model_too_large_to_build_is_refused(name):
    with pytest.raises(InputError, match=r"constraints .* Use exact or auto"):
        frontier.solve(CustomerOrders.generate(orders=200, products=50), name)


@pytest.mark.parametrize("seed", range(8))
def test_a_sequence_of_lots_scores_as_its_best_plan(seed):
    problem, least = naive.small_book(seed, "job-based", 7), {}
    for plan in naive.plans(problem):
        lots = tuple(problem.ordered_products.index(j) for j, _ in groupby(j for _, j in plan))
        least[lots] = min(least.get(lots, np.inf), naive.score(problem, plan)["total_completion"])
    totals = total_completions(problem.data, np.array(list(least)), GO_ON)
    assert totals.tolist() == list(least.values())
