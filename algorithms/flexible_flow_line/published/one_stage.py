"""Kurz's constructions for one stage of parallel machines."""

from fractions import Fraction

import numpy as np

from frontier.algorithms.flexible_flow_line.catalog import (
    EstimateSettings,
    MultiFitSettings,
    SlicingSettings,
)
from frontier.algorithms.flexible_flow_line.construction import Draft, LineRun, construction
from frontier.algorithms.flexible_flow_line.published.double_tree import order_by_tree
from frontier.core.arrays import Floats, Genes
from frontier.problems.flexible_flow_line.evaluation import INITIAL, Plant, setups_paid, visitors


@construction
def doubling(run: LineRun, draft: Draft, settings: object) -> None:
    if draft.plant.machines[0] > 1:
        run.note("doubling makes one sequence for one machine. slicing cuts it up among all.")
    draft.put(0, [_tour(draft, visitors(draft.plant, 0))])


@construction
def slicing(run: LineRun, draft: Draft, settings: SlicingSettings) -> None:
    _say_release_is_ignored(run)
    plant = draft.plant
    tour = _tour(draft, visitors(plant, 0))
    machines = min(int(plant.machines[0]), len(tour))
    opening = (plant.times[0, tour] + plant.setups[0, INITIAL, plant.product[tour]]).tolist()
    following = (plant.times[0, tour] + setups_paid(plant, 0, tour)).tolist()
    target, targets = _load(plant, tour) / machines, []
    for _ in range(settings.iterations):
        draft.check_time()
        targets.append(target / run.problem.scale("makespan").divisor)
        cuts, load = [], opening[0]
        for position in range(1, len(tour)):
            load += following[position]
            if load > target:
                cuts.append(position)
                load = opening[position]
        if len(cuts) + 1 == machines:
            break
        too_many = len(cuts) >= machines
        target *= (
            (len(tour) + 1) / (1 + cuts[machines - 1]) if too_many else (len(cuts) + 1) / machines
        )
    run.detail(targets=targets)
    draft.put(0, np.split(tour, cuts[: machines - 1]))


@construction
def multi_fit(run: LineRun, draft: Draft, settings: MultiFitSettings) -> None:
    _say_release_is_ignored(run)
    plant, lengths = draft.plant, _estimated_lengths(draft.plant, settings)
    order = draft.ordered(0, -lengths)
    even, longest = Fraction(lengths.sum()) / int(plant.machines[0]), Fraction(lengths.max())
    packings: list[list[Genes]] = []
    limit = max(2 * even, longest)
    while not packings:
        low, high = max(even, longest), limit
        for _ in range(settings.iterations):
            capacity = (low + high) / 2
            if packing := _first_fit(draft, order, int(capacity)):
                packings.append(packing)
                high = capacity
            else:
                low = capacity
        limit *= 2
    makespans = [max(_load(plant, made) for made in packing) for packing in packings]
    run.detail(packings=[run.problem.scale("makespan").value(ticks) for ticks in makespans])
    best = packings[makespans.index(min(makespans))]
    draft.put(
        0, [min(made, _tour(draft, made), key=lambda one: _load(plant, one)) for made in best]
    )


@construction
def multiple_insertion(run: LineRun, draft: Draft, settings: EstimateSettings) -> None:
    draft.insert(0, by_latest=True, length=_estimated_lengths(draft.plant, settings))


def _tour(draft: Draft, units: Genes) -> Genes:
    tour = np.sort(units)
    order_by_tree(draft.plant, tour, draft.flag)
    draft.check_time()
    return tour


def _load(plant: Plant, made: Genes) -> int:
    return int(plant.times[0, made].sum() + setups_paid(plant, 0, made).sum())


def _first_fit(draft: Draft, order: Genes, capacity: int) -> list[Genes] | None:
    """Each unit on the first machine whose true load stays within the capacity, if all fit."""
    plant = draft.plant
    loads = np.zeros(plant.machines[0], dtype=np.int64)
    states = np.full(plant.machines[0], INITIAL)
    chosen = np.empty_like(order)
    for position, unit in enumerate(order.tolist()):
        draft.check_time()
        grown = loads + plant.setups[0, states, plant.product[unit]] + plant.times[0, unit]
        machine = chosen[position] = (grown <= capacity).argmax()
        if grown[machine] > capacity:
            return None
        loads[machine], states[machine] = grown[machine], plant.state[unit]
    return [order[chosen == machine] for machine in range(len(loads))]


def _estimated_lengths(plant: Plant, settings: EstimateSettings) -> Floats:
    """Processing plus the least, mean or longest setup after another unit."""
    table = plant.setups[0, plant.state[np.cumsum(plant.demand) - 1]]
    others = plant.demand[:, np.newaxis] - np.eye(len(table), dtype=np.int64)
    if len(plant.product) == 1:
        setups = plant.setups[0, INITIAL]
    elif settings.setup_estimate == "mean":
        setups = (table * others).sum(axis=0) / (len(plant.product) - 1)
    elif settings.setup_estimate == "minimum":
        setups = table.min(axis=0, where=others > 0, initial=table.max())
    else:
        setups = table.max(axis=0, where=others > 0, initial=0)
    lengths: Floats = (plant.times[0] + setups[plant.product]).astype(np.float64)
    return lengths


def _say_release_is_ignored(run: LineRun) -> None:
    if run.problem.plant.release.any():
        run.note(
            "This method sequences as if all jobs were released at once. The plan is timed with "
            "the release dates, but multiple-insertion and auto also plan with them."
        )
