"""Setups against usage over several processes (McMullen, Am. J. Oper. Res. 2(1), 2012)."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np

from frontier.core.arrays import Batch, Bools, Floats, Genes, Scores
from frontier.core.errors import InputError, shown
from frontier.core.kernels import new_rng
from frontier.core.layout import Layout, SequenceGraph, Unit
from frontier.core.limits import MAX_PROCESSES
from frontier.core.origin import Origin, check_origin
from frontier.core.problem import Example, Problem, Solution
from frontier.core.scale import COUNT, Scale
from frontier.problems.checks import check_whole
from frontier.problems.instances import random_demand, seeded
from frontier.problems.resequencing import enumeration, moves
from frontier.problems.resequencing.data import ProblemData
from frontier.problems.resequencing.evaluation import feasible_plans, first_too_early, score_plans
from frontier.problems.resequencing.graph import sequence_graph
from frontier.problems.resequencing.repair import can_shorten_runs, repair
from frontier.problems.sequences.mix import Mix, counted, solution_part, strip
from frontier.problems.sequences.moves import order_crossover
from frontier.problems.sequences.rules.max_run import MaxRun, check_max_run
from frontier.problems.sequences.rules.rule import Groups, refuse_breaches
from frontier.problems.sequences.rules.wording import rule_sentences
from frontier.problems.sequences.usage import usage_scale

_CELLS_PER_BATCH = 1_000_000

_MOST_SEQUENCES_IN_TABLE = 3000


class Resequencing(Problem):
    """Processes in a row, each behind a buffer that can hold units back and re-insert them.

    No unit moves up by more than `buffer` positions from one process to the next. `start` is the
    order before the first buffer: `"batch"` (all of the first product, then all of the second),
    a list of products, or `"free"`, which lets the first process run any sequence. `max_run`
    limits how many units of a product may follow each other at the last process.
    """

    kind = "resequencing"
    title = "Re-sequencing"
    summary = "Several processes with small buffers between them: few setups against level usage."
    objectives = ("setups", "usage")
    meanings: ClassVar = {"setups": "runs of one product", "usage": "how uneven the mix is"}

    def __init__(
        self,
        demand: Mapping[str, int],
        processes: int,
        *,
        buffer: int = 1,
        start: str | Sequence[str] = "batch",
        max_run: int | None = None,
        origin: Origin | Mapping[str, Any] | None = None,
    ) -> None:
        self.mix = mix = Mix(demand)
        self.demand = mix.demand
        self.processes = check_whole(processes, "processes", most=MAX_PROCESSES)
        self.buffer = check_whole(buffer, "buffer", least=0)
        self.max_run = check_max_run(max_run, self.demand)
        self.origin = check_origin(origin)
        if isinstance(start, str) and start not in ("batch", "free"):
            raise InputError(
                f'start is {shown(start)}, but it must be "batch", "free" or a list of products.'
            )
        source = mix.batch_order() if isinstance(start, str) else mix.encode(start, "The start")
        self.start = start if isinstance(start, str) else tuple(mix.decode(source))

        buffers = np.full(self.processes, min(self.buffer, mix.units - 1), dtype=np.int64)
        if self.start == "free":
            buffers[0] = mix.units - 1
        self.data = ProblemData(
            source, mix.counts, buffers, min(self.max_run or mix.units, mix.units)
        )
        self._scales = {"setups": COUNT, "usage": usage_scale(mix.counts, self.processes)}
        if self.max_run is not None:
            self._check_limit_in_reach()

    def _check_limit_in_reach(self) -> None:
        source, demand, buffers, max_run = self.data
        units, reach = len(source), int(buffers.sum())

        def possible(reach: int, limit: int) -> bool:
            return can_shorten_runs(source, reach, demand, limit)

        if possible(reach, max_run):
            return
        limit = bisect_left(range(units), True, lo=1, key=lambda limit: possible(reach, limit))
        needed = bisect_left(range(units), True, key=lambda reach: possible(reach, max_run))
        raise InputError(
            f"max_run is {max_run}, but to break up the runs of the start order a unit must move "
            f"up by {counted(needed, 'position')}, and the buffers allow {reach}. Raise max_run "
            f"to {limit}, or buffer to {-(-needed // self.processes)}."
        )

    def active_rules(self) -> frozenset[str]:
        return frozenset({"max_run"} if self.max_run is not None else ())

    def rules_in_words(self) -> list[str]:
        held = f"A buffer holds {counted(self.buffer, 'unit')} back at most."
        return [held, *rule_sentences(self)]

    def sequence_graph(self, most: int) -> SequenceGraph | None:
        if self.mix.log10_sequences() > math.log10(most + 0.5):
            return None
        return sequence_graph(self.mix, self.data, self.buffer)

    def children_table(self) -> Any:
        """A DataFrame of each sequence with its scores and feasible children, numbered from 1."""
        if (graph := self.sequence_graph(_MOST_SEQUENCES_IN_TABLE)) is None:
            raise InputError(f"The table holds at most {_MOST_SEQUENCES_IN_TABLE:,} sequences.")
        return graph.to_dataframe()

    def by_process(self, genes: Genes) -> Batch:
        """The same genes with a row for each process."""
        return genes.reshape(self.processes, self.mix.units)

    def encode(self, solution: Mapping[str, Any]) -> Genes:
        lists = solution_part(solution, "sequences", self.processes)
        rows = [self.data.source]
        for number, (names, buffer) in enumerate(zip(lists, self.data.buffers, strict=True), 1):
            rows.append(self.mix.encode(names, f"The sequence of process {number}"))
            early = first_too_early(rows[-2], rows[-1], buffer, len(self.demand))
            if early >= 0:
                product = rows[-1][early]
                arrival = np.flatnonzero(rows[-2] == product)[np.sum(rows[-1][:early] == product)]
                raise InputError(
                    f"Process {number} has {shown(names[early])} at position {early + 1}, but that "
                    f"unit arrives at position {arrival + 1}, and a buffer of "
                    f"{counted(self.buffer, 'place')} moves no unit up by more than {self.buffer}."
                )
        if self.max_run is not None:
            limit = MaxRun(self.max_run, Groups.singletons(self.mix.products))
            refuse_breaches([limit], self.mix.encode(lists[-1]))
        return np.concatenate(rows[1:])

    def decode(self, genes: Genes) -> Solution:
        return {"sequences": [self.mix.decode(row) for row in self.by_process(genes)]}

    def layout(self, solution: Mapping[str, Any]) -> Layout:
        plan = self.by_process(self.encode(solution))
        first = plan[0] if self.start == "free" else self.data.source
        parent, strips = self.mix.numbered(self.mix.decode(first)), []
        for number, row in enumerate(plan, 1):
            units = self.mix.numbered(self.mix.decode(row))
            strips.append(strip(f"Process {number}", units, _overtaken(parent, units)))
            parent = units
        return Layout(strips=tuple(strips), output=parent)

    def current_plan(self) -> Solution | None:
        """The order that came with the input, unchanged at every process."""
        order = self.origin.current if self.origin else None
        if not isinstance(self.start, str):
            order = self.start
        return None if order is None else self.from_sequences([order] * self.processes)

    def score_batch(self, batch: Batch) -> Scores:
        return score_plans(batch, self.mix.counts, self.mix.units)

    def feasible(self, batch: Batch) -> Bools:
        return feasible_plans(batch, self.data)

    def scale(self, objective: str) -> Scale:
        return self._scales[objective]

    def constant_objectives(self) -> frozenset[str]:
        if len(self.demand) in (1, self.mix.units) or not self.data.buffers.any():
            return frozenset(self.objectives)
        if self.max_run == 1 and not self.data.buffers[1:].any():
            return frozenset({"setups"})
        return frozenset()

    def nearest_plan(self, targets: Sequence[Genes]) -> Genes:
        """The feasible genes nearest to a target sequence for each process."""
        plan = np.array(targets, dtype=np.int32)
        repair(plan, self.data)
        return plan.ravel()

    def random_genes(self, seed: int) -> Genes:
        return moves.random_plan(self.data, seed)

    def from_keys(self, keys: Floats) -> Genes:
        """Each process heads for the start order sorted by its own keys."""
        orders = np.argsort(keys.reshape(self.processes, -1), kind="stable")
        return self.nearest_plan(list(self.data.source[orders]))

    def neighbours(self, genes: Genes, count: int, seed: int) -> Batch:
        return moves.varied_copies(genes, self.data, count, seed)

    def annealing_move(self, genes: Genes, seed: int) -> Batch:
        return moves.redrawn_copy(genes, self.data, seed)

    def crossover(self, first: Genes, second: Genes, seed: int) -> Genes:
        pairs = zip(self.by_process(first), self.by_process(second), strict=True)
        return self.nearest_plan(
            [order_crossover(*pair, len(self.demand), new_rng(seed)) for pair in pairs]
        )

    def starting_points(self) -> Batch:
        """The start order, and plans that head for ever more evenly spread runs."""
        counts = self.mix.counts
        spreads = min(8, 1 + _CELLS_PER_BATCH // (self.processes * self.mix.units))
        most_runs = np.unique(np.geomspace(counts.max(), 1, spreads).round().astype(np.int64))
        targets = [self.mix.level_order(np.minimum(counts, most)) for most in most_runs]
        targets.insert(0, self.data.source)
        return np.stack([self.nearest_plan([target] * self.processes) for target in targets])

    @cached_property
    def _log10_plans(self) -> float:
        return enumeration.log10_plans(self.data, self.mix.log10_sequences())

    def log10_solutions(self) -> float:
        return self._log10_plans

    def all_genes(self) -> Iterator[Batch]:
        genes = np.zeros(self.processes * self.mix.units, dtype=np.int32)
        held = np.zeros((self.processes, len(self.demand)), dtype=np.int64)
        fresh = more = True
        while more:
            batch = np.empty((max(1, _CELLS_PER_BATCH // len(genes)), len(genes)), dtype=np.int32)
            rows, more = enumeration.list_plans(genes, held, self.data, fresh, batch)
            fresh = False
            yield batch[:rows]

    def describe(self) -> str:
        start = {"batch": "from the batch order", "free": "free start"}.get(
            self.start if isinstance(self.start, str) else "", "from a given order"
        )
        limit = "" if self.max_run is None else f", runs of at most {self.max_run}"
        processes = counted(self.processes, "process", "processes")
        return f"{self.mix.describe()}, {processes}, buffer {self.buffer}, {start}{limit}"

    @classmethod
    def generate(
        cls,
        *,
        seed: int = 0,
        products: int = 4,
        units: int = 12,
        processes: int = 3,
        buffer: int = 1,
        start: Literal["batch", "free", "given"] = "batch",
        max_run: int | None = None,
    ) -> Self:
        """A random mix. A `given` start is a random order."""
        rng = seeded(seed)
        mix = Mix(random_demand(rng, products, units))
        order = mix.decode(rng.permutation(mix.batch_order())) if start == "given" else start
        return cls(mix.demand, processes, buffer=buffer, start=order, max_run=max_run)

    @classmethod
    def examples(cls) -> tuple[Example, ...]:
        paints = Mix({"White": 16, "Black": 12, "Silver": 9, "Blue": 6, "Red": 5})
        body_shop = paints.decode(seeded(7).permutation(paints.batch_order()))
        return (
            Example(
                "ten-processes",
                "McMullen's worked example: four units through ten processes.",
                cls({"A": 2, "B": 1, "C": 1}, 10),
            ),
            Example(
                "appliance-cell",
                "Twelve appliances leave the press in batches for welding, coating and assembly.",
                cls({"Washer": 5, "Dryer": 3, "Dishwasher": 2, "Oven": 2}, 3, buffer=2),
            ),
            Example(
                "body-to-paint",
                "48 bodies pass a three-place buffer before primer and another before top coat.",
                cls(paints.demand, 2, buffer=3, start=body_shop, max_run=6),
            ),
        )


def _overtaken(parent: Sequence[Unit], child: Sequence[Unit]) -> list[int]:
    """Positions in the child of the units that a later arrival has passed."""
    arrival = {unit: position for position, unit in enumerate(parent)}
    arrivals = np.array([arrival[unit] for unit in child])
    positions: list[int] = np.flatnonzero(arrivals < np.maximum.accumulate(arrivals)).tolist()
    return positions
