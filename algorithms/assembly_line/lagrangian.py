"""A bound on the violations of two or three ratios together, which share units.

Units fall into classes by which of these parts they need. With a multiplier on each class in place
of its demand, the best sequence is a shortest path over the parts of the latest units (Benoist,
EJOR 191(3), 2008). Subgradient steps raise the bound.
"""

import math
from itertools import combinations

import numpy as np

from frontier.algorithms.common.bound_set import rounded_down
from frontier.core.arrays import Floats, Genes, Ints
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.problems.assembly_line.bounds import least_violations
from frontier.problems.assembly_line.data import Bits
from frontier.problems.assembly_line.evaluation import window_excess
from frontier.problems.assembly_line.problem import AssemblyLine

_MOST_CELLS, _MOST_STEPS, _PATIENCE = 2_000_000, 150, 8


def joint_bound(run: Run[AssemblyLine], column: int, plan: Genes) -> int:
    """A bound on one kind of violations. Only ratios that a good `plan` breaks are looked at."""
    line, ratios = run.problem, run.problem.data.ratios
    alone, own = (
        least_violations(line.data, line.windows.frozen),
        np.flatnonzero(ratios.column == column),
    )
    spare = np.empty(len(plan) + len(ratios.past), dtype=np.int64)
    found = np.array([window_excess(plan, ratios, r, spare) for r in range(len(alone))])
    most_bits = math.log2(_MOST_CELLS / len(plan))
    short = [ratio for ratio in own.tolist() if ratios.window[ratio] - 1 <= most_bits][:16]
    subsets = [list(subset) for size in (2, 3) for subset in combinations(short, size)]
    gains = []
    for subset in sorted(subsets, key=lambda subset: ratios.window[subset].sum()):
        if run.stopped or (ratios.window[subset] - 1).sum() > most_bits:
            break
        if (most := int(found[subset].sum())) > (least := int(alone[subset].sum())):
            gains.append((subset_bound(run, subset, most) - least, subset))
            if gains[-1][0] == (found - alone)[own].sum():
                break
    total, taken = int(alone[own].sum()), set[int]()
    for gain, subset in sorted(gains, reverse=True):
        if gain > 0 and taken.isdisjoint(subset):
            total, taken = total + gain, taken | set(subset)
    return total


def subset_bound(run: Run[AssemblyLine], subset: list[int], most: int) -> int:
    """No plan breaks these ratios less in sum. Some plan breaks them `most` times."""
    line, ratios, units = run.problem, run.problem.data.ratios, run.problem.mix.units
    classes, of_product = np.unique(ratios.needs[:, subset], axis=0, return_inverse=True)
    demand = np.bincount(of_product, line.data.demand)
    # A state holds, for each ratio, a bit for each of the latest `window - 1` units.
    widths = ratios.window[subset] - 1
    shifts, states = np.cumsum(widths) - widths, np.arange(2 ** int(widths.sum()))
    following = np.zeros((len(states), len(classes)), dtype=np.int64)
    first_ends = np.unique(np.append(0, ratios.first_end[subset]))
    excess = np.zeros((len(first_ends), *following.shape))
    after_end, start = np.zeros(len(states)), 0
    for needs, ratio, width, shift in zip(classes.T, subset, widths, shifts, strict=True):
        mask, at_most = 2**width - 1, ratios.at_most[ratio]
        bits = states >> shift & mask
        window = bits[:, np.newaxis] << 1 | needs
        following |= (window & mask) << shift
        excess[first_ends >= ratios.first_end[ratio]] += (np.bitwise_count(window) - at_most).clip(
            0
        )
        for gone in range(ratios.last_end[ratio] - units + 1):
            after_end += (np.bitwise_count(bits & mask >> gone) - at_most).clip(0)
        start |= int(ratios.past[:width, ratio] @ 2 ** np.arange(width)) << int(shift)
    table = np.searchsorted(first_ends, np.arange(units), side="right") - 1
    choice = np.empty((units, len(states)), dtype=np.uint8)

    multipliers, best, size, idle = np.zeros(len(classes)), 0.0, 1.0, 0
    for _ in range(_MOST_STEPS):
        used = np.zeros(len(classes))
        bound = shortest_path(following, excess, table, after_end, multipliers, start, choice, used)
        bound -= float(multipliers @ demand)
        best, idle = (bound, 0) if bound > best + 1e-6 else (best, idle + 1)
        slope = used - demand
        if run.stopped or best > most - 0.999 or not slope.any():
            break
        if idle == _PATIENCE:
            size, idle = size / 2, 0
        multipliers += size * (most - bound) / (slope @ slope) * slope
    return math.ceil(float(rounded_down(np.array([best]))[0]) - 1e-5)


@kernel
def shortest_path(
    following: Ints,
    excess: Floats,
    table: Ints,
    after_end: Floats,
    multipliers: Floats,
    start: int,
    choice: Bits,
    used: Floats,
) -> float:
    """The least violations plus multipliers of any sequence of classes, which `used` counts.

    `excess[table[position], state, class]` is what a unit adds, and `after_end` what a state does.
    """
    later, now = after_end.copy(), after_end.copy()
    for position in range(len(table) - 1, -1, -1):
        added = excess[table[position]]
        for state in range(len(later)):
            least, chosen = np.inf, 0
            for kind in range(len(multipliers)):
                cost = added[state, kind] + multipliers[kind] + later[following[state, kind]]
                if cost < least:
                    least, chosen = cost, kind
            now[state], choice[position, state] = least, chosen
        later, now = now, later
    state = start
    for position in range(len(table)):
        used[choice[position, state]] += 1
        state = following[state, choice[position, state]]
    return float(later[start])
