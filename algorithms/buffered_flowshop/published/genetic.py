"""Färber's genetic algorithm in two cascades (2006, chapter 6)."""

import math
from dataclasses import dataclass

import numpy as np

from frontier.algorithms.buffered_flowshop.catalog import GeneticSettings
from frontier.algorithms.buffered_flowshop.published.genetic_operators import (
    INVERTED,
    LITERAL,
    RECIPROCAL,
    CascadeParams,
    Evaluations,
    Evaluator,
    breed,
    cull,
    evaluate,
)
from frontier.algorithms.buffered_flowshop.published.weights import weighted_goals
from frontier.core.arrays import Batch
from frontier.core.errors import InputError
from frontier.core.goal import Goal
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.problems.buffered_flowshop.buffer_assignment import BRIEF, GREEDY
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop

_CELLS_BETWEEN_POLLS = 2_000_000
_ROULETTES = {"reciprocal": RECIPROCAL, "inverted": INVERTED, "literal": LITERAL}


def cascade_ga(run: Run[BufferedFlowShop], settings: GeneticSettings) -> None:
    problem = run.problem
    if problem.has_one_plan:
        run.offer(problem.starting_points())
        return
    if 12 * settings.population * math.prod(problem.shape) > memory_budget():
        raise InputError(
            f"A population of {settings.population:,} does not fit in memory. Lower it."
        )
    goals = weighted_goals(run)
    for index, goal in enumerate(goals):
        with run.part(1 / (len(goals) - index)) as part:
            _Evolution(part, goal, settings, (index / len(goals), 1 / len(goals))).evolve()


@dataclass
class _Evolution:
    run: Run[BufferedFlowShop]
    goal: Goal
    settings: GeneticSettings
    progress: tuple[float, float]
    """Where this sum's stretch of the progress bar begins, and its length."""

    def evolve(self) -> None:
        run, problem, count = self.run, self.run.problem, self.settings.population
        if problem.start is not None:
            orders = np.tile(problem.first_order(), (count, 1, 1))
            run.offer(problem.starting_points())
        else:
            units = np.arange(problem.mix.units, dtype=np.int32)
            orders = run.rng.permuted(np.tile(units, (count, 1, 1)), axis=2)
            with run.part(1 / self.settings.cascades) as part:
                orders = self._cascade(1, part, problem.with_layout(()), orders)
        if self.settings.cascades == 2 and problem.can_resequence:
            self._cascade(2, run, problem, np.repeat(orders, problem.shape[0], axis=1))

    def _cascade(
        self, number: int, run: Run[BufferedFlowShop], variant: BufferedFlowShop, plans: Batch
    ) -> Batch:
        """Return the last population, with the best feasible plan in place of its worst."""
        settings, evaluator, params = self.settings, self._evaluator(variant), self._params(number)
        rng = np.array([run.draw_seed()], dtype=np.uint64)
        evaluations = Evaluations(np.zeros(len(plans)), *np.zeros((2, len(plans)), dtype=np.int64))
        children, best, record, gained_at = plans.copy(), plans[0].copy(), (math.inf, 0), 0
        stride = 1 + _CELLS_BETWEEN_POLLS // variant.data.times.size
        run.report(f"cascade {number}")
        for generation in range(settings.generations):
            for first in range(0, len(plans), stride):
                if run.stopped and (generation or first):
                    return plans
                evaluate(evaluator, plans, evaluations, first, min(first + stride, len(plans)))
            order = np.lexsort((evaluations.changes, evaluations.fitness))
            leader = order[evaluations.feasible[order].argmax()]
            merit = evaluations.fitness[leader], evaluations.changes[leader]
            if evaluations.feasible[leader] and merit < record:
                gained_at = generation if merit[0] < record[0] else gained_at
                best, record = plans[leader].copy(), merit
                self._offer(best)
            last = generation + 1 == settings.generations
            if last or generation - gained_at >= settings.patience or run.stopped:
                break
            fading = max(0.1, 1 - 0.9 * (generation + 1) / (settings.degression or math.inf))
            faded = params._replace(
                one_cut=params.one_cut * fading, two_cuts=params.two_cuts * fading
            )
            cull(plans, evaluations.fitness, order, params, rng)
            breed(plans, evaluations.fitness, order, faded, rng, children)
            plans, children = children, plans
            done = (number - 1 + generation / settings.generations) / settings.cascades
            run.report(fraction=self.progress[0] + self.progress[1] * done)
        plans[order[-1]] = best
        return plans

    def _offer(self, plan: Batch) -> None:
        problem = self.run.problem
        self.run.offer(problem.canonical(np.broadcast_to(plan, problem.shape)))

    def _evaluator(self, variant: BufferedFlowShop) -> Evaluator:
        return Evaluator(
            variant.data,
            variant.storage,
            variant.new_scratch(),
            self.goal.coefficients,
            penalty=self.settings.penalty / float(self.goal.value_scale.step),
            effort=GREEDY if self.settings.placement == "greedy" else BRIEF,
        )

    def _params(self, number: int) -> CascadeParams:
        problem, settings = self.run.problem, self.settings
        chances = ("one_cut", "two_cuts", "forward", "backward", "swap")
        sharers = max(1, settings.elite) if settings.deletion == "shared" else 1
        return CascadeParams(
            elite=settings.elite,
            deletion=getattr(settings, f"deletion_{number}") / sharers,
            **{name: getattr(settings, f"{name}_{number}") for name in chances},
            overwrites_last=getattr(settings, f"overwrite_{number}") == "last",
            roulette=_ROULETTES[settings.roulette],
            incoming=problem.first_order()[: problem.mix.units * problem.first_free].copy(),
            step=float(self.goal.value_scale.step),
        )
