"""The box method: proves a frontier corner by corner.

A solution that the known points do not cover lies in the box under one of their staircase's
inner corners. Label setting searches each box with ever more labels: with few it is a beam search
that finds missing points, and a search that drops no label for want of room closes its box.
"""

import math
from bisect import bisect
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from frontier.algorithms.common.bound_set import BoundSet
from frontier.algorithms.flowshop.bounds import completion_bounds
from frontier.algorithms.flowshop.label_setting import LabelSetting, Outcome
from frontier.algorithms.flowshop.states import (
    count_codes,
    count_last_products,
    index_states,
    sums_fit,
)
from frontier.core.arrays import Floats
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.core.search.front import UNLIMITED, Box
from frontier.problems.flowshop.problem import FlowShop

_BYTES_PER_BOUND = 8
_FEWEST_RELAXATIONS = 8
_MOST_TABLE_BYTES = 400_000_000
_FIRST_WIDTH = 200
_WIDENING = 6
_TABLE_STEPS_PER_SECOND = 1e8
_OVERHEAD_IN_RELAXATIONS = 20
_FEWEST_GROUPS = 4
_MOST_BOXES_IN_GROUP = 25
_MOST_FIRST_LABELS = 20_000
_UNITS_PER_SECTION = 60
_MOST_RELAXATIONS = 180
_MOST_WEIGHTS = 12
_WIDEST_WEIGHT_RATIO = 3.2
_MOST_SECTIONS = 6


class Section(NamedTuple):
    """A range of levels, with the weights that bound the frontier best there."""

    weights: Floats
    """`[sum, 2]`: on the level and on the value."""
    low: float
    high: float


def room_for_relaxations(run: Run[FlowShop]) -> int:
    """How many relaxations memory and time allow, or 0 if too few for a proof."""
    cells = count_codes(run.problem) * count_last_products(run.problem, run.goal)
    held = min(_MOST_TABLE_BYTES, memory_budget() // 3) // (cells * _BYTES_PER_BOUND)
    if not held:
        return 0
    # A longer sequence has a wider range of slopes, and so needs more tables.
    tables = min(6, 1 + run.problem.mix.units // _UNITS_PER_SECTION) if run.goal.is_pair else 1
    filled = run.remaining * _TABLE_STEPS_PER_SECOND / (tables * cells * len(run.problem.demand))
    room = int(min(held, filled - _OVERHEAD_IN_RELAXATIONS, _MOST_RELAXATIONS))
    return room if room >= _FEWEST_RELAXATIONS and sums_fit(run.problem, run.goal) else 0


def close_boxes(run: Run[FlowShop], most_labels: int) -> None:
    """Ends with a proof, with the run, or when a position has too many labels."""
    room = max(room_for_relaxations(run), _FEWEST_RELAXATIONS)
    sections = weight_sections(run, min(_MOST_WEIGHTS, max(4, room // 10)))
    # What the easy sections leave of the time goes to the others in a second pass.
    for _ in range(2 if len(sections) > 1 and math.isfinite(run.remaining) else 1):
        for done, section in enumerate(sections):
            with run.part(1 / (len(sections) - done)) as part:
                if _boxes_in(part, section) and not part.stopped:
                    _close_section(part, section, room, most_labels)


def weight_sections(run: Run[FlowShop], most: int) -> list[Section]:
    """The frontier's slopes from the level alone to the value alone, `most` to a section."""
    if not run.goal.is_pair:
        return [Section(np.array([[0.0, 1.0]]), -math.inf, math.inf)]
    front = run.front()
    points = np.column_stack([front.levels, front.values]).astype(np.float64)
    levels, values = points.T
    apart = max(1, min(len(levels) // 8, 20))
    slopes = (values[:-apart] - values[apart:]) / (levels[apart:] - levels[:-apart])
    if not len(slopes):
        slopes = (values + 1) / (levels + 1)
    steep, flat = slopes.max() * 2, slopes.min() / 2
    needed = 2 + math.log(steep / flat, _WIDEST_WEIGHT_RATIO)
    # Sections share their end weights.
    count = min(_MOST_SECTIONS, math.ceil(needed / (most - 1)))
    between = np.geomspace(steep, flat, count * (most - 1) - 1)
    weights = np.array([[1.0, 0.0], *([slope, 1.0] for slope in between), [0.0, 1.0]])
    touching = levels[(points @ weights[:: most - 1].T).argmin(axis=0)].tolist()
    ends = [-math.inf, *touching[1:-1], math.inf]
    return [
        Section(weights[number * (most - 1) :][:most], low, high)
        for number, (low, high) in enumerate(pairwise(ends))
    ]


def _close_section(run: Run[FlowShop], section: Section, room: int, most_labels: int) -> None:
    states = index_states(run.problem)
    run.report("bounding")
    bounds = completion_bounds(run.problem, states, run.goal, section.weights, room, run.flag)
    if run.stopped:
        return
    label_setting = LabelSetting(run.problem, states, run.goal)
    widest = min(most_labels, label_setting.widest(memory_budget() / 2 / run.cores))
    width = min(_FIRST_WIDTH, widest, _MOST_FIRST_LABELS // run.problem.mix.units)

    def search(boxes: list[Box]) -> tuple[list[Box], Outcome]:
        return boxes, label_setting.search(width, run.flag, boxes, bounds)

    bound_set = BoundSet()
    bound_set.add_floats(bounds.weights, bounds.whole)
    bound_set.publish(run)
    while (waiting := _boxes_in(run, section)) and not run.stopped:
        run.report(f"proving, {len(run.front().open_boxes()):,} gaps open")
        outcomes = list(run.map(search, _groups(run, section, waiting)))
        for _, outcome in outcomes:
            run.offer(outcome.sequences)
        _close(run, [box for boxes, outcome in outcomes if outcome.complete for box in boxes])
        bound_set.publish(run)
        if width == widest:
            return
        width = min(width * _WIDENING, widest)


def _boxes_in(run: Run[FlowShop], section: Section) -> list[Box]:
    """The open boxes at the section's levels, and the one that reaches past its end."""
    boxes = [box for box in run.front().open_boxes() if box.level >= section.low]
    within = sum(box.level < section.high for box in boxes)
    return boxes[: within + 1]


def _groups(run: Run[FlowShop], section: Section, boxes: list[Box]) -> list[list[Box]]:
    """Neighbouring boxes hold mostly the same labels, so they are searched together."""
    levels = [
        level for level in run.front().levels.tolist() if section.low <= level <= section.high
    ]
    groups = max(_FEWEST_GROUPS, len(section.weights) - 2, len(levels) // _MOST_BOXES_IN_GROUP)

    def stretch(box: Box) -> int:
        if UNLIMITED in box:
            return box.level - box.value
        return bisect(levels, box.level) * groups // (len(levels) + 1)

    return [list(group) for _, group in groupby(boxes, stretch)]


def _close(run: Run[FlowShop], searched: list[Box]) -> None:
    """A corner inside a box that was searched completely has nothing under it."""
    for corner in run.front().open_boxes():
        if not any(corner.level <= box.level and corner.value <= box.value for box in searched):
            continue
        if corner.value == UNLIMITED:
            run.floor(level=corner.level + 1)
        elif corner.level == UNLIMITED:
            run.floor(value=corner.value + 1)
        else:
            run.bound(corner.level, corner.value + 1)
