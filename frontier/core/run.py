"""An algorithm's view of its run: the goal, the budget, and what it has found."""

import copy
import math
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from frontier.core.arrays import Flag, Scores
from frontier.core.goal import Goal, goal_for
from frontier.core.problem import Problem
from frontier.core.resources import usable_cores
from frontier.core.search.archive import Entry
from frontier.core.search.bounds import higher, tightened
from frontier.core.search.clock import Clock
from frontier.core.search.front import Front
from frontier.core.search.histogram import Histogram
from frontier.core.search.state import SearchState

P = TypeVar("P", bound=Problem, covariant=True)
Other = TypeVar("Other", bound=Problem)
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


@dataclass
class Journal:
    """What a run and all its parts tell the user."""

    notes: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    stage: str = ""
    fraction: float = 0.0


class Run(Generic[P]):
    """Scores here are raw. Every method may be called from any thread."""

    def __init__(
        self, problem: P, goal: Goal, seed: int = 0, time_limit: float | None = None
    ) -> None:
        self.problem = problem
        self.goal = goal
        self.seed = seed
        self.rng = np.random.default_rng(seed)
        self.flag: Flag = np.zeros(1, dtype=np.int64)
        """Pass it to kernels, which poll it with `kernels.stopped`."""
        self.state = SearchState(problem, goal)
        self.journal = Journal()
        self.clock = Clock()
        self.clock.adopt_thread()
        self._deadline = math.inf if time_limit is None else time_limit
        self._parts: list[Run[Problem]] = []
        self._also_offer_to: tuple[SearchState, ...] = ()

    # Budget

    @property
    def seconds(self) -> float:
        return self.clock.seconds()

    @property
    def remaining(self) -> float:
        """Seconds left; infinite without a time limit."""
        return 0.0 if self.flag[0] else max(0.0, self._deadline - self.seconds)

    @property
    def stopped(self) -> bool:
        return self.remaining == 0

    @property
    def cores(self) -> int:
        """Threads that a search may use. FRONTIER_THREADS sets it."""
        return usable_cores()

    def stop(self) -> None:
        self.flag[0] = 1
        for part in list(self._parts):
            part.stop()

    def enforce_deadlines(self) -> None:
        """Raise the flags of this run and its parts whose time is up."""
        if self.stopped:
            self.stop()
        for part in list(self._parts):
            part.enforce_deadlines()

    def draw_seed(self) -> int:
        """A seed for a kernel or a move."""
        return int(self.rng.integers(2**62))

    def map(
        self,
        function: Callable[[Item], Outcome],
        items: Iterable[Item],
        *,
        workers: int | None = None,
        memory: Callable[[Item], float] | None = None,
    ) -> Iterator[Outcome]:
        """Yield `function(item)` in the items' order, computed on all cores or so many workers.

        Items that have not begun at a stop are left out, and so are all after them. `memory` gives
        an item's share of the memory; those that run together share at most 1.
        """
        released, shares = threading.Condition(), list[float]()

        def carry_out(item: Item) -> tuple[Outcome] | None:
            share = memory(item) if memory else 0
            with released:
                released.wait_for(lambda: not shares or sum(shares) + share <= 1)
                shares.append(share)
            try:
                return None if self.stopped else (function(item),)
            finally:
                with released:
                    shares.remove(share)
                    released.notify_all()

        begun = True
        for outcome in self._in_threads(carry_out, list(items), workers or self.cores):
            begun = begun and outcome is not None
            if begun and outcome is not None:
                yield outcome[0]

    def in_parallel(self, tasks: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
        """Run all tasks at once, each in a thread of its own. They heed a stop themselves."""
        return list(self._in_threads(lambda task: task(), tasks, len(tasks)))

    def _in_threads(
        self, function: Callable[[Item], Outcome], items: Sequence[Item], workers: int
    ) -> Iterator[Outcome]:
        """If one item fails, the run stops. If the caller leaves, no further item begins."""

        def guarded(item: Item) -> Outcome:
            self.clock.adopt_thread()
            try:
                return function(item)
            except BaseException:
                self.stop()
                raise

        if min(workers, len(items)) <= 1:
            yield from (function(item) for item in items)
            return
        with ThreadPoolExecutor(workers) as pool:
            yield from pool.map(guarded, items)

    # Parts

    @contextmanager
    def part(self, share: float = 1.0, seconds: float = math.inf) -> Iterator["Run[P]"]:
        """The same run with its own flag, for a share of the remaining time or `seconds`."""
        part = copy.copy(self)
        part.flag = np.zeros(1, dtype=np.int64)
        part._parts = []
        part._deadline = self.seconds + min(self.remaining * share, seconds)
        self._parts.append(part)
        part.enforce_deadlines()
        try:
            yield part
        finally:
            self._parts.remove(part)

    @contextmanager
    def toward(
        self,
        objectives: Sequence[str] | None,
        share: float = 1.0,
        seconds: float = math.inf,
        *,
        limited: bool = True,
    ) -> Iterator["Run[P]"]:
        """A part with other objectives. Its plans come here too, and what it proves is kept.

        None keeps the objectives. Unless `limited`, the part is free of the limits.
        """
        with self.part(share, seconds) as part:
            goal = self.goal if objectives is None else goal_for(self.problem, objectives)
            part.goal = replace(goal, limits=self.goal.limits if limited else {})
            part.state = SearchState(self.problem, part.goal)
            part._also_offer_to = (self.state, *self._also_offer_to)
            if known := self.entries():
                part.offer([entry.genes for entry in known])
            yield part
            self._adopt_bounds(part, same_goal=objectives is None)

    @contextmanager
    def on(
        self, problem: Other, goal: Goal, share: float = 1.0, seconds: float = math.inf
    ) -> Iterator["Run[Other]"]:
        """A part that works on another problem, such as a relaxation. It shares only time."""
        with self.part(share, seconds) as same:
            part = cast(Run[Other], same)
            part.problem, part.goal = problem, goal
            part.state, part.journal = SearchState(problem, goal), Journal()
            part._also_offer_to = ()
            yield part

    # Plans

    def offer(self, genes: ArrayLike, scores: Scores | None = None) -> int:
        """Score one feasible plan or a batch, keep what improves the frontier, and count that.

        Plans beyond the goal's limits are passed over. Pass `scores` only if they came from the
        problem's `score_batch`.
        """
        self.clock.adopt_thread()  # a solver calls back from threads of its own
        batch = np.atleast_2d(np.ascontiguousarray(genes, dtype=np.int32))
        if not batch.size:
            return 0
        if scores is None:
            scores = self.problem.score_batch(batch)
        for state in self._also_offer_to:
            with state.lock:
                state.archive.add(batch, scores)
        with self.state.lock:
            return self.state.archive.add(batch, scores)

    def entries(self) -> list[Entry]:
        """The frontier so far, by level."""
        with self.state.lock:
            return self.state.archive.entries()

    def front(self) -> Front:
        """A snapshot of the frontier and the bounds so far."""
        return self.state.front()

    # Proofs

    def bound(self, levels: ArrayLike, values: ArrayLike) -> None:
        """No solution at each level *or below* has a smaller value."""
        with self.state.lock:
            bounds = self.state.bounds
            bounds.up_to = tightened(bounds.up_to, _pairs(levels, values))
            self.state.apply_limits()

    def bound_exactly_at(self, levels: ArrayLike, values: ArrayLike) -> None:
        """No solution at each very level has a smaller value. Used for all-levels frontiers."""
        with self.state.lock:
            bounds = self.state.bounds
            bounds.exactly_at = tightened(bounds.exactly_at, _pairs(levels, values))

    def floor(self, *, level: float | None = None, value: float | None = None) -> None:
        """No solution at all has a smaller level, or a smaller value."""
        with self.state.lock:
            bounds = self.state.bounds
            if level is not None and self.goal.is_pair:
                bounds.least_level = higher(bounds.least_level, np.asarray(level).item())
            if value is not None:
                bounds.least_value = higher(bounds.least_value, np.asarray(value).item())
            self.state.apply_limits()

    def floor_objectives(self, floors: dict[str, int]) -> None:
        """Lower bounds on objectives by name, applied to whatever the goal is."""
        for name, limit in self.goal.limits.items():
            if floors.get(name, limit.raw) > limit.raw:
                least = limit.scale.value(floors[name])
                self.prove_infeasible(f"No plan has {name} below {least:.12g}.")
        row = np.array([[floors.get(name, 0) for name in self.problem.objectives]])
        levels, values = self.goal.split(row)
        self.floor(
            level=levels[0] if self.goal.involved[0] in floors else None,
            value=values[0] if self._values_involve(floors) else None,
        )

    def _values_involve(self, names: Iterable[str]) -> bool:
        return not set(names).isdisjoint(self.goal.involved[self.goal.is_pair :])

    def prove(self, census: Histogram | None = None) -> None:
        """The plans offered so far are the whole frontier."""
        with self.state.lock:
            self.state.bounds.complete = True
            self.state.census = census or self.state.census

    def prove_infeasible(self, reason: str | None = None) -> None:
        """No plan keeps the rules and the limits. The reason is a sentence for the user."""
        with self.state.lock:
            self.state.bounds.is_empty = self.state.bounds.complete = True
        if reason:
            self.note(reason)

    @property
    def is_optimal(self) -> bool:
        """Whether the frontier is proven, outright or by closed bounds. It may be empty."""
        return self.state.is_optimal()

    def _adopt_bounds(self, part: "Run[P]", same_goal: bool) -> None:
        names, goal, front = part.goal.objectives, self.goal, part.front()
        if part.is_optimal:
            scores = np.array([entry.scores for entry in front.entries])
            keeps_all = not len(scores) or (same_goal and not goal.excess(scores).any())
            covers = same_goal or (not goal.all_levels and set(goal.involved) <= set(names))
            if keeps_all or (covers and goal.limits.keys() - part.goal.limits <= set(names)):
                self.prove()
                return
        if same_goal and goal.all_levels:
            self.bound_exactly_at(*_columns(front.bounds.exactly_at))
            if part.is_optimal:
                self.bound_exactly_at(front.levels, front.values)
        if part.goal.weights:
            self.floor(value=front.values[0] if part.is_optimal else front.bounds.least_value)
            return
        known = np.array(front.corners())
        if not known.any():
            return
        corners = np.zeros((len(known), len(self.problem.objectives)), dtype=known.dtype)
        for name, column in zip(names[::-1], known.T[::-1], strict=False):
            corners[:, self.problem.objectives.index(name)] = column
        for name in goal.limits.keys() & set(names):
            corners = corners[goal.limits[name].excess(corners) == 0]
        if not len(corners):
            self.prove_infeasible()
            return
        levels, values = goal.split(corners)
        if not (levels.any() or values.any()):
            return
        self.floor(level=levels.min())
        if not self._values_involve(names):
            return
        self.floor(value=values.min())
        order = np.lexsort((values, levels))
        levels, least = levels[order], np.minimum.accumulate(values[order])
        last_of_step = np.flatnonzero(levels[1:] > levels[:-1])
        self.bound(levels[last_of_step + 1] - 1, least[last_of_step])

    # Words

    def report(self, stage: str | None = None, fraction: float | None = None) -> None:
        """Say what is going on and, for a search that ends on a count, how far it is."""
        if stage is not None:
            self.journal.stage = stage
        if fraction is not None:
            self.journal.fraction = fraction

    def note(self, text: str) -> None:
        """Add a sentence that the user should read beside the result."""
        if text not in self.journal.notes:
            self.journal.notes.append(text)

    def detail(self, **facts: Any) -> None:
        """Store JSON data with the result, such as a count or a solver's gap."""
        self.journal.details.update(facts)


def _pairs(levels: ArrayLike, values: ArrayLike) -> Iterator[tuple[float, float]]:
    return zip(np.atleast_1d(levels).tolist(), np.atleast_1d(values).tolist(), strict=True)


def _columns(table: dict[float, float]) -> tuple[list[float], list[float]]:
    return list(table), list(table.values())
