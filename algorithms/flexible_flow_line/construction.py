"""The building blocks of Kurz's constructions.

Sort ties go to the lower job; placement ties to the lower machine, then the earlier position.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import wraps
from typing import Any, TypeAlias, TypeVar

import numpy as np

from frontier.algorithms.common.deadline import OutOfTime, check_time
from frontier.core.arrays import Flag, Floats, Genes, Ints
from frontier.core.kernels import kernel, stopped
from frontier.core.run import Run
from frontier.problems.flexible_flow_line.data import INITIAL, ProblemData, visitors
from frontier.problems.flexible_flow_line.dispatching import (
    blank_genes,
    new_scratch,
    place_greedily,
    serve_fifo,
)
from frontier.problems.flexible_flow_line.evaluation import (
    machine_lists,
    setups_before,
    stage_genes,
    time_stage,
    time_stages,
)
from frontier.problems.flexible_flow_line.problem import FlexibleFlowLine

LineRun: TypeAlias = Run[FlexibleFlowLine]
Settings = TypeVar("Settings")


class PartialSchedule:
    """A schedule that is built one stage at a time."""

    def __init__(self, run: LineRun) -> None:
        self.data = run.problem.data
        self.stages = range(len(self.data.machines))
        self.genes = blank_genes(self.data)
        self.modified = self.data.times + run.problem.least_setups.least
        """Processing plus the least setup, as `[stage][unit]`."""
        self.run = run
        self._scratch = new_scratch(self.data)
        self.done = self._scratch.done
        """When each unit left the latest stage that was scheduled."""

    def ordered(self, stage: int, key: Ints | Floats) -> Genes:
        """The stage's visitors by rising key."""
        units = visitors(self.data, stage)
        return units[np.argsort(key[units], kind="stable")]

    def put(self, stage: int, lists: Sequence[Iterable[int]]) -> None:
        """Schedule a stage from each machine's list of units."""
        check_time(self.run)
        low, high = self.data.offsets[stage : stage + 2]
        self.genes[low:high] = stage_genes(self.data, stage, lists)
        time_stage(self.data, stage, self.genes, self.done)

    def retime(self, stages: int) -> None:
        """Go back to the moment when so many stages were scheduled, keeping their sequences."""
        time_stages(self.data, self.genes, self.done, stages)

    def cycle(self, stage: int, order: Genes) -> None:
        """Deal the units to the machines in turn."""
        machines = self.data.machines[stage]
        self.put(stage, [order[machine::machines] for machine in range(machines)])

    def greedy(self, stage: int, order: Genes) -> None:
        """Put each unit last on the machine that finishes it first."""
        place_greedily(self.data, stage, self._scratch._replace(queue=order), self.genes, 0)

    def finish_fifo(self, first_stage: int) -> None:
        """Schedule this stage and all later ones first come, first served."""
        serve_fifo(self.data, first_stage, self._scratch, self.genes, 0)

    def insert(self, stage: int, by_latest: bool, length: Ints | Floats | None = None) -> None:
        """Longest first, put each unit where the latest completion, or their sum, is least."""
        order = self.ordered(stage, -(self.modified[stage] if length is None else length))
        lists = np.empty((self.data.machines[stage], len(order) + 1), dtype=np.int32)
        counts = _insert_all(self.data, stage, order, self.done, lists, by_latest, self.run.flag)
        self.put(stage, [made[:count] for made, count in zip(lists, counts, strict=True)])

    def backward(self, stage: int, due: Ints, key: Ints) -> None:
        """By rising key, put each unit first on the machine where its setup can start latest.

        Ties in the key go to the higher job. Each `due` date becomes the unit's setup start.
        """
        data = self.data
        setups, machines = data.setups[stage], data.machines[stage]
        lists: list[list[int]] = [[] for _ in range(machines)]
        front_starts = np.full(machines, 2**62)
        front_products = np.zeros(machines, dtype=np.int64)
        for unit in self.ordered(stage, -key)[::-1].tolist():
            check_time(self.run)
            front_setups = front_starts - setups[data.state[unit], front_products]
            ends = np.minimum(due[unit], front_setups)
            machine = int(ends.argmax())
            if lists[machine]:
                due[lists[machine][-1]] = front_setups[machine]
            lists[machine].append(unit)
            front_starts[machine] = ends[machine] - data.times[stage, unit]
            front_products[machine] = data.product[unit]
            due[unit] = front_starts[machine] - setups[INITIAL, data.product[unit]]
        self.put(stage, [made[::-1] for made in lists])

    def setup_starts(self, stage: int, otherwise: int) -> Ints:
        """When each unit's setup starts at the stage that was just scheduled."""
        starts = np.full_like(self.done, otherwise)
        for made in machine_lists(self.data, self.genes, stage):
            lengths = self.data.times[stage, made] + setups_before(self.data, stage, made)
            starts[made] = self.done[made] - lengths
        return starts


def johnson_order(units: Genes, first: Ints, second: Ints) -> Genes:
    """Units with a shorter first part by that part, then the rest by falling second part."""
    late = first[units] >= second[units]
    return units[np.lexsort((np.where(late, -second[units], first[units]), late))]


def note_makespan_only(run: LineRun) -> None:
    if run.goal.involved != ("makespan",):
        run.note("This method minimises the makespan alone. Use auto for a trade-off.")


def construction(
    build: Callable[[LineRun, PartialSchedule, Settings], None],
) -> Callable[[LineRun, Settings], None]:
    """Make a search of a function that fills a partial schedule."""

    @wraps(build)
    def search(run: LineRun, settings: Any) -> None:
        note_makespan_only(run)
        schedule = PartialSchedule(run)
        with suppress(OutOfTime):
            build(run, schedule, settings)
            run.offer(schedule.genes)

    return search


@kernel
def _insert_all(
    data: ProblemData,
    stage: int,
    order: Genes,
    done: Ints,
    lists: Genes,
    by_latest: bool,
    flag: Flag,
) -> Ints:
    """Multiple insertion. Fill `lists`, a row for each machine, and return their lengths."""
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
                free, state, total = data.ready[stage], INITIAL, 0
                for index in range(counts[machine] + 1):
                    made = unit if index == position else lists[machine, index - (index > position)]
                    free = max(free, done[made]) + data.setups[stage, state, data.product[made]]
                    free += data.times[stage, made]
                    state, total = data.state[made], total + free
                cost = max(elsewhere, free) if by_latest else total - totals[machine]
                if cost < least:
                    least, chosen, place = cost, machine, position
                    new_latest, new_total = free, total
        for index in range(counts[chosen], place, -1):
            lists[chosen, index] = lists[chosen, index - 1]
        lists[chosen, place] = unit
        counts[chosen] += 1
        latest[chosen], totals[chosen] = new_latest, new_total
    return counts
