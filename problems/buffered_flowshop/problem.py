"""Makespan against setup cost in a flow shop whose order changes at buffers (Färber 2006)."""

import copy
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from frontier.core.arrays import Batch, Bools, Floats, Genes, Ints, Scores
from frontier.core.errors import InputError, shown
from frontier.core.frozen import FrozenDict
from frontier.core.layout import Layout, Unit
from frontier.core.origin import Origin, check_origin
from frontier.core.problem import Example, Problem, Solution
from frontier.core.scale import COUNT, Scale
from frontier.problems.buffered_flowshop import bounds, moves
from frontier.problems.buffered_flowshop.buffer_assignment import (
    BRIEF,
    END,
    EXHAUSTIVE,
    FITS,
    POINT,
    SIZE,
    START,
    UNIT,
    Scratch,
    check_plan,
    new_scratch,
)
from frontier.problems.buffered_flowshop.buffer_syntax import read_layout
from frontier.problems.buffered_flowshop.data import (
    COST,
    TIME,
    Buffer,
    ProblemData,
    build_storage,
    check_buffers,
    check_sizes,
)
from frontier.problems.buffered_flowshop.encoding import Numbering
from frontier.problems.buffered_flowshop.enumeration import (
    Tree,
    all_plans,
    log10_overtakings,
    new_tree,
)
from frontier.problems.buffered_flowshop.evaluation import score_plans
from frontier.problems.buffered_flowshop.instances import Family, draw, examples
from frontier.problems.buffered_flowshop.layout import lay_out
from frontier.problems.flowshop.data import check_setups, check_times, pick_setups
from frontier.problems.sequences.mix import Mix, counted, solution_part
from frontier.problems.sequences.usage import usage_scale
from frontier.problems.ticks import tick_scale, to_ticks

_CELLS_TO_RANDOMISE = 1_000_000


class BufferedFlowShop(Problem):
    """Stations in series, after some of which a unit can wait in a buffer while others pass it.

    Each of `buffers` is `{"after": [stations], "places": [sizes]}`; with several stations it is
    centralised. A place holds one unit whose size (1 unless in `sizes`) is no larger than its
    own. `setups` and `setup_costs` are `[station][from][to]`, in the order of the demand; a unit
    with no work at a station skips its setup there. `start` fixes the incoming order.

    A solution has a sequence for each segment, the stations between two access points.
    """

    kind = "buffered-flowshop"
    title = "Flow shop with buffers"
    summary = "Units overtake each other at a few buffer places: makespan against setup cost."
    objectives = ("makespan", "setup_cost", "setup_time", "job_changes", "usage")
    meanings: ClassVar = {
        "makespan": "when the last unit is done",
        "setup_cost": "what all setups cost",
        "setup_time": "the time spent on setups",
        "job_changes": "how often a unit is taken off the line",
        "usage": "how uneven the mix is",
    }

    def __init__(
        self,
        demand: Mapping[str, int] | None = None,
        processing: Mapping[str, ArrayLike] | None = None,
        *,
        machines: Sequence[str] | None = None,
        buffers: Sequence[Mapping[str, Any] | Buffer] = (),
        setups: ArrayLike | None = None,
        setup_costs: ArrayLike | None = None,
        sizes: Mapping[str, int] | None = None,
        start: Sequence[str] | None = None,
        origin: Origin | Mapping[str, Any] | None = None,
    ) -> None:
        times = check_times(demand, processing, machines, "station")
        self.mix = Mix(times.demand)
        self.demand, self.processing, self.machines = times.demand, times.processing, times.machines
        self.buffers = check_buffers(buffers, self.machines)
        self.setups = check_setups(setups, times, word="station")
        self.setup_costs = check_setups(setup_costs, times, "setup_costs", "station")
        self.sizes = None if sizes is None else FrozenDict(check_sizes(sizes, self.processing))
        self.numbering = Numbering(self.mix)
        self.units = self.numbering.units
        self._incoming = None if start is None else self.numbering.read(start, "The start")
        self.start = None if self._incoming is None else self.numbering.products(self._incoming)
        self.origin = check_origin(origin)

        unit_sizes = [self.sizes.get(unit.product, 1) if self.sizes else 1 for unit in self.units]
        self.storage = build_storage(self.buffers, self.machines, np.array(unit_sizes, np.int64))
        self.first_free = int(self.start is not None)
        """The first segment whose order may be chosen."""
        terms = 4 * self.mix.units * len(self.machines)
        ticks = tick_scale(times.table, self.setups, terms=terms)
        self._scales = {
            "makespan": ticks,
            "setup_cost": tick_scale(self.setup_costs, terms=terms),
            "setup_time": ticks,
            "job_changes": COUNT,
            "usage": usage_scale(self.mix.counts),
        }
        self.data = self._build_data(times.table)

    def _build_data(self, processing: Floats) -> ProblemData:
        stations, product = len(self.machines), self.numbering.product
        tables = {TIME: (self.setups, "setup_time"), COST: (self.setup_costs, "setup_cost")}
        side = 1 if self.setups is None and self.setup_costs is None else len(self.demand)
        setups = np.zeros((stations, side, side, 2), dtype=np.int64)
        for column, (table, objective) in tables.items():
            if table is not None:
                setups[..., column] = to_ticks(table, self.scale(objective))
        times = np.ascontiguousarray(to_ticks(processing, self.scale("makespan"))[product].T)
        has_setups = setups.any(axis=(1, 2, 3)) & (np.count_nonzero(times, axis=1) > 1)
        segment = self._segments()
        return ProblemData(
            times, setups, has_setups.astype(np.int64), product, self.mix.counts, segment
        )

    def _segments(self) -> Ints:
        return np.searchsorted(self.storage.station, np.arange(len(self.machines))).astype(np.int64)

    @property
    def shape(self) -> tuple[int, int]:
        """Of a plan: segments and units."""
        return len(self.storage.station) + 1, self.mix.units

    def with_layout(self, buffers: Sequence[Mapping[str, Any] | Buffer]) -> Self:
        """As `replace(buffers=...)`, but it shares the tables, which take seconds if large."""
        other, checked = copy.copy(self), check_buffers(buffers, self.machines)
        storage = build_storage(checked, self.machines, self.storage.sizes)
        vars(other).update(buffers=checked, storage=storage)
        vars(other).update(data=self.data._replace(segment=other._segments()))
        return other

    def with_demand(self, demand: Mapping[str, int]) -> Self:
        """The same shop making other quantities of some of its products, in any order."""
        wanted = check_times(demand, self.processing, self.machines, "station").demand
        return self.replace(
            demand=wanted,
            setups=pick_setups(self.setups, self.mix.products, tuple(wanted)),
            setup_costs=pick_setups(self.setup_costs, self.mix.products, tuple(wanted)),
            start=None,
            origin=self.origin and Origin(name=self.origin.name),
        )

    # Solutions

    def encode(self, solution: Mapping[str, Any]) -> Genes:
        """One sequence alone stands for the same order throughout."""
        lists = solution_part(solution, "sequences")
        if len(lists) != 1:
            solution_part(solution, "sequences", self.shape[0])
        rows = [self.numbering.read(names, f"Sequence {n}") for n, names in enumerate(lists, 1)]
        genes = self.canonical(np.broadcast_to(np.stack(rows), self.shape))[0]
        if self.start is not None and self.numbering.products(rows[0]) != self.start:
            raise InputError(
                f"Sequence 1 is {shown(list(lists[0]))}, but the incoming order is fixed as "
                f"{shown(list(self.start))}. Begin with that order, or leave out start."
            )
        scratch = self.new_scratch()
        if (stay := self._check(genes, scratch)) != FITS:
            raise InputError(self._no_place_message(scratch.stays[stay].tolist(), rows[0], genes))
        encoded: Genes = genes
        return encoded

    def _no_place_message(self, stay: list[int], as_given: Genes, genes: Genes) -> str:
        """Why a plan is infeasible. `as_given` is its first segment, in the user's own numbers."""
        unit = self.units[as_given[np.argmax(genes == stay[UNIT])]]
        station = self.machines[self.storage.station[stay[POINT]]]
        start, end = (self.scale("makespan").value(stay[at]) for at in (START, END))
        size = f" of size {stay[SIZE]} or more" if self.sizes else ""
        return (
            f"{shown(unit.name)} is overtaken after {shown(station)}, but no buffer place{size} "
            f"is free from time {start} to {end}. Take fewer units off the line, or add a place."
        )

    def decode(self, genes: Genes) -> Solution:
        plan = self.canonical(genes).reshape(self.shape)
        return {"sequences": [self.numbering.names(row) for row in plan]}

    def layout(self, solution: Mapping[str, Any]) -> Layout:
        genes, scratch = self.encode(solution), self.new_scratch()
        self._check(genes, scratch)
        return lay_out(self, genes.reshape(self.shape), scratch)

    def segment_names(self) -> list[str]:
        lasts = [*self.storage.station.tolist(), len(self.machines) - 1]
        ranges = zip([0, *(last + 1 for last in lasts)], lasts, strict=False)
        names = self.machines
        return [names[a] if a == b else f"{names[a]} to {names[b]}" for a, b in ranges]

    def from_sequences(self, sequences: Sequence[Sequence[str]]) -> Solution:
        return super().from_sequences([*sequences] * (self.shape[0] if len(sequences) == 1 else 1))

    def from_lanes(self, lanes: Mapping[str, Sequence[Unit]]) -> Solution:
        orders: dict[int, tuple[str, list[str]]] = {}
        for row, station in zip(self.data.segment.tolist(), self.machines, strict=True):
            if station in lanes:
                names = [unit.name for unit in lanes[station]]
                first, order = orders.setdefault(row, (station, names))
                if order != names:
                    raise InputError(
                        f"{shown(first)} and {shown(station)} make different sequences, but no "
                        "buffer lies between them. Give them one order."
                    )
        return self.from_sequences([order for _, order in orders.values()])

    def current_plan(self) -> Solution | None:
        return super().current_plan() if self.start is None else self.from_sequences([self.start])

    def plans(self, genes: Batch) -> Batch:
        """Genes, or a batch of them, as `[plan][segment][position]`."""
        return np.require(genes, np.int32, ["C", "W"]).reshape(-1, *self.shape)

    def canonical(self, genes: Batch) -> Batch:
        """A new batch in which each product's units enter the line in their numbers' order."""
        return self.numbering.renumbered(self.plans(genes)).reshape(-1, math.prod(self.shape))

    def throughout(self, sequences: Batch) -> Batch:
        """The plans that keep each sequence of products from the first station to the last."""
        return np.tile(self.numbering.in_turn(np.atleast_2d(sequences)), self.shape[0])

    # Scores

    def score_batch(self, batch: Batch) -> Scores:
        return score_plans(self.data, self.plans(batch))

    def feasible(self, batch: Batch) -> Bools:
        plans, scratch, product = self.plans(batch), self.new_scratch(), self.numbering.product
        fine: Bools = (np.sort(plans, axis=2) == np.arange(self.mix.units)).all(axis=(1, 2))
        if self._incoming is not None:
            fine[fine] = (product[plans[fine, 0]] == product[self._incoming]).all(axis=1)
        fine[fine] = [self._check(plan, scratch) == FITS for plan in plans[fine]]
        return fine

    def new_scratch(self) -> Scratch:
        return new_scratch(self.data, self.storage)

    def _check(self, genes: Genes, scratch: Scratch) -> int:
        return check_plan(self.data, self.storage, scratch, self.plans(genes)[0], EXHAUSTIVE)

    def active_rules(self) -> frozenset[str]:
        given = {"start": self.start, "sizes": self.sizes}
        return frozenset(rule for rule, value in given.items() if value)

    def rules_in_words(self) -> list[str]:
        sentences = {
            "Units overtake only where a buffer has a place for them.": True,
            "The order at the first station is given.": self.start,
            "A unit needs a place of at least its own size.": self.sizes,
        }
        return [sentence for sentence, holds in sentences.items() if holds]

    def scale(self, objective: str) -> Scale:
        return self._scales[objective]

    @property
    def can_resequence(self) -> bool:
        """Whether any unit fits any place."""
        fits = self.storage.places.max(initial=0) >= self.storage.sizes.min()
        return bool(fits) and self.mix.units > 1

    @property
    def has_one_plan(self) -> bool:
        return not self.can_resequence and (self.start is not None or len(self.demand) == 1)

    def constant_objectives(self) -> frozenset[str]:
        if self.has_one_plan:
            return frozenset(self.objectives)
        return bounds.constant_objectives(self.data, self.first_free, self.can_resequence)

    # Moves

    def _varied(self, batch: Batch, steps: int, seed: int) -> Batch:
        limits = (self.first_free, steps, BRIEF)
        moves.vary_plans(
            self.data, self.storage, self.new_scratch(), self.plans(batch), limits, seed
        )
        return self.canonical(batch)

    def mended(self, genes: Genes) -> Genes:
        """A feasible plan with the same first segment and much of the same overtaking."""
        plan = self.plans(genes)[0].copy()
        moves.mend(self.data, self.storage, self.new_scratch(), plan, BRIEF)
        return self.canonical(plan).ravel()

    def random_genes(self, seed: int) -> Genes:
        rng = np.random.default_rng(seed)
        order = rng.permutation(self.mix.units) if self._incoming is None else self._incoming
        steps = min(2 * math.prod(self.shape), 1 + _CELLS_TO_RANDOMISE // self.data.times.size // 4)
        return self._varied(np.tile(order.astype(np.int32), self.shape[0]), steps, seed).ravel()

    def neighbours(self, genes: Genes, count: int, seed: int) -> Batch:
        batch = np.tile(genes.astype(np.int32), (count, 1))
        return self._varied(batch, 1, seed) if count else batch

    def crossover(self, first: Genes, second: Genes, seed: int) -> Genes:
        """The first parent's opening units in its orders, then the others in the second's."""
        cut = np.random.default_rng(seed).integers(self.mix.units + 1)
        one, other = first.reshape(self.shape), second.reshape(self.shape)
        opening = np.isin(np.arange(self.mix.units), one[0, :cut])
        parts = (one[opening[one]], other[~opening[other]])
        return self.mended(np.hstack([part.reshape(len(one), -1) for part in parts]))

    def from_keys(self, keys: Floats) -> Genes:
        """The first keys sort the units; a later key above a half delays its unit at a buffer."""
        by_unit = np.reshape(keys, self.shape)
        rows = [np.argsort(by_unit[0], kind="stable") if self._incoming is None else self._incoming]
        for row in by_unit[1:]:
            delay = float(self.mix.units) ** np.maximum(2 * row[rows[-1]] - 1, 0) ** 2
            due = np.arange(self.mix.units) + delay
            rows.append(rows[-1][np.argsort(due, kind="stable")])
        return self.mended(np.array(rows, dtype=np.int32))

    def starting_points(self) -> Batch:
        if self._incoming is not None:
            return self.throughout(self.numbering.product[self._incoming].astype(np.int32))
        return self.throughout(np.stack([self.mix.batch_order(), self.mix.level_order()]))

    def first_order(self) -> Genes:
        """The incoming order of units if it is fixed, and otherwise one in batches."""
        order: Genes = self.starting_points()[0, : self.mix.units]
        return order

    # Size

    def log10_solutions(self) -> float:
        if self.has_one_plan:
            return 0.0
        orders = self.mix.log10_sequences() if self.start is None else 0.0
        return orders + log10_overtakings(self.data, self.storage)

    def new_tree(self) -> Tree:
        incoming = self.first_order()[: self.mix.units * self.first_free].copy()
        return new_tree(self.data, self.storage, incoming)

    def all_genes(self) -> Iterator[Batch]:
        if self.has_one_plan:
            return iter([self.starting_points()[:1]])
        return all_plans(self.data, self.storage, self.new_tree())

    def describe(self) -> str:
        all_single = self.mix.units == len(self.demand)
        work = counted(self.mix.units, "job") if all_single else self.mix.describe()
        return (
            f"{work} on {counted(len(self.machines), 'station')}, "
            f"{counted(len(self.storage.places), 'buffer place')}"
            f"{', fixed incoming order' * self.first_free}"
        )

    @classmethod
    def generate(
        cls,
        *,
        seed: int = 0,
        family: Family = "base",
        jobs: int = 10,
        machines: int | None = None,
        models: int | None = None,
        buffers: str | None = None,
        setups: bool | None = None,
        sizes: bool = False,
        fixed_start: bool = False,
        half_range: int | None = None,
        deviation: float | None = None,
        spreading: int = 0,
    ) -> Self:
        """An instance of one of Färber's families, which sets all options that are not given.

        `models` is the number of different products, one for each job unless given. `buffers`
        is a layout such as "S2=2,S3=1" or "C3". `half_range` draws processing times that far
        around the family's mean, and `deviation` normally, with that share of the mean.
        `spreading` pushes all drawn times and costs toward the ends of their range, so often.
        """
        data, layout = draw(
            seed,
            family,
            (jobs, machines, models),
            (half_range, deviation, spreading),
            setups=setups,
            sizes=sizes,
            fixed_start=fixed_start,
        )
        largest = max(data["sizes"].values()) if sizes else 1
        return cls(**data, buffers=read_layout(buffers or layout, data["machines"], largest))

    @classmethod
    def examples(cls) -> tuple[Example, ...]:
        return tuple(Example(name, summary, cls(**data)) for name, summary, data in examples())
