import pytest

import frontier
from frontier.algorithms import registry
from frontier.algorithms.common.bound_set import BoundSet
from frontier.algorithms.line import auto, dp, subproblem, weighted_sum
from frontier.core import limits
from frontier.core.goal import goal_for
from frontier.problems import Line
from tests.naive import line as naive
from tests.naive.sequences import assert_honest

PAIRS = [("setups", "usage"), ("setup_cost", "usage"), ("setups", "setup_cost")]


def line(*demand, **options):
    return Line({f"P{number}": count for number, count in enumerate(demand)}, **options)


def pairs(result):
    return [tuple(point.values[name] for name in result.objectives) for point in result.points]


@pytest.fixture
def as_if_large(monkeypatch):
    """Send small problems through the bounds, with beams so narrow that they drop much."""
    monkeypatch.setattr(auto, "_LOG10_SMALL", -1)
    monkeypatch.setattr(dp, "MOST_CELLS", 0)
    monkeypatch.setattr(subproblem, "_FIRST_WIDTHS", (1, 1))


@pytest.fixture
def snapshots(monkeypatch):
    """What a run claims after each round."""
    taken, publish = [], BoundSet.publish

    def recording(bounds, run, levels):
        publish(bounds, run, levels)
        fields = run.state.result_fields()
        taken.append(
            frontier.Result(
                run.problem, run.goal.objectives, run.goal.all_levels, "", {}, 0, 0, **fields
            )
        )

    monkeypatch.setattr(BoundSet, "publish", recording)
    return taken


def stop_after(monkeypatch, count):
    search, left = weighted_sum.WeightedSumSearch._next_tasks, iter(range(count))
    monkeypatch.setattr(
        weighted_sum.WeightedSumSearch,
        "_next_tasks",
        lambda *given: [] if next(left, None) is None else search(*given),
    )


def test_the_frontier_of_four_two_one():
    result = frontier.solve(line(4, 2, 1), "exact", all_levels=True)
    found = [(setups, round(usage, 4)) for setups, usage in pairs(result)]
    assert found == [(3, 9.4286), (4, 4.2857), (5, 2.8571), (6, 2.2857), (7, 1.7143)]
    assert result.status == "optimal"


@pytest.mark.parametrize("all_levels", [False, True])
@pytest.mark.parametrize("objectives", PAIRS)
def test_exact_equals_brute_force(objectives, all_levels):
    for seed in range(30):
        problem = naive.random_line(seed)
        result = frontier.solve(problem, "exact", objectives=objectives, all_levels=all_levels)
        assert result.status == "optimal", seed
        assert_honest(result, naive.all_scores(problem))


@pytest.mark.parametrize("all_levels", [False, True])
@pytest.mark.parametrize("objectives", PAIRS)
@pytest.mark.parametrize("seed", range(8))
def test_every_round_is_honest_and_the_last_is_a_proof(
    seed, objectives, all_levels, as_if_large, snapshots, monkeypatch
):
    if seed % 2:
        monkeypatch.setattr(auto, "_MOST_PRODUCTS_IN_CP_MODEL", 0)
    problem = naive.random_line(seed + 100 * PAIRS.index(objectives), units=16, whole_costs=True)
    result = frontier.solve(problem, "exact", objectives=objectives, all_levels=all_levels)
    assert result.status == "optimal"
    truth = naive.programme(problem, *objectives)
    for claimed in [*snapshots, result]:
        assert_honest(claimed, truth)


@pytest.mark.parametrize("seed", range(16))
def test_the_cp_model_alone_gives_the_frontier_of_setups_and_cost(seed, as_if_large, monkeypatch):
    monkeypatch.setattr(auto, "WeightedSumSearch", None)
    problem = naive.random_line(seed, units=7, products=5)
    result = frontier.solve(problem, objectives=PAIRS[2], all_levels=seed % 2 == 1)
    assert result.status == "optimal"
    assert_honest(result, naive.all_scores(problem))


@pytest.mark.parametrize(
    "goal",
    [
        {"objectives": "setups"},
        {"objectives": "usage"},
        {"objectives": "setup_cost"},
        {"objectives": "usage,setups"},
        {"objectives": "setup_cost,setups"},
        {"weights": {"setup_cost": 0.5, "usage": 2}},
    ],
)
def test_single_swapped_and_weighted_goals(goal, as_if_large):
    for seed in range(6):
        problem = naive.random_line(seed)
        result = frontier.solve(problem, **goal)
        assert result.status == "optimal"
        assert_honest(result, naive.all_scores(problem))


@pytest.mark.parametrize("objectives", PAIRS[1:])
@pytest.mark.parametrize("scale", [1e-9, 1e12])
def test_extreme_costs_are_exact(objectives, scale, as_if_large):
    costs = [[0, scale, 0.123456789], [scale / 3 // 1e-9 * 1e-9, 0, scale], [1e-9, 2e-9, 0]]
    if scale > 1:
        costs = [[0, scale, 0.00001], [scale / 4, 0, scale], [0.5, scale / 2, 0]]
    problem = line(3, 3, 2, changeovers=costs, max_run=2, previous="P1")
    small = frontier.solve(problem, "enumeration", objectives=objectives)
    result = frontier.solve(problem, objectives=objectives)
    assert (result.status, pairs(result)) == ("optimal", pairs(small))


@pytest.mark.parametrize("objectives", PAIRS)
def test_one_product_and_single_units(objectives, as_if_large):
    for problem in (line(1), line(5, previous="P0"), line(1, 1, 1), line(3, 3, max_run=1)):
        result = frontier.solve(problem, objectives=objectives)
        assert result.status == "optimal"
        assert_honest(result, naive.all_scores(problem))


def test_a_hundred_units_are_proven():
    result = frontier.solve(line(40, 25, 15, 12, 8), "exact")
    assert (result.status, len(result.points)) == ("optimal", 94)
    assert pairs(result)[-1] == (98, 47.11)


def test_pruning_changes_nothing(monkeypatch):
    monkeypatch.setattr(dp, "MOST_CELLS", 0)
    problem = line(12, 9, 6, 6, 3, max_run=4, previous="P1")
    pruned = frontier.solve(problem, "exact", all_levels=True)
    monkeypatch.setattr(auto, "_LOG10_SMALL", 99)
    monkeypatch.setattr(auto, "_SMALL_WIDTH", 400_000)
    monkeypatch.setattr(auto, "WeightedSumSearch", None)
    assert pairs(pruned) == pairs(frontier.solve(problem, "exact", all_levels=True))


def test_a_proof_repeats_on_any_number_of_cores(monkeypatch):
    results = []
    for threads in "13":
        monkeypatch.setenv("FRONTIER_THREADS", threads)
        results.append(frontier.solve(line(20, 14, 9, 5, max_run=6), "exact").points)
    assert results[0] == results[1]


@pytest.mark.parametrize("all_levels", [False, True])
def test_a_few_rounds_span_a_day_with_a_bound_at_every_level(all_levels, monkeypatch):
    stop_after(monkeypatch, 4)
    problem = line(11, 43, 70, 107, 29, 34, 27, 1, 3, 7, 3, max_run=15)
    result = frontier.solve(problem, "exact", all_levels=all_levels)
    assert [level for level, _ in result.bounds] == list(range(28, 336))
    assert result.lower_bounds["setups"] == result.points[0].values["setups"] == 28
    assert len(result.gaps()) == 308
    assert sum(result.gaps().values()) / 308 < 0.06


@pytest.mark.parametrize("budget", [2_000, 40_000])
def test_too_little_memory_gives_honest_bounds_and_a_note(budget, as_if_large, monkeypatch):
    problem = line(9, 7, 5, 3)
    monkeypatch.setattr(limits, "memory_budget", lambda: budget)
    result = frontier.solve(problem, "exact")
    assert result.status == "feasible"
    assert "memory" in result.notes[0]
    assert_honest(result, naive.programme(problem, *PAIRS[0]))


@pytest.mark.parametrize("all_levels", [False, True])
def test_plans_that_find_no_room_are_not_proved_away(all_levels, as_if_large, monkeypatch):
    problem = line(9, 7, 5, 3)
    monkeypatch.setattr(weighted_sum, "_MOST_POINTS", 4)
    monkeypatch.setattr(limits, "memory_budget", lambda: 3_000_000)
    result = frontier.solve(problem, "exact", all_levels=all_levels)
    assert result.status == "feasible"
    assert_honest(result, naive.programme(problem, *PAIRS[0]))


def test_exact_out_of_time_returns_a_frontier_and_says_so():
    result = frontier.solve(Line.generate(products=12, units=600), "exact", time_limit=0.2)
    assert result.status == "feasible"
    assert result.points[0].values["setups"] == 12
    assert "did not end in time" in result.notes[0]


def test_the_guess_at_what_can_be_proven():
    small, day = line(40, 25, 15, 12, 8), Line.examples()[-1].problem
    assert registry.proof_within_reach(small, goal_for(small, PAIRS[0]))
    assert not registry.proof_within_reach(day, goal_for(day, PAIRS[0]))
