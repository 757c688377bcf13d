"""The loop over levels, with a list of all plans in place of a solver."""

import numpy as np
import pytest

from frontier.algorithms.common.epsilon_constraint import Least, epsilon_constraint
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems import Line

LINE = Line({"A": 3, "B": 2, "C": 2})
PLANS = np.unique(
    np.random.default_rng(0).permuted(np.tile([0, 0, 0, 1, 1, 2, 2], (5000, 1)), axis=1), axis=0
).astype(np.int32)


def solver_for(run, gives_up_at=()):
    levels, values = run.goal.split(LINE.score_batch(PLANS))
    asked = []

    def least_within(low, high):
        asked.append((low, high))
        rows = np.flatnonzero((levels >= low) & (levels <= high))
        if not len(rows):
            return Least(None, 0, True)
        gives_up = len(asked) in gives_up_at
        row = rows[0] if gives_up else rows[values[rows].argmin()]
        run.offer(PLANS[row])
        return Least(int(levels[row]), int(values[rows].min()) - gives_up, not gives_up)

    return least_within, asked


@pytest.mark.parametrize("gives_up_at", [(), (1,), (2, 3)])
@pytest.mark.parametrize(
    ("objectives", "all_levels"),
    [(("setups", "usage"), False), (("usage", "setups"), True), (("usage",), False)],
)
def test_the_loop_finds_the_frontier_of_all_plans(objectives, all_levels, gives_up_at):
    goal = goal_for(LINE, objectives, all_levels)
    run, listed = Run(LINE, goal), Run(LINE, goal)
    listed.offer(PLANS)
    assert epsilon_constraint(run, solver_for(run, gives_up_at)[0])
    assert run.front().levels.tolist() == listed.front().levels.tolist()
    assert run.front().values.tolist() == listed.front().values.tolist()
    assert not run.front().open_boxes()


def test_a_restricted_model_states_no_bound():
    run = Run(LINE, goal_for(LINE, ("setups", "usage")))
    assert epsilon_constraint(run, solver_for(run)[0], with_bounds=False)
    assert run.front().bounds.least_value is None
    assert not run.front().bounds.up_to


def test_a_stopped_run_asks_nothing_and_proves_nothing():
    run = Run(LINE, goal_for(LINE, ("setups", "usage")))
    least_within, asked = solver_for(run)
    run.stop()
    assert not epsilon_constraint(run, least_within)
    assert not asked
