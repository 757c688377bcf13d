"""A kernel's own archive: the plans that it met which beat the frontier, by band of levels.

A kernel cannot offer plans to the run. It keeps them here, and its caller offers `plans()`.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Batch, Bools, Floats, Genes
from frontier.core.kernels import inline_kernel, inner_kernel, lean_kernel
from frontier.core.search.front import Front


class LocalArchive(NamedTuple):
    """Row 0 holds the plan of least level. Each further row covers `width` levels from `low` on."""

    limits: Floats
    """By row: the value that a plan must go below."""
    genes: Batch
    filled: Bools
    least_level: Floats
    """One number: the level that goes with row 0."""
    low: float
    width: float
    all_levels: bool

    def plans(self) -> Batch:
        return self.genes[self.filled]


def new_archive(front: Front, most_rows: int) -> LocalArchive:
    """An empty archive for what beats a front, which must have a point. One for each thread."""
    levels, goal = front.levels, front.goal
    margin = math.ceil((levels[-1] - levels[0]) / 8) + 16 * goal.is_pair
    low, span = float(levels[0] - margin), float(levels[-1] - levels[0] + 2 * margin + 1)
    width = float(math.ceil(span / most_rows))
    limits = np.full(2 + int(span // width), np.inf)
    np.minimum.at(limits, 1 + ((levels - low) // width).astype(np.int64), front.values)
    if not goal.all_levels:
        limits = np.minimum.accumulate(limits)
    limits[0] = front.values[0]
    genes = np.empty((len(limits), len(front.entries[0].genes)), dtype=np.int32)
    filled, least_level = np.zeros(len(limits), dtype=np.bool_), np.full(1, float(levels[0]))
    return LocalArchive(limits, genes, filled, least_level, low, width, goal.all_levels)


@inline_kernel
def _row(archive: LocalArchive, level: float) -> int:
    """The row of a level's band; 0 below the first band."""
    return int(max(0.0, min(1 + (level - archive.low) / archive.width, len(archive.limits) - 1)))


@inline_kernel
def _is_least(archive: LocalArchive, level: float, value: float) -> bool:
    """Whether a plan has a new least level, or a better value at that level."""
    least = archive.least_level[0]
    return bool(level < least or (level == least and value < archive.limits[0]))


@inline_kernel
def improves(archive: LocalArchive, level: float, value: float) -> bool:
    """Whether `keep` would store a plan with these scores. Cheap enough for every move."""
    row = _row(archive, level)
    return _is_least(archive, level, value) or (row > 0 and value < archive.limits[row])


@lean_kernel
def keep(archive: LocalArchive, genes: Genes, level: float, value: float) -> None:
    """Store a plan if it improves the archive, and drop the plans that it dominates."""
    if _is_least(archive, level, value):
        archive.least_level[0] = level
        _store(archive, np.int64(0), genes, value)
    row = _row(archive, level)
    if row > 0 and value < archive.limits[row]:
        _store(archive, np.int64(row), genes, value)
        for later in range(row + 1, len(archive.limits)):
            if archive.all_levels or archive.limits[later] < value:
                break
            archive.limits[later], archive.filled[later] = value, False


@inner_kernel
def _store(archive: LocalArchive, row: np.int64, genes: Genes, value: float) -> None:
    """Put a plan into a row."""
    for index in range(len(genes)):
        archive.genes[row, index] = genes[index]
    archive.limits[row], archive.filled[row] = value, True
