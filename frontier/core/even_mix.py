"""Usage as a planner can picture it: how far a plan strays from an even mix."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from frontier.core.layout import Layout
from frontier.core.scored_plan import ScoredPlan


class Deviation(NamedTuple):
    """The largest of the differences whose squares add up to usage (Steiner and Yeomans 1993)."""

    name: str
    """A product, or a part."""
    units: float
    """Positive if it is ahead of an even mix, negative if it is behind."""
    position: int
    """From 0."""

    def __str__(self) -> str:
        size = math.ceil(round(10 * abs(self.units), 6)) / 10
        amount = f"{size:,.1f}".removesuffix(".0") + (" unit" if size == 1 else " units")
        side = "ahead of" if self.units >= 0 else "behind"
        return f"{self.name} is at most {amount} {side} an even mix"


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
    found = []
    for name, amounts in amounts_used(plan.layout).items():
        at, made = np.array(list(amounts)), np.cumsum(list(amounts.values()))
        # It is furthest ahead just after it is used, and furthest behind just before.
        ahead = made - (at + 1) * made[-1] / length
        behind = np.append(0, made[:-1]) - at * made[-1] / length
        found += [
            Deviation(name, float(ahead.max()) * lot_size, int(at[ahead.argmax()])),
            Deviation(name, float(behind.min()) * lot_size, int(at[behind.argmin()]) - 1),
        ]
    return max(found, key=lambda one: (round(abs(one.units), 9), one.units), default=None)
