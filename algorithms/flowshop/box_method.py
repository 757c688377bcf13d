"""Proves a frontier corner by corner.

A solution that the known points do not cover lies in the box under one of their staircase's
inner corners. Each box is swept with ever more labels: a narrow sweep is a beam search that
finds missing points, and one that never overflows closes its box.
"""

import math
from bisect import bisect
from functools import partial
from itertools import groupby, pairwise

from frontier.algorithms.flowshop.bounds import look_ahead
from frontier.algorithms.flowshop.label_setting import Box, Sweeper, Swept
from frontier.algorithms.flowshop.pricing import Section, post_bounds, price_sections
from frontier.algorithms.flowshop.sharing import share_out
from frontier.algorithms.flowshop.states import codes_in, lasts_in, lattice_of
from frontier.algorithms.flowshop.weights import sums_fit, weights_of
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.problems.flowshop.problem import FlowShop

_ANY = 2**62
_BYTES_PER_LANE_CELL = 8
_FEWEST_LANES = 8
_MOST_TABLE_BYTES = 400_000_000
_FIRST_WIDTH = 200
_WIDENING = 6
_TABLE_STEPS_PER_SECOND = 1e8
_LANES_OF_OVERHEAD = 20
_FEWEST_GROUPS = 4
_MOST_BOXES_IN_GROUP = 25
_MOST_FIRST_LABELS = 20_000
_UNITS_PER_SECTION = 60
_MOST_LANES = 180
_MOST_PRICES = 12


def room_for_lanes(run: Run[FlowShop]) -> int:
    """How many lanes memory and time allow, or 0 if too few for a proof."""
    cells = codes_in(run.problem) * lasts_in(run.problem, weights_of(run.goal))
    held = min(_MOST_TABLE_BYTES, memory_budget() // 3) // (cells * _BYTES_PER_LANE_CELL)
    if not held:
        return 0
    # A longer sequence has a wider range of slopes, and so needs more tables.
    tables = min(6, 1 + run.problem.mix.units // _UNITS_PER_SECTION) if run.goal.is_pair else 1
    filled = run.remaining * _TABLE_STEPS_PER_SECOND / (tables * cells * len(run.problem.demand))
    room = int(min(held, filled - _LANES_OF_OVERHEAD, _MOST_LANES))
    return room if room >= _FEWEST_LANES and sums_fit(run.problem, run.goal) else 0


def close_boxes(run: Run[FlowShop], most_labels: int) -> None:
    """Ends with a proof, with the run, or when a position has too many labels."""
    room = max(room_for_lanes(run), _FEWEST_LANES)
    sections = price_sections(run, min(_MOST_PRICES, max(4, room // 10)))
    # What the easy sections leave of the time goes to the others in a second pass.
    for _ in range(2 if len(sections) > 1 and math.isfinite(run.remaining) else 1):
        for done, section in enumerate(sections):
            with run.part(1 / (len(sections) - done)) as part:
                if _boxes_in(part, section) and not part.stopped:
                    _close_section(part, section, room, most_labels)


def _close_section(run: Run[FlowShop], section: Section, room: int, most_labels: int) -> None:
    lattice, weights = lattice_of(run.problem), weights_of(run.goal)
    run.report("bounding")
    outlook = look_ahead(run.problem, lattice, weights, section.prices, room, run.flag)
    if run.stopped:
        return
    sweeper = Sweeper(run.problem, lattice, weights)
    widest = min(most_labels, sweeper.widest(memory_budget() / 2 / run.cores))
    width = min(_FIRST_WIDTH, widest, _MOST_FIRST_LABELS // run.problem.mix.units)

    def sweep(boxes: list[Box]) -> tuple[list[Box], Swept]:
        return boxes, sweeper.inside(boxes, outlook, width, run.flag)

    post_bounds(run, outlook.prices, outlook.bounds)
    while (waiting := _boxes_in(run, section)) and not run.stopped:
        run.report(f"proving, {len(_open_boxes(run)):,} gaps open")
        groups = _groups(run, section, waiting)
        outcomes = share_out(run, [partial(sweep, group) for group in groups])
        for _, swept in outcomes:
            run.offer(swept.sequences)
        _close(run, [box for boxes, swept in outcomes if swept.complete for box in boxes])
        post_bounds(run, outlook.prices, outlook.bounds)
        if width == widest:
            return
        width = min(width * _WIDENING, widest)


def _boxes_in(run: Run[FlowShop], section: Section) -> list[Box]:
    """The open boxes at the section's levels, and the one that reaches past its end."""
    boxes = [box for box in _open_boxes(run) if box.level >= section.low]
    within = sum(box.level < section.high for box in boxes)
    return boxes[: within + 1]


def _groups(run: Run[FlowShop], section: Section, boxes: list[Box]) -> list[list[Box]]:
    """Neighbouring boxes hold mostly the same labels, so they are swept together."""
    levels = [level for level, _ in run.findings.pareto() if section.low <= level <= section.high]
    groups = max(_FEWEST_GROUPS, len(section.prices) - 2, len(levels) // _MOST_BOXES_IN_GROUP)

    def stretch(box: Box) -> int:
        if _ANY in box:
            return box.level - box.value
        return bisect(levels, box.level) * groups // (len(levels) + 1)

    return [list(group) for _, group in groupby(boxes, stretch)]


def _open_boxes(run: Run[FlowShop]) -> list[Box]:
    """The corners that the bounds leave room under."""
    with run.findings.lock:
        points = [(int(level), int(value)) for level, value in run.findings.pareto()]
        bounds = run.findings.bounds
        bound, least_level = bounds.lookup(), bounds.least_level
    boxes = []
    if run.goal.is_pair and least_level != points[0][0]:
        boxes.append(Box(points[0][0] - 1, _ANY))
    for (_, value), (next_level, _) in pairwise(points):
        if bound(next_level - 1) != value:
            boxes.append(Box(next_level - 1, value - 1))
    if bounds.least_value != points[-1][1]:
        boxes.append(Box(_ANY, points[-1][1] - 1))
    return boxes


def _close(run: Run[FlowShop], searched: list[Box]) -> None:
    """A corner inside a box that was searched completely has nothing under it."""
    for corner in _open_boxes(run):
        if not any(corner.level <= box.level and corner.value <= box.value for box in searched):
            continue
        if corner.value == _ANY:
            run.floor(level=corner.level + 1)
        elif corner.level == _ANY:
            run.floor(value=corner.value + 1)
        else:
            run.bound(corner.level, corner.value + 1)
