"""The work at one price per level: raise the bound, then search under its guidance."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from frontier.algorithms.line.beam_search import ARC_BYTES, Guide, grow, new_lattice
from frontier.algorithms.line.data import FINITE, NEVER, Model
from frontier.algorithms.line.label_setting import LABEL_BYTES, new_labels, spell, spread
from frontier.algorithms.line.lagrangian import Tariff, cells, new_tables, relax
from frontier.algorithms.line.ledger import Corners, Cut, Front
from frontier.algorithms.line.scalarisation import tariff_for
from frontier.algorithms.line.subgradient import Climb, ascend, whole_rents
from frontier.core.arrays import Batch, Flag, Floats, Genes, Ints

MOST_GENES_AT_ONCE = 4_000_000

_FIRST_ARCS, _FIRST_WIDTHS, _WIDTH_GROWTH = 25_000, (24, 400), 2.8
_MANY_PRODUCTS = 100
_LABELS_PER_ARC, _MOST_SPARE_LABELS = 8, 8_000_000
_FEWEST_STEPS, _FIRST_STEPS, _MOST_STEPS, _LAST_CLIMB = 10, 30, 240, 7
_LEAST_GAIN = 0.04
"""The share of the gap that a climb must close to be worth another."""
_FIRST_CLIMB_CELLS = 150_000_000
_CELL_BYTES = 16
_CELLS_PER_ARC = 60
"""An arc of a beam takes about as long as so many cells of the relaxation."""
_SLACK = 1.25
"""How much wider a band is than the paths seen in it."""


@dataclass(frozen=True, eq=False)
class Probe:
    price: float
    """In raw value per raw level, like the rents and the bound."""
    rents: Floats
    reach: Floats
    bound: float
    """The relaxation's bound on `value + price * level`, or a guess before the first visit."""
    depth: int = 0
    """Each visit goes one deeper, with more steps and a wider beam."""
    is_new: bool = True
    has_settled: bool = False
    """Whether more steps would hardly raise the bound."""
    is_spent: bool = False
    """Whether a wider beam would not fit in memory."""


class Visit(NamedTuple):
    """A probe's next piece of work."""

    probe: Probe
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
    probe: Probe
    plans: Batch
    cut: Cut


def plan_visit(
    model: Model, probe: Probe, front: Front, corners: Corners | None, memory: int
) -> Visit:
    """Size a visit to the probe's depth and the memory."""
    known = _SLACK * _strays(model, front.plans[front.best_at(probe.price)]) + 3
    reach = np.maximum(probe.reach, known)
    banded, every = cells(model, reach), cells(model, None)
    wanted = int(_first_width(model) * _WIDTH_GROWTH**probe.depth)
    arc = _CELLS_PER_ARC + 4 * len(model.demand)
    whole = 4 * every <= arc * model.units * wanted and 3 * every * _CELL_BYTES < memory
    tables = _CELL_BYTES * (every if whole else banded)
    # Besides the arcs and labels of all layers, there are the counts and scratch space of two.
    per_width = model.units * (ARC_BYTES + LABEL_BYTES) + 4 * len(model.demand) + 500
    width = min(wanted, max(0, memory - tables) // per_width)
    # With many products, a beam is only as good as its rents.
    first_steps = _FIRST_STEPS * min(4.0, max(1.0, len(model.demand) / 10) ** 0.5)
    steps = min(_MOST_STEPS, min(first_steps, _FIRST_CLIMB_CELLS / banded) * 2**probe.depth)
    if steps < _FEWEST_STEPS or tables > memory:
        # So wide a band must wait; rents of 0 still give a bound.
        steps, width, tables, whole = 0, 0, 0, False
    steps = 0 if probe.has_settled else int(steps)
    work = steps * banded + every + arc * model.units * width
    is_last = width < wanted and (width > 0 or probe.depth >= _LAST_CLIMB)
    labels = _label_width(model, width) - width
    needed = min(memory, tables + width * per_width + labels * model.units * LABEL_BYTES)
    return Visit(probe, corners, reach, steps, width, whole, work, needed, is_last)


def _label_width(model: Model, width: int) -> int:
    """Labels are cheap, and a narrow beam over a long sequence needs many to span its levels."""
    return max(width, min(_LABELS_PER_ARC * width, model.units, _MOST_SPARE_LABELS // model.units))


def _first_width(model: Model) -> float:
    narrowest, widest = _FIRST_WIDTHS
    width = max(narrowest, min(_FIRST_ARCS / model.units, widest))
    return max(1.0, width * min(1.0, _MANY_PRODUCTS / len(model.demand)))


def _strays(model: Model, plan: Genes) -> Floats:
    """How far a sequence's units lie from the middle of the band; twins share the furthest."""
    positions = np.argsort(plan, kind="stable")
    starts = np.cumsum(model.demand) - model.demand
    made = np.arange(model.units) - np.repeat(starts, model.demand)
    demand = np.repeat(model.demand, model.demand)
    middle = made + (2 * made + 1) * (model.units - demand) // (2 * demand)
    strays = np.zeros(len(model.demand))
    leaders = model.owner[model.first_row]
    np.maximum.at(strays, leaders, np.maximum.reduceat(np.abs(positions - middle), starts))
    return strays


def carry_out(model: Model, visit: Visit, front: Front, flag: Flag) -> Outcome:
    probe, tariff = visit.probe, tariff_for(model, visit.probe.price)
    rents, reach = whole_rents(model, probe.rents * tariff.value_weight), visit.reach
    if visit.steps:
        reach = _SLACK * _climb(model, visit, tariff, rents, front, flag) + 3.0
    plans = np.empty((0, model.units), dtype=np.int32)
    least = bound = -NEVER
    if not visit.whole:
        bound = relax(model, tariff, rents, new_tables(model, None, "row"), flag)
    if visit.width:
        guide = Guide(tariff, rents, new_tables(model, None if visit.whole else visit.reach, "all"))
        guided = relax(model, tariff, rents, guide.tables, flag)
        if guided > -NEVER:
            ceiling = _ceiling(tariff, visit.corners)
            plans, left_out = search(model, guide, front, visit.width, ceiling, flag)
            if visit.whole:
                least, bound = left_out, guided
    if bound == -NEVER:
        return Outcome(probe, plans, Cut(1, 0, 0))
    gain = bound / tariff.value_weight - probe.bound
    is_flat = probe.depth >= 2 and gain < _LEAST_GAIN * (front.priced(probe.price) - probe.bound)
    was_repeated = visit.steps > 0 and not probe.is_new
    deeper = replace(
        probe,
        rents=rents / tariff.value_weight,
        reach=reach,
        bound=bound / tariff.value_weight,
        depth=probe.depth + 1,
        is_new=False,
        has_settled=probe.has_settled or (was_repeated and (is_flat or probe.depth >= _LAST_CLIMB)),
        is_spent=visit.is_last,
    )
    return Outcome(deeper, plans, Cut(tariff.value_weight, tariff.level_weight, max(least, bound)))


def _climb(
    model: Model, visit: Visit, tariff: Tariff, rents: Ints, front: Front, flag: Flag
) -> Ints:
    """Improve the rents in place, and return how far each product strayed."""
    priced = tariff.value_weight * front.values + tariff.level_weight * front.levels
    runs = 1 + np.count_nonzero(np.diff(front.plans[int(priced.argmin())]))
    climb = Climb(
        steps=visit.steps,
        boldness=1.3 if visit.probe.depth == 0 else 0.8,
        target=float(priced.min()),
        smoothing=float(4 * model.units / runs),
        mirrored=not model.has_costs and model.start == len(model.demand),
    )
    return ascend(model, tariff, new_tables(model, visit.reach, "product"), climb, rents, flag)


def _ceiling(tariff: Tariff, corners: Corners | None) -> int:
    if corners is None or not len(corners.levels):
        return FINITE - 1
    return int((tariff.value_weight * corners.values + tariff.level_weight * corners.levels).max())


def search(
    model: Model, guide: Guide, front: Front, width: int, ceiling: int, flag: Flag
) -> tuple[Batch, int]:
    """Plans that beat the frontier, and the least priced cost that any other such plan can have."""
    tariff, lattice = guide.tariff, new_lattice(model, width)
    labels = new_labels(model, _label_width(model, width), front.all_levels)
    count, left_out = 0, grow(model, guide, lattice, ceiling, flag)
    if left_out > -NEVER:
        count, cut = spread(model, tariff, lattice, labels, ceiling, flag)
        left_out = min(left_out, cut)
    found = labels.found[:count]
    found = found[found[:, 1] < front.to_beat(found[:, 0])]
    priced = tariff.value_weight * found[:, 1] + tariff.level_weight * found[:, 0]
    order, most = np.argsort(priced, kind="stable"), MOST_GENES_AT_ONCE // model.units
    if len(order) > most:
        left_out = min(left_out, int(priced[order[most]]))
    return spell(model, lattice, labels, found[np.sort(order[:most]), 2].copy()), left_out


def search_everything(model: Model, front: Front, width: int, flag: Flag) -> tuple[Batch, bool]:
    """The plain dynamic programme, for small problems. Tell whether it left nothing out."""
    tariff, rents = tariff_for(model, 0.0), np.zeros(model.units, dtype=np.int64)
    guide = Guide(tariff, rents, new_tables(model, None, "all"))
    if relax(model, tariff, rents, guide.tables, flag) == -NEVER:
        return np.empty((0, model.units), dtype=np.int32), False
    plans, left_out = search(model, guide, front, width, FINITE - 1, flag)
    return plans, left_out >= FINITE
