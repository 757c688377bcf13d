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
from frontier.problems.line.rules import RuleArrays

NEVER = 2**62
"""The cost of what cannot be done. Sums wear it down, but never to `FINITE`."""
FINITE = 2**61
MAX_SUM = 2**57
"""The most that one weighted objective may add up to, so that no sum of several overflows."""
_MOST_CHARGE_CELLS = 4_000_000


class ProblemData(NamedTuple):
    """Products that nothing tells apart are *twins*, and share one *row* for each unit."""

    units: int
    max_run: int
    """The number of units if there is no limit."""
    min_run: int
    start: int
    """The product already on the line, or the number of products if there is none."""
    usage_weight: int
    """1 if the value is usage, else 0."""
    has_costs: bool
    has_charges: bool
    """Whether changeovers differ, and are few enough for multipliers at every position."""
    is_reversible: bool
    """Whether every plan is one backwards too, with the same scores."""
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
    low: Ints
    high: Ints
    """By row, its window: the other products' units before it are from `low` to under `high`."""
    middle: Ints
    """By row, the best such number."""
    level_step: Ints
    """`[from, to]`, with an extra row for an empty line and an extra column for the end."""
    value_step: Ints
    rules: RuleArrays | None
    """With None, kernels are compiled without their tests of these rules."""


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
    number = np.arange(len(owner)) - first_row[owner]
    low, high = (ends[(np.cumsum(demand) - demand)[owner] + number] for ends in _windows(problem))
    middle = (2 * number + 1) * (units - demand[owner]) // (2 * demand[owner])
    slope = units * (2 * number + 1)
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
        min_run=min(problem.min_run or 1, units),
        start=len(demand) if problem.previous_index < 0 else problem.previous_index,
        usage_weight=int(value == "usage"),
        has_costs="setup_cost" in goal.objectives,
        has_charges=("setup_cost" in goal.objectives or bool(problem.forbidden))
        and 1 < len(demand) ** 2 <= _MOST_CHARGE_CELLS // (units + 1)
        and max(most[level], most[value]) <= MAX_SUM,
        is_reversible="setup_cost" not in goal.objectives
        and problem.previous_index < 0
        and problem.active_rules() <= {"max_run", "min_run"},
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
        low=low,
        high=high,
        middle=np.clip(middle, low, high - 1),
        level_step=_steps(problem, level),
        value_step=_steps(problem, value),
        rules=problem.rule_arrays,
    )


def _windows(problem: Line) -> tuple[Ints, Ints]:
    """`ProblemData.low` and `high`, by unit."""
    demand, rules = problem.mix.counts, problem.rule_arrays
    if rules is None:
        high = np.repeat(problem.mix.units - demand + 1, demand)
        return np.zeros_like(high), high
    made = np.arange(problem.mix.units) - np.repeat(rules.first_unit, demand)
    return rules.earliest - made, rules.latest - made + 1


def _twins(problem: Line, goal: Goal) -> tuple[Ints, Ints]:
    """For each product, the twin before it and the first of its twins."""
    products = len(problem.demand)
    twin, leader = np.full(products, -1, dtype=np.int64), np.arange(products, dtype=np.int64)
    latest: dict[int, int] = {}
    if "setup_cost" not in goal.objectives and not problem.forbidden:
        named = {problem.previous, *(problem.due or ()), *(problem.release or ())}
        named.update(problem.frozen or ())
        for product, (name, count) in enumerate(problem.demand.items()):
            if name not in named:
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
    """The runs that each product needs by the run limit and its windows."""
    if problem.rule_arrays is None:
        return -(-problem.mix.counts // problem.run_limit)
    # All units of a run have as many other units before them, so their windows must overlap.
    low, high = (ends.tolist() for ends in _windows(problem))
    runs, first, limit = np.zeros_like(problem.mix.counts), 0, problem.run_limit
    for unit, product in enumerate(problem.mix.batch_order().tolist()):
        if not runs[product] or low[unit] >= high[first] or unit - first == limit:
            runs[product] += 1
            first = unit
    return runs


def most_runs(problem: Line) -> Ints:
    """The runs that each product can have by `min_run` and the frozen start."""
    demand, rules = problem.mix.counts, problem.rule_arrays
    if rules is None:
        return demand
    frozen = np.array([problem.mix.index[name] for name in problem.frozen or ()], dtype=np.int64)
    heads = frozen[np.diff(frozen, prepend=-1) != 0]
    left = demand - np.bincount(frozen, minlength=len(demand))
    runs: Ints = np.bincount(heads, minlength=len(demand)) + left // rules.least_run
    return runs


def fewest_setups(problem: Line) -> int:
    """Exact for the run limit and the previous product, and a lower bound under further rules."""
    runs, previous, rules = fewest_runs(problem), problem.previous_index, problem.rule_arrays
    if rules and previous >= 0 and rules.earliest[rules.first_unit[previous]]:
        previous = -1
    # The runs of one product need others between them, and then that product must open.
    alternating = 2 * int(runs.max()) - 1
    if alternating >= runs.sum():
        return alternating - (previous == int(runs.argmax()))
    return int(runs.sum()) - (previous >= 0)


def most_setups(problem: Line) -> int:
    """The setups if products alternate as far as their runs allow; under rules, an upper bound."""
    runs = most_runs(problem)
    total = int(runs.sum())
    alternating = 2 * (total - int(runs.max())) + 1
    if alternating <= total:
        return alternating - (problem.previous_index == int(runs.argmax()))
    return total
