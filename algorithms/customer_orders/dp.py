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

from frontier.algorithms.customer_orders import lines
from frontier.algorithms.customer_orders.labels import Steps, undominated
from frontier.core.arrays import Bools, Floats, Genes, Ints
from frontier.core.kernels import kernel
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.problems.customer_orders.problem import CustomerOrders

Outcome = TypeVar("Outcome")

_EFFORT_PER_CHUNK = 2_000_000
_LEAST_TO_MERGE = 300_000


class Space(ABC):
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
    along: lines.Directions | None = None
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


class _Stopped(Exception):
    pass


def widest(space: Space) -> int:
    """The widest layer that fits in memory, with its successors before they are merged."""
    sums = 0 if space.along is None else len(space.along.weights)
    return max(1, memory_budget() // (48 * (len(space.root) + 4 + sums) + 8 * space.depth))


class Programme:
    def __init__(self, run: Run[CustomerOrders], space: Space, width: int) -> None:
        self.run, self.space, self.width = run, space, width
        self.overflowed = False
        if (along := space.along) is not None:
            self._room = _room(run, along)
            self._best = along.least_known(run)
            self._dropped = np.full(len(along.weights), math.inf)

    def solve(self, beam: bool = True) -> None:
        """Offer what is found, and prove the frontier or bound it.

        Without `beam`, give up at the first layer that is too wide.
        """
        run, space = self.run, self.space
        layer = Layer(space.root[np.newaxis], *np.zeros((4, 1), dtype=np.int64))
        trail: list[tuple[Genes, Genes]] = []
        frontier_floors = np.zeros(1)
        try:
            layer, frontier_floors = self._narrow([layer])
            while len(trail) < space.depth and len(layer.keys):
                layer, frontier_floors = self._next(layer, beam)
                trail.append((layer.parents.astype(np.int32), layer.moves.astype(np.int32)))
                run.report(fraction=len(trail) / space.depth)
            for label in range(len(layer.keys)):
                self._check()
                run.offer(space.plan(_moves_to(label, trail)))
            if not self.overflowed:
                run.prove()
                return
        except _Stopped:
            pass
        if space.along is not None:
            floors = np.minimum(np.minimum(self._dropped, frontier_floors), self._best)
            lines.publish(run, space.along, floors)

    def _next(self, layer: Layer, beam: bool) -> tuple[Layer, Floats]:
        size = self.space.effort + self.space.branching * (len(self.space.root) + 4)
        found: list[Layer] = []
        waiting = merged = 0
        for children in self._in_chunks(partial(self._children, layer), len(layer.keys), size):
            found.append(children)
            waiting += len(children.keys)
            if waiting > max(_LEAST_TO_MERGE, min(2 * merged, self.width)):
                found = [self._narrow(found)[0]]
                waiting, merged = 0, len(found[0].keys)
            if self.overflowed and not beam:
                raise _Stopped
        return self._narrow(found)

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
        if space.cheap_floors and space.along is not None:
            children = children.take(self._rate(children, slice(None))[1])
        return self._undominated(children)  # most duplicates are near each other, and in the cache

    def _undominated(self, layer: Layer) -> Layer:
        goal, debts = self.run.goal, self.space.debts
        rate = int(goal.coefficients[lines.COMPLETION])
        return layer.take(undominated(*layer[:3], debts, rate, goal.all_levels, self.run.flag))

    def _narrow(self, parts: list[Layer]) -> tuple[Layer, Floats]:
        """The labels that go on, and the least floors among them."""
        space, layer = self.space, parts[0]
        if len(parts) > 1:
            layer = self._undominated(Layer(*map(np.concatenate, zip(*parts, strict=True))))
        self._check()
        if space.along is None or not len(layer.keys):
            self.overflowed |= len(layer.keys) > self.width
            return layer.take(slice(self.width)), np.full(1, math.inf)
        rated = self._in_chunks(partial(self._rate, layer), len(layer.keys), space.effort)
        floors, hopeful = map(np.concatenate, zip(*rated, strict=True))
        chosen = np.flatnonzero(hopeful)
        floors = floors[chosen]
        least = floors.min(axis=0, initial=math.inf)
        if len(chosen) > self.width:
            self.overflowed = True
            gaps = np.maximum(self._best - least, 1.0)
            promise = ((floors - least) / gaps)[:, space.along.on_value > 0].min(axis=1)
            ranked = np.argpartition(promise, self.width)
            self._dropped = np.minimum(self._dropped, floors[ranked[self.width :]].min(axis=0))
            chosen = chosen[np.sort(ranked[: self.width])]
        return layer.take(chosen), least

    def _rate(self, layer: Layer, rows: slice) -> tuple[Floats, Bools]:
        """Floors under the whole plans that labels lead to, and which may add to the frontier."""
        assert self.space.along is not None
        floors = self.space.along.of(layer.levels[rows], layer.values[rows])
        floors += self.space.floors(layer.keys[rows])
        return floors, fit_somewhere(lines.rounded_down(floors), self._room)

    def _in_chunks(
        self, task: Callable[[slice], Outcome], count: int, effort: int
    ) -> Iterator[Outcome]:
        size = max(1, _EFFORT_PER_CHUNK // effort)
        tasks = [partial(task, slice(start, start + size)) for start in range(0, count, size)]
        for start in range(0, len(tasks), self.run.cores):
            self._check()
            yield from self.run.in_parallel(tasks[start : start + self.run.cores])

    def _check(self) -> None:
        if self.run.stopped:
            raise _Stopped


def _room(run: Run[CustomerOrders], along: lines.Directions) -> Floats:
    """The weighted sums at the worst corner of each gap that a new point could fill."""
    levels, values = lines.known_points(run)
    if not run.goal.is_pair:
        return along.of(levels, values - 1)
    beyond = 2.0**100
    return along.of(np.append(levels - 1, beyond), np.append(beyond, values - 1))


@kernel
def fit_somewhere(floors: Floats, room: Floats) -> Bools:
    """Which rows of floors lie at or below some row of `room`."""
    fits = np.zeros(len(floors), dtype=np.bool_)
    for label in range(len(floors)):
        for corner in range(len(room)):
            column = 0
            while column < room.shape[1] and floors[label, column] <= room[corner, column]:
                column += 1
            if column == room.shape[1]:
                fits[label] = True
                break
    return fits


def _moves_to(label: int, trail: list[tuple[Genes, Genes]]) -> Ints:
    moves = np.empty(len(trail), dtype=np.int64)
    for depth in reversed(range(len(trail))):
        parents, made = trail[depth]
        moves[depth], label = made[label], parents[label]
    return moves
