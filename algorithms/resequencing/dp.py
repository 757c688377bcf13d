"""The full programme along the positions.

All processes advance together, each as far behind the one before as its buffer is long. So only
the units inside the buffers tell states apart, however long the sequence or the row of processes.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.algorithms.resequencing.dp_stage import (
    NEVER,
    BackPointers,
    Labels,
    Shorts,
    Step,
    expand,
    extend_labels,
    prune_labels,
    windows,
)
from frontier.core.arrays import Batch, Flag, Ints
from frontier.problems.resequencing.data import ProblemData

# Rough costs in nanoseconds, for deciding by counts alone whether the programme can end in time.
_STEP_COST, _ARC_COST, _CELL_COST, _LABEL_COST = 20_000, 40, 0.5, 8
_MOST_LABELS_IN_A_STEP = 20_000_000


class StateSpace(NamedTuple):
    """The steps of the programme and the layout of its states."""

    units: int
    columns: int
    """The length of a state's row."""
    genes: Ints
    """The gene that each step decides."""
    rules: Ints
    """For each process, the `choices`, `reach` and `max_run` of its steps."""
    arrived: Shorts
    """Row i counts each product among the first i units of the start order."""
    hash_keys: Ints


class Limits(NamedTuple):
    flag: Flag
    memory: int


class BestPlans(NamedTuple):
    """The best plan found at each level."""

    setups: Ints
    usage: Ints
    plans: Batch


def state_space(data: ProblemData) -> StateSpace:
    units, products = len(data.source), len(data.demand)
    arrived = np.zeros((units + 1, products), dtype=np.int16)
    arrived[np.arange(1, units + 1), data.source] = 1
    np.cumsum(arrived, axis=0, dtype=np.int16, out=arrived)
    delays, limits = np.cumsum(data.buffers), np.zeros(len(data.buffers), dtype=np.int64)
    limits[-1] = data.max_run if data.max_run < data.demand.max() else 0
    rules = np.stack(
        [np.minimum(data.buffers + 1, products), np.minimum(delays, units - 1), limits], 1
    )
    genes = np.argsort(np.add.outer(delays, np.arange(units)).ravel(), kind="stable")
    columns = len(delays) * (products + 1) + 1
    hash_keys = np.random.default_rng(0).integers(-(2**63), 2**63, columns)
    return StateSpace(units, columns, genes, rules, arrived, hash_keys)


def first_layer(space: StateSpace) -> tuple[Shorts, Labels]:
    labels = Labels(np.arange(2), np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64))
    return np.zeros((1, space.columns), dtype=np.int16), labels


def best_plans(space: StateSpace, labels: Labels, pointers: BackPointers) -> BestPlans:
    """One state is left, in which all is made and no run goes on. A beam may have none."""
    ends = np.flatnonzero(labels.usage < NEVER)
    plans = np.empty((len(ends), len(space.genes)), dtype=np.int32)
    if len(ends):
        plans[:, space.genes] = pointers.products(ends)
    return BestPlans(labels.lowest.sum() + ends, labels.usage[ends], plans)


def full_dp(
    space: StateSpace, pareto: bool, limits: Limits, seconds: float = math.inf
) -> BestPlans | None:
    """The whole frontier. None on a stop, or once it looks like needing more time or memory."""
    (states, labels), pointers, spent = first_layer(space), BackPointers(), 0.0
    rules = space.rules.tolist()
    for done, gene in enumerate(space.genes, 1):
        process, position = divmod(int(gene), space.units)
        step = Step(process, position, *rules[process])
        held = 8 * (pointers.size + len(labels.usage)) + states.nbytes
        held += len(states) * step.choices * (2 * space.columns + 100)
        if held > limits.memory:
            return None
        states, added, arcs = expand(states, step, space.arrived, space.hash_keys, limits.flag)
        first, lowest = windows(labels, arcs, len(states))
        count = int(first[-1])
        cost = (
            _STEP_COST
            + _LABEL_COST * count
            + len(arcs.sources) * (_ARC_COST + _CELL_COST * space.columns)
        )
        spent += cost
        # Later steps count half, since the buffers run empty towards the end.
        foreseen = spent + cost * max(0, len(space.genes) - done - len(rules)) / 2
        too_large = count > _MOST_LABELS_IN_A_STEP or held + 24 * count > limits.memory
        if too_large or foreseen > seconds * 1e9:
            return None
        after = Labels(first, lowest, np.empty(count, dtype=np.int64))
        links = extend_labels(labels, arcs, after, limits.flag)
        if limits.flag[0]:
            return None
        labels, _ = prune_labels(after, links, added, pareto, 0, np.full(len(states), NEVER))
        pointers.extend([links[: len(labels.usage)].copy()])
    return best_plans(space, labels, pointers)
