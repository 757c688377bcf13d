"""One run of simulated annealing from one plan, on a weighted sum with some scores held down."""

from dataclasses import dataclass, field

import numpy as np

from frontier.algorithms.assembly_line import annealing_kernels as kernels
from frontier.algorithms.assembly_line.annealing_kernels import (
    CAP,
    HELD,
    LEVEL,
    LIMIT,
    PENALTY,
    WEIGHT,
    Scratch,
)
from frontier.algorithms.assembly_line.data import (
    BREACHES,
    COLUMNS,
    SearchData,
    new_state,
    search_data,
)
from frontier.algorithms.assembly_line.moves import KINDS
from frontier.algorithms.common.local_archive import LocalArchive, new_archive
from frontier.core.arrays import Floats, Genes
from frontier.core.goal import Goal
from frontier.core.kernels import new_rng
from frontier.core.run import Run
from frontier.problems.assembly_line.data import SETUP_COST, USAGE
from frontier.problems.assembly_line.problem import AssemblyLine

HOT, COLD = 0.19, 0.07
"""Temperatures, where a typical step in the objective at hand costs 1."""
_PENALTIES = (8.0, 12.0, 1000.0)
"""The least, the first and the greatest cost of a typical step beyond a held score."""
_PENALTY_RISE, _PENALTY_FALL = 1.25, 0.97
_STAGES, _LONGEST_STAGE, _OFFER_EVERY = 100, 0.01, 0.2
_MOST_MOVES, _KIND_SLOTS, _ARCHIVE_CELLS = 200_000, 1024, 2_000_000


def free() -> Floats:
    """Caps that hold no score down."""
    return np.full(COLUMNS, np.inf)


def limits_of(goal: Goal) -> Floats:
    """By column, the most that a plan may score."""
    limits = free()
    limits[BREACHES] = 0
    for limit in goal.limits.values():
        limits[limit.column] = limit.raw
    return limits


def typical_steps(line: AssemblyLine, scores: Floats) -> Floats:
    """By column, about how much a useful move changes the score of a plan like this."""
    steps, costs = np.ones(COLUMNS), line.data.costs
    steps[USAGE] = max(1.0, scores[USAGE] / line.mix.units)
    steps[SETUP_COST] = costs[costs > 0].mean() / 3 if costs.any() else 1
    return steps


@dataclass(frozen=True)
class Phase:
    """What to minimise. Each array has an entry for each column of the search's scores."""

    weights: Floats
    held: Floats
    """The most that each score may be in the end. A penalty that adapts itself sees to it."""
    enough: float = -np.inf
    """The search ends at this weighted sum."""
    hot: float = HOT
    target: Floats = field(default_factory=free)
    surcharge: float = 0.0
    """The further weight of a score above its target."""


def anneal(run: Run[AssemblyLine], start: Genes, phase: Phase, seconds: float, seed: int) -> Genes:
    """Offer what is found, and return the best plan within `phase.held`, or else the last."""
    line, began = run.problem, run.seconds
    seconds = min(seconds, run.remaining)
    is_held = np.isfinite(phase.held)
    importance = np.abs(phase.weights) + is_held * _PENALTIES[1]
    data, ratios = search_data(line, importance)
    state, scratch = new_state(line, data, ratios, start), _new_scratch(data)
    steps = typical_steps(line, state.scores)
    costs, archive = _costs(run.goal, phase, steps), _archive(run, importance)
    adapts = is_held & np.isinf(phase.target)
    if (state.scores <= phase.held).all():
        scratch.best[:], scratch.best_cost[0] = state.unit, phase.weights @ state.scores

    rng, moves, offered, now = new_rng(seed), 256, began, run.seconds
    is_movable, was_proven = data.frozen < len(start) - 1, run.is_optimal
    while is_movable and now - began < seconds and scratch.best_cost[0] > phase.enough:
        temperature = phase.hot * (COLD / phase.hot) ** ((now - began) / seconds)
        kernels.anneal(data, state, costs, scratch, archive, temperature, moves, rng, run.flag)
        if run.stopped:
            break
        spent, now = run.seconds - now, run.seconds
        wanted = min(max(seconds / _STAGES, 0.001), _LONGEST_STAGE)
        moves = int(np.clip(moves * min(4, wanted / max(spent, 1e-6)), 256, _MOST_MOVES))
        factors = np.where(state.scores > phase.held, _PENALTY_RISE, _PENALTY_FALL)
        penalties = np.clip(costs[PENALTY] * steps * factors, _PENALTIES[0], _PENALTIES[2]) / steps
        costs[PENALTY, adapts] = penalties[adapts]
        _favour_gainful_kinds(scratch)
        if now - offered > _OFFER_EVERY:
            offered = now
            _offer(run, data, archive)
            if run.is_optimal and not was_proven:
                break
    _offer(run, data, archive)
    best: Genes = data.product[scratch.best if scratch.best_cost[0] < np.inf else state.unit]
    if line.feasible(best[np.newaxis])[0]:
        run.offer(best)
    return best


def _costs(goal: Goal, phase: Phase, steps: Floats) -> Floats:
    costs = np.zeros((7, COLUMNS))
    costs[WEIGHT], costs[HELD], costs[LIMIT] = phase.weights, phase.held, limits_of(goal)
    costs[CAP] = np.minimum(phase.held, phase.target)
    costs[PENALTY] = np.where(np.isinf(phase.target), _PENALTIES[1] / steps, phase.surcharge)
    costs[LEVEL:, :BREACHES] = goal.rows
    return costs


def _archive(run: Run[AssemblyLine], importance: Floats) -> LocalArchive:
    """One that takes nothing, unless there is a frontier and the search scores all of its goal."""
    front, units = run.front(), run.problem.mix.units
    needed = run.goal.rows.any(axis=0) & ~np.isin(run.problem.objectives, ["setups"])
    if front.entries and importance[:BREACHES][needed].all():
        return new_archive(front, _ARCHIVE_CELLS // units)
    limits, genes = np.full(2, -np.inf), np.empty((2, units), dtype=np.int32)
    return LocalArchive(limits, genes, np.zeros(2, np.bool_), np.full(1, -np.inf), 0.0, 1.0, False)


def _offer(run: Run[AssemblyLine], data: SearchData, archive: LocalArchive) -> int:
    plans = data.product[archive.plans()]
    archive.filled[:] = False
    return run.offer(plans)


def _new_scratch(data: SearchData) -> Scratch:
    units, ratios = len(data.product), len(data.ratios)
    return Scratch(
        pieces=np.zeros((6, 3), dtype=np.int64),
        old_pieces=np.zeros((6, 3), dtype=np.int64),
        cuts=np.zeros(4, dtype=np.int64),
        change=np.zeros(COLUMNS),
        excess_change=np.zeros(ratios, dtype=np.int64),
        deviation=np.zeros(len(data.part_weights), dtype=np.int64),
        spare=np.zeros(units, dtype=np.int32),
        violated=np.zeros(2 * units + 1, dtype=np.int32),
        hope=np.zeros(ratios + 1),
        hope_at_cut=np.zeros((ratios + 1, units + 1)),
        kinds=np.arange(_KIND_SLOTS, dtype=np.int32) % (2 * KINDS),
        tally=np.zeros((2 * KINDS, 2)),
        best=np.zeros(units, dtype=np.int32),
        best_cost=np.full(1, np.inf),
    )


def _favour_gainful_kinds(scratch: Scratch) -> None:
    """Draw each kind of move by the root of its recent rate of gains, and none too seldom."""
    drawn, gains = scratch.tally.T
    rates = np.sqrt(gains / (drawn + 100))
    shares = np.cumsum(rates + 0.3 * rates.mean() + 1e-12)
    slots = (np.arange(_KIND_SLOTS) + 0.5) * shares[-1] / _KIND_SLOTS
    scratch.kinds[:] = np.searchsorted(shares, slots)
    if gains.sum() > 2000:
        scratch.tally[:] *= 0.8
