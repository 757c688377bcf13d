"""Lower bounds on whole plans: the relaxations of all processes, summed."""

import math
from dataclasses import dataclass

import numpy as np

from frontier.algorithms.common.bound_set import BoundSet
from frontier.algorithms.resequencing.beam_search import CompletionBounds
from frontier.algorithms.resequencing.dp import StateSpace
from frontier.algorithms.resequencing.lagrangian import (
    Band,
    SubgradientParams,
    Tables,
    ascend,
    band_of,
    empty_tables,
    fill,
    table_shape,
)
from frontier.core.arrays import Batch, Flag, Ints
from frontier.core.run import Run
from frontier.core.search.front import Front
from frontier.problems.resequencing.evaluation import score_plans
from frontier.problems.resequencing.problem import Resequencing

MOST_CELLS = 16_000_000
_MOST_LEVELS_PUBLISHED = 20_000
_CELLS_PER_ASCENT = 100_000_000


def first_bounds(problem: Resequencing) -> BoundSet:
    """The fewest setups, and the most setups and usage, that the demand alone implies."""
    units, processes = problem.mix.units, problem.processes
    furthest = sum((count * (units - count)) ** 2 for count in problem.demand.values())
    bounds = BoundSet(processes * units, min(processes * furthest, 2**61), except_found=True)
    last_runs = int((-(-problem.mix.counts // problem.data.max_run)).sum())
    bounds.add(1, 0, (processes - 1) * len(problem.demand) + last_runs)
    return bounds


def largest_weight(bounds: BoundSet) -> int:
    """Enough to put setups before usage, unless sums would then overflow."""
    return min(4 * bounds.most_value + 1, 2**58 // (bounds.most_level + 1))


def known_and_bound(front: Front, bounds: BoundSet) -> tuple[Ints, Ints]:
    """By setups from 0: the usage to beat, and its bound. A level is proven where they meet."""
    known = front.to_beat(np.arange(bounds.most_level + 1), absent=bounds.most_value + 1)
    return known, np.minimum(known, bounds.at_every_level(exactly=front.goal.all_levels))


def publish(run: Run[Resequencing], bounds: BoundSet) -> None:
    """Hand the bounds to the run, and the proof if they have closed."""
    front = run.front()
    first, last = front.levels[[0, -1]]
    bounds.publish(run, np.arange(first, last, 1 + (last - first) // _MOST_LEVELS_PUBLISHED))
    if np.array_equal(*known_and_bound(front, bounds)):
        run.prove()


@dataclass(eq=False)
class Subproblem:
    """Minimise `usage + weight * setups`. It holds the best multipliers known for that."""

    weight: int
    multipliers: Ints
    """A row for each band."""
    bound: int = 0
    rising: bool = True
    """Whether more steps are likely to raise the bound."""


class Relaxation:
    """Each process is relaxed alone, within a band. Processes may share a band."""

    def __init__(self, space: StateSpace, shapes: list[tuple[int, int]]) -> None:
        """`shapes` has the reach and run limit that each process is relaxed to."""
        distinct = sorted(set(shapes))
        self._space = space
        self._band_numbers = np.array([distinct.index(shape) for shape in shapes])
        self.bands: list[Band] = [band_of(space.arrived, *shape) for shape in distinct]
        self.cells = sum(math.prod(table_shape(band)) for band in self.bands)

    @classmethod
    def fitting(cls, space: StateSpace) -> "Relaxation | None":
        """The tightest one whose tables fit. Rounding reaches up lets processes share a band."""
        _, own, limits = space.rules.T.tolist()
        widest = own[-1]
        halved = [widest >> max(0, (widest // (reach or 1)).bit_length() - 1) for reach in own]
        for max_runs in (limits, [0] * len(own)):
            for reaches in (own, halved, [widest] * len(own)):
                relaxation = cls(space, list(zip(reaches, max_runs, strict=True)))
                if relaxation.cells <= MOST_CELLS:
                    return relaxation
        return None

    def raise_bound(self, subproblem: Subproblem, plan: Batch, largest: int, flag: Flag) -> None:
        """Improve the multipliers. `plan` is the best known at their weight, by process."""
        space = self._space
        setups, usage = score_plans(plan, space.arrived[-1].astype(np.int64), space.units).T
        costs = usage + subproblem.weight * setups
        steps = min(200, max(10, _CELLS_PER_ASCENT // self.cells))
        bound = 0
        for number, band in enumerate(self.bands):
            own = costs[self._band_numbers == number]
            params = SubgradientParams(subproblem.weight, int(own.min()), steps, largest)
            multipliers = subproblem.multipliers[number]
            bound += len(own) * ascend(band, params, multipliers, empty_tables(band), flag)
        subproblem.rising = 50 * abs(bound - subproblem.bound) > int(costs.sum()) - bound > 0
        subproblem.bound = bound

    def completion_bounds(self, subproblem: Subproblem) -> CompletionBounds:
        cells = np.empty(self.cells, dtype=np.int64)
        shared = np.zeros((len(self.bands), self._space.units + 1), dtype=np.int64)
        facts, begin = [], 0
        for number, band in enumerate(self.bands):
            shape = table_shape(band)
            table = cells[begin : begin + math.prod(shape)].reshape(shape)
            fill(
                band,
                subproblem.weight,
                subproblem.multipliers[number],
                Tables(table, shared[number]),
            )
            facts.append((number, band.reach, band.max_run, begin))
            begin += table.size
        columns = np.stack([band.columns for band in self.bands])
        return CompletionBounds(
            subproblem.bound, np.array(facts)[self._band_numbers], columns, shared, cells
        )
