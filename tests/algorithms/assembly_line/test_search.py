"""The incremental moves, the constructions and the searches."""

from itertools import count

import numpy as np
import pytest

import frontier
from frontier.algorithms.assembly_line import annealing, annealing_kernels, construction
from frontier.algorithms.assembly_line.beam_search import beam_search
from frontier.algorithms.assembly_line.data import new_state, search_data
from frontier.algorithms.assembly_line.local_search import LocalSearch
from frontier.core.goal import goal_for, weighted_goal, with_limits
from frontier.core.kernels import new_rng
from frontier.core.run import Run
from frontier.problems import AssemblyLine
from tests.naive import assembly_line as naive
from tests.naive.sequences import close


@pytest.fixture
def counted_time(monkeypatch):
    """One thread, and a clock that moves only when it is read, so that load does not matter."""
    looks = count()
    monkeypatch.setenv("FRONTIER_THREADS", "1")
    monkeypatch.setattr(Run, "seconds", property(lambda _: next(looks) / 2000))
    monkeypatch.setattr(annealing, "_MOST_MOVES", 3000)


def searched(line, goal, seconds):
    run = Run(line, goal)
    starts = construction.starting_plans(run)
    run.offer(starts[line.feasible(starts)])
    LocalSearch(run, starts, np.array(list(line.floors().values()))).round(seconds)
    return [dict(zip(line.objectives, entry.scores, strict=True)) for entry in run.entries()]


@pytest.mark.parametrize("seed", range(60))
def test_incremental_scores_and_sums_equal_fresh_ones(seed):
    keys = naive.random_keys(seed, units=[5, 12, 40][seed % 3], rules=0.5)
    line, weights = AssemblyLine(**keys), np.ones(6)
    if line.why_infeasible():
        line = line.replace(due=None, release=None)
    run = Run(line, goal_for(line, ["setups"]))
    data, ratios = search_data(line, weights)
    state, scratch = (
        new_state(line, data, ratios, line.random_genes(seed)),
        annealing._new_scratch(data),
    )
    costs = annealing._costs(run.goal, annealing.Phase(weights, annealing.free()), weights)
    archive, rng = annealing._archive(run, weights), new_rng(seed)
    for temperature in (1e12, 1e12, 10.0, 0.1):
        annealing_kernels.anneal(
            data, state, costs, scratch, archive, temperature, 500, rng, run.flag
        )
        genes = data.product[state.unit]
        fresh = new_state(line, data, ratios, genes)
        for field in ("group", "prefix", "excess", "deviation", "squares", "scores"):
            assert np.array_equal(getattr(state, field), getattr(fresh, field)), field
        assert np.array_equal(state.unit[state.position], np.arange(len(genes)))
        assert not line.windows.breaches(genes[np.newaxis]).any()
    assert scratch.tally[:, 1].any() or len(genes) == 5


@pytest.mark.parametrize("seed", range(60))
def test_the_greedy_runs_are_the_fewest(seed):
    keys = naive.random_keys(seed, units=6, rules=0)
    keys["max_run"] = next(
        n for n in count(1 + seed % 2) if naive.all_scores(keys | {"max_run": n})
    )
    line = AssemblyLine(**keys)
    plan = line.decode(construction.greedy_plan(line, construction.longest_runs(line)))
    fewest = min(row["setups"] for row in naive.all_scores(keys))
    assert line.evaluate(plan)["setups"] == fewest == line.floors()["setups"]


@pytest.mark.parametrize("seed", range(10))
def test_a_beam_that_drops_nothing_finds_the_least_usage(seed):
    keys = naive.random_keys(seed, rules=0)
    line = AssemblyLine(**keys)
    plan = beam_search(Run(line, goal_for(line, ["usage"])), 500, 0.0, seed)
    least = min(row["usage"] for row in naive.all_scores(keys))
    assert line.evaluate(line.decode(plan))["usage"] == close(least)


def test_goal_chasing_builds_mondens_example():
    parts = {
        "A1": {"a1": 1, "a3": 1, "a4": 1},
        "A2": {"a1": 1, "a2": 1, "a4": 1},
        "A3": {"a2": 1, "a3": 1},
    }
    line = AssemblyLine({"A1": 2, "A2": 3, "A3": 5}, parts=parts)
    (point,) = frontier.solve(line, "goal-chasing").points
    plan, totals = point.solution["sequences"][0], {"a1": 5, "a2": 8, "a3": 7, "a4": 5}

    def distance(start):
        used = {part: sum(parts[name].get(part, 0) for name in start) for part in totals}
        return sum((10 * used[part] - len(start) * total) ** 2 for part, total in totals.items())

    for at, chosen in enumerate(plan):
        left = [name for name in parts if name in plan[at:]]
        assert chosen == min(left, key=lambda name: distance([*plan[:at], name]))


def test_goal_chasing_declines_a_rule():
    with pytest.raises(frontier.InputError, match="does not know the rule max_run"):
        frontier.solve(AssemblyLine(**naive.SMALL, max_run=3), "goal-chasing")


def test_annealing_alone_finds_a_proven_frontier(counted_time):
    line = AssemblyLine.generate(seed=1, units=16, products=4, groups=3, ratios=2, max_run=5)
    goal = goal_for(line, ["setups", "usage"])
    found = [(row["setups"], row["usage"]) for row in searched(line, goal, 3)]
    proven = frontier.solve(line, "exact", objectives=["setups", "usage"], time_limit=1e6)
    assert proven.status == "optimal"
    assert [(s, line.scale("usage").value(u)) for s, u in found] == [
        (point.values["setups"], point.values["usage"]) for point in proven.points
    ]


def test_annealing_reaches_and_keeps_limits_and_rules(counted_time):
    line = AssemblyLine.examples()[0].problem.replace(
        forbidden=[["Black", "White"], ["Red", "White"]], due={"Black luxury": [[20, 3]]}
    )
    goal = with_limits(goal_for(line, ["setups", "usage"]), line, {"violations": 0})
    rows = searched(line, goal, 3)
    assert len(rows) > 1
    assert all(row["violations"] == 0 for row in rows)


def test_weights_far_apart_are_settled_in_turn(counted_time):
    line = AssemblyLine.generate(units=200, ratios=4, max_run=10)
    weights = {"setups": 1e6, "violations": 1e3, "minor_violations": 1}
    (row,) = searched(line, weighted_goal(line, weights), 2)
    greedy = construction.greedy_plan(line, construction.longest_runs(line))
    assert row["setups"] == line.floors()["setups"]
    assert row["violations"] < line.evaluate(line.decode(greedy))["violations"]


def test_the_result_is_never_worse_than_todays_plan():
    line = AssemblyLine.generate(units=300, ratios=6)
    today = frontier.solve(line, objectives=["violations"], time_limit=0.2).points[0]
    line = line.replace(origin={"current": today.solution["sequences"][0]})
    result = frontier.solve(line, time_limit=1e-9)
    assert any(
        all(point.values[name] <= today.values[name] for name in result.objectives)
        for point in result.points
    )
