"""Beam search in rounds: ever more prices on setups, and ever wider beams.

Each level belongs to the price whose tangent to the frontier is nearest there. That price's beam
drops whatever cannot beat the plans known at its levels, so if it never fills up, it proves them.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from typing import TypeVar

import numpy as np

from frontier.algorithms.resequencing.beam_search import Focus, beam
from frontier.algorithms.resequencing.bounds import Guide, Price
from frontier.algorithms.resequencing.dp import Course, Ending, Limits
from frontier.algorithms.resequencing.ledger import Ledger
from frontier.core.arrays import Ints
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.core.search.archive import Entry
from frontier.problems.resequencing.problem import Resequencing

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_FIRST_WIDTH = 8
_WIDEST = 200_000
_MOST_STATES_IN_A_BEAM = 100_000_000
_PRICES_WANTED = 24
_WIDE_GAP = 0.005
_BYTES_FOR_A_BEAM = 100_000_000


class Rounds:
    def __init__(
        self, run: Run[Resequencing], course: Course, guide: Guide, ledger: Ledger
    ) -> None:
        self._run, self._course, self._guide, self._ledger = run, course, guide, ledger
        top = ledger.top_price
        self._prices = [
            Price(value, np.zeros((len(guide.bands), course.units), dtype=np.int64))
            for value in ((top, 0) if ledger.pareto else (top, 0, -top))
        ]
        self._width = _FIRST_WIDTH
        memory, tables = memory_budget(), 8 * guide.cells
        self._workers = max(1, min(run.cores, memory // (tables + _BYTES_FOR_A_BEAM)))
        self._limits = Limits(run.flag, memory // self._workers - tables)

    def widen_to(self, width: int = _WIDEST) -> None:
        """Go on until the proof, the stop, or beams of this width."""
        run = self._run
        width = min(width, _MOST_STATES_IN_A_BEAM // len(self._course.genes))
        while self._width <= width and not (run.stopped or run.is_optimal):
            self._raise_bounds()
            self._search()
            self._width *= 2 if self._add_prices() else 3

    def _raise_bounds(self) -> None:
        run, ledger = self._run, self._ledger
        run.report("bounding")
        entries = run.entries()

        def improve(price: Price) -> Price:
            plan = run.problem.by_process(_cheapest(entries, price.value).genes)
            self._guide.raise_bound(price, plan, ledger.top_price, run.flag)
            return price

        for price in self._spread(improve, [price for price in self._prices if price.rising]):
            ledger.add(price.value, price.bound)
        ledger.publish()

    def _search(self) -> None:
        run, ledger = self._run, self._ledger
        if run.stopped:
            return
        run.report(f"beam search, width {self._width:,}")
        known = ledger.known()

        def search(task: tuple[Price, Focus]) -> tuple[int, int, Ending] | None:
            price, focus = task
            outcome = beam(self._course, self._guide.outlook(price), focus, self._limits)
            if outcome is None:
                return None
            ending, least_dropped = outcome
            gains = ending.plans[ending.usage < known[ending.setups]]
            return price.value, least_dropped, ending._replace(plans=gains)

        for outcome in filter(None, self._spread(search, self._tasks(known))):
            run.offer(outcome[2].plans)
            ledger.add(*outcome)
        ledger.publish()

    def _tasks(self, known: Ints) -> list[tuple[Price, Focus]]:
        """A beam for each price that has open levels, the widest gap first."""
        ledger, entries = self._ledger, self._run.entries()
        levels = np.flatnonzero(ledger.open_levels())
        bests = [_cheapest(entries, price.value) for price in self._prices]
        tangents = [
            (price.value, int(best.value + price.value * best.level))
            for price, best in zip(self._prices, bests, strict=True)
        ]
        highest = reduce(np.maximum, (least - value * levels for value, least in tangents))
        tasks = []
        for price, (value, least) in zip(self._prices, tangents, strict=True):
            mine = levels[least - value * levels == highest]
            if len(mine):
                costs, planned = known[mine] + value * mine, known[mine] <= ledger.ceiling
                dearest = int(costs.max(where=planned, initial=least))
                cutoff = max(dearest, int(costs.max())) - 1
                focus = Focus(value, self._width, cutoff, dearest - least, ledger.pareto)
                tasks.append((ledger.gaps(known, mine).sum(), price, focus))
        return [(price, focus) for _, price, focus in sorted(tasks, key=lambda task: -task[0])]

    def _add_prices(self) -> bool:
        """Split stretches between neighbouring prices that are long, or have a wide gap.

        The new price is the one at which the best plans of those two cost the same.
        """
        entries, known = self._run.entries(), self._ledger.known()
        near = max(1, (entries[-1].level - entries[0].level) / _PRICES_WANTED)
        wide = _WIDE_GAP if len(self._prices) < 2 * _PRICES_WANTED else 1
        added = []
        for high, low in pairwise(self._prices):
            few, many = _cheapest(entries, high.value), _cheapest(entries, low.value)
            apart = many.level - few.level
            gap = self._ledger.gaps(known, np.arange(int(few.level), int(many.level) + 1)).max(
                initial=0
            )
            if apart and gap > (0 if apart > near else wide):
                value = int((few.value - many.value) // apart)
                if low.value < value < high.value:
                    share = (value - low.value) / (high.value - low.value)
                    between = low.multipliers + share * (high.multipliers - low.multipliers)
                    added.append(Price(value, between.astype(np.int64)))
        self._prices = sorted(self._prices + added, key=lambda price: -price.value)
        return bool(added)

    def _spread(self, work: Callable[[Task], Outcome], tasks: Sequence[Task]) -> list[Outcome]:
        """Work through tasks on all cores until the stop. Outcomes keep the order of the tasks."""
        queue, outcomes = iter(list(enumerate(tasks))), {}

        def worker() -> None:
            for number, task in queue:
                if self._run.stopped:
                    return
                outcomes[number] = work(task)

        self._run.in_parallel([worker] * min(self._workers, len(tasks)))
        return [outcomes[number] for number in sorted(outcomes)]


def _cheapest(entries: Sequence[Entry], price: int) -> Entry:
    return min(entries, key=lambda entry: entry.value + price * entry.level)
