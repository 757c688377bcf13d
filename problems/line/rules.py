"""A line's rules together, as arrays for kernels that build a sequence from its start.

Units are numbered product by product, as in `Mix.batch_order`, and positions count from 0.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frontier.core.arrays import Bools, Genes, Ints
from frontier.core.kernels import inner_kernel, kernel
from frontier.problems.sequences.mix import Mix
from frontier.problems.sequences.rules.forbidden import Forbidden
from frontier.problems.sequences.rules.max_run import can_finish
from frontier.problems.sequences.rules.min_run import MinRun
from frontier.problems.sequences.rules.rule import Rule
from frontier.problems.sequences.rules.windows import Windows

_STEPS_PER_UNIT = 30
_FURTHER_ORDERS = 6


class RuleArrays(NamedTuple):
    frozen: int
    """How many positions are fixed."""
    barred: Bools
    """`[from, to]`, with an extra row for the start and an extra column for the end."""
    least_run: Ints
    first_unit: Ints
    earliest: Ints
    latest: Ints
    """By unit. Both rise by at least 1 from one unit of a product to its next."""
    next_deadline: Ints
    """By position, the first deadline there or later. A deadline is a position with units due."""
    due_by: NDArray[np.int16]
    """`[deadline, product]`: the units due by then."""
    spare: Ints
    """By deadline, the positions up to it that those units leave free."""
    most_padding: int
    """The most units that `min_run` can add to those due."""


def rule_arrays(mix: Mix, rules: Sequence[Rule]) -> RuleArrays | None:
    """None if there is no rule but `max_run`."""
    windows, forbidden, min_run = (
        next((rule for rule in rules if isinstance(rule, kind)), None)
        for kind in (Windows, Forbidden, MinRun)
    )
    if not (windows or forbidden or min_run):
        return None
    if not isinstance(windows, Windows):
        windows = Windows(mix, None, None, None)
    products, product = len(mix.counts), mix.batch_order()
    barred = np.zeros((products + 1, products + 1), dtype=np.bool_)
    if isinstance(forbidden, Forbidden):
        barred[:, :products] = forbidden.barred
    least_run = min_run.least if isinstance(min_run, MinRun) else np.ones_like(mix.counts)

    earliest, latest = windows.earliest.copy(), windows.latest.copy()
    for first, count in zip(windows.first_unit.tolist(), mix.counts.tolist(), strict=True):
        own, made = slice(first, first + count), np.arange(count)
        earliest[own] = np.maximum.accumulate(earliest[own] - made) + made
        latest[own] = np.minimum.accumulate((latest[own] - made)[::-1])[::-1] + made
    deadlines, deadline_of = np.unique(windows.latest, return_inverse=True)
    due_at = np.zeros((len(deadlines), products), dtype=np.int16)
    np.add.at(due_at, (deadline_of, product), 1)
    due_by = due_at.cumsum(axis=0, dtype=np.int16)
    return RuleArrays(
        frozen=len(windows.frozen),
        barred=barred,
        least_run=least_run,
        first_unit=windows.first_unit,
        earliest=earliest,
        latest=latest,
        next_deadline=np.searchsorted(deadlines, np.arange(mix.units)),
        due_by=due_by,
        spare=deadlines + 1 - due_by.sum(axis=1, dtype=np.int64),
        most_padding=int((least_run - 1).sum()),
    )


@inner_kernel
def may_change(rules: RuleArrays, last: int, run: int, product: int, position: int) -> bool:
    """Whether a product may follow a run of another. A `run` of 0 stands for one long enough."""
    if position < rules.frozen:
        return True
    is_short = position > rules.frozen and run > 0 and run < rules.least_run[last]
    return not (is_short or rules.barred[last, product])


@inner_kernel
def leaves_room(
    rules: RuleArrays, made: NDArray[np.int16], product: int, taken: int, position: int
) -> bool:
    """Whether all deadlines can be met if a product takes so many positions from this one on.

    With windows alone this is exact (Horn 1974). Under `min_run`, every run that a deadline calls
    for is padded to its least length, but for one that may straddle the deadline.
    """
    if position < rules.frozen:
        return True
    # The units made that are not yet due. They only get fewer from one deadline to the next.
    early = len(rules.latest)
    for deadline in range(rules.next_deadline[position + taken - 1], len(rules.spare)):
        if early + rules.most_padding <= rules.spare[deadline]:
            continue
        early = padding = straddling = 0
        for other in range(len(made)):
            needed = rules.due_by[deadline, other] - made[other] - taken * (other == product)
            if needed <= 0:
                early -= needed
            elif other != product and needed < rules.least_run[other]:
                padding += rules.least_run[other] - needed
                straddling = max(straddling, rules.least_run[other] - needed)
        if early + padding - straddling > rules.spare[deadline]:
            return False
        if early + rules.most_padding == 0:
            break
    return True


def mend(genes: Genes, rules: RuleArrays, demand: Ints, max_run: int, previous: int) -> bool:
    """Reorder in place to keep all rules, and tell if that worked. `previous` may be -1."""
    plan, runs = np.empty_like(genes), np.empty(len(genes), dtype=np.int64)
    for wanted in _preferences(genes, rules, demand):
        made, left = np.zeros(len(demand), dtype=np.int16), demand.copy()
        if _backtrack(rules, wanted, max_run, previous, made, left, plan, runs):
            genes[:] = plan
            return True
    return False


def _preferences(genes: Genes, rules: RuleArrays, demand: Ints) -> Iterator[Ints]:
    """By unit, its position: as given, then in a few orders with one run for each deadline.

    Those waste the fewest positions on padding runs to their least length.
    """
    given = np.argsort(genes, kind="stable")
    yield given
    products = np.repeat(np.arange(len(demand)), demand)
    deadlines = rules.next_deadline[np.minimum(rules.latest, len(genes) - 1)]
    rng = np.random.default_rng(given[rules.first_unit])
    for _ in range(_FURTHER_ORDERS):
        turns = rng.random((len(rules.spare), len(demand)))[deadlines, products]
        yield np.argsort(np.lexsort((turns, deadlines)))


@kernel
def _backtrack(
    rules: RuleArrays,
    wanted: Ints,
    max_run: int,
    previous: int,
    made: NDArray[np.int16],
    left: Ints,
    plan: Genes,
    runs: Ints,
) -> bool:
    """Fill `plan` depth first, for a limited number of steps, trying units by `wanted` position."""
    units, position, tried = len(plan), 0, -1
    for _ in range(_STEPS_PER_UNIT * units):
        product, first = -1, units
        for other in range(len(left)):
            if left[other] and tried < wanted[rules.first_unit[other] + made[other]] < first:
                product, first = other, wanted[rules.first_unit[other] + made[other]]
        if product < 0:
            if position == 0:
                return False
            position -= 1
            product = plan[position]
            made[product] -= 1
            left[product] += 1
            tried = wanted[rules.first_unit[product] + made[product]]
            continue
        tried, unit = first, rules.first_unit[product] + made[product]
        last, run = (plan[position - 1], runs[position - 1]) if position else (previous, 0)
        if product != last:
            if not may_change(rules, last, run, product, position):
                continue
            is_free = position > 0 and position >= rules.frozen
            if is_free and -(-left[last] // max_run) * rules.least_run[last] > left[last]:
                continue
            run = 0
        owed = 1 if position < rules.frozen else max(1, rules.least_run[product] - run)
        if owed > left[product] or rules.earliest[unit + owed - 1] > position + owed - 1:
            continue
        if position > rules.latest[unit] or not leaves_room(rules, made, product, owed, position):
            continue
        left[product] -= 1
        if max_run < units and not can_finish(left, product, run + 1, max_run):
            left[product] += 1
            continue
        made[product] += 1
        plan[position], runs[position] = product, run + 1
        position, tried = position + 1, -1
        if position == units:
            return True
    return False
