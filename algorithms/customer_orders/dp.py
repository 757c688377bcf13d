"""A dynamic programme, layer by layer, over any of the policies' state spaces.

A partial plan is dropped if another with the same state beats it, or if its floors show that it
cannot add to the frontier. If a layer is still too wide, only the most promising go on: the
programme is then a beam search, and what it dropped gives a lower bound.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from frontier.algorithms.common.bound_set import rounded_down
from frontier.algorithms.common.deadline import OutOfTime, check_time
from frontier.algorithms.customer_orders.bounds import WeightedSums, publish
from frontier.algorithms.customer_orders.dp_labels import Steps, under_some_corner, undominated
from frontier.core.arrays import Bools, Floats, Genes, Ints
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.problems.customer_orders.evaluation import COMPLETION
from frontier.problems.customer_orders.problem import CustomerOrders

Outcome = TypeVar("Outcome")

_EFFORT_PER_CHUNK = 2_000_000
_LEAST_TO_MERGE = 300_000


class StateSpace(ABC):
    """The states of a programme, as rows of words, and the steps between them."""

    root: Ints
    depth: int
    """Steps from the root to a whole plan."""
    branching: int
    """The most steps out of a state."""
    effort: int
    """Roughly the operations that a state's steps, or its floors, take."""
    debts = 0
    """See `undominated`."""
    cheap_floors = False
    """Whether floors cost less than finding a state's duplicates."""
    sums: WeightedSums | None = None
    """The weighted sums that `floors` bounds. Without them nothing is pruned."""

    @abstractmethod
    def expand(self, keys: Ints, steps: Steps) -> int:
        """Fill in the steps out of these states, and count them."""

    @abstractmethod
    def plan(self, moves: Ints) -> Genes: ...

    def floors(self, keys: Ints) -> Floats:
        """For each state, the least that the remaining steps add to each weighted sum."""
        raise NotImplementedError


class Layer(NamedTuple):
    keys: Ints
    levels: Ints
    values: Ints
    parents: Ints
    moves: Ints

    def take(self, chosen: Bools | Ints | slice) -> "Layer":
        if isinstance(chosen, np.ndarray) and chosen.dtype == np.bool_:
            chosen = np.flatnonzero(chosen)
        return Layer(*(column[chosen] for column in self))


class _TooWide(Exception):
    """A layer overflowed, and no beam search was wanted."""


def widest(space: StateSpace) -> int:
    """The widest layer that fits in memory, with its successors before they are merged."""
    sum_count = 0 if space.sums is None else len(space.sums.weights)
    return max(1, memory_budget() // (48 * (len(space.root) + 4 + sum_count) + 8 * space.depth))


class DynamicProgramme:
    def __init__(self, run: Run[CustomerOrders], space: StateSpace, width: int) -> None:
        self.run, self.space, self.width = run, space, width
        self.overflowed = False
        if (sums := space.sums) is not None:
            front = run.front()
            # The sums at the worst corner of each box that a new point could fill.
            self._corners = sums.of(*np.array(front.open_boxes()).reshape(-1, 2).T)
            self._best = sums.least_on(front)
            self._dropped = np.full(len(sums.weights), math.inf)

    def solve(self, beam: bool = True) -> None:
        """Offer what is found, and prove the frontier or bound it.

        Without `beam`, give up at the first layer that is too wide.
        """
        run, space = self.run, self.space
        layer = Layer(space.root[np.newaxis], *np.zeros((4, 1), dtype=np.int64))
        back_pointers: list[tuple[Genes, Genes]] = []
        frontier_floors = np.zeros(1)
        try:
            layer, frontier_floors = self._prune([layer])
            while len(back_pointers) < space.depth and len(layer.keys):
                layer, frontier_floors = self._next(layer, beam)
                back_pointers.append((layer.parents.astype(np.int32), layer.moves.astype(np.int32)))
                run.report(fraction=len(back_pointers) / space.depth)
            for label in range(len(layer.keys)):
                check_time(self.run)
                run.offer(space.plan(_moves_to(label, back_pointers)))
            if not self.overflowed:
                run.prove()
                return
        except (OutOfTime, _TooWide):
            pass
        if space.sums is not None:
            floors = np.minimum(np.minimum(self._dropped, frontier_floors), self._best)
            publish(run, space.sums, floors)

    def _next(self, layer: Layer, beam: bool) -> tuple[Layer, Floats]:
        size = self.space.effort + self.space.branching * (len(self.space.root) + 4)
        found: list[Layer] = []
        waiting = merged = 0
        for children in self._in_chunks(partial(self._children, layer), len(layer.keys), size):
            found.append(children)
            waiting += len(children.keys)
            if waiting > max(_LEAST_TO_MERGE, min(2 * merged, self.width)):
                found = [self._prune(found)[0]]
                waiting, merged = 0, len(found[0].keys)
            if self.overflowed and not beam:
                raise _TooWide
        return self._prune(found)

    def _children(self, layer: Layer, rows: slice) -> Layer:
        space, keys = self.space, layer.keys[rows]
        room = len(keys) * space.branching
        shapes = ((room, keys.shape[1]), (room,), (room,), (room, 3))
        steps = Steps(*(np.empty(shape, dtype=np.int64) for shape in shapes))
        count = space.expand(keys, steps)
        parents = steps.parents[:count] + rows.start
        levels, values = self.run.goal.split(steps.gains[:count])
        children = Layer(
            steps.keys[:count].copy(),
            layer.levels[parents] + levels,
            layer.values[parents] + values,
            parents,
            steps.moves[:count].copy(),
        )
        if space.cheap_floors and space.sums is not None:
            children = children.take(self._bound(children, slice(None))[1])
        return self._undominated(children)  # most duplicates are near each other, and in the cache

    def _undominated(self, layer: Layer) -> Layer:
        goal, debts = self.run.goal, self.space.debts
        rate = int(goal.coefficients[COMPLETION])
        return layer.take(undominated(*layer[:3], debts, rate, goal.all_levels, self.run.flag))

    def _prune(self, parts: list[Layer]) -> tuple[Layer, Floats]:
        """The labels that go on, and the least floors among them."""
        space, layer = self.space, parts[0]
        if len(parts) > 1:
            layer = self._undominated(Layer(*map(np.concatenate, zip(*parts, strict=True))))
        check_time(self.run)
        if space.sums is None or not len(layer.keys):
            self.overflowed |= len(layer.keys) > self.width
            return layer.take(slice(self.width)), np.full(1, math.inf)
        bounded = self._in_chunks(partial(self._bound, layer), len(layer.keys), space.effort)
        floors, promising = map(np.concatenate, zip(*bounded, strict=True))
        chosen = np.flatnonzero(promising)
        floors = floors[chosen]
        least = floors.min(axis=0, initial=math.inf)
        if len(chosen) > self.width:
            self.overflowed = True
            gaps = np.maximum(self._best - least, 1.0)
            promise = ((floors - least) / gaps)[:, space.sums.pairs[:, 1] > 0].min(axis=1)
            ranked = np.argpartition(promise, self.width)
            self._dropped = np.minimum(self._dropped, floors[ranked[self.width :]].min(axis=0))
            chosen = chosen[np.sort(ranked[: self.width])]
        return layer.take(chosen), least

    def _bound(self, layer: Layer, rows: slice) -> tuple[Floats, Bools]:
        """Floors under the whole plans that labels lead to, and which may add to the frontier."""
        assert self.space.sums is not None
        floors = self.space.sums.of(layer.levels[rows], layer.values[rows])
        floors += self.space.floors(layer.keys[rows])
        return floors, under_some_corner(rounded_down(floors), self._corners)

    def _in_chunks(
        self, task: Callable[[slice], Outcome], count: int, effort: int
    ) -> Iterator[Outcome]:
        """Only one chunk for each core at a time, so that outcomes do not pile up in memory."""
        run, size = self.run, max(1, _EFFORT_PER_CHUNK // effort)
        chunks = [slice(start, start + size) for start in range(0, count, size)]
        for start in range(0, len(chunks), run.cores):
            outcomes = list(run.map(task, chunks[start : start + run.cores]))
            check_time(run)
            yield from outcomes


def _moves_to(label: int, back_pointers: list[tuple[Genes, Genes]]) -> Ints:
    moves = np.empty(len(back_pointers), dtype=np.int64)
    for depth in reversed(range(len(back_pointers))):
        parents, made = back_pointers[depth]
        moves[depth], label = made[label], parents[label]
    return moves
