"""Decoders: the best plan for a given sequence of products or of orders."""

import numpy as np

from frontier.core.arrays import Genes, Ints
from frontier.core.kernels import kernel
from frontier.problems.customer_orders.data import ProblemData


def shipping_sequence(data: ProblemData, genes: Genes) -> Ints:
    """The orders in the sequence in which a plan ships them."""
    from_the_end = np.unique(data.order[genes[::-1]], return_index=True)[1]
    return np.argsort(-from_the_end)


@kernel
def sort_lots(data: ProblemData, genes: Genes) -> None:
    """Within each lot, serve first the orders that ship from it, the shortest first.

    No objective gets worse (Yeloglu 2020, Theorem 2).
    """
    lot_of = np.empty(len(genes), dtype=np.int64)
    cursor = np.empty(len(genes), dtype=np.int64)
    last_lot = np.empty(len(data.first) - 1, dtype=np.int64)
    lot = -1
    for position in range(len(genes)):
        sublot = genes[position]
        if position == 0 or data.product[sublot] != data.product[genes[position - 1]]:
            lot += 1
            cursor[lot] = position
        lot_of[sublot] = last_lot[data.order[sublot]] = lot
    for turn in range(2):
        for sublot in data.lots:
            lot = lot_of[sublot]
            if (last_lot[data.order[sublot]] == lot) == (turn == 0):
                genes[cursor[lot]] = sublot
                cursor[lot] += 1


@kernel
def by_products(data: ProblemData, products: Ints) -> Genes:
    """One lot of each product, in this sequence."""
    genes = np.empty(len(data.work), dtype=np.int32)
    position = 0
    for product in products:
        for index in range(data.lot_first[product], data.lot_first[product + 1]):
            genes[position] = data.lots[index]
            position += 1
    sort_lots(data, genes)
    return genes


@kernel
def by_orders(data: ProblemData, orders: Ints, per_setup: float, per_tick: float) -> Genes:
    """One block for each order, in this sequence, with the best products first and last.

    It minimises `total completion + per_setup * setups + per_tick * setup time`.
    """
    # saved[s]: the most that can be saved up to the order of sublot s, if s ends its block.
    saved = np.zeros(len(data.work), dtype=np.float64)
    opener = np.empty(len(data.work), dtype=np.int64)
    before = np.empty(len(data.work), dtype=np.int64)
    sublot_of = np.full(len(data.setup), -1, dtype=np.int64)
    best_end, previous = -1, -1
    for place in range(len(orders)):
        start, end = data.first[orders[place]], data.first[orders[place] + 1]
        unjoined = saved[best_end] if place else 0.0
        for last in range(start, end):
            saved[last], opener[last], before[last] = unjoined, -1, best_end
        # Only the two best joins matter: one of them leaves any given sublot free to be last.
        for _ in range(2):
            most, chosen = unjoined - 1.0, -1
            for sublot in range(start, end):
                product = data.product[sublot]
                other = sublot_of[product]
                if other >= 0 and data.order[other] == previous:
                    rate = len(orders) - place + per_tick
                    gain = saved[other] + per_setup + data.setup[product] * rate
                    if gain > most and gain >= unjoined:
                        most, chosen = gain, sublot
            if chosen < 0:
                break
            for last in range(start, end):
                if opener[last] < 0 and (last != chosen or end - start == 1):
                    saved[last], opener[last] = most, chosen
                    before[last] = sublot_of[data.product[chosen]]
            sublot_of[data.product[chosen]] = -1
        best_end, previous = start, orders[place]
        for last in range(start, end):
            sublot_of[data.product[last]] = last
            if saved[last] > saved[best_end]:
                best_end = last
    genes = np.empty(len(data.work), dtype=np.int32)
    position, last = len(genes), best_end
    while last >= 0:
        order = data.order[last]
        position -= data.first[order + 1] - data.first[order]
        write_block(data, genes, position, opener[last], last)
        last = before[last]
    return genes


@kernel
def write_block(data: ProblemData, genes: Genes, position: int, opener: int, last: int) -> None:
    """Write the order of sublot `last` from a position on. `opener` comes first, unless -1."""
    order = data.order[last]
    if opener >= 0 and opener != last:
        genes[position] = opener
        position += 1
    for sublot in range(data.first[order], data.first[order + 1]):
        if sublot != opener and sublot != last:
            genes[position] = sublot
            position += 1
    genes[position] = last
