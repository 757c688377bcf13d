"""Makespan against usage in a permutation flow shop."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from frontier.core.arrays import Batch, Scores
from frontier.core.errors import InputError, shown
from frontier.core.layout import Layout, Unit
from frontier.core.limits import MAX_MACHINES
from frontier.core.origin import Origin, check_origin
from frontier.core.problem import Example, Solution
from frontier.core.scale import COUNT, Scale
from frontier.problems.checks import check_whole
from frontier.problems.flowshop.bounds import floors_of
from frontier.problems.flowshop.data import ProblemData, check_setups, check_times, pick_setups
from frontier.problems.flowshop.evaluation import score_sequences
from frontier.problems.flowshop.instances import (
    board_assembly,
    cabinet_shop,
    random_processing,
    random_setups,
    read_demand,
    taillard_times,
)
from frontier.problems.flowshop.layout import lay_out
from frontier.problems.instances import random_demand, seeded
from frontier.problems.sequences.mix import counted
from frontier.problems.sequences.problem import SequenceProblem
from frontier.problems.sequences.usage import usage_scale
from frontier.problems.ticks import tick_scale, to_ticks


class FlowShop(SequenceProblem):
    """Machines in series that all make the same sequence, with unlimited room between them.

    `processing` gives each product's time on each machine. Without a `demand` there is one unit
    of each. `setups[machine][from][to]` follows the order of the demand; a setup may run before
    its unit arrives, the first unit needs none, and the diagonal is paid within a run.
    """

    kind = "flowshop"
    title = "Flow shop"
    summary = "One sequence through machines in series: a short makespan against level usage."
    objectives = ("makespan", "usage", "setups", "setup_time", "flow_time")
    meanings: ClassVar = {
        "makespan": "when the last unit is done",
        "usage": "how uneven the mix is",
        "setups": "runs of one product",
        "setup_time": "the time spent on setups",
        "flow_time": "the units' completion times, added up",
    }

    def __init__(
        self,
        demand: Mapping[str, int] | None = None,
        processing: Mapping[str, ArrayLike] | None = None,
        *,
        machines: Sequence[str] | None = None,
        setups: ArrayLike | None = None,
        origin: Origin | Mapping[str, Any] | None = None,
    ) -> None:
        times = check_times(demand, processing, machines)
        super().__init__(times.demand)
        self.processing = times.processing
        self.machines = times.machines
        self.setups = check_setups(setups, times)
        self.origin = check_origin(origin)

        units, stations = self.mix.units, len(self.machines)
        self._ticks = tick_scale(times.table, self.setups, terms=2 * units * (units + stations))
        rows = [np.zeros((1, stations), dtype=np.int64)]
        if self.setups is not None and self.setups.any():
            rows.append(to_ticks(self.setups, self._ticks).reshape(stations, -1).T)
        self.data = ProblemData(
            self.mix.counts,
            np.ascontiguousarray(to_ticks(times.table, self._ticks)),
            np.ascontiguousarray(np.concatenate(rows)),
        )
        self._scales = {"setups": COUNT, "usage": usage_scale(self.mix.counts)}
        self._floors: dict[str, int] = {}

    def with_demand(self, demand: Mapping[str, int]) -> Self:
        """The same shop making other quantities of some of its products."""
        wanted = check_times(demand, self.processing, self.machines).demand
        return type(self)(
            wanted,
            {name: self.processing[name] for name in wanted},
            machines=self.machines,
            setups=pick_setups(self.setups, self.mix.products, tuple(wanted)),
            origin=self.origin and Origin(name=self.origin.name),
        )

    def score_batch(self, batch: Batch) -> Scores:
        return score_sequences(batch, self.data)

    def scale(self, objective: str) -> Scale:
        return self._scales.get(objective, self._ticks)

    def floors(self) -> dict[str, int]:
        if not self._floors:
            self._floors = floors_of(self.data)
        return dict(self._floors)

    def constant_objectives(self) -> frozenset[str]:
        if len(self.demand) == 1:
            return frozenset(self.objectives)
        times, products = self.data.times, len(self.demand)
        all_single = self.mix.units == products
        possible = ~np.diag(self.mix.counts == 1).ravel()
        paid = self.data.setups[1:][possible] if len(self.data.setups) > 1 else self.data.setups
        even_setups = bool((paid == paid[0]).all())
        alike = even_setups and bool((times == times[0]).all())
        constant = {
            "makespan": alike or (even_setups and len(self.machines) == 1),
            "usage": all_single,
            "setups": all_single,
            "setup_time": np.ptp(paid.sum(axis=1)) == 0,
            "flow_time": alike,
        }
        return frozenset(name for name, is_constant in constant.items() if is_constant)

    def layout(self, solution: Mapping[str, Any]) -> Layout:
        genes = self.encode(solution)
        units = self.mix.numbered(self.mix.decode(genes))
        return lay_out(self.data, genes, units, self.machines, self._ticks)

    def from_lanes(self, lanes: Mapping[str, Sequence[Unit]]) -> Solution:
        orders = {tuple(unit.product for unit in lane): name for name, lane in lanes.items()}
        if len(orders) > 1:
            first, second = list(orders.values())[:2]
            raise InputError(
                f"{shown(first)} and {shown(second)} make different sequences, but all machines "
                "of a flow shop make the same one. Give them one order."
            )
        return self.from_sequences(list(orders))

    def describe(self) -> str:
        all_single = self.mix.units == len(self.demand)
        work = counted(self.mix.units, "job") if all_single else self.mix.describe()
        setups = ", with setups" if len(self.data.setups) > 1 else ""
        return f"{work} on {counted(len(self.machines), 'machine')}{setups}"

    @classmethod
    def generate(
        cls,
        *,
        seed: int = 0,
        products: int = 5,
        units: int = 20,
        machines: int = 3,
        setups: bool = True,
        demand: str | None = None,
    ) -> Self:
        """Times drawn from 1 to 99, as McMullen does.

        `demand`, such as "6,6,6" or "A=6,B=6", takes the place of `products` and `units`.
        """
        rng = seeded(seed)
        machines = check_whole(machines, "machines", most=MAX_MACHINES)
        mix = random_demand(rng, products, units) if demand is None else read_demand(demand)
        processing = random_processing(rng, list(mix), machines)
        return cls(
            mix, processing, setups=random_setups(rng, len(mix), machines) if setups else None
        )

    @classmethod
    def examples(cls) -> tuple[Example, ...]:
        cabinets, electronics = cls(**cabinet_shop()), cls(**board_assembly())
        return (
            Example("cabinet-shop", "20 kitchen cabinets through saw, bander and drill.", cabinets),
            Example("board-assembly", "200 panels of six boards on five stations.", electronics),
            Example(
                "taillard-001",
                "Taillard's first benchmark: 20 jobs on 5 machines, least makespan 1278.",
                cls(processing=taillard_times(873654221, 20, 5)),
            ),
        )
