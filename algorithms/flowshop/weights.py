"""A goal as two weighted sums of a flow shop's raw scores."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.goal import Goal
from frontier.problems.flowshop.evaluation import FLOW_TIME, MAKESPAN
from frontier.problems.flowshop.problem import FlowShop


class Weights(NamedTuple):
    level: Ints
    """All zeros unless the goal is a pair."""
    value: Ints

    def counts(self, objective: int) -> bool:
        return bool(self.level[objective] or self.value[objective])

    @property
    def timed(self) -> bool:
        """Whether it matters when units finish."""
        return self.counts(MAKESPAN) or self.counts(FLOW_TIME)


def weights_of(goal: Goal) -> Weights:
    level = np.zeros_like(goal.coefficients)
    if goal.level_column is not None:
        level[goal.level_column] = 1
    return Weights(level, goal.coefficients.copy())


def ceilings(problem: FlowShop) -> list[int]:
    """Raw scores that no sequence exceeds."""
    shop, units = problem.shop, problem.mix.units
    setup_time = units * int(shop.setups.sum(axis=1).max())
    longest_step = int(shop.times.max()) + int(shop.setups.max())
    makespan = (units + len(problem.machines)) * longest_step
    usage = sum((count * (units - count)) ** 2 for count in problem.demand.values())
    return [makespan, usage, units, setup_time, units * makespan]


def sums_fit(problem: FlowShop, goal: Goal) -> bool:
    """Whether every weighted sum stays within int64, as a proof needs."""
    terms = zip(ceilings(problem), goal.coefficients.tolist(), strict=True)
    return bool(sum(ceiling * weight for ceiling, weight in terms) < 2**62)
