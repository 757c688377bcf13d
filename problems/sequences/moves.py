"""Random changes to a sequence of repeated products."""

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints, Rng
from frontier.core.kernels import below, kernel, new_rng, uniform
from frontier.problems.sequences.rules.max_run import break_long_runs, longest_run

_SWAP_TRIES = 200


@kernel
def reverse(sequence: Genes, start: int, end: int) -> None:
    """Reverse `[start, end)` in place."""
    for offset in range((end - start) // 2):
        left, right = start + offset, end - 1 - offset
        sequence[left], sequence[right] = sequence[right], sequence[left]


@kernel
def exchange_blocks(sequence: Genes, start: int, middle: int, end: int) -> None:
    """Put `[middle, end)` before `[start, middle)`."""
    reverse(sequence, start, middle)
    reverse(sequence, middle, end)
    reverse(sequence, start, end)


@kernel
def vary(sequence: Genes, rng: Rng) -> None:
    """Swap two units, reverse a stretch, or move a unit or the end of a run."""
    units = len(sequence)
    if units < 2:
        return
    # Distances are log-uniform: most useful moves are short, whatever the length.
    distance = min(units - 1, int(float(units) ** uniform(rng)))
    first = below(rng, units - distance)
    last = first + distance
    move = below(rng, 8)
    if move < 2:
        sequence[first], sequence[last] = sequence[last], sequence[first]
    elif move == 2:
        reverse(sequence, first, last + 1)
    elif move == 3:
        exchange_blocks(sequence, first, first + 1, last + 1)
    elif move == 4:
        exchange_blocks(sequence, first, last, last + 1)
    else:
        _move_run(sequence, first, last, rng)


@kernel
def _move_run(sequence: Genes, first: int, last: int, rng: Rng) -> None:
    """Widen a stretch to whole runs, then move its first run to its end or the other way."""
    while first > 0 and sequence[first - 1] == sequence[first]:
        first -= 1
    while last + 1 < len(sequence) and sequence[last + 1] == sequence[last]:
        last += 1
    if below(rng, 2):
        middle = first + 1
        while middle < last and sequence[middle] == sequence[first]:
            middle += 1
    else:
        middle = last
        while middle > first + 1 and sequence[middle - 1] == sequence[last]:
            middle -= 1
    exchange_blocks(sequence, first, middle, last + 1)


@kernel
def varied_copies(sequence: Genes, demand: Ints, max_run: int, count: int, seed: int) -> Batch:
    """So many copies, each with one random move and then mended to keep `max_run`."""
    rng = new_rng(seed)
    batch = np.empty((count, len(sequence)), dtype=np.int32)
    for row in range(count):
        for index in range(len(sequence)):
            batch[row, index] = sequence[index]
        vary(batch[row], rng)
        break_long_runs(batch[row], demand, max_run)
    return batch


@kernel
def swapped_copy(sequence: Genes, max_run: int, seed: int) -> Batch:
    """Swap two units of different products, drawn uniformly among the swaps that are allowed."""
    rng = new_rng(seed)
    units = len(sequence)
    copy = sequence.copy()
    for _ in range(_SWAP_TRIES + 10 * units):
        first, second = below(rng, units), below(rng, units)
        if copy[first] != copy[second]:
            copy[first], copy[second] = copy[second], copy[first]
            if max_run >= units or longest_run(copy) <= max_run:
                break
            copy[first], copy[second] = copy[second], copy[first]
    return copy.reshape(1, units)


@kernel
def order_crossover(first: Genes, second: Genes, products: int, rng: Rng) -> Genes:
    """Keep a stretch of the first parent, and fill the rest in the order of the second.

    The k-th unit of a product counts as the same unit in both parents.
    """
    units = len(first)
    one, other = below(rng, units), below(rng, units)
    start, end = min(one, other), max(one, other) + 1
    before = np.zeros(products, dtype=np.int64)
    inside = np.zeros(products, dtype=np.int64)
    for index in range(end):
        (before if index < start else inside)[first[index]] += 1
    child = first.copy()
    position = 0
    for product in second:
        if before[product] == 0 and inside[product] > 0:
            inside[product] -= 1
            continue
        before[product] = max(0, before[product] - 1)
        position = end if position == start else position
        child[position] = product
        position += 1
    return child


@kernel
def next_permutation(sequence: Genes) -> bool:
    """Step to the next distinct order, lexicographically. False after the last."""
    pivot = len(sequence) - 2
    while pivot >= 0 and sequence[pivot] >= sequence[pivot + 1]:
        pivot -= 1
    if pivot < 0:
        return False
    larger = len(sequence) - 1
    while sequence[larger] <= sequence[pivot]:
        larger -= 1
    sequence[pivot], sequence[larger] = sequence[larger], sequence[pivot]
    reverse(sequence, pivot + 1, len(sequence))
    return True


@kernel
def list_permutations(sequence: Genes, max_run: int, batch: Batch) -> tuple[int, bool]:
    """Walk on from `sequence` for a batch of steps. Return the rows filled, and if more remain."""
    rows = 0
    for _ in range(len(batch)):
        if longest_run(sequence) <= max_run:
            for index in range(len(sequence)):
                batch[rows, index] = sequence[index]
            rows += 1
        if not next_permutation(sequence):
            return rows, False
    return rows, True
