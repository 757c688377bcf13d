"""The algorithms of re-sequencing."""

from dataclasses import replace
from typing import Any

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT, Algorithm
from frontier.algorithms.general.catalog import EnumerationSettings, compiled_annealing
from frontier.algorithms.sampling.catalog import ALGORITHMS as SAMPLING
from frontier.core.goal import Goal

_KINDS, _RULES, _OBJECTIVES = ("resequencing",), ("max_run",), ("setups", "usage")


def _is_setups_and_usage(problem: Any, goal: Goal) -> bool:
    return goal.objectives == _OBJECTIVES


def _within_reach(problem: Any, goal: Goal) -> bool:
    from frontier.algorithms.resequencing.auto import within_reach

    return within_reach(problem, goal)


ALGORITHMS = (
    Algorithm(
        "auto",
        "A proof along the positions if it fits, else beam search with a bound at every level.",
        "resequencing.auto:auto",
        kinds=_KINDS,
        rules=_RULES,
        objectives=_OBJECTIVES,
        time_limit=AUTO_TIME_LIMIT,
        handles=_is_setups_and_usage,
    ),
    Algorithm(
        "exact",
        "The proven frontier, by dynamic programming over the units that the buffers hold.",
        "resequencing.auto:exact",
        kinds=_KINDS,
        rules=_RULES,
        objectives=_OBJECTIVES,
        handles=_is_setups_and_usage,
        within_reach=_within_reach,
    ),
    Algorithm(
        "enumeration",
        "Walks the whole tree of feasible sequences, which also gives percentiles.",
        "resequencing.enumeration:enumeration",
        kinds=_KINDS,
        rules=_RULES,
        objectives=_OBJECTIVES,
        settings=EnumerationSettings,
        source="McMullen 2012",
    ),
    compiled_annealing("resequencing", _OBJECTIVES),
    *(
        replace(
            entry,
            search=f"resequencing.published.ant_colony:{entry.name.replace('-', '_')}",
            kinds=_KINDS,
            objectives=_OBJECTIVES,
        )
        for entry in SAMPLING
    ),
)
