"""Kurz's constructions for several stages."""

import numpy as np

from frontier.algorithms.flexible_flow_line.catalog import (
    BackwardSettings,
    BnftmihSettings,
    BottleneckSettings,
)
from frontier.algorithms.flexible_flow_line.construction import (
    LineRun,
    PartialSchedule,
    construction,
    johnson_order,
)
from frontier.core.arrays import Ints
from frontier.problems.flexible_flow_line.bounds import stage_loads
from frontier.problems.flexible_flow_line.data import visitors


@construction
def ch(run: LineRun, schedule: PartialSchedule, settings: object) -> None:
    for stage in schedule.stages:
        schedule.cycle(stage, visitors(schedule.data, stage))


@construction
def rch(run: LineRun, schedule: PartialSchedule, settings: object) -> None:
    for stage in schedule.stages:
        schedule.cycle(stage, schedule.ordered(stage, schedule.done))


@construction
def sptch(run: LineRun, schedule: PartialSchedule, settings: object) -> None:
    schedule.greedy(0, schedule.ordered(0, schedule.modified[0]))
    schedule.finish_fifo(1)


@construction
def ftmih(run: LineRun, schedule: PartialSchedule, settings: object) -> None:
    """Also CTMIH: flow and completion times differ by the arrivals, which no position changes."""
    for stage in schedule.stages:
        schedule.insert(stage, by_latest=False)


@construction
def mmih(run: LineRun, schedule: PartialSchedule, settings: object) -> None:
    for stage in schedule.stages:
        schedule.insert(stage, by_latest=True)


@construction
def johnson_ends(run: LineRun, schedule: PartialSchedule, settings: object) -> None:
    _johnson(schedule, schedule.modified[0], schedule.modified[-1])


@construction
def johnson_halves(run: LineRun, schedule: PartialSchedule, settings: object) -> None:
    by_halves(schedule)


def by_halves(schedule: PartialSchedule) -> None:
    first, second = np.split(schedule.modified, [len(schedule.stages) // 2])
    _johnson(schedule, first.sum(axis=0), second.sum(axis=0))


def _johnson(schedule: PartialSchedule, first: Ints, second: Ints) -> None:
    schedule.greedy(0, johnson_order(visitors(schedule.data, 0), first, second))
    schedule.finish_fifo(1)


@construction
def backward_pass(run: LineRun, schedule: PartialSchedule, settings: BackwardSettings) -> None:
    """The detail `backward_length` is the span of the schedule before it is timed forwards."""
    by_halves(schedule)
    end, last = int(schedule.done.max()), schedule.stages[-1]
    due = np.full_like(schedule.done, end)
    schedule.retime(last)
    schedule.backward(last, due, key=due - schedule.done)
    start = _back_from(schedule, last, due, settings.skipping_due == "zero")
    run.detail(backward_length=run.problem.scale("makespan").value(end - start))


def _back_from(
    schedule: PartialSchedule, stage: int, due: Ints, zero_if_skipped: bool = False
) -> int:
    """Schedule the stages before this one backwards. Return the earliest setup start."""
    start = int(due.min())
    for earlier in reversed(range(stage)):
        if zero_if_skipped:
            due[schedule.data.times[earlier + 1] == 0] = 0
        schedule.backward(earlier, due, key=-due)
        start = int(due[visitors(schedule.data, earlier)].min(initial=start))
    schedule.retime(stage + 1)
    return start


@construction
def bnsptch(run: LineRun, schedule: PartialSchedule, settings: BottleneckSettings) -> None:
    schedule.finish_fifo(_up_to_bottleneck(run, schedule, settings, by_insertion=False) + 1)


@construction
def bnftmih(run: LineRun, schedule: PartialSchedule, settings: BnftmihSettings) -> None:
    after = _up_to_bottleneck(run, schedule, settings, by_insertion=True) + 1
    if settings.later_stages == "greedy":
        schedule.finish_fifo(after)
        return
    for stage in schedule.stages[after:]:
        schedule.insert(stage, by_latest=False)


def _up_to_bottleneck(
    run: LineRun, schedule: PartialSchedule, settings: BottleneckSettings, by_insertion: bool
) -> int:
    """Schedule the busiest stage as if all units were there, then those before it. Return it."""
    loads = stage_loads(schedule.data, run.problem.least_setups)
    stage = loads.index(max(loads))
    run.detail(bottleneck=run.problem.stages[stage].name)
    schedule.done[:] = 0
    if by_insertion:
        schedule.insert(stage, by_latest=False)
    else:
        schedule.greedy(stage, schedule.ordered(stage, schedule.modified[stage]))
    skipping = 0 if settings.skipping_due == "zero" else int(schedule.done.max())
    _back_from(schedule, stage, schedule.setup_starts(stage, skipping))
    return stage
