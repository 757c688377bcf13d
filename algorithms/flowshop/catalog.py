"""The flow shop's own algorithms and their settings."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT, Algorithm
from frontier.algorithms.general.catalog import EnumerationSettings, compiled_annealing
from frontier.core.goal import Goal
from frontier.core.settings import setting

_OBJECTIVES = ("makespan", "usage", "setups", "setup_time", "flow_time")
_algorithm = partial(Algorithm, kinds=("flowshop",), rules=(), objectives=_OBJECTIVES)


@dataclass(frozen=True)
class IteratedGreedySettings:
    iterations: int | None = setting(
        None, "Iterations in all. By default until the time limit, or 2,000 without one.", minimum=1
    )
    removed: int = setting(4, "Units taken out and put back in each iteration.", minimum=1)
    temperature: float = setting(
        0.4, "The readiness to go on from a worse sequence, in tenths of the mean time.", minimum=0
    )


def _within_reach(problem: Any, goal: Goal) -> bool:
    digits = problem.log10_solutions()
    if goal.all_levels:
        return bool(digits <= 9.3)
    prefixes = math.prod(count + 1 for count in problem.demand.values())
    machines = len(problem.machines)
    if goal.involved == ("makespan",) and len(problem.data.setups) == 1 and machines <= 5:
        return True
    most = 50_000 if machines <= 3 else 10_000 if machines <= 5 else 2_000
    if "flow_time" in goal.involved:
        most //= 5
    return bool(digits <= 9 or (prefixes <= most and problem.mix.units <= 100))


ALGORITHMS = (
    _algorithm(
        "auto",
        "A proof if one fits in the time, else beam search and local search, with bounds.",
        "flowshop.auto:auto",
        time_limit=AUTO_TIME_LIMIT,
    ),
    _algorithm(
        "exact",
        "The proven frontier, by label setting with bounds, or by branch and bound.",
        "flowshop.auto:exact",
        within_reach=_within_reach,
    ),
    _algorithm(
        "enumeration",
        "Scores and counts every solution, which also gives percentiles.",
        "flowshop.enumeration:enumeration",
        settings=EnumerationSettings,
    ),
    _algorithm(
        "neh",
        "Nawaz, Enscore and Ham's insertion heuristic: one sequence with a short makespan.",
        "flowshop.published.iterated_greedy:neh",
        source="Nawaz, Enscore and Ham 1983",
    ),
    _algorithm(
        "iterated-greedy",
        "Shortens the makespan by taking units out and putting them back where they fit best.",
        "flowshop.published.iterated_greedy:iterated_greedy",
        settings=IteratedGreedySettings,
        source="Ruiz and Stützle 2007",
    ),
    compiled_annealing("flowshop", _OBJECTIVES),
)
