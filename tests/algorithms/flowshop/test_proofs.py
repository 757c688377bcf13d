"""Every exact method and every bound, against brute force."""

from collections import Counter
from functools import cache
from itertools import permutations

import numpy as np
import pytest

import frontier
from frontier.algorithms.flowshop import auto, box_method, enumeration
from frontier.algorithms.flowshop.bounds import completion_bounds
from frontier.algorithms.flowshop.branch_and_bound import BranchAndBound
from frontier.algorithms.flowshop.line_relaxation import relax, relaxed_objectives
from frontier.algorithms.flowshop.states import index_states
from frontier.core.errors import InputError
from frontier.core.goal import goal_for, weighted_goal
from frontier.core.run import Run
from frontier.core.search.supervisor import Supervisor
from frontier.problems import FlowShop
from frontier.problems.flowshop.evaluation import completion_times
from tests.naive import flowshop as naive
from tests.naive.sequences import assert_honest

SEEDS = range(14)
PAIRS = list(permutations(FlowShop.objectives, 2))
WEIGHTS = {"makespan": 1, "usage": 2.5, "setups": 3, "setup_time": 0.5, "flow_time": 0.1}


@cache
def case(seed):
    data = naive.random_shop(seed)
    rows = [{name: float(value) for name, value in row.items()} for row in naive.all_scores(data)]
    return FlowShop(**data), rows


def pareto_goals(problem):
    singles = [(name,) for name in problem.objectives]
    goals = [goal_for(problem, names) for names in (*PAIRS, *singles)]
    return [*goals, weighted_goal(problem, WEIGHTS)]


def every_goal(problem):
    return [*pareto_goals(problem), *(goal_for(problem, names, True) for names in PAIRS)]


def outcome(problem, goal, method):
    """The result of one method alone, from one poor sequence."""
    run = Run(problem, goal)
    run.offer(problem.mix.batch_order())
    return Supervisor(run, "exact", {}).supervise(lambda: method(run), None)


def assert_proven(result, scores):
    assert result.status == "optimal"
    assert_honest(result, scores)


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


@pytest.mark.parametrize("seed", SEEDS)
def test_label_setting_without_bounds_equals_brute_force(seed):
    problem, scores = case(seed)
    for goal in every_goal(problem):
        assert_proven(
            outcome(problem, goal, lambda run: auto._label_without_bounds(run, 999)), scores
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_label_setting_with_bounds_equals_brute_force(seed, monkeypatch):
    monkeypatch.setattr(box_method, "_FIRST_WIDTH", 2)
    problem, scores = case(seed)
    for goal in pareto_goals(problem):
        assert_proven(outcome(problem, goal, lambda run: box_method.close_boxes(run, 999)), scores)


@pytest.mark.parametrize("seed", range(4))
def test_a_frontier_is_proven_section_by_section_when_few_relaxations_fit(seed, monkeypatch):
    monkeypatch.setattr(box_method, "_MOST_RELAXATIONS", 8)
    problem = FlowShop.generate(seed=seed, demand="7,5,4")
    listed = frontier.solve(problem, "enumeration")
    run = Run(problem, goal_for(problem, ("makespan", "usage")))
    run.offer(problem.starting_points())
    assert len(box_method.weight_sections(run, 4)) > 1
    box_method.close_boxes(run, 10**6)
    assert run.is_optimal
    assert [problem.evaluate(problem.decode(entry.genes))["usage"] for entry in run.entries()] == [
        point.values["usage"] for point in listed.points
    ]


def test_label_setting_that_overflows_claims_no_more_than_it_knows():
    statuses = set()
    for problem, scores in map(case, SEEDS):
        for goal in pareto_goals(problem)[:4]:
            result = outcome(problem, goal, lambda run: box_method.close_boxes(run, 1))
            assert_honest(result, scores)
            statuses.add(result.status)
    assert "feasible" in statuses


@pytest.mark.parametrize("room", [3, 6, 60])
@pytest.mark.parametrize("seed", SEEDS)
def test_completion_bounds_are_below_every_way_to_finish_from_every_prefix(seed, room):
    problem, _ = case(seed)
    batch = np.concatenate(list(problem.all_genes()))
    scores, states = problem.score_batch(batch), index_states(problem)
    weights = np.array([[1, 0], [0, 1], [3.7, 1]], dtype=float)
    goal = goal_for(problem, ("makespan", "usage"))
    bounds = completion_bounds(problem, states, goal, weights, room, np.zeros(1, dtype=np.int64))
    costs = scores @ goal.rows.T @ bounds.weights.T
    assert (bounds.whole <= costs.min(axis=0)).all()
    for genes, cost in zip(batch, costs, strict=True):
        codes = states.strides[genes].cumsum()
        so_far = np.outer(states.usage[codes].cumsum(), bounds.weights[:, 1])
        so_far += completion_times(genes, problem.data)[1:] @ bounds.shares.T * bounds.weights[:, 0]
        rest = bounds.rest[codes, np.minimum(genes, bounds.rest.shape[1] - 1)]
        assert (so_far + rest <= cost + 1e-6).all()


@pytest.mark.parametrize("seed", range(28))
def test_branch_and_bound_finds_the_least_makespan_in_small_steps(seed):
    problem, scores = case(seed)
    branching, best = BranchAndBound(problem), problem.mix.batch_order()
    for _ in range(10_000):
        makespan = int(problem.score_batch(best[np.newaxis])[0, 0])
        best = branching.advance(best, makespan, 300.0, np.zeros(1, dtype=np.int64))
        if branching.floor:
            break
    least = min(row["makespan"] for row in scores)
    assert problem.evaluate(problem.decode(best))["makespan"] == least
    assert problem.scale("makespan").value(branching.floor) == least


@pytest.mark.parametrize("seed", SEEDS)
def test_bounds_from_one_line_hold(seed):
    problem, scores = case(seed)
    for goal in pareto_goals(problem):
        if relaxed_objectives(Run(problem, goal)):
            result = outcome(problem, goal, relax)
            assert_honest(result, scores)
            assert result.lower_bounds
            if set(goal.involved) <= {"setups", "usage"}:
                assert result.status == "optimal"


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


@pytest.mark.parametrize("seed", SEEDS)
def test_enumeration_counts_every_pair_of_scores(seed, monkeypatch):
    monkeypatch.setattr(enumeration, "_SEQUENCES_PER_PIECE", 20)
    monkeypatch.setattr(enumeration, "_KEPT_CELLS", 10)
    problem, scores = case(seed)
    for level, value in PAIRS[seed % 3 :: 3]:
        result = frontier.solve(problem, "enumeration", objectives=(level, value), all_levels=True)
        assert_proven(result, scores)
        census = result.census
        rows = zip(census.levels.tolist(), census.values.tolist(), census.counts, strict=True)
        counted = {
            (problem.scale(level).value(at), problem.scale(value).value(raw)): count
            for at, raw, count in rows
        }
        assert counted == Counter((row[level], row[value]) for row in scores)
        assert result.details["solutions"] == len(scores)


@pytest.mark.parametrize(("demand", "count"), [("5,3,3", 9_240), ("6,4,4", 210_210)])
def test_sequence_counts_of_the_paper(demand, count):
    result = frontier.solve(FlowShop.generate(demand=demand), "enumeration")
    assert result.details["solutions"] == result.census.total == count


def test_enumeration_goes_on_without_counts_when_memory_is_short(monkeypatch):
    problem = FlowShop.generate(demand="6,4,4")
    whole = frontier.solve(problem, "enumeration", all_levels=True)
    monkeypatch.setattr(enumeration, "memory_budget", lambda: 500_000)
    short = frontier.solve(problem, "enumeration", all_levels=True)
    assert (short.status, short.census, short.points) == ("optimal", None, whole.points)
    assert "percentiles" in short.notes[0]


def test_enumeration_refuses_a_large_problem():
    with pytest.raises(InputError, match="too large for enumeration"):
        frontier.solve(FlowShop.generate(demand="6,6,6,6,6"), "enumeration")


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
