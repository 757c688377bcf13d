"""Sequences that are built directly from an order of runs."""

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.run import Run
from frontier.problems.line.problem import Line
from frontier.problems.sequences.rules.max_run import break_long_runs


def offer_mended(run: Run[Line], batch: Batch) -> bool:
    """Offer the sequences that keep the rules or can be made to. Tell if all kept them at once."""
    problem = run.problem
    if problem.rule_arrays is None:
        run.offer(batch)
        return True
    mended = np.stack([problem.mended(genes.copy()) for genes in batch])
    run.offer(mended[problem.feasible(mended)])
    return bool(problem.feasible(batch).all())


def plan_with_fewest_setups(problem: Line) -> Genes:
    """As few runs as the run limit allows, spread evenly, and the previous product first.

    It heeds no other rule.
    """
    demand = problem.mix.counts
    runs = -(-demand // problem.run_limit)
    # Other products are split further if there are too few runs to keep the most frequent apart.
    missing = max(0, 2 * int(runs.max()) - 1 - int(runs.sum()))
    spare = np.where(np.arange(len(runs)) == runs.argmax(), 0, demand - runs)
    runs = runs + np.diff(np.minimum(np.cumsum(spare), missing), prepend=0)
    products = np.repeat(np.arange(len(runs), dtype=np.int32), runs)
    number = np.arange(len(products)) - np.repeat(np.cumsum(runs) - runs, runs)
    due = (number + 0.5) / runs[products]
    due[(products == problem.previous_index) & (number == 0)] = 0
    order = products[np.argsort(due, kind="stable")]
    break_long_runs(order, runs, 1)
    return plan_of_runs(problem, order.astype(np.int64))


def plan_of_runs(problem: Line, order: Ints) -> Genes:
    """The sequence whose runs are of these products, with each demand shared out evenly."""
    demand = problem.mix.counts
    runs = np.bincount(order, minlength=len(demand))
    number = np.empty(len(order), dtype=np.int64)
    number[np.argsort(order, kind="stable")] = np.arange(len(order)) - np.repeat(
        np.cumsum(runs) - runs, runs
    )
    count, parts = demand[order], runs[order]
    lengths = (number + 1) * count // parts - number * count // parts
    return np.repeat(order, lengths).astype(np.int32)
