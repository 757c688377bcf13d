"""What moved between the plan that was being built and a new one."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, TypeAlias

from frontier.core.scored_plan import ScoredPlan
from frontier.files.results.units import Units

Ordered: TypeAlias = tuple[str, str | None]
"""A unit's product and order number."""


class Move(NamedTuple):
    """Units of one order that stay together. Positions count from 1."""

    product: str
    order: str | None
    units: int
    before: int | None
    """Where the first of them stood; None if they are new."""
    now: int | None
    """None if they were taken out."""

    @property
    def shift(self) -> int | None:
        return self.now - self.before if self.now and self.before else None


def order_numbers(plan: ScoredPlan) -> tuple[str | None, ...]:
    """By position, as in the exported plan."""
    units = Units(plan)
    cells = (units.cells(unit)["identifier"] for unit in plan.layout.output)
    return tuple(None if cell is None else str(cell) for cell in cells)


def moves(before: Sequence[Ordered], now: Sequence[Ordered]) -> list[Move]:
    """All units in their new order, then those taken out. Equal units keep their order."""
    old, new = _positions(before), _positions(now)
    single = [
        *(Move(*unit, 1, old.get((unit, turn)), at) for (unit, turn), at in new.items()),
        *(Move(*unit, 1, at, None) for (unit, turn), at in old.items() if (unit, turn) not in new),
    ]

    def together(numbered: tuple[int, Move]) -> tuple[object, ...]:
        index, move = numbered
        offsets = (None if at is None else at - index for at in (move.before, move.now))
        return move.product, move.order, *offsets

    groups = ([move for _, move in group] for _, group in groupby(enumerate(single), together))
    return [group[0]._replace(units=len(group)) for group in groups]


def _positions(units: Sequence[Ordered]) -> dict[tuple[Ordered, int], int]:
    seen: Counter[Ordered] = Counter()
    found = {}
    for position, unit in enumerate(units, 1):
        seen[unit] += 1
        found[unit, seen[unit]] = position
    return found
