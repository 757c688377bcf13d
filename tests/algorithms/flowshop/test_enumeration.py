from collections import Counter

import pytest

import frontier
from frontier.algorithms.flowshop import enumeration
from frontier.core.errors import InputError
from frontier.problems import FlowShop
from tests.algorithms.flowshop.cases import PAIRS, SEEDS, assert_proven, case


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
