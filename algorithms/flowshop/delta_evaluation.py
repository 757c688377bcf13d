"""Taillard's heads and tails (European Journal of Operational Research 47(1), 1990), with setups.

With the times at which the first units leave each machine, and the times that the last units
still need, a change between them is timed without touching either side.
"""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from frontier.core.arrays import Genes, Ints
from frontier.core.kernels import inline_kernel, inner_kernel
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.flowshop.evaluation import setup_row
from frontier.problems.kernel_helpers import as_int

unsigned = cast(Callable[[int], int], np.uint64)
"""An index that needs no check for wrapping round, so that its loop can be vectorised."""


class HeadsAndTails(NamedTuple):
    heads: Ints
    """`[k, machine]`: when the first k units have left the machine."""
    tails: Ints
    """`[k, machine]`: from the start of the last k units on the machine until all is done."""
    known: Ints
    """Up to which k the heads and the tails are up to date."""


def new_heads_and_tails(data: ProblemData) -> HeadsAndTails:
    shape = (int(data.demand.sum()) + 1, data.times.shape[1])
    return HeadsAndTails(
        np.zeros(shape, np.int64), np.zeros(shape, np.int64), np.zeros(2, np.int64)
    )


@inline_kernel
def invalidate(known: Ints, first: int, last: int) -> None:
    """Only so many first and last units are as they were."""
    known[0] = min(known[0], first)
    known[1] = min(known[1], last)


@inner_kernel
def update_timing(
    sequence: Genes, length: int, data: ProblemData, timing: HeadsAndTails, first: int, last: int
) -> None:
    """Bring the heads of the first and the tails of the last units up to date."""
    times, setups = data.times, data.setups
    heads, tails, known = timing
    machines = times.shape[1]
    for k in range(known[0], first):
        product = sequence[k]
        row, end = setup_row(len(setups), len(times), sequence[k - 1] if k else -1, product), 0
        for machine in range(machines):
            end = max(end, heads[k, machine] + setups[row, machine]) + times[product, machine]
            heads[k + 1, machine] = end
    for k in range(known[1], last):
        product = sequence[length - 1 - k]
        row, rest = (
            setup_row(len(setups), len(times), product, sequence[length - k] if k else -1),
            0,
        )
        for step in range(machines):
            machine = unsigned(machines - 1 - step)
            rest = max(rest, tails[k, machine] + setups[row, machine]) + times[product, machine]
            tails[k + 1, machine] = rest
    known[0] = max(known[0], first)
    known[1] = max(known[1], last)


@inner_kernel
def best_insertion(
    sequence: Genes, length: int, product: int, data: ProblemData, timing: HeadsAndTails, start: int
) -> tuple[int, int]:
    """The position that gives the least makespan, and that makespan.

    Positions are tried in a ring from `start`, and the first of equals wins.
    """
    update_timing(sequence, length, data, timing, length, length)
    times, setups, heads, tails = data.times, data.setups, timing.heads, timing.tails
    best, least = start, 2**62
    for step in range(length + 1):
        at = start + step if start + step <= length else start + step - length - 1
        into = setup_row(len(setups), len(times), sequence[at - 1] if at else -1, product)
        out = setup_row(len(setups), len(times), product, sequence[at] if at < length else -1)
        end = makespan = 0
        for machine in range(times.shape[1]):
            end = max(end, heads[at, machine] + setups[into, machine]) + times[product, machine]
            makespan = max(makespan, end + setups[out, machine] + tails[length - at, machine])
            if makespan >= least:
                break
        if makespan < least:
            best, least = at, makespan
    return best, least


@inner_kernel
def insert_unit(sequence: Genes, length: int, at: int, product: int, known: Ints) -> None:
    """Insert a unit into the first `length`, and invalidate the heads and tails that change."""
    for index in range(length, at, -1):
        sequence[index] = sequence[index - 1]
    sequence[at] = product
    invalidate(known, at, length - at)


@inner_kernel
def remove_unit(sequence: Genes, length: int, at: int, known: Ints) -> int:
    """Remove a unit from the first `length`, and return its product."""
    product = as_int(sequence[at])
    for index in range(at, length - 1):
        sequence[index] = sequence[index + 1]
    invalidate(known, at, length - 1 - at)
    return product
