"""Usage as a planner can picture it: how far a plan strays from an even mix."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from frontier.core.layout import Layout
from frontier.core.scored_plan import ScoredPlan


class Deviation(NamedTuple):
    """The extremes of the differences whose squares add up to usage, in units."""

    leader: str
    """The product, or part, that gets furthest ahead of an even mix."""
    ahead: float
    laggard: str
    behind: float

    def __str__(self) -> str:
        ahead, behind = _rounded_up(self.ahead), _rounded_up(self.behind)
        other = "" if self.laggard == self.leader else f"{self.laggard} "
        return (
            f"{self.leader} is at most {ahead} unit{'s' * (ahead != '1')} ahead of an even mix, "
            f"and {other}at most {behind} behind"
        )


def _rounded_up(units: float) -> str:
    return f"{math.ceil(round(10 * units, 6)) / 10:,.1f}".removesuffix(".0")


def amounts_used(layout: Layout) -> dict[str, dict[int, float]]:
    """For each product, or each part if usage counts parts, the amount by position from 0."""
    used: dict[str, dict[int, float]] = defaultdict(dict)
    for position, unit in enumerate(layout.output):
        own = {unit.product: unit.quantity}
        needs = own if layout.parts is None else layout.parts.get(unit.product, {})
        for name, amount in needs.items():
            if amount:
                used[name][position] = amount
    return dict(used)


def has_usage(plan: ScoredPlan) -> bool:
    return "usage" in set(plan.problem.objectives) - plan.problem.constant_objectives()


def largest_deviation(plan: ScoredPlan) -> Deviation | None:
    """Of the output. None if the problem has no usage that varies."""
    if not has_usage(plan):
        return None
    length, origin = len(plan.layout.output), plan.problem.origin
    lot_size = (origin.lot_size if origin else None) or 1
    ahead, behind = {}, {}
    for name, amounts in amounts_used(plan.layout).items():
        at, made = np.array(list(amounts)), np.cumsum(list(amounts.values()))
        # It is furthest ahead just after it is used, and furthest behind just before.
        ahead[name] = lot_size * float(np.max(made - (at + 1) * made[-1] / length))
        behind[name] = lot_size * float(np.max(at * made[-1] / length - np.append(0, made[:-1])))
    if not ahead:
        return None
    leader, laggard = max(ahead, key=ahead.__getitem__), max(behind, key=behind.__getitem__)
    return Deviation(leader, ahead[leader], laggard, behind[laggard])
