"""Splits and merges lots, keeping the sequence in which the orders ship."""

import numpy as np

from frontier.algorithms.customer_orders.moves_lots import noise, read_lots
from frontier.core.arrays import Flag, Floats, Genes, Rng
from frontier.core.kernels import kernel, stopped
from frontier.problems.customer_orders.data import Book
from frontier.problems.customer_orders.plans import sort_lots

_LOOK_AHEAD = 8


@kernel
def size_lots(
    book: Book, genes: Genes, prices: Floats, afresh: bool, heat: float, rng: Rng, flag: Flag
) -> None:
    """Choose each product's lots by Wagner and Whitin's recursion, at a price for each lot.

    The orders that ship from one lot form a *wave*, and other lots start only between waves.
    With `afresh`, each order is a wave of its own.
    """
    lots, _ = read_lots(book, genes)
    orders = len(lots.last)
    # By order: its turn, and the turn at which its wave begins. By wave: its size.
    table = np.zeros((3, orders), dtype=np.int64)
    turn_of, wave_of, wave_size = table[0], table[1], table[2]
    queue, cursor = np.empty(len(genes), dtype=np.int64), book.lot_first.copy()
    turn, wave, shipping = 0, 0, -1
    for last in genes:
        order = book.order[last]
        if lots.last[order] == last:
            if afresh or lots.of[last] != shipping:
                wave, shipping = turn, lots.of[last]
            turn_of[order], wave_of[order] = turn, wave
            wave_size[wave] += 1
            turn += 1
            for sublot in range(book.first[order], book.first[order + 1]):
                queue[cursor[book.product[sublot]]] = sublot
                cursor[book.product[sublot]] += 1

    # A product's sublots in one wave are a group. By group: where it begins in the queue, its
    # work, the orders open at its wave, and the group after a lot that starts with it.
    groups = np.empty((4, orders + 1), dtype=np.int64)
    begins, work, still_open, after = groups[0], groups[1], groups[2], groups[3]
    least = np.empty(orders + 1, dtype=np.float64)
    slot_of, slots = np.empty(len(genes), dtype=np.int64), np.zeros(2 * orders + 1, dtype=np.int64)
    for product in range(len(book.setup)):
        count, wave = 0, -1
        for index in range(book.lot_first[product], book.lot_first[product + 1]):
            if wave_of[book.order[queue[index]]] != wave:
                wave, begins[count], work[count] = wave_of[book.order[queue[index]]], index, 0
                still_open[count] = orders - wave
                count += 1
            work[count - 1] += book.work[queue[index]]
        begins[count], least[count], after[count] = book.lot_first[product + 1], 0.0, count
        for group in range(count - 1, -1, -1):
            if stopped(flag):
                return
            order = book.order[queue[begins[group]]]
            delayed = still_open[group]
            cost = prices[product] + (book.setup[product] + work[group]) * delayed
            if not afresh and book.product[lots.last[order]] == product:
                delayed -= wave_size[wave_of[order]]
                for index in range(begins[group], begins[group + 1]):
                    shipped = turn_of[book.order[queue[index]]] - wave_of[order]
                    cost -= book.work[queue[index]] * shipped
            best = np.inf
            # A lot that starts earlier hardly ever ends later.
            for other in range(group + 1, min(count, after[group + 1] + _LOOK_AHEAD) + 1):
                if cost + least[other] < best:
                    best, after[group] = cost + least[other], other
                if other < count:
                    cost += work[other] * delayed
            least[group] = best - noise(heat, rng)
        group = 0
        while group < count:
            order = book.order[queue[begins[group]]]
            slot = 2 * wave_of[order] + (book.product[lots.last[order]] == product)
            for index in range(begins[group], begins[after[group]]):
                slot_of[index] = slot
                slots[slot + 1] += 1
            group = after[group]

    for slot in range(1, len(slots)):
        slots[slot] += slots[slot - 1]
    for index in range(len(genes)):
        genes[slots[slot_of[index]]] = queue[index]
        slots[slot_of[index]] += 1
    sort_lots(book, genes)
