"""What the MIP and the CP-SAT model share: which unit follows which, and how late they can end."""

from typing import Any, TypeAlias

import numpy as np

from frontier.algorithms.common.deadline import check_time
from frontier.algorithms.flexible_flow_line.construction import LineRun
from frontier.core.arrays import Genes, Ints
from frontier.problems.flexible_flow_line.data import INITIAL, ProblemData, visitors
from frontier.problems.flexible_flow_line.evaluation import END, stage_genes

Arcs: TypeAlias = dict[tuple[int, int], Any]
"""A 0/1 variable for each unit and its successor. `END` is also where a machine begins."""


def new_arcs(run: LineRun, model: Any, stage: int) -> Arcs:
    nodes = [END, *visitors(run.problem.data, stage).tolist()]
    arcs: Arcs = {}
    for before in nodes:
        check_time(run)
        arcs |= {(before, after): model.new_bool_var("") for after in nodes if after != before}
    return arcs


def setup_between(data: ProblemData, stage: int, before: int, unit: int) -> int:
    state = INITIAL if before == END else data.state[before]
    return int(data.setups[stage, state, data.product[unit]])


def follow_arcs(data: ProblemData, stage: int, arcs: Arcs, values: Any) -> Genes:
    chosen = [pair for pair, variable in arcs.items() if values.value(variable)]
    successor = dict(chosen)
    lists = [[first] for before, first in chosen if before == END]
    for made in lists:
        while successor[made[-1]] != END:
            made.append(successor[made[-1]])
    return stage_genes(data, stage, lists)


def longest_operations(data: ProblemData) -> Ints:
    """Processing after the longest setup, as `[stage][unit]`."""
    longest: Ints = (data.times + data.setups.max(axis=1)[:, data.product]) * (data.times > 0)
    return longest


def horizons(data: ProblemData) -> list[int]:
    """For each stage, a time after which no schedule has a completion there."""
    opening = max(data.ready.max(), data.release.max())
    ends: list[int] = (opening + np.cumsum(longest_operations(data).sum(axis=1))).tolist()
    return ends


def fits_solver(data: ProblemData, weight: int = 1) -> bool:
    """Whether all sums fit in the solver's integers, and its bounds in a float's digits."""
    units, operations = len(data.product), int(data.offsets[-1])
    largest = max(horizons(data)[-1] * units, units**4)
    return largest * weight < 2**53 and largest * operations < 2**59
