"""Every plan that keeps each block together. `block[s]` names the block of sublot s."""

from collections.abc import Iterator

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.kernels import kernel
from frontier.problems.sequences.moves import next_permutation, reverse

_CELLS_PER_BATCH = 1_000_000


def all_plans(block: Ints) -> Iterator[Batch]:
    starts = np.cumsum([0, *np.bincount(block)], dtype=np.int64)
    blocks = np.arange(len(starts) - 1, dtype=np.int32)
    members, more = np.argsort(block, kind="stable").astype(np.int32), True
    while more:
        batch = np.empty((_CELLS_PER_BATCH // len(members), len(members)), dtype=np.int32)
        rows, more = _list_plans(blocks, members, starts, batch)
        yield batch[:rows]


@kernel
def _list_plans(blocks: Genes, members: Genes, starts: Ints, batch: Batch) -> tuple[int, bool]:
    """Go on through every sequence of the blocks and within each, like an odometer.

    Return the rows filled, and whether more remain.
    """
    for row in range(len(batch)):
        position = 0
        for block in blocks:
            for index in range(starts[block], starts[block + 1]):
                batch[row, position] = members[index]
                position += 1
        wheel = 0
        while wheel < len(blocks):
            inside = members[starts[wheel] : starts[wheel + 1]]
            if next_permutation(inside):
                break
            reverse(inside, 0, len(inside))
            wheel += 1
        if wheel == len(blocks) and not next_permutation(blocks):
            return row + 1, False
    return len(batch), True
