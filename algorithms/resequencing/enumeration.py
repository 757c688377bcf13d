"""Walks the tree of plans, and hands on one plan for each pair of scores with its count."""

import math

import numpy as np

from frontier.algorithms.general.catalog import EnumerationSettings
from frontier.algorithms.general.enumeration import refuse_if_too_many
from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.core.search.histogram import Histogram
from frontier.problems.resequencing.data import ProblemData
from frontier.problems.resequencing.enumeration import next_plan
from frontier.problems.resequencing.problem import Resequencing

_SLOTS = 1 << 16
_CELLS_PER_BATCH = 2_000_000
_MOST_DISTINCT_SCORES = 2_000_000


def enumeration(run: Run[Resequencing], settings: EnumerationSettings) -> None:
    problem = run.problem
    refuse_if_too_many(problem, settings.max_solutions)
    run.report("enumerating")
    genes = np.zeros(problem.processes * problem.mix.units, dtype=np.int32)
    held = np.zeros((problem.processes, len(problem.demand)), dtype=np.int64)
    plans = np.empty((min(_SLOTS // 2, 1 + _CELLS_PER_BATCH // len(genes)), len(genes)), np.int32)
    tally = np.empty((3, 0), dtype=np.int64)
    fresh, more, seen = True, True, 0
    while more:
        if run.stopped:
            return
        counts, more = _count_plans(genes, held, problem.data, fresh, plans)
        fresh, seen = False, seen + int(counts.sum())
        if not len(counts):
            continue
        scores = problem.score_batch(plans[: len(counts)])
        run.offer(plans[: len(counts)], scores)
        run.report(fraction=10 ** min(0.0, math.log10(seen) - problem.log10_solutions()))
        if tally.shape[1] <= _MOST_DISTINCT_SCORES:
            census = Histogram.of(*np.hstack([tally, [*run.goal.split(scores), counts]]))
            tally = np.stack([census.levels, census.values, census.counts])
    run.detail(solutions=seen)
    if tally.shape[1] > _MOST_DISTINCT_SCORES:
        run.note("There are too many different scores to keep counts for percentiles.")
    run.prove(census if tally.shape[1] <= _MOST_DISTINCT_SCORES else None)


@kernel
def _count_plans(
    genes: Genes, held: Ints, data: ProblemData, fresh: bool, plans: Batch
) -> tuple[Ints, bool]:
    """Go on through the plans. Each new pair of scores gets its plan in a row of `plans`.

    Return how many plans score like each row, and whether more remain.
    """
    units, processes, demand = len(data.source), len(data.buffers), data.demand
    # The scores up to each process. Usage lacks a term that is the same for all plans.
    setups, usage = np.zeros(processes + 1, np.int64), np.zeros(processes + 1, np.int64)
    made = np.zeros(len(demand), dtype=np.int64)
    slots, found = np.zeros(_SLOTS, dtype=np.int64), np.zeros((3, len(plans)), dtype=np.int64)
    rows = 0
    for step in range(1 + 5 * _CELLS_PER_BATCH // units):
        changed = next_plan(genes, held, data, fresh and step == 0)
        if changed < 0:
            return found[2][:rows], False
        longest = 0
        for process in range(changed // units if step else 0, processes):
            for product in range(len(made)):
                made[product] = 0
            runs, total, last, length, longest = 0, 0, -1, 0, 0
            for position in range(units):
                product = genes[process * units + position]
                total += (units - position) * (
                    units * (2 * made[product] + 1) - demand[product] * (units + position + 1)
                )
                made[product] += 1
                runs += product != last
                length = length + 1 if product == last else 1
                last, longest = product, max(longest, length)
            setups[process + 1], usage[process + 1] = setups[process] + runs, usage[process] + total
        if longest > data.max_run:
            continue
        level, value = setups[processes], usage[processes]
        slot = ((value * 1_000_003 + level) * 0x5851F42D4C957F2D >> 40) & (_SLOTS - 1)
        while slots[slot]:
            if found[0, slots[slot] - 1] == level and found[1, slots[slot] - 1] == value:
                break
            slot = (slot + 1) & (_SLOTS - 1)
        if not slots[slot]:
            found[0, rows], found[1, rows] = level, value
            for cell in range(len(genes)):
                plans[rows, cell] = genes[cell]
            rows += 1
            slots[slot] = rows
        found[2, slots[slot] - 1] += 1
        if rows == len(plans):
            break
    return found[2][:rows], True
