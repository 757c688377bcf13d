"""Where on the frontier the next descent works, and what it has to beat."""

from collections.abc import Callable

import numpy as np

from frontier.algorithms.flowshop.annealing import Course, Sieve
from frontier.algorithms.flowshop.weights import weights_of
from frontier.core.arrays import Floats
from frontier.core.run import Run
from frontier.core.search.archive import Entry
from frontier.problems.flowshop.problem import FlowShop

_MOST_ROWS = 4096
_MOST_ROWS_AT_ALL_LEVELS = 32_768
_MOST_CAUGHT_OPERATIONS = 15_000_000
_FIRST_ACCEPTANCE = (0.003, 0.1)
_GOLDEN = 0.6180339887498949


class Snapshot:
    """The frontier at the start of a round."""

    def __init__(self, run: Run[FlowShop]) -> None:
        self._problem, self._goal = run.problem, run.goal
        self.entries = run.entries()
        self._levels = np.array([entry.level for entry in self.entries], dtype=np.float64)
        self._values = np.array([entry.value for entry in self.entries], dtype=np.float64)
        # The way along it, with values on a logarithmic scale.
        falls = -np.minimum.accumulate(np.log1p(self._values))
        self._along = (_from_0_to_1(self._levels) + _from_0_to_1(falls)) / 2

    def aim(self, turn: int, work: float, rng: np.random.Generator) -> tuple[Entry, Course]:
        """A point to start from and the price there. Turns spread evenly, and past both ends."""
        entries, last = self.entries, len(self.entries) - 1
        place = (turn * _GOLDEN % 1) * 1.2 - 0.12
        index = int(np.abs(self._along - place).argmin())
        point, near = entries[index], max(1, last // 20)
        left, right = entries[max(0, index - near)], entries[min(last, index + near)]
        rise, span = abs(left.value - right.value), right.level - left.level
        slope = rise / span if rise else (point.value or 1) / (point.level or 1)
        above = below = slope * 2 ** rng.normal(0, 0.7)
        worth = 1.0
        if place < 0:
            above = below = slope * 4 ** rng.uniform(0, 3)
            worth = float(rng.random() < 0.7 or not self._goal.is_pair)
        elif place > 1:
            above = below = slope * 4 ** rng.uniform(-4, 0)
        elif rng.random() < 0.5:
            # A kink holds the descent near its level, which reaches the frontier's hollows too.
            above, below = above * 2, below / 2
        target = point.level
        if self._goal.all_levels and rng.random() < 0.7:
            target += rng.normal(0, 0.05) * (entries[-1].level - entries[0].level + 10)
            worth, below = 1.0, -above
        weights = weights_of(self._goal)
        return point, Course(
            weights.level.astype(np.float64),
            weights.value.astype(np.float64),
            worth=worth,
            target=float(target),
            price_above=float(above),
            price_below=float(below),
            acceptance=float(np.exp(rng.uniform(*np.log(_FIRST_ACCEPTANCE)))),
            work=float(work),
        )

    def sieve_maker(self) -> Callable[[], Sieve]:
        """Each descent writes into a sieve of its own."""
        levels, values = self._levels, self._values
        units, all_levels = self._problem.mix.units, self._goal.all_levels
        margin = np.ceil((levels[-1] - levels[0]) / 8) + 16 * self._goal.is_pair
        low, span = levels[0] - margin, levels[-1] - levels[0] + 2 * margin + 1
        affordable = _MOST_CAUGHT_OPERATIONS // (units * max(5, len(self._problem.machines)))
        rows = min(_MOST_ROWS_AT_ALL_LEVELS if all_levels else _MOST_ROWS, max(32, affordable))
        width = np.ceil(span / rows)
        limits = np.full(2 + int(span // width), np.inf)
        np.minimum.at(limits, 1 + ((levels - low) // width).astype(np.int64), values)
        if not all_levels:
            limits = np.minimum.accumulate(limits)
        return lambda: Sieve(
            limits.copy(),
            np.empty((len(limits), units), dtype=np.int32),
            np.zeros(len(limits), dtype=np.bool_),
            np.array([levels[0], values[0]]),
            float(low),
            float(width),
            all_levels,
        )


def _from_0_to_1(rising: Floats) -> Floats:
    scaled: Floats = (rising - rising[0]) / (np.ptp(rising) or 1)
    return scaled
