"""Whether the units that a plan takes off the line fit into the buffer places.

A *stay* is one unit's time in a place. Giving each stay the smallest free place can fail where
another assignment exists, so a failure is followed by backtracking. That is needed only if a buffer
has places of several sizes.
"""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Batch, Ints
from frontier.core.kernels import kernel
from frontier.problems.buffered_flowshop.data import ProblemData, Storage
from frontier.problems.buffered_flowshop.evaluation import (
    JOB_CHANGES,
    OBJECTIVES,
    mark_changes,
    time_plan,
)
from frontier.problems.kernel_helpers import as_int

BUFFER, START, END, SIZE, POINT, UNIT, PLACE, _WAS_FREE_AT, _OPENS_GROUP = range(9)
FITS = -1
GREEDY, BRIEF, EXHAUSTIVE = 0, 2_000, 2**62
"""Values of `effort`: the number of dead ends after which an assignment is given up."""

_REMEMBERED = 2**14


class Scratch(NamedTuple):
    """One thread's scratch space, which holds the plan that was checked last."""

    ends: Ints
    off: Ints
    """`[access point][unit]`: whether the unit is taken off the line there."""
    scores: Ints
    stays: Ints
    """A row for each stay; see the column names above."""
    free_at: Ints
    dead_ends: Ints
    """Hashes of failed states. The last cell counts assignments, so that none sees another's."""


def new_scratch(data: ProblemData, storage: Storage) -> Scratch:
    units, points = len(data.product), len(storage.station)
    return Scratch(
        ends=np.zeros(data.times.shape, dtype=np.int64),
        off=np.zeros((points, units), dtype=np.int64),
        scores=np.zeros(OBJECTIVES, dtype=np.int64),
        stays=np.zeros((points * units + 1, _OPENS_GROUP + 1), dtype=np.int64),
        free_at=np.zeros(len(storage.places), dtype=np.int64),
        dead_ends=np.zeros(_REMEMBERED + 1, dtype=np.int64),
    )


@kernel
def add_stay(storage: Storage, stays: Ints, count: int, stay: tuple[int, int, int, int]) -> None:
    """Insert (access point, unit, start, end) among `count` stays, in the order of placing.

    That is by buffer and start; then stays that take time before those that do not, and large
    units before small ones.
    """
    point, unit, start, end = stay
    buffer, size = storage.buffer[point], storage.sizes[unit]
    row = count
    while row:
        other = row - 1
        if stays[other, BUFFER] != buffer:
            goes_first = buffer < stays[other, BUFFER]
        elif stays[other, START] != start:
            goes_first = start < stays[other, START]
        elif (stays[other, END] == start) != (end == start):
            goes_first = end > start
        else:
            goes_first = size > stays[other, SIZE]
        if not goes_first:
            break
        for column in range(PLACE):
            stays[row, column] = stays[other, column]
        row = other
    stays[row, BUFFER], stays[row, START], stays[row, END] = buffer, start, end
    stays[row, SIZE], stays[row, POINT], stays[row, UNIT] = size, point, unit


@kernel
def _overfull(storage: Storage, stays: Ints, last: int) -> bool:
    """Whether, as a stay begins, the units above some size outnumber the places above it."""
    buffer = stays[last, BUFFER]
    low, high = storage.first_place[buffer], storage.first_place[buffer + 1]
    smaller = 0
    for place in range(low, high + 1):
        if place == high or storage.places[place] > smaller:
            present, row = int(stays[last, SIZE] > smaller), last
            while not stays[row, _OPENS_GROUP]:
                row -= 1
                present += stays[row, END] > stays[last, START] and stays[row, SIZE] > smaller
            if present > high - place:
                return True
            if place < high:
                smaller = storage.places[place]
    return False


@kernel
def _state_hash(storage: Storage, scratch: Scratch, row: int) -> int:
    """Stands for what decides the rest of an assignment: the places still busy at stay `row`."""
    buffer = scratch.stays[row, BUFFER]
    total = _hash(_hash(scratch.dead_ends[_REMEMBERED]) ^ np.uint64(row))
    for place in range(storage.first_place[buffer], storage.first_place[buffer + 1]):
        if scratch.free_at[place] > scratch.stays[row, START]:
            total += _hash(_hash(scratch.free_at[place]) ^ np.uint64(storage.places[place]))
    return as_int(total >> np.uint64(1))


@kernel
def _hash(number: int | np.uint64) -> np.uint64:
    """Mix the bits of a number."""
    bits = np.uint64(number) + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    bits = (bits ^ (bits >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return bits ^ (bits >> np.uint64(32))


@kernel
def assign_places(storage: Storage, scratch: Scratch, count: int, effort: int) -> int:
    """Give each of the first `count` stays a place. Return FITS, or the stay left without one."""
    stays, free_at, places = scratch.stays, scratch.free_at, storage.places
    busy_until = 0
    for row in range(count):
        new_buffer = row == 0 or stays[row, BUFFER] != stays[row - 1, BUFFER]
        stays[row, _OPENS_GROUP] = new_buffer or stays[row, START] >= busy_until
        busy_until = stays[row, END] if new_buffer else max(busy_until, stays[row, END])
    for place in range(len(free_at)):
        free_at[place] = 0
    scratch.dead_ends[_REMEMBERED] += 1
    row, tried_size, failures = as_int(0), 0, 0
    furthest = FITS
    while row < count:
        chosen, buffer = -1, stays[row, BUFFER]
        for place in range(storage.first_place[buffer], storage.first_place[buffer + 1]):
            large_enough = places[place] >= max(stays[row, SIZE], tried_size + 1)
            if large_enough and free_at[place] <= stays[row, START]:
                chosen = place
                break
        if chosen < 0 and row > furthest:
            furthest = row
            if _overfull(storage, stays, row):
                return row
        if chosen < 0 or row <= furthest:
            state = _state_hash(storage, scratch, row)
            if chosen < 0 or scratch.dead_ends[state % _REMEMBERED] == state:
                scratch.dead_ends[state % _REMEMBERED] = state
                failures += 1
                if stays[row, _OPENS_GROUP] or failures > effort:
                    return furthest
                row -= 1
                free_at[stays[row, PLACE]] = stays[row, _WAS_FREE_AT]
                tried_size = places[stays[row, PLACE]]
                continue
        stays[row, PLACE], stays[row, _WAS_FREE_AT] = chosen, free_at[chosen]
        free_at[chosen] = stays[row, END]
        row, tried_size = row + 1, 0
    return FITS


@kernel
def place_units(
    data: ProblemData, storage: Storage, scratch: Scratch, plan: Batch, effort: int
) -> int:
    """As `assign_places`, for a plan whose `ends` and `off` are in `scratch`."""
    count, ends, off = as_int(0), scratch.ends, scratch.off
    for point in range(len(storage.station)):
        station = storage.station[point]
        for position in range(plan.shape[1]):
            unit = as_int(plan[point, position])
            if off[point, unit]:
                resumes = ends[station + 1, unit] - data.times[station + 1, unit]
                add_stay(storage, scratch.stays, count, (point, unit, ends[station, unit], resumes))
                count += 1
    return assign_places(storage, scratch, count, effort) if count else FITS


@kernel
def check_plan(
    data: ProblemData, storage: Storage, scratch: Scratch, plan: Batch, effort: int
) -> int:
    """Time and score a plan, but for usage, in `scratch`. Return what `assign_places` does."""
    time_plan(data, plan, plan.shape[1], scratch.ends, scratch.scores)
    scratch.scores[JOB_CHANGES] = mark_changes(plan, plan.shape[1], scratch.off)
    return place_units(data, storage, scratch, plan, effort)
