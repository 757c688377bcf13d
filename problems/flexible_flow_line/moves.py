"""Random changes to a schedule, and the list of all schedules."""

import math
from collections.abc import Iterator

import numpy as np

from frontier.core.arrays import Batch, Genes, Rng
from frontier.core.kernels import below, inner_kernel, kernel, new_rng, uniform
from frontier.problems.flexible_flow_line.dispatching import Scratch, serve_fifo
from frontier.problems.flexible_flow_line.evaluation import (
    END,
    ProblemData,
    copy_into,
    leaving_order,
    time_stages,
    visitors,
)
from frontier.problems.sequences.moves import exchange_blocks

_SWAP, _BEFORE, _AFTER, _TAILS, _LAST_ANYWHERE = range(5)
_CELLS_PER_BATCH = 200_000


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
                _pair_up(part, here, _find(part, other), move)
    if last + 1 < stages and uniform(rng) < 0.3:
        time_stages(data, genes, scratch.done, last + 1)
        copy_into(scratch.queue, leaving)
        serve_fifo(data, last + 1, scratch, genes, int(uniform(rng) < 0.2))


@inner_kernel
def _find(part: Genes, unit: int) -> int:
    index = 0
    while part[index] != unit:
        index += 1
    return index


@inner_kernel
def _shift(part: Genes, here: int, before: int) -> None:
    if here < before:
        exchange_blocks(part, here, here + 1, before)
    else:
        exchange_blocks(part, before, here, here + 1)


@inner_kernel
def _pair_up(part: Genes, here: int, there: int, move: int) -> None:
    if move in (_BEFORE, _AFTER):
        _shift(part, here, there + (move == _AFTER))
        return
    left, right = min(here, there), max(here, there)
    left_end, right_end = left, right
    while move == _TAILS and part[left_end] != END:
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


def log10_schedules(data: ProblemData) -> float:
    """Machines of a stage are alike, so it has a Lah number of schedules for each count in use."""
    total = 0.0
    for count, machines in zip(np.count_nonzero(data.times, axis=1), data.machines, strict=True):
        logs = [
            math.lgamma(count + 1)
            + math.lgamma(count)
            - math.lgamma(used + 1)
            - math.lgamma(used)
            - math.lgamma(count - used + 1)
            for used in range(1, min(count, machines) + 1)
        ]
        total += float(np.logaddexp.reduce(logs)) if logs else 0.0
    return max(0.0, total / math.log(10))


def all_schedules(data: ProblemData) -> Iterator[Batch]:
    """Insert unit after unit at every place, opening a stage's machines in their order."""
    steps = [(t, unit) for t in range(len(data.machines)) for unit in visitors(data, t).tolist()]
    machines_before = np.cumsum(data.machines) - data.machines
    rows_at_once = max(1, _CELLS_PER_BATCH // int(data.offsets[-1]))
    waiting = [(0, np.full((1, data.machines.sum()), END, dtype=np.int32))]
    while waiting:
        step, rows = waiting.pop()
        if step == len(steps):
            yield rows
            continue
        stage, unit = steps[step]
        start = data.offsets[stage]
        placed = step + machines_before[stage] - start
        part = rows[:, start : start + placed + data.machines[stage]]
        used = ((part[:, :-1] != END) & (part[:, 1:] == END)).sum(axis=1)
        choices = placed + np.minimum(used + 1, data.machines[stage])
        parent, place = np.nonzero(np.arange(choices.max()) < choices[:, np.newaxis])
        for low in range(0, len(parent), rows_at_once):
            some = slice(low, low + rows_at_once)
            old = np.arange(rows.shape[1] + 1) != start + place[some, np.newaxis]
            grown = np.full(old.shape, unit, dtype=np.int32)
            grown[old] = rows[parent[some]].ravel()
            waiting.append((step + 1, grown))
