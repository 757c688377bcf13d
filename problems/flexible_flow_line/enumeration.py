"""Counts and lists all schedules."""

import math
from collections.abc import Iterator

import numpy as np

from frontier.core.arrays import Batch
from frontier.problems.flexible_flow_line.data import ProblemData, visitors
from frontier.problems.flexible_flow_line.evaluation import END

_CELLS_PER_BATCH = 200_000


def log10_schedules(data: ProblemData) -> float:
    """Machines of a stage are alike, so it has a Lah number of schedules for each count in use."""
    total = 0.0
    for count, machines in zip(np.count_nonzero(data.times, axis=1), data.machines, strict=True):
        logs = [
            math.lgamma(count + 1)
            + math.lgamma(count)
            - math.lgamma(used + 1)
            - math.lgamma(used)
            - math.lgamma(count - used + 1)
            for used in range(1, min(count, machines) + 1)
        ]
        total += float(np.logaddexp.reduce(logs)) if logs else 0.0
    return max(0.0, total / math.log(10))


def all_schedules(data: ProblemData) -> Iterator[Batch]:
    """Insert unit after unit at every place, opening a stage's machines in their order."""
    steps = [(t, unit) for t in range(len(data.machines)) for unit in visitors(data, t).tolist()]
    machines_before = np.cumsum(data.machines) - data.machines
    rows_at_once = max(1, _CELLS_PER_BATCH // int(data.offsets[-1]))
    waiting = [(0, np.full((1, data.machines.sum()), END, dtype=np.int32))]
    while waiting:
        step, rows = waiting.pop()
        if step == len(steps):
            yield rows
            continue
        stage, unit = steps[step]
        start = data.offsets[stage]
        placed = step + machines_before[stage] - start
        part = rows[:, start : start + placed + data.machines[stage]]
        used = ((part[:, :-1] != END) & (part[:, 1:] == END)).sum(axis=1)
        choices = placed + np.minimum(used + 1, data.machines[stage])
        parent, place = np.nonzero(np.arange(choices.max()) < choices[:, np.newaxis])
        for low in range(0, len(parent), rows_at_once):
            some = slice(low, low + rows_at_once)
            old = np.arange(rows.shape[1] + 1) != start + place[some, np.newaxis]
            grown = np.full(old.shape, unit, dtype=np.int32)
            grown[old] = rows[parent[some]].ravel()
            waiting.append((step + 1, grown))
