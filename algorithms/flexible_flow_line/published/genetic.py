"""Kurz's three genetic algorithms. Their chromosomes settle the first stage alone."""

import math
from collections.abc import Callable

import numpy as np

from frontier.algorithms.flexible_flow_line.catalog import GeneticSettings, RandomKeySettings
from frontier.algorithms.flexible_flow_line.construction import LineRun, note_makespan_only
from frontier.algorithms.flexible_flow_line.published.double_tree import order_machines_by_tree
from frontier.core.arrays import Batch, Flag, Ints
from frontier.core.errors import InputError
from frontier.core.kernels import lean_kernel, stopped
from frontier.core.limits import memory_budget
from frontier.problems.flexible_flow_line.data import ProblemData
from frontier.problems.flexible_flow_line.dispatching import (
    Scratch,
    new_scratch,
    serve_fifo,
    write_stage,
)
from frontier.problems.flexible_flow_line.evaluation import MAKESPAN, time_stages
from frontier.problems.kernel_helpers import copy_into


class _Evaluator:
    """Scores generations, and offers each new best schedule."""

    def __init__(self, run: LineRun, population: int) -> None:
        note_makespan_only(run)
        self._run, self._data = run, run.problem.data
        row_bytes = 4 * int(self._data.offsets[-1]) + 64 * run.problem.mix.units
        if population * row_bytes > memory_budget():
            raise InputError(
                f"A population of {population:,} does not fit in memory for this line. "
                f"Set population to {memory_budget() // row_bytes:,} or less."
            )
        self._scratch = new_scratch(self._data)
        self._batch = np.empty((population, self._data.offsets[-1]), dtype=np.int32)
        self.best = math.inf

    def by_order(self, orders: Batch, machines: Batch) -> Ints | None:
        """The makespans when machines take their units in these orders; None after a stop."""
        makespans = np.empty(len(orders), dtype=np.int64)
        chromosomes = (orders.astype(np.int32), machines.astype(np.int32))
        _decode(
            self._data, chromosomes, self._scratch, self._batch, makespans, (1, 0), self._run.flag
        )
        return None if self._run.flag[0] else self._keep_best(makespans)

    def by_tree(self, machines: Batch) -> Ints | None:
        order_machines_by_tree(self._data, machines, self._batch, self._run.flag)
        if self._run.flag[0]:
            return None
        return self._keep_best(self._run.problem.score_batch(self._batch)[:, MAKESPAN])

    def _keep_best(self, makespans: Ints) -> Ints:
        row = int(makespans.argmin())
        if makespans[row] < self.best:
            self.best = int(makespans[row])
            self._run.offer(self._batch[row])
        return makespans


def ga1(run: LineRun, settings: GeneticSettings) -> None:
    """A chromosome gives each job a machine, and tree doubling orders each machine."""
    evaluator = _Evaluator(run, settings.population)
    machines = _random_machines(run, settings.population)

    def breed(parents: Ints) -> None:
        machines[:] = _swap_pairs(run.rng, machines[parents], settings.crossover)
        _redraw(run, machines, settings.mutation)

    _evolve(run, settings, evaluator, lambda: evaluator.by_tree(machines), breed)


def ga(run: LineRun, settings: GeneticSettings) -> None:
    """A chromosome lists the jobs, each with its machine at the first stage."""
    evaluator = _Evaluator(run, settings.population)
    machines = _random_machines(run, settings.population)
    orders = run.rng.random(machines.shape).argsort(axis=1).astype(np.int32)

    def breed(parents: Ints) -> None:
        orders[:] = _swap_pairs(run.rng, orders[parents], settings.crossover)
        machines[:] = machines[parents]
        _redraw(run, machines, settings.mutation)

    _evolve(run, settings, evaluator, lambda: evaluator.by_order(orders, machines), breed)


def _evolve(
    run: LineRun,
    settings: GeneticSettings,
    evaluator: _Evaluator,
    score: Callable[[], Ints | None],
    breed: Callable[[Ints], None],
) -> None:
    """Roulette selection by the inverse of the makespan, without an elite."""
    generations = settings.generations or 20 * run.problem.mix.units
    ticks_per_unit = run.problem.scale("makespan").divisor
    for generation in range(1, generations + 1):
        before = evaluator.best
        if (makespans := score()) is None:
            return
        run.detail(generations=generation)
        run.report("evolving", generation / generations)
        gain = ticks_per_unit * (1 / evaluator.best - 1 / before)
        if generation > 1 and 0 < gain < settings.least_gain:
            return
        wheel = np.cumsum(1 / makespans)
        breed(np.searchsorted(wheel, run.rng.random(len(wheel)) * wheel[-1]))


def _random_machines(run: LineRun, rows: int) -> Batch:
    shape = (rows, run.problem.mix.units)
    return run.rng.integers(run.problem.data.machines[0], size=shape, dtype=np.int32)


def _redraw(run: LineRun, machines: Batch, chance: float) -> None:
    drawn = _random_machines(run, len(machines))
    np.copyto(machines, drawn, where=run.rng.random(machines.shape) < chance)


def _swap_pairs(rng: np.random.Generator, rows: Batch, chance: float) -> Batch:
    """The published crossover, within each chromosome: mark genes, pair them and swap them.

    An odd number of marks gains or loses one, with equal chances.
    """
    count, length = rows.shape
    marks = rng.binomial(length, chance, count)
    pairs = np.asarray(marks + marks % 2 * rng.integers(2, size=count)) // 2
    places = rng.random(rows.shape).argsort(axis=1)
    row, pair = np.nonzero(np.arange(length // 2) < pairs[:, np.newaxis])
    left, right = places[row, 2 * pair], places[row, 2 * pair + 1]
    rows[row, left], rows[row, right] = rows[row, right], rows[row, left]
    return rows


def rkga(run: LineRun, settings: RandomKeySettings) -> None:
    """A key's whole part is the job's first machine, and its fraction the job's place there."""
    evaluator, rng, size = _Evaluator(run, settings.population), run.rng, settings.population
    machines, units = run.problem.data.machines[0], run.problem.mix.units
    children = size - settings.elite - settings.immigrants
    keys = rng.random((size, units)) * machines
    makespans = np.empty(0, dtype=np.int64)
    generation = fruitless = 0
    while True:
        before, fresh = evaluator.best, keys[len(makespans) :]
        if (scored := evaluator.by_order(fresh.argsort(axis=1), fresh.astype(np.int32))) is None:
            return
        makespans = np.append(makespans, scored)
        generation += 1
        fruitless = 0 if evaluator.best < before else fruitless + 1
        run.detail(generations=generation)
        run.report("evolving")
        if fruitless >= settings.patience:
            return
        first, second = keys[rng.integers(size, size=(2, children))]
        crossed = np.where(rng.random(first.shape) < settings.bias, first, second)
        elite = np.argsort(makespans, kind="stable")[: settings.elite]
        newcomers = rng.random((settings.immigrants, units)) * machines
        keys, makespans = np.concatenate([keys[elite], crossed, newcomers]), makespans[elite]


@lean_kernel
def _decode(
    data: ProblemData,
    chromosomes: tuple[Batch, Batch],
    scratch: Scratch,
    batch: Batch,
    makespans: Ints,
    rule: tuple[int, int],
    flag: Flag,
) -> None:
    """Schedule the first stage as each chromosome says, and the others by `dispatch`'s rule."""
    (orders, machines), (given, setup_weight) = chromosomes, rule
    for row in range(len(orders)):
        if stopped(flag):
            return
        copy_into(scratch.queue, orders[row])
        copy_into(scratch.machine, machines[row])
        write_stage(data, given - 1, scratch, batch[row])
        time_stages(data, batch[row], scratch.done, given)
        serve_fifo(data, given, scratch, batch[row], setup_weight)
        makespans[row] = 0
        for time in scratch.done:
            makespans[row] = max(makespans[row], time)
