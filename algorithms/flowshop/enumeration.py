"""Scores every sequence on all cores, and counts how many share each pair of scores."""

import threading

import numpy as np

from frontier.algorithms.flowshop.enumeration_kernels import (
    DISTINCT,
    KEPT,
    SEEN,
    Scratch,
    Tables,
    list_suffixes,
    rehash,
    visit_sequences,
)
from frontier.algorithms.flowshop.states import count_codes, index_states, step_sums, sums_fit
from frontier.algorithms.general import enumeration as general
from frontier.algorithms.general.catalog import EnumerationSettings
from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.core.search.archive import best_rows
from frontier.core.search.histogram import Histogram
from frontier.problems.flowshop.problem import FlowShop

_MOST_CODES = 5_000_000
_SEQUENCES_PER_PIECE = 1_000_000
_MOST_PIECES = 300
_RECORDS = 1 << 16
_KEPT_CELLS = 400_000
_BYTES_PER_HISTOGRAM_ROW = 24


def enumeration(run: Run[FlowShop], settings: EnumerationSettings) -> None:
    general.refuse_if_too_many(run.problem, settings.max_solutions)
    enumerate_all(run, count=True)


def enumerate_all(run: Run[FlowShop], count: bool = False) -> None:
    """Offer the best of all sequences, and prove the frontier unless the run stops first."""
    if count_codes(run.problem) > _MOST_CODES or not sums_fit(run.problem, run.goal):
        general.walk(run, count)
        return
    run.report("enumerating")
    _Enumeration(run, count).complete()


class _Enumeration:
    """Pieces are offered in their order, so that the first of equal sequences always wins."""

    def __init__(self, run: Run[FlowShop], count: bool) -> None:
        problem, goal, states = run.problem, run.goal, index_states(run.problem)
        suffixes = list_suffixes(problem, states, goal)
        self._run, self._counting = run, count
        self._tables = Tables(problem.data, states, goal.rows, step_sums(problem, goal), suffixes)
        self._spare = int(np.diff(suffixes.first).max())
        wanted = 10 ** min(problem.log10_solutions(), 18) / _SEQUENCES_PER_PIECE
        deepest = problem.mix.units - suffixes.units.shape[1] - 1
        self._fixed, self._pieces = _pieces(problem, min(wanted, _MOST_PIECES), deepest)
        self._by_thread: dict[int, Scratch] = {}

    def complete(self) -> None:
        run, finished = self._run, 0
        for best, is_whole in run.map(self._visit, self._pieces):
            run.offer(best)
            finished += is_whole
            run.report(fraction=finished / len(self._pieces))
        if finished < len(self._pieces):
            return
        used = self._by_thread.values()
        run.detail(solutions=sum(int(scratch.totals[SEEN]) for scratch in used))
        census = None
        if self._counting:
            rows = np.concatenate(
                [scratch.histogram[scratch.histogram[:, 2] > 0] for scratch in used]
            )
            census = Histogram.of(*rows.T)
        run.prove(census)

    def _visit(self, sequence: Genes) -> tuple[Batch, bool]:
        """The best sequences of the piece that begins with this one, and whether all were seen."""
        run, thread = self._run, threading.get_ident()
        scratch = self._by_thread.get(thread) or self._new_scratch()
        best, finished = scratch.kept[:0], False
        while not (finished or run.stopped):
            self._by_thread[thread] = scratch = scratch._replace(
                histogram=self._grown_histogram(scratch)
            )
            finished = visit_sequences(
                sequence, self._fixed, self._tables, scratch, self._spare, run.flag
            )
            best = np.concatenate([best, scratch.kept[: scratch.totals[KEPT]]])
            levels, values = run.goal.split(run.problem.score_batch(best))
            best, scratch.totals[KEPT] = best[best_rows(levels, values, run.goal.all_levels)], 0
        return best, finished

    def _new_scratch(self) -> Scratch:
        units, machines = self._run.problem.mix.units, len(self._run.problem.machines)
        return Scratch(
            np.zeros((1024 * self._counting, 3), dtype=np.int64),
            np.full((_RECORDS, 2), -1, dtype=np.int64),
            np.empty((self._spare + _KEPT_CELLS // units, units), dtype=np.int32),
            np.zeros(3, dtype=np.int64),
            np.zeros((units + 1, machines), dtype=np.int64),
            np.zeros((units + 1, 4), dtype=np.int64),
            np.zeros(machines, dtype=np.int64),
        )

    def _grown_histogram(self, scratch: Scratch) -> Ints:
        """A histogram with room to go on, or none if memory cannot hold it."""
        needed = 2 * (int(scratch.totals[DISTINCT]) + self._spare)
        if self._counting and len(scratch.histogram) >= needed:
            return scratch.histogram
        size = 1 << (2 * needed).bit_length()
        threads = min(self._run.cores, len(self._pieces))
        if self._counting and 2 * threads * size * _BYTES_PER_HISTOGRAM_ROW > memory_budget():
            self._run.note("There are too many different scores to keep counts for percentiles.")
            self._counting = False
        if not self._counting:
            return np.zeros((0, 3), dtype=np.int64)
        histogram = np.zeros((size, 3), dtype=np.int64)
        rehash(scratch.histogram, histogram)
        return histogram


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
