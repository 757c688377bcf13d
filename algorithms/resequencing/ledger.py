"""The best bound at every number of setups, and which levels are still open."""

import numpy as np

from frontier.algorithms.resequencing.dp import Ending
from frontier.algorithms.resequencing.dp_stage import NONE
from frontier.core.arrays import Bools, Floats, Ints
from frontier.core.run import Run
from frontier.problems.resequencing.problem import Resequencing

_MOST_LEVELS_PUBLISHED = 20_000


class Ledger:
    """For a Pareto goal a level stands for that many setups *or fewer*, else for just that many."""

    def __init__(self, run: Run[Resequencing]) -> None:
        problem, units = run.problem, run.problem.mix.units
        self._run = run
        self.pareto = not run.goal.all_levels
        self.levels = np.arange(problem.processes * units + 1)
        furthest = sum((count * (units - count)) ** 2 for count in problem.demand.values())
        self.ceiling = min(problem.processes * furthest, 2**61)
        """No plan has a larger raw usage, so a bound above it rules a level out."""
        self.top_price = min(4 * self.ceiling + 1, 2**58 // len(self.levels))
        """Enough to put setups before usage, unless sums would then overflow."""
        self._lower = np.zeros(len(self.levels), dtype=np.int64)
        last_runs = int((-(-problem.mix.counts // problem.data.max_run)).sum())
        self.rule_out_below((problem.processes - 1) * len(problem.demand) + last_runs)

    def known(self) -> Ints:
        """The least usage found at each level; just above the ceiling where there is no plan."""
        entries = self._run.entries()
        setups = np.array([entry.level for entry in entries], dtype=np.int64)
        usage = np.array([entry.value for entry in entries], dtype=np.int64)
        return self._by_level(setups, usage, self.ceiling + 1)

    def open_levels(self) -> Bools:
        return self._lower < self.known()

    def gaps(self, known: Ints, levels: Ints) -> Floats:
        return 1 - self._lower[levels] / np.maximum(known[levels], 1)

    def rule_out_below(self, level: int) -> None:
        self._lower[:level] = NONE

    def add(self, price: int, cost: int, ending: Ending | None = None) -> None:
        """Every plan costs this much at this price, unless one of the ending is as good."""
        bounds = cost - price * self.levels if cost < NONE else np.full(len(self.levels), NONE)
        if ending is not None:
            bounds = np.minimum(bounds, self._by_level(ending.setups, ending.usage, NONE))
        np.maximum(self._lower, bounds, out=self._lower)

    def publish(self) -> None:
        """Hand the bounds to the run, and the proof if they have closed."""
        run, lower, entries = self._run, self._lower, self._run.entries()
        possible = lower <= self.ceiling
        run.floor(level=int(possible.argmax()), value=int(lower.min()))
        found = np.array([entry.level for entry in entries], dtype=np.int64)
        stride = 1 + (found[-1] - found[0]) // _MOST_LEVELS_PUBLISHED
        levels = np.union1d(found, self.levels[found[0] : found[-1] : stride])
        levels = levels[possible[levels]]
        (run.bound if self.pareto else run.bound_exactly_at)(levels, lower[levels])
        if not self.open_levels().any():
            run.prove()

    def _by_level(self, setups: Ints, usage: Ints, absent: int) -> Ints:
        values = np.full(len(self.levels), absent)
        values[setups] = usage
        return np.minimum.accumulate(values) if self.pareto else values
