"""Random changes to a schedule, and the crossover of two."""

import numpy as np

from frontier.core.arrays import Batch, Genes, Rng
from frontier.core.kernels import below, inner_kernel, kernel, new_rng, uniform
from frontier.problems.flexible_flow_line.data import ProblemData
from frontier.problems.flexible_flow_line.dispatching import Scratch, serve_fifo
from frontier.problems.flexible_flow_line.evaluation import (
    END,
    leaving_order,
    time_stages,
)
from frontier.problems.kernel_helpers import copy_into
from frontier.problems.sequences.moves import exchange_blocks

_SWAP, _BEFORE, _AFTER, _SWAP_TAILS, _LAST_ANYWHERE = range(5)


@inner_kernel
def vary_schedule(
    data: ProblemData, genes: Genes, leaving: Genes, scratch: Scratch, rng: Rng
) -> None:
    """Move a unit next to another, or swap the two or their machines' remaining work.

    The two are close in `leaving`, the order in which units finish. The change is made at one
    stage or a range of them, and now and then the later stages are dispatched anew.
    """
    units, stages = len(leaving), len(data.machines)
    distance = min(units - 1, int(float(units) ** uniform(rng)))
    near = below(rng, units - distance)
    unit, other = leaving[near], leaving[near + distance]
    if uniform(rng) < 0.5:
        unit, other = other, unit
    first = last = below(rng, stages)
    while not data.times[first, unit]:
        first = last = below(rng, stages)
    reach = uniform(rng)
    if reach < 0.4:
        first = 0
    if 0.2 < reach < 0.6:
        last = stages - 1
    move = int(uniform(rng) * (_LAST_ANYWHERE + 0.3))
    for stage in range(first, last + 1):
        if data.times[stage, unit]:
            part = genes[data.offsets[stage] : data.offsets[stage + 1]]
            here = _find(part, unit)
            if move == _LAST_ANYWHERE:
                there = below(rng, len(part))
                _shift(part, here, there)
            elif data.times[stage, other]:
                _apply_move(part, here, _find(part, other), move)
    if last + 1 < stages and uniform(rng) < 0.3:
        time_stages(data, genes, scratch.done, last + 1)
        copy_into(scratch.queue, leaving)
        serve_fifo(data, last + 1, scratch, genes, int(uniform(rng) < 0.2))


@inner_kernel
def _find(part: Genes, unit: int) -> int:
    """Where a unit stands in the genes of one stage."""
    index = 0
    while part[index] != unit:
        index += 1
    return index


@inner_kernel
def _shift(part: Genes, here: int, before: int) -> None:
    """Move the gene at `here` to just before the one at `before`."""
    if here < before:
        exchange_blocks(part, here, here + 1, before)
    else:
        exchange_blocks(part, before, here, here + 1)


@inner_kernel
def _apply_move(part: Genes, here: int, there: int, move: int) -> None:
    """Put one unit next to the other, or swap the two, or swap them with all that follows them."""
    if move in (_BEFORE, _AFTER):
        _shift(part, here, there + (move == _AFTER))
        return
    left, right = min(here, there), max(here, there)
    left_end, right_end = left, right
    while move == _SWAP_TAILS and part[left_end] != END:
        left_end += 1
    if move == _SWAP or left_end > right:
        part[left], part[right] = part[right], part[left]
        return
    while part[right_end] != END:
        right_end += 1
    exchange_blocks(part, left, right, right_end)
    moved = left + right_end - right
    exchange_blocks(part, moved, moved + left_end - left, right_end)


@kernel
def vary_rows(data: ProblemData, batch: Batch, leaving: Genes, scratch: Scratch, seed: int) -> None:
    """Change each row once, by `vary_schedule`."""
    rng = new_rng(seed)
    for row in range(len(batch)):
        vary_schedule(data, batch[row], leaving, scratch, rng)


def crossed(data: ProblemData, first: Genes, second: Genes, seed: int) -> Genes:
    """The units that leave early in the first parent keep its places; the rest, the second's."""
    leaving = leaving_order(data, first)
    early = np.zeros(len(leaving) + 1, dtype=np.bool_)  # the last cell answers for END
    early[leaving[: np.random.default_rng(seed).integers(len(leaving)) + 1]] = True
    both = np.concatenate([first, second])
    machines = np.concatenate([np.cumsum(one == END) - (one == END) for one in (first, second)])
    kept = np.concatenate([early[first], ~early[second]])
    child: Genes = both[kept][np.argsort(machines[kept], kind="stable")]
    return child
