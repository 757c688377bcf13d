"""Tabu search on the frontier.

It walks from one frontier point at a time, always to the best neighbour drawn, better or not.
A move is tabu if it puts back both ends of a stretch that a recent move changed, unless it beats
the best of this walk. Every neighbour is offered to the frontier.
"""

import itertools
from collections import deque

import numpy as np

from frontier.algorithms.common.directions import choose_direction
from frontier.algorithms.general.catalog import TabuSettings
from frontier.algorithms.general.constraints import find_start, offer_feasible
from frontier.algorithms.general.neighbourhood import DIRECTIONS, batch_size
from frontier.core.problem import Problem
from frontier.core.run import Run


def tabu(run: Run[Problem], settings: TabuSettings) -> None:
    problem = run.problem
    run.report("tabu search")
    if not find_start(run):
        return
    count = batch_size(run.entries()[0].genes, settings.neighbours)
    step, turns = 0, itertools.count()
    while step < settings.iterations and not run.stopped:
        start, direction = choose_direction(run.front(), next(turns), run.rng, DIRECTIONS)
        genes = start.genes
        best = direction.costs(*run.goal.split(np.array([start.scores])))[0]
        recent: deque[tuple[int, int, int, int]] = deque(maxlen=settings.tenure)
        fruitless = 0
        while fruitless < settings.patience and step < settings.iterations and not run.stopped:
            step += 1
            batch = problem.neighbours(genes, count, run.draw_seed())
            offered = offer_feasible(run, batch)
            costs = offered.penalised(direction.costs(*run.goal.split(offered.scores)))
            forbidden = (batch == genes).all(axis=1)
            for first, was_first, last, was_last in recent:
                restores = (batch[:, first] == was_first) & (batch[:, last] == was_last)
                if genes[first] != was_first or genes[last] != was_last:
                    forbidden |= restores & (costs >= best)
            chosen = int(np.where(forbidden, np.inf, costs).argmin())
            fruitless = 0 if offered.gained or costs[chosen] < best else fruitless + 1
            if not forbidden[chosen]:
                first, last = np.flatnonzero(batch[chosen] != genes)[[0, -1]]
                recent.append((first, genes[first], last, genes[last]))
                genes, best = batch[chosen], min(best, costs[chosen])
        run.report(fraction=step / settings.iterations)
