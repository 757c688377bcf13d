"""The algorithms for an assembly line, and the sizes that its exact methods reach."""

import math
from typing import Any

import numpy as np

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT, Algorithm
from frontier.core.arrays import Ints
from frontier.core.goal import Goal

_KINDS, _RULES = ("assembly-line",), ("max_run", "due", "release", "frozen", "forbidden")
_OBJECTIVES = ("setups", "violations", "minor_violations", "usage", "setup_cost")


def counted_ratios(line: Any, goal: Goal, with_ties: bool = False) -> Ints:
    """The ratios that a goal depends on."""
    counts = np.isin(_OBJECTIVES, [*goal.involved, *goal.limits]) | with_ties
    return np.flatnonzero(counts[line.data.ratios.column])


def log10_states(line: Any, goal: Goal, with_ties: bool = False) -> float:
    """About how many states the dynamic programme has before any is pruned."""
    ratios = line.data.ratios
    counts = sum(math.log10(count + 1) for count in line.demand.values())
    last = math.log10(len(line.setup_groups.names) * (line.binding_max_run or 1) ** 0.5)
    bits = ratios.window[counted_ratios(line, goal, with_ties)] - 1
    recent = min(bits.sum() * math.log10(2), bits.max(initial=0) * math.log10(len(line.demand)))
    return float(min(counts + last + recent, line.log10_solutions() + 0.5))


def within_reach(line: Any, goal: Goal) -> bool:
    is_plain = not (goal.limits or line.active_rules() - {"max_run"})
    if goal.objectives == ("setups",) and is_plain:
        return True
    return log10_states(line, goal) <= (6 if goal.all_levels else 7)


ALGORITHMS = (
    Algorithm(
        "auto",
        "Annealing with incremental moves, beam search and bounds; a proof if the line is small.",
        "assembly_line.auto:auto",
        kinds=_KINDS,
        rules=_RULES,
        objectives=_OBJECTIVES,
        keeps_limits=True,
        time_limit=AUTO_TIME_LIMIT,
    ),
    Algorithm(
        "exact",
        "The proven frontier, by a dynamic programme or else by constraint programming.",
        "assembly_line.auto:exact",
        kinds=_KINDS,
        rules=_RULES,
        objectives=_OBJECTIVES,
        keeps_limits=True,
        within_reach=within_reach,
    ),
    Algorithm(
        "goal-chasing",
        "Toyota's rule: one plan, in which each unit keeps the use of parts as even as it can.",
        "assembly_line.published.goal_chasing:goal_chasing",
        kinds=_KINDS,
        objectives=_OBJECTIVES,
        source="Monden 1983",
    ),
)
