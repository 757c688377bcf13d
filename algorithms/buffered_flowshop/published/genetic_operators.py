"""The compiled steps of Färber's genetic algorithm. A chromosome is a plan."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Batch, Floats, Genes, Ints, Rng
from frontier.core.kernels import below, kernel, shuffle, uniform
from frontier.problems.buffered_flowshop.buffer_assignment import FITS, Scratch, check_plan
from frontier.problems.buffered_flowshop.data import ProblemData, Storage
from frontier.problems.buffered_flowshop.evaluation import (
    JOB_CHANGES,
    OBJECTIVES,
    USAGE,
    output_usage,
)
from frontier.problems.buffered_flowshop.moves import copy_plan, shift
from frontier.problems.kernel_helpers import as_int, copy_into

RECIPROCAL, INVERTED, LITERAL = range(3)


class CascadeParams(NamedTuple):
    """The settings of one cascade."""

    elite: int
    deletion: float
    """For each member of the elite."""
    one_cut: float
    two_cuts: float
    forward: float
    backward: float
    swap: float
    overwrites_last: bool
    roulette: int
    incoming: Genes
    """The fixed first segment; empty if it is free."""
    step: float = 1.0
    """One raw unit of fitness, in the objective's units."""


class Evaluator(NamedTuple):
    """What a fitness is computed from."""

    data: ProblemData
    storage: Storage
    scratch: Scratch
    coefficients: Ints
    penalty: float
    """In raw units of the weighted sum."""
    effort: int


class Evaluations(NamedTuple):
    """By chromosome."""

    fitness: Floats
    changes: Ints
    feasible: Ints


@kernel
def evaluate(
    evaluator: Evaluator, plans: Batch, evaluations: Evaluations, first: int, last: int
) -> None:
    """Fill in the evaluations of the chromosomes from `first` up to `last`."""
    scores = evaluator.scratch.scores
    for index in range(first, last):
        fits = (
            check_plan(
                evaluator.data, evaluator.storage, evaluator.scratch, plans[index], evaluator.effort
            )
            == FITS
        )
        if evaluator.coefficients[USAGE]:
            scores[USAGE] = output_usage(evaluator.data, plans[index])
        total = 0.0 if fits else evaluator.penalty
        for column in range(OBJECTIVES):
            total += float(evaluator.coefficients[column]) * scores[column]
        evaluations.fitness[index], evaluations.feasible[index] = total, fits
        evaluations.changes[index] = scores[JOB_CHANGES]


@kernel
def make_fresh(plan: Batch, incoming: Genes, rng: Rng) -> None:
    """One order in every segment: a random one, or the incoming one if that is fixed."""
    if len(incoming) == 0:
        shuffle(rng, plan[0])
    for row in range(len(plan)):
        copy_into(plan[row], incoming if len(incoming) else plan[0])


@kernel
def cross(child: Batch, other: Batch, cut: int, taken: Ints) -> None:
    """Crossover I in place: keep `cut` genes, and go on in the other parent's order."""
    severed, kept = divmod(cut, child.shape[1])
    for unit in range(len(taken)):
        taken[unit] = 0
    for position in range(kept):
        taken[child[severed, position]] = 1
    for unit in other[severed]:
        if not taken[unit]:
            child[severed, kept] = unit
            kept += 1
    for row in range(severed + 1, len(child)):
        copy_into(child[row], other[row])


@kernel
def _two_of(rng: Rng, count: int) -> tuple[int, int]:
    """Two different numbers below `count`, the smaller first."""
    one, other = below(rng, count), below(rng, count - 1)
    other += other >= one
    return min(one, other), max(one, other)


@kernel
def mutate(plan: Batch, params: CascadeParams, rng: Rng) -> None:
    """Shift a unit forward, shift one backward and swap two, each by its own chance."""
    first_free = int(len(params.incoming) > 0)
    for kind, chance in enumerate((params.forward, params.backward, params.swap)):
        if uniform(rng) < chance:
            row = first_free + below(rng, len(plan) - first_free)
            early, late = _two_of(rng, plan.shape[1])
            if kind == 0:
                shift(plan, row, early, late)
            elif kind == 1:
                shift(plan, row, late, early)
            else:
                plan[row, early], plan[row, late] = plan[row, late], plan[row, early]


@kernel
def _same(one: Batch, other: Batch) -> bool:
    """Whether two plans are equal."""
    for row in range(len(one)):
        for position in range(one.shape[1]):
            if one[row, position] != other[row, position]:
                return False
    return True


@kernel
def cull(plans: Batch, fitness: Floats, order: Ints, params: CascadeParams, rng: Rng) -> None:
    """Replace duplicates and some of the elite by fresh chromosomes of the worst fitness.

    `order` lists the chromosomes from the best; the replaced ones move to its end.
    """
    count, worst = len(order), fitness[order[-1]]
    replaced = np.zeros(count, dtype=np.int64)
    for rank in range(count):
        for better in range(rank - 1, -1, -1):
            if replaced[rank] or fitness[order[better]] != fitness[order[rank]]:
                break
            replaced[rank] = _same(plans[order[better]], plans[order[rank]])
    for rank in range(params.elite):
        replaced[rank] |= uniform(rng) < params.deletion
    before, filled = order.copy(), 0
    for fresh in range(2):
        for rank in range(count):
            if replaced[rank] == fresh:
                order[filled] = before[rank]
                filled += 1
                if fresh:
                    make_fresh(plans[before[rank]], params.incoming, rng)
                    fitness[before[rank]] = worst


@kernel
def parent_weight(value: float, best: float, worst: float, params: CascadeParams) -> float:
    """The width on the roulette wheel of a chromosome whose fitness is `value`."""
    if params.roulette == RECIPROCAL:
        return 1 / (1 + (value - best) * params.step)
    return (value if params.roulette == LITERAL else worst - value) + 1e-6


@kernel
def breed(
    plans: Batch, fitness: Floats, order: Ints, params: CascadeParams, rng: Rng, children: Batch
) -> None:
    """Fill `children` with the next generation."""
    count, segments, units = plans.shape
    open_slots, total, worst = count - 2 * params.elite, 0.0, fitness[order[-1]]
    wheel, slots = np.empty(count), np.empty(open_slots, dtype=np.int32)
    for rank in range(count):
        source = rank - params.elite if params.elite <= rank < 2 * params.elite else rank
        copy_plan(plans[order[source]], children[rank])
        total += parent_weight(fitness[order[rank]], fitness[order[0]], worst, params)
        wheel[rank] = total
    for index in range(open_slots):
        slots[index] = count - 1 - index
    if not params.overwrites_last:
        shuffle(rng, slots)
    fixed = len(params.incoming)
    cuts, taken = segments * units - 1 - fixed, np.zeros(units, dtype=np.int64)
    unmated, born = np.full(2, -1), 0
    for _ in range(open_slots):
        spun = np.searchsorted(wheel[:-1], uniform(rng) * total, side="right")
        parent, drawn = order[spun], uniform(rng)
        pool = int(drawn >= params.one_cut)
        if drawn >= params.one_cut + params.two_cuts or cuts <= pool:
            continue
        mate, unmated[pool] = unmated[pool], parent if unmated[pool] < 0 else -1
        if mate >= 0:
            first, second = _two_of(rng, cuts) if pool else (below(rng, cuts), as_int(0))
            for one, other in ((mate, parent), (parent, mate)):
                child = children[slots[born]]
                copy_plan(plans[one], child)
                cross(child, plans[other], fixed + 1 + first, taken)
                if pool:
                    cross(child, plans[one], fixed + 1 + second, taken)
                born += 1
    for rank in range(params.elite, count):
        mutate(children[rank], params, rng)
