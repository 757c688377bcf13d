"""The algorithms of re-sequencing."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT, Algorithm
from frontier.algorithms.general.catalog import EnumerationSettings, compiled_annealing
from frontier.algorithms.sampling.catalog import ALGORITHMS as SAMPLING
from frontier.core.goal import Goal

_KINDS, _OBJECTIVES = ("resequencing",), ("setups", "usage")
_algorithm = partial(Algorithm, kinds=_KINDS, rules=("max_run",), objectives=_OBJECTIVES)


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
    _algorithm(
        "auto",
        "A proof along the positions if it fits, else beam search with a bound at every level.",
        "resequencing.auto:auto",
        time_limit=AUTO_TIME_LIMIT,
        handles=_is_setups_and_usage,
    ),
    _algorithm(
        "exact",
        "The proven frontier, by dynamic programming over the units that the buffers hold.",
        "resequencing.auto:exact",
        handles=_is_setups_and_usage,
        within_reach=within_reach,
    ),
    _algorithm(
        "enumeration",
        "Walks the whole tree of feasible sequences, which also gives percentiles.",
        "resequencing.enumeration:enumeration",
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
