"""The states of the exact methods: what they must remember of the first units of a sequence."""

import math
from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.goal import Goal
from frontier.problems.flowshop.bounds import ceilings_of, setup_table
from frontier.problems.flowshop.evaluation import SETUP_TIME, SETUPS
from frontier.problems.flowshop.problem import FlowShop


class StateIndex(NamedTuple):
    """A *code* is `counts @ strides`. A *state* is a code with the last product."""

    strides: Ints
    usage: Ints
    """By code: the raw usage that its position adds."""


def count_codes(problem: FlowShop) -> int:
    return math.prod(count + 1 for count in problem.demand.values())


def count_last_products(problem: FlowShop, goal: Goal) -> int:
    """How many last products must be told apart."""
    return len(problem.demand) if len(problem.data.setups) > 1 or "setups" in goal.involved else 1


def is_timed(goal: Goal) -> bool:
    """Whether it matters when units finish."""
    return "makespan" in goal.involved or "flow_time" in goal.involved


def sums_fit(problem: FlowShop, goal: Goal) -> bool:
    """Whether every weighted sum stays within int64, as a proof needs."""
    terms = zip(ceilings_of(problem.data), goal.coefficients.tolist(), strict=True)
    return bool(sum(ceiling * weight for ceiling, weight in terms) < 2**62)


def step_sums(problem: FlowShop, goal: Goal) -> Ints:
    """`[from, to, 2]`: what setups add to the level and the value. Row -1 is the empty line."""
    products, on = len(problem.demand), goal.rows.T
    changes = 1 - np.eye(products + 1, products, dtype=np.int64)
    paid = np.vstack([setup_table(problem.data).sum(axis=2), np.zeros(products, dtype=np.int64)])
    sums: Ints = changes[..., np.newaxis] * on[SETUPS] + paid[..., np.newaxis] * on[SETUP_TIME]
    return np.ascontiguousarray(sums)


def index_states(problem: FlowShop) -> StateIndex:
    demand, units = problem.mix.counts, problem.mix.units
    placed = squares = weighted = np.zeros(1, dtype=np.int64)
    for count in demand:
        made = np.arange(count + 1)[:, np.newaxis]
        placed, squares = (placed + made).ravel(), (squares + made * made).ravel()
        weighted = (weighted + made * count).ravel()
    # The same three sums as in `raw_usage`.
    usage = units * squares - 2 * placed * weighted + placed * placed * (demand @ demand) // units
    return StateIndex(np.cumprod(demand + 1) // (demand + 1), usage)
