import math

import numpy as np
import pytest

from frontier import solve
from frontier.algorithms.common.local_archive import new_archive
from frontier.algorithms.flexible_flow_line import annealing_stages
from frontier.algorithms.flexible_flow_line.annealing import Annealing, Order
from frontier.algorithms.flexible_flow_line.annealing_kernels import AnnealingParams, anneal_order
from frontier.core.goal import goal_for, weighted_goal
from frontier.core.kernels import new_rng
from frontier.core.run import Run
from frontier.problems import FlexibleFlowLine
from frontier.problems.flexible_flow_line.dispatching import dispatched, new_scratch
from tests.naive.flexible_flow_line import Line, random_line
from tests.naive.sequences import frontier


def soft_makespan(naive, problem, genes, smoothing):
    lengths = naive.path_lengths(problem.decode(genes)["stages"])
    return smoothing * float(np.logaddexp.reduce(np.array(lengths) / smoothing))


@pytest.mark.parametrize("seed", range(10))
def test_cold_sweeps_only_lower_the_soft_makespan_plus_setups(seed):
    keys = random_line(seed, units=9, stages=3)
    problem, naive, smoothing = FlexibleFlowLine(**keys), Line(keys), 3.0
    run, genes = Run(problem, goal_for(problem, ["makespan"])), problem.random_genes(seed)
    genes = problem.neighbours(genes, 1, seed)[0]
    params = AnnealingParams(run.goal.rows, np.array([1, 0.1, 0, 0]), 0.0, 0.0, 1e-9, 1)
    run.offer(genes)
    archive = new_archive(run.front(), 1)
    rng, scratch, costs = new_rng(seed), annealing_stages.new_stage_scratch(problem.data), []
    for _ in range(8):
        setup_time = problem.evaluate(problem.decode(genes))["setup_time"]
        costs.append(soft_makespan(naive, problem, genes, smoothing) + 0.1 * setup_time)
        annealing_stages.anneal_stages(
            problem.data, genes, 4 * smoothing, params, archive, scratch, rng, run.flag
        )
    assert np.diff(costs).max() < 0.01
    assert costs[-1] < costs[0]
    # After a sweep, the arrivals hold the paths that end with each unit.
    kept = smoothing * np.logaddexp.reduce(scratch.arrivals)
    assert kept == pytest.approx(soft_makespan(naive, problem, genes, smoothing), abs=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_the_search_alone_finds_small_frontiers(seed):
    keys = random_line(seed)
    names = [("makespan", "setup_time"), ("flow_time", "makespan"), ("makespan", "usage")][seed % 3]
    problem = FlexibleFlowLine(**keys)
    run = Run(problem, goal_for(problem, names))
    Annealing(run, tasks=4).search(run, rounds=4)
    found = [(one.level, run.goal.value_scale.value(one.value)) for one in run.entries()]
    expected = frontier((row[names[0]], float(row[names[1]])) for row in Line(keys).all_scores())
    assert np.array(found) == pytest.approx(np.array(expected))


def test_a_line_dispatched_from_its_end_is_feasible_and_no_longer():
    problem = FlexibleFlowLine.generate(
        jobs=9, stages=3, machines=3, varied_machines=True, setups="0"
    )
    times = {name: row[::-1] for name, row in problem.processing.items()}
    mirror = FlexibleFlowLine(problem.stages[::-1], times)
    order = Order(np.arange(9, dtype=np.int32), (1, 0))
    genes = order._replace(mirrored=True).genes(problem.data)
    assert (
        problem.evaluate(problem.decode(genes))["makespan"]
        == mirror.score_batch(order.genes(mirror.data)[None])[0, 0]
    )


def test_a_count_of_rounds_repeats_on_any_number_of_cores(monkeypatch):
    problem, results = FlexibleFlowLine.generate(), []
    for threads in "13":
        monkeypatch.setenv("FRONTIER_THREADS", threads)
        results.append(solve(problem, rounds=3, seed=5).points)
    assert results[0] == results[1]
    assert len(results[0]) > 3


@pytest.mark.parametrize("machines", [1, 2, 10])
def test_auto_beats_rkga(machines):
    problem = FlexibleFlowLine.generate(jobs=30, machines=machines)
    ours = solve(problem, objectives="makespan", rounds=4).points[0]
    theirs = solve(problem, "rkga", objectives="makespan").points[0]
    assert ours.bound <= ours.values["makespan"] < theirs.values["makespan"]


@pytest.mark.parametrize(
    "goal",
    [
        {"all_levels": True},
        {"objectives": "usage,flow_time"},
        {"objectives": "setup_time,makespan"},
        {"weights": {"flow_time": 1, "usage": 0.5}},
    ],
)
def test_every_point_scores_its_values(goal):
    keys = random_line(1, units=30, stages=3)
    for point in solve(FlexibleFlowLine(**keys), rounds=2, **goal).points:
        for name, value in Line(keys).score(point.solution["stages"]).items():
            assert math.isclose(point.values[name], value)


@pytest.mark.parametrize(
    ("algorithm", "settings"),
    [("annealing", {}), ("tabu", {"iterations": 100}), ("nsga2", {"generations": 5})],
)
def test_general_searches_improve_on_a_random_plan(algorithm, settings):
    problem = FlexibleFlowLine.generate(jobs=10, stages=2)
    result = solve(problem, algorithm, settings=settings)
    start = problem.evaluate(problem.decode(problem.random_genes(0)))
    assert result.points[-1].values["setup_time"] < start["setup_time"]


@pytest.mark.parametrize("seed", range(5))
def test_annealing_leaves_a_better_order_and_archives_its_schedule(seed):
    problem, order = FlexibleFlowLine.generate(seed=seed, stages=3), np.arange(20, dtype=np.int32)
    data, run = (
        problem.data,
        Run(problem, weighted_goal(problem, {"setup_time": 2, "flow_time": 1})),
    )
    run.offer(dispatched(data, order, 3))
    archive, rows = new_archive(run.front(), 1), run.goal.rows
    params = AnnealingParams(rows, rows[1].astype(float), 0.0, 0.0, 5.0, 2000)
    anneal_order(data, order, (3, 0), params, archive, new_scratch(data), new_rng(seed), run.flag)
    genes = dispatched(data, order, 3)
    assert sorted(order) == list(range(20))
    assert (
        archive.limits[0] == problem.score_batch(genes[None])[0] @ rows[1] < run.entries()[0].value
    )
    assert archive.genes[0].tolist() == genes.tolist()
