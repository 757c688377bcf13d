"""The heuristics, and the incremental scoring that they rest on."""

import numpy as np
import pytest

import frontier
from frontier.algorithms.common.directions import Direction
from frontier.algorithms.common.local_archive import new_archive
from frontier.algorithms.flowshop.annealing import AnnealingParams, anneal, new_state
from frontier.algorithms.flowshop.beam_search import beam_sequence
from frontier.algorithms.flowshop.local_search import LocalSearch
from frontier.core.goal import goal_for, weighted_goal
from frontier.core.kernels import new_rng
from frontier.core.run import Run
from frontier.problems import FlowShop
from frontier.problems.flowshop.instances import taillard_times
from tests.naive import flowshop as naive

TA001 = FlowShop(processing=taillard_times(873654221, 20, 5))
GO = np.zeros(1, dtype=np.int64)


def pareto(run):
    return np.array([entry[:2] for entry in run.front().pareto().entries])


def searched(problem, goal, work):
    run = Run(problem, goal)
    search = LocalSearch(run)
    search.start(run)
    started = pareto(run)
    search.improve(run, work)
    return started, run


def test_neh_gives_1286_on_taillards_first_instance():
    assert frontier.solve(TA001, "neh", objectives="makespan").points[0].values["makespan"] == 1286


@pytest.mark.parametrize("seed", range(12))
def test_neh_equals_its_naive_twin(seed):
    data = naive.random_shop(seed, counts=(3, 2, 2, 1, 1, 1, 1))
    (point,) = frontier.solve(FlowShop(**data), "neh").points
    assert point.solution == {"sequences": [naive.neh(data)]}


def test_iterated_greedy_reaches_the_optimum_and_repeats():
    first, second = (
        frontier.solve(TA001, "iterated-greedy", objectives="makespan", iterations=500, seed=1)
        for _ in range(2)
    )
    assert first.points[0].values["makespan"] == 1278
    assert first.points == second.points


def test_iterated_greedy_takes_any_setting_on_a_tiny_shop():
    problem = FlowShop(processing={"A": [3, 5], "B": [4, 1]})
    result = frontier.solve(problem, "iterated-greedy", removed=9, temperature=0, iterations=5)
    assert result.points[0].values["makespan"] == 9


def test_auto_proves_taillards_first_instance():
    result = frontier.solve(TA001, objectives="makespan")
    assert (result.status, result.points[0].values["makespan"]) == ("optimal", 1278)


def test_iterated_greedy_reaches_the_optimum_with_setups(data):
    problem = frontier.read(data / "sdst" / "SDST10_ta001.txt")
    result = frontier.solve(problem, "iterated-greedy", objectives="makespan", iterations=20_000)
    assert result.points[0].values["makespan"] == 1330


@pytest.mark.parametrize("with_flow_time", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_scores_kept_move_by_move_equal_the_naive_ones(seed, with_flow_time):
    data = naive.random_shop(seed, counts=(14, 9, 5, 2, 1))
    problem = FlowShop(**data)
    start = problem.random_genes(seed)
    state = new_state(problem.data, start, problem.score_batch(start[np.newaxis])[0])
    weights = np.array([[1, 0, 0, 0, 0], [0, 1, 1, 1, with_flow_time]], dtype=float)
    params = AnnealingParams(weights, Direction(1.0, 0.0, 5.0, 5.0, False), 0.5, 3e5)
    run = Run(problem, goal_for(problem, ("makespan", "usage")))
    run.offer(start)
    archive = new_archive(run.front(), 2)
    anneal(state, problem.data, problem.data.setups.sum(axis=1), params, archive, new_rng(1), GO)

    assert sorted(state.sequence) == sorted(start) and list(state.sequence) != list(start)
    expected = naive.score(data, problem.mix.decode(state.sequence))
    for name, raw in list(zip(problem.objectives, state.scores, strict=True))[: 4 + with_flow_time]:
        assert problem.scale(name).value(int(raw)) == float(expected[name])


@pytest.mark.parametrize("seed", range(6))
def test_the_beam_comes_close_to_the_proven_weighted_optimum(seed):
    problem = FlowShop.generate(seed=seed, demand="8,6,4,3", machines=1 + seed % 3)
    (best,) = frontier.solve(problem, weights={"makespan": 0.1, "usage": 1}).points
    weights = np.array([0.1 * problem.mix.units, 1, 0, 0, 0])
    like, rng = problem.mix.level_order(), np.random.default_rng(seed)
    found = problem.evaluate(
        problem.decode(beam_sequence(problem.data, weights, like, 1e6, rng, GO))
    )
    assert best.proven
    assert 0.1 * found["makespan"] + found["usage"] <= 1.03 * best.values["weighted"]


@pytest.mark.parametrize(
    "names", [("makespan", "usage"), ("flow_time", "setup_time"), ("usage", "makespan")]
)
def test_the_search_alone_finds_most_of_a_proven_frontier(names):
    problem = FlowShop.generate(seed=2, demand="5,4,3,2")
    proven = frontier.solve(problem, "exact", objectives=names)
    _, run = searched(problem, goal_for(problem, names), 2e7)
    found = {tuple(entry.scores) for entry in run.entries()}
    columns = [problem.objectives.index(name) for name in names]
    exact = problem.score_batch(np.stack([problem.encode(p.solution) for p in proven.points]))
    hits = {tuple(row) for row in exact[:, columns]} & {tuple(np.array(s)[columns]) for s in found}
    assert len(hits) >= 0.85 * len(exact)


def test_the_search_improves_a_thousand_units_along_the_whole_frontier():
    problem = FlowShop.generate(units=1000, products=10, machines=5)
    started, run = searched(problem, goal_for(problem, ("makespan", "usage")), 3e7)
    levels, values = pareto(run).T
    at_start = values[np.searchsorted(levels, started[:, 0], side="right") - 1]
    assert len(levels) > 200
    assert np.median(at_start / started[:, 1]) < 0.9
    assert values[-1] < 1.05 * problem.floors()["usage"]


def test_the_search_improves_a_weighted_sum_of_distinct_jobs():
    started, run = searched(TA001, weighted_goal(TA001, {"makespan": 5, "flow_time": 1}), 1e7)
    assert run.entries()[0].value < started[0, 1]


def test_the_search_fills_dominated_levels_too():
    problem = FlowShop.generate(demand="6,6,6,6,6")
    _, run = searched(problem, goal_for(problem, ("makespan", "usage"), all_levels=True), 1e7)
    assert len(run.entries()) > 5 * len(pareto(run))


@pytest.mark.parametrize("algorithm", ["auto", "exact", "neh", "iterated-greedy"])
@pytest.mark.parametrize("demand", [{"A": 1}, {"A": 40}, {"A": 30, "B": 30, "C": 30}])
def test_shops_without_any_time(algorithm, demand):
    problem = FlowShop(demand, {name: [0, 0] for name in demand})
    result = frontier.solve(problem, algorithm, objectives=("makespan", "usage"), time_limit=0.5)
    assert [point.values["makespan"] for point in result.points] == [0]
