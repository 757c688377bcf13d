"""Makespan against setup time on stages of parallel machines."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from frontier.core.arrays import Batch, Bools, Floats, Genes, Scores
from frontier.core.errors import InputError, unknown
from frontier.core.layout import Layout, Unit
from frontier.core.limits import MAX_MACHINES
from frontier.core.origin import Origin, check_origin
from frontier.core.problem import Example, Problem, Solution, as_solution
from frontier.core.scale import Scale
from frontier.problems.checks import check_table, check_whole
from frontier.problems.flexible_flow_line import bounds, enumeration, evaluation, instances, moves
from frontier.problems.flexible_flow_line.data import (
    INITIAL,
    ProblemData,
    Stage,
    check_release,
    check_stages,
    refuse_idle_jobs,
    visitors,
)
from frontier.problems.flexible_flow_line.dispatching import dispatched, new_scratch
from frontier.problems.flexible_flow_line.encoding import Encoding
from frontier.problems.flexible_flow_line.evaluation import END
from frontier.problems.flexible_flow_line.layout import lay_out
from frontier.problems.flowshop.data import check_setups, check_times
from frontier.problems.instances import seeded
from frontier.problems.sequences.mix import Mix, counted
from frontier.problems.sequences.usage import usage_scale
from frontier.problems.ticks import tick_scale, to_ticks


class FlexibleFlowLine(Problem):
    """Stages of identical parallel machines, with unlimited room between them.

    Each stage is `{"name": ..., "machines": ..., "ready": ...}` or just its number of machines.
    `processing` gives each product's time at each stage; 0 skips the stage. Without a `demand`
    there is one unit of each. `setups[stage][from][to]` and `initial_setups[stage][to]` follow
    the order of the demand. A setup needs both the machine and the unit, and the diagonal is
    paid between two units of one product. `release` says when a product's units may start.
    """

    kind = "flexible-flow-line"
    title = "Flexible flow line"
    summary = "Stages of parallel machines: a short makespan against little setup time."
    objectives = ("makespan", "setup_time", "flow_time", "usage")
    meanings: ClassVar = {
        "makespan": "when the last unit is done",
        "setup_time": "the time spent on setups",
        "flow_time": "the units' completion times, added up",
        "usage": "how uneven the mix is",
    }

    def __init__(
        self,
        stages: Sequence[Mapping[str, Any] | Stage | int],
        processing: Mapping[str, ArrayLike],
        *,
        demand: Mapping[str, int] | None = None,
        setups: ArrayLike | None = None,
        initial_setups: ArrayLike | None = None,
        release: Mapping[str, float] | None = None,
        origin: Origin | Mapping[str, Any] | None = None,
    ) -> None:
        self.stages = check_stages(stages)
        times = check_times(demand, processing, [stage.name for stage in self.stages], "stage")
        refuse_idle_jobs(times)
        self.processing = times.processing
        self.mix = Mix(times.demand)
        self.demand = self.mix.demand
        self.setups = check_setups(setups, times, word="stage")
        axes = [("stage", times.machines), ("to", self.mix.products)]
        self.initial_setups = (
            None if initial_setups is None else check_table(initial_setups, "initial_setups", axes)
        )
        self.release = check_release(release, times)
        self.origin = check_origin(origin)

        self._ticks, self.data = self._in_ticks(times.table)
        self._encoding = Encoding(self.data, self.stages, self.mix)
        self.units = self._encoding.units
        self._usage_scale = usage_scale(self.mix.counts)

    def _in_ticks(self, table: Floats) -> tuple[Scale, ProblemData]:
        ready = [stage.ready for stage in self.stages]
        release = [self.release.get(name, 0) if self.release else 0 for name in self.demand]
        units, stages = self.mix.units, len(self.stages)
        terms = (units + 4) * (2 * units * stages + 1)
        ticks = tick_scale(table, self.setups, self.initial_setups, ready, release, terms=terms)
        product = self.mix.batch_order().astype(np.int64)
        times = np.maximum(to_ticks(table, ticks), table > 0)[product].T.copy()
        setups = np.zeros((stages, 2 if self.setups is None else len(table) + 1, len(table)), "i8")
        if self.setups is not None:
            setups[:, 1:] = to_ticks(self.setups, ticks)
        if self.initial_setups is not None:
            setups[:, INITIAL] = to_ticks(self.initial_setups, ticks)
        machines = np.array([stage.machines for stage in self.stages], dtype=np.int64)
        return ticks, ProblemData(
            times=times,
            setups=setups,
            product=product,
            state=np.minimum(product + 1, setups.shape[1] - 1),
            release=to_ticks(release, ticks)[product],
            ready=to_ticks(ready, ticks),
            machines=machines,
            offsets=np.cumsum([0, *(np.count_nonzero(times, axis=1) + machines)], dtype=np.int64),
            demand=self.mix.counts,
        )

    # Solutions

    def encode(self, solution: Mapping[str, Any]) -> Genes:
        return self._encoding.encode(solution)

    def decode(self, genes: Genes) -> Solution:
        return self._encoding.decode(genes)

    def machine_names(self) -> list[str]:
        """`Press M1`, `Press M2`, ... for every stage in turn."""
        return [name for stage in self.stages for name in stage.machine_names()]

    def layout(self, solution: Mapping[str, Any]) -> Layout:
        return lay_out(self.data, self.encode(solution), self.units, self.stages, self._ticks)

    def to_sequences(self, solution: Mapping[str, Any]) -> dict[str, list[str]]:
        return {
            name: list(lists[machine]) if machine < len(lists) else []
            for stage, lists in zip(self.stages, as_solution(solution)["stages"], strict=True)
            for machine, name in enumerate(stage.machine_names())
        }

    def from_sequences(self, sequences: Sequence[Sequence[str]]) -> Solution:
        """One list for each machine, or a single order in which the units enter the line.

        Such an order is served first come, first served, each unit where it ends first.
        """
        machines = len(self.machine_names())
        if len(sequences) == 1 and (machines > 1 or set(sequences[0]) <= set(self.demand)):
            return self.decode(dispatched(self.data, self._encoding.entry_order(sequences[0])))
        if len(sequences) != machines:
            raise InputError(
                f"There are {len(sequences)} sequences, but the line has "
                f"{counted(machines, 'machine')}. Give one for each machine, stage by stage, or "
                "one order in which the jobs enter."
            )
        lists = map(list, sequences)
        return {"stages": [list(islice(lists, stage.machines)) for stage in self.stages]}

    def from_lanes(self, lanes: Mapping[str, Sequence[Unit]]) -> Solution:
        made: dict[str, list[str]] = {name: [] for name in self.machine_names()}
        for name, units in lanes.items():
            if name not in made:
                raise unknown("machine", name, made)
            made[name] = [unit.name for unit in units]
        return self.from_sequences(list(made.values()))

    # Scores

    def score_batch(self, batch: Batch) -> Scores:
        scores = np.empty((len(batch), len(self.objectives)), dtype=np.int64)
        evaluation.score_schedules(self.data, np.ascontiguousarray(batch), scores)
        return scores

    def feasible(self, batch: Batch) -> Bools:
        data = self.data
        whole: Bools = (batch[:, data.offsets[1:] - 1] == END).all(axis=1)
        for stage, part in enumerate(np.split(batch, data.offsets[1:-1], axis=1)):
            wanted = np.append(np.full(data.machines[stage], END), visitors(data, stage))
            whole &= (np.sort(part, axis=1) == wanted).all(axis=1)
        return whole

    def scale(self, objective: str) -> Scale:
        return self._usage_scale if objective == "usage" else self._ticks

    def constant_objectives(self) -> frozenset[str]:
        return bounds.constant_objectives(self.data, self.objectives)

    @cached_property
    def least_setups(self) -> bounds.LeastSetups:
        return bounds.least_setups(self.data)

    @cached_property
    def _published_bounds(self) -> dict[str, int]:
        return bounds.published_bounds(self.data, self.least_setups)

    @cached_property
    def _floors(self) -> dict[str, int]:
        own = bounds.floors(self.data, self.least_setups)
        return own | {"makespan": max(own["makespan"], *self._published_bounds.values())}

    def floors(self) -> dict[str, int]:
        return dict(self._floors)

    def facts(self) -> dict[str, Any]:
        """Kurz's three lower bounds on the makespan."""
        return {name: self._ticks.value(ticks) for name, ticks in self._published_bounds.items()}

    # Moves

    def random_genes(self, seed: int) -> Genes:
        rng = np.random.default_rng(seed)
        kept_stages = int(rng.integers(len(self.stages))) + 1
        return dispatched(self.data, rng.permutation(self.mix.units), kept_stages)

    def from_keys(self, keys: Floats) -> Genes:
        """The first keys order the units, and the next one says how many stages keep that order."""
        units, stages = self.mix.units, len(self.stages)
        kept_stages = 1 + int(np.clip(keys[units] * stages, 0, stages - 1))
        return dispatched(self.data, np.argsort(keys[:units], kind="stable"), kept_stages)

    def neighbours(self, genes: Genes, count: int, seed: int) -> Batch:
        batch = np.tile(genes, (count, 1))
        leaving = evaluation.leaving_order(self.data, genes)
        moves.vary_rows(self.data, batch, leaving, new_scratch(self.data), seed)
        return batch

    def crossover(self, first: Genes, second: Genes, seed: int) -> Genes:
        return moves.crossed(self.data, first, second, seed)

    def starting_points(self) -> Batch:
        """Dispatch in batches, evenly mixed, shortest first and longest first."""
        data = self.data
        level = np.argsort(np.argsort(self.mix.level_order(), kind="stable"))
        work = data.times.sum(axis=0)
        orders = [np.lexsort((key, data.release)) for key in (data.product, work, -work)]
        plans = [dispatched(data, order) for order in (*orders, level)]
        return np.stack([*plans, dispatched(data, orders[0], len(self.stages), setup_weight=3)])

    # Size

    def log10_solutions(self) -> float:
        return enumeration.log10_schedules(self.data)

    def all_genes(self) -> Iterator[Batch]:
        """Schedules that differ only in the numbering of a stage's machines count as one."""
        return enumeration.all_schedules(self.data)

    def describe(self) -> str:
        single = self.mix.units == len(self.demand)
        jobs = counted(self.mix.units, "job") if single else self.mix.describe()
        machines = counted(int(self.data.machines.sum()), "machine")
        return f"{jobs}, {counted(len(self.stages), 'stage')}, {machines}"

    @classmethod
    def generate(
        cls,
        *,
        seed: int = 0,
        jobs: int = 20,
        stages: int = 4,
        machines: int = 2,
        varied_machines: bool = False,
        skip: float = 0.05,
        processing: str = "20-100",
        setups: str = "12-24",
        generator: Literal["multi-stage", "single-stage"] = "multi-stage",
        mean_processing: float = 450.0,
        spread: float = 0.6,
        setup_deviation: float = 75.0,
        symmetric: bool = False,
        release: bool = False,
    ) -> Self:
        """A line from one of Kurz's generators.

        The options before `generator` shape the multi-stage one; with `varied_machines` each
        stage has 1 to `machines`. The single-stage one takes `jobs`, `machines` and the options
        after it; its times lie within `spread` of their mean, as a share.
        """
        rng = seeded(seed)
        if generator == "single-stage":
            arguments = instances.one_stage(
                rng,
                instances.job_names(jobs),
                check_whole(machines, "machines", most=MAX_MACHINES),
                times=instances.range_around(mean_processing, spread),
                setup_deviation=setup_deviation,
                symmetric=symmetric,
                release=release,
            )
        elif generator == "multi-stage":
            if release or symmetric:
                raise InputError(
                    "release and symmetric need the generator single-stage. Choose it."
                )
            stages = check_whole(stages, "stages", most=MAX_MACHINES)
            arguments = instances.several_stages(
                rng,
                instances.job_names(jobs, stages),
                instances.machine_counts(rng, stages, machines, varied_machines),
                times=instances.check_range(processing, "processing", least=1),
                setups=instances.check_range(setups, "setups", least=0),
                skip=skip,
            )
        else:
            raise unknown("generator", generator, ("multi-stage", "single-stage"))
        return cls(**arguments)

    @classmethod
    def examples(cls) -> tuple[Example, ...]:
        return tuple(Example(name, text, cls(**keys())) for name, text, keys in instances.EXAMPLES)
