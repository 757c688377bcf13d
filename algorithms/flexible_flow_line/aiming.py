"""Chooses what each walk of the search minimises, and from which plan it starts."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from frontier.algorithms.flexible_flow_line.annealing_kernels import EMPTY, Net
from frontier.algorithms.flexible_flow_line.construction import LineRun
from frontier.core.arrays import Floats, Genes
from frontier.core.search.archive import Entry

_MOST_BANDS = 256
_CELLS_PER_NET = 1_000_000
_SIDE_PRICE = 0.1
_GENES_FOR_CAPS = 100


class Aim(NamedTuple):
    start: Genes
    weights: Floats
    cap: float
    penalty: float
    levels: tuple[int, int]
    """The range of levels in which its finds are told apart most finely."""
    is_end: bool


def choose_aim(run: LineRun, turn: int, grains: Floats) -> Aim:
    """Of eight turns, three go to the lowest level, one to the lowest value, four to the rest."""
    goal, rng, entries = run.goal, run.rng, run.entries()
    weights = goal.coefficients.astype(np.float64)
    if goal.level_column is None:
        return Aim(entries[0].genes, weights / weights.max(), 0.0, 0.0, (0, 2**62), True)
    even_price = float(weights @ grains / grains[goal.level_column])
    turn, cap, penalty = turn % 8, 0.0, 0.0
    is_end = turn in (0, 2, 3, 6)
    # A price reaches only the frontier's convex corners, and a cap the points between them. But
    # a capped walk times whole schedules, which is slow on a long line.
    is_capped = not is_end and (
        goal.all_levels or rng.random() < min(0.5, _GENES_FOR_CAPS / len(entries[0].genes))
    )
    points = entries if is_capped else _convex_corners(entries)
    edges = list(pairwise(points)) or [(points[0], points[0])]
    left, right = edges[-1 if turn == 3 else 0] if is_end else _wide_one(rng, edges)
    rise, span = abs(left.value - right.value), right.level - left.level
    price = rise / span if rise else even_price
    if turn == 3:
        start, price = right, min(price, even_price) * _SIDE_PRICE
    elif is_end:
        start, price = left, max(price, even_price) * 2 ** rng.uniform(0, 4)
    else:
        start, price = left if rng.random() < 0.7 else right, price * 2 ** rng.normal(0, 0.7)
    if is_capped:
        cap = rng.uniform(left.level, right.level + goal.all_levels * (span + 1))
        # At all levels a lower level is no gain, so the walk is drawn to its own.
        penalty, price = 3 * price, price * (-1 if goal.all_levels else 0.3)
    weights[goal.level_column] = price
    margin = 1 + int(left.level * 0.02)
    levels = (int(left.level) - margin, int(right.level) + margin)
    return Aim(start.genes, weights, float(cap), float(penalty), levels, is_end)


def _convex_corners(entries: list[Entry]) -> list[Entry]:
    corners: list[Entry] = []
    for point in entries:
        if corners and point.value >= corners[-1].value:
            continue
        while len(corners) > 1 and _slope(*corners[-2:]) >= _slope(corners[-1], point):
            corners.pop()
        corners.append(point)
    return corners


def _slope(left: Entry, right: Entry) -> float:
    return (right.value - left.value) / (right.level - left.level)


def _wide_one(rng: np.random.Generator, edges: list[tuple[Entry, Entry]]) -> tuple[Entry, Entry]:
    """Two neighbours, more likely those with much room between them."""
    steps = np.abs([(right.level - left.level, right.value - left.value) for left, right in edges])
    chances = np.sqrt((steps / (1 + steps.sum(axis=0))).prod(axis=1)) + 0.2 / len(edges)
    return edges[rng.choice(len(edges), p=chances / chances.sum())]


def new_net(run: LineRun, aim: Aim) -> Net:
    goal, (lowest, highest) = run.goal, aim.levels
    most = max(1, min(_MOST_BANDS, _CELLS_PER_NET // len(aim.start))) if goal.is_pair else 1
    bands = min(most, highest - lowest)
    return Net(
        level_column=goal.level_column or 0,
        coefficients=goal.coefficients,
        lowest=lowest,
        width=-(-(highest - lowest) // bands),
        values=np.full(bands + 1, EMPTY),
        genes=np.empty((bands + 1, len(aim.start)), dtype=np.int32),
        least_cost=np.full(1, math.inf),
    )
