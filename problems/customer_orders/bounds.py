"""Instant lower bounds on the raw scores of each policy."""

import numpy as np

from frontier.core.arrays import Ints
from frontier.problems.customer_orders.data import Book, order_times


def shortest_first(times: Ints) -> int:
    """The least total completion of tasks with these durations."""
    return int(np.sort(times).cumsum().sum())


def shared_times(book: Book) -> Ints:
    """Each order's work, and an equal share of one setup for each of its products."""
    shares = book.setup // np.diff(book.lot_first)
    times: Ints = np.add.reduceat(book.work + shares[book.product], book.first[:-1])
    return times


def largest_savings(book: Book) -> Ints:
    """For each order, the longest setup of a product that another order wants too."""
    savings = np.where(np.diff(book.lot_first) > 1, book.setup, 0)
    largest: Ints = np.maximum.reduceat(savings[book.product], book.first[:-1])
    return largest


def any_plan(book: Book) -> dict[str, int]:
    # A product's first setup delays the first of its n orders by more than the shares do.
    sizes = np.diff(book.lot_first)
    early = int((book.setup // sizes * (sizes * (sizes - 1) // 2)).sum())
    return {
        "setups": len(book.setup),
        "total_completion": shortest_first(shared_times(book)) + early,
        "setup_time": int(book.setup.sum()),
    }


def without_saving(book: Book) -> dict[str, int]:
    return {
        "setups": len(book.work),
        "total_completion": shortest_first(order_times(book)),
        "setup_time": int(book.setup[book.product].sum()),
    }


def with_saving(book: Book) -> dict[str, int]:
    """Every block but the first may save one setup."""
    savings, paid = largest_savings(book), without_saving(book)
    shares_product = np.diff(book.lot_first)[book.product] > 1
    joins = max(0, len(np.unique(book.order[shares_product])) - 1)
    unsaved = int(savings.min())
    own = {
        "setups": paid["setups"] - joins,
        "total_completion": shortest_first(order_times(book) - savings) + unsaved * len(savings),
        "setup_time": paid["setup_time"] - int(savings.sum()) + unsaved,
    }
    return {name: max(floor, own[name]) for name, floor in any_plan(book).items()}
