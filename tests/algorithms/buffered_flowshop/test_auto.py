import itertools

import numpy as np
import pytest

import frontier
from frontier.algorithms.buffered_flowshop import delta_evaluation
from frontier.algorithms.buffered_flowshop.annealing import annealing_slices
from frontier.algorithms.buffered_flowshop.bounds import post_bounds
from frontier.algorithms.buffered_flowshop.branch_and_bound import BranchAndBound
from frontier.algorithms.buffered_flowshop.cp_relaxation import solve_relaxation
from frontier.algorithms.registry import algorithms_for
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import BufferedFlowShop, FlowShop
from frontier.problems.buffered_flowshop.buffer_layouts import with_buffers
from frontier.problems.buffered_flowshop.evaluation import time_plan
from tests.naive import buffered_flowshop as naive
from tests.naive.sequences import assert_honest

EXAMPLE_B = BufferedFlowShop.examples()[0].problem
WEIGHTS = {"makespan": 1, "setup_cost": 0.3}
GOALS = (
    {},
    {"weights": WEIGHTS | {"job_changes": 0.5}},
    {"objectives": "job_changes,makespan"},
    {"objectives": "usage,setup_time"},
    {"objectives": "makespan"},
    {"objectives": "setup_cost,usage"},
    {"objectives": "job_changes,makespan", "all_levels": True},
)


def weighted(problem, algorithm, **settings):
    result = frontier.solve(problem, algorithm, weights=WEIGHTS, **settings)
    naive.assert_feasible(result)
    return result.points[0].values["weighted"]


@pytest.mark.parametrize("algorithm", ["auto", "exact", "enumeration", "cp"])
def test_example_b_is_proven(algorithm):
    result = frontier.solve(EXAMPLE_B, algorithm, weights=WEIGHTS)
    (point,) = result.points
    assert (result.status, point.values["weighted"], point.values["makespan"]) == (
        "optimal",
        475,
        436,
    )
    assert ["".join(order) for order in point.solution["sequences"]] == [
        "J2J3J4J1",
        *["J2J3J1J4"] * 2,
    ]


@pytest.mark.parametrize(("layout", "count"), [("S2=1,S5=1", 1398), ("S2+S5=1", 940)])
def test_example_b_has_so_many_feasible_triples(layout, count):
    result = frontier.solve(with_buffers(EXAMPLE_B, layout), "enumeration", weights=WEIGHTS)
    assert (result.details["solutions"], result.points[0].values["weighted"]) == (count, 475)


def test_example_b_as_a_permutation():
    assert weighted(with_buffers(EXAMPLE_B, "none"), "exact") == 477.8
    assert weighted(EXAMPLE_B, "cp", variant="permutation") == 477.8
    assert weighted(EXAMPLE_B, "cp-cascade") == 477.8
    assert weighted(EXAMPLE_B, "cascade-ga", cascades=1, patience=20) == 477.8


@pytest.mark.parametrize(
    "algorithm", ["exact", "cp", "cp-cascade", "cp-multistart", "cp-successors", "cascade-ga"]
)
def test_example_b_with_a_fixed_input(algorithm):
    fixed = EXAMPLE_B.replace(start=["J1", "J2", "J3", "J4"])
    assert weighted(with_buffers(fixed, "none"), algorithm) == 480.5
    assert weighted(fixed, algorithm) == 477.8


@pytest.mark.parametrize("seed", range(42))
def test_cp_exact_and_brute_force_agree(seed):
    data = naive.small_case(seed)
    problem, scores = BufferedFlowShop(**data), naive.feasible_plans(data).values()
    for algorithm in ("exact", "cp"):
        result = frontier.solve(problem, algorithm, **GOALS[seed % len(GOALS)])
        assert result.status == "optimal"
        assert_honest(result, scores)
        naive.assert_feasible(result)


def medium_case(seed):
    """Too large for the naive listing, with a fixed start, repeats or one access station."""
    options = (
        {"jobs": 10, "fixed_start": True, "buffers": "2=1x1+1x3"},
        {"jobs": 7, "models": 3, "buffers": "1+3=1"},
        {"jobs": 6, "buffers": "3=1x2+1x1"},
        {"jobs": 11, "models": 2, "buffers": "none"},
        {"jobs": 6, "family": "taillard", "buffers": "1=1"},
    )[seed % 5]
    return BufferedFlowShop.generate(seed=seed, sizes=True, **options)


@pytest.mark.parametrize("seed", range(15))
def test_floors_and_branching_agree_with_enumeration(seed):
    problem = medium_case(seed)
    scores = np.concatenate([problem.score_batch(batch) for batch in problem.all_genes()])
    for name, least in zip(problem.objectives, scores.min(axis=0), strict=True):
        run = Run(problem, goal_for(problem, [name]))
        post_bounds(run)
        assert run.front().bounds.least_value <= least
        tree_search = BranchAndBound(run)
        while not tree_search.step(run):
            pass
        assert run.entries()[0].value == least


@pytest.mark.parametrize("seed", range(0, 60, 4))
def test_the_relaxation_is_the_shop_with_room_for_everyone(seed):
    data = naive.small_case(seed)
    problem = BufferedFlowShop(**data)
    run = Run(problem, goal_for(problem, ["makespan"]))
    run.offer(problem.starting_points())
    assert solve_relaxation(run)
    roomy = data | {"buffers": [buffer | {"places": [3] * 6} for buffer in data["buffers"]]}
    least = min(values["makespan"] for values in naive.feasible_plans(roomy).values())
    assert run.front().bounds.least_value == least


@pytest.mark.parametrize("seed", range(5))
def test_annealing_alone_finds_small_frontiers(seed):
    problem = medium_case(seed)
    proven = frontier.solve(problem, "exact", objectives="makespan,setup_cost")
    run = Run(problem, goal_for(problem, proven.objectives), seed)
    run.offer(problem.starting_points())
    list(itertools.islice(annealing_slices(run, seed, timed=False), 300))
    assert [(entry.level, entry.value) for entry in run.entries()] == [
        (point.values["makespan"], point.values["setup_cost"]) for point in proven.points
    ]


@pytest.mark.parametrize("seed", range(30))
def test_a_splice_scores_like_the_whole_plan(seed):
    data = naive.small_case(seed)
    data.pop("start", None)
    problem = BufferedFlowShop(**data)
    plan = problem.random_genes(seed).reshape(problem.shape)
    shop, units, rng = problem.data, problem.mix.units, np.random.default_rng(seed)
    timed, scores = (
        delta_evaluation.new_timed_plan(shop, plan),
        np.zeros((units + 1, 5), dtype=np.int64),
    )
    time_plan(shop, plan, units, timed.ends, timed.scores)
    delta_evaluation.fill_tails(shop, timed, units)
    for low, high in itertools.combinations(np.flatnonzero(timed.cuts).tolist(), 2):
        changed = plan.copy()
        changed[:, low:high] = rng.permuted(plan[:, low:high], axis=1)
        splice = delta_evaluation.Splice(units, high - low, high - low, low, low)
        piece, arrivals = changed[:, low:high].copy(), np.zeros(units, dtype=np.int64)
        delta_evaluation.score_splices(shop, timed, piece, splice, arrivals, scores)
        _, ends, duration, cost = naive.schedule(data, problem.decode(changed)["sequences"])
        assert scores[low, :3].tolist() == [max(ends.values()), cost, duration]


@pytest.mark.parametrize("fixed", [False, True])
@pytest.mark.parametrize("algorithm", algorithms_for("buffered-flowshop"))
def test_every_algorithm_returns_feasible_plans(algorithm, fixed):
    problem = BufferedFlowShop.generate(
        seed=2, jobs=7, models=5, sizes=True, buffers="1+3=1x3+1x1", fixed_start=fixed
    )
    result = frontier.solve(problem, algorithm, time_limit=0.2)
    naive.assert_feasible(result)


def test_auto_is_no_worse_than_the_best_permutation():
    flowshop = FlowShop.generate(seed=5, products=6, units=6, machines=6, setups=False)
    best = frontier.solve(flowshop, objectives="makespan").points[0].values["makespan"]
    result = frontier.solve(with_buffers(flowshop, "1=2,2=2,3=2,4=2,5=2"), time_limit=1)
    naive.assert_feasible(result)
    assert result.objectives == ("makespan", "job_changes")
    assert (result.points[-1].values["makespan"], result.points[-1].values["job_changes"]) == (
        best,
        0,
    )


def test_without_places_the_flow_shops_proof_carries_over():
    flowshop = FlowShop.generate(seed=1, products=20, units=20, machines=2, setups=False)
    theirs, ours = (
        frontier.solve(shop, objectives="makespan")
        for shop in (flowshop, with_buffers(flowshop, "none"))
    )
    assert ours.status == "optimal"
    assert ours.points[0].values["makespan"] == theirs.points[0].values["makespan"]


def test_exact_out_of_time_keeps_a_frontier_with_bounds():
    result = frontier.solve(BufferedFlowShop.generate(jobs=30), "exact", time_limit=0.3)
    naive.assert_feasible(result)
    assert result.status == "feasible"
    assert "no proof" in result.notes[-1]
    assert set(result.lower_bounds) == {"makespan", "setup_cost"}
