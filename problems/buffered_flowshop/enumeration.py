"""A depth-first search that reaches every feasible plan once.

Units are sent down the line one by one. A segment that receives a unit either holds it in the
buffer or lets it pass, and after a pass it may release held units in any order. Only when no
segment has anything to decide does the first one start another unit. All segments thus grow
together, so that a full buffer, or a late station, is noticed near the root.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.kernels import inline_kernel, kernel
from frontier.problems.buffered_flowshop.buffer_assignment import (
    EXHAUSTIVE,
    FITS,
    Scratch,
    add_stay,
    assign_places,
    new_scratch,
)
from frontier.problems.buffered_flowshop.data import COST, TIME, ProblemData, Storage
from frontier.problems.buffered_flowshop.evaluation import (
    JOB_CHANGES,
    OBJECTIVES,
    SETUP_COST,
    SETUP_TIME,
)
from frontier.problems.buffered_flowshop.moves import copy_plan
from frontier.problems.kernel_helpers import as_int

PLACED, _RECEIVED, _MAY_RELEASE = range(3)
FREE, SET_FOR, SET_AT = range(3)
EXHAUSTED, INNER, LEAF = range(3)
_NODES_PER_BATCH = 100_000


class Tree(NamedTuple):
    """The path to the current node. The first four arrays have a row for each depth."""

    segments: Ints
    """`[depth][segment]`: units placed, units received, and whether it may release."""
    stations: Ints
    """`[depth][station]`: when it is free, the product it is set up for, and since when."""
    scores: Ints
    """`[depth]`: the setups and job changes so far, in the columns of the scores."""
    next_choice: Ints
    depth: Ints
    """One cell."""
    plan: Batch
    rank: Ints
    """`[segment][unit]`: its position, if `is_placed`."""
    incoming: Genes
    """The fixed first segment; empty if it is free."""
    max_held: Ints


def max_held(data: ProblemData, storage: Storage) -> Ints:
    """For each access point, how many units one unit can overtake."""
    held = np.diff(storage.first_place)[storage.buffer]
    # Stays can follow each other in one place while a unit passes that takes no time.
    instant = ((data.times[storage.station] + data.times[storage.station + 1]) == 0).any(axis=1)
    units = len(data.product)
    return np.minimum(np.where(instant & (held > 0), units, held), units - 1)


def log10_overtakings(data: ProblemData, storage: Storage) -> float:
    """An upper estimate for one incoming order: a segment takes next a held unit or a new one."""
    return sum(
        math.lgamma(held + 1) / math.log(10) + (len(data.product) - held) * math.log10(held + 1)
        for held in max_held(data, storage).tolist()
    )


def tree_bytes(data: ProblemData) -> int:
    segments, units = int(data.segment[-1]) + 1, len(data.product)
    return 3 * segments * units * (3 * segments + 3 * len(data.times) + OBJECTIVES) * 8


def new_tree(data: ProblemData, storage: Storage, incoming: Genes) -> Tree:
    segments, units = int(data.segment[-1]) + 1, len(data.product)
    depths = 3 * segments * units + 1
    stations = np.zeros((depths, len(data.times), 3), dtype=np.int64)
    stations[0, :, SET_FOR] = -1
    return Tree(
        segments=np.zeros((depths, segments, 3), dtype=np.int64),
        stations=stations,
        scores=np.zeros((depths, OBJECTIVES), dtype=np.int64),
        next_choice=np.zeros(depths, dtype=np.int64),
        depth=np.zeros(1, dtype=np.int64),
        plan=np.zeros((segments, units), dtype=np.int32),
        rank=np.zeros((segments, units), dtype=np.int64),
        incoming=incoming,
        max_held=max_held(data, storage),
    )


@inline_kernel
def is_placed(plan: Batch, rank: Ints, row: int, placed: int, unit: int) -> bool:
    """Whether a unit is among the first `placed` of a segment; later ranks may be stale."""
    return bool(rank[row, unit] < placed and plan[row, rank[row, unit]] == unit)


@kernel
def _place(data: ProblemData, tree: Tree, ends: Ints, row: int, unit: int) -> None:
    """Append a unit to a segment, at the current depth."""
    depth, product = tree.depth[0], data.product[unit]
    stations, position = tree.stations, tree.segments[depth, row, PLACED]
    tree.plan[row, position], tree.rank[row, unit] = unit, position
    tree.segments[depth, row, PLACED] += 1
    for station in range(len(data.times)):
        if data.segment[station] == row:
            time, set_for = data.times[station, unit], stations[depth, station, SET_FOR]
            start = max(stations[depth, station, FREE], ends[station - 1, unit] if station else 0)
            if time and data.has_setups[station]:
                if set_for >= 0:
                    setup = data.setups[station, set_for, product, TIME]
                    start = max(start, stations[depth, station, SET_AT] + setup)
                    tree.scores[depth, SETUP_TIME] += setup
                    tree.scores[depth, SETUP_COST] += data.setups[station, set_for, product, COST]
                stations[depth, station, SET_FOR] = product
                stations[depth, station, SET_AT] = start + time
            ends[station, unit] = stations[depth, station, FREE] = start + time


@kernel
def _stays_fit(data: ProblemData, storage: Storage, scratch: Scratch, tree: Tree) -> bool:
    """A unit that is still held stays at least until the next station is free."""
    depth, count = tree.depth[0], as_int(0)
    for point in range(len(storage.station)):
        station, placed = storage.station[point], tree.segments[depth, point + 1, PLACED]
        for position in range(tree.segments[depth, point + 1, _RECEIVED]):
            unit = as_int(tree.plan[point, position])
            if scratch.off[point, unit]:
                start = scratch.ends[station, unit]
                end = max(start, tree.stations[depth, station + 1, FREE])
                if is_placed(tree.plan, tree.rank, point + 1, placed, unit):
                    end = scratch.ends[station + 1, unit] - data.times[station + 1, unit]
                add_stay(storage, scratch.stays, count, (point, unit, start, end))
                count += 1
    return count < 2 or assign_places(storage, scratch, count, as_int(EXHAUSTIVE)) == FITS


@kernel
def _choose(data: ProblemData, storage: Storage, tree: Tree, row: int) -> tuple[bool, int]:
    """A segment's next untried choice: whether there is one, and the unit to place or -1."""
    depth, plan, rank, units = tree.depth[0], tree.plan, tree.rank, tree.plan.shape[1]
    placed, received = tree.segments[depth, row, PLACED], tree.segments[depth, row, _RECEIVED]
    first = tree.next_choice[depth]
    tree.next_choice[depth] += 1
    if row == 0 and len(tree.incoming):
        return first == 0, as_int(tree.incoming[placed])
    if row == 0:
        for unit in range(first, units):
            leads = unit == 0 or data.product[unit - 1] != data.product[unit]
            in_turn = leads or is_placed(plan, rank, row, placed, unit - 1)
            if in_turn and not is_placed(plan, rank, row, placed, unit):
                tree.next_choice[depth] = unit + 1
                return True, unit
        return False, -1
    if received < tree.segments[depth, row - 1, PLACED]:
        unit = as_int(plan[row - 1, received])
        if first == 0:
            return True, unit
        if first > 1 or received + 1 == units or received - placed >= tree.max_held[row - 1]:
            return False, -1
        largest = storage.places[storage.first_place[storage.buffer[row - 1] + 1] - 1]
        return storage.sizes[unit] <= largest, -1
    for position in range(first, received):
        if not is_placed(plan, rank, row, placed, plan[row - 1, position]):
            tree.next_choice[depth] = position + 1
            return True, as_int(plan[row - 1, position])
    tree.next_choice[depth] = received + 1
    return first <= received < units, -1


@kernel
def advance(data: ProblemData, storage: Storage, scratch: Scratch, tree: Tree) -> int:
    """Step to the next feasible node. Lower `tree.depth` by one first to skip what lies below."""
    segments, last = tree.segments, len(tree.plan) - 1
    while tree.depth[0] >= 0:
        depth, row = tree.depth[0], last
        while row and segments[depth, row, _RECEIVED] == segments[depth, row - 1, PLACED]:
            holds = segments[depth, row, _RECEIVED] > segments[depth, row, PLACED]
            if holds and segments[depth, row, _MAY_RELEASE]:
                break
            row -= 1
        found, unit = _choose(data, storage, tree, row)
        if not found:
            tree.depth[0] -= 1
            continue
        depth += 1
        tree.depth[0], tree.next_choice[depth] = depth, 0
        for column in range(3):
            for other in range(last + 1):
                segments[depth, other, column] = segments[depth - 1, other, column]
            for station in range(len(data.times)):
                tree.stations[depth, station, column] = tree.stations[depth - 1, station, column]
        for column in range(OBJECTIVES):
            tree.scores[depth, column] = tree.scores[depth - 1, column]
        received = segments[depth, row, _RECEIVED]
        touches_buffer = received > segments[depth, row, PLACED]
        if row and received < segments[depth, row - 1, PLACED]:
            scratch.off[row - 1, tree.plan[row - 1, received]] = unit < 0
            tree.scores[depth, JOB_CHANGES] += unit < 0
            segments[depth, row, _RECEIVED] += 1
        segments[depth, row, _MAY_RELEASE] = unit >= 0
        if unit < 0:
            continue
        _place(data, tree, scratch.ends, row, unit)
        if touches_buffer and not _stays_fit(data, storage, scratch, tree):
            tree.depth[0] -= 1
            continue
        return LEAF if segments[depth, last, PLACED] == tree.plan.shape[1] else INNER
    return EXHAUSTED


@kernel
def _list_plans(
    data: ProblemData, storage: Storage, scratch: Scratch, tree: Tree, plans: Batch
) -> int:
    """Go on through the tree, put its leaves into `plans`, and return their number."""
    count = 0
    for _ in range(_NODES_PER_BATCH):
        node = advance(data, storage, scratch, tree)
        if node == LEAF:
            copy_plan(tree.plan, plans[count])
            tree.depth[0] -= 1
            count += 1
        if node == EXHAUSTED or count == len(plans):
            break
    return count


def all_plans(data: ProblemData, storage: Storage, tree: Tree) -> Iterator[Batch]:
    scratch = new_scratch(data, storage)
    while tree.depth[0] >= 0:
        plans = np.empty((1 + 500_000 // tree.plan.size, *tree.plan.shape), dtype=np.int32)
        count = _list_plans(data, storage, scratch, tree, plans)
        yield plans[:count].reshape(count, tree.plan.size)
