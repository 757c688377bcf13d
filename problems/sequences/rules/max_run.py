"""The limit on how many units of one product may follow each other."""

from collections.abc import Mapping

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.errors import InputError, shown
from frontier.core.kernels import kernel
from frontier.problems.checks import check_whole
from frontier.problems.sequences.rules.rule import Groups, Rule, lengths_so_far


def check_max_run(max_run: object, demand: Mapping[str, int]) -> int | None:
    """`demand` is by group, where products share a setup."""
    if max_run is None:
        return None
    limit, units = check_whole(max_run, "max_run"), sum(demand.values())
    product, count = max(demand.items(), key=lambda item: item[1])
    others = units - count
    if count > limit * (others + 1):
        raise InputError(
            f"max_run is {limit}, but the {count} units of {shown(product)} then need "
            f"{-(-count // limit)} runs, and only {others} other units can separate them. "
            f"Raise max_run to {-(-count // (others + 1))} or more."
        )
    return limit


class MaxRun(Rule):
    """At most `limit` units of one group in a row."""

    keys = ("max_run",)

    def __init__(self, limit: int, groups: Groups) -> None:
        self.limit, self._groups = limit, groups
        self.kept_by_moves = len(groups.names) == len(groups.of_product)

    def breaches(self, batch: Batch) -> Ints:
        return (lengths_so_far(self._groups.of_product[batch]) > self.limit).astype(np.int64)

    def explain(self, genes: Genes, position: int) -> str:
        groups, start = self._groups.of_product[genes], position - self.limit
        length = int(np.append(groups[start:] != groups[start], True).argmax())
        return (
            f"From position {start + 1}, {shown(self._groups.names[groups[start]])} runs {length} "
            f"times in a row, but max_run is {self.limit}."
        )

    def repair(self, genes: Genes) -> None:
        groups = self._groups.of_product[genes]
        by_group = genes[np.argsort(groups, kind="stable")]
        break_long_runs(groups, np.bincount(groups), min(self.limit, len(genes)))
        genes[np.argsort(groups, kind="stable")] = by_group


@kernel
def longest_run(sequence: Genes) -> int:
    """The most equal neighbours in a row."""
    longest = length = 1
    for index in range(1, len(sequence)):
        length = length + 1 if sequence[index] == sequence[index - 1] else 1
        longest = max(longest, length)
    return longest


@kernel
def can_finish(left: Ints, last: int, run: int, max_run: int) -> bool:
    """Whether the units left can follow a run of `last` of this length within the limit."""
    units = left.sum()
    for product in range(len(left)):
        room = max_run * (units - left[product] + 1) - (run if product == last else 0)
        if left[product] > room:
            return False
    return run <= max_run


@kernel
def break_long_runs(sequence: Genes, demand: Ints, max_run: int) -> None:
    """Mend a sequence in place: each position takes the earliest unit that keeps it feasible."""
    if longest_run(sequence) <= max_run:
        return
    left = np.empty(len(demand), dtype=np.int64)
    for product in range(len(demand)):
        left[product] = demand[product]
    last, run = -1, 0
    for position in range(len(sequence)):
        refused = -1
        for source in range(position, len(sequence)):
            product = sequence[source]
            if product == refused:
                continue
            length = run + 1 if product == last else 1
            left[product] -= 1
            if can_finish(left, product, length, max_run):
                for index in range(source, position, -1):
                    sequence[index] = sequence[index - 1]
                sequence[position], last, run = product, product, length
                break
            left[product] += 1
            refused = product
