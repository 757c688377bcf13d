"""The line's own methods under its rules, against a plain reading of those rules."""

import random
from functools import cache

import numpy as np
import pytest

import frontier
from frontier.algorithms.line import auto, first_plans, subproblem
from frontier.algorithms.line.data import fewest_setups, most_setups, problem_data
from frontier.algorithms.line.local_search import WalkParams, walk
from frontier.algorithms.line.position_model import settle_existence
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import Line
from tests.algorithms.line.test_auto import PAIRS, as_if_large, pairs, snapshots  # noqa: F401
from tests.naive import line as naive
from tests.naive.line_rules import keeps_rules, random_rules
from tests.naive.sequences import assert_honest, sequences

KEYS = ["due", "release", "frozen", "forbidden", "min_run", "max_run", "previous"]
DEMANDS = [(4, 2, 2), (3, 3, 2), (2, 2, 2, 1), (5, 4), (6, 2, 1), (4, 4, 1)]
GOALS = [
    *({"objectives": pair, "all_levels": every} for pair in PAIRS for every in (False, True)),
    *({"objectives": name} for name in Line.objectives),
]
COMBINATIONS = range(1, 2 ** len(KEYS))


@cache
def case(seed):
    """The rules that the seed's bits name, and the scores of all plans that keep them."""
    rng = random.Random(seed)
    demand = dict(zip("ABCD", rng.choice(DEMANDS), strict=False))
    keys = [key for bit, key in enumerate(KEYS) if seed >> bit & 1]
    costs = [[rng.choice([0, 1, 2, 9]) for _ in demand] for _ in demand]
    for _ in range(1 + 4 * (seed % 3 > 0)):  # most draws of many rules leave no plan
        data = {"demand": demand, **random_rules(rng, demand, keys)}
        if plans := [plan for plan in every_order(*demand.items()) if keeps_rules(plan, data)]:
            break
    line = Line(changeovers=costs, **data)
    return line, [scored(line, plan) for plan in plans]


@cache
def every_order(*demand):
    return list(sequences(dict(demand)))


def scored(line, plan):
    steps = [naive.step(line, *pair) for pair in zip([line.previous, *plan], plan, strict=False)]
    setups, cost = map(sum, zip(*steps, strict=True))
    return {"setups": setups, "usage": usage_of(plan), "setup_cost": cost}


usage_of = cache(naive.usage)


def assert_true(result, scores):
    if scores:
        assert result.status != "infeasible"
        assert_honest(result, scores)
    else:
        assert result.status in ("infeasible", "unknown")


def assert_solved(seed):
    line, scores = case(seed)
    result = frontier.solve(line, "exact", **GOALS[seed % len(GOALS)])
    assert result.status == ("optimal" if scores else "infeasible")
    assert not any("general" in note for note in result.notes)
    assert_true(result, scores)


@pytest.mark.parametrize("seed", COMBINATIONS)
def test_the_programme_equals_brute_force(seed):
    assert_solved(seed)


@pytest.mark.parametrize("seed", COMBINATIONS)
def test_every_round_of_narrow_beams_is_honest(seed, as_if_large, snapshots, monkeypatch):  # noqa: F811
    if seed % 4:
        monkeypatch.setattr(auto, "_MOST_PRODUCTS_IN_CP_MODEL", 0)
    if seed % 5 < 2:  # no construction succeeds
        monkeypatch.setattr(auto, "offer_mended", lambda *_: None)
        monkeypatch.setattr(first_plans, "_FIRST_REACH", 1.0)
    assert_solved(seed)
    for claimed in snapshots:
        assert_true(claimed, case(seed)[1])


@pytest.mark.parametrize("seed", COMBINATIONS)
def test_a_run_that_is_cut_short_claims_only_what_is_true(seed, as_if_large, monkeypatch):  # noqa: F811
    (line, scores), remaining = case(seed), Run.remaining.fget
    looks = iter(range(seed * 7 % 40))

    def running_out(run):
        if next(looks, None) is None:
            run.stop()
        return remaining(run)

    monkeypatch.setattr(Run, "remaining", property(running_out))
    assert_true(frontier.solve(line, **GOALS[seed // 2 % len(GOALS)]), scores)


@pytest.mark.parametrize("seed", COMBINATIONS)
def test_cp_sat_repair_and_the_range_of_setups_agree_with_brute_force(seed):
    line, scores = case(seed)
    if line.why_infeasible():
        assert not scores
        return
    run = Run(line, goal_for(line, PAIRS[0]))
    settle_existence(run)
    assert (bool(run.entries()), run.is_optimal) == (bool(scores), not scores)
    if scores:
        (plan,) = (entry.genes for entry in run.entries())
        assert keeps_rules(line.mix.decode(plan), line.to_dict())
        assert np.array_equal(line.mended(plan.copy()), plan)
        setups = [row["setups"] for row in scores]
        assert fewest_setups(line) <= min(setups) <= max(setups) <= most_setups(line)


@pytest.mark.parametrize("seed", range(90))
def test_limits_on_the_objectives_give_that_part_of_the_frontier(seed, as_if_large):  # noqa: F811
    (line, scores), rng = case(seed // 3 * 4), random.Random(seed)
    goal = GOALS[seed % len(GOALS)]
    limits = {
        name: float(rng.choice(scores)[name]) - rng.choice([0.01, 1.01]) if scores else 5
        for name in rng.sample(Line.objectives, rng.randint(1, 2))
    }
    admitted = [row for row in scores if all(row[name] <= limits[name] for name in limits)]
    result = frontier.solve(line, "exact", limits=limits, **goal)
    assert result.status == ("optimal" if admitted else "infeasible")
    assert_true(result, admitted)


def generated(seed, units):
    options = [
        {"days": 4},
        {"days": 3, "release": True},
        {"frozen": 7},
        {"forbidden": 0.2},
        {"min_run": 3},
        {"max_run": 9},
    ]
    chosen = random.Random(seed).sample(options, 1 + seed % 4)
    keys = {key: value for option in chosen for key, value in option.items()}
    return Line.generate(seed=seed, products=5, units=units, changeovers=True, **keys)


@pytest.mark.parametrize(
    "rules",
    [
        {"days": 5, "release": True},
        {"frozen": 50},
        {"forbidden": 0.3},
        {"min_run": 5},
        {"min_run": 5, "days": 5},
    ],
)
def test_repair_gives_the_general_searches_a_start_on_500_units(rules):
    line = Line.generate(products=12, units=500, **rules)
    plans = (line.mix.decode(genes) for genes in line.starting_points())
    assert any(keeps_rules(plan, line.to_dict()) for plan in plans)


def test_walks_keep_the_rules():
    none, flag, count = np.zeros(0, dtype=np.int64), np.zeros(1, dtype=np.int64), 0
    for seed in range(24):
        line = generated(seed, 60)
        goal, data = goal_for(line, PAIRS[seed % 3]), line.to_dict()
        first = frontier.solve(line, objectives="setups", progress=lambda at: at.points > 0)
        start = line.encode(first.points[0].solution)
        for target in (-1, 10**9):
            params = WalkParams(target, 1, goal.level_scale.counts, True, none, none)
            plans = walk(problem_data(line, goal), start, params, 500, flag)
            assert all(keeps_rules(line.mix.decode(plan), data) for plan in plans), seed
            count += len(plans)
    assert count > 300


@pytest.mark.parametrize("seed", range(8))
def test_pruning_changes_nothing(seed, monkeypatch):
    line = generated(seed, 24)
    monkeypatch.setattr(auto, "_LOG10_SMALL", -1)
    monkeypatch.setattr(subproblem, "_FIRST_WIDTHS", (2, 2))
    pruned = frontier.solve(line, "exact")
    monkeypatch.setattr(auto, "_LOG10_SMALL", 99)
    monkeypatch.setattr(auto, "WeightedSumSearch", None)
    plain = frontier.solve(line, "exact")
    assert pruned.status == plain.status == "optimal"
    assert pairs(pruned) == pairs(plain)


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"frozen": list("AAA"), "max_run": 2}, "The frozen units break a rule. From position 1"),
        (
            {"due": {"C": [[2, 1]]}, "release": {"C": [[9, 1]]}, "min_run": 2},
            "The units of 'C' cannot be split into runs that keep these rules: due, min_run",
        ),
        (
            {"forbidden": ["AC", "CA", "BC", "CB"]},
            "cannot be put in any order without a forbidden changeover",
        ),
    ],
)
def test_a_reason_is_given_where_one_is_known(rules, reason):
    rules = rules | {"forbidden": [list(pair) for pair in rules.get("forbidden", [])]}
    result = frontier.solve(Line({"A": 40, "B": 30, "C": 3}, **rules))
    assert result.status == "infeasible"
    assert reason in " ".join(result.notes)
