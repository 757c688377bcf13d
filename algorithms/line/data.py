"""A line and a pair of objectives as the arrays that the kernels share.

Raw usage is a constant plus one term a unit, quadratic in the unit's position. Setups and
their costs add one term a pair of neighbours.
"""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.goal import Goal
from frontier.core.kernels import inner_kernel
from frontier.problems.line.problem import Line

NEVER = 2**62
"""The cost of what cannot be done. Sums wear it down, but never to `FINITE`."""
FINITE = 2**61
MAX_SUM = 2**57
"""The most that one weighted objective may add up to, so that no sum of several overflows."""


class ProblemData(NamedTuple):
    """Products that no objective tells apart are *twins*, and share one *row* for each unit."""

    units: int
    max_run: int
    """The number of units if there is no limit."""
    start: int
    """The product already on the line, or the number of products if there is none."""
    usage_weight: int
    """1 if the value is usage, else 0."""
    has_costs: bool
    base_value: int
    """What the value holds besides the units' terms and the steps."""
    most_level: int
    most_value: int
    demand: Ints
    twin: Ints
    """The twin before each product, or -1."""
    copies: Ints
    """For the first of some twins their number, for the others 0."""
    first_row: Ints
    owner: Ints
    """By row: the first product that uses it."""
    slope: Ints
    least: Ints
    """By row: the arguments of `unit_usage`."""
    level_step: Ints
    """`[from, to]`, with an extra row for an empty line and an extra column for the end."""
    value_step: Ints


@inner_kernel
def unit_usage(demand: int, slope: int, least: int, position: int) -> int:
    """The term of a unit at a position (from 0). It is 0 at the unit's best position."""
    return (position + 1) * (demand * position - slope) - least


def problem_data(problem: Line, goal: Goal) -> ProblemData:
    demand, units = problem.mix.counts.copy(), problem.mix.units
    twin, leader = _twins(problem, goal)
    copies = np.bincount(leader, minlength=len(demand)).astype(np.int64)
    rows = np.where(copies > 0, demand, 0)
    first_row = (np.cumsum(rows) - rows)[leader]
    owner = np.repeat(np.arange(len(demand), dtype=np.int64), rows)
    slope = units * (2 * (np.arange(len(owner)) - first_row[owner]) + 1)
    best = slope // (2 * demand[owner])
    least = (best + 1) * (demand[owner] * best - slope)

    level, value = goal.objectives
    made = np.arange(units) - np.repeat(np.cumsum(demand) - demand, demand)
    order, positions = problem.mix.batch_order(), np.arange(units)
    row = first_row[order] + made
    terms = (positions + 1) * (demand[order] * positions - slope[row]) - least[row]
    base_usage = int(problem.score_batch(order[np.newaxis])[0, 1] - terms.sum())
    most = {
        "setups": most_setups(problem),
        "usage": units**2 * int(demand @ demand),
        "setup_cost": units * int(problem.cost_ticks.max()),
    }
    return ProblemData(
        units=units,
        max_run=problem.run_limit,
        start=len(demand) if problem.previous_index < 0 else problem.previous_index,
        usage_weight=int(value == "usage"),
        has_costs="setup_cost" in goal.objectives,
        base_value=base_usage if value == "usage" else 0,
        most_level=most[level],
        most_value=most[value],
        demand=demand,
        twin=twin,
        copies=copies,
        first_row=first_row,
        owner=owner,
        slope=slope,
        least=least,
        level_step=_steps(problem, level),
        value_step=_steps(problem, value),
    )


def _twins(problem: Line, goal: Goal) -> tuple[Ints, Ints]:
    """For each product, the twin before it and the first of its twins."""
    products = len(problem.demand)
    twin, leader = np.full(products, -1, dtype=np.int64), np.arange(products, dtype=np.int64)
    latest: dict[int, int] = {}
    if "setup_cost" not in goal.objectives:
        for product, count in enumerate(problem.demand.values()):
            if product != problem.previous_index:
                if count in latest:
                    twin[product], leader[product] = latest[count], leader[latest[count]]
                latest[count] = product
    return twin, leader


def _steps(problem: Line, objective: str) -> Ints:
    """What each pair of neighbours adds to an objective. Usage has no such part."""
    products = len(problem.demand)
    steps = np.zeros((products + 1, products + 1), dtype=np.int64)
    if objective == "setups":
        steps[:, :products] = 1
        np.fill_diagonal(steps, 0)
    elif objective == "setup_cost":
        steps[:products, :products] = problem.cost_ticks
    return steps


def fewest_runs(problem: Line) -> Ints:
    """The runs that each product needs by the run limit alone."""
    return -(-problem.mix.counts // problem.run_limit)


def fewest_setups(problem: Line) -> int:
    """Exact for the run limit and the previous product, and a lower bound under further rules."""
    runs, previous = fewest_runs(problem), problem.previous_index
    # The runs of one product need others between them, and then that product must open.
    alternating = 2 * int(runs.max()) - 1
    if alternating >= runs.sum():
        return alternating - (previous == int(runs.argmax()))
    return int(runs.sum()) - (previous >= 0)


def most_setups(problem: Line) -> int:
    """The setups of a sequence that alternates products as far as the demand allows."""
    demand, units = problem.mix.counts, problem.mix.units
    alternating = 2 * (units - int(demand.max())) + 1
    if alternating <= units:
        return alternating - (problem.previous_index == int(demand.argmax()))
    return units
