"""The relaxations of all processes together: a bound on whole plans, and a beam's sense of them."""

import math
from dataclasses import dataclass

import numpy as np

from frontier.algorithms.resequencing.beam_search import Outlook
from frontier.algorithms.resequencing.dp import Course
from frontier.algorithms.resequencing.lagrangian import (
    Ascent,
    Band,
    Relaxed,
    ascend,
    band_of,
    empty_tables,
    fill,
    table_shape,
)
from frontier.core.arrays import Batch, Flag, Ints
from frontier.problems.resequencing.evaluation import score_plans

MOST_CELLS = 16_000_000
_CELLS_PER_ASCENT = 100_000_000


@dataclass(eq=False)
class Price:
    """A price on setups, in raw usage, and the best multipliers known for it."""

    value: int
    multipliers: Ints
    """A row for each band."""
    bound: int = 0
    rising: bool = True
    """Whether more steps are likely to raise the bound."""


class Guide:
    def __init__(self, course: Course, shapes: list[tuple[int, int]]) -> None:
        """`shapes` has the reach and run limit that each process is relaxed to."""
        distinct = sorted(set(shapes))
        self._course = course
        self._band_numbers = np.array([distinct.index(shape) for shape in shapes])
        self.bands: list[Band] = [band_of(course.arrived, *shape) for shape in distinct]
        self.cells = sum(math.prod(table_shape(band)) for band in self.bands)

    @classmethod
    def fitting(cls, course: Course) -> "Guide | None":
        """The tightest guide whose tables fit. Processes share one if their reach is rounded up."""
        _, own, limits = course.rules.T.tolist()
        widest = own[-1]
        halved = [widest >> max(0, (widest // (reach or 1)).bit_length() - 1) for reach in own]
        for max_runs in (limits, [0] * len(own)):
            for reaches in (own, halved, [widest] * len(own)):
                guide = cls(course, list(zip(reaches, max_runs, strict=True)))
                if guide.cells <= MOST_CELLS:
                    return guide
        return None

    def raise_bound(self, price: Price, plan: Batch, largest: int, flag: Flag) -> None:
        """Improve a price's multipliers. `plan` is the best known at that price, by process."""
        course = self._course
        costs = score_plans(plan, course.arrived[-1].astype(np.int64), course.units) @ np.array(
            [price.value, 1]
        )
        steps = min(200, max(10, _CELLS_PER_ASCENT // self.cells))
        bound = 0
        for number, band in enumerate(self.bands):
            own = costs[self._band_numbers == number]
            ascent = Ascent(price.value, int(own.min()), steps, largest)
            bound += len(own) * ascend(
                band, ascent, price.multipliers[number], empty_tables(band), flag
            )
        price.rising = 50 * abs(bound - price.bound) > int(costs.sum()) - bound > 0
        price.bound = bound

    def outlook(self, price: Price) -> Outlook:
        cells = np.empty(self.cells, dtype=np.int64)
        shared = np.zeros((len(self.bands), self._course.units + 1), dtype=np.int64)
        facts, begin = [], 0
        for number, band in enumerate(self.bands):
            shape = table_shape(band)
            table = cells[begin : begin + math.prod(shape)].reshape(shape)
            fill(band, price.value, price.multipliers[number], Relaxed(table, shared[number]))
            facts.append((number, band.reach, band.max_run, begin))
            begin += table.size
        columns = np.stack([band.columns for band in self.bands])
        return Outlook(price.bound, np.array(facts)[self._band_numbers], columns, shared, cells)
