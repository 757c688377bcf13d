import numpy as np
import pytest

import frontier
from frontier.algorithms.buffered_flowshop.published import genetic, genetic_operators, hybrids
from frontier.core.errors import InputError
from frontier.core.kernels import new_rng
from frontier.problems import BufferedFlowShop
from tests.naive import buffered_flowshop as naive
from tests.naive.sequences import assert_honest

EXAMPLE_B = BufferedFlowShop.examples()[0].problem
WEIGHTS = {"makespan": 1, "setup_cost": 0.3}


def least(data, allowed=lambda orders: True):
    plans = naive.feasible_plans(data)
    return min(values["setup_cost"] for orders, values in plans.items() if allowed(orders))


@pytest.mark.parametrize("variant", ["unconstrained", "unlimited-places", "unlimited-sized"])
@pytest.mark.parametrize("seed", [1, 5, 7, 13])
def test_relaxed_variants_bound_but_offer_only_feasible_plans(seed, variant):
    data = naive.small_case(seed)
    result = frontier.solve(
        BufferedFlowShop(**data), "cp", objectives="setup_cost", variant=variant
    )
    naive.assert_feasible(result)
    assert_honest(result, naive.feasible_plans(data).values())
    sizes = {at: max(buffer["places"]) for buffer in data["buffers"] for at in buffer["after"]}
    if variant != "unlimited-sized":
        sizes = dict.fromkeys(data["machines"][:-1] if variant == "unconstrained" else sizes, 3)
    roomy = data | {
        "buffers": [{"after": [at], "places": [size] * 3} for at, size in sizes.items()]
    }
    assert result.details["relaxed_optimum"] == result.points[0].bound == least(roomy)


@pytest.mark.parametrize(("up", "down"), [(1, 1), (3, 1), (1, 3), (0, 0)])
@pytest.mark.parametrize("seed", [2, 6])
def test_limited_flexibility_proves_nothing(seed, up, down):
    def allowed(orders):
        return all(-down <= orders[0].index(u) - orders[1].index(u) <= up for u in orders[0])

    data = naive.small_case(seed)
    problem = BufferedFlowShop(**data)
    result = frontier.solve(problem, "cp", objectives="setup_cost", max_up=up, max_down=down)
    assert result.points[0].values["setup_cost"] == least(data, allowed)
    assert_honest(result, naive.feasible_plans(data).values())


def test_multistart_from_every_order_is_exact():
    data = naive.small_case(7)
    result = frontier.solve(BufferedFlowShop(**data), "cp-multistart", objectives="setup_cost")
    assert result.points[0].values["setup_cost"] == least(data)


@pytest.mark.parametrize("algorithm", ["cp-shift-swap", "cp-positions", "cp-successors"])
def test_feedback_schemes_repeat_for_a_seed(algorithm):
    problem = BufferedFlowShop(**naive.small_case(2))
    first, second = (
        frontier.solve(problem, algorithm, weights=WEIGHTS, iterations=4) for _ in "12"
    )
    naive.assert_feasible(first)
    assert first.points == second.points


def test_feedback_moves_all_weight_to_an_order_that_always_wins():
    order = np.array([2, 0, 3, 1], dtype=np.int32)
    for kind in (hybrids.Positions, hybrids.Successors):
        memory = kind(4, 10, np.random.default_rng(0))
        memory.learn(order)
        assert memory.at_position[2] == pytest.approx([0.325, 0.225, 0.225, 0.225])
        assert memory.after[1] == pytest.approx([0.25] * 4)
        for _ in range(9):
            memory.learn(order)
        assert memory.draw(order[::-1], extra=True).tolist() == order.tolist()


def test_a_model_too_large_is_refused():
    with pytest.raises(InputError, match="too large to build"):
        frontier.solve(BufferedFlowShop.generate(family="taillard", jobs=1000), "cp")


def test_example_c_crosses_within_a_segment():
    before = np.arange(7)
    one = np.array([before, np.array([1, 3, 4, 6, 2, 7, 5]) - 1, before], dtype=np.int32)
    other = np.array([before[::-1], np.array([3, 4, 5, 1, 6, 7, 2]) - 1, before[::-1]], np.int32)
    for first, second, expected in ((one, other, "1345672"), (other, one, "3451627")):
        child = first.copy()
        genetic_operators.cross(child, second, 10, np.zeros(7, dtype=np.int64))
        assert "".join(map(str, child[1] + 1)) == expected
        assert np.array_equal(child[[0, 2]], [first[0], second[2]])


def rules(**changes):
    still = genetic_operators.CascadeParams(1, *[0.0] * 6, True, 0, np.zeros(0, dtype=np.int32))
    return still._replace(**changes)


@pytest.mark.parametrize("kind", ["forward", "backward", "swap"])
def test_mutations_change_one_free_segment(kind):
    rng, order = new_rng(0), np.arange(6, dtype=np.int32)
    for _ in range(20):
        plan = np.tile(order, (3, 1))
        genetic_operators.mutate(plan, rules(incoming=order, **{kind: 1.0}), rng)
        (row,) = np.flatnonzero((plan != order).any(axis=1))
        early, *_, late = np.flatnonzero(plan[row] != order).tolist()
        between = list(range(early + 1, late))
        expected = {
            "forward": [*between, late, early],
            "backward": [late, early, *between],
            "swap": [late, *between, early],
        }
        assert row > 0
        assert plan[row, early : late + 1].tolist() == expected[kind]


def test_duplicates_go_and_the_elite_is_copied():
    plans = np.array([[[0, 1, 2]], [[0, 1, 2]], [[1, 0, 2]], [[2, 1, 0]]], dtype=np.int32)
    fitness, order, children = np.array([1.0, 1, 1, 5]), np.arange(4), np.zeros_like(plans)
    genetic_operators.cull(plans, fitness, order, rules(), new_rng(0))
    assert (order.tolist(), fitness.tolist()) == ([0, 2, 3, 1], [1, 5, 1, 5])
    genetic_operators.breed(plans, fitness, order, rules(), new_rng(0), children)
    assert np.array_equal(children, plans[[0, 0, 3, 1]])


def test_each_roulette_weighs_a_parent_by_its_own_formula():
    def weight(roulette):
        return genetic_operators.parent_weight(
            130.0, 100.0, 150.0, rules(roulette=roulette, step=0.1)
        )

    assert weight(genetic_operators.RECIPROCAL) == pytest.approx(1 / 4)
    assert weight(genetic_operators.INVERTED) == pytest.approx(20)
    assert weight(genetic_operators.LITERAL) == pytest.approx(130)


@pytest.mark.parametrize(
    ("settings", "chances"), [({}, [0.08, 0.02]), ({"deletion": "each"}, [0.4, 0.1])]
)
def test_the_elite_shares_its_chance_of_deletion(monkeypatch, settings, chances):
    seen = []
    monkeypatch.setattr(genetic, "cull", lambda *arguments: seen.append(arguments[3]))
    frontier.solve(EXAMPLE_B, "cascade-ga", weights=WEIGHTS, generations=2, **settings)
    assert [params.deletion for params in seen] == pytest.approx(chances)
    assert {(params.roulette, params.step) for params in seen} == {
        (genetic_operators.RECIPROCAL, 0.1)
    }


def test_the_other_readings_give_the_released_search():
    problem, readings = (
        BufferedFlowShop.generate(jobs=30),
        {"roulette": "inverted", "deletion": "each"},
    )
    result = frontier.solve(problem, "cascade-ga", weights=WEIGHTS, **readings)
    assert result.points[0].values["weighted"] == 611.6


@pytest.mark.parametrize(
    ("algorithm", "goal"),
    [("cp", {"weights": WEIGHTS}), ("cp", {}), ("cp-cascade", {"weights": WEIGHTS})],
)
def test_work_ends_a_search_without_a_proof_and_repeats(algorithm, goal):
    problem = BufferedFlowShop.generate(jobs=7, machines=3, buffers="1=1")
    first, second = (frontier.solve(problem, algorithm, work=0.005, **goal) for _ in "12")
    naive.assert_feasible(first)
    assert first.points == second.points
    assert first.status == "feasible"


@pytest.mark.parametrize(
    "settings", [{}, {"roulette": "literal", "degression": 20, "placement": "exact", "penalty": 99}]
)
def test_the_genetic_algorithm_solves_example_b_and_repeats(settings):
    first, second = (
        frontier.solve(EXAMPLE_B, "cascade-ga", weights=WEIGHTS, **settings) for _ in "12"
    )
    assert first.points == second.points
    assert first.points[0].values["weighted"] == 475


@pytest.mark.parametrize("settings", [{"elite": 50}, {"one_cut_2": 0.5}])
def test_settings_that_clash_are_refused(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        frontier.solve(EXAMPLE_B, "cascade-ga", **settings)


def test_a_larger_model_goes_on_from_its_completed_hint():
    problem = BufferedFlowShop.generate(
        seed=3, jobs=11, machines=2, models=2, buffers="1=1", fixed_start=True
    )
    proven, result = (
        frontier.solve(problem, name, objectives="setup_cost") for name in ("exact", "cp")
    )
    assert result.status == "optimal"
    assert result.points[0].values["setup_cost"] == proven.points[0].values["setup_cost"]
    assert result.points[0].values["job_changes"] > 0
