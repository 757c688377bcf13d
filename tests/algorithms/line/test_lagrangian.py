"""The Lagrangian bound on its own, where no search can cover for it."""

from functools import partial

import numpy as np
import pytest

from frontier.algorithms.line.auto import plan_with_fewest_setups
from frontier.algorithms.line.data import fewest_setups, model_of, most_setups
from frontier.algorithms.line.lagrangian import cheapest_path, new_tables, relax
from frontier.algorithms.line.scalarisation import tariff_for
from frontier.algorithms.line.subgradient import Climb, ascend, whole_rents
from frontier.core.goal import goal_for
from frontier.problems import Line
from tests.naive import line as naive

PAIRS = [("setups", "usage"), ("setup_cost", "usage"), ("setups", "setup_cost")]
FLAG = np.zeros(1, dtype=np.int64)


def least_priced(problem, goal, tariff, plans):
    """In Python's own integers, which cannot overflow."""
    levels, values = (part.tolist() for part in goal.split(problem.score_batch(plans)))
    pairs = zip(levels, values, strict=True)
    return min(tariff.level_weight * level + tariff.value_weight * value for level, value in pairs)


def climbed(model, tariff, target, steps):
    rents = np.zeros(model.units, np.int64)
    climb = Climb(steps, 1.3, float(target), 4.0, False)
    tables = new_tables(model, None, "product")
    ascend(model, tariff, tables, climb, rents, FLAG)
    return rents


def path_cost(model, tariff, rents, product, positions, starts):
    n, demand = model.units, int(model.demand[product])

    def term(unit, position):
        return demand * position * (position + 1) - n * (2 * unit + 1) * (position + 1)

    usage = sum(
        term(unit, at) - min(term(unit, other) for other in range(n))
        for unit, at in enumerate(positions)
    )
    prices = [tariff.run_price if at else tariff.opening_price for at in starts]
    return (
        tariff.value_weight * model.usage_weight * usage
        + sum(int(price[product]) for price in prices)
        - int(tariff.exit_price[product]) * (positions[-1] == n - 1)
        - sum(int(rents[at]) for at in positions)
    )


@pytest.mark.parametrize("seed", range(30))
def test_each_products_path_equals_the_naive_twin(seed):
    problem, rng = naive.random_line(seed, units=11, products=3), np.random.default_rng(seed)
    model = model_of(problem, goal_for(problem, PAIRS[seed % 3]))
    tariff = tariff_for(model, rng.uniform(-20, 200))
    rents = whole_rents(model, rng.normal(0, 50, model.units) * tariff.value_weight)
    tables = new_tables(model, None, "all")
    for product in np.flatnonzero(model.copies).tolist():
        cost_of = partial(path_cost, model, tariff, rents, product)
        expected = naive.cheapest_positions(
            model.units, model.demand[product], model.limit, cost_of
        )
        assert cheapest_path(model, tariff, rents, tables, product, FLAG) == expected


@pytest.mark.parametrize("objectives", PAIRS)
@pytest.mark.parametrize("seed", range(25))
def test_no_rents_or_price_lift_the_bound_above_the_optimum(seed, objectives):
    problem, rng = naive.random_line(seed, units=10), np.random.default_rng(seed)
    goal = goal_for(problem, objectives)
    model, plans = model_of(problem, goal), np.concatenate(list(problem.all_genes()))
    for price in (0, 0.3, 7, 400, 1e30, -5, -1e30):
        tariff = tariff_for(model, price)
        optimum = least_priced(problem, goal, tariff, plans)
        wild = whole_rents(model, rng.normal(0, 1e19, model.units))
        for rents in (wild, climbed(model, tariff, optimum + abs(optimum) // 10, 100)):
            bounds = {
                relax(model, tariff, rents, new_tables(model, None, keep), FLAG)
                for keep in ("all", "row")
            }
            assert len(bounds) == 1
            assert bounds.pop() <= optimum


def test_the_ascent_closes_most_of_the_gap():
    problem = Line({"A": 5, "B": 4, "C": 2})
    goal = goal_for(problem, PAIRS[0])
    model, plans = model_of(problem, goal), np.concatenate(list(problem.all_genes()))
    tariff, tables = tariff_for(model, 20.0), new_tables(model, None, "row")
    optimum = least_priced(problem, goal, tariff, plans)
    without = relax(model, tariff, np.zeros(model.units, np.int64), tables, FLAG)
    bound = relax(model, tariff, climbed(model, tariff, optimum, 300), tables, FLAG)
    assert 0 <= optimum - bound < 0.3 * (optimum - without)


@pytest.mark.parametrize("seed", range(10))
def test_a_band_gives_the_same_bound_when_wide_and_never_a_lower_one(seed):
    problem = naive.random_line(seed, units=60)
    model = model_of(problem, goal_for(problem, PAIRS[seed % 2]))
    tariff, rents = tariff_for(model, 300.0), np.zeros(model.units, np.int64)
    whole, narrow, wide = (
        relax(model, tariff, rents, new_tables(model, reach, "all"), FLAG)
        for reach in (None, np.full(len(model.demand), 3.0), np.full(len(model.demand), 25.0))
    )
    assert narrow >= wide == whole


@pytest.mark.parametrize("price", [0, 1e18])
def test_the_largest_input_does_not_overflow(price):
    problem = Line({"A": 19_000, "B": 1_000})
    goal = goal_for(problem, PAIRS[0])
    model = model_of(problem, goal)
    tariff = tariff_for(model, price)
    known = least_priced(problem, goal, tariff, problem.starting_points())
    for size in (0, 1e19):
        rents = whole_rents(model, size * np.cos(np.arange(model.units) / 900))
        bound = relax(model, tariff, rents, new_tables(model, None, "row"), FLAG)
        assert (0 if size == 0 else -(2**60)) < bound <= known


@pytest.mark.parametrize("seed", range(150))
def test_the_range_of_setups_is_exact(seed):
    problem = naive.random_line(seed, units=10)
    setups = problem.score_batch(np.concatenate(list(problem.all_genes())))[:, 0]
    assert (fewest_setups(problem), most_setups(problem)) == (setups.min(), setups.max())
    plan = problem.decode(plan_with_fewest_setups(problem))
    assert problem.evaluate(plan)["setups"] == setups.min()
