import os
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import frontier
from frontier.core.limits import MAX_UNITS
from frontier.problems import Line
from frontier.problems.sequences.usage import position_usage, raw_usage, usage_scale
from frontier.problems.ticks import tick_scale
from tests.naive import sequences as naive

demands = st.lists(st.integers(1, 4), min_size=1, max_size=3).map(
    lambda counts: dict(zip("ABC", counts, strict=False))
)


@given(demands, st.integers(0, 99))
def test_usage_is_exact(demand, seed):
    line = Line(demand)
    genes, counts = line.random_genes(seed), line.mix.counts
    raw, scale = int(raw_usage(genes, counts)), usage_scale(counts)
    assert Fraction(raw * scale.factor + scale.offset, scale.divisor) == naive.usage(genes.tolist())
    prefixes = (np.bincount(genes[:end], minlength=len(counts)) for end in range(1, len(genes) + 1))
    assert raw == sum(position_usage(made, counts, made.sum(), len(genes)) for made in prefixes)


def test_usage_does_not_overflow_at_the_largest_size():
    half = MAX_UNITS // 2
    values = Line({"A": half, "B": half}).evaluate({"sequences": [["A"] * half + ["B"] * half]})
    deviations = (Fraction(min(i, MAX_UNITS - i), 2) for i in range(1, MAX_UNITS + 1))
    assert values["usage"] == float(sum(2 * deviation**2 for deviation in deviations))


@given(demands, st.integers(1, 3), st.integers(0, 99))
def test_a_run_limit_is_refused_exactly_when_impossible_and_else_kept(demand, max_run, seed):
    allowed = {order for order in naive.sequences(demand) if max(naive.runs(order)) <= max_run}
    if not allowed:
        with pytest.raises(frontier.InputError, match=f"max_run is {max_run}.*Raise max_run"):
            Line(demand, max_run=max_run)
        return
    line = Line(demand, max_run=max_run)
    listed = [tuple(line.mix.decode(genes)) for batch in line.all_genes() for genes in batch]
    assert sorted(listed) == sorted(allowed)
    first, second = line.random_genes(seed), line.random_genes(seed + 1)
    moved = [
        *line.neighbours(first, 30, seed),
        *line.annealing_move(first, seed),
        *line.starting_points(),
        line.crossover(first, second, seed),
    ]
    assert {tuple(line.mix.decode(genes)) for genes in moved} <= allowed


def test_neighbours_reach_every_sequence():
    line = Line({"A": 3, "B": 2, "C": 1}, max_run=2)
    reached, edge = set(), [line.random_genes(0)]
    while edge:
        for genes in line.neighbours(edge.pop(), 50, len(reached)):
            if genes.tobytes() not in reached:
                reached.add(genes.tobytes())
                edge.append(genes)
    assert len(reached) == sum(len(batch) for batch in line.all_genes())


def test_kernels_agree_without_the_compiler():
    script = (
        "from frontier.problems import Line; p = Line.generate(max_run=3, changeovers=True);"
        "a, b = p.random_genes(1), p.random_genes(2);"
        "print(p.score_batch(p.neighbours(p.crossover(a, b, 5), 20, 7)).tolist())"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-W", "ignore", "-c", script],
            env=os.environ | {"NUMBA_DISABLE_JIT": setting},
        )
        for setting in "01"
    }
    assert len(outputs) == 1


@pytest.mark.parametrize(
    ("numbers", "divisor"),
    [
        ([1, 2], 1),
        ([0.1, 4697.51], 100),
        ([0.1 + 0.2], 10),
        ([1 / 3], 3),
        ([np.pi], 10**9),
        ([1e12, 0.5e-6], 10**4),
    ],
)
def test_ticks_are_as_coarse_as_the_numbers_and_sums_allow(numbers, divisor):
    assert tick_scale(numbers, terms=100).divisor == divisor


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ({"A": 0}, "demand for 'A' is 0"),
        ({"A": -2}, "demand for 'A' is -2"),
        ({"A": 1.5}, "is 1.5, but it must be a whole number"),
        ({"A": True}, "is True"),
        ({"A": float("nan")}, "is nan"),
        ({}, "demand is empty"),
        ({"": 1}, "named ''"),
        ([2, 1], "must map names"),
        ({"A": 10**12}, "--lot-size"),
    ],
)
def test_bad_demand(demand, message):
    with pytest.raises(frontier.InputError, match=message):
        Line(demand)


def test_a_ragged_matrix_names_its_row():
    with pytest.raises(frontier.InputError, match="from 'B' has 1 entries, but needs 2"):
        Line({"A": 1, "B": 1}, changeovers=[[0, 1], [1]])
