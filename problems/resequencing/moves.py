"""Random changes to a plan, which has a row for each process."""

import numpy as np

from frontier.core.arrays import Batch, Genes, Rng
from frontier.core.kernels import below, kernel, new_rng, uniform
from frontier.problems.resequencing.evaluation import Route
from frontier.problems.resequencing.repair import copy_into, repair
from frontier.problems.sequences.moves import vary

_TRIES = 8


@kernel
def redraw(plan: Batch, route: Route, process: int, stretch: tuple[int, int], rng: Rng) -> bool:
    """Put a stretch of one sequence in a random order that its buffer allows. Tell if it is new."""
    (start, end), sequence = stretch, plan[process]
    parent = plan[process - 1] if process else route.source
    before = np.zeros(len(route.demand), dtype=np.int64)
    inside = np.zeros(len(route.demand), dtype=np.int64)
    for index in range(end):
        (before if index < start else inside)[sequence[index]] += 1
    pool = np.zeros(end - start, dtype=np.int64)
    arrived = size = 0
    changed = False
    for position in range(start, end):
        while arrived < min(len(parent), position + route.buffers[process] + 1):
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
def redraw_somewhere(plan: Batch, route: Route, rng: Rng) -> None:
    units = len(route.source)
    for _ in range(_TRIES):
        length = min(units, 1 + int(float(units) ** uniform(rng)))
        start = below(rng, units - length + 1)
        if redraw(plan, route, below(rng, len(plan)), (start, start + length), rng):
            return


@kernel
def redrawn_copy(genes: Genes, route: Route, seed: int) -> Batch:
    """Redraw part of one sequence, and repair the later ones."""
    plan = genes.copy().reshape(len(route.buffers), len(route.source))
    redraw_somewhere(plan, route, new_rng(seed))
    repair(plan, route)
    return plan.reshape(1, len(genes))


@kernel
def varied_copies(genes: Genes, route: Route, count: int, seed: int) -> Batch:
    """Redraw a stretch, or make one and the same change to several processes in a row."""
    rng = new_rng(seed)
    batch = np.empty((count, len(genes)), dtype=np.int32)
    for row in range(count):
        copy_into(batch[row], genes)
        plan = batch[row].reshape(len(route.buffers), len(route.source))
        if below(rng, 2):
            redraw_somewhere(plan, route, rng)
        else:
            first, change = below(rng, len(plan)), below(rng, 2**52)
            end = len(plan) if below(rng, 2) else first + 1 + below(rng, len(plan) - first)
            for process in range(first, end):
                vary(plan[process], new_rng(change))
        repair(plan, route)
    return batch


@kernel
def random_plan(route: Route, seed: int) -> Genes:
    rng, units = new_rng(seed), len(route.source)
    plan = np.empty((len(route.buffers), units), dtype=np.int32)
    for process in range(len(plan)):
        copy_into(plan[process], route.source)
        redraw(plan, route, process, (0, units), rng)
    repair(plan, route)
    return plan.reshape(plan.size)
