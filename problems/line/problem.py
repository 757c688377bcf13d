"""Setups against usage on one line."""

import dataclasses
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from frontier.core.arrays import Batch, Genes, Scores
from frontier.core.errors import InputError, shown
from frontier.core.layout import Layout
from frontier.core.origin import Origin, check_origin
from frontier.core.problem import Example
from frontier.core.scale import COUNT, Scale
from frontier.core.scored_plan import days_of
from frontier.problems.changeovers import check_changeovers
from frontier.problems.checks import check_name, check_whole
from frontier.problems.instances import random_demand, seeded
from frontier.problems.line.evaluation import score_sequences
from frontier.problems.line.instances import random_dates, random_orders, random_pairs
from frontier.problems.line.rules import RuleArrays, mend, rule_arrays
from frontier.problems.sequences.mix import strip
from frontier.problems.sequences.problem import SequenceProblem
from frontier.problems.sequences.rules.forbidden import Forbidden, check_forbidden
from frontier.problems.sequences.rules.max_run import MaxRun, check_max_run
from frontier.problems.sequences.rules.min_run import MinRun
from frontier.problems.sequences.rules.rule import Groups, Rule
from frontier.problems.sequences.rules.windows import Windows, check_frozen, check_lots
from frontier.problems.sequences.usage import usage_scale
from frontier.problems.ticks import tick_scale, to_ticks

_MOST_DRAWS = 20


class Line(SequenceProblem):
    """One line on which any sequence may be chosen.

    `previous` is the product already on the line: continuing it saves the first setup.
    `changeovers[from][to]` is the cost of a setup, by name or as a matrix in the order of the
    demand; the diagonal is ignored, since a run needs no setup.

    The rules are hard. `max_run` and `min_run` limit the length of a run. `due` and `release` give
    each product lots of `[position, units]` that lie at or before, and at or after, that position.
    `frozen` lists the first products of every plan. `forbidden` lists `[from, to]` pairs.
    """

    kind = "line"
    title = "One line"
    summary = "Any sequence on one line: few setups against level usage."
    objectives = ("setups", "usage", "setup_cost")
    meanings: ClassVar = {
        "setups": "runs of one product",
        "usage": "how uneven the mix is",
        "setup_cost": "what all setups cost",
    }

    def __init__(
        self,
        demand: Mapping[str, int],
        *,
        max_run: int | None = None,
        previous: str | None = None,
        changeovers: ArrayLike | Mapping[str, Mapping[str, float]] | None = None,
        due: Mapping[str, Sequence[Sequence[int]]] | None = None,
        release: Mapping[str, Sequence[Sequence[int]]] | None = None,
        frozen: Sequence[str] | None = None,
        forbidden: Sequence[Sequence[str]] | None = None,
        min_run: int | None = None,
        origin: Origin | Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(demand)
        products = self.mix.products
        self.max_run = check_max_run(max_run, self.demand)
        self.previous = None if previous is None else check_name(previous, "previous product")
        self.changeovers = check_changeovers(changeovers, products)
        self.due = check_lots(due, "due", self.demand)
        self.release = check_lots(release, "release", self.demand)
        self.frozen = check_frozen(frozen, self.demand)
        self.forbidden = check_forbidden(forbidden, products, self.previous)
        self.min_run = None if min_run is None else check_whole(min_run, "min_run")
        self.origin = check_origin(origin)

        self.previous_index = self.mix.index.get(self.previous or "", -1)
        cost_scale = tick_scale(self.changeovers, terms=self.mix.units)
        self.cost_ticks = (
            np.zeros((len(products), len(products)), dtype=np.int64)
            if self.changeovers is None
            else to_ticks(self.changeovers, cost_scale)
        )
        np.fill_diagonal(self.cost_ticks, 0)
        self._scales = {
            "setups": COUNT,
            "usage": usage_scale(self.mix.counts),
            "setup_cost": cost_scale,
        }

    @cached_property
    def sequence_rules(self) -> tuple[Rule, ...]:
        rules, frozen = list(super().sequence_rules), len(self.frozen or ())
        if self.min_run and self.min_run > 1:
            rules.append(MinRun(self.min_run, self.mix, frozen, self.max_run))
        if self.forbidden:
            products = Groups.singletons(self.mix.products)
            rules.append(Forbidden(self.forbidden, products, self.previous, frozen))
        if self.due or self.release or self.frozen:
            rules.append(Windows(self.mix, self.due, self.release, self.frozen))
        return tuple(rules)

    @cached_property
    def rule_arrays(self) -> RuleArrays | None:
        """For kernels. None if there is no rule but `max_run`."""
        return rule_arrays(self.mix, self.sequence_rules)

    def mended(self, genes: Genes) -> Genes:
        """One rule's repair may break another, so all are first tried together."""
        rules = self.rule_arrays
        if rules and mend(genes, rules, self.mix.counts, self.run_limit, self.previous_index):
            return genes
        return super().mended(genes)

    def why_infeasible(self) -> str | None:
        if self.frozen and self.max_run:
            limit = MaxRun(self.max_run, Groups.singletons(self.mix.products))
            start = np.array([[self.mix.index[name] for name in self.frozen]], dtype=np.int32)
            if len(over := np.flatnonzero(limit.breaches(start))):
                return f"The frozen units break a rule. {limit.explain(start[0], int(over[0]))}"
        return super().why_infeasible()

    def score_batch(self, batch: Batch) -> Scores:
        return score_sequences(batch, self.mix.counts, self.cost_ticks, self.previous_index)

    def scale(self, objective: str) -> Scale:
        return self._scales[objective]

    def constant_objectives(self) -> frozenset[str]:
        if len(self.demand) == 1:
            return frozenset(self.objectives)
        all_single = self.mix.units == len(self.demand)
        constant = {
            "setups": (all_single or self.max_run == 1) and self.previous_index < 0,
            "usage": all_single,
            "setup_cost": not self.cost_ticks.any(),
        }
        return frozenset(name for name, is_constant in constant.items() if is_constant)

    def layout(self, solution: Mapping[str, Any]) -> Layout:
        units = super().layout(solution).output
        line = strip("Line", units, previous=self.previous)
        if self.changeovers is not None:
            numbers = [self.previous_index, *(self.mix.index[unit.product] for unit in units)]
            paid = (at for at in line.setups if numbers[at] >= 0)
            costs = {at: float(self.changeovers[numbers[at], numbers[at + 1]]) for at in paid}
            line = dataclasses.replace(line, setup_costs=costs)
        return Layout(
            strips=(line,),
            output=units,
            frozen=len(self.frozen or ()),
            days=days_of(self.origin, len(units)),
        )

    def describe(self) -> str:
        limit = "" if self.max_run is None else f", runs of at most {self.max_run}"
        return self.mix.describe() + limit

    @classmethod
    def generate(
        cls,
        *,
        seed: int = 0,
        products: int = 5,
        units: int = 30,
        max_run: int | None = None,
        changeovers: bool = False,
        min_run: int | None = None,
        forbidden: float = 0.0,
        days: int = 0,
        release: bool = False,
        frozen: int = 0,
    ) -> Self:
        """A random mix; with `changeovers`, costs drawn from 1 to 99.

        `forbidden` is the share of all changeovers that are. With `days`, the units come in orders
        that are due over so many days, and with `release` also have an earliest day. `frozen` is a
        number of units.
        """
        rng = seeded(seed)
        demand = random_demand(rng, products, units)
        costs = None
        if changeovers:
            costs = rng.integers(1, 100, (len(demand), len(demand)))
            np.fill_diagonal(costs, 0)
        if not 0 <= forbidden < 1:
            raise InputError(f"forbidden is {shown(forbidden)}. Give a share, as in 0.1.")
        if release and not days:
            raise InputError("release needs days, as in days=5.")
        keys: dict[str, Any] = {"max_run": max_run, "min_run": min_run, "changeovers": costs}
        if forbidden:
            keys["forbidden"] = random_pairs(rng, list(demand), forbidden)
        line = cls(demand, **keys)
        if not (days or frozen):
            return line
        orders = random_orders(rng, line.mix)
        plans = (line.from_keys(rng.random(units)[orders]) for _ in range(_MOST_DRAWS))
        plan = next((genes for genes in plans if line.feasible(genes[np.newaxis])[0]), None)
        if plan is None:
            raise InputError(
                "No plan was found from which to draw days or a frozen start. "
                "Loosen min_run, max_run or forbidden."
            )
        if check_whole(days, "days", least=0, most=units):
            dates = random_dates(rng, line.mix, orders, plan, days)
            keys |= dates if release else {"due": dates["due"]}
        start = plan[: check_whole(frozen, "frozen", least=0, most=units)]
        return cls(demand, frozen=line.mix.decode(start), **keys)

    @classmethod
    def examples(cls) -> tuple[Example, ...]:
        paints = {"White": 18, "Silver": 12, "Red": 6, "Blue": 5, "Black": 9}
        purges = [
            [0, 2, 3, 3, 2],
            [4, 0, 3, 3, 2],
            [9, 7, 0, 4, 3],
            [8, 6, 5, 0, 3],
            [12, 9, 7, 6, 0],
        ]
        # Cars per colour on day 022_3_4 of the ROADEF 2005 challenge (data by Renault).
        cars = {1: 6, 3: 25, 4: 28, 5: 37, 6: 88, 7: 83, 8: 75, 9: 21, 10: 103, 11: 6, 12: 13}
        return (
            Example(
                "assembly-shift",
                "A shift of 60 cars in five body styles.",
                cls({"Hatchback": 22, "Saloon": 16, "Estate": 11, "Coupe": 7, "Van": 4}),
            ),
            Example(
                "paint-shop",
                "Five colours with purge costs and a limit of eight in a row.",
                cls(paints, max_run=8, previous="White", changeovers=purges),
            ),
            Example(
                "renault-day",
                "The colours of a real day of 485 cars (Renault, ROADEF 2005).",
                cls({f"Colour {code}": count for code, count in cars.items()}),
            ),
        )
