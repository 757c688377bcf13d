"""What a run claims, given what an algorithm tells it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frontier.core.goal import goal_for, weighted_goal
from frontier.core.run import Run
from frontier.core.search.archive import best_rows
from frontier.core.search.supervisor import Supervisor
from frontier.problems import Line
from tests.naive import sequences as naive

LINE = Line({"A": 3, "B": 2, "C": 2}, changeovers=[[0, 5, 1], [2, 0, 7], [9, 3, 0]])
EVERY = np.concatenate(list(LINE.all_genes()))
RAW = LINE.score_batch(EVERY)
SCORES = [LINE.evaluate(LINE.decode(genes)) for genes in EVERY]
PARETO = best_rows(RAW[:, 0], RAW[:, 1])
PAIR = goal_for(LINE, ["setups", "usage"])


def finish(run):
    return Supervisor(run, "test", {}).supervise(lambda: None, None)


def bound_exactly(run):
    run.bound(RAW[PARETO, 0], RAW[PARETO, 1])
    run.floor(level=RAW[:, 0].min(), value=RAW[:, 1].min())


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1), st.booleans())
def test_best_rows_equal_the_naive_frontier(pairs, all_levels):
    levels, values = np.array(pairs).T
    assert [pairs[row] for row in best_rows(levels, values, all_levels)] == naive.frontier(
        pairs, all_levels
    )


@pytest.mark.parametrize("all_levels", [False, True])
def test_offers_in_any_order_give_the_frontier(all_levels):
    run = Run(LINE, goal_for(LINE, ["setup_cost", "usage"], all_levels))
    for batch in np.array_split(np.random.default_rng(1).permutation(EVERY), 40):
        run.offer(batch)
    run.prove()
    naive.assert_honest(finish(run), SCORES)


def test_closed_bounds_prove_a_frontier():
    run = Run(LINE, PAIR)
    run.offer(EVERY[PARETO])
    assert not run.is_optimal
    bound_exactly(run)
    assert finish(run).status == "optimal"


@pytest.mark.parametrize("missing", range(len(PARETO)))
def test_a_missing_point_is_never_optimal(missing):
    run = Run(LINE, PAIR)
    run.offer(EVERY[np.delete(PARETO, missing)])
    bound_exactly(run)
    result = finish(run)
    assert all(point.proven for point in result.points)
    assert result.status == "feasible"


def test_a_false_bound_is_never_reported():
    run = Run(LINE, PAIR)
    run.offer(EVERY[PARETO])
    run.bound(4, RAW[PARETO[1], 1] + 1)
    with pytest.raises(RuntimeError, match="bound lies above"):
        finish(run)


def test_an_infeasible_plan_is_never_kept():
    limited = LINE.replace(max_run=2)
    with pytest.raises(RuntimeError, match="infeasible"):
        Run(limited, goal_for(limited, ["setups"])).offer(EVERY[0])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "goal",
    [
        goal_for(LINE, ["usage", "setups"]),
        goal_for(LINE, ["setup_cost", "usage"]),
        goal_for(LINE, ["setups", "usage"], all_levels=True),
        goal_for(LINE, ["usage"]),
        weighted_goal(LINE, {"setups": 0.7, "usage": 1 / 3, "setup_cost": 0.01}),
    ],
)
def test_bounds_carry_over_to_other_goals(goal, seed):
    rng = np.random.default_rng(seed)
    run = Run(LINE, goal)
    with run.toward(["setups", "usage"]) as part:
        part.offer(EVERY[rng.choice(len(EVERY), 20)])
        some = PARETO[rng.random(len(PARETO)) < 0.7]
        part.bound(RAW[some, 0], RAW[some, 1] - rng.integers(0, 2, len(some)))
        part.floor(level=3, value=RAW[:, 1].min())
    result = finish(run)
    assert result.bounds
    naive.assert_honest(result, SCORES)


def test_a_part_stops_alone_but_a_run_stops_its_parts():
    run = Run(LINE, PAIR)
    with run.part(seconds=0) as part:
        assert part.flag[0] and not run.stopped
    with run.part() as part, part.part() as inner:
        run.stop()
        assert inner.flag[0]


def test_a_floor_on_the_level_is_no_bound_on_the_value():
    run = Run(LINE, PAIR)
    run.offer(EVERY[0])
    run.floor_objectives({"setups": 3})
    result = finish(run)
    assert (result.lower_bounds, result.bounds) == ({"setups": 3}, ())
