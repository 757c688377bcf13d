"""A beam search for one weighted sum, at sizes where no table of states fits.

A prefix is ranked by its usage, its weighted setups and waiting, and an estimate of the rest.
The estimate takes each product by itself. Its surplus over level production then moves in a
sawtooth between -a and a, as in the economic lot size, and the cost of reaching that cycle from a
surplus x is a cubic in x.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Flag, Floats, Genes, Ints
from frontier.core.kernels import inner_kernel, lean_kernel, stopped
from frontier.problems.flowshop.bounds import setup_table
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.flowshop.evaluation import MAKESPAN, SETUP_TIME, SETUPS, USAGE, setup_row

_MOST_BACK_POINTERS = 4_000_000
_WIDEST = 10_000
_LOTS_PER_RUN = (1.5, 4.0)
_BISECTIONS = 14
_LAST, _KEY, _COUNTS = range(3)


class _Estimate(NamedTuple):
    """Costs are in units of usage."""

    on_time: float
    changes: Floats
    """By row of the shop's setups: what they cost, the makespan aside."""
    on_change: float
    sawtooth: Floats
    """`[product]`: its share of the demand, a squared, and the cost of a run."""
    ahead: Floats
    """`[position, machine]`: the machine's whole load, plus the setups expected after there."""
    softness: float
    """Machines whose expected ends lie this close share the blame for the makespan."""
    keys: Ints


class _BeamLayers(NamedTuple):
    """Two layers of prefixes, written in turn."""

    marks: Ints
    """`[layer, prefix]`: the last product, a hash of the counts, and the counts."""
    clocks: Ints
    """`[layer, prefix, 2, machine]`: when it is free, and its time in setups and waiting."""
    paid: Floats
    back_pointers: Ints
    """`[position, prefix]`: the child that it was, as `parent * products + product`."""
    ranks: Floats
    costs: Floats
    table: Ints
    shares: Floats
    idle: Floats


def beam_sequence(
    data: ProblemData,
    weights: Floats,
    like: Genes,
    work: float,
    rng: np.random.Generator,
    flag: Flag,
) -> Genes:
    """A sequence that is cheap at these weights on the raw scores. `like` has similar runs.

    Long runs are planned in lots, or the beam would fill with prefixes that differ by one unit.
    """
    units, runs = len(like), 1 + np.count_nonzero(np.diff(like))
    size = max(1.0, units / runs / rng.uniform(*_LOTS_PER_RUN))
    counts = np.ceil(data.demand / size - 0.5).clip(1).astype(np.int64)
    lots, per_lot = int(counts.sum()), data.demand / counts
    in_lots = ProblemData(
        counts, np.rint(data.times * per_lot[:, np.newaxis]).astype(np.int64), data.setups
    )
    sampled = like[np.linspace(0, units - 1, lots).astype(np.int64)]
    # Raw usage is n times usage, and usage grows with the cube of the lot size.
    scaled = weights / (weights[USAGE] * units * (units / lots) ** 3)
    order = _best_order(in_lots, _estimate(in_lots, scaled, sampled, rng), work, flag)
    number = np.empty(lots, dtype=np.int64)
    number[np.argsort(order, kind="stable")] = np.arange(lots) - np.repeat(
        counts.cumsum() - counts, counts
    )
    made = [(number + step) * data.demand[order] // counts[order] for step in (0, 1)]
    return np.repeat(order, made[1] - made[0])


def _best_order(data: ProblemData, estimate: _Estimate, work: float, flag: Flag) -> Genes:
    units, (products, machines) = int(data.demand.sum()), data.times.shape
    width = int(work / (units * products * (machines + 12)))
    width = max(1, min(width, _MOST_BACK_POINTERS // (units + products * machines), _WIDEST))
    beam = _BeamLayers(
        np.zeros((2, width, _COUNTS + products), dtype=np.int64),
        np.zeros((2, width, 2, machines), dtype=np.int64),
        np.zeros((2, width)),
        np.empty((units, width), dtype=np.int64),
        np.empty(width * products),
        np.empty(width * products),
        np.empty(1 << (2 * width * products).bit_length(), dtype=np.int64),
        np.empty(machines),
        np.empty(products),
    )
    sequence = np.repeat(np.arange(products, dtype=np.int32), data.demand)
    _search(sequence, data, estimate, beam, flag)
    return sequence


def _estimate(
    data: ProblemData, weights: Floats, like: Genes, rng: np.random.Generator
) -> _Estimate:
    setups = setup_table(data)[like[:-1], like[1:]]
    load, runs = data.demand @ data.times, np.count_nonzero(np.diff(like))
    later = np.vstack([setups[::-1].cumsum(axis=0)[::-1], np.zeros_like(load)])
    mean_setups = later[0] / max(runs, 1)
    busiest = (load + later[0]).argmax()
    run_cost = weights[MAKESPAN] * mean_setups[busiest] + weights[SETUP_TIME] * mean_setups.sum()
    run_cost = (run_cost + weights[SETUPS]) * 2 ** rng.uniform(-0.3, 0.6)
    share = data.demand / len(like)
    amplitude = np.cbrt(0.75 * run_cost * share * (1 - share))
    return _Estimate(
        float(weights[MAKESPAN]),
        weights[SETUP_TIME] * data.setups.sum(axis=1),
        float(weights[SETUPS]),
        np.column_stack([share, amplitude**2, np.full(len(share), run_cost)]),
        (load + later).astype(np.float64),
        float((mean_setups[busiest] + data.times.mean()) * 2 ** rng.uniform(-1, 2) + 1),
        rng.integers(2**62, size=2 * len(share)),
    )


@inner_kernel
def _to_come(sawtooth: Floats, product: int, surplus: float, running: bool) -> float:
    """A product's cost after this position, less that of its best cycle for as long."""
    share, squared, run_cost = sawtooth[product, 0], sawtooth[product, 1], sawtooth[product, 2]
    cubic = surplus * (surplus * surplus / 3 - squared)
    beyond = surplus * surplus > squared
    if (surplus > 0 and beyond) if running else not (surplus < 0 and beyond):
        return float(cubic / share)
    return float(-cubic / (1 - share) + (-run_cost if running else run_cost) / 2)


@lean_kernel
def _search(
    sequence: Genes, data: ProblemData, estimate: _Estimate, beam: _BeamLayers, flag: Flag
) -> None:
    """Write the best sequence of the beam into `sequence`, which stays as it is after a stop."""
    demand, times, setups = data
    marks, clocks, paid, back_pointers, ranks, costs, table, shares, idle = beam
    products, machines = times.shape
    size, best = 1, 0
    marks[0, 0, _LAST] = -1
    for position in range(len(sequence)):
        if stopped(flag):
            return
        old, new = position & 1, 1 - (position & 1)
        # The makespan is blamed on the machines that the best prefix expects to finish last.
        latest = total = 0.0
        for machine in range(machines):
            shares[machine] = clocks[old, best, 1, machine] + estimate.ahead[position, machine]
            latest = max(latest, shares[machine])
        for machine in range(machines):
            shares[machine] = math.exp((shares[machine] - latest) / estimate.softness)
            total += shares[machine]
        for slot in range(len(table)):
            table[slot] = -1

        low, high = math.inf, -math.inf
        for parent in range(size):
            last, usage, to_come = marks[old, parent, _LAST], paid[old, parent], 0.0
            for product in range(products):
                surplus = (
                    marks[old, parent, _COUNTS + product]
                    - (position + 1) * estimate.sawtooth[product, 0]
                )
                idle[product] = _to_come(estimate.sawtooth, product, surplus, False)
                usage += surplus * surplus
                to_come += idle[product]
            for product in range(products):
                child, made = parent * products + product, marks[old, parent, _COUNTS + product]
                ranks[child] = math.inf
                if made == demand[product]:
                    continue
                row, done, wasted = setup_row(len(setups), products, last, product), 0, 0.0
                for machine in range(machines):
                    free = clocks[old, parent, 0, machine]
                    start = max(done, free + setups[row, machine])
                    done = start + times[product, machine]
                    wasted += shares[machine] * (clocks[old, parent, 1, machine] + start - free)
                surplus = made - (position + 1) * estimate.sawtooth[product, 0]
                costs[child] = usage + 2 * surplus + 1 + estimate.changes[row]
                costs[child] += estimate.on_change * (last != product)
                rank = costs[child] + estimate.on_time * wasted / total + to_come - idle[product]
                rank += _to_come(estimate.sawtooth, product, surplus + 1, True)
                # Of the children in one state the best stays. States that collide are rare.
                key = (
                    marks[old, parent, _KEY]
                    + estimate.keys[product]
                    + estimate.keys[products + product]
                )
                slot = (key >> 8) & (len(table) - 1)
                rival = table[slot]
                if rival >= 0:
                    if ranks[rival] <= rank:
                        continue
                    ranks[rival] = math.inf
                table[slot], ranks[child] = child, rank
                low, high = min(low, rank), max(high, rank)

        children, least = size * products, low
        for _ in range(_BISECTIONS):
            # Most children lie far above the cut, so the steps lean towards the best.
            middle, count = low + (high - low) / 4, 0
            for child in range(children):
                count += ranks[child] <= middle
            if count > back_pointers.shape[1]:
                high = middle
            else:
                low = middle
        size, best = 0, -1
        for child in range(children):
            leads = best < 0 and ranks[child] == least
            if not leads and (ranks[child] > low or size + (best < 0) >= back_pointers.shape[1]):
                continue
            parent, product = child // products, child % products
            row, done = setup_row(len(setups), products, marks[old, parent, _LAST], product), 0
            for machine in range(machines):
                free = clocks[old, parent, 0, machine]
                start = max(done, free + setups[row, machine])
                clocks[new, size, 0, machine] = done = start + times[product, machine]
                clocks[new, size, 1, machine] = clocks[old, parent, 1, machine] + start - free
            for column in range(_KEY, marks.shape[2]):
                marks[new, size, column] = marks[old, parent, column]
            marks[new, size, _LAST] = product
            marks[new, size, _KEY] += estimate.keys[product]
            marks[new, size, _COUNTS + product] += 1
            paid[new, size], back_pointers[position, size] = costs[child], child
            best = size if leads else best
            size += 1
    for position in range(len(sequence) - 1, -1, -1):
        sequence[position] = back_pointers[position, best] % products
        best = back_pointers[position, best] // products
