"""Färber's heuristics minimise one weighted sum. A frontier is approached through several."""

from frontier.core.goal import Goal, weighted_goal
from frontier.core.run import Run
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop

_WEIGHTS = ((1, 0.3), (1, 0), (0, 1), (1, 1), (0.3, 1))


def weighted_goals(run: Run[BufferedFlowShop]) -> list[Goal]:
    """The run's own goal, or for a pair of objectives five sums, the published one first."""
    if not run.goal.is_pair:
        return [run.goal]
    names = run.goal.objectives
    return [weighted_goal(run.problem, dict(zip(names, pair, strict=True))) for pair in _WEIGHTS]
