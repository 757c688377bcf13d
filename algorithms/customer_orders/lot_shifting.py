"""Moves whole lots to their best places."""

import numpy as np

from frontier.algorithms.customer_orders.moves_lots import NOISE_REACH, noise, read_lots, write_lots
from frontier.core.arrays import Flag, Genes, Rng
from frontier.core.kernels import below, kernel, stopped
from frontier.problems.customer_orders.data import Book

_ABSENT, _CAUGHT = -1, -2


@kernel
def shift_lots(book: Book, genes: Genes, heat: float, rng: Rng, flag: Flag) -> None:
    """Take out each lot in turn, and price every place for it in one sweep from the front.

    As the lot passes the last other lot of one of its orders, it catches that order, which then
    ships from it. Two orders that ship from one lot cost the shorter of their sublots.
    """
    lots, count = read_lots(book, genes)
    orders, sequence = len(lots.last), lots.sequence
    place, start = sequence.copy(), np.zeros(count + 1, dtype=np.int64)
    for lot in range(count):
        start[lot + 1] = start[lot] + lots.size[lot]
    # By order: its last sublot elsewhere, its work in the lot, and the next that ships with it.
    table = np.empty((4, orders), dtype=np.int64)
    rival, own, following, caught = table[0], table[1], table[2], table[3]
    head = np.empty(count, dtype=np.int64)
    first = below(rng, count)
    for turn in range(count):
        lot = (first + turn) % count
        for order in range(orders):
            rival[order], own[order] = lots.last[order], _ABSENT
        for position in range(start[lot], start[lot + 1]):
            order = book.order[genes[position]]
            own[order] = book.work[genes[position]]
            if rival[order] == genes[position]:
                rival[order], latest = -1, -1
                for sublot in range(book.first[order], book.first[order + 1]):
                    if lots.of[sublot] != lot and place[lots.of[sublot]] > latest:
                        rival[order], latest = sublot, place[lots.of[sublot]]
        for other in range(count):
            head[other] = -1
        held = 0
        for order in range(orders):
            if rival[order] < 0:
                caught[held] = own[order]
                held += 1
            else:
                following[order], head[lots.of[rival[order]]] = head[lots.of[rival[order]]], order

        setup, cost, chosen, passed = book.setup[lots.product[lot]], 0, 0, 0
        best = -noise(heat, rng)
        for index in range(count):
            other = sequence[index]
            if other == lot:
                continue
            order = head[other]
            while order >= 0:
                cost -= lots.time[lot]
                if own[order] != _ABSENT and not stopped(flag):
                    work, before = own[order], book.work[rival[order]]
                    cost += setup + work - book.setup[lots.product[other]] - before
                    for earlier in range(held):
                        cost += min(work, caught[earlier])
                    caught[held], own[order], peer = work, _CAUGHT, head[other]
                    held += 1
                    while peer >= 0:
                        if own[peer] != _CAUGHT:
                            cost -= min(before, book.work[rival[peer]])
                        peer = following[peer]
                order = following[order]
            cost += held * lots.time[other]
            passed += 1
            if cost < best + NOISE_REACH * heat:
                noisy = cost - noise(heat, rng)
                if noisy < best:
                    best, chosen = noisy, passed
        if stopped(flag):
            break

        step = 1 if chosen > place[lot] else -1
        for index in range(place[lot], chosen, step):
            sequence[index] = sequence[index + step]
            place[sequence[index]] = index
        sequence[chosen], place[lot] = lot, chosen
        for position in range(start[lot], start[lot + 1]):
            order = book.order[genes[position]]
            ships_here = rival[order] < 0 or place[lots.of[rival[order]]] < chosen
            lots.last[order] = genes[position] if ships_here else rival[order]
    write_lots(book, lots, count, genes)
