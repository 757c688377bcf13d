"""Pareto local search on any problem's own moves."""

import itertools

import numpy as np

from frontier.algorithms.common.directions import choose_direction
from frontier.algorithms.general.catalog import LocalSearchSettings
from frontier.algorithms.general.constraints import find_start, offer_feasible
from frontier.algorithms.general.neighbourhood import DIRECTIONS, batch_size
from frontier.core.problem import Problem
from frontier.core.run import Run

_FAILURES_TO_LEAVE = 3


def local_search(run: Run[Problem], settings: LocalSearchSettings) -> None:
    """Descend from one frontier point after another, offering every neighbour on the way."""
    problem, rng = run.problem, run.rng
    run.report("local search")
    if not find_start(run):
        return
    count = batch_size(run.entries()[0].genes, 128)
    patience = min(settings.patience, 100 * 10 ** min(problem.log10_solutions(), 9))
    fruitless, turns = 0, itertools.count()
    while fruitless < patience and not (run.stopped or run.is_optimal):
        start, direction = choose_direction(run.front(), next(turns), run.rng, DIRECTIONS)
        genes = start.genes
        # The longer nothing is gained, the further the start is kicked from the frontier.
        for _ in range(rng.integers(0, 2 + min(8, fruitless // (20 * count)))):
            genes = problem.neighbours(genes, 1, run.draw_seed())[0]
        cost, failures = np.inf, 0
        while failures < _FAILURES_TO_LEAVE and not run.stopped:
            batch = problem.neighbours(genes, count, run.draw_seed())
            offered = offer_feasible(run, batch)
            fruitless = 0 if offered.gained else fruitless + count
            costs = offered.penalised(direction.costs(*run.goal.split(offered.scores)))
            best = int(costs.argmin())
            failures = 0 if costs[best] < cost else failures + 1
            if costs[best] <= cost:
                genes, cost = batch[best], costs[best]
