"""Scores every sequence on all cores, and counts how many share each pair of scores."""

import threading
from collections.abc import Iterator

import numpy as np

from frontier.algorithms.flowshop.endings import endings_of, step_sums
from frontier.algorithms.flowshop.enumeration_kernels import (
    CAUGHT,
    DISTINCT,
    SEEN,
    Course,
    Notes,
    pour,
    walk_on,
)
from frontier.algorithms.flowshop.states import codes_in, lattice_of
from frontier.algorithms.flowshop.weights import sums_fit, weights_of
from frontier.algorithms.general import enumeration as general
from frontier.algorithms.general.catalog import EnumerationSettings
from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.core.search.archive import best_rows
from frontier.core.search.histogram import Census
from frontier.problems.flowshop.problem import FlowShop

_MOST_CODES = 5_000_000
_SEQUENCES_PER_PIECE = 1_000_000
_MOST_PIECES = 300
_RECORDS = 1 << 16
_CAUGHT_CELLS = 400_000
_BYTES_PER_TALLY_ROW = 24


def enumeration(run: Run[FlowShop], settings: EnumerationSettings) -> None:
    general.refuse_if_too_many(run.problem, settings.max_solutions)
    walk(run, count=True)


def walk(run: Run[FlowShop], count: bool = False) -> None:
    """Offer the best of all sequences, and prove the frontier unless the run stops first."""
    if codes_in(run.problem) > _MOST_CODES or not sums_fit(run.problem, run.goal):
        general.walk(run, count)
        return
    run.report("enumerating")
    _Walk(run, count).complete()


class _Walk:
    """Pieces are offered in their order, so that the first of equal sequences always wins."""

    def __init__(self, run: Run[FlowShop], count: bool) -> None:
        problem, weights, lattice = run.problem, weights_of(run.goal), lattice_of(run.problem)
        endings = endings_of(problem, lattice, weights)
        self._run, self._counting = run, count
        self._course = Course(problem.shop, lattice, weights, step_sums(problem, weights), endings)
        self._spare = int(np.diff(endings.first).max())
        wanted = 10 ** min(problem.log10_solutions(), 18) / _SEQUENCES_PER_PIECE
        deepest = problem.mix.units - endings.units.shape[1] - 1
        self._fixed, self._pieces = _pieces(problem, min(wanted, _MOST_PIECES), deepest)
        self._lock = threading.Lock()
        self._held: dict[int, list[Batch]] = {}
        self._offered = self._finished = 0

    def complete(self) -> None:
        run, waiting = self._run, iter(list(enumerate(self._pieces)))
        walkers = min(run.cores, len(self._pieces))
        all_notes = run.in_parallel([lambda: self._work(waiting, walkers)] * walkers)
        if self._finished < len(self._pieces):
            return
        run.detail(solutions=sum(int(notes.totals[SEEN]) for notes in all_notes))
        census = None
        if self._counting:
            rows = np.concatenate([notes.tally[notes.tally[:, 2] > 0] for notes in all_notes])
            census = Census.of(*rows.T)
        run.prove(census)

    def _work(self, waiting: Iterator[tuple[int, Genes]], walkers: int) -> Notes:
        run = self._run
        units, machines = run.problem.mix.units, len(run.problem.machines)
        notes = Notes(
            np.zeros((1024 * self._counting, 3), dtype=np.int64),
            np.full((_RECORDS, 2), -1, dtype=np.int64),
            np.empty((self._spare + _CAUGHT_CELLS // units, units), dtype=np.int32),
            np.zeros(3, dtype=np.int64),
            np.zeros((units + 1, machines), dtype=np.int64),
            np.zeros((units + 1, 4), dtype=np.int64),
            np.zeros(machines, dtype=np.int64),
        )
        for number, sequence in waiting:
            finished = False
            batches: list[Batch] = []
            while not (finished or run.stopped):
                notes = notes._replace(tally=self._roomy(notes, walkers))
                finished = walk_on(
                    sequence, self._fixed, self._course, notes, self._spare, run.flag
                )
                batches = [self._best_of([*batches, notes.caught[: notes.totals[CAUGHT]]])]
                notes.totals[CAUGHT] = 0
            self._hand_in(number, batches, finished)
        return notes

    def _roomy(self, notes: Notes, walkers: int) -> Ints:
        """A tally with room to go on, or none if memory cannot hold it."""
        needed = 2 * (int(notes.totals[DISTINCT]) + self._spare)
        if self._counting and len(notes.tally) >= needed:
            return notes.tally
        size = 1 << (2 * needed).bit_length()
        if self._counting and 2 * walkers * size * _BYTES_PER_TALLY_ROW > memory_budget():
            self._run.note("There are too many different scores to keep counts for percentiles.")
            self._counting = False
        if not self._counting:
            return np.zeros((0, 3), dtype=np.int64)
        tally = np.zeros((size, 3), dtype=np.int64)
        pour(notes.tally, tally)
        return tally

    def _best_of(self, batches: list[Batch]) -> Batch:
        batch, goal = np.concatenate(batches), self._run.goal
        return batch[best_rows(*goal.split(self._run.problem.score_batch(batch)), goal.all_levels)]

    def _hand_in(self, number: int, batches: list[Batch], finished: bool) -> None:
        with self._lock:
            self._held[number] = batches
            self._finished += finished
            while self._offered in self._held:
                for batch in self._held.pop(self._offered):
                    self._run.offer(batch)
                self._offered += 1
            self._run.report(fraction=self._finished / len(self._pieces))


def _pieces(problem: FlowShop, wanted: float, deepest: int) -> tuple[int, list[Genes]]:
    """How many units to fix for so many pieces, and each piece's first sequence, in order."""
    fixed, pieces = 0, [problem.mix.batch_order()]
    while len(pieces) < wanted and fixed < deepest:
        pieces = [
            np.insert(np.delete(piece, fixed + index), fixed, product)
            for piece in pieces
            for product, index in zip(*np.unique(piece[fixed:], return_index=True), strict=True)
        ]
        fixed += 1
    return fixed, pieces
