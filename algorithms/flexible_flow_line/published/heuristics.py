"""Kurz's constructions for several stages."""

import numpy as np

from frontier.algorithms.flexible_flow_line.catalog import BnftmihSettings, BottleneckSettings
from frontier.algorithms.flexible_flow_line.construction import (
    Draft,
    LineRun,
    construction,
    johnson_order,
)
from frontier.core.arrays import Ints
from frontier.problems.flexible_flow_line.bounds import stage_loads
from frontier.problems.flexible_flow_line.evaluation import visitors


@construction
def ch(run: LineRun, draft: Draft, settings: object) -> None:
    for stage in draft.stages:
        draft.cycle(stage, visitors(draft.plant, stage))


@construction
def rch(run: LineRun, draft: Draft, settings: object) -> None:
    for stage in draft.stages:
        draft.cycle(stage, draft.ordered(stage, draft.done))


@construction
def sptch(run: LineRun, draft: Draft, settings: object) -> None:
    draft.greedy(0, draft.ordered(0, draft.modified[0]))
    draft.rest(1)


@construction
def ftmih(run: LineRun, draft: Draft, settings: object) -> None:
    """Also CTMIH: flow and completion times differ by the arrivals, which no position changes."""
    for stage in draft.stages:
        draft.insert(stage, by_latest=False)


@construction
def mmih(run: LineRun, draft: Draft, settings: object) -> None:
    for stage in draft.stages:
        draft.insert(stage, by_latest=True)


@construction
def johnson_ends(run: LineRun, draft: Draft, settings: object) -> None:
    _johnson(draft, draft.modified[0], draft.modified[-1])


@construction
def johnson_halves(run: LineRun, draft: Draft, settings: object) -> None:
    by_halves(draft)


def by_halves(draft: Draft) -> None:
    first, second = np.split(draft.modified, [len(draft.stages) // 2])
    _johnson(draft, first.sum(axis=0), second.sum(axis=0))


def _johnson(draft: Draft, first: Ints, second: Ints) -> None:
    draft.greedy(0, johnson_order(visitors(draft.plant, 0), first, second))
    draft.rest(1)


@construction
def backward_pass(run: LineRun, draft: Draft, settings: object) -> None:
    by_halves(draft)
    due = np.full_like(draft.done, draft.done.max())
    last = draft.stages[-1]
    draft.retime(last)
    draft.back(last, due, key=due - draft.done)
    _back_from(draft, last, due)


def _back_from(draft: Draft, stage: int, due: Ints) -> None:
    for earlier in reversed(range(stage)):
        draft.back(earlier, due, key=-due)
    draft.retime(stage + 1)


@construction
def bnsptch(run: LineRun, draft: Draft, settings: BottleneckSettings) -> None:
    draft.rest(_up_to_bottleneck(run, draft, settings, by_insertion=False) + 1)


@construction
def bnftmih(run: LineRun, draft: Draft, settings: BnftmihSettings) -> None:
    after = _up_to_bottleneck(run, draft, settings, by_insertion=True) + 1
    if settings.later_stages == "greedy":
        draft.rest(after)
        return
    for stage in draft.stages[after:]:
        draft.insert(stage, by_latest=False)


def _up_to_bottleneck(
    run: LineRun, draft: Draft, settings: BottleneckSettings, by_insertion: bool
) -> int:
    """Schedule the busiest stage as if all units were there, then those before it. Return it."""
    loads = stage_loads(draft.plant, run.problem.ways_in)
    stage = loads.index(max(loads))
    run.detail(bottleneck=run.problem.stages[stage].name)
    draft.done[:] = 0
    if by_insertion:
        draft.insert(stage, by_latest=False)
    else:
        draft.greedy(stage, draft.ordered(stage, draft.modified[stage]))
    skipping = 0 if settings.skipping_due == "zero" else int(draft.done.max())
    _back_from(draft, stage, draft.setup_starts(stage, skipping))
    return stage
