import numpy as np
import pytest

from frontier.algorithms.common.directions import DirectionParams, choose_direction, cost_of
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import Line


def directions(objectives, all_levels=False, **params):
    line = Line({"A": 6, "B": 5, "C": 4})
    run = Run(line, goal_for(line, objectives, all_levels))
    run.offer(line.starting_points())
    run.offer([line.random_genes(seed) for seed in range(500)])
    front, tuned = run.front(), DirectionParams(**params)
    return front, [choose_direction(front, turn, run.rng, tuned) for turn in range(200)]


def test_turns_reach_every_point_and_the_ends_get_their_share():
    front, chosen = directions(["setups", "usage"], low_end=0.2, high_end=0.1)
    assert {start.level for start, _ in chosen} == set(front.levels.tolist())
    ends = [start.level for start, direction in chosen if direction.is_end]
    assert ends.count(front.levels[0]) == pytest.approx(40, abs=2)
    assert ends.count(front.levels[-1]) == pytest.approx(20, abs=2)


def test_only_a_goal_at_all_levels_rewards_a_higher_level():
    for all_levels in (False, True):
        _, chosen = directions(["setups", "usage"], all_levels)
        assert any(direction.weight_below < 0 for _, direction in chosen) == all_levels


def test_one_objective_is_its_own_cost():
    front, chosen = directions(["usage"])
    assert chosen[0][1].costs(front.levels, front.values) == front.values
    assert chosen[0][1].weights(front.goal).tolist() == front.goal.coefficients.tolist()


def test_the_kernel_agrees_with_the_array_form():
    front, chosen = directions(["setups", "usage"], True, level_only=0.5)
    for _, direction in chosen:
        one_by_one = [cost_of(direction, point.level, point.value) for point in front.entries]
        assert np.allclose(one_by_one, direction.costs(front.levels, front.values))
