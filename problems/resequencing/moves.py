"""Random changes to a plan, which has a row for each process."""

import numpy as np

from frontier.core.arrays import Batch, Genes, Rng
from frontier.core.kernels import below, kernel, new_rng, uniform
from frontier.problems.kernel_helpers import copy_into
from frontier.problems.resequencing.data import ProblemData
from frontier.problems.resequencing.repair import repair
from frontier.problems.sequences.moves import vary

_TRIES = 8


@kernel
def redraw(
    plan: Batch, data: ProblemData, process: int, stretch: tuple[int, int], rng: Rng
) -> bool:
    """Put a stretch of one sequence in a random order that its buffer allows. Tell if it is new."""
    (start, end), sequence = stretch, plan[process]
    parent = plan[process - 1] if process else data.source
    before = np.zeros(len(data.demand), dtype=np.int64)
    inside = np.zeros(len(data.demand), dtype=np.int64)
    for index in range(end):
        (before if index < start else inside)[sequence[index]] += 1
    pool = np.zeros(end - start, dtype=np.int64)
    arrived = size = 0
    changed = False
    for position in range(start, end):
        while arrived < min(len(parent), position + data.buffers[process] + 1):
            product = parent[arrived]
            arrived += 1
            if before[product]:
                before[product] -= 1
            elif inside[product]:
                inside[product] -= 1
                pool[size] = product
                size += 1
        pick = below(rng, size)
        changed |= sequence[position] != pool[pick]
        sequence[position] = pool[pick]
        size -= 1
        pool[pick] = pool[size]
    return changed


@kernel
def redraw_somewhere(plan: Batch, data: ProblemData, rng: Rng) -> None:
    """Redraw a random stretch of a random process, trying a few times for a change."""
    units = len(data.source)
    for _ in range(_TRIES):
        length = min(units, 1 + int(float(units) ** uniform(rng)))
        start = below(rng, units - length + 1)
        if redraw(plan, data, below(rng, len(plan)), (start, start + length), rng):
            return


@kernel
def redrawn_copy(genes: Genes, data: ProblemData, seed: int) -> Batch:
    """Redraw part of one sequence, and repair the later ones."""
    plan = genes.copy().reshape(len(data.buffers), len(data.source))
    redraw_somewhere(plan, data, new_rng(seed))
    repair(plan, data)
    return plan.reshape(1, len(genes))


@kernel
def varied_copies(genes: Genes, data: ProblemData, count: int, seed: int) -> Batch:
    """Redraw a stretch, or make one and the same change to several processes in a row."""
    rng = new_rng(seed)
    batch = np.empty((count, len(genes)), dtype=np.int32)
    for row in range(count):
        copy_into(batch[row], genes)
        plan = batch[row].reshape(len(data.buffers), len(data.source))
        if below(rng, 2):
            redraw_somewhere(plan, data, rng)
        else:
            first, change = below(rng, len(plan)), below(rng, 2**52)
            end = len(plan) if below(rng, 2) else first + 1 + below(rng, len(plan) - first)
            for process in range(first, end):
                vary(plan[process], new_rng(change))
        repair(plan, data)
    return batch


@kernel
def random_plan(data: ProblemData, seed: int) -> Genes:
    """A feasible plan in which every buffer releases waiting units at random."""
    rng, units = new_rng(seed), len(data.source)
    plan = np.empty((len(data.buffers), units), dtype=np.int32)
    for process in range(len(plan)):
        copy_into(plan[process], data.source)
        redraw(plan, data, process, (0, units), rng)
    repair(plan, data)
    return plan.reshape(plan.size)
