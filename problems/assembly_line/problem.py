"""Setups, option ratios and the usage of parts on an assembly line."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from frontier.core.arrays import Batch, Bools, Ints, Scores
from frontier.core.layout import Layout
from frontier.core.limits import MAX_UNITS
from frontier.core.origin import Origin, check_origin
from frontier.core.problem import Example
from frontier.core.scale import COUNT, Scale
from frontier.core.scored_plan import days_of
from frontier.problems.assembly_line import bounds, data, instances
from frontier.problems.assembly_line.evaluation import score_sequences
from frontier.problems.assembly_line.layout import group_strip, levelled_parts, ratio_row
from frontier.problems.assembly_line.usage import usage_arrays
from frontier.problems.instances import seeded
from frontier.problems.sequences.mix import counted
from frontier.problems.sequences.problem import SequenceProblem
from frontier.problems.sequences.rules.forbidden import Forbidden, check_forbidden
from frontier.problems.sequences.rules.max_run import MaxRun, check_max_run
from frontier.problems.sequences.rules.rule import Groups, Rule
from frontier.problems.sequences.rules.windows import Windows, check_frozen, check_lots
from frontier.problems.ticks import tick_scale, to_ticks


class AssemblyLine(SequenceProblem):
    """One line whose products are variants: each is in a setup group, and needs parts.

    `groups` names each product's group, by default the product itself. `parts` says what one unit
    needs; without it, each product is its one part. `part_weights` weigh the parts in usage.
    Each of the `ratios` allows `at_most` units with a `part` in any `window` in a row, with a
    `priority` of high or low. `history` lists the `group` and `parts` of the units before the plan,
    oldest first. With `boundary="closed"`, windows that reach past either end do not count.

    `max_run`, `changeovers` and `forbidden` are as on a `Line`, but between groups. `due`,
    `release` and `frozen` are as on a `Line`.
    """

    kind = "assembly-line"
    title = "Assembly line"
    summary = "Variants with a colour, options and parts: few setups against option ratios."
    objectives = ("setups", "violations", "minor_violations", "usage", "setup_cost")
    meanings: ClassVar = {
        "setups": "runs of one setup group",
        "violations": "units too many in the windows of high-priority ratios",
        "minor_violations": "units too many in the windows of low-priority ratios",
        "usage": "how unevenly the parts are used",
        "setup_cost": "what all setups cost",
    }
    tie_breakers = ("violations", "minor_violations")
    most_products = MAX_UNITS

    def __init__(
        self,
        demand: Mapping[str, int],
        *,
        groups: Mapping[str, str] | None = None,
        parts: Mapping[str, Mapping[str, float]] | None = None,
        part_weights: Mapping[str, float] | None = None,
        ratios: Sequence[Mapping[str, Any] | data.Ratio] | None = None,
        history: Sequence[Mapping[str, Any] | data.PastUnit] | None = None,
        boundary: str = "open",
        max_run: int | None = None,
        changeovers: ArrayLike | Mapping[str, Mapping[str, float]] | None = None,
        due: Mapping[str, Sequence[Sequence[int]]] | None = None,
        release: Mapping[str, Sequence[Sequence[int]]] | None = None,
        frozen: Sequence[str] | None = None,
        forbidden: Sequence[Sequence[str]] | None = None,
        origin: Origin | Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(demand)
        products, units = self.mix.products, self.mix.units
        self.groups = data.check_groups(groups, self.demand)
        self.parts = data.check_parts(parts, self.demand)
        self.history = data.check_history(history)
        past = self.history or ()
        needs = [{p: 1.0} if self.parts is None else self.parts.get(p, {}) for p in products]
        named = dict.fromkeys(part for row in (*needs, *(u.parts for u in past)) for part in row)
        self.part_weights = data.check_part_weights(part_weights, named)
        self.ratios = data.check_ratios(ratios, named)
        self.boundary = data.check_boundary(boundary)

        group_of = [self.groups.get(name, name) if self.groups else name for name in products]
        sizes = Counter[str]()
        for group, count in zip(group_of, self.demand.values(), strict=True):
            sizes[group] += count
        index = {name: number for number, name in enumerate(sizes)}
        self.setup_groups = Groups(tuple(index), np.array([index[g] for g in group_of], np.int32))
        self.previous_group = past[-1].group if past else None
        self.max_run = check_max_run(max_run, sizes)
        self.changeovers = data.check_costs(changeovers, tuple(index), self.previous_group)
        self.due = check_lots(due, "due", self.demand)
        self.release = check_lots(release, "release", self.demand)
        self.frozen = check_frozen(frozen, self.demand)
        self.forbidden = check_forbidden(forbidden, tuple(index), self.previous_group, "group")
        self.origin = check_origin(origin)

        costs, cost_scale = self._cost_ticks(index)
        steps, weights, usage_scale = usage_arrays(needs, self.part_weights or {}, self.mix.counts)
        self._scales = {"usage": usage_scale, "setup_cost": cost_scale}
        self.data = data.ProblemData(
            demand=self.mix.counts,
            group=self.setup_groups.of_product,
            previous=index.get(self.previous_group or "", -1),
            costs=costs,
            ratios=data.ratio_arrays(self.ratios or (), needs, past, units, boundary == "open"),
            steps=steps,
            part_weights=weights,
        )

    def _cost_ticks(self, index: Mapping[str, int]) -> tuple[Ints, Scale]:
        costs = np.zeros((len(index) + 1, len(index)))
        by_name: Mapping[str, Mapping[str, float]] = self.changeovers or {}
        for row, before in enumerate([*index, self.previous_group or ""]):
            for after, cost in by_name.get(before, {}).items():
                if after != before and after in index:
                    costs[row, index[after]] = cost
        scale = tick_scale(costs, terms=self.mix.units)
        return to_ticks(costs, scale), scale

    @cached_property
    def windows(self) -> Windows:
        """Where each unit may stand; anywhere, without `due`, `release` and `frozen`."""
        return Windows(self.mix, self.due, self.release, self.frozen)

    @cached_property
    def _forbidden_rule(self) -> Forbidden:
        frozen = len(self.frozen or ())
        return Forbidden(self.forbidden or (), self.setup_groups, self.previous_group, frozen)

    @property
    def barred(self) -> Bools:
        """`[from, to]` by group: the forbidden changeovers. The last row is from the history."""
        return self._forbidden_rule.barred

    @property
    def binding_max_run(self) -> int | None:
        """`max_run`, if a group has more units than that."""
        return self.max_run if self.run_limit < bounds.group_sizes(self.data).max() else None

    @cached_property
    def sequence_rules(self) -> tuple[Rule, ...]:
        rules: list[Rule] = []
        if self.max_run is not None:
            rules.append(MaxRun(self.max_run, self.setup_groups))
        if self.forbidden:
            rules.append(self._forbidden_rule)
        if self.windows.keys:
            rules.append(self.windows)
        return tuple(rules)

    def score_batch(self, batch: Batch) -> Scores:
        return score_sequences(batch, self.data)

    def scale(self, objective: str) -> Scale:
        return self._scales.get(objective, COUNT)

    def constant_objectives(self) -> frozenset[str]:
        if len(self.demand) == 1:
            return frozenset(self.objectives)
        groups = len(self.setup_groups.names)
        single_units = groups == self.mix.units or self.max_run == 1
        varying = self.data.ratios.column[bounds.ratios_that_vary(self.data)]
        all_alike = self.parts is None and not self.part_weights
        constant = {
            "setups": groups == 1 or (single_units and self.data.previous < 0),
            "violations": data.VIOLATIONS not in varying,
            "minor_violations": data.MINOR_VIOLATIONS not in varying,
            "usage": not self.data.steps.size or (all_alike and len(self.demand) == self.mix.units),
            "setup_cost": groups == 1 or not self.data.costs.any(),
        }
        return frozenset(name for name, is_constant in constant.items() if is_constant)

    def floors(self) -> dict[str, int]:
        least, column = (
            bounds.least_violations(self.data, self.windows.frozen),
            self.data.ratios.column,
        )
        return {
            "setups": bounds.fewest_setups(self.data, self.run_limit),
            "violations": int(least[column == data.VIOLATIONS].sum()),
            "minor_violations": int(least[column == data.MINOR_VIOLATIONS].sum()),
            "usage": int(bounds.position_floors(self.data).sum()),
            "setup_cost": bounds.least_setup_cost(self.data, self.run_limit),
        }

    def layout(self, solution: Mapping[str, Any]) -> Layout:
        genes = self.encode(solution)
        units = self.mix.numbered(self.mix.decode(genes))
        if self.groups:
            units = tuple(replace(u, group=self.groups.get(u.product, u.product)) for u in units)
        ratios = enumerate(self.ratios or ())
        return Layout(
            strips=(group_strip(units, self.previous_group, self.changeovers or {}),),
            output=units,
            marks=tuple(ratio_row(genes, self.data.ratios, *numbered) for numbered in ratios),
            frozen=len(self.frozen or ()),
            days=days_of(self.origin, len(units)),
            parts=levelled_parts(self.mix.products, self.parts, self.part_weights or {}),
        )

    def rules_in_words(self) -> list[str]:
        ratios = ", ".join(f"{one.part} {one.at_most}/{one.window}" for one in self.ratios or ())
        wanted = [f"Ratios, as far as they can be kept: {ratios}."] if ratios else []
        return [*super().rules_in_words(), *wanted]

    def describe(self) -> str:
        words = self.mix.describe()
        if self.groups:
            words += f" in {counted(len(self.setup_groups.names), 'group')}"
        if self.ratios:
            words += f", {counted(len(self.ratios), 'ratio')}"
        return words + ("" if self.max_run is None else f", runs of at most {self.max_run}")

    @classmethod
    def generate(
        cls,
        *,
        seed: int = 0,
        units: int = 60,
        products: int | None = None,
        groups: int = 5,
        ratios: int = 4,
        parts: int = 0,
        max_run: int | None = None,
    ) -> Self:
        """Random cars. Each ratio's option takes up to 70 to 95% of what the ratio allows.

        Half the ratios have high priority. Each of the further `parts` goes into half the products,
        one to four times. Unless `products` is given, every unit is drawn by itself.
        """
        keys = instances.random_line(seeded(seed), units, products, groups, ratios, parts)
        return cls(**keys, max_run=max_run)

    @classmethod
    def examples(cls) -> tuple[Example, ...]:
        return (
            Example(
                "car-plant",
                "60 cars in five colours, with ratios for four options.",
                cls(**instances.car_plant()),
            ),
            Example(
                "pump-parts",
                "30 pumps of five models, whose parts should be used evenly.",
                cls(**instances.pump_plant()),
            ),
        )
