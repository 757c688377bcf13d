"""The cost to go of a run that is under way, where its limits tell more than the tables."""

import numpy as np
from numpy.typing import NDArray

from frontier.algorithms.line.charges import charge
from frontier.algorithms.line.data import FINITE, NEVER, ProblemData, unit_usage
from frontier.algorithms.line.lagrangian import Relaxation, cell
from frontier.core.arrays import Ints
from frontier.core.kernels import inner_kernel
from frontier.problems.line.rules import RuleArrays, leaves_room


@inner_kernel
def finish_run(
    data: ProblemData, relaxation: Relaxation, product: int, made: int, position: int, allowed: int
) -> int:
    """The cost to go of a product that takes this position, with so many units left to its run."""
    tables, demand = relaxation.tables, data.demand[product]
    weight = relaxation.weights.value * data.usage_weight
    row, offset = data.first_row[product] + made, position - made
    best, cost = NEVER, relaxation.weights.exit_penalty[product]
    # The caller knows that the run cannot reach the product's last unit.
    for at in range(position, position + allowed):
        if offset < tables.low[row]:
            break
        if cost + tables.placed[tables.start[row] + offset - tables.low[row]] >= best:
            break
        cost += weight * unit_usage(demand, data.slope[row], data.least[row], at)
        cost -= relaxation.multipliers[at]
        row += 1
        start, low, high = tables.start[row], tables.low[row], tables.high[row]
        leaving = charge(relaxation.weights.charges, True, product, at + 1)
        best = min(best, cost + leaving + cell(tables.waiting, start, low, high, offset + 1))
    return best


@inner_kernel
def rise_by_rules(
    data: ProblemData,
    rules: RuleArrays,
    relaxation: Relaxation,
    made: NDArray[np.int16],
    product: int,
    position: int,
    run: int,
    take: int,
    waits: Ints,
) -> int:
    """What a move's rank gains from the units that its run still owes; `NEVER` at a dead end.

    `run` is the length before the move, or -1 if that no longer matters. `take` and `waits` are the
    costs to go that the rank holds, of this product and of each other.
    """
    owed = 1 if run < 0 or position < rules.frozen else max(1, rules.least_run[product] - run)
    demand, done = data.demand[product], made[product]
    if done + owed > demand or not leaves_room(rules, made, product, owed, position):
        return NEVER
    if owed == 1:
        return 0
    tables, weights, rise = relaxation.tables, relaxation.weights, -take
    row, offset, allowed = data.first_row[product] + done, position - done, data.max_run - run
    for at in range(position, position + owed - 1):
        usage = unit_usage(demand, data.slope[row], data.least[row], at)
        rise += weights.value * data.usage_weight * usage - relaxation.multipliers[at]
        row += 1
    if offset < tables.low[row]:
        return NEVER
    if demand - done > allowed:
        more = owed - 1
        rest = finish_run(data, relaxation, product, done + more, position + more, allowed - more)
    else:
        rest = tables.placed[tables.start[row] + offset - tables.low[row]]
        rest += weights.exit_penalty[product]
    if rest >= FINITE:
        return NEVER
    for other in range(len(made)):
        if other != product and made[other] < data.demand[other]:
            row, offset = data.first_row[other] + made[other], position + owed - made[other]
            wait = cell(
                tables.waiting, tables.start[row], tables.low[row], tables.high[row], offset
            )
            if wait >= FINITE:
                return NEVER
            rise += wait - waits[other]
    return int(rise + rest)
