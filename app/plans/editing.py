"""Changing a sequence by hand, run by run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise
from typing import Self

from frontier.core.errors import InputError
from frontier.core.layout import Unit


@dataclass(frozen=True)
class Arrangement:
    """A sequence cut into runs, which are numbered from 0.

    Runs that come to lie side by side stay apart, so that one can pass another of its kind.
    """

    runs: tuple[tuple[str, ...], ...]
    locked: int = 0
    """How many units at the start may not move."""

    @classmethod
    def of(cls, units: Sequence[Unit], cuts: Sequence[int] = (), locked: int = 0) -> Self:
        """Cut at every change of setup group, at the given positions and at the lock."""
        runs = groupby(units, key=lambda unit: unit.group or unit.product)
        changes = accumulate(len(list(run)) for _, run in runs)
        edges = sorted({0, locked, *changes, *(at for at in cuts if 0 < at < len(units))})
        products = [unit.product for unit in units]
        return cls(tuple(tuple(products[start:end]) for start, end in pairwise(edges)), locked)

    @property
    def sequence(self) -> list[str]:
        return [product for run in self.runs for product in run]

    @property
    def cuts(self) -> list[int]:
        """The position, from 0, at which each run starts; last, the number of units."""
        return [0, *accumulate(map(len, self.runs))]

    def move(self, run: int, before: int) -> Self:
        """Put a run in front of another; `before` is the number of runs for the very end."""
        self._check_free(run)
        if before != len(self.runs):
            self._check_free(before)
        runs = list(self.runs)
        runs.insert(before - (before > run), runs.pop(run))
        return replace(self, runs=tuple(runs))

    def swap(self, run: int, other: int) -> Self:
        self._check_free(run)
        self._check_free(other)
        runs = list(self.runs)
        runs[run], runs[other] = runs[other], runs[run]
        return replace(self, runs=tuple(runs))

    def split(self, run: int, units: int) -> Self:
        """Cut a run in two after so many of its units."""
        self._check_free(run)
        whole = self.runs[run]
        if len(whole) == 1:
            raise InputError("This run has one unit, so it cannot be split.")
        if not 0 < units < len(whole):
            raise InputError(
                f"This run has {len(whole):,} units. Split it after 1 to {len(whole) - 1:,}."
            )
        parts = whole[:units], whole[units:]
        return replace(self, runs=(*self.runs[:run], *parts, *self.runs[run + 1 :]))

    def lock(self, run: int) -> Self:
        """Lock all runs up to this one, and no others."""
        self._check_exists(run)
        return replace(self, locked=self.cuts[run + 1])

    def _check_exists(self, run: int) -> None:
        if not 0 <= run < len(self.runs):
            raise InputError(f"There is no run {run + 1:,}: the plan has {len(self.runs):,}.")

    def _check_free(self, run: int) -> None:
        self._check_exists(run)
        if self.cuts[run] < self.locked:
            raise InputError(f"The plan is locked up to position {self.locked:,}.")
