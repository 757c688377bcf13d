import csv
from collections import Counter
from itertools import groupby

import numpy as np
import pytest

import frontier
from frontier.algorithms.resequencing import auto, catalog, dp_stage
from frontier.core.errors import InputError
from frontier.core.goal import goal_for
from frontier.problems.instances import product_names
from frontier.problems.resequencing.problem import Resequencing
from tests.naive import resequencing as naive
from tests.naive.sequences import assert_honest


def mix(*counts):
    return dict(zip(product_names(len(counts)), counts, strict=True))


def levels(problem, algorithm="exact", all_levels=True):
    result = frontier.solve(problem, algorithm, all_levels=all_levels)
    assert result.status == "optimal"
    return {point.values["setups"]: round(point.values["usage"], 4) for point in result.points}


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (Resequencing(mix(2, 1, 1), 10), {30: 27.5} | {31 + k: 21.5 - k for k in range(10)}),
        (
            Resequencing(mix(2, 2, 2, 2), 2),
            {8: 34, 9: 28, 10: 22} | dict.fromkeys(range(11, 17), 18),
        ),
        (
            Resequencing(mix(3, 3, 1, 1), 2),
            {8: 32.5, 9: 25, 10: 17.5, 11: 15, 12: 13, 13: 13, 14: 13, 15: 15},
        ),
        (
            Resequencing(mix(4, 2, 1), 1, start="free"),
            {3: 9.4286, 4: 4.2857, 5: 2.8571, 6: 2.2857, 7: 1.7143},
        ),
    ],
)
def test_known_frontiers(problem, expected):
    assert levels(problem) == expected


def test_known_ends_with_two_places():
    found = list(levels(Resequencing(mix(3, 2, 2), 2, buffer=2)).items())
    assert (found[0], found[-1]) == ((6, 27.4286), (14, 5.7143))


@pytest.mark.parametrize(
    ("counts", "processes", "expected"),
    [
        ((2, 2, 2, 2), 2, 9),
        ((2, 2, 2, 2), 3, 13),
        ((2, 2, 2, 2), 4, 17),
        ((3, 2, 1), 5, 15),
        ((3, 2, 1), 7, 21),
        ((2, 2, 2), 6, 19),
    ],
)
def test_levels_match_the_denominators_of_published_void_ratios(counts, processes, expected):
    assert len(levels(Resequencing(mix(*counts), processes))) == expected


@pytest.mark.parametrize("seed", range(54))
@pytest.mark.parametrize("algorithm", ["exact", "enumeration"])
def test_equals_brute_force(algorithm, seed):
    arguments = naive.random_arguments(seed)
    problem, scores = Resequencing(**arguments), naive.scores(**arguments)
    for all_levels in (False, True):
        result = frontier.solve(
            problem, algorithm, objectives="setups,usage", all_levels=all_levels
        )
        assert result.status == "optimal"
        assert_honest(result, scores)


@pytest.mark.parametrize(
    "goal",
    [
        {"objectives": "setups"},
        {"objectives": "usage"},
        {"objectives": "usage,setups"},
        {"objectives": "usage,setups", "all_levels": True},
        {"weights": {"setups": 1.5, "usage": 1}},
    ],
)
@pytest.mark.parametrize("algorithm", ["auto", "enumeration"])
def test_other_goals(algorithm, goal):
    arguments = {"demand": mix(3, 2, 1), "processes": 2, "max_run": 2}
    result = frontier.solve(Resequencing(**arguments), algorithm, **goal)
    assert result.status == "optimal"
    assert_honest(result, naive.scores(**arguments))


@pytest.mark.parametrize("seed", range(18))
def test_enumeration_counts_every_plan(seed):
    arguments = naive.random_arguments(seed)
    problem, plans = Resequencing(**arguments), naive.plans(**arguments)
    result = frontier.solve(problem, "enumeration", objectives="setups,usage")
    expected = Counter(
        (score["setups"], float(score["usage"])) for score in map(naive.score, plans)
    )
    census, scale = result.census, problem.scale("usage")
    pairs = zip(census.levels.tolist(), map(scale.value, census.values.tolist()), strict=True)
    assert dict(zip(pairs, census.counts.tolist(), strict=True)) == expected
    assert result.details["solutions"] == len(plans)


def test_enumeration_goes_on_over_many_batches():
    problem = Resequencing(mix(2, 1, 1), 9)
    result = frontier.solve(problem, "enumeration", all_levels=True)
    assert result.details["solutions"] == result.census.total == 5_542_861
    assert {p.values["setups"]: p.values["usage"] for p in result.points} == levels(problem)


def test_enumeration_refuses_a_large_tree():
    with pytest.raises(InputError, match="too large for enumeration"):
        frontier.solve(Resequencing(mix(3, 3, 3, 3), 6), "enumeration")


@pytest.mark.parametrize("changes", [{"buffer": 0}, {"demand": {"A": 1}}, {"demand": {"A": 3}}])
def test_a_problem_without_choices_has_one_point(changes):
    assert len(levels(Resequencing(**{"demand": mix(2, 2), "processes": 3} | changes))) == 1


def test_a_buffer_as_long_as_the_sequence_allows_any_order():
    one = levels(Resequencing(mix(4, 3, 2), 1, start="free"))
    assert levels(Resequencing(mix(4, 3, 2), 1, buffer=10**12)) == one


def test_clearing_back_pointers_keeps_the_plans(monkeypatch):
    problem = Resequencing.generate(units=150, processes=2, buffer=2, start="given", max_run=4)
    expected = frontier.solve(problem, "exact", all_levels=True).points
    monkeypatch.setattr(dp_stage, "_LINKS_BETWEEN_CLEANINGS", 100)
    assert frontier.solve(problem, "exact", all_levels=True).points == expected


def test_exact_without_memory_returns_plans_and_says_so(monkeypatch):
    problem = Resequencing.generate(products=8, units=80, buffer=3, start="given")
    monkeypatch.setattr(auto, "memory_budget", lambda: 1_000_000)
    monkeypatch.setattr(
        "frontier.algorithms.resequencing.weighted_sum._MOST_STATES_IN_A_BEAM", 10_000
    )
    result = frontier.solve(problem, "exact")
    assert result.status == "feasible"
    assert "too large for the memory" in result.notes[0]
    assert len(result.points) > 30
    assert np.mean(list(result.gaps().values())) < 0.25


def test_the_guess_at_what_can_be_proven():
    def guess(problem):
        return catalog.within_reach(problem, goal_for(problem, problem.objectives))

    day = Resequencing.generate(products=11, units=485, processes=1, buffer=3, start="given")
    assert guess(Resequencing(mix(3, 3, 3, 3), 6))
    assert guess(day)
    assert not guess(day.replace(processes=3))
    assert not guess(day.replace(start="free"))


def test_all_published_problems_are_proven(data):
    with (data / "mcmullen" / "resequencing.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 55
    for row in rows:
        count = len(
            levels(Resequencing(mix(*map(int, row["demand"].split())), int(row["processes"])))
        )
        voids = float(row["ant_colony_void_pct"]) / 100 * count
        assert voids == pytest.approx(round(voids), abs=0.01)


def test_a_real_day_in_its_own_order(data):
    order = frontier.read(data / "roadef2005" / "022_3_4_EP_RAF_ENP").origin.current
    assert len(list(groupby(order))) == 70
    found = levels(Resequencing(Counter(order), 1, start=order), all_levels=False)
    assert (min(found), max(found)) == (63, 90)
    assert (found[63], found[90]) == pytest.approx((167_574.169, 161_047.002), abs=1e-3)
