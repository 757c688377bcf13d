"""For general searches under limits, or rules that moves may break: feasibility comes first."""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.general.neighbourhood import batch_size
from frontier.core.arrays import Batch, Floats, Scores
from frontier.core.goal import Goal
from frontier.core.problem import Problem
from frontier.core.run import Run

_PENALTY = 1e60
_STEPS_TO_KICK = 20
_MOST_KICKS = 50


class Offered(NamedTuple):
    scores: Scores
    excess: Floats
    gained: int

    def penalised(self, costs: Floats) -> Floats:
        """Costs by which any feasible plan beats any other."""
        return costs + _PENALTY * self.excess


def is_constrained(problem: Problem, goal: Goal) -> bool:
    return bool(goal.limits) or not problem.moves_keep_rules


def excess(problem: Problem, goal: Goal, batch: Batch, scores: Scores) -> Floats:
    """By row, how far the plan is from keeping the rules and the limits."""
    broken = 0 if problem.moves_keep_rules else problem.infeasibility(batch)
    return goal.excess(scores) + broken


def offer_feasible(run: Run[Problem], batch: Batch) -> Offered:
    """Score plans that may break a rule, and offer those that do not."""
    scores = run.problem.score_batch(batch)
    over = excess(run.problem, run.goal, batch, scores)
    kept = slice(None) if run.problem.moves_keep_rules else over == run.goal.excess(scores)
    return Offered(scores, over, run.offer(batch[kept], scores[kept]))


def find_start(run: Run[Problem]) -> bool:
    """Offer the starting points. If none is feasible, seek a plan by iterated descent on excess."""
    problem, batch = run.problem, run.problem.starting_points()
    over = offer_feasible(run, batch).excess
    best, least = batch[over.argmin()], over.min()
    genes, current, idle, kicks = best, least, 0, 0
    while not (run.entries() or run.stopped or kicks > _MOST_KICKS):
        batch = problem.neighbours(genes, batch_size(genes, 64), run.draw_seed())
        over = offer_feasible(run, batch).excess
        row = int(over.argmin())
        idle = 0 if over[row] < current else idle + 1
        if over[row] <= current:
            genes, current = batch[row], over[row]
        if current < least:
            best, least, kicks = genes, current, 0
        if idle > _STEPS_TO_KICK + len(genes) // 4:
            other = problem.random_genes(run.draw_seed())
            genes = problem.crossover(best, other, run.draw_seed())
            current, idle, kicks = np.inf, 0, kicks + 1
    return bool(run.entries())
