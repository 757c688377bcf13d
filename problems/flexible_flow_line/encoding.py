"""Translates between a line's genes and its solutions, which name each machine's units."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from frontier.core.arrays import Genes
from frontier.core.errors import InputError, shown, unknown
from frontier.core.problem import Solution
from frontier.problems.checks import check_list
from frontier.problems.flexible_flow_line.data import ProblemData, Stage, visitors
from frontier.problems.flexible_flow_line.evaluation import END, machine_lists
from frontier.problems.labelled import as_name
from frontier.problems.sequences.mix import Mix, counted, solution_part


class Encoding:
    def __init__(self, data: ProblemData, stages: Sequence[Stage], mix: Mix) -> None:
        self._data, self._stages, self._mix = data, stages, mix
        self.units = units = mix.numbered(mix.decode(mix.batch_order()))
        self._names = [unit.name for unit in units]
        self._numbers = {name: number for number, name in enumerate(self._names)}
        if len(self._numbers) < len(units):
            ((name, _),) = Counter(self._names).most_common(1)
            raise InputError(
                f"{shown(name)} names both a product and a unit of another. Rename the product."
            )

    def decode(self, genes: Genes) -> Solution:
        stages = (machine_lists(self._data, genes, stage) for stage in range(len(self._stages)))
        return {
            "stages": [
                [[self._names[unit] for unit in made.tolist()] for made in lists]
                for lists in stages
            ]
        }

    def encode(self, solution: Mapping[str, Any]) -> Genes:
        stages = solution_part(solution, "stages", len(self._stages))
        genes = [gene for stage, lists in enumerate(stages) for gene in self._stage(stage, lists)]
        return np.array(genes, dtype=np.int32)

    def entry_order(self, names: Sequence[str]) -> Genes:
        """The units of one list of units or products. Those of a product enter in turn."""
        product_of = {unit.name: unit.product for unit in self.units}
        sequence = self._mix.encode([product_of.get(name, name) for name in names])
        return np.argsort(np.argsort(sequence, kind="stable")).astype(np.int32)

    def _stage(self, index: int, lists: object) -> list[int]:
        """Idle machines at the end of a stage may be left out."""
        stage = self._stages[index]
        where = f"stage {shown(stage.name)}"
        given = check_list(lists, f"The solution's {where}")
        if len(given) > stage.machines:
            raise InputError(
                f"The solution has {len(given)} lists at {where}, which has "
                f"{counted(stage.machines, 'machine')}. Give one list of jobs for each."
            )
        genes = []
        for machine, names in zip(stage.machine_names(), given, strict=False):
            made = check_list(names, f"The work of {shown(machine)}")
            genes += [*(self._number(as_name(name), where) for name in made), END]
        made_count = Counter(unit for unit in genes if unit != END)
        wanted = Counter(visitors(self._data, index).tolist())
        for unit in made_count - wanted:
            fault = "appears more than once at" if unit in wanted else "skips"
            raise InputError(f"{shown(self._names[unit])} {fault} {where}. Remove it there.")
        for unit in wanted - made_count:
            raise InputError(
                f"{shown(self._names[unit])} is missing at {where}. Put it on one of its machines."
            )
        return genes + [END] * (stage.machines - len(given))

    def _number(self, name: object, where: str) -> int:
        if isinstance(name, str) and name in self._numbers:
            return self._numbers[name]
        if isinstance(name, str) and name in self._mix.index:
            raise InputError(
                f"There are several units of {shown(name)}. Tell them apart at {where}, "
                f"as in {name}#1 and {name}#2."
            )
        raise unknown(f"job at {where}:", name, self._names)
