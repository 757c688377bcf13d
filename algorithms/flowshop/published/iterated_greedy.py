"""The insertion heuristics for the makespan.

NEH is by Nawaz, Enscore and Ham (Omega 11(1), 1983). Iterated greedy is by Ruiz and Stützle
(European Journal of Operational Research 177(3), 2007; with setups 187(3), 2008).
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.algorithms.flowshop.catalog import IteratedGreedySettings
from frontier.algorithms.flowshop.delta_evaluation import (
    HeadsAndTails,
    best_insertion,
    insert_unit,
    invalidate,
    new_heads_and_tails,
    remove_unit,
)
from frontier.core.arrays import Batch, Flag, Genes, Ints, Rng
from frontier.core.kernels import below, kernel, lean_kernel, new_rng, shuffle, stopped, uniform
from frontier.core.run import Run
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.flowshop.evaluation import MAKESPAN
from frontier.problems.flowshop.problem import FlowShop
from frontier.problems.kernel_helpers import as_int, copy_into

_ITERATIONS_WITHOUT_LIMIT = 2000
_WORK_BETWEEN_OFFERS = 20_000_000


def neh(run: Run[FlowShop], settings: object) -> None:
    run.report("inserting")
    run.offer(neh_sequence(run.problem, run.flag))


def iterated_greedy(run: Run[FlowShop], settings: IteratedGreedySettings) -> None:
    run.report("iterated greedy")
    chain = IteratedGreedy(
        run.problem, neh_sequence(run.problem, run.flag), run.draw_seed(), settings
    )
    run.offer(chain.descend(run.flag))
    unlimited = math.inf if math.isfinite(run.remaining) else _ITERATIONS_WITHOUT_LIMIT
    wanted, done = settings.iterations or unlimited, 0
    while done < wanted and not (run.stopped or run.is_optimal):
        iterations = int(min(wanted - done, 1 + _WORK_BETWEEN_OFFERS // chain.iteration_work))
        run.offer(chain.advance(iterations, run.flag))
        done += iterations
        run.report(fraction=done / wanted)


def neh_sequence(problem: FlowShop, flag: Flag) -> Genes:
    """Insert units by falling total time. If stopped, the rest follow in that order."""
    data, units = problem.data, problem.mix.batch_order()
    sequence = units[np.argsort(-data.times.sum(axis=1)[units], kind="stable")]
    _insert_rest(sequence, 0, data, new_heads_and_tails(data), new_rng(0), False, flag)
    return sequence


class _Params(NamedTuple):
    removed: int
    temperature: float
    random_ties: bool


class IteratedGreedy:
    """A run of iterated greedy that can be continued.

    `random_ties` is off in the published method. With it, ties between positions are broken at
    random, and the local search also takes moves that leave the makespan as it is.
    """

    def __init__(
        self,
        problem: FlowShop,
        start: Genes,
        seed: int,
        settings: IteratedGreedySettings,
        random_ties: bool = False,
    ) -> None:
        data, units = problem.data, problem.mix.units
        mean_time = float(data.demand @ data.times.mean(axis=1)) / units
        temperature = settings.temperature * mean_time / 10
        self._shop, self._timing, self._rng = data, new_heads_and_tails(data), new_rng(seed)
        self._params = _Params(min(settings.removed, units), temperature, random_ties)
        # The current sequence, then the best.
        self._held: Batch = np.stack([start, start])
        self._makespans: Ints = problem.score_batch(self._held)[:, MAKESPAN].copy()
        self.iteration_work = 4 * units * units * data.times.shape[1] + 500

    def descend(self, flag: Flag) -> Genes:
        """The local search alone."""
        return self._iterate(self._params._replace(removed=0), 1, flag)

    def advance(self, iterations: int, flag: Flag) -> Genes:
        """The best sequence so far, after some more iterations."""
        return self._iterate(self._params, iterations, flag)

    def _iterate(self, params: _Params, iterations: int, flag: Flag) -> Genes:
        _iterate(
            self._held,
            self._makespans,
            self._shop,
            self._timing,
            params,
            iterations,
            self._rng,
            flag,
        )
        best: Genes = self._held[1].copy()
        return best


@lean_kernel
def _insert_rest(
    sequence: Genes,
    placed: int,
    data: ProblemData,
    timing: HeadsAndTails,
    rng: Rng,
    random_ties: bool,
    flag: Flag,
) -> int:
    """Insert each unit after the first `placed` where it is best. Returns the makespan."""
    makespan = -1
    for length in range(placed, len(sequence)):
        if stopped(flag):
            return -1
        product = as_int(sequence[length])
        start = below(rng, length + 1) if random_ties else 0
        at, makespan = best_insertion(sequence, length, product, data, timing, start)
        insert_unit(sequence, length, at, product, timing.known)
    return makespan


@kernel
def _reinsert_all(
    sequence: Genes,
    makespan: int,
    data: ProblemData,
    timing: HeadsAndTails,
    rng: Rng,
    random_ties: bool,
    flag: Flag,
) -> int:
    """Move each unit, in random order, to its best position. Returns the makespan."""
    units = len(sequence)
    order = sequence.copy()
    shuffle(rng, order)
    tried = np.zeros(len(data.demand), dtype=np.int64)
    for wanted in order:
        if stopped(flag):
            break
        origin, seen = -1, 0
        while seen <= tried[wanted]:
            origin += 1
            seen += sequence[origin] == wanted
        tried[wanted] += 1
        product = remove_unit(sequence, units, origin, timing.known)
        start = below(rng, units) if random_ties else 0
        at, found = best_insertion(sequence, units - 1, product, data, timing, start)
        insert_unit(
            sequence,
            units - 1,
            at if random_ties or found < makespan else origin,
            product,
            timing.known,
        )
        makespan = found
    return makespan


@kernel
def _iterate(
    held: Batch,
    makespans: Ints,
    data: ProblemData,
    timing: HeadsAndTails,
    params: _Params,
    iterations: int,
    rng: Rng,
    flag: Flag,
) -> None:
    """Destroy, rebuild, improve and accept, so many times. `held` is the current and the best."""
    units = held.shape[1]
    trial = held[0].copy()
    removed = held[0].copy()
    for _ in range(iterations):
        copy_into(trial, held[0])
        invalidate(timing.known, 0, 0)
        kept, makespan = units - params.removed, makespans[0]
        for number in range(params.removed):
            at = below(rng, units - number)
            removed[kept + number] = remove_unit(trial, units - number, at, timing.known)
        copy_into(trial[kept:], removed[kept:])
        if params.removed:
            makespan = _insert_rest(trial, kept, data, timing, rng, params.random_ties, flag)
        if stopped(flag):
            return
        before = makespan + 1
        while makespan < before:
            before = makespan
            makespan = _reinsert_all(trial, makespan, data, timing, rng, params.random_ties, flag)
        worsening = makespan - makespans[0]
        if worsening <= 0 or uniform(rng) < math.exp(-worsening / params.temperature):
            copy_into(held[0], trial)
            makespans[0] = makespan
        if makespan < makespans[1]:
            copy_into(held[1], trial)
            makespans[1] = makespan
