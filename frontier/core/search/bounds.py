"""What a run has proved, in raw scores."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, pairwise


class Bounds:
    def __init__(self) -> None:
        self.up_to: dict[float, float] = {}
        """No solution at this level or below has a smaller value."""
        self.exactly_at: dict[float, float] = {}
        """No solution at this very level has a smaller value."""
        self.least_level: float | None = None
        self.least_value: float | None = None
        self.complete = False
        """Whether the points found are known to be the whole frontier."""
        self.is_empty = False
        """Whether it is proven that there is no plan."""

    def lookup(self) -> Callable[[float], float | None]:
        """The best bound up to any level. A bound holds at lower levels too."""
        levels = sorted(self.up_to)
        strongest = list(accumulate((self.up_to[level] for level in reversed(levels)), max))[::-1]
        floor = self.least_value

        def bound(level: float) -> float | None:
            index = bisect_left(levels, level)
            return higher(strongest[index] if index < len(levels) else None, floor)

        return bound

    def close(self, pareto: Sequence[tuple[float, float]], is_pair: bool) -> bool:
        """Whether the bounds leave no room for a point that these do not dominate."""
        if not pareto or (is_pair and self.least_level != pareto[0][0]):
            return False
        bound = self.lookup()
        if (self.least_value if is_pair else bound(0)) != pareto[-1][1]:
            return False
        return all(bound(after[0] - 1) == point[1] for point, after in pairwise(pareto))

    def corners(self) -> list[tuple[float, float]]:
        """Points such that every solution is at or above one of them in both scores."""
        bound = self.lookup()
        least = self.least_level or 0
        levels = [level for level in sorted(self.up_to) if level >= least]
        starts = [least, *(level + 1 for level in levels)]
        return [(start, bound(start) or 0) for start in starts]


def tightened(known: dict[float, float], news: Iterable[tuple[float, float]]) -> dict[float, float]:
    """A new table, so that snapshots may share the old one."""
    table = dict(known)
    for level, value in news:
        table[level] = max(value, table.get(level, value))
    return table


def higher(first: float | None, second: float | None) -> float | None:
    if first is None or second is None:
        return second if first is None else first
    return max(first, second)
