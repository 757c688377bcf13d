"""One weighted sum of level and value: raise its Lagrangian bound, then search with that bound."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from frontier.algorithms.line.beam_search import ARC_BYTES, beam_search, new_graph
from frontier.algorithms.line.data import FINITE, NEVER, ProblemData
from frontier.algorithms.line.label_setting import LABEL_BYTES, new_labels, set_labels, trace_back
from frontier.algorithms.line.lagrangian import Relaxation, cells, new_tables, relax
from frontier.algorithms.line.scalarisation import (
    Weights,
    exit_charges,
    integer_weights,
    with_charges,
)
from frontier.algorithms.line.subgradient import SubgradientParams, ascend, integer_multipliers
from frontier.core.arrays import Batch, Bools, Flag, Floats, Genes, Ints
from frontier.core.search.front import Front

MOST_GENES_AT_ONCE = 4_000_000
CELL_BYTES = 16

_FIRST_ARCS, _FIRST_WIDTHS, _WIDTH_GROWTH = 25_000, (24, 400), 2.8
_MANY_PRODUCTS = 100
_LABELS_PER_ARC, _MOST_SPARE_LABELS = 8, 8_000_000
_FEWEST_STEPS, _FIRST_STEPS, _MOST_STEPS, _LAST_ASCENT = 10, 30, 240, 7
_STEPS_FOR_CHARGES = 3
_LEAST_GAIN = 0.04
"""The share of the gap that an ascent must close to be worth another."""
_FIRST_ASCENT_CELLS = 150_000_000
_CELLS_PER_ARC = 60
"""An arc of a beam takes about as long as so many cells of the relaxation."""
_SLACK = 1.25
"""How much wider a band is than the paths seen in it."""


class Corners(NamedTuple):
    """The worst places at which a new point could still lie, and the bounds there."""

    levels: Ints
    values: Ints
    bounds: Ints
    widths: Ints
    """How many levels each stands for."""

    def where(self, chosen: Bools) -> "Corners":
        return Corners(*(column[chosen] for column in self))


@dataclass(frozen=True, eq=False)
class Subproblem:
    """Minimise `value + weight * level`. It holds what earlier tasks have learnt."""

    weight: float
    """On the level; the value has weight 1, in the multipliers and the bound too."""
    multipliers: Floats
    reach: Floats
    """By product, the half-width of the band in which the multipliers are tuned."""
    bound: float
    """The relaxation's bound on `value + weight * level`, or a guess before the first task."""
    exits: Floats | None = None
    """The exit charges, once they are tuned."""
    depth: int = 0
    """Each task goes one deeper, with more steps and a wider beam."""
    is_new: bool = True
    has_converged: bool = False
    """Whether more steps would hardly raise the bound."""
    is_widest: bool = False
    """Whether a wider beam would not fit in memory."""
    is_steepest: bool = False
    """Whether it stands apart from the others, to find the least level."""

    def gap(self, front: Front) -> float:
        return front.least_sum(self.weight) - self.bound


class Task(NamedTuple):
    """A subproblem's next piece of work: subgradient steps, then a beam search."""

    subproblem: Subproblem
    corners: Corners | None
    """What to close. With None, nothing is pruned."""
    reach: Floats
    steps: int
    width: int
    whole: bool
    """Whether the beam's tables hold every offset, without which it proves nothing."""
    work: float
    memory: int
    is_last: bool


class Outcome(NamedTuple):
    subproblem: Subproblem
    plans: Batch
    weights: Weights
    least: int
    """No sequence has a lower weighted sum, unless the front or one of `plans` matches it."""


def plan_task(
    data: ProblemData, subproblem: Subproblem, front: Front, corners: Corners | None, memory: int
) -> Task:
    """Size a task to the subproblem's depth and the memory."""
    known = _SLACK * _deviations(data, front.best_at(subproblem.weight).genes) + 3
    reach = np.maximum(subproblem.reach, known)
    banded, every = cells(data, reach), cells(data, None)
    wanted = int(_first_width(data) * _WIDTH_GROWTH**subproblem.depth)
    arc = _CELLS_PER_ARC + 4 * len(data.demand)
    whole = 4 * every <= arc * data.units * wanted and 3 * every * CELL_BYTES < memory
    tables = CELL_BYTES * (every if whole else banded)
    per_width = bytes_per_width(data)
    width = min(wanted, max(0, memory - tables) // per_width)
    # With many products, a beam is only as good as its multipliers.
    first_steps = _FIRST_STEPS * min(4.0, max(1.0, len(data.demand) / 10) ** 0.5)
    steps = min(_MOST_STEPS, min(first_steps, _FIRST_ASCENT_CELLS / banded) * 2**subproblem.depth)
    if subproblem.is_new:
        steps = min(steps, 2 * first_steps)  # its multipliers come from its neighbours
    steps *= _STEPS_FOR_CHARGES if data.has_charges else 1
    if steps < _FEWEST_STEPS or tables > memory:
        # So wide a band must wait; multipliers of 0 still give a bound.
        steps, width, tables, whole = 0, 0, 0, False
    steps = 0 if subproblem.has_converged else int(steps)
    charges = data.has_charges * data.units * len(data.demand) * (len(data.demand) + 8) // 2
    work = steps * (banded + charges) + every + arc * data.units * width
    is_last = width < wanted and (width > 0 or subproblem.depth >= _LAST_ASCENT)
    labels = _label_width(data, width) - width
    needed = min(memory, tables + width * per_width + labels * data.units * LABEL_BYTES)
    return Task(subproblem, corners, reach, steps, width, whole, work, needed, is_last)


def bytes_per_width(data: ProblemData) -> int:
    """Besides the arcs and labels of all layers, there are the counts and scratch space of two."""
    return data.units * (ARC_BYTES + LABEL_BYTES) + 4 * len(data.demand) + 500


def _label_width(data: ProblemData, width: int) -> int:
    """Labels are cheap, and a narrow beam over a long sequence needs many to span its levels."""
    return max(width, min(_LABELS_PER_ARC * width, data.units, _MOST_SPARE_LABELS // data.units))


def _first_width(data: ProblemData) -> float:
    narrowest, widest = _FIRST_WIDTHS
    width = max(narrowest, min(_FIRST_ARCS / data.units, widest))
    return max(1.0, width * min(1.0, _MANY_PRODUCTS / len(data.demand)))


def _deviations(data: ProblemData, plan: Genes) -> Floats:
    """How far a sequence's units lie from the middle of the band; twins share the furthest."""
    positions = np.argsort(plan, kind="stable")
    starts = np.cumsum(data.demand) - data.demand
    made = np.arange(data.units) - np.repeat(starts, data.demand)
    middle = made + data.middle[np.repeat(data.first_row, data.demand) + made]
    deviations = np.zeros(len(data.demand))
    leaders = data.owner[data.first_row]
    np.maximum.at(deviations, leaders, np.maximum.reduceat(np.abs(positions - middle), starts))
    return deviations


def run_task(data: ProblemData, task: Task, front: Front, flag: Flag) -> Outcome:
    """Return the subproblem one step deeper, with the plans found and the bound proven."""
    subproblem, weights = task.subproblem, integer_weights(data, task.subproblem.weight)
    multipliers = integer_multipliers(data, subproblem.multipliers * weights.value)
    if data.has_charges:
        weights = with_charges(data, weights, subproblem.exits)
    reach = task.reach
    if task.steps:
        reach = _SLACK * _raise_bound(data, task, weights, multipliers, front, flag) + 3.0
    plans = np.empty((0, data.units), dtype=np.int32)
    least = bound = -NEVER
    if not task.whole:
        bound = relax(data, weights, multipliers, new_tables(data, None, "row"), flag)
    if task.width:
        tables = new_tables(data, None if task.whole else task.reach, "all")
        relaxation = Relaxation(weights, multipliers, tables)
        relaxed = relax(data, weights, multipliers, tables, flag)
        if relaxed > -NEVER:
            ceiling = _ceiling(weights, task.corners)
            plans, left_out = search(data, relaxation, front, task.width, ceiling, flag)
            if task.whole:
                least, bound = left_out, relaxed
    if bound == -NEVER:
        return Outcome(subproblem, plans, weights, -NEVER)
    gain = bound / weights.value - subproblem.bound
    is_flat = subproblem.depth >= 1 and gain < _LEAST_GAIN * subproblem.gap(front)
    was_repeated = task.steps > 0 and not subproblem.is_new
    converges = was_repeated and (is_flat or subproblem.depth >= _LAST_ASCENT)
    deeper = replace(
        subproblem,
        multipliers=multipliers / weights.value,
        exits=exit_charges(weights),
        reach=reach,
        bound=bound / weights.value,
        depth=subproblem.depth + 1,
        is_new=False,
        has_converged=subproblem.has_converged or converges,
        is_widest=task.is_last,
    )
    return Outcome(deeper, plans, weights, max(least, bound))


def _raise_bound(
    data: ProblemData, task: Task, weights: Weights, multipliers: Ints, front: Front, flag: Flag
) -> Ints:
    """Improve the multipliers in place, and return how far each product's paths deviated."""
    sums = weights.value * front.values + weights.level * front.levels
    runs = 1 + np.count_nonzero(np.diff(front.entries[int(sums.argmin())].genes))
    params = SubgradientParams(
        steps=task.steps,
        step_factor=1.3 if task.subproblem.depth == 0 else 0.8,
        target=float(sums.min()),
        smoothing=float(4 * data.units / runs),
        mirrored=data.is_reversible,
    )
    return ascend(data, weights, new_tables(data, task.reach, "product"), params, multipliers, flag)


def _ceiling(weights: Weights, corners: Corners | None) -> int:
    """The largest weighted sum at which a sequence could still fill one of the corners."""
    if corners is None or not len(corners.levels):
        return FINITE - 1
    return int((weights.value * corners.values + weights.level * corners.levels).max())


def search(
    data: ProblemData, relaxation: Relaxation, front: Front, width: int, ceiling: int, flag: Flag
) -> tuple[Batch, int]:
    """Plans that beat the frontier, and the least weighted sum of any other such plan."""
    weights, graph = relaxation.weights, new_graph(data, width)
    labels = new_labels(data, _label_width(data, width), front.goal.all_levels)
    count, left_out = 0, beam_search(data, relaxation, graph, ceiling, flag)
    if left_out > -NEVER:
        count, cut = set_labels(
            data._replace(rules=None), weights._replace(charges=None), graph, labels, ceiling, flag
        )
        left_out = min(left_out, cut)
    found = labels.found[:count]
    found = found[found[:, 1] < front.to_beat(found[:, 0])]
    sums = weights.value * found[:, 1] + weights.level * found[:, 0]
    order, most = np.argsort(sums, kind="stable"), MOST_GENES_AT_ONCE // data.units
    if len(order) > most:
        left_out = min(left_out, int(sums[order[most]]))
    return trace_back(data, graph, labels, found[np.sort(order[:most]), 2].copy()), left_out


def search_everything(
    data: ProblemData, front: Front, width: int, flag: Flag
) -> tuple[Batch, bool]:
    """The plain dynamic programme, for small problems. Tell whether it left nothing out."""
    weights, multipliers = integer_weights(data, 0.0), np.zeros(data.units, dtype=np.int64)
    relaxation = Relaxation(weights, multipliers, new_tables(data, None, "all"))
    if abs(relax(data, weights, multipliers, relaxation.tables, flag)) == NEVER:
        return np.empty((0, data.units), dtype=np.int32), False
    plans, left_out = search(data, relaxation, front, width, FINITE - 1, flag)
    return plans, left_out >= FINITE
