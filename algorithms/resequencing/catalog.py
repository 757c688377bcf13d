"""The algorithms of re-sequencing."""

import math
from dataclasses import replace
from typing import Any

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT, Algorithm
from frontier.algorithms.general.catalog import EnumerationSettings, compiled_annealing
from frontier.algorithms.sampling.catalog import ALGORITHMS as SAMPLING
from frontier.core.goal import Goal

_KINDS, _RULES, _OBJECTIVES = ("resequencing",), ("max_run",), ("setups", "usage")


def _is_setups_and_usage(problem: Any, goal: Goal) -> bool:
    return goal.objectives == _OBJECTIVES


def within_reach(problem: Any, goal: Goal) -> bool:
    """Guess from the ways to fill the buffers that are in use at the same time."""
    units, products = problem.mix.units, len(problem.demand)
    prefixes = sum(math.log10(count + 1) for count in problem.demand.values())
    ways = sum(
        min(
            math.log10(math.comb(min(buffer, 100) + products - 1, products - 1)),
            prefixes - math.log10(units),
        )
        + 0.3
        for buffer in problem.data.buffers.tolist()
        if buffer
    )
    states = min(max(0.0, ways), problem.mix.log10_sequences())
    return states + 2 * math.log10(units * problem.processes) <= 10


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
        within_reach=within_reach,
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
