"""The counts that the first units of a sequence can hold, each under one number."""

import math
from typing import NamedTuple

import numpy as np

from frontier.algorithms.flowshop.weights import Weights
from frontier.core.arrays import Ints
from frontier.problems.flowshop.evaluation import SETUPS
from frontier.problems.flowshop.problem import FlowShop


class Lattice(NamedTuple):
    """A *code* is `counts @ strides`. A *state* is a code with the last product."""

    strides: Ints
    usage: Ints
    """By code: the raw usage that its position adds."""


def codes_in(problem: FlowShop) -> int:
    return math.prod(count + 1 for count in problem.demand.values())


def lasts_in(problem: FlowShop, weights: Weights) -> int:
    """How many last products must be told apart."""
    return len(problem.demand) if len(problem.shop.setups) > 1 or weights.counts(SETUPS) else 1


def lattice_of(problem: FlowShop) -> Lattice:
    demand, units = problem.mix.counts, problem.mix.units
    placed = squares = weighted = np.zeros(1, dtype=np.int64)
    for count in demand:
        made = np.arange(count + 1)[:, np.newaxis]
        placed, squares = (placed + made).ravel(), (squares + made * made).ravel()
        weighted = (weighted + made * count).ravel()
    # The same three sums as in `raw_usage`.
    usage = units * squares - 2 * placed * weighted + placed * placed * (demand @ demand) // units
    return Lattice(np.cumprod(demand + 1) // (demand + 1), usage)
