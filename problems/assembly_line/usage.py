"""The usage of parts (Monden's levelling goal), in exact integers.

With n units, a part's *deviation* after i of them is `n·x − i·T`, where `x` is its use so far and
`T` its total. Each unit adds a whole *step* to it. Position i adds `Σ weight·deviation²`, whose
remainder modulo n is the same for every plan, so the raw usage sums the quotients alone.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.errors import InputError, shown
from frontier.core.limits import MAX_TABLE_CELLS
from frontier.core.scale import Scale

_LARGEST_SUM = 2**61


def usage_arrays(
    needs: Sequence[Mapping[str, float]], weights: Mapping[str, float], demand: Ints
) -> tuple[Ints, Ints, Scale]:
    """The steps and whole weights of the parts whose usage can vary, and the scale of raw usage."""
    users: dict[str, dict[int, float]] = {}
    for product, parts in enumerate(needs):
        for part, amount in parts.items():
            if amount and weights.get(part, 1):
                users.setdefault(part, {})[product] = amount
    if len(users) * max(5 * len(needs), demand.sum()) > MAX_TABLE_CELLS:
        raise InputError(
            f"{demand.sum():,} units of {len(needs):,} products with {len(users):,} parts are "
            "too many to level. Give the lesser parts a weight of 0 in part_weights."
        )
    units, columns, exact = int(demand.sum()), {}, {}
    for part, amounts in users.items():
        ticks, tick = _ticks(part, amounts, len(needs), units)
        if ticks.any():
            columns[part] = units * ticks - ticks @ demand
            exact[part] = _fraction(weights.get(part, 1)) * tick**2
    common = _gcd(list(exact.values())) or Fraction(1)
    whole = {part: int(weight / common) for part, weight in exact.items()}
    # A deviation is largest once all units that raise it, and no others, are built.
    worst = {p: whole[p] * int(np.maximum(columns[p], 0) @ demand) ** 2 for p in columns}
    if sum(worst.values()) > _LARGEST_SUM:
        raise _too_fine(max(worst, key=worst.__getitem__))
    squares = sum(whole[part] * int(column[0]) ** 2 for part, column in columns.items())
    remainders = int((np.arange(1, units + 1) ** 2 % units * (squares % units) % units).sum())
    steps = np.array(list(columns.values()), dtype=np.int64).reshape(len(columns), len(needs))
    scale = Scale(
        units * common.numerator, remainders * common.numerator, units**2 * common.denominator
    )
    return steps.T.copy(), np.array(list(whole.values()), dtype=np.int64), scale


def _ticks(
    part: str, amounts: Mapping[int, float], products: int, units: int
) -> tuple[Ints, Fraction]:
    """By product, what it needs beyond the least that any does, and the unit of that count."""
    distinct = {amount: _fraction(amount) for amount in set(amounts.values())}
    least = min(distinct.values()) if len(amounts) == products else Fraction(0)
    tick = _gcd([value - least for value in distinct.values()]) or Fraction(1)
    counts = {amount: int((value - least) / tick) for amount, value in distinct.items()}
    if max(counts.values()) * units**2 > _LARGEST_SUM:
        raise _too_fine(part)
    ticks = np.zeros(products, dtype=np.int64)
    ticks[list(amounts)] = [counts[amount] for amount in amounts.values()]
    return ticks, tick


@lru_cache(maxsize=4096)
def _fraction(number: float) -> Fraction:
    """The number as it was meant: 0.1 + 0.2 is three tenths, and 1 / 3 a third."""
    written = Fraction(f"{number:.14g}")
    simple = written.limit_denominator(1000)
    return simple if math.isclose(simple, number, rel_tol=1e-14) else written


def _gcd(numbers: Sequence[Fraction]) -> Fraction:
    numerator = math.gcd(*(number.numerator for number in numbers))
    return Fraction(numerator, math.lcm(*(number.denominator for number in numbers)))


def _too_fine(part: str) -> InputError:
    return InputError(
        f"The quantities and weights of the parts, above all of {shown(part)}, have too many "
        "digits for usage to be added up exactly. Round them, or leave a part out of usage with "
        "a weight of 0 in part_weights."
    )
