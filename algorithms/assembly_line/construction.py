"""Greedy plans for an assembly line."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from frontier.core.arrays import Batch, Genes
from frontier.core.run import Run
from frontier.problems.assembly_line.bounds import group_sizes
from frontier.problems.assembly_line.problem import AssemblyLine
from frontier.problems.sequences.mix import Mix


def starting_plans(run: Run[AssemblyLine]) -> Batch:
    """Today's plan and the greedy ones. They keep the units' windows, if not every rule."""
    line, plans = run.problem, []
    if line.origin and Counter(line.origin.current) == line.demand:
        plans.append(line.mended(line.mix.encode(line.origin.current)))
    plans.append(greedy_plan(line, longest_runs(line)))
    if not run.stopped:
        plans.append(greedy_plan(line) if line.ratios else line.mended(line.mix.level_order()))
    if "usage" in run.goal.involved and not run.stopped:
        plans[1:1] = [line.mended(plan) for plan in even_runs(line)]
    return np.array(plans)


def even_runs(line: AssemblyLine) -> Iterator[Genes]:
    """Each group in evenly spread runs, ever more of them, and its products evenly within it."""
    sizes, level = group_sizes(line.data), line.mix.level_order()
    by_group = level[np.argsort(line.data.group[level], kind="stable")]
    groups = Mix(dict(zip(line.setup_groups.names, sizes.tolist(), strict=True)))
    fewest, shares = -(-sizes // line.run_limit), np.sqrt(sizes / sizes.max())
    for most in np.unique(np.geomspace(1, sizes.max(), 24).round()):
        pattern = groups.level_order(np.maximum(fewest, np.rint(shares * most).astype(np.int64)))
        yield by_group[np.argsort(np.argsort(pattern, kind="stable"))]


def longest_runs(line: AssemblyLine) -> Genes:
    """The groups by position, in the fewest runs that `max_run` allows after the frozen units."""
    limit, left = line.run_limit, group_sizes(line.data)
    groups: list[int] = line.data.group[line.windows.frozen].tolist()
    np.subtract.at(left, groups, 1)
    current, length = groups[-1] if groups else line.data.previous, 0
    while length < len(groups) and groups[-1 - length] == current:
        length += 1
    while total := int(left.sum()):
        largest = int(left.argmax())
        # The largest group needs one other unit between each two of its runs.
        spare = total - left[largest] - (left[largest] - 1) // limit
        count = min(limit - length, left[current] if current >= 0 else 0)
        count = max(0, count if current == largest else min(count, spare))
        groups += [current] * count
        left[current] -= count
        others = np.flatnonzero((left > 0) & (np.arange(len(left)) != current))
        if len(others):
            row = current if groups else -1
            keys = (line.data.costs[row, others], -left[others] // limit, line.barred[row, others])
            current = int(others[np.lexsort(keys)[0]])
            largest = int(left.argmax())
            if left[largest] > limit * (left.sum() - left[largest]) and largest in others:
                current = largest
        length = 0
    return np.array(groups, dtype=np.int32)


def greedy_plan(line: AssemblyLine, groups: Genes | None = None) -> Genes:
    """Each position takes the unit that adds the fewest violations, from its group if one is set.

    Ties go to the options that are most in demand (Gottlieb, Puchta and Solnon, 2003). The plan
    keeps its units' windows, but may break other rules.
    """
    data, ratios, units = line.data, line.data.ratios, line.mix.units
    needs, left, frozen = ratios.needs.astype(np.float32), data.demand.copy(), line.windows.frozen
    weights = 100.0 ** (ratios.column.max(initial=0) - ratios.column)
    room = np.maximum(ratios.at_most, 0.5) / ratios.window
    users, margin, columns = data.demand @ ratios.needs, len(ratios.past), np.arange(len(room))
    prefix = np.zeros((margin + units + 1, len(room)), dtype=np.int64)
    prefix[1 : margin + 1] = ratios.past[::-1].cumsum(axis=0)
    members = [np.flatnonzero(data.group == group) for group in range(data.costs.shape[1])]
    genes = np.empty(units, dtype=np.int32)
    for position in range(units):
        at = margin + position
        is_full = prefix[at] - prefix[at + 1 - ratios.window, columns] >= ratios.at_most
        prices = weights * np.where(is_full, 10, -users / room / (units - position))
        among = slice(None) if groups is None else members[groups[position]]
        costs = np.einsum("vr,r->v", needs[among], prices.astype(np.float32))
        product = int(np.where(left[among] > 0, costs, np.inf).argmin())
        product = product if isinstance(among, slice) else among[product]
        genes[position] = product = frozen[position] if position < len(frozen) else product
        left[product] -= 1
        users -= ratios.needs[product]
        prefix[at + 1] = prefix[at] + ratios.needs[product]
    return line.mended(genes)
