"""The heuristics of Yeloglu (2020)."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from frontier.algorithms.customer_orders.catalog import InsertionTabuSettings, lists_every_total
from frontier.core.arrays import Flag, Ints
from frontier.core.kernels import kernel, stopped
from frontier.core.run import Run
from frontier.problems.customer_orders.data import ProblemData, order_times
from frontier.problems.customer_orders.decoders import by_orders, by_products
from frontier.problems.customer_orders.problem import CustomerOrders

_NOT_SCORED = 2**62


class Step(NamedTuple):
    """The sequences of products that one step compares, and the one that it takes."""

    trials: Ints
    totals: Ints
    taken: int | None


def shortest_total_time(run: Run[CustomerOrders], settings: object) -> None:
    problem = run.problem
    orders = np.argsort(order_times(problem.data), kind="stable")
    run.offer(by_orders(problem.data, orders, 0.0, 0.0))
    if not problem.saves_setups and not lists_every_total(run.goal):
        run.prove()


def insertion(run: Run[CustomerOrders], settings: object) -> None:
    _offer(run, _insert_all(run))


def insertion_tabu(run: Run[CustomerOrders], settings: InsertionTabuSettings) -> None:
    problem, swaps = run.problem, 0
    sequence = _insert_all(run)
    first = int(total_completions(problem.data, sequence[np.newaxis], np.zeros_like(run.flag))[0])
    least = first
    run.report("tabu search")
    for step in tabu_steps(problem.data, sequence, settings, run.flag):
        if step.taken is not None:
            swaps += 1
            if step.totals[step.taken] < least:
                sequence, least = step.trials[step.taken], step.totals[step.taken]
    _offer(run, sequence)
    run.detail(after_insertion=problem.scale("total_completion").value(first), swaps=swaps)


def _offer(run: Run[CustomerOrders], sequence: Ints) -> None:
    run.offer(by_products(run.problem.data, sequence))
    run.detail(product_sequence=[run.problem.ordered_products[j] for j in sequence.tolist()])


def _insert_all(run: Run[CustomerOrders]) -> Ints:
    """After a stop, the products not yet inserted go to the end."""
    waiting = priorities(run.problem.data)
    sequence = waiting[:1]
    for step in insertion_steps(run.problem.data, run.flag):
        sequence = step.trials[step.taken]
        run.report("inserting", len(sequence) / len(waiting))
    return np.concatenate([sequence, waiting[len(sequence) :]])


def priorities(data: ProblemData) -> Ints:
    """The products that most orders want come first."""
    return np.argsort(-np.diff(data.lot_first), kind="stable")


def insertion_steps(data: ProblemData, flag: Flag) -> Iterator[Step]:
    waiting = priorities(data)
    sequence = waiting[:1]
    for product in waiting[1:]:
        # A tie goes to the earliest position, except that the first two keep their priority.
        positions = (1, 0) if len(sequence) == 1 else range(len(sequence) + 1)
        trials = np.stack([np.insert(sequence, position, product) for position in positions])
        totals = total_completions(data, trials, flag)
        if stopped(flag):
            return
        taken = int(totals.argmin())
        sequence = trials[taken]
        yield Step(trials, totals, taken)


def tabu_steps(
    data: ProblemData, sequence: Ints, settings: InsertionTabuSettings, flag: Flag
) -> Iterator[Step]:
    """Take the best swap that is not tabu, until it would make the plan worse."""
    limit = 2 * len(sequence) - 1 if settings.iterations is None else settings.iterations
    tabu: deque[set[int]] = deque(maxlen=settings.tenure)
    current = total_completions(data, sequence[np.newaxis], flag)[0]
    for _ in range(limit):
        pairs = [set(sequence[left : left + 2].tolist()) for left in range(len(sequence) - 1)]
        lefts = np.flatnonzero([pair not in tabu for pair in pairs])
        if not len(lefts):
            return
        trials, rows = np.tile(sequence, (len(lefts), 1)), np.arange(len(lefts))
        trials[rows, lefts], trials[rows, lefts + 1] = sequence[lefts + 1], sequence[lefts]
        totals = total_completions(data, trials, flag)
        best = int(totals.argmin())
        if stopped(flag) or totals[best] > current:
            yield Step(trials, totals, None)
            return
        tabu.append(pairs[lefts[best]])
        sequence, current = trials[best], totals[best]
        yield Step(trials, totals, best)


@kernel
def total_completions(data: ProblemData, sequences: Ints, flag: Flag) -> Ints:
    """The total completion of sequences of all or some products, each lot in its best sequence.

    An order ends with the last of its products that is present, and counts 0 if none is.
    """
    totals = np.full(len(sequences), _NOT_SCORED, dtype=np.int64)
    last = np.empty(len(data.first) - 1, dtype=np.int64)
    for row in range(len(sequences)):
        if stopped(flag):
            break
        for product in sequences[row]:
            for index in range(data.lot_first[product], data.lot_first[product + 1]):
                last[data.order[data.lots[index]]] = product
        clock = total = 0
        for product in sequences[row]:
            clock += data.setup[product]
            deferred = 0
            for index in range(data.lot_first[product], data.lot_first[product + 1]):
                sublot = data.lots[index]
                if last[data.order[sublot]] == product:
                    clock += data.work[sublot]
                    total += clock
                else:
                    deferred += data.work[sublot]
            clock += deferred
        totals[row] = total
    return totals
