"""Each exact method and bound by itself, on small random lines, against brute force."""

import random
from functools import cache

import numpy as np
import pytest

import frontier
from frontier.algorithms.assembly_line import auto, bounds, lagrangian
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import AssemblyLine
from tests.naive import assembly_line as naive
from tests.naive.sequences import assert_honest, close

NAMES = AssemblyLine.objectives


@cache
def case(seed):
    keys = naive.random_keys(seed)
    return AssemblyLine(**keys), naive.all_scores(keys)


def random_goal(seed, scores):
    """The keywords of `solve`. The limits lie at, or just under, the scores of some plan."""
    rng = random.Random(seed)
    goal = rng.choice(
        [
            {"objectives": rng.sample(NAMES, 1)},
            {"objectives": rng.sample(NAMES, 2)},
            {"objectives": rng.sample(NAMES, 2)},
            {"objectives": rng.sample(NAMES, 2), "all_levels": True},
            {"weights": {name: rng.choice([0.5, 1, 1000]) for name in rng.sample(NAMES, 3)}},
        ]
    )
    limited = rng.sample(NAMES, rng.randrange(3)) if scores else []
    return goal | {"limits": {n: rng.choice(scores)[n] - rng.choice([0, 1]) for n in limited}}


def assert_solved(seed, goal_seed):
    """Return the result, and the scores of the plans within its limits."""
    line, scores = case(seed)
    goal = random_goal(goal_seed, scores)
    result = frontier.solve(line, "exact", **goal)
    admitted = [row for row in scores if all(row[n] <= m for n, m in goal["limits"].items())]
    assert result.status == ("optimal" if admitted else "infeasible"), goal
    if admitted:
        assert_honest(result, admitted)
    return result, admitted


@pytest.mark.parametrize(
    ("objectives", "limits", "points"),
    [
        (["setups", "violations"], {}, [(1, 5), (2, 3), (4, 1), (6, 0)]),
        (["setups", "usage"], {}, [(1, 20.3125), (2, 7.3125), (4, 5.5625)]),
        (["setups", "usage"], {"violations": 1}, [(4, 6.3125)]),
        (["setups", "usage"], {"violations": 0, "minor_violations": 0}, []),
    ],
)
def test_known_frontiers(objectives, limits, points):
    result = frontier.solve(AssemblyLine(**naive.SMALL), objectives=objectives, limits=limits)
    assert [tuple(point.values[n] for n in objectives) for point in result.points] == points
    assert result.status == ("optimal" if points else "infeasible")


@pytest.mark.parametrize("seed", range(40))
def test_small_lines_are_proven_and_ties_go_to_fewer_violations(seed):
    for goal_seed in range(3 * seed, 3 * seed + 3):
        result, admitted = assert_solved(seed, goal_seed)
        for point in () if result.weights else result.points:
            tied = (
                r
                for r in admitted
                if all(r[n] == close(point.values[n]) for n in result.objectives)
            )
            least = min((row["violations"], row["minor_violations"]) for row in tied)
            assert (point.values["violations"], point.values["minor_violations"]) == least


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("method", ["pruned programme", "cp-sat"])
def test_each_proof_needs_no_help_from_the_search(seed, method, monkeypatch):
    monkeypatch.setenv("FRONTIER_THREADS", "1")
    monkeypatch.setattr(auto, "_LOG10_TINY", -1)
    monkeypatch.setattr(auto.LocalSearch, "round", lambda *_: None)
    monkeypatch.setattr(auto.LocalSearch, "break_ties", lambda *_: None)
    if method == "cp-sat":
        monkeypatch.setattr(auto, "_LOG10_LARGEST", -1)
    assert_solved(seed, 1000 + seed)


@pytest.mark.parametrize("seed", range(40))
def test_no_plan_scores_below_the_bound_for_its_setups(seed):
    line, scores = case(seed)
    rows = bounds.least_scores(line, np.array(list(line.floors().values())))
    by_setups = {row[0]: row for row in rows.tolist()}
    for plan in scores:
        for name, raw in zip(NAMES, by_setups[plan["setups"]], strict=True):
            assert line.scale(name).value(raw) <= plan[name] + 1e-9


def test_few_setups_are_bounded_above_the_floor():
    line = AssemblyLine({"A": 6, "B": 6}, ratios=[{"part": "A", "at_most": 1, "window": 2}])
    rows = bounds.least_scores(line, np.array(list(line.floors().values())))
    assert rows[:4, :2].tolist() == [[2, 5], [3, 4], [4, 3], [5, 2]]
    assert rows[0, 3] > line.floors()["usage"]


def test_the_joint_bound_is_true_and_often_beats_the_single_ones():
    gains = 0
    for seed in range(100):
        keys = naive.random_keys(seed, units=6, rules=0)
        line, plans = AssemblyLine(**keys), list(naive.orders(keys["demand"]))
        high = [ratio for ratio in keys["ratios"] if ratio["priority"] == "high"]
        least = min(sum(naive.violations(keys, plan, ratio) for ratio in high) for plan in plans)
        run = Run(line, goal_for(line, ["violations"]))
        bound = lagrangian.joint_bound(run, 1, line.mix.batch_order())
        assert line.floors()["violations"] <= bound <= least
        gains += bound > line.floors()["violations"]
    assert gains >= 3
