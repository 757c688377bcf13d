"""A plan seen as a sequence of lots, and the noise that the moves on it share."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Genes, Ints, Rng
from frontier.core.kernels import kernel, uniform
from frontier.problems.customer_orders.data import Book
from frontier.problems.customer_orders.plans import sort_lots

NOISE_REACH = 6.0
"""A choice that is worse than the best by this many times the heat is passed over."""


class Lots(NamedTuple):
    """Lots are numbered in their first sequence, with room for more."""

    sequence: Ints
    product: Ints
    time: Ints
    size: Ints
    """By lot: its product, its ticks with the setup, and its number of sublots."""
    of: Ints
    """Each sublot's lot."""
    last: Ints
    """The sublot with which each order ships."""


@kernel
def read_lots(book: Book, genes: Genes) -> tuple[Lots, int]:
    """The lots of a plan, and their number."""
    table = np.zeros((5, 2 * len(genes)), dtype=np.int64)
    last = np.empty(len(book.first) - 1, dtype=np.int64)
    lots, lot = Lots(table[0], table[1], table[2], table[3], table[4], last), -1
    for sublot in genes:
        product = book.product[sublot]
        if lot < 0 or product != lots.product[lot]:
            lot += 1
            lots.sequence[lot], lots.product[lot], lots.time[lot] = (
                lot,
                product,
                book.setup[product],
            )
        lots.time[lot] += book.work[sublot]
        lots.size[lot] += 1
        lots.of[sublot], lots.last[book.order[sublot]] = lot, sublot
    return lots, lot + 1


@kernel
def write_lots(book: Book, lots: Lots, count: int, genes: Genes) -> None:
    cursor, used = np.empty(len(lots.size), dtype=np.int64), 0
    for place in range(count):
        cursor[lots.sequence[place]] = used
        used += lots.size[lots.sequence[place]]
    for sublot in range(len(genes)):
        genes[cursor[lots.of[sublot]]] = sublot
        cursor[lots.of[sublot]] += 1
    sort_lots(book, genes)


@kernel
def noise(heat: float, rng: Rng) -> float:
    """An exponential draw. Taken off each of several costs, it lets a worse one win at times."""
    return float(-heat * np.log(1.0 - uniform(rng)))
