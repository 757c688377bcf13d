from itertools import permutations

import numpy as np
import pytest

from frontier import InputError, solve
from frontier.algorithms.flexible_flow_line.catalog import ALGORITHMS
from frontier.algorithms.flexible_flow_line.published.genetic import _swap_pairs
from frontier.algorithms.registry import execute
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import FlexibleFlowLine
from frontier.problems.flexible_flow_line import instances
from tests.naive import flexible_flow_line as naive
from tests.naive.flexible_flow_line import Line, random_line, schedule

A = FlexibleFlowLine(**naive.kurz_one_stage())
B = FlexibleFlowLine(**instances.kurz_four_stages())
PUBLISHED = [item.name for item in ALGORITHMS if item.source and item.name != "mip"]
BRIEF = {"ga1": {"generations": 3}, "ga": {"generations": 3}, "rkga": {"patience": 2}}


def best(problem, algorithm, **settings):
    (point,) = solve(problem, algorithm, objectives="makespan", **settings).points
    return point


@pytest.mark.parametrize(
    ("algorithm", "text"),
    [
        ("slicing", "(6,1,5/2,3,4)"),
        ("multi-fit", "(3,2,4/6,1,5)"),
        ("multiple-insertion", "(1,2,3/5,6,4)"),
        ("doubling", "(6,1,5,2,3,4)"),
    ],
)
def test_one_stage_methods_give_the_printed_schedules(algorithm, text):
    assert (A.encode(best(A, algorithm).solution) == A.encode(schedule(text))).all()


def test_slicing_and_multi_fit_take_the_printed_steps():
    targets = solve(A, "slicing").details["targets"]
    packings = solve(A, "multi-fit").details["packings"]
    assert targets == pytest.approx([17471.67, 20383.61], abs=0.1)
    assert packings == pytest.approx([25973.89, 20896.13, 19059.73], abs=0.1)


def test_ga1_finds_the_one_stage_optimum():
    assert best(A, "ga1").values["makespan"] == pytest.approx(17865.51, abs=0.1)


@pytest.mark.parametrize(
    ("algorithm", "makespan"),
    [
        *[("ch", 320), ("rch", 347), ("sptch", 387), ("ftmih", 388), ("ctmih", 388), ("mmih", 371)],
        *[("johnson-ends", 330), ("johnson-halves", 330), ("ga", 328), ("rkga", 328)],
        *[("bnsptch", 468), ("bnftmih", 441)],
    ],
)
def test_methods_on_the_four_stage_example(algorithm, makespan):
    result = solve(B, algorithm, objectives="makespan")
    assert result.points[0].values["makespan"] == makespan
    assert {"LB1": 283, "LB2": 147, "LB3": 202}.items() <= result.details.items()


def test_jobs_that_skip_the_bottleneck_may_be_due_last():
    assert best(B, "bnsptch", skipping_due="last").values["makespan"] == 404


def test_bnftmih_with_insertion_is_ftmih_when_the_first_stage_is_busiest():
    problem = FlexibleFlowLine.generate(jobs=12, stages=3, skip=0).replace(stages=[1, 3, 3])
    assert best(problem, "bnftmih", later_stages="insertion") == best(problem, "ftmih")


def test_backward_pass_by_hand():
    """Johnson gives A, B, C. Backwards, C and B take a machine each and A goes before C."""
    problem = FlexibleFlowLine([1, 2], {"A": [1, 9], "B": [2, 8], "C": [3, 1]})
    assert best(problem, "backward-pass").solution["stages"] == [
        [["A", "B", "C"]],
        [["A", "C"], ["B"]],
    ]


@pytest.mark.parametrize("seed", range(12))
def test_constructions_agree_with_their_definitions(seed):
    keys = random_line(seed, units=50 if seed == 0 else 9, stages=4)
    problem, naive = FlexibleFlowLine(**keys), Line(keys)
    shortest = sorted(naive.visitors(0), key=lambda unit: naive.modified(0, unit))
    expected = {
        "sptch": naive.rest([naive.greedy(0, shortest, naive.release)]),
        "johnson-ends": naive.johnson([0], [3]),
        "johnson-halves": naive.johnson([0, 1], [2, 3]),
        "ftmih": naive.insertion(lambda times: sum(end - arrival for end, arrival in times)),
        "ctmih": naive.insertion(lambda times: sum(end for end, _ in times)),
        "mmih": naive.insertion(lambda times: max(end for end, _ in times)),
    }
    assert {name: best(problem, name).solution["stages"] for name in expected} == expected


@pytest.mark.parametrize("seed", range(8))
def test_doubling_agrees_with_its_definition(seed):
    problem = FlexibleFlowLine.generate(seed=seed, jobs=12, stages=1, machines=1, setups="1-99999")
    assert best(problem, "doubling").solution["stages"] == [[Line(problem.to_dict()).doubling()]]


def test_rkga_finds_the_best_first_stage_of_a_small_line():
    keys = FlexibleFlowLine.generate(jobs=4, stages=3, skip=0).to_dict()
    naive = Line(keys)
    firsts = [[order[:cut], order[cut:]] for order in permutations(naive.units) for cut in range(5)]
    least = min(naive.score(naive.rest([first]))["makespan"] for first in firsts)
    assert best(FlexibleFlowLine.from_dict(keys), "rkga").values["makespan"] == least


def test_crossover_swaps_about_a_quarter_of_the_genes_in_pairs():
    rows = _swap_pairs(np.random.default_rng(0), np.tile(np.arange(21), (2000, 1)), 0.25)
    assert (np.take_along_axis(rows, rows, axis=1) == np.arange(21)).all()
    assert (rows != np.arange(21)).mean() == pytest.approx(0.25, abs=0.01)


def test_genetic_algorithms_stop_as_published_and_repeat():
    problem = FlexibleFlowLine.generate(jobs=8, stages=2)
    assert solve(problem, "ga").details["generations"] == 160
    assert solve(problem, "ga", least_gain=1).details["generations"] < 160
    assert solve(problem, "rkga", seed=3).points == solve(problem, "rkga", seed=3).points


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_every_method_runs_on_odd_lines_under_the_default_objectives(algorithm):
    lines = [random_line(seed, units=units, stages=1) for seed, units in enumerate([2, 2, 6, 9])]
    lines.append({"stages": [{"machines": 3}], "processing": {"A": [1]}, "initial_setups": [[90]]})
    if algorithm not in PUBLISHED[:5]:
        lines.append(
            {"stages": [{"machines": 2}] * 3, "processing": {"A": [0, 2, 0], "B": [0, 1, 0]}}
        )
    for keys in lines:
        result = solve(FlexibleFlowLine(**keys), algorithm, **BRIEF.get(algorithm, {}))
        assert not any("starting plans" in note for note in result.notes)
        for point in result.points:
            assert (
                Line(keys).score(point.solution["stages"])["makespan"] == point.values["makespan"]
            )


@pytest.mark.parametrize(
    "algorithm", ["doubling", "slicing", "multi-fit", "ga1", "ftmih", "rkga", "mip"]
)
def test_a_stopped_method_offers_nothing_half_built(algorithm):
    run = Run(A, goal_for(A, ["makespan"]))
    run.stop()
    execute(algorithm, run)
    assert not run.entries()


def test_one_stage_methods_refuse_a_longer_line():
    with pytest.raises(InputError, match="one stage, but the line has 4"):
        solve(B, "slicing")
