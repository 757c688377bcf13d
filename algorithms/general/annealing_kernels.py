"""Annealing's many moves that improve no level, compiled for McMullen's three problems."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from frontier.core.arrays import Flag, Floats, Genes, Ints
from frontier.core.kernels import inline_kernel, kernel, stopped
from frontier.core.problem import Problem
from frontier.core.run import Run
from frontier.problems.flowshop.evaluation import score_sequences as score_shop
from frontier.problems.flowshop.problem import FlowShop
from frontier.problems.line.evaluation import score_sequences as score_line
from frontier.problems.line.problem import Line
from frontier.problems.resequencing.evaluation import score_plans
from frontier.problems.resequencing.moves import redrawn_copy
from frontier.problems.resequencing.problem import Resequencing
from frontier.problems.sequences.moves import swapped_copy

_Judge = tuple[Ints, Ints, Ints, Floats]
"""Coefficients for level and value; known levels in order; their best values; percent per unit."""
_Draws = tuple[Ints, Floats, int, float]
"""The moves' seeds, their chances, the first one to make, and Kb·T."""
_Step = tuple[int, Genes]


class Drift:
    def __init__(self, run: Run[Problem], walk: Callable[..., _Step]) -> None:
        goal = run.goal
        level = np.arange(len(goal.coefficients)) == goal.level_column
        self._walk, self._flag, self._scale = walk, run.flag, goal.value_scale
        self._coefficients = np.stack([level.astype(np.int64), goal.coefficients])
        self._levels, self._values = np.empty((2, 0), dtype=np.int64)
        self._percents = np.empty(0)

    @classmethod
    def of(cls, run: Run[Problem]) -> "Drift | None":
        """None for other problems, and for subclasses, which may move or score in their own way."""
        problem = run.problem
        if type(problem) is Line:
            scoring = problem.mix.counts, problem.cost_ticks, problem.previous_index
            return cls(run, partial(_on_line, problem.run_limit, scoring))
        if type(problem) is FlowShop:
            return cls(run, partial(_in_shop, problem.run_limit, problem.shop))
        if type(problem) is Resequencing:
            return cls(run, partial(_on_route, problem.data, problem.mix.counts))
        return None

    def record(self, level: float, value: float) -> None:
        at = int(np.searchsorted(self._levels, level))
        if at == len(self._levels) or self._levels[at] != level:
            self._levels = np.insert(self._levels, at, level)
            self._values = np.insert(self._values, at, 0)
            self._percents = np.insert(self._percents, at, 0)
        shown = abs(self._scale.value(value))
        self._values[at] = value
        self._percents[at] = 100 * float(self._scale.step) / shown if shown else math.inf

    def until_a_gain(self, current: Genes, draws: _Draws) -> _Step:
        """The first move that would improve its level, and the plan reached before it."""
        judge = self._coefficients, self._levels, self._values, self._percents
        return self._walk(current, draws, judge, self._flag)


@inline_kernel
def _drift(
    move: Any,
    rule: Any,
    score: Any,
    scoring: Any,
    current: Genes,
    draws: _Draws,
    judge: _Judge,
    flag: Flag,
) -> _Step:
    seeds, chances, step, heat = draws
    coefficients, levels, values, percents = judge
    while step < len(seeds) and not stopped(flag):
        test = move(current, rule, seeds[step])
        scores = score(test, *scoring)
        level = value = 0
        for column in range(scores.shape[1]):
            level += coefficients[0, column] * scores[0, column]
            value += coefficients[1, column] * scores[0, column]
        at = _position(levels, level)
        if at < 0 or value < values[at]:
            break
        excess = value - values[at]
        if excess == 0 or chances[step] < math.exp(-excess * percents[at] / heat):
            current = test[0]
        step += 1
    return step, current


@kernel
def _position(levels: Ints, level: int) -> int:
    """Where a level is, or -1. `np.searchsorted` would take seconds to compile."""
    low, high = 0, len(levels) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if levels[middle] < level else (low, middle)
    return low if levels[low] == level else -1


@kernel
def _on_line(
    run_limit: int, scoring: Any, current: Genes, draws: _Draws, judge: _Judge, flag: Flag
) -> _Step:
    return _drift(swapped_copy, run_limit, score_line, scoring, current, draws, judge, flag)


@kernel
def _in_shop(
    run_limit: int, shop: Any, current: Genes, draws: _Draws, judge: _Judge, flag: Flag
) -> _Step:
    return _drift(swapped_copy, run_limit, score_shop, (shop,), current, draws, judge, flag)


@kernel
def _on_route(
    route: Any, demand: Ints, current: Genes, draws: _Draws, judge: _Judge, flag: Flag
) -> _Step:
    scoring = demand, len(route.source)
    return _drift(redrawn_copy, route, score_plans, scoring, current, draws, judge, flag)
