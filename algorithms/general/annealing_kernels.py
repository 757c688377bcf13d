"""Annealing's many moves that improve no level, for families that compile their move and score."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from frontier.core.arrays import Flag, Floats, Genes, Ints
from frontier.core.goal import Goal
from frontier.core.kernels import inline_kernel, kernel, stopped


class Incumbents(NamedTuple):
    """The best value known at each level."""

    goal_rows: Ints
    levels: Ints
    values: Ints
    percents: Floats
    """One raw unit, in percent of each value."""

    @classmethod
    def empty(cls, goal: Goal) -> "Incumbents":
        return cls(goal.rows, np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))

    def improved(self, goal: Goal, level: float, value: float) -> "Incumbents":
        at, columns = int(np.searchsorted(self.levels, level)), self[1:]
        if at == len(self.levels) or self.levels[at] != level:
            columns = tuple(np.insert(column, at, level) for column in columns)  # type: ignore[assignment]
        levels, values, percents = columns
        shown = abs(goal.value_scale.value(value))
        values[at] = value
        percents[at] = 100 * float(goal.value_scale.step) / shown if shown else math.inf
        return Incumbents(self.goal_rows, levels, values, percents)


Draws: TypeAlias = tuple[Ints, Floats, int, float]
"""The moves' seeds, their chances, the first one to make, and Kb·T."""
Step: TypeAlias = tuple[int, Genes]
CompiledMoves: TypeAlias = Callable[[Genes, Draws, Incumbents, Flag], Step]
"""`until_a_gain`, with a family's move and score filled in."""


@inline_kernel
def until_a_gain(
    move: Any,
    move_data: Any,
    score: Any,
    score_data: Any,
    current: Genes,
    draws: Draws,
    best: Incumbents,
    flag: Flag,
) -> Step:
    """The first move that would improve its level, and the plan reached before it."""
    seeds, chances, step, temperature = draws
    while step < len(seeds) and not stopped(flag):
        test = move(current, move_data, seeds[step])
        scores = score(test, *score_data)
        level = value = 0
        for column in range(scores.shape[1]):
            level += best.goal_rows[0, column] * scores[0, column]
            value += best.goal_rows[1, column] * scores[0, column]
        at = _position(best.levels, level)
        if at < 0 or value < best.values[at]:
            break
        excess = value - best.values[at]
        if excess == 0 or chances[step] < math.exp(-excess * best.percents[at] / temperature):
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
