"""Scores every solution, and counts how many share each pair of scores."""

import math

import numpy as np

from frontier.algorithms.general.catalog import EnumerationSettings
from frontier.algorithms.general.constraints import offer_feasible
from frontier.core.errors import InputError
from frontier.core.problem import Problem
from frontier.core.run import Run
from frontier.core.search.histogram import Histogram

_MOST_DISTINCT_SCORES = 10_000_000


def enumeration(run: Run[Problem], settings: EnumerationSettings) -> None:
    refuse_if_too_many(run.problem, settings.max_solutions)
    walk(run, count=True)


def refuse_if_too_many(problem: Problem, most: float) -> None:
    if problem.log10_solutions() > math.log10(most) + 1e-9:
        raise InputError(
            f"This problem is too large for enumeration: it has {amount(problem)} solutions, "
            f"and the setting max_solutions is {most:.3g}. Use exact or auto instead."
        )


def walk(run: Run[Problem], count: bool = False) -> None:
    """Offer every solution, and prove the frontier unless the run stops first."""
    problem, seen, feasible = run.problem, 0, 0
    tallies: list[Histogram] | None = [] if count else None
    run.report("enumerating")
    for batch in problem.all_genes():
        if run.stopped and seen:
            return
        if not len(batch):
            continue
        offered = offer_feasible(run, batch)
        scores = offered.scores[offered.excess == 0]
        seen, feasible = seen + len(batch), feasible + len(scores)
        run.report(fraction=10 ** min(0.0, math.log10(seen) - problem.log10_solutions()))
        if tallies is not None and len(scores):
            tallies.append(
                Histogram.of(*run.goal.split(scores), np.ones(len(scores), dtype=np.int64))
            )
            if sum(len(tally.counts) for tally in tallies[1:]) > len(tallies[0].counts):
                tallies = [_merged(tallies)]
            if len(tallies[0].counts) > _MOST_DISTINCT_SCORES:
                run.note("There are too many different scores to keep counts for percentiles.")
                tallies = None
    run.detail(solutions=feasible)
    run.prove(_merged(tallies) if tallies else None)


def _merged(tallies: list[Histogram]) -> Histogram:
    return Histogram.of(
        np.concatenate([tally.levels for tally in tallies]),
        np.concatenate([tally.values for tally in tallies]),
        np.concatenate([tally.counts for tally in tallies]),
    )


def amount(problem: Problem) -> str:
    """How many solutions there are, in words."""
    digits = problem.log10_solutions()
    if math.isinf(digits):
        return "an unknown number of"
    return f"up to {round(10**digits):,}" if digits < 12 else f"up to 10^{math.ceil(digits)}"
