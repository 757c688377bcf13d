import pytest

import frontier
from frontier.algorithms.flowshop import box_method, enumeration
from frontier.core.goal import goal_for
from frontier.problems import FlowShop
from tests.algorithms.flowshop.cases import (
    PAIRS,
    SEEDS,
    TA001,
    WEIGHTS,
    assert_proven,
    case,
    outcome,
)
from tests.naive import flowshop as naive


def values(result):
    return [[point.values[name] for name in result.objectives] for point in result.points]


@pytest.mark.parametrize("seed", SEEDS)
def test_exact_equals_brute_force(seed):
    problem, scores = case(seed)
    for names in PAIRS:
        for all_levels in (False, True):
            result = frontier.solve(problem, "exact", objectives=names, all_levels=all_levels)
            assert_proven(result, scores)
    assert_proven(frontier.solve(problem, "exact", weights=WEIGHTS), scores)


@pytest.mark.parametrize("seed", range(6))
def test_methods_agree_beyond_brute_force(seed):
    problem = FlowShop(**naive.random_shop(seed, counts=(4, 3, 3, 2, 1)))
    for names in [("makespan", "usage"), ("setup_time", "makespan"), ("makespan",)]:
        listed = frontier.solve(problem, "enumeration", objectives=names)
        goal = goal_for(problem, names)
        bounded = outcome(problem, goal, lambda run: box_method.close_boxes(run, 10**6))
        found = frontier.solve(problem, objectives=names)
        assert (bounded.status, found.status) == ("optimal", "optimal")
        assert values(bounded) == values(found) == values(listed)


@pytest.mark.parametrize(
    ("algorithm", "demand"), [("enumeration", "4,4,3,2"), ("auto", "5,5,4,4,3")]
)
def test_plans_do_not_depend_on_the_number_of_cores(algorithm, demand, monkeypatch):
    monkeypatch.setattr(enumeration, "_SEQUENCES_PER_PIECE", 10_000)
    problem, results = FlowShop.generate(demand=demand, setups=False), []
    for threads in "13":
        monkeypatch.setenv("FRONTIER_THREADS", threads)
        results.append(frontier.solve(problem, algorithm))
    assert results[0].status == "optimal"
    assert results[0].points == results[1].points


def test_exact_out_of_time_returns_a_bounded_frontier_with_a_note():
    result = frontier.solve(FlowShop.generate(units=300, products=8), "exact", time_limit=0.3)
    assert result.status == "feasible"
    assert len(result.points) > 1
    assert set(result.lower_bounds) == {"makespan", "usage"}
    assert any("no proof" in note for note in result.notes)


def test_auto_proves_taillards_first_instance():
    result = frontier.solve(TA001, objectives="makespan")
    assert (result.status, result.points[0].values["makespan"]) == ("optimal", 1278)


@pytest.mark.parametrize("algorithm", ["auto", "exact", "neh", "iterated-greedy"])
@pytest.mark.parametrize("demand", [{"A": 1}, {"A": 40}, {"A": 30, "B": 30, "C": 30}])
def test_shops_without_any_time(algorithm, demand):
    problem = FlowShop(demand, {name: [0, 0] for name in demand})
    result = frontier.solve(problem, algorithm, objectives=("makespan", "usage"), time_limit=0.5)
    assert [point.values["makespan"] for point in result.points] == [0]
