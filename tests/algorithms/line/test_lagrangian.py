"""The Lagrangian bound on its own, where no search can cover for it."""

import random
from collections import Counter
from functools import partial
from itertools import groupby

import numpy as np
import pytest

from frontier.algorithms.line.construction import plan_with_fewest_setups
from frontier.algorithms.line.data import FINITE, fewest_setups, most_setups, problem_data
from frontier.algorithms.line.lagrangian import cheapest_path, new_tables, relax
from frontier.algorithms.line.scalarisation import integer_weights, with_charges
from frontier.algorithms.line.subgradient import SubgradientParams, ascend, integer_multipliers
from frontier.core.goal import goal_for
from frontier.problems import Line
from tests.naive import line as naive
from tests.naive.line_rules import keeps_rules, random_rules

PAIRS = [("setups", "usage"), ("setup_cost", "usage"), ("setups", "setup_cost")]
FLAG = np.zeros(1, dtype=np.int64)


def least_sum(problem, goal, weights, plans):
    """In Python's own integers, which cannot overflow."""
    levels, values = (part.tolist() for part in goal.split(problem.score_batch(plans)))
    pairs = zip(levels, values, strict=True)
    return min(weights.level * level + weights.value * value for level, value in pairs)


def ascended(data, weights, target, steps):
    multipliers = np.zeros(data.units, np.int64)
    params = SubgradientParams(steps, 1.3, float(target), 4.0, False)
    tables = new_tables(data, None, "product")
    ascend(data, weights, tables, params, multipliers, FLAG)
    return multipliers


def path_cost(data, weights, multipliers, product, positions, starts):
    n, demand = data.units, int(data.demand[product])

    def term(unit, position):
        return demand * position * (position + 1) - n * (2 * unit + 1) * (position + 1)

    usage = sum(
        term(unit, at) - min(term(unit, other) for other in range(n))
        for unit, at in enumerate(positions)
    )
    penalties = [weights.run_penalty if at else weights.opening_penalty for at in starts]
    return (
        weights.value * data.usage_weight * usage
        + sum(int(penalty[product]) for penalty in penalties)
        - int(weights.exit_penalty[product]) * (positions[-1] == n - 1)
        - sum(int(multipliers[at]) for at in positions)
    )


@pytest.mark.parametrize("seed", range(30))
def test_each_products_path_equals_the_naive_twin(seed):
    problem, rng = naive.random_line(seed, units=11, products=3), np.random.default_rng(seed)
    data = problem_data(problem, goal_for(problem, PAIRS[seed % 3]))
    weights = integer_weights(data, rng.uniform(-20, 200))
    multipliers = integer_multipliers(data, rng.normal(0, 50, data.units) * weights.value)
    tables = new_tables(data, None, "all")
    for product in np.flatnonzero(data.copies).tolist():
        cost_of = partial(path_cost, data, weights, multipliers, product)
        expected = naive.cheapest_positions(data.units, data.demand[product], data.max_run, cost_of)
        assert cheapest_path(data, weights, multipliers, tables, product, FLAG) == expected


@pytest.mark.parametrize("seed", range(40))
def test_a_path_under_windows_and_least_runs_equals_the_naive_twin(seed):
    rng, demand = random.Random(seed), {"A": 6, "B": 5}
    rules = random_rules(rng, {"A": 6, "B": 1}, ["min_run"])
    rules |= {"max_run": rng.randint(3, 6), "due": {"A": [[rng.randint(3, 11), 2]]}}
    problem = Line(demand, release={"A": [[rng.randint(1, 9), 2]]}, **rules)
    data = problem_data(problem, goal_for(problem, PAIRS[0]))
    weights, noise = integer_weights(data, rng.uniform(-20, 200)), np.random.default_rng(seed)
    multipliers = integer_multipliers(data, noise.normal(0, 50, data.units) * weights.value)

    def cost_of(positions, starts):
        # Unlike each other, the units between A's runs break no rule on runs.
        plan = ["A" if at in positions else at for at in range(11)]
        if min(len(list(run)) for name, run in groupby(plan) if name == "A") < problem.min_run:
            return FINITE
        if not keeps_rules(plan, problem.to_dict() | {"min_run": 1, "demand": Counter(plan)}):
            return FINITE
        return path_cost(data, weights, multipliers, 0, positions, starts)

    cost = cheapest_path(data, weights, multipliers, new_tables(data, None, "all"), 0, FLAG)
    assert min(cost, FINITE) == naive.cheapest_positions(11, 6, data.max_run, cost_of)


@pytest.mark.parametrize("objectives", PAIRS)
@pytest.mark.parametrize("seed", range(25))
def test_no_multipliers_or_weight_lift_the_bound_above_the_optimum(seed, objectives):
    problem, rng = naive.random_line(seed, units=10), np.random.default_rng(seed)
    goal = goal_for(problem, objectives)
    data, plans = problem_data(problem, goal), np.concatenate(list(problem.all_genes()))
    for weight in (0, 0.3, 7, 400, 1e30, -5, -1e30):
        weights = integer_weights(data, weight)
        optimum = least_sum(problem, goal, weights, plans)
        wild = integer_multipliers(data, rng.normal(0, 1e19, data.units))
        for multipliers in (wild, ascended(data, weights, optimum + abs(optimum) // 10, 100)):
            bounds = {
                relax(data, weights, multipliers, new_tables(data, None, keep), FLAG)
                for keep in ("all", "row")
            }
            assert len(bounds) == 1
            assert bounds.pop() <= optimum


@pytest.mark.parametrize("seed", range(25))
def test_no_charges_lift_the_bound_above_the_optimum(seed):
    rng, keys = np.random.default_rng(seed), {"forbidden": 0.4 * (seed % 3 < 2), "frozen": seed % 4}
    problem = Line.generate(seed=seed, products=3, units=8, changeovers=True, **keys)
    goal = goal_for(problem, PAIRS[seed % 3])
    data, plans = problem_data(problem, goal), np.concatenate(list(problem.all_genes()))
    for weight, size in ((0.3, 1e19), (7, 30), (-5, 30), (1e30, 1e19)):
        exits = rng.normal(0, size, (3, data.units - 1))
        weights = with_charges(data, integer_weights(data, weight), exits)
        optimum = least_sum(problem, goal, weights, plans[problem.feasible(plans)])
        for steps in (0, 100):
            multipliers = ascended(data, weights, optimum + abs(optimum) // 10, steps)
            assert relax(data, weights, multipliers, new_tables(data, None, "row"), FLAG) <= optimum


def test_charges_close_much_of_what_a_fixed_split_leaves():
    problem = Line.generate(products=4, units=11, changeovers=True)
    goal = goal_for(problem, PAIRS[1])
    data, plans = problem_data(problem, goal), np.concatenate(list(problem.all_genes()))
    fixed, gaps = integer_weights(data, 0.5), []
    optimum = least_sum(problem, goal, fixed, plans)
    for weights in (fixed, with_charges(data, fixed, None)):
        multipliers = ascended(data, weights, optimum, 500)
        gaps.append(
            optimum - relax(data, weights, multipliers, new_tables(data, None, "row"), FLAG)
        )
    assert 0 <= gaps[1] < gaps[0] / 2


def test_the_ascent_closes_most_of_the_gap():
    problem = Line({"A": 5, "B": 4, "C": 2})
    goal = goal_for(problem, PAIRS[0])
    data, plans = problem_data(problem, goal), np.concatenate(list(problem.all_genes()))
    weights, tables = integer_weights(data, 20.0), new_tables(data, None, "row")
    optimum = least_sum(problem, goal, weights, plans)
    without = relax(data, weights, np.zeros(data.units, np.int64), tables, FLAG)
    bound = relax(data, weights, ascended(data, weights, optimum, 300), tables, FLAG)
    assert 0 <= optimum - bound < 0.3 * (optimum - without)


@pytest.mark.parametrize("seed", range(10))
def test_a_band_gives_the_same_bound_when_wide_and_never_a_lower_one(seed):
    problem = naive.random_line(seed, units=60)
    data = problem_data(problem, goal_for(problem, PAIRS[seed % 2]))
    weights, multipliers = integer_weights(data, 300.0), np.zeros(data.units, np.int64)
    whole, narrow, wide = (
        relax(data, weights, multipliers, new_tables(data, reach, "all"), FLAG)
        for reach in (None, np.full(len(data.demand), 3.0), np.full(len(data.demand), 25.0))
    )
    assert narrow >= wide == whole


@pytest.mark.parametrize("weight", [0, 1e18])
def test_the_largest_input_does_not_overflow(weight):
    problem = Line({"A": 19_000, "B": 1_000})
    goal = goal_for(problem, PAIRS[0])
    data = problem_data(problem, goal)
    weights = integer_weights(data, weight)
    known = least_sum(problem, goal, weights, problem.starting_points())
    for size in (0, 1e19):
        multipliers = integer_multipliers(data, size * np.cos(np.arange(data.units) / 900))
        bound = relax(data, weights, multipliers, new_tables(data, None, "row"), FLAG)
        assert (0 if size == 0 else -(2**60)) < bound <= known


@pytest.mark.parametrize("seed", range(150))
def test_the_range_of_setups_is_exact(seed):
    problem = naive.random_line(seed, units=10)
    setups = problem.score_batch(np.concatenate(list(problem.all_genes())))[:, 0]
    assert (fewest_setups(problem), most_setups(problem)) == (setups.min(), setups.max())
    plan = problem.decode(plan_with_fewest_setups(problem))
    assert problem.evaluate(plan)["setups"] == setups.min()
