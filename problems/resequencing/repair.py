"""Turns target sequences into the nearest ones that the buffers and the run limit allow.

Throughout, the k-th unit of a product is the same unit in every sequence.
"""

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.kernels import kernel
from frontier.problems.kernel_helpers import copy_into
from frontier.problems.resequencing.data import ProblemData
from frontier.problems.sequences.rules.max_run import break_long_runs, longest_run

_BLOCK = 128


@kernel
def first_units(demand: Ints) -> Ints:
    """Each product's first unit, with units numbered as in the batch order."""
    first = np.zeros(len(demand), dtype=np.int64)
    for product in range(1, len(demand)):
        first[product] = first[product - 1] + demand[product - 1]
    return first


@kernel
def unit_positions(sequence: Genes, demand: Ints) -> Ints:
    """Where each unit stands."""
    unit = first_units(demand)
    positions = np.zeros(len(sequence), dtype=np.int64)
    for position in range(len(sequence)):
        positions[unit[sequence[position]]] = position
        unit[sequence[position]] += 1
    return positions


@kernel
def nearest_child(parent: Genes, target: Genes, buffer: int, demand: Ints) -> Genes:
    """Always release the unit that the target has first. A feasible target comes back as it is.

    Done k times over, this reaches any target that k buffers can reach.
    """
    units = len(parent)
    rank, unit = unit_positions(target, demand), first_units(demand)
    waiting = np.zeros(units, dtype=np.int64)
    in_block = np.zeros(1 + units // _BLOCK, dtype=np.int64)
    child = parent.copy()
    lowest = units
    for step in range(units + buffer):
        if step < units:
            arrival = rank[unit[parent[step]]]
            unit[parent[step]] += 1
            waiting[arrival] = 1
            in_block[arrival // _BLOCK] += 1
            lowest = min(lowest, arrival)
        if step >= buffer:
            while not waiting[lowest]:
                lowest += 1 if in_block[lowest // _BLOCK] else _BLOCK - lowest % _BLOCK
            waiting[lowest] = 0
            in_block[lowest // _BLOCK] -= 1
            child[step - buffer] = target[lowest]
    return child


@kernel
def earliest_positions(parent: Genes, reach: int, demand: Ints, max_run: int) -> Ints:
    """The first position open to each unit, given its arrival and the runs of its own product."""
    earliest, first = unit_positions(parent, demand), first_units(demand)
    for product in range(len(demand)):
        for number in range(demand[product]):
            unit = first[product] + number
            earliest[unit] = max(0, earliest[unit] - reach)
            if number >= 1:
                earliest[unit] = max(earliest[unit], earliest[unit - 1] + 1)
            if number >= max_run:
                earliest[unit] = max(earliest[unit], earliest[unit - max_run] + max_run + 1)
    return earliest


@kernel
def spare_units(earliest: Ints) -> Ints:
    """For each count k, by how many the units that may stand in the first k positions exceed k.

    The run limit can be kept exactly if none is negative: read backwards, earliest positions are
    deadlines, and taking the most urgent unit that does not overrun the limit then meets them all.
    """
    spare = np.zeros(len(earliest) + 1, dtype=np.int64)
    for position in earliest:
        if position < len(earliest):
            spare[position + 1] += 1
    for count in range(1, len(spare)):
        spare[count] += spare[count - 1] - 1
    return spare


def can_shorten_runs(parent: Genes, reach: int, demand: Ints, max_run: int) -> bool:
    """The test of `spare_units` in plain Python, so that building a problem compiles nothing."""
    arrivals = np.maximum(0, np.argsort(parent, kind="stable") - reach)
    earliest = []
    for own in (part.tolist() for part in np.split(arrivals, np.cumsum(demand)[:-1])):
        for unit in range(1, len(own)):
            after_run = own[unit - max_run] + max_run + 1 if unit >= max_run else 0
            own[unit] = max(own[unit], own[unit - 1] + 1, after_run)
        earliest += own
    return all(position <= place for place, position in enumerate(sorted(earliest)))


@kernel
def shorten_runs(sequence: Genes, parent: Genes, reach: int, demand: Ints, max_run: int) -> bool:
    """Mend a sequence in place, from its end, moving no unit of `parent` up by over `reach`."""
    earliest = earliest_positions(parent, reach, demand, max_run)
    spare = spare_units(earliest)
    for count in spare:
        if count < 0:
            return False
    end = first_units(demand)
    for product in range(len(demand)):
        end[product] += demand[product]
    last, run = -1, 0
    for position in range(len(sequence) - 1, -1, -1):
        tight = position
        while tight > 0 and spare[tight] > 0:
            tight -= 1
        source = position
        while earliest[end[sequence[source]] - 1] < tight or (
            sequence[source] == last and run == max_run
        ):
            source -= 1
        product = sequence[source]
        for index in range(source, position):
            sequence[index] = sequence[index + 1]
        sequence[position] = product
        end[product] -= 1
        for count in range(earliest[end[product]] + 1, position + 1):
            spare[count] -= 1
        last, run = product, run + 1 if product == last else 1
    return True


@kernel
def repair(plan: Batch, data: ProblemData) -> None:
    """Make a plan, a row for each process, feasible in place. A feasible one stays as it is."""
    parent = data.source
    for process in range(len(plan)):
        buffer = data.buffers[process]
        copy_into(plan[process], nearest_child(parent, plan[process], buffer, data.demand))
        parent = plan[process]
    last = plan[len(plan) - 1]
    if longest_run(last) <= data.max_run:
        return
    # Change as few processes as possible. All together always suffice: the problem checked that.
    first, reach = len(plan), 0
    while first > 0:
        first -= 1
        reach += data.buffers[first]
        parent = plan[first - 1] if first else data.source
        if reach >= len(last) - 1:  # any order will do, and this way is faster
            break_long_runs(last, data.demand, data.max_run)
            break
        if shorten_runs(last, parent, reach, data.demand, data.max_run):
            break
    for process in range(first, len(plan) - 1):
        copy_into(plan[process], nearest_child(parent, last, data.buffers[process], data.demand))
        parent = plan[process]
