"""Moves orders to their best moments to ship."""

import numpy as np

from frontier.algorithms.customer_orders.moves_lots import NOISE_REACH, noise, read_lots, write_lots
from frontier.core.arrays import Flag, Floats, Genes, Rng
from frontier.core.kernels import below, inline_kernel, kernel, stopped
from frontier.problems.customer_orders.data import Book

_NO_LOT = 1e100


@kernel
def move_orders(
    book: Book, genes: Genes, prices: Floats, keep_lots: bool, heat: float, rng: Rng, flag: Flag
) -> None:
    """Take out each order in turn, and price every moment for it in one sweep.

    Each of its sublots joins the latest lot of its product or, unless `keep_lots`, starts a new
    one at the product's price if that is cheaper.
    """
    lots, count = read_lots(book, genes)
    sequence, product_of, time, size, lot_of, last = lots
    orders, numbered, reach = len(last), count, NOISE_REACH * heat
    ships, clash = np.zeros(len(sequence), dtype=np.int64), np.zeros(len(sequence), dtype=np.int64)
    for sublot in last:
        ships[lot_of[sublot]] += 1
    line_of = np.full(len(book.setup), -1, dtype=np.int64)
    # By line of the order: its work, setup and price, and the orders that its latest lot delays.
    table = np.empty((4, len(book.setup)), dtype=np.float64)
    work, setup, price, delayed = table[0], table[1], table[2], table[3]
    first = below(rng, orders)
    for turn in range(orders):
        if stopped(flag):
            break
        order = (first + turn) % orders
        start, whole = book.first[order], 0.0
        lines = book.first[order + 1] - start
        ships[lot_of[last[order]]] -= 1
        for line in range(lines):
            product = book.product[start + line]
            time[lot_of[start + line]] -= book.work[start + line]
            size[lot_of[start + line]] -= 1
            line_of[product], delayed[line] = line, _NO_LOT
            # Work counts for a little even if it takes no time, so that it needs a lot.
            work[line], setup[line] = book.work[start + line] + 1e-6, book.setup[product]
            price[line] = prices[product] + setup[line]
            whole += work[line]
        kept = home = 0
        for index in range(count):
            lot = sequence[index]
            sequence[kept], clash[lot] = lot, 0
            kept += keep_lots or size[lot] > 0
            if lot == lot_of[last[order]]:
                home = kept - 1
        count = kept
        for other in range(orders):
            line = line_of[book.product[last[other]]]
            if line >= 0 and other != order:
                clash[lot_of[last[other]]] += min(book.work[last[other]], book.work[start + line])

        # The order ships from the lot at `chosen` if `inside`, and else right after it. New lots
        # are tried only where orders ship, and where this one did.
        best, chosen, inside = np.inf, -1, False
        clock, waiting, joining, missing = 0, orders - 1, 0.0, lines
        may_start = not keep_lots
        for index in range(-1, count):
            if index >= 0:
                lot = sequence[index]
                line = line_of[product_of[lot]]
                waiting -= ships[lot]
                may_start = not keep_lots and (ships[lot] > 0 or index == home)
                if line >= 0:
                    is_first = delayed[line] == _NO_LOT
                    joining += work[line] * (waiting - (0.0 if is_first else delayed[line]))
                    delayed[line], missing = waiting, missing - is_first
                    own, cost = clock + setup[line] + clash[lot], np.inf if missing else joining
                    if may_start and own + whole * waiting < best + reach:
                        cost = _cheapest(table, lines, waiting + ships[lot])
                    if own + cost < best + reach:
                        cost += own - noise(heat, rng)
                        if cost < best:
                            best, chosen, inside = cost, index, True
                clock += time[lot]
            if may_start and clock + whole * waiting < best + reach:
                cost = clock + _cheapest(table, lines, waiting)
                if cost < best + reach:
                    cost -= noise(heat, rng)
                    if cost < best:
                        best, chosen, inside = cost, index, False

        waiting = orders - 1
        for line in range(lines):
            delayed[line] = _NO_LOT
        for index in range(chosen + 1):
            lot = sequence[index]
            line = line_of[product_of[lot]]
            waiting -= ships[lot]
            if line >= 0:
                lot_of[start + line], last[order], delayed[line] = lot, start + line, waiting
        waiting += ships[sequence[chosen]] if inside else 0
        place = chosen if inside else chosen + 1
        for line in range(lines):
            sublot = start + line
            alone = (setup[line] + work[line]) * waiting + price[line]
            if not keep_lots and alone < work[line] * delayed[line]:
                for index in range(count, place, -1):
                    sequence[index] = sequence[index - 1]
                sequence[place], lot_of[sublot], place = numbered, numbered, place + 1
                last[order] = last[order] if inside else sublot
                product_of[numbered] = book.product[sublot]
                time[numbered] = book.setup[book.product[sublot]]
                numbered, count = numbered + 1, count + 1
            time[lot_of[sublot]] += book.work[sublot]
            size[lot_of[sublot]] += 1
            line_of[book.product[sublot]] = -1
        ships[lot_of[last[order]]] += 1
    write_lots(book, lots, count, genes)


@inline_kernel
def _cheapest(table: Floats, lines: int, waiting: int) -> float:
    """What an order's lines cost if each joins its latest lot or starts one before `waiting`."""
    cost = 0.0
    for line in range(lines):
        alone = (table[1, line] + table[0, line]) * waiting + table[2, line]
        cost += min(alone, table[0, line] * table[3, line])
    return cost
