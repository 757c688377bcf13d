"""Instant lower bounds on each objective of an assembly line, and which objectives cannot vary."""

import numpy as np

from frontier.core.arrays import Bools, Genes, Ints
from frontier.problems.assembly_line.data import PRIORITIES, ProblemData


def group_sizes(data: ProblemData) -> Ints:
    return np.bincount(data.group, data.demand).astype(np.int64)


def fewest_setups(data: ProblemData, max_run: int) -> int:
    """Every group needs its runs, and the runs of the largest need others between them."""
    runs = -(-group_sizes(data) // max_run)
    most = int(runs.max())
    if data.previous < 0:
        return max(int(runs.sum()), 2 * most - 1)
    return max(int(runs.sum()) - 1, 2 * most - 1 - int(runs[data.previous] == most))


def least_setup_cost(data: ProblemData, max_run: int) -> int:
    """Each run is entered by its cheapest changeover, and one of them from the history."""
    runs = -(-group_sizes(data) // max_run)
    if len(runs) == 1:
        return int(data.costs[data.previous, 0])
    between = np.where(np.eye(len(runs), dtype=np.bool_), data.costs.max(), data.costs[:-1])
    cheapest = between.min(axis=0)
    return int(runs @ cheapest + (data.costs[data.previous] - cheapest).min())


def position_floors(data: ProblemData) -> Ints:
    """By position, the raw usage if every part stood at its nearest whole total."""
    units = int(data.demand.sum())
    squares, positions = np.zeros(units, dtype=np.int64), np.arange(1, units + 1)
    for step, weight in zip(data.steps[0] % units, data.part_weights, strict=True):
        rest = positions * step % units
        squares += weight * np.minimum(rest, units - rest) ** 2
    return squares // units


def least_violations(data: ProblemData, frozen: Genes) -> Ints:
    """By ratio, a bound on its violations if it were the only one.

    Windows whose ends lie a whole window apart do not overlap. Each unit with the part for which
    such a set of windows, and the positions outside it, have no room is a violation in that set.
    """
    ratios, units, margin = data.ratios, int(data.demand.sum()), len(data.ratios.past)
    fixed = np.vstack([ratios.past[::-1], ratios.needs[frozen]])
    users = data.demand @ ratios.needs - fixed[margin:].sum(axis=0, dtype=np.int64)
    least = np.zeros(len(users), dtype=np.int64)
    for ratio, window in enumerate(ratios.window.tolist()):
        after = np.arange(ratios.first_end[ratio], ratios.last_end[ratio] + 1) + 1
        edges, prefix = np.stack([after - window, after]), np.append(0, fixed[:, ratio].cumsum())
        (taken,) = np.diff(prefix.astype(np.int64)[np.minimum(edges + margin, len(fixed))], axis=0)
        (places,) = np.diff(np.clip(edges, len(frozen), units), axis=0)
        room = ratios.at_most[ratio] - taken
        closed = np.bincount(after % window, places - np.clip(room, 0, places), window)
        unplaced = users[ratio] - (units - len(frozen) - closed)
        least[ratio] = np.maximum(0, -room).sum() + np.maximum(0, unplaced).sum()
    return least


def ceilings(data: ProblemData) -> list[int]:
    """By objective, a raw score that no plan exceeds."""
    units, ratios = int(data.demand.sum()), data.ratios
    excess = (ratios.window - ratios.at_most) * (units + ratios.window)
    violations = (int(excess[ratios.column == column].sum()) for column in PRIORITIES.values())
    usage = data.part_weights @ (data.demand @ np.maximum(data.steps, 0)) ** 2
    return [units, *violations, int(usage), units * int(data.costs.max())]


def ratios_that_vary(data: ProblemData) -> Bools:
    """By ratio, whether the order of the units might change its violations."""
    ratios = data.ratios
    users = data.demand @ ratios.needs
    reach = np.arange(len(ratios.past))[:, np.newaxis] < ratios.window - 1
    most = np.minimum(ratios.window, users + (ratios.past * reach).sum(axis=0, dtype=np.int64))
    binds = (most > ratios.at_most) & (ratios.first_end <= ratios.last_end)
    varies: Bools = binds & (users > 0) & (users < data.demand.sum())
    return varies
