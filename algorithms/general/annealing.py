"""McMullen's simulated annealing for a frontier.

A move is judged against the best value known at its own level, not against the current plan.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from frontier.algorithms.general.annealing_kernels import CompiledMoves, Incumbents
from frontier.algorithms.general.catalog import AnnealingSettings
from frontier.algorithms.general.constraints import excess, find_start, is_constrained
from frontier.core.arrays import Batch, Scores
from frontier.core.goal import Goal
from frontier.core.problem import Problem
from frontier.core.run import Run

_DRAWS_AT_ONCE = 4096
_SECONDS_BETWEEN_OFFERS = 0.02  # an offer costs a hundred moves, however many plans it holds


def annealing(
    run: Run[Problem], settings: AnnealingSettings, compiled: CompiledMoves | None = None
) -> None:
    """`compiled` makes the same moves as the plain loop, only faster."""
    if is_constrained(run.problem, run.goal) and not find_start(run):
        return
    first, last = settings.start_temperature, settings.final_temperature
    boltzmann = settings.worsening / (first * -math.log(settings.acceptance))
    run.report("annealing")
    chain, temperature = _Chain(run, compiled), first
    while temperature > last and not run.stopped:
        run.report(fraction=math.log(first / temperature) / math.log(first / last))
        for done in range(0, settings.iterations, _DRAWS_AT_ONCE):
            chain.advance(min(_DRAWS_AT_ONCE, settings.iterations - done), boltzmann * temperature)
            if run.flag[0]:
                break
        temperature *= settings.cooling_rate
    chain.offer_gains()
    run.detail(moves=chain.moves)


class _Chain:
    def __init__(self, run: Run[Problem], compiled: CompiledMoves | None) -> None:
        self._run, self._split = run, _splitter(run.goal)
        self._is_constrained = is_constrained(run.problem, run.goal)
        self._compiled = None if self._is_constrained else compiled
        self._incumbents = Incumbents.empty(run.goal)
        self._best: dict[float, float] = {}
        self._gains: list[tuple[Batch, Scores]] = []
        self._next_offer = 0.0
        self._current = run.problem.random_genes(run.draw_seed())
        if self._is_constrained:
            self._current = run.entries()[0].genes
        self._try(self._current[np.newaxis], chance=0, temperature=1)
        self.offer_gains()
        self.moves = 0

    def advance(self, count: int, temperature: float) -> None:
        """Make so many moves at a temperature, times Kb, unless the run is stopped."""
        run, step = self._run, 0
        seeds, chances = run.rng.integers(2**62, size=count), run.rng.random(count)
        while True:
            if time.monotonic() > self._next_offer:
                self.offer_gains()
            if self._compiled:
                draws = seeds, chances, step, temperature
                step, self._current = self._compiled(
                    self._current, draws, self._incumbents, run.flag
                )
            if step == count or run.flag[0]:
                break
            test = run.problem.annealing_move(self._current, seeds.item(step))
            self._try(test, chances.item(step), temperature)
            step += 1
        self.moves += step

    def offer_gains(self) -> None:
        if self._gains:
            self._run.offer(*map(np.concatenate, zip(*self._gains, strict=True)))
            self._gains = []
        self._next_offer = time.monotonic() + _SECONDS_BETWEEN_OFFERS

    def _try(self, test: Batch, chance: float, temperature: float) -> None:
        scores, scale = self._run.problem.score_batch(test), self._run.goal.value_scale
        if self._is_constrained and excess(self._run.problem, self._run.goal, test, scores)[0]:
            return
        level, value = self._split(scores)
        best = self._best.get(level)
        if best is None or value < best:
            self._best[level], self._current = value, test[0]
            self._gains.append((test, scores))
            if self._compiled:
                self._incumbents = self._incumbents.improved(self._run.goal, level, value)
        elif chance < math.exp(-percent_worse(scale.value(value), scale.value(best)) / temperature):
            self._current = test[0]


def _splitter(goal: Goal) -> Callable[[Scores], tuple[float, float]]:
    """`goal.split` for one row, without the array calls that would outweigh a move."""
    if goal.level_column is None:
        return lambda scores: (0, goal.split(scores)[1].item())
    level, value = goal.level_column, int(goal.coefficients.argmax())
    return lambda scores: (scores.item(level), scores.item(value))


def percent_worse(value: float, best: float) -> float:
    if value == best:
        return 0.0
    return 100 * (value - best) / abs(best) if best else math.inf
