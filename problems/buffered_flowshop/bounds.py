"""Which objectives no plan of a shop can change."""

import numpy as np

from frontier.problems.buffered_flowshop.data import COST, TIME, ProblemData


def constant_objectives(data: ProblemData, first_free: int, can_resequence: bool) -> frozenset[str]:
    stations = np.flatnonzero(data.has_setups)
    free = stations[data.segment[stations] >= first_free]
    alike = len(data.times) == 1 or not np.ptp(data.times, axis=1).any()
    in_lockstep = alike and not can_resequence
    constant = {
        "makespan": in_lockstep and all(_setups_are_even(data, at, TIME) for at in stations),
        "setup_cost": all(_setups_are_even(data, at, COST) for at in free),
        "setup_time": all(_setups_are_even(data, at, TIME) for at in free),
        "job_changes": not can_resequence,
        "usage": len(data.demand) in (1, len(data.product)),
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
