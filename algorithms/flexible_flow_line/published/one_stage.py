"""Kurz's constructions for one stage of parallel machines."""

from fractions import Fraction

import numpy as np

from frontier.algorithms.common.deadline import check_time
from frontier.algorithms.flexible_flow_line.catalog import (
    EstimateSettings,
    MultiFitSettings,
    SlicingSettings,
)
from frontier.algorithms.flexible_flow_line.construction import (
    LineRun,
    PartialSchedule,
    construction,
)
from frontier.algorithms.flexible_flow_line.published.double_tree import order_by_tree
from frontier.core.arrays import Floats, Genes
from frontier.problems.flexible_flow_line.data import INITIAL, ProblemData, visitors
from frontier.problems.flexible_flow_line.evaluation import setups_before


@construction
def doubling(run: LineRun, schedule: PartialSchedule, settings: object) -> None:
    if schedule.data.machines[0] > 1:
        run.note("doubling makes one sequence for one machine. slicing cuts it up among all.")
    schedule.put(0, [_tour(schedule, visitors(schedule.data, 0))])


@construction
def slicing(run: LineRun, schedule: PartialSchedule, settings: SlicingSettings) -> None:
    _note_release_is_ignored(run)
    data = schedule.data
    tour = _tour(schedule, visitors(data, 0))
    machines = min(int(data.machines[0]), len(tour))
    opening = (data.times[0, tour] + data.setups[0, INITIAL, data.product[tour]]).tolist()
    following = (data.times[0, tour] + setups_before(data, 0, tour)).tolist()
    target, targets = _load(data, tour) / machines, []
    for _ in range(settings.iterations):
        check_time(schedule.run)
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
    schedule.put(0, np.split(tour, cuts[: machines - 1]))


@construction
def multi_fit(run: LineRun, schedule: PartialSchedule, settings: MultiFitSettings) -> None:
    _note_release_is_ignored(run)
    data, lengths = schedule.data, _estimated_lengths(schedule.data, settings)
    order = schedule.ordered(0, -lengths)
    even, longest = Fraction(lengths.sum()) / int(data.machines[0]), Fraction(lengths.max())
    packings: list[list[Genes]] = []
    limit = max(2 * even, longest)
    while not packings:
        low, high = max(even, longest), limit
        for _ in range(settings.iterations):
            capacity = (low + high) / 2
            if packing := _first_fit(schedule, order, int(capacity)):
                packings.append(packing)
                high = capacity
            else:
                low = capacity
        limit *= 2
    makespans = [max(_load(data, made) for made in packing) for packing in packings]
    run.detail(packings=[run.problem.scale("makespan").value(ticks) for ticks in makespans])
    best = packings[makespans.index(min(makespans))]
    schedule.put(
        0, [min(made, _tour(schedule, made), key=lambda one: _load(data, one)) for made in best]
    )


@construction
def multiple_insertion(run: LineRun, schedule: PartialSchedule, settings: EstimateSettings) -> None:
    schedule.insert(0, by_latest=True, length=_estimated_lengths(schedule.data, settings))


def _tour(schedule: PartialSchedule, units: Genes) -> Genes:
    tour = np.sort(units)
    order_by_tree(schedule.data, tour, schedule.run.flag)
    check_time(schedule.run)
    return tour


def _load(data: ProblemData, made: Genes) -> int:
    return int(data.times[0, made].sum() + setups_before(data, 0, made).sum())


def _first_fit(schedule: PartialSchedule, order: Genes, capacity: int) -> list[Genes] | None:
    """Each unit on the first machine whose true load stays within the capacity, if all fit."""
    data = schedule.data
    loads = np.zeros(data.machines[0], dtype=np.int64)
    states = np.full(data.machines[0], INITIAL)
    chosen = np.empty_like(order)
    for position, unit in enumerate(order.tolist()):
        check_time(schedule.run)
        grown = loads + data.setups[0, states, data.product[unit]] + data.times[0, unit]
        machine = chosen[position] = (grown <= capacity).argmax()
        if grown[machine] > capacity:
            return None
        loads[machine], states[machine] = grown[machine], data.state[unit]
    return [order[chosen == machine] for machine in range(len(loads))]


def _estimated_lengths(data: ProblemData, settings: EstimateSettings) -> Floats:
    """Processing plus the least, mean or longest setup after another unit."""
    table = data.setups[0, data.state[np.cumsum(data.demand) - 1]]
    others = data.demand[:, np.newaxis] - np.eye(len(table), dtype=np.int64)
    if len(data.product) == 1:
        setups = data.setups[0, INITIAL]
    elif settings.setup_estimate == "mean":
        setups = (table * others).sum(axis=0) / (len(data.product) - 1)
    elif settings.setup_estimate == "minimum":
        setups = table.min(axis=0, where=others > 0, initial=table.max())
    else:
        setups = table.max(axis=0, where=others > 0, initial=0)
    lengths: Floats = (data.times[0] + setups[data.product]).astype(np.float64)
    return lengths


def _note_release_is_ignored(run: LineRun) -> None:
    if run.problem.data.release.any():
        run.note(
            "This method sequences as if all jobs were released at once. The plan is timed with "
            "the release dates, but multiple-insertion and auto also plan with them."
        )
