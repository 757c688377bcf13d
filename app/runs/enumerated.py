"""Complete enumerations of small problems, which the percentile measure needs."""

import threading
from functools import lru_cache

from frontier.core.errors import InputError
from frontier.core.problem import Problem
from frontier.core.result import Result
from frontier.solving import solve

LOG10_MOST_COUNTED = 6.5
_SECONDS_TO_COUNT = 10
_counting = threading.Lock()


def enumerated(result: Result) -> Result | None:
    """Every plan of a run's problem and goal, counted, if there are few enough."""
    if result.problem.log10_solutions() > LOG10_MOST_COUNTED:
        return None
    weights, limits = tuple((result.weights or {}).items()), tuple(result.limits.items())
    with _counting:
        return _enumerated(result.problem, result.objectives, weights, limits, result.all_levels)


@lru_cache(maxsize=16)
def _enumerated(
    problem: Problem,
    objectives: tuple[str, ...],
    weights: tuple[tuple[str, float], ...],
    limits: tuple[tuple[str, float], ...],
    all_levels: bool,
) -> Result | None:
    try:
        found = solve(
            problem,
            "enumeration",
            objectives=None if weights else objectives,
            weights=dict(weights) or None,
            limits=dict(limits),
            all_levels=all_levels,
            time_limit=_SECONDS_TO_COUNT,
        )
    except InputError:  # the family cannot list its solutions
        return None
    return found if found.census else None
