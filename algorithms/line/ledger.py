"""What is proven: *cuts* below which no unknown plan lies, and the corners that they leave open.

A pass at one price finds every plan whose priced cost is below the best that it left out. So a plan
is either matched by the frontier, or lies on or above every cut.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.line.data import FINITE, Model
from frontier.core.arrays import Bools, Genes, Ints
from frontier.core.run import Run
from frontier.problems.line.problem import Line


class Cut(NamedTuple):
    value_weight: int
    level_weight: int
    least: int

    def bound(self, levels: Ints) -> Ints:
        return -((self.level_weight * levels - self.least) // self.value_weight)


class Front(NamedTuple):
    """The frontier at one moment."""

    levels: Ints
    values: Ints
    plans: list[Genes]
    all_levels: bool

    @classmethod
    def of(cls, run: Run[Line]) -> "Front":
        entries = run.entries()
        levels = np.array([entry.level for entry in entries], dtype=np.int64)
        values = np.array([entry.value for entry in entries], dtype=np.int64)
        return cls(levels, values, [entry.genes for entry in entries], run.goal.all_levels)

    def best_at(self, price: float) -> int:
        """The point of least priced cost."""
        return int(np.argmin(self.values + price * self.levels))

    def priced(self, price: float) -> float:
        return float((self.values + price * self.levels).min())

    def up_to(self, levels: Ints) -> Ints:
        """The least value at each level or below; `FINITE` if there is none."""
        least = np.concatenate([[FINITE], np.minimum.accumulate(self.values)])
        values: Ints = least[np.searchsorted(self.levels, levels, side="right")]
        return values

    def to_beat(self, levels: Ints) -> Ints:
        """The value that a plan of each level must go below to join."""
        if not self.all_levels:
            return self.up_to(levels)
        index = np.minimum(np.searchsorted(self.levels, levels), len(self.levels) - 1)
        return np.where(self.levels[index] == levels, self.values[index], FINITE)


class Corners(NamedTuple):
    """The worst places at which a new point could still lie."""

    levels: Ints
    values: Ints
    bounds: Ints
    widths: Ints
    """How many levels each stands for."""


class Ledger:
    def __init__(self, run: Run[Line], model: Model, least_level: int) -> None:
        self._run, self._model = run, model
        self._cuts: dict[tuple[int, int], int] = {(1, 0): max(model.base_value, 0)}
        self._counts = run.goal.level_scale.counts
        self.least_level = least_level
        self.is_exhaustive = False
        """Whether some pass has left nothing out."""
        run.floor(level=least_level)

    def add(self, cut: Cut) -> None:
        """Record a cut, once all that its pass found has been offered."""
        if cut.least >= FINITE:
            self.is_exhaustive = True
        else:
            self._cuts[cut[:2]] = max(cut.least, self._cuts.get(cut[:2], cut.least))

    def open_corners(self, front: Front) -> Corners:
        levels = self._corner_levels(front)
        values = np.minimum(front.to_beat(levels) - 1, self._model.most_value)
        bounds = self._above_cuts(levels, exactly=front.all_levels)
        widths = np.diff(levels, prepend=self.least_level - 1)
        is_open: Bools = (bounds <= values) & (not self.is_exhaustive)
        return Corners(levels[is_open], values[is_open], bounds[is_open], widths[is_open])

    def is_complete(self, front: Front) -> bool:
        # No cut tells which costs can occur, so their levels need a pass that sees them all.
        if front.all_levels and not self._counts:
            return self.is_exhaustive
        return not len(self.open_corners(front).levels)

    def publish(self, front: Front) -> None:
        run, most = self._run, self._model.most_level
        levels = np.union1d(front.levels, self._corner_levels(front))
        if self._counts:
            levels = np.arange(self.least_level, most + 1)
        levels = levels[levels >= front.levels[0]]
        run.bound(levels, np.minimum(front.up_to(levels), self._above_cuts(levels, exactly=False)))
        anywhere = self._above_cuts(np.array([most]), exactly=False)[0]
        run.floor(value=min(anywhere, front.values.min()))
        if front.all_levels:
            above = self._above_cuts(front.levels, exactly=True)
            run.bound_exactly_at(front.levels, np.minimum(front.values, above))

    def _corner_levels(self, front: Front) -> Ints:
        least, most = self.least_level, self._model.most_level
        if front.all_levels:
            return np.arange(least, most + 1) if self._counts else front.levels
        levels = np.append(front.levels - 1, most)
        corners: Ints = levels[levels >= least]
        return corners

    def _above_cuts(self, levels: Ints, exactly: bool) -> Ints:
        """A cut at a negative price bounds one level, but not those below it."""
        bounds = np.zeros(len(levels), dtype=np.int64)
        for weights, least in self._cuts.items():
            if exactly or weights[1] >= 0:
                np.maximum(bounds, Cut(*weights, least).bound(levels), out=bounds)
        return bounds
