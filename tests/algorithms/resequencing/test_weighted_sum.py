"""The methods for large problems, run on problems whose true frontier is known."""

import numpy as np
import pytest

import frontier
from frontier.algorithms.resequencing import auto, bounds, weighted_sum
from frontier.algorithms.resequencing.beam_search import BeamParams, beam_search
from frontier.algorithms.resequencing.bounds import Relaxation, Subproblem
from frontier.algorithms.resequencing.dp import Limits, state_space
from frontier.algorithms.resequencing.lagrangian import empty_tables, fill
from frontier.algorithms.resequencing.local_search import switch_to_children
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems.resequencing.problem import Resequencing
from tests.naive import resequencing as naive
from tests.naive.sequences import assert_honest

GOING = np.zeros(1, dtype=np.int64)


@pytest.fixture
def only_beams(monkeypatch):
    monkeypatch.setattr(auto, "_prove", lambda *arguments: False)
    monkeypatch.setattr(weighted_sum, "_FIRST_WIDTH", 1)


def raw_scores(problem, arguments):
    scale = problem.scale("usage")
    return np.array(
        [
            (row["setups"], int((row["usage"] * scale.divisor - scale.offset) / scale.factor))
            for row in naive.scores(**arguments)
        ]
    )


def solve(problem, all_levels, **options):
    return frontier.solve(problem, objectives="setups,usage", all_levels=all_levels, **options)


@pytest.mark.parametrize("seed", range(36))
def test_any_multipliers_bound_every_plan_and_a_beam_knows_what_it_dropped(seed):
    arguments, rng = naive.random_arguments(seed), np.random.default_rng(seed)
    problem = Resequencing(**arguments)
    space, (setups, usage) = state_space(problem.data), raw_scores(problem, arguments).T
    relaxation = Relaxation.fitting(space)
    for value in (0, 3, 40, -10):
        costs = usage + value * setups
        subproblem = Subproblem(value, rng.integers(-20, 20, (len(relaxation.bands), space.units)))
        relaxation.raise_bound(
            subproblem, problem.by_process(problem.random_genes(0)), 10**6, GOING
        )
        assert subproblem.bound <= costs.min()
        for width in (1, 3):
            params = BeamParams(value, width, int(rng.choice(costs)), spread=2, pareto=False)
            best, least_dropped = beam_search(
                space, relaxation.completion_bounds(subproblem), params, Limits(GOING, 10**9)
            )
            found = dict(zip(best.setups.tolist(), best.usage.tolist(), strict=True))
            missed = usage < [found.get(level, np.inf) for level in setups.tolist()]
            assert (costs[missed] >= least_dropped).all()
            assert problem.feasible(best.plans).all()
            assert problem.score_batch(best.plans).tolist() == [*map(list, found.items())]


@pytest.mark.parametrize("seed", range(18))
def test_the_relaxation_equals_its_definition(seed):
    arguments, rng = naive.random_arguments(seed) | {"processes": 1}, np.random.default_rng(seed)
    arguments["buffer"] *= 3  # what the three processes of the longest row could reach
    problem = Resequencing(**arguments)
    (band,) = Relaxation.fitting(state_space(problem.data)).bands
    multipliers, weight = rng.integers(-9, 9, problem.mix.units), int(rng.integers(-9, 9))
    source, scale = problem.mix.decode(problem.data.source), problem.scale("usage")
    expected = naive.relaxed_cost(
        source,
        band.reach,
        problem.max_run,
        weight * scale.step,
        [int(m) * scale.step for m in multipliers],
    )
    bound = fill(band, weight, multipliers, empty_tables(band))
    assert scale.value(bound) == pytest.approx(float(expected))


@pytest.mark.parametrize("seed", range(36))
def test_claims_hold_after_every_round(seed, only_beams, monkeypatch):
    arguments = naive.random_arguments(seed)
    problem, scores = Resequencing(**arguments), naive.scores(**arguments)
    for all_levels in (False, True):
        for width in (1, 2, 10_000):
            states = width * problem.processes * problem.mix.units
            monkeypatch.setattr(weighted_sum, "_MOST_STATES_IN_A_BEAM", states)
            result = solve(problem, all_levels)
            assert_honest(result, scores)
        assert result.status == "optimal"


@pytest.mark.parametrize("seed", range(9, 18))
@pytest.mark.parametrize("cells", [0, 150, 300])
def test_claims_hold_with_coarser_relaxations_or_none(seed, cells, only_beams, monkeypatch):
    arguments = naive.random_arguments(seed)
    monkeypatch.setattr(bounds, "MOST_CELLS", cells)
    result = solve(Resequencing(**arguments), all_levels=seed % 2, time_limit=0.1)
    assert_honest(result, naive.scores(**arguments))


@pytest.mark.parametrize("all_levels", [False, True])
@pytest.mark.parametrize("max_run", [None, 3])
def test_beams_reach_the_full_programme_on_a_longer_order(all_levels, max_run, monkeypatch):
    problem = Resequencing.generate(units=50, processes=2, buffer=2, start="given", max_run=max_run)
    exact = solve(problem, all_levels)
    assert exact.status == "optimal"
    truth = [point.values for point in exact.points]
    monkeypatch.setattr(auto, "_prove", lambda *arguments: False)
    result = solve(problem, all_levels)
    assert result.status == "optimal"
    assert_honest(result, truth)
    monkeypatch.setattr(weighted_sum, "_MOST_STATES_IN_A_BEAM", 100 * 16)
    assert_honest(solve(problem, all_levels), truth)


def test_the_number_of_cores_does_not_change_the_plans(only_beams, monkeypatch):
    problem = Resequencing.generate(units=30, processes=2, start="given")
    found = []
    for threads in ("1", "3"):
        monkeypatch.setenv("FRONTIER_THREADS", threads)
        found.append(solve(problem, all_levels=False).points)
    assert found[0] == found[1]


def test_switching_to_children_fills_levels_between_repeated_sequences():
    problem = Resequencing({"A": 12, "B": 8, "C": 5}, 3, start="free", max_run=6)
    run = Run(problem, goal_for(problem, problem.objectives))
    run.offer([np.tile(problem.by_process(genes)[-1], 3) for genes in problem.starting_points()])
    assert {entry.level % 3 for entry in run.entries()} == {0}
    switch_to_children(run)
    assert {entry.level % 3 for entry in run.entries()} == {0, 1, 2}
