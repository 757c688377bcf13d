"""The insertion heuristics for the makespan.

NEH is by Nawaz, Enscore and Ham (Omega 11(1), 1983). Iterated greedy is by Ruiz and Stützle
(European Journal of Operational Research 177(3), 2007; with setups 187(3), 2008).
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.algorithms.flowshop.catalog import IteratedGreedySettings
from frontier.algorithms.flowshop.delta_evaluation import (
    Timeline,
    as_int64,
    best_insertion,
    copy_units,
    forget,
    new_timeline,
    put_in,
    take_out,
)
from frontier.core.arrays import Batch, Flag, Genes, Ints, Rng
from frontier.core.kernels import below, kernel, lean_kernel, new_rng, shuffle, stopped, uniform
from frontier.core.run import Run
from frontier.problems.flowshop.evaluation import MAKESPAN, Shop
from frontier.problems.flowshop.problem import FlowShop

_ITERATIONS_WITHOUT_LIMIT = 2000
_WORK_BETWEEN_OFFERS = 20_000_000


def neh(run: Run[FlowShop], settings: object) -> None:
    run.report("inserting")
    run.offer(neh_sequence(run.problem, run.flag))


def iterated_greedy(run: Run[FlowShop], settings: IteratedGreedySettings) -> None:
    run.report("iterated greedy")
    chain = Chain(run.problem, neh_sequence(run.problem, run.flag), run.draw_seed(), settings)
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
    shop, units = problem.shop, problem.mix.batch_order()
    sequence = units[np.argsort(-shop.times.sum(axis=1)[units], kind="stable")]
    _insert_rest(sequence, 0, shop, new_timeline(shop), new_rng(0), False, flag)
    return sequence


class _Rules(NamedTuple):
    removed: int
    temperature: float
    drifting: bool


class Chain:
    """One line of iterated greedy, which can be continued.

    `drifting` departs from the publication: ties between positions are broken at random, and
    the local search also takes moves that leave the makespan as it is.
    """

    def __init__(
        self,
        problem: FlowShop,
        start: Genes,
        seed: int,
        settings: IteratedGreedySettings,
        drifting: bool = False,
    ) -> None:
        shop, units = problem.shop, problem.mix.units
        mean_time = float(shop.demand @ shop.times.mean(axis=1)) / units
        temperature = settings.temperature * mean_time / 10
        self._shop, self._line, self._rng = shop, new_timeline(shop), new_rng(seed)
        self._rules = _Rules(min(settings.removed, units), temperature, drifting)
        # The current sequence, then the best.
        self._held: Batch = np.stack([start, start])
        self._makespans: Ints = problem.score_batch(self._held)[:, MAKESPAN].copy()
        self.iteration_work = 4 * units * units * shop.times.shape[1] + 500

    def descend(self, flag: Flag) -> Genes:
        """The local search alone."""
        return self._iterate(self._rules._replace(removed=0), 1, flag)

    def advance(self, iterations: int, flag: Flag) -> Genes:
        """The best sequence so far, after some more iterations."""
        return self._iterate(self._rules, iterations, flag)

    def _iterate(self, rules: _Rules, iterations: int, flag: Flag) -> Genes:
        _iterate(
            self._held, self._makespans, self._shop, self._line, rules, iterations, self._rng, flag
        )
        best: Genes = self._held[1].copy()
        return best


@lean_kernel
def _insert_rest(
    sequence: Genes, placed: int, shop: Shop, line: Timeline, rng: Rng, drifting: bool, flag: Flag
) -> int:
    """Insert each unit after the first `placed` where it is best. Returns the makespan."""
    makespan = -1
    for length in range(placed, len(sequence)):
        if stopped(flag):
            return -1
        product = as_int64(sequence[length])
        start = below(rng, length + 1) if drifting else 0
        at, makespan = best_insertion(sequence, length, product, shop, line, start)
        put_in(sequence, length, at, product, line.known)
    return makespan


@kernel
def _reinsert_all(
    sequence: Genes, makespan: int, shop: Shop, line: Timeline, rng: Rng, drifting: bool, flag: Flag
) -> int:
    """Move each unit, in random order, to its best position. Returns the makespan."""
    units = len(sequence)
    order = sequence.copy()
    shuffle(rng, order)
    tried = np.zeros(len(shop.demand), dtype=np.int64)
    for wanted in order:
        if stopped(flag):
            break
        origin, seen = -1, 0
        while seen <= tried[wanted]:
            origin += 1
            seen += sequence[origin] == wanted
        tried[wanted] += 1
        product = take_out(sequence, units, origin, line.known)
        start = below(rng, units) if drifting else 0
        at, found = best_insertion(sequence, units - 1, product, shop, line, start)
        put_in(
            sequence, units - 1, at if drifting or found < makespan else origin, product, line.known
        )
        makespan = found
    return makespan


@kernel
def _iterate(
    held: Batch,
    makespans: Ints,
    shop: Shop,
    line: Timeline,
    rules: _Rules,
    iterations: int,
    rng: Rng,
    flag: Flag,
) -> None:
    units = held.shape[1]
    trial = held[0].copy()
    removed = held[0].copy()
    for _ in range(iterations):
        copy_units(held[0], trial, 0, units)
        forget(line.known, 0, 0)
        kept, makespan = units - rules.removed, makespans[0]
        for number in range(rules.removed):
            at = below(rng, units - number)
            removed[kept + number] = take_out(trial, units - number, at, line.known)
        copy_units(removed, trial, kept, units)
        if rules.removed:
            makespan = _insert_rest(trial, kept, shop, line, rng, rules.drifting, flag)
        if stopped(flag):
            return
        before = makespan + 1
        while makespan < before:
            before = makespan
            makespan = _reinsert_all(trial, makespan, shop, line, rng, rules.drifting, flag)
        worsening = makespan - makespans[0]
        if worsening <= 0 or uniform(rng) < math.exp(-worsening / rules.temperature):
            copy_units(trial, held[0], 0, units)
            makespans[0] = makespan
        if makespan < makespans[1]:
            copy_units(trial, held[1], 0, units)
            makespans[1] = makespan
