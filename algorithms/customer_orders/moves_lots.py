"""Moves on a plan seen as a sequence of lots: shift them, split them and merge them."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Flag, Floats, Genes, Ints, Rng
from frontier.core.kernels import below, kernel, stopped, uniform
from frontier.problems.customer_orders.data import ProblemData
from frontier.problems.customer_orders.decoders import sort_lots

NOISE_REACH = 6.0
"""A choice that is worse than the best by this many temperatures is passed over."""

_ABSENT, _SHIPS_HERE = -1, -2
_LOOK_AHEAD = 8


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
def read_lots(data: ProblemData, genes: Genes) -> tuple[Lots, int]:
    """The lots of a plan, and their number."""
    table = np.zeros((5, 2 * len(genes)), dtype=np.int64)
    last = np.empty(len(data.first) - 1, dtype=np.int64)
    lots, lot = Lots(table[0], table[1], table[2], table[3], table[4], last), -1
    for sublot in genes:
        product = data.product[sublot]
        if lot < 0 or product != lots.product[lot]:
            lot += 1
            lots.sequence[lot], lots.product[lot], lots.time[lot] = (
                lot,
                product,
                data.setup[product],
            )
        lots.time[lot] += data.work[sublot]
        lots.size[lot] += 1
        lots.of[sublot], lots.last[data.order[sublot]] = lot, sublot
    return lots, lot + 1


@kernel
def write_lots(data: ProblemData, lots: Lots, count: int, genes: Genes) -> None:
    """Write the first `count` lots of `lots.sequence` into `genes`, each in its best sequence."""
    cursor, used = np.empty(len(lots.size), dtype=np.int64), 0
    for place in range(count):
        cursor[lots.sequence[place]] = used
        used += lots.size[lots.sequence[place]]
    for sublot in range(len(genes)):
        genes[cursor[lots.of[sublot]]] = sublot
        cursor[lots.of[sublot]] += 1
    sort_lots(data, genes)


@kernel
def noise(temperature: float, rng: Rng) -> float:
    """An exponential draw. Taken off each of several costs, it lets a worse one win at times."""
    return float(-temperature * np.log(1.0 - uniform(rng)))


@kernel
def shift_lots(data: ProblemData, genes: Genes, temperature: float, rng: Rng, flag: Flag) -> None:
    """Take out each lot in turn, and evaluate every place for it in one sweep from the front.

    As the lot passes the last other lot of one of its orders, that order comes to ship from it.
    Two orders that ship from one lot cost the shorter of their sublots.
    """
    lots, count = read_lots(data, genes)
    orders, sequence = len(lots.last), lots.sequence
    place, start = sequence.copy(), np.zeros(count + 1, dtype=np.int64)
    for lot in range(count):
        start[lot + 1] = start[lot] + lots.size[lot]
    # By order: its last sublot elsewhere, its work in the lot, and the next that ships with it.
    table = np.empty((4, orders), dtype=np.int64)
    rival, own, following, shipping = table[0], table[1], table[2], table[3]
    head = np.empty(count, dtype=np.int64)
    first = below(rng, count)
    for turn in range(count):
        lot = (first + turn) % count
        for order in range(orders):
            rival[order], own[order] = lots.last[order], _ABSENT
        for position in range(start[lot], start[lot + 1]):
            order = data.order[genes[position]]
            own[order] = data.work[genes[position]]
            if rival[order] == genes[position]:
                rival[order], latest = -1, -1
                for sublot in range(data.first[order], data.first[order + 1]):
                    if lots.of[sublot] != lot and place[lots.of[sublot]] > latest:
                        rival[order], latest = sublot, place[lots.of[sublot]]
        for other in range(count):
            head[other] = -1
        held = 0
        for order in range(orders):
            if rival[order] < 0:
                shipping[held] = own[order]
                held += 1
            else:
                following[order], head[lots.of[rival[order]]] = head[lots.of[rival[order]]], order

        setup, cost, chosen, passed = data.setup[lots.product[lot]], 0, 0, 0
        best = -noise(temperature, rng)
        for index in range(count):
            other = sequence[index]
            if other == lot:
                continue
            order = head[other]
            while order >= 0:
                cost -= lots.time[lot]
                if own[order] != _ABSENT and not stopped(flag):
                    work, before = own[order], data.work[rival[order]]
                    cost += setup + work - data.setup[lots.product[other]] - before
                    for earlier in range(held):
                        cost += min(work, shipping[earlier])
                    shipping[held], own[order], peer = work, _SHIPS_HERE, head[other]
                    held += 1
                    while peer >= 0:
                        if own[peer] != _SHIPS_HERE:
                            cost -= min(before, data.work[rival[peer]])
                        peer = following[peer]
                order = following[order]
            cost += held * lots.time[other]
            passed += 1
            if cost < best + NOISE_REACH * temperature:
                noisy = cost - noise(temperature, rng)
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
            order = data.order[genes[position]]
            ships_here = rival[order] < 0 or place[lots.of[rival[order]]] < chosen
            lots.last[order] = genes[position] if ships_here else rival[order]
    write_lots(data, lots, count, genes)


@kernel
def size_lots(
    data: ProblemData,
    genes: Genes,
    penalties: Floats,
    afresh: bool,
    temperature: float,
    rng: Rng,
    flag: Flag,
) -> None:
    """Choose each product's lots by Wagner and Whitin's recursion, at its penalty for each lot.

    The orders that ship from one lot form a *wave*, and other lots start only between waves.
    With `afresh`, each order is a wave of its own.
    """
    lots, _ = read_lots(data, genes)
    orders = len(lots.last)
    # By order: its turn, and the turn at which its wave begins. By wave: its size.
    table = np.zeros((3, orders), dtype=np.int64)
    turn_of, wave_of, wave_size = table[0], table[1], table[2]
    queue, cursor = np.empty(len(genes), dtype=np.int64), data.lot_first.copy()
    turn, wave, shipping = 0, 0, -1
    for last in genes:
        order = data.order[last]
        if lots.last[order] == last:
            if afresh or lots.of[last] != shipping:
                wave, shipping = turn, lots.of[last]
            turn_of[order], wave_of[order] = turn, wave
            wave_size[wave] += 1
            turn += 1
            for sublot in range(data.first[order], data.first[order + 1]):
                queue[cursor[data.product[sublot]]] = sublot
                cursor[data.product[sublot]] += 1

    # A product's sublots in one wave are a group. By group: where it begins in the queue, its
    # work, the orders open at its wave, and the group after a lot that starts with it.
    groups = np.empty((4, orders + 1), dtype=np.int64)
    begins, work, still_open, after = groups[0], groups[1], groups[2], groups[3]
    least = np.empty(orders + 1, dtype=np.float64)
    slot_of, slots = np.empty(len(genes), dtype=np.int64), np.zeros(2 * orders + 1, dtype=np.int64)
    for product in range(len(data.setup)):
        count, wave = 0, -1
        for index in range(data.lot_first[product], data.lot_first[product + 1]):
            if wave_of[data.order[queue[index]]] != wave:
                wave, begins[count], work[count] = wave_of[data.order[queue[index]]], index, 0
                still_open[count] = orders - wave
                count += 1
            work[count - 1] += data.work[queue[index]]
        begins[count], least[count], after[count] = data.lot_first[product + 1], 0.0, count
        for group in range(count - 1, -1, -1):
            if stopped(flag):
                return
            order = data.order[queue[begins[group]]]
            delayed = still_open[group]
            cost = penalties[product] + (data.setup[product] + work[group]) * delayed
            if not afresh and data.product[lots.last[order]] == product:
                delayed -= wave_size[wave_of[order]]
                for index in range(begins[group], begins[group + 1]):
                    shipped = turn_of[data.order[queue[index]]] - wave_of[order]
                    cost -= data.work[queue[index]] * shipped
            best = np.inf
            # A lot that starts earlier hardly ever ends later.
            for other in range(group + 1, min(count, after[group + 1] + _LOOK_AHEAD) + 1):
                if cost + least[other] < best:
                    best, after[group] = cost + least[other], other
                if other < count:
                    cost += work[other] * delayed
            least[group] = best - noise(temperature, rng)
        group = 0
        while group < count:
            order = data.order[queue[begins[group]]]
            slot = 2 * wave_of[order] + (data.product[lots.last[order]] == product)
            for index in range(begins[group], begins[after[group]]):
                slot_of[index] = slot
                slots[slot + 1] += 1
            group = after[group]

    for slot in range(1, len(slots)):
        slots[slot] += slots[slot - 1]
    for index in range(len(genes)):
        genes[slots[slot_of[index]]] = queue[index]
        slots[slot_of[index]] += 1
    sort_lots(data, genes)
