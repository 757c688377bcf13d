"""Objectives are compared as exact integers and divided only for display."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple


class Rounding(NamedTuple):
    """The data behind an objective did not fit its raw unit."""

    example: float
    tolerance: int
    """Raw scores that differ by no more may stand for one value."""


@dataclass(frozen=True)
class Scale:
    """`value = (raw * factor + offset) / divisor`."""

    factor: int = 1
    offset: int = 0
    divisor: int = 1
    counts: bool = False
    """Whether the objective counts things, so that every whole number is a level."""
    rounding: Rounding | None = None

    def value(self, raw: float) -> float:
        """The number users see: an int for counts and whole times."""
        total = raw * self.factor + self.offset
        return total if self.divisor == 1 else total / self.divisor

    @property
    def step(self) -> Fraction:
        """The value of one raw unit."""
        return Fraction(self.factor, self.divisor)


COUNT = Scale(counts=True)


def label(objective: str) -> str:
    """An objective's name as a heading."""
    return objective.replace("_", " ").capitalize()


def rounding_note(objective: str, scale: Scale) -> str | None:
    if scale.rounding is None:
        return None
    return (
        f"Numbers such as {scale.rounding.example!r} share no unit that can be added up exactly, "
        f"so they were rounded to {float(scale.step):g}. Values of {objective} that differ by "
        f"{float(scale.step * scale.rounding.tolerance):.2g} or less count as equal."
    )
