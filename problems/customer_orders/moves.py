"""Random changes to a sequence of sublots. `block[s]` names the block that sublot s stays in."""

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints, Rng
from frontier.core.kernels import below, kernel, new_rng
from frontier.problems.customer_orders.data import ProblemData
from frontier.problems.customer_orders.decoders import sort_lots
from frontier.problems.kernel_helpers import copy_into
from frontier.problems.sequences.moves import exchange_blocks, vary


@kernel
def gather(genes: Genes, block: Ints) -> Genes:
    """Bring each block together where it first appears."""
    sizes = np.zeros(len(genes), dtype=np.int64)
    for sublot in genes:
        sizes[block[sublot]] += 1
    cursor = np.full(len(genes), -1, dtype=np.int64)
    gathered = np.empty(len(genes), dtype=np.int32)
    used = 0
    for sublot in genes:
        own = block[sublot]
        if cursor[own] < 0:
            cursor[own] = used
            used += sizes[own]
        gathered[cursor[own]] = sublot
        cursor[own] += 1
    return gathered


@kernel
def _stretch(genes: Genes, kind: Ints, position: int) -> tuple[int, int]:
    """The start and end of the stretch of one kind around a position."""
    start, end = position, position + 1
    while start > 0 and kind[genes[start - 1]] == kind[genes[position]]:
        start -= 1
    while end < len(genes) and kind[genes[end]] == kind[genes[position]]:
        end += 1
    return start, end


@kernel
def _vary_stretches(genes: Genes, kind: Ints, rng: Rng) -> None:
    """Swap, move or reverse whole stretches of one kind."""
    starts = np.empty(len(genes) + 1, dtype=np.int64)
    count = 0
    for position in range(len(genes)):
        if position == 0 or kind[genes[position]] != kind[genes[position - 1]]:
            starts[count] = position
            count += 1
    starts[count] = len(genes)
    turns = np.empty(count, dtype=np.int32)
    for turn in range(count):
        turns[turn] = turn
    vary(turns, rng)
    old, position = genes.copy(), 0
    for stretch in turns:
        for index in range(starts[stretch], starts[stretch + 1]):
            genes[position] = old[index]
            position += 1


@kernel
def _join_lot(data: ProblemData, genes: Genes, rng: Rng) -> None:
    """Move a sublot, or its whole lot, to the next or the previous lot of its product."""
    position = below(rng, len(genes))
    product = data.product[genes[position]]
    start, end = _stretch(genes, data.product, position)
    step = 2 * below(rng, 2) - 1
    target = end if step > 0 else start - 1
    while 0 <= target < len(genes) and data.product[genes[target]] != product:
        target += step
    if below(rng, 2):
        start, end = position, position + 1
    if target < 0 or target == len(genes):
        vary(genes, rng)
    elif step > 0:
        exchange_blocks(genes, start, end, target)
    else:
        exchange_blocks(genes, target + 1, start, end)


@kernel
def _hurry_order(data: ProblemData, genes: Genes, rng: Rng) -> None:
    """Make all that an order still needs at some earlier moment."""
    end = below(rng, len(genes))
    order, cursor = data.order[genes[end]], below(rng, end + 1)
    for position in range(cursor, len(genes)):
        if data.order[genes[position]] == order:
            exchange_blocks(genes, cursor, position, position + 1)
            cursor += 1


@kernel
def varied_plans(
    data: ProblemData, genes: Genes, block: Ints, free: bool, sort: bool, count: int, seed: int
) -> Batch:
    """Changed copies. With `sort`, most of them get the best sequence within each lot."""
    rng = new_rng(seed)
    batch = np.empty((count, len(genes)), dtype=np.int32)
    for row in range(count):
        plan = batch[row]
        copy_into(plan, genes)
        move = below(rng, 8)
        if move == 0 or (move < 4 and not sort):
            start, end = _stretch(plan, block, below(rng, len(plan)))
            vary(plan[start:end], rng)
            if not free:
                continue
        elif not free:
            _vary_stretches(plan, block, rng)
        elif move < 3:
            _vary_stretches(plan, data.product, rng)
        elif move < 7:
            _join_lot(data, plan, rng)
        else:
            _hurry_order(data, plan, rng)
        if sort and below(rng, 8):
            sort_lots(data, plan)
    return batch
