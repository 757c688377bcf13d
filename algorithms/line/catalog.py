"""The algorithms for one line."""

import math
from collections import Counter
from typing import Any

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT, Algorithm
from frontier.algorithms.general.catalog import compiled_annealing
from frontier.core.goal import Goal

_RULES = ("max_run", "min_run", "due", "release", "frozen", "forbidden")
_OBJECTIVES = ("setups", "usage", "setup_cost")
_GOALS = (
    ("setups", "usage"),
    ("setup_cost", "usage"),
    ("setups", "setup_cost"),
    ("setups",),
    ("usage",),
    ("setup_cost",),
)


def handles(problem: Any, goal: Goal) -> bool:
    return goal.objectives in _GOALS and goal.limits.keys() <= set(goal.objectives)


def log10_arcs(problem: Any, goal: Goal) -> float:
    """About how many arcs the dynamic programme has before any is pruned."""
    demand = list(problem.demand.values())
    twins = [(count, 1) for count in demand]
    if "setup_cost" not in goal.objectives and problem.active_rules() <= {"max_run", "min_run"}:
        twins = list(Counter(demand).items())
    counts = sum(math.log10(math.comb(count + copies, copies)) for count, copies in twins)
    lengths = problem.run_limit if problem.run_limit < max(demand) else problem.min_run or 1
    return counts + math.log10(len(demand) ** 2 * lengths)


def within_reach(problem: Any, goal: Goal) -> bool:
    size = log10_arcs(problem, goal)
    if problem.active_rules() - {"max_run"}:
        return size <= (6 if goal.all_levels else 8.5)
    if goal.objectives == ("setups",):
        return True
    if goal.objectives[-1] == "setup_cost" and not goal.all_levels:
        return len(problem.demand) <= 25
    if "setup_cost" in goal.objectives:
        return size <= (6 if goal.all_levels else 8.5)
    return size <= 11 and problem.mix.units <= 500


ALGORITHMS = (
    Algorithm(
        "auto",
        "Lagrangian bounds, beam search and local search, until the frontier is proven.",
        "line.auto:auto",
        kinds=("line",),
        rules=_RULES,
        objectives=_OBJECTIVES,
        time_limit=AUTO_TIME_LIMIT,
        keeps_limits=True,
        handles=handles,
    ),
    Algorithm(
        "exact",
        "The proven frontier, by a dynamic programme that bounds prune.",
        "line.auto:exact",
        kinds=("line",),
        rules=_RULES,
        objectives=_OBJECTIVES,
        keeps_limits=True,
        handles=handles,
        within_reach=within_reach,
    ),
    compiled_annealing("line", _OBJECTIVES),
)
