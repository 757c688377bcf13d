"""The plain dynamic programme for a small line, with a full table by the number of setups.

It prunes nothing, but it is one short kernel: a first run need not compile the bounds, the beam
search and the local search. A state is the units made of each product, as a mixed-radix number,
and the product whose run has just ended.
"""

import math

import numpy as np
from numpy.typing import NDArray

from frontier.algorithms.line.data import FINITE, ProblemData
from frontier.core.arrays import Batch, Ints
from frontier.core.goal import Goal
from frontier.core.kernels import lean_kernel
from frontier.problems.line.problem import Line

MOST_CELLS = 4_000_000
_MOST_UNITS = 80
"""Above it, runs are so long that the search with bounds is faster."""


def fits_table(problem: Line, goal: Goal) -> bool:
    counts = math.prod(count + 1 for count in problem.demand.values())
    cells = counts * (len(problem.demand) + 1) * (problem.mix.units + 1)
    is_plain = problem.active_rules() <= {"max_run"} and goal.objectives[0] == "setups"
    return is_plain and problem.mix.units <= _MOST_UNITS and cells <= MOST_CELLS


def best_plans(data: ProblemData) -> Batch:
    """The best plan for every number of setups that can occur."""
    demand, units, products = data.demand, data.units, len(data.demand)
    made = np.indices((demand + 1).tolist(), dtype=np.int64).reshape(products, -1).T
    strides = np.cumprod([1, *(demand[:0:-1] + 1)])[::-1].astype(np.int64)
    deviations = units * made - np.outer(made.sum(axis=1), demand)
    usage = data.usage_weight * ((deviations**2).sum(axis=1) // units)
    longest = np.ascontiguousarray(np.minimum(demand - made, data.max_run))
    best = np.full((len(made), products + 1, units + 1), FINITE)
    best[0, data.start, 0] = 0
    came = np.zeros((*best.shape, 2), dtype=np.int16)
    _fill(best, came, usage, longest, strides, data.value_step)

    levels = np.flatnonzero(best[-1].min(axis=0) < FINITE).tolist()
    plans = np.empty((len(levels), units), dtype=np.int32)
    for plan, setups in zip(plans, levels, strict=True):
        state, product, end = len(made) - 1, int(best[-1, :, setups].argmin()), units
        while state:
            before, length = came[state, product, setups].tolist()
            plan[end - length : end] = product
            state, end = state - length * strides[product], end - length
            product, setups = before, setups - (before != product)
    return plans


@lean_kernel
def _fill(
    best: Ints, came: NDArray[np.int16], usage: Ints, longest: Ints, strides: Ints, costs: Ints
) -> None:
    """Extend each state by each run. `came` takes the product before a run, and its length.

    `best[state, last product, setups]` is the least value. `usage` is what reaching a state adds,
    and `longest[state, product]` is the longest run that may follow.
    """
    for state in range(best.shape[0]):
        for last in range(best.shape[1]):
            for setups in range(best.shape[2]):
                if best[state, last, setups] >= FINITE:
                    continue
                for product in range(len(strides)):
                    if product == last and state:
                        continue
                    value = best[state, last, setups] + costs[last, product]
                    reached, level = state, setups + (product != last)
                    for length in range(1, longest[state, product] + 1):
                        reached += strides[product]
                        value += usage[reached]
                        if value < best[reached, product, level]:
                            best[reached, product, level] = value
                            came[reached, product, level, 0] = last
                            came[reached, product, level, 1] = length
