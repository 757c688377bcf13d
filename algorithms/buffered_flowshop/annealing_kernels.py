"""The steps of `auto`'s annealing.

See `delta_evaluation` for cuts and splices. A step either moves a few neighbouring units to their
best cut, or changes a short stretch in some segments. Both are scored by splicing; only a promising
one is scheduled and given places.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.buffered_flowshop.delta_evaluation import (
    Splice,
    TimedPlan,
    fill_tails,
    new_timed_plan,
    score_splices,
)
from frontier.algorithms.common.local_archive import LocalArchive, improves, keep
from frontier.core.arrays import Batch, Floats, Ints, Rng
from frontier.core.kernels import below, kernel, uniform
from frontier.problems.buffered_flowshop.buffer_assignment import BRIEF, FITS, Scratch, check_plan
from frontier.problems.buffered_flowshop.data import ProblemData, Storage
from frontier.problems.buffered_flowshop.evaluation import (
    JOB_CHANGES,
    OBJECTIVES,
    USAGE,
    level_and_value,
    mark_changes,
    output_usage,
    time_plan,
)
from frontier.problems.buffered_flowshop.moves import copy_plan, vary
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop
from frontier.problems.kernel_helpers import as_int, copy_into

_STEP_CELLS = 60
"""What a step costs before it schedules anything, in operations scheduled."""


class AnnealingParams(NamedTuple):
    goal: Ints
    """`Goal.rows`."""
    weights: Floats
    """The cost of one raw unit of each objective."""
    temperature: float
    reinsertion_share: float
    """Of the work."""
    longest_block: float
    first_free: int
    cells: int
    """The work to do, in operations scheduled."""


class AnnealingState(NamedTuple):
    """One thread's plan and scratch space."""

    current: TimedPlan
    rest: TimedPlan
    """The current plan without the units that are being moved."""
    piece: Batch
    trial: Batch
    estimates: Ints
    """`[cut]`: the scores with the piece spliced in there."""
    arrivals: Ints
    scratch: Scratch
    rng: Rng


def new_state(problem: BufferedFlowShop, seed: int) -> AnnealingState:
    data, plan = problem.data, np.zeros(problem.shape, dtype=np.int32)
    return AnnealingState(
        current=new_timed_plan(data, plan),
        rest=new_timed_plan(data, plan),
        piece=plan.copy(),
        trial=plan.copy(),
        estimates=np.zeros((problem.mix.units + 1, OBJECTIVES), dtype=np.int64),
        arrivals=np.zeros(problem.mix.units, dtype=np.int64),
        scratch=problem.new_scratch(),
        rng=np.array([seed], dtype=np.uint64),
    )


@kernel
def _cost(weights: Floats, scores: Ints) -> float:
    """The weighted sum of raw scores."""
    total = 0.0
    for column in range(OBJECTIVES):
        total += weights[column] * scores[column]
    return total


@kernel
def _join(base: Batch, piece: Batch, splice: Splice, trial: Batch) -> None:
    """Write `base`, with the piece spliced in at the splice's first cut, into `trial`."""
    low, length = splice.first_cut, splice.length
    for row in range(len(trial)):
        for position in range(low):
            trial[row, position] = base[row, position]
        for position in range(length):
            trial[row, low + position] = piece[row, position]
        for position in range(low + length, trial.shape[1]):
            trial[row, position] = base[row, position - length + splice.replaced]


@kernel
def _take_out(plan: Batch, block: tuple[int, int, int], state: AnnealingState) -> None:
    """Split a plan into a block (row, first position, length) and the rest."""
    taken, piece, rest = state.arrivals, state.piece, state.rest.plan
    source, first, length = block
    for position in range(plan.shape[1]):
        taken[plan[source, position]] = first <= position < first + length
    for row in range(len(plan)):
        moved = 0
        for position in range(plan.shape[1]):
            unit = plan[row, position]
            if taken[unit]:
                piece[row, moved] = unit
                moved += 1
            else:
                rest[row, position - moved] = unit


@kernel
def _reinsertion(data: ProblemData, state: AnnealingState, params: AnnealingParams) -> Splice:
    """The best other cut for a random block. Its `first_cut` is -1 if there is none."""
    rest, estimates, rng = state.rest, state.estimates, state.rng
    segments, units = rest.plan.shape
    length = min(units - 1, int(params.longest_block ** (uniform(rng) ** 2)))
    first, width = below(rng, units - length + 1), units - length
    _take_out(state.current.plan, (below(rng, segments), first, length), state)
    time_plan(data, rest.plan, width, rest.ends, rest.scores)
    fill_tails(data, rest, width)
    changes = mark_changes(rest.plan, width, state.scratch.off)
    changes += mark_changes(state.piece, length, state.scratch.off)
    # Splicing does not see usage, which far moves spoil.
    reach = int(float(units) ** uniform(rng)) if params.weights[USAGE] else units
    splice = Splice(width, length, as_int(0), max(0, first - reach), min(width, first + reach))
    score_splices(data, rest, state.piece, splice, state.arrivals, estimates)
    best, least = -1, np.inf
    for cut in range(splice.first_cut, splice.last_cut + 1):
        if rest.cuts[cut] and (cut != first or changes < state.current.scores[JOB_CHANGES]):
            estimates[cut, JOB_CHANGES], estimates[cut, USAGE] = changes, 0
            cost = _cost(params.weights, estimates[cut])
            if cost < least:
                cost += params.temperature * uniform(rng)
                if cost < least:
                    best, least = cut, cost
    return Splice(width, length, as_int(0), best, best)


@kernel
def _local_change(data: ProblemData, state: AnnealingState, first_free: int) -> Splice:
    """Vary a copy of a stretch between two cuts, and score it. `first_cut` is -1 if it is equal."""
    current, piece, rng = state.current, state.piece, state.rng
    segments, units = current.plan.shape
    length = min(units, 1 + int(float(units) ** (uniform(rng) ** 1.5)))
    low = below(rng, units - length + 1)
    high = low + length
    while not current.cuts[low]:
        low -= 1
    while not current.cuts[high]:
        high += 1
    length = high - low
    for row in range(segments):
        for position in range(length):
            piece[row, position] = current.plan[row, low + position]
    changes = current.scores[JOB_CHANGES] - mark_changes(piece, length, state.scratch.off)
    vary(piece, length, first_free, rng)
    while below(rng, 4) == 0:
        vary(piece, length, first_free, rng)
    differs = False
    for row in range(segments):
        for position in range(length):
            differs |= piece[row, position] != current.plan[row, low + position]
    if not differs:
        return Splice(units, length, length, as_int(-1), as_int(-1))
    splice = Splice(units, length, length, low, low)
    score_splices(data, current, piece, splice, state.arrivals, state.estimates)
    state.estimates[low, JOB_CHANGES] = changes + mark_changes(piece, length, state.scratch.off)
    return splice


@kernel
def _accept(data: ProblemData, state: AnnealingState, usage: int) -> None:
    """Go on from the trial, whose schedule is in the scratch arrays."""
    current, scratch = state.current, state.scratch
    copy_plan(state.trial, current.plan)
    for station in range(len(scratch.ends)):
        copy_into(current.ends[station], scratch.ends[station])
    copy_into(current.scores, scratch.scores)
    current.scores[USAGE] = usage
    fill_tails(data, current, scratch.ends.shape[1])


@kernel
def anneal(
    data: ProblemData,
    storage: Storage,
    state: AnnealingState,
    params: AnnealingParams,
    archive: LocalArchive,
) -> None:
    """Anneal the current plan at one temperature, and archive the plans that beat the frontier."""
    current, trial, scratch, weights = state.current, state.trial, state.scratch, params.weights
    stations, cells, effort = len(data.times), data.times.size, as_int(BRIEF)
    copy_plan(current.plan, trial)
    check_plan(data, storage, scratch, trial, effort)
    _accept(data, state, output_usage(data, trial))
    cost = _cost(weights, current.scores)
    work = reinserting = 0
    while work < params.cells:
        reinserts = reinserting < params.reinsertion_share * work
        if reinserts:
            splice = _reinsertion(data, state, params)
            spent = _STEP_CELLS + cells * (3 + splice.length)
        else:
            splice = _local_change(data, state, params.first_free)
            spent = _STEP_CELLS + stations * splice.length
        if splice.first_cut >= 0:
            scores = state.estimates[splice.first_cut]
            base = state.rest.plan if reinserts else current.plan
            scores[USAGE] = 0
            if weights[USAGE]:
                _join(base, state.piece, splice, trial)
                scores[USAGE] = output_usage(data, trial)
                spent += 3 * trial.shape[1]
            changed = _cost(weights, scores)
            wanted = changed <= cost - params.temperature * np.log(1.0 - uniform(state.rng))
            level, value = level_and_value(params.goal, scores)
            is_new = improves(archive, float(level), float(value))
            if wanted or is_new:
                _join(base, state.piece, splice, trial)
                spent += cells
                if check_plan(data, storage, scratch, trial, effort) == FITS:
                    if is_new:
                        keep(archive, trial.ravel(), float(level), float(value))
                    if wanted:
                        _accept(data, state, scores[USAGE])
                        cost = changed
                        spent += cells
        work += spent
        reinserting += spent * reinserts
