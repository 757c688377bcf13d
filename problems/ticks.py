"""Times and costs as whole ticks, so that sums and comparisons are exact."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from frontier.core.arrays import Floats, Ints
from frontier.core.errors import InputError
from frontier.core.scale import Rounding, Scale

_FINEST = 10**9
_LARGEST_SUM = 2.0**60
_LARGEST_DENOMINATOR = 10**6


def tick_scale(*tables: ArrayLike | None, terms: float) -> Scale:
    """The coarsest tick that holds every number: a decimal one, or another such as 1/60.

    If there is none, numbers are rounded to the finest decimal tick that fits. `terms` is the most
    numbers that any objective adds up, so that no sum can overflow.
    """
    given = [np.asarray(table, dtype=np.float64).ravel() for table in tables if table is not None]
    numbers = np.concatenate([[0.0], *given])
    largest = float(numbers.max())
    if largest * terms >= _LARGEST_SUM:
        raise InputError(
            f"A time or cost of {largest:g} is too large to add up. Use a larger unit."
        )
    finest = min(_FINEST, _LARGEST_SUM / max(1, largest * terms))
    numbers, decimal = _between_ticks(numbers, 1), 1
    while len(left := _between_ticks(numbers, decimal)) and decimal * 10 <= finest:
        decimal *= 10
    if not len(left):
        return Scale(divisor=decimal)
    common = 1
    while len(rest := _between_ticks(numbers, common)):
        denominator = Fraction(rest[0]).limit_denominator(_LARGEST_DENOMINATOR).denominator
        if common % denominator == 0 or math.lcm(common, denominator) > finest:
            return Scale(divisor=decimal, rounding=Rounding(float(left[0]), math.ceil(terms)))
        common = math.lcm(common, denominator)
    return Scale(divisor=common)


def _between_ticks(numbers: Floats, per_unit: int) -> Floats:
    """Those that are no whole number of ticks, beyond the error of their last digits."""
    ticks = numbers * per_unit
    return numbers[np.abs(ticks - np.rint(ticks)) > 1e-14 * ticks]


def to_ticks(table: ArrayLike, scale: Scale) -> Ints:
    ticks: Ints = np.rint(np.asarray(table, dtype=np.float64) * scale.divisor).astype(np.int64)
    return ticks
