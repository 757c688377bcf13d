"""Which objectives no plan of a shop can change."""

from typing import TYPE_CHECKING

import numpy as np

from frontier.problems.buffered_flowshop.data import COST, TIME, ProblemData

if TYPE_CHECKING:
    from frontier.problems.buffered_flowshop.problem import BufferedFlowShop


def constant_objectives(problem: "BufferedFlowShop") -> frozenset[str]:
    if problem.has_one_plan:
        return frozenset(problem.objectives)
    data = problem.data
    stations = np.flatnonzero(data.has_setups)
    free = stations[data.segment[stations] >= problem.first_free]
    alike = len(data.times) == 1 or not np.ptp(data.times, axis=1).any()
    in_lockstep = alike and not problem.can_resequence
    constant = {
        "makespan": in_lockstep and all(_setups_are_even(data, at, TIME) for at in stations),
        "setup_cost": all(_setups_are_even(data, at, COST) for at in free),
        "setup_time": all(_setups_are_even(data, at, TIME) for at in free),
        "job_changes": not problem.can_resequence,
        "usage": len(problem.demand) in (1, problem.mix.units),
    }
    return frozenset(name for name, is_constant in constant.items() if is_constant)


def _setups_are_even(data: ProblemData, station: np.intp, column: int) -> bool:
    """Whether all setups that can occur at a station are equal."""
    worked = np.unique(data.product[data.times[station] > 0])
    seen: set[int] = set()
    for before in worked:
        following = worked[(worked != before) | (data.demand[before] > 1)]
        seen.update(np.unique(data.setups[station, before, following, column]).tolist())
        if len(seen) > 1:
            return False
    return True
