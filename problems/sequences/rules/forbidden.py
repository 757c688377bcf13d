"""Changeovers that are never made."""

from collections.abc import Sequence

import numpy as np

from frontier.core.arrays import Batch, Bools, Genes, Ints
from frontier.core.errors import InputError, shown, unknown
from frontier.problems.checks import check_list
from frontier.problems.labelled import as_name
from frontier.problems.sequences.rules.rule import Groups, Rule


def check_forbidden(
    pairs: object, names: Sequence[str], previous: str | None, noun: str = "product"
) -> tuple[tuple[str, str], ...] | None:
    """`previous` may start a pair, though none of it is to be built."""
    checked, known = dict[tuple[str, str], None](), set(names)
    for pair in check_list([] if pairs is None else pairs, "forbidden"):
        if len(check_list(pair, "Each pair in forbidden")) != 2:
            raise InputError(f"forbidden has the entry {shown(pair)}. Write [from, to].")
        pair = [as_name(name) for name in pair]
        for name, spare in zip(pair, (previous, None), strict=True):
            if not isinstance(name, str) or (name not in known and name != spare):
                raise unknown(f"{noun} in forbidden:", name, names)
        if pair[0] == pair[1]:
            raise InputError(
                f"forbidden pairs {shown(pair[0])} with itself, which is no changeover. "
                "To limit runs, use max_run."
            )
        checked[str(pair[0]), str(pair[1])] = None
    return tuple(checked) or None


class Forbidden(Rule):
    """The second of a pair never directly follows the first. The frozen units are exempt."""

    keys = ("forbidden",)

    def __init__(
        self, pairs: Sequence[tuple[str, str]], groups: Groups, previous: str | None, frozen: int
    ) -> None:
        self._groups, self._previous, self._frozen = groups, previous, frozen
        index = {name: number for number, name in enumerate(groups.names)}
        self.barred: Bools = np.zeros((len(index) + 1, len(index)), dtype=np.bool_)
        """`[from, to]`. The last row is from what is on the line before the plan."""
        for before, after in pairs:
            if before in index:
                self.barred[index[before], index[after]] = True
            if before == previous:
                self.barred[-1, index[after]] = True

    def breaches(self, batch: Batch) -> Ints:
        groups = self._groups.of_product[batch]
        broken = self.barred[np.insert(groups[:, :-1], 0, -1, axis=1), groups].astype(np.int64)
        broken[:, : self._frozen] = 0
        return broken

    def explain(self, genes: Genes, position: int) -> str:
        names, groups = self._groups.names, self._groups.of_product[genes]
        before = names[groups[position - 1]] if position else self._previous
        return (
            f"At position {position + 1}, {shown(names[groups[position]])} follows "
            f"{shown(before)}, but that changeover is forbidden."
        )

    def why_infeasible(self) -> str | None:
        if self._frozen:
            return None
        names = self._groups.names
        allowed = ~self.barred[:-1] & ~np.eye(len(names), dtype=np.bool_)
        for axis, can, place in ((0, "follow", "first"), (1, "be followed by", "last")):
            if len(stuck := np.flatnonzero(~allowed.any(axis=axis))) > 1:
                return (
                    f"Neither {shown(names[stuck[0]])} nor {shown(names[stuck[1]])} may {can} "
                    f"any other, and only one can come {place}."
                )
        return None
