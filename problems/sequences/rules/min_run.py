"""The least number of units in a run."""

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.errors import shown
from frontier.problems.sequences.mix import Mix, counted
from frontier.problems.sequences.rules.rule import Rule, lengths_so_far


class MinRun(Rule):
    """Every run has `limit` units, or its product's whole demand if that is less.

    Runs that end within the frozen units are exempt.
    """

    keys = ("min_run",)

    def __init__(self, limit: int, mix: Mix, frozen: int, max_run: int | None) -> None:
        self._limit, self._mix, self._frozen, self._max_run = limit, mix, frozen, max_run
        self.least: Ints = np.minimum(mix.counts, min(limit, mix.units))
        """By product."""

    def breaches(self, batch: Batch) -> Ints:
        ends = np.diff(batch, axis=1, append=-1) != 0
        ends[:, : self._frozen] = False
        missing: Ints = np.maximum(0, self.least[batch] - lengths_so_far(batch)) * ends
        return missing

    def explain(self, genes: Genes, position: int) -> str:
        length = int(lengths_so_far(genes[np.newaxis])[0, position])
        return (
            f"From position {position - length + 2}, {shown(self._mix.products[genes[position]])} "
            f"runs for {counted(length, 'unit')}, but min_run is {self._limit}."
        )

    def why_infeasible(self) -> str | None:
        if self._frozen or self._max_run is None:
            return None
        for (name, count), least in zip(self._mix.demand.items(), self.least.tolist(), strict=True):
            if -(-count // self._max_run) * least > count:
                return (
                    f"The {count} units of {shown(name)} cannot be split into runs of at least "
                    f"{least} (min_run) and at most {self._max_run} (max_run)."
                )
        return None
