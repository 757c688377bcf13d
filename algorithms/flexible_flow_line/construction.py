"""The building blocks of Kurz's constructions.

Sort ties go to the lower job; placement ties to the lower machine, then the earlier position.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from typing import Any, TypeAlias, TypeVar

import numpy as np

from frontier.core.arrays import Flag, Floats, Genes, Ints
from frontier.core.kernels import kernel, stopped
from frontier.core.run import Run
from frontier.problems.flexible_flow_line.dispatching import (
    blank_genes,
    new_desk,
    place_greedily,
    serve_in_turn,
)
from frontier.problems.flexible_flow_line.evaluation import (
    INITIAL,
    Plant,
    machine_lists,
    setups_paid,
    stage_genes,
    time_stage,
    time_stages,
    visitors,
)
from frontier.problems.flexible_flow_line.problem import FlexibleFlowLine

LineRun: TypeAlias = Run[FlexibleFlowLine]
Settings = TypeVar("Settings")


class OutOfTime(Exception):
    """The run stopped before a construction was whole."""


class Draft:
    """A schedule that is built one stage at a time."""

    def __init__(self, run: LineRun) -> None:
        self.plant = run.problem.plant
        self.stages = range(len(self.plant.machines))
        self.genes = blank_genes(self.plant)
        self.modified = self.plant.times + run.problem.ways_in.least
        """Processing plus the least setup, as `[stage][unit]`."""
        self.flag = run.flag
        self._desk = new_desk(self.plant)
        self.done = self._desk.done
        """When each unit left the latest stage that was scheduled."""

    def check_time(self) -> None:
        if self.flag[0]:
            raise OutOfTime

    def ordered(self, stage: int, key: Ints | Floats) -> Genes:
        """The stage's visitors by rising key."""
        units = visitors(self.plant, stage)
        return units[np.argsort(key[units], kind="stable")]

    def put(self, stage: int, lists: Sequence[Iterable[int]]) -> None:
        self.check_time()
        low, high = self.plant.offsets[stage : stage + 2]
        self.genes[low:high] = stage_genes(self.plant, stage, lists)
        time_stage(self.plant, stage, self.genes, self.done)

    def retime(self, stages: int) -> None:
        """Go back to the moment when so many stages were scheduled, keeping their sequences."""
        time_stages(self.plant, self.genes, self.done, stages)

    def cycle(self, stage: int, order: Genes) -> None:
        machines = self.plant.machines[stage]
        self.put(stage, [order[machine::machines] for machine in range(machines)])

    def greedy(self, stage: int, order: Genes) -> None:
        place_greedily(self.plant, stage, self._desk._replace(queue=order), self.genes, 0)

    def rest(self, first_stage: int) -> None:
        serve_in_turn(self.plant, first_stage, self._desk, self.genes, 0)

    def insert(self, stage: int, by_latest: bool, length: Ints | Floats | None = None) -> None:
        """Longest first, put each unit where the latest completion, or their sum, is least."""
        order = self.ordered(stage, -(self.modified[stage] if length is None else length))
        lists = np.empty((self.plant.machines[stage], len(order) + 1), dtype=np.int32)
        counts = _insert_all(self.plant, stage, order, self.done, lists, by_latest, self.flag)
        self.put(stage, [made[:count] for made, count in zip(lists, counts, strict=True)])

    def back(self, stage: int, due: Ints, key: Ints) -> None:
        """By rising key, put each unit first on the machine where its setup can start latest.

        Ties in the key go to the higher job. Each `due` date becomes the unit's setup start.
        """
        plant = self.plant
        setups, machines = plant.setups[stage], plant.machines[stage]
        lists: list[list[int]] = [[] for _ in range(machines)]
        front_starts = np.full(machines, 2**62)
        front_products = np.zeros(machines, dtype=np.int64)
        for unit in self.ordered(stage, -key)[::-1].tolist():
            self.check_time()
            front_setups = front_starts - setups[plant.state[unit], front_products]
            ends = np.minimum(due[unit], front_setups)
            machine = int(ends.argmax())
            if lists[machine]:
                due[lists[machine][-1]] = front_setups[machine]
            lists[machine].append(unit)
            front_starts[machine] = ends[machine] - plant.times[stage, unit]
            front_products[machine] = plant.product[unit]
            due[unit] = front_starts[machine] - setups[INITIAL, plant.product[unit]]
        self.put(stage, [made[::-1] for made in lists])

    def setup_starts(self, stage: int, otherwise: int) -> Ints:
        """When each unit's setup starts at the stage that was just scheduled."""
        starts = np.full_like(self.done, otherwise)
        for made in machine_lists(self.plant, self.genes, stage):
            lengths = self.plant.times[stage, made] + setups_paid(self.plant, stage, made)
            starts[made] = self.done[made] - lengths
        return starts


def johnson_order(units: Genes, first: Ints, second: Ints) -> Genes:
    """Units with a shorter first part by that part, then the rest by falling second part."""
    late = first[units] >= second[units]
    return units[np.lexsort((np.where(late, -second[units], first[units]), late))]


def say_makespan_only(run: LineRun) -> None:
    if run.goal.involved != ("makespan",):
        run.note("This method minimises the makespan alone. Use auto for a trade-off.")


def construction(
    build: Callable[[LineRun, Draft, Settings], None],
) -> Callable[[LineRun, Settings], None]:
    """Make a search of a function that fills a draft."""

    @wraps(build)
    def search(run: LineRun, settings: Any) -> None:
        say_makespan_only(run)
        draft = Draft(run)
        try:
            build(run, draft, settings)
        except OutOfTime:
            return
        run.offer(draft.genes)

    return search


@kernel
def _insert_all(
    plant: Plant, stage: int, order: Genes, done: Ints, lists: Genes, by_latest: bool, flag: Flag
) -> Ints:
    """Fill `lists`, a row for each machine, and return their lengths."""
    machines = len(lists)
    counts = np.zeros(machines, dtype=np.int64)
    latest = np.zeros(machines, dtype=np.int64)
    totals = np.zeros(machines, dtype=np.int64)
    for unit in order:
        least, chosen, place, new_latest, new_total = 2**63 - 1, 0, 0, 0, 0
        for machine in range(machines):
            elsewhere = 0
            for other in range(machines):
                elsewhere = max(elsewhere, latest[other] * (other != machine))
            for position in range(counts[machine] + 1):
                if stopped(flag):
                    return counts
                free, state, total = plant.ready[stage], INITIAL, 0
                for index in range(counts[machine] + 1):
                    made = unit if index == position else lists[machine, index - (index > position)]
                    free = max(free, done[made]) + plant.setups[stage, state, plant.product[made]]
                    free += plant.times[stage, made]
                    state, total = plant.state[made], total + free
                cost = max(elsewhere, free) if by_latest else total - totals[machine]
                if cost < least:
                    least, chosen, place, new_latest, new_total = (
                        cost,
                        machine,
                        position,
                        free,
                        total,
                    )
        for index in range(counts[chosen], place, -1):
            lists[chosen, index] = lists[chosen, index - 1]
        lists[chosen, place] = unit
        counts[chosen] += 1
        latest[chosen], totals[chosen] = new_latest, new_total
    return counts
