"""Taillard's instances, from their seeds (European Journal of Operational Research 64(2), 1993)."""

from frontier.core.limits import MAX_MACHINES, MAX_PRODUCTS
from frontier.problems.checks import check_whole

_MODULUS = 2**31 - 1
_MULTIPLIER = 16807


def taillard_times(seed: int, jobs: int, machines: int) -> dict[str, list[int]]:
    """The processing times of J1, J2, ... Seed 873654221 with 20 jobs on 5 machines is ta001."""
    state = check_whole(seed, "seed", most=_MODULUS - 1)
    jobs = check_whole(jobs, "jobs", most=MAX_PRODUCTS)
    times: dict[str, list[int]] = {f"J{number}": [] for number in range(1, jobs + 1)}
    for _ in range(check_whole(machines, "machines", most=MAX_MACHINES)):
        for row in times.values():
            state = state * _MULTIPLIER % _MODULUS
            row.append(1 + 99 * state // _MODULUS)
    return times
