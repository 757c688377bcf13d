"""Bounds on a frontier: what each objective is at least, for each number of setups.

With few setups a group's units stand together, so its own ratios must break and its own parts
must drift. Each group's loss is convex in its number of runs, so further runs are best given,
one by one, to the group that gains most.
"""

import numpy as np

from frontier.algorithms.common.bound_set import rounded_down
from frontier.core.arrays import Floats, Ints
from frontier.core.run import Run
from frontier.core.search.archive import best_rows
from frontier.problems.assembly_line.bounds import group_sizes
from frontier.problems.assembly_line.data import PRIORITIES, SETUP_COST, SETUPS, USAGE
from frontier.problems.assembly_line.problem import AssemblyLine


def least_scores(line: AssemblyLine, floors: Ints) -> Ints:
    """A row for each number of setups: no plan with just so many scores below it in any column."""
    data, sizes = line.data, group_sizes(line.data)
    most = min(line.mix.units, 2 * (line.mix.units - int(sizes.max())) + 1)
    setups = np.arange(floors[SETUPS], max(most, floors[SETUPS]) + 1)
    # One entry for each group and each number of runs that it may have.
    fewest = -(-sizes // line.run_limit)
    group = np.repeat(np.arange(len(sizes)), sizes - fewest + 1)
    runs = np.arange(len(group)) - np.searchsorted(group, group) + fewest[group]
    further = np.minimum(setups + (data.previous >= 0), line.mix.units) - fewest.sum()

    def least_sum(losses: Floats) -> Floats:
        gains = np.sort(-np.diff(losses)[np.diff(group) == 0])
        least: Floats = (
            losses[runs == sizes[group]].sum() + np.append(0, gains.cumsum())[::-1][further]
        )
        return least

    rows = np.tile(floors, (len(setups), 1))
    rows[:, SETUPS] = setups
    for column in PRIORITIES.values():
        losses, uncounted = _violations_within_runs(line, column, group, runs)
        rows[:, column] = least_sum(losses) - uncounted
    drift = least_sum(_usage_within_runs(line, group, runs))
    rows[:, USAGE] = rounded_down(drift / line.mix.units * (1 - 1e-9)) - line.mix.units
    between = data.costs[:-1][~np.eye(len(sizes), dtype=np.bool_)]
    rows[:, SETUP_COST] = (setups - 1) * (between.min() if between.size else 0)
    return np.maximum(rows, floors)


def _violations_within_runs(
    line: AssemblyLine, column: int, group: Ints, runs: Ints
) -> tuple[Floats, int]:
    """What the runs would break if each stood alone, and how much of that may not count.

    A run of L units meets L + q − 1 windows, with room for at most pL + p(q − p) in all under a
    ratio p/q, and each unit with the part is in q of them.
    """
    data, ratios, losses, uncounted = line.data, line.data.ratios, np.zeros(len(group)), 0
    sizes = group_sizes(data)
    for ratio in np.flatnonzero(ratios.column == column):
        p, q = int(ratios.at_most[ratio]), int(ratios.window[ratio])
        users = np.bincount(data.group, data.demand * ratios.needs[:, ratio])
        own = np.maximum(0, (q * users - p * sizes)[group] - runs * p * (q - p))
        losses += own
        if line.boundary == "closed" and own.any():
            beyond = np.maximum(0, np.minimum(np.arange(1, q), line.mix.units) - p)
            uncounted += 2 * int(beyond.sum())
            if q > line.mix.units:  # no window need count at all
                losses -= own
    return losses, uncounted


def _usage_within_runs(line: AssemblyLine, group: Ints, runs: Ints) -> Floats:
    """If all of a group's steps in a part lie beyond s, a run of L adds s²(L³ − L)/12 or more."""
    data, sizes = line.data, group_sizes(line.data).astype(np.float64)
    lowest = np.full((len(sizes), len(data.part_weights)), np.inf)
    highest = -lowest
    np.minimum.at(lowest, data.group, data.steps)
    np.maximum.at(highest, data.group, data.steps)
    drift = np.maximum(0, np.maximum(lowest, -highest)) ** 2 @ data.part_weights
    losses: Floats = (drift * sizes)[group] * ((sizes[group] / runs) ** 2 - 1) / 12
    return losses


def publish(run: Run[AssemblyLine], floors: Ints) -> Ints:
    """Give the run what follows from these floors, and return them as its limits raise them."""
    run.floor_objectives(dict(zip(run.problem.objectives, floors.tolist(), strict=True)))
    rows = least_scores(run.problem, floors)
    rows = rows[run.goal.excess(rows) == 0]
    if not len(rows):
        run.prove_infeasible()
        return floors
    levels, values = run.goal.split(rows)
    corners = best_rows(levels, values)
    run.bound(levels[corners[1:]] - 1, values[corners[:-1]])
    run.floor(level=levels.min(), value=values.min())
    least: Ints = rows.min(axis=0)
    return least
