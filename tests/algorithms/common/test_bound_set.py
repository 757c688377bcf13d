import math
import random
from fractions import Fraction

import numpy as np
import pytest

from frontier.algorithms.common.bound_set import BoundSet
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import Line


def naive_bound(lines, level):
    """The least whole value on or above every line, in exact fractions."""
    heights = [(Fraction(least) - Fraction(a) * level) / Fraction(b) for a, b, least in lines]
    return math.ceil(max([0, *heights]))


@pytest.mark.parametrize("bits", [4, 20, 40, 62])
def test_integer_bounds_are_exact_even_where_products_overflow(bits):
    rng = random.Random(bits)
    for _ in range(100):
        lines = [[rng.randint(low, 2 ** rng.randint(1, bits)) for low in (0, 1, -2)] for _ in "abc"]
        levels, bounds = [rng.randint(0, 2 ** rng.randint(0, bits)) for _ in range(5)], BoundSet()
        for line in lines:
            bounds.add(*line)
        assert bounds.at(np.array(levels)).tolist() == [naive_bound(lines, at) for at in levels]


def test_a_negative_weight_bounds_only_its_own_level_and_never_overflows():
    bounds, levels = BoundSet(), np.array([0, 5, 2**61])
    bounds.add(-8, 2, -3)
    assert bounds.at(levels).tolist() == [0, 0, 0]
    low, middle, high = bounds.at(levels, exactly=True).tolist()
    assert (low, middle) == (0, 19) and 19 < high <= naive_bound([(-8, 2, -3)], 2**61)


def test_the_table_of_every_level_follows_new_lines():
    rng, bounds = random.Random(0), BoundSet(most_level=30)
    for _ in range(60):
        bounds.add(rng.randint(-3, 9), rng.randint(1, 2), rng.randint(0, 200))
        exactly = rng.random() < 0.5
        assert (bounds.at_every_level(exactly) == bounds.at(np.arange(31), exactly)).all()


def test_floats_are_rounded_to_a_bound_that_is_valid_and_close():
    rng = random.Random(0)
    for _ in range(500):
        line = (10 ** rng.uniform(-6, 9), rng.choice([1.0, 0.3]), 10 ** rng.uniform(0, 18))
        levels, bounds = [0, *(rng.randint(0, 10**power) for power in (1, 3, 9))], BoundSet()
        bounds.add_floats(np.array([line[:2]]), np.array(line[2:]))
        for level, bound in zip(levels, bounds.at(np.array(levels)).tolist(), strict=True):
            exact = naive_bound([line], level)
            assert bound <= exact
            assert line[2] > 1e9 or bound >= exact - 2


def test_whole_floats_lose_nothing_and_a_rounding_error_gains_nothing():
    bounds = BoundSet()
    bounds.add_floats(np.array([[1.0, 0], [0, 1], [2, 1]]), np.array([3, 7 + 1e-12, 20]))
    assert bounds.least_level == 3
    assert bounds.at(np.array([3, 5, 99])).tolist() == [14, 10, 7]


@pytest.mark.parametrize("except_found", [False, True])
def test_only_bounds_that_except_the_front_are_capped_by_it(except_found):
    line = Line({"A": 2, "B": 2})
    run = Run(line, goal_for(line, ("setups", "usage")))
    run.offer([[0, 0, 1, 1], [0, 1, 1, 0]])
    bounds = BoundSet(except_found=except_found)
    bounds.add(1, 0, 2)
    bounds.add(0, 1, 1000)
    bounds.publish(run)
    front = run.front()
    assert front.bounds.least_level == 2
    expected = front.values.tolist() if except_found else [1000, 1000]
    assert [front.bounds.up_to[level] for level in (2, 3)] == expected
    assert run.is_optimal == except_found
