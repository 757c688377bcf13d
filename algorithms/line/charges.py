"""Multipliers on the changeovers: the split of each between its two runs, position by position.

A run that ends before a position pays its product's exit charge there. A run that starts there
pays the least, over the products before it, of the changeover less their exit charge. So any exit
charges are valid, and the best make each product be left where others want to follow it.
"""

from typing import NamedTuple

from frontier.algorithms.line.data import MAX_SUM, NEVER
from frontier.core.arrays import Floats, Ints
from frontier.core.kernels import inner_kernel, lean_kernel

_MEAN_WEIGHT = 5.0
"""A product's exit charges also move together, so many times as fast as their mean gradient."""


class Charges(NamedTuple):
    """All three are what remains beyond the penalties that hold at every position."""

    into: Ints
    """`[to, from]`: the weighted changeover, or `NEVER` where there is none."""
    exits: Ints
    entries: Ints
    """`[product, position]`. They are 0 at both ends of the sequence."""


@lean_kernel
def set_entries(charges: Charges) -> None:
    """The highest entry charges that the exit charges allow."""
    for product in range(len(charges.into)):
        entries = charges.entries[product][1:-1]
        for at in range(len(entries)):
            entries[at] = NEVER
        for before in range(len(charges.into)):
            cost, exits = charges.into[product, before], charges.exits[before][1:]
            if cost < NEVER:
                for at in range(len(entries)):
                    entries[at] = min(entries[at], cost - exits[at])


@inner_kernel
def charge(charges: Charges | None, is_exit: bool, product: int, position: int) -> int:
    """The charge on a run that ends just before this position, or on one that starts at it."""
    if charges is None:
        return 0
    return int((charges.exits if is_exit else charges.entries)[product, position])


@inner_kernel
def count_changeovers(charges: Charges, product: int, path: Ints, surplus: Floats) -> None:
    """Add to the subgradient: 1 where a path leaves its product, -1 for the one that it follows."""
    for unit in range(len(path)):
        position = path[unit]
        if position and (unit == 0 or path[unit - 1] + 1 < position):
            before, entry = 0, charges.entries[product, position]
            while charges.into[product, before] - charges.exits[before, position] != entry:
                before += 1
            surplus[before, position] -= 1
        is_last = unit + 1 == len(path) or position + 1 < path[unit + 1]
        if is_last and position + 2 < surplus.shape[1]:
            surplus[product, position + 1] += 1


@inner_kernel
def slope_of(surplus: Floats) -> float:
    """The product of the subgradient and the direction in which `move_exits` goes."""
    slope = 0.0
    for product in range(len(surplus)):
        total = 0.0
        for count in surplus[product]:
            total, slope = total + count, slope + count * count
        slope += _MEAN_WEIGHT * total * total / surplus.shape[1]
    return slope


@inner_kernel
def move_exits(charges: Charges, surplus: Floats, size: float, momentum: float) -> None:
    """Take a step of this size, and let the subgradient fade."""
    most = float(MAX_SUM // surplus.shape[1])
    for product in range(len(surplus)):
        exits, counts, mean = charges.exits[product][1:-1], surplus[product][1:-1], 0.0
        for count in counts:
            mean += count
        mean *= _MEAN_WEIGHT / surplus.shape[1]
        for at in range(len(exits)):
            exits[at] = int(max(-most, min(exits[at] + size * (counts[at] + mean), most)))
            # Left to fade for ever, it would reach numbers so small that they are slow.
            counts[at] = momentum * counts[at] if abs(counts[at]) > 1e-6 else 0.0
    set_entries(charges)
