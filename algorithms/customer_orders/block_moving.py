"""Simulated annealing on the sequence of orders, for the order-based policy."""

import numpy as np

from frontier.core.arrays import Flag, Ints, Rng
from frontier.core.kernels import below, inline_kernel, kernel, stopped, uniform
from frontier.problems.customer_orders.data import Book

_NO_JOIN = -1
_LONGEST_STRETCH = 16


@kernel
def move_blocks(
    book: Book,
    orders: Ints,
    prices: tuple[float, float],
    heat: float,
    moves: int,
    rng: Rng,
    flag: Flag,
) -> None:
    """Exchange neighbouring stretches of orders while the heat falls to 0.

    `prices` are those of a setup and of a tick of setup time. By place, `joins` holds the product
    whose setup the order saves, and `clock` its start.
    """
    count, first, product, setup = len(orders), book.first, book.product, book.setup
    table = np.zeros((6, count + 2), dtype=np.int64)
    joins, clock, places, times = table[0], table[1], table[2], table[3]
    old_orders, old_joins = table[4], table[5]
    for sublot in range(len(product)):
        times[book.order[sublot]] += book.work[sublot] + setup[product[sublot]]
    wanted = np.full(len(setup), -1, dtype=np.int64)
    joins[0] = joins[count] = _NO_JOIN
    for place in range(count):
        if place:
            pair = (orders[place - 1], orders[place], joins[place - 1], joins[count])
            joins[place] = _best_join(first, product, setup, wanted, pair)
        places[orders[place]] = place
        clock[place + 1] = clock[place] + times[orders[place]] - _saved(setup, joins[place])
    for move in range(moves):
        if stopped(flag):
            return
        sublot = below(rng, len(product))
        low, high = book.lot_first[product[sublot]], book.lot_first[product[sublot] + 1]
        partner = book.order[book.lots[low + below(rng, high - low)]]
        start, middle, end = _cuts(places[book.order[sublot]], places[partner], rng)
        if not 0 <= start < middle < end <= count:
            continue
        ahead, behind = end - middle, middle - start
        # The stretches change places, as if no setup were saved at the three cuts.
        front = clock[middle] - clock[start] + _saved(setup, joins[start])
        back = clock[end] - clock[middle] + _saved(setup, joins[middle])
        change = float(back * behind - front * ahead)
        for place in (start, middle, end):
            change += _worth(setup, joins[place], count - place, prices)
        lead = trail = joins[count]
        if start:
            closes = joins[middle + 1] if ahead > 1 else _NO_JOIN
            pair = (orders[start - 1], orders[middle], joins[start - 1], closes)
            lead = _best_join(first, product, setup, wanted, pair)
        opens = joins[end - 1] if ahead > 1 else lead
        closes = joins[start + 1] if behind > 1 else _NO_JOIN
        link = _best_join(
            first, product, setup, wanted, (orders[end - 1], orders[start], opens, closes)
        )
        if end < count:
            opens = joins[middle - 1] if behind > 1 else link
            pair = (orders[middle - 1], orders[end], opens, joins[end + 1])
            trail = _best_join(first, product, setup, wanted, pair)
        for join, place in ((lead, start), (link, start + ahead), (trail, end)):
            change -= _worth(setup, join, count - place, prices)
        if change > 0 and change > -heat * (1 - move / moves) ** 2 * np.log(1.0 - uniform(rng)):
            continue
        for place in range(start, end):
            old_orders[place], old_joins[place] = orders[place], joins[place]
        for place in range(start, end):
            source = place + behind if place < start + ahead else place - ahead
            orders[place], joins[place] = old_orders[source], old_joins[source]
            places[orders[place]] = place
        joins[start], joins[start + ahead], joins[end] = lead, link, trail
        for place in range(start, count):
            clock[place + 1] = clock[place] + times[orders[place]] - _saved(setup, joins[place])


@kernel
def _cuts(one: int, other: int, rng: Rng) -> tuple[int, int, int]:
    """Three cuts near one place or, more often, such that the other place comes to follow it."""
    length, way = 1 + int(_LONGEST_STRETCH * uniform(rng) ** 4), below(rng, 6)
    if way < 2 or one == other:
        return one, one + length, one + length + 1 + int(_LONGEST_STRETCH * uniform(rng) ** 4)
    if one < other:
        return (one + 1, other, other + length) if way < 4 else (one + 1 - length, one + 1, other)
    return other, other + length if way < 4 else one + 1 - length, one + 1


@inline_kernel
def _saved(setup: Ints, join: int) -> int:
    return 0 if join == _NO_JOIN else int(setup[join])


@inline_kernel
def _worth(setup: Ints, join: int, still_open: int, prices: tuple[float, float]) -> float:
    return 0.0 if join == _NO_JOIN else float(prices[0] + setup[join] * (still_open + prices[1]))


@kernel
def _best_join(
    first: Ints, product: Ints, setup: Ints, wanted: Ints, pair: tuple[int, int, int, int]
) -> int:
    """The product with the longest setup that can end one order and start the other.

    `pair` holds the two orders, then the products that start the one and end the other.
    """
    one, other, opens, closes = pair
    for sublot in range(first[one], first[one + 1]):
        wanted[product[sublot]] = one
    opens = opens if first[one + 1] - first[one] > 1 else _NO_JOIN
    closes = closes if first[other + 1] - first[other] > 1 else _NO_JOIN
    best = _NO_JOIN
    for sublot in range(first[other], first[other + 1]):
        join = product[sublot]
        usable = wanted[join] == one and join != opens and join != closes
        if usable and (best == _NO_JOIN or setup[join] > setup[best]):
            best = join
    return best
