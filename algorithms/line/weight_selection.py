"""Which prices to work on next: coarse to fine, and where a gap is wide for the work it takes."""

import math
from itertools import pairwise

import numpy as np

from frontier.algorithms.line.data import ROOM, Model
from frontier.algorithms.line.ledger import Corners, Front
from frontier.algorithms.line.subproblem import Probe, Visit, plan_visit
from frontier.core.arrays import Floats, Ints

_FIRST_RATIO = 6.0
_MOST_FIRST_PRICES = 16
_FINEST_RATIO = 1.02
_SPLIT_SHARE = 0.25
"""A price is added between two others if their distance causes this share of the gap there."""
_BEAM_SPAN = 30
"""About how many different numbers of runs a beam finds."""
_FEWEST_VISITS = 6
_WIDE_GAP = 0.02
"""A gap beyond this counts for up to four times as much."""


def first_probes(model: Model, front: Front) -> list[Probe]:
    """Prices from the steepest slope of the frontier down to 0, evenly in ratio."""
    slopes = -np.diff(front.values) / np.diff(front.levels)
    slopes = slopes[slopes > 0]
    prices = [0.0]
    if len(slopes):
        highest = 2 * slopes.max()
        lowest = min(highest / 2, front.values.min() / max(front.levels[-1], 1) / 2 or math.inf)
        count = min(_MOST_FIRST_PRICES, 1 + math.ceil(math.log(highest / lowest, _FIRST_RATIO)))
        prices += np.geomspace(lowest, highest, count).tolist()
    rents, reach = np.zeros(model.units), np.zeros(len(model.demand))
    return [Probe(price, rents, reach, front.priced(price)) for price in prices]


def next_visits(
    model: Model, probes: list[Probe], front: Front, corners: Corners, memory: int
) -> list[Visit]:
    """The next round's work. `probes` go by price, and some visits are to new ones."""
    probes = sorted([*probes, *_beyond_ends(probes, front, corners)], key=lambda probe: probe.price)
    owners, deficits = _assign(probes, corners)
    needs = np.bincount(owners, _urgency(model, corners), minlength=len(probes))
    worth = {
        index: needs[index] / plan_visit(model, probe, front, None, memory).work
        for index, probe in enumerate(probes)
        if needs[index] > 0 and not probe.is_spent
    }
    ranked = sorted(worth, key=lambda index: -worth[index])
    chosen = set(ranked[: max(_FEWEST_VISITS, len(ranked) // 3)])
    due = {probes[index] for index in chosen} | {probe for probe in probes if probe.is_new}
    for index, (low, high) in enumerate(pairwise(probes)):
        if chosen & {index, index + 1} and not (low.is_new or high.is_new):
            # Owners fall as levels rise, and the two cuts meet where the owner changes.
            meeting = np.count_nonzero(owners > index)
            deficit = deficits[max(0, meeting - 2) : meeting + 2].max()
            if between := _between(low, high, front, float(deficit)):
                due.add(between)
    probes = sorted({*probes, *due}, key=lambda probe: probe.price)
    owners, _ = _assign(probes, corners)
    return [
        plan_visit(
            model, probe, front, Corners(*(part[owners == index] for part in corners)), memory
        )
        for index, probe in enumerate(probes)
        if probe in due and (probe.is_new or (owners == index).any())
    ]


def _assign(probes: list[Probe], corners: Corners) -> tuple[Ints, Floats]:
    """For each corner, the probe whose bound comes nearest, and by how much it falls short."""
    prices = np.array([[probe.price] for probe in probes])
    bounds = np.array([[probe.bound] for probe in probes])
    # The corners' own values would drown small differences between the bounds.
    reached = bounds - prices * corners.levels
    return reached.argmax(axis=0), corners.values - reached.max(axis=0)


def _urgency(model: Model, corners: Corners) -> Floats:
    """Each corner's gap, weighted by its share of the levels, both evenly and in ratio."""
    gaps = (corners.values - corners.bounds + 1) / (corners.values + 1.0)
    most = max(model.most_level, 1)
    ratio = 1 / (np.maximum(corners.levels, corners.widths) * math.log(1 + model.units))
    urgency: Floats = (
        gaps * np.clip(gaps / _WIDE_GAP, 1, 4) * corners.widths * (1 / most + ratio / 2)
    )
    return urgency


def _between(low: Probe, high: Probe, front: Front, deficit: float) -> Probe | None:
    """A probe between two others, if their cuts sag too far where they meet."""
    right, left = front.best_at(low.price), front.best_at(high.price)
    distance = float(front.levels[right] - front.levels[left])
    price = (low.price + high.price) / 2
    if low.price * high.price > 0:
        ratio = abs(math.log(high.price / low.price))
        if ratio < math.log(_FINEST_RATIO):
            return None
        price = math.copysign(math.sqrt(low.price * high.price), price)
        # Usage falls with the square of the setups, so the price falls with their cube.
        distance = max(distance, min(1.0, float(front.levels[left]) * ratio / 3))
    share = (price - low.price) / (high.price - low.price)
    gap = sum(
        weight * (front.priced(probe.price) - probe.bound)
        for weight, probe in ((1 - share, low), (share, high))
    )
    runs = np.count_nonzero(np.diff(front.plans[right])) - np.count_nonzero(
        np.diff(front.plans[left])
    )
    sag = (high.price - low.price) * distance / 4
    if runs > _BEAM_SPAN:
        # The points this far from both come from walks, and a beam would do better.
        sag, deficit = max(sag, deficit - gap), gap
    if sag <= _SPLIT_SHARE * max(deficit, 1.0):
        return None
    return Probe(
        price,
        rents=(1 - share) * low.rents + share * high.rents,
        reach=(low.reach + high.reach) / 2,
        bound=front.priced(price) - gap,
        depth=max(0, min(low.depth, high.depth) - 1),
    )


def _beyond_ends(probes: list[Probe], front: Front, corners: Corners) -> list[Probe]:
    """Steeper prices, where open corners lie beyond the points that the outer probes prefer."""
    added = []
    for probe, side in ((probes[-1], -1), (probes[0], 1)):
        best = front.best_at(probe.price)
        beyond = (front.levels - front.levels[best]) * side > 0
        if beyond.any() and ((corners.levels - front.levels[best]) * side > 0).any():
            rises = (front.values[beyond] - front.values[best]) * -side
            slopes = rises / np.abs(front.levels[beyond] - front.levels[best])
            price = -side * 2 * max(float(np.abs(slopes).max()), abs(probe.price))
            if price != probe.price and abs(probe.price) < ROOM:
                gap = front.priced(probe.price) - probe.bound
                added.append(Probe(price, probe.rents, probe.reach, front.priced(price) - gap))
    return added
