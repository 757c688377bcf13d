"""What a rule on a sequence provides. That is all that the general searches need."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.errors import RuleError


class Rule(ABC):
    """Positions count from 0 in arrays, and from 1 in sentences."""

    keys: tuple[str, ...]
    """The problem's arguments that it stands for."""
    kept_by_moves = False
    """Whether the moves of `SequenceProblem` never break it."""

    @abstractmethod
    def breaches(self, batch: Batch) -> Ints:
        """`[row, position]`: by how many units or positions it is broken there, mostly 0."""

    @abstractmethod
    def explain(self, genes: Genes, position: int) -> str:
        """A sentence on the first breach, which is at this position."""

    def repair(self, genes: Genes) -> None:  # noqa: B027
        """Reorder in place toward keeping it, if there is a quick way."""

    def why_infeasible(self) -> str | None:
        """A sentence that shows that no plan keeps it, if that is plain at once."""
        return None


class Groups(NamedTuple):
    """Products between which no setup is needed. On a line, each product is a group."""

    names: tuple[str, ...]
    of_product: Genes

    @classmethod
    def singletons(cls, products: tuple[str, ...]) -> "Groups":
        return cls(products, np.arange(len(products), dtype=np.int32))


def lengths_so_far(batch: Batch) -> Ints:
    """`[row, position]`: the length of the run that is under way, this position included."""
    positions = np.arange(batch.shape[1])
    starts = np.where(np.diff(batch, axis=1, prepend=-1) != 0, positions, 0)
    lengths: Ints = positions + 1 - np.maximum.accumulate(starts, axis=1)
    return lengths


def refuse_breaches(rules: Iterable[Rule], genes: Genes) -> None:
    """Raise InputError for the breach that comes first in the sequence."""
    found = [(np.flatnonzero(rule.breaches(genes[np.newaxis])), rule) for rule in rules]
    if firsts := [(int(positions[0]), rule) for positions, rule in found if len(positions)]:
        position, rule = min(firsts, key=lambda first: first[0])
        raise RuleError(rule.explain(genes, position), position)
