"""The depth-first walk over all sequences, and the table that counts their scores."""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.flowshop.endings import Endings
from frontier.algorithms.flowshop.states import Lattice
from frontier.algorithms.flowshop.weights import Weights
from frontier.core.arrays import Batch, Flag, Genes, Ints
from frontier.core.kernels import inline_kernel, lean_kernel, stopped
from frontier.problems.flowshop.evaluation import FLOW_TIME, MAKESPAN, USAGE, Shop, pair
from frontier.problems.sequences.moves import next_permutation, reverse

SEEN, DISTINCT, CAUGHT = range(3)
_LEVEL, _VALUE, _COUNT = range(3)


class Course(NamedTuple):
    """What all walkers read."""

    shop: Shop
    lattice: Lattice
    weights: Weights
    steps: Ints
    endings: Endings


class Notes(NamedTuple):
    """What one walker writes."""

    tally: Ints
    """A hash table of (level, value, count) of a power of two rows; empty to count nothing."""
    records: Ints
    """By the low bits of a level: that level and the least value caught at it."""
    caught: Batch
    totals: Ints
    """Sequences seen, rows of the tally in use, and rows caught."""
    heads: Ints
    """`[k, machine]`: when the first k units have left the machine."""
    sums: Ints
    """`[k]`: what the first k units add to the level and the value, their code, and the last."""
    ready: Ints


@inline_kernel
def _slot(tally: Ints, level: int, value: int) -> int:
    """The pair's row, or the free row for it. Neighbouring levels share cache lines."""
    mask = len(tally) - 1
    mixed = (value * 0x2545F4914F6CDD1D + (level >> 4)) * 0x1E3779B97F4A7C15
    slot = ((mixed >> 32) + (level & 15)) & mask
    while tally[slot, _COUNT] and (tally[slot, _LEVEL] != level or tally[slot, _VALUE] != value):
        slot = (slot + 37) & mask
    return slot


@lean_kernel
def pour(source: Ints, tally: Ints) -> None:
    """Move the counts of one tally into a larger, empty one."""
    for row in range(len(source)):
        if source[row, _COUNT]:
            slot = _slot(tally, source[row, _LEVEL], source[row, _VALUE])
            for column in range(3):
                tally[slot, column] = source[row, column]


@lean_kernel
def walk_on(
    sequence: Genes, fixed: int, course: Course, notes: Notes, spare: int, flag: Flag
) -> bool:
    """Visit in order the sequences that share the first `fixed` units. True after the last.

    It pauses, with `sequence` where to go on, when the notes have fewer than `spare` rows free.
    """
    (_, times, setups), (strides, usage), (on_level, on_value), steps, endings = course
    first, ending_units, tails, ending_sums = endings
    tally, records, caught, totals, heads, sums, ready = notes
    units, products, machines = len(sequence), len(times), times.shape[1]
    depth = units - ending_units.shape[1]
    known = 0
    level_rate, value_rate = on_level[MAKESPAN], on_value[MAKESPAN]
    while not stopped(flag):
        if totals[CAUGHT] + spare > len(caught) or 0 < len(tally) < 2 * (totals[DISTINCT] + spare):
            return False
        for k in range(known, depth):
            last, product = sequence[k - 1] if k else -1, sequence[k]
            row, done = pair(len(setups), products, last, product), 0
            for machine in range(machines):
                done = max(done, heads[k, machine] + setups[row, machine]) + times[product, machine]
                heads[k + 1, machine] = done
            code = sums[k, 2] + strides[product]
            level = on_level[USAGE] * usage[code] + on_level[FLOW_TIME] * done
            value = on_value[USAGE] * usage[code] + on_value[FLOW_TIME] * done
            sums[k + 1, 0] = sums[k, 0] + level + steps[last, product, 0]
            sums[k + 1, 1] = sums[k, 1] + value + steps[last, product, 1]
            sums[k + 1, 2], sums[k + 1, 3] = code, product

        code, last = sums[depth, 2], sequence[depth - 1]
        opening, level_so_far, value_so_far = -2, 0, 0
        for number in range(first[code], first[code + 1]):
            ending = np.uint64(number)
            product = ending_units[ending, 0] if depth < units else -1
            if product != opening:
                opening, level_so_far, value_so_far = product, sums[depth, 0], sums[depth, 1]
                row = pair(len(setups), products, last, product)
                for machine in range(machines):
                    ready[machine] = heads[depth, machine] + setups[row, machine]
                if product >= 0:
                    level_so_far += steps[last, product, 0]
                    value_so_far += steps[last, product, 1]
            makespan = 0
            for machine in range(machines):
                makespan = max(makespan, ready[machine] + tails[ending, machine])
            level = level_so_far + ending_sums[ending, 0] + level_rate * makespan
            value = value_so_far + ending_sums[ending, 1] + value_rate * makespan
            if len(tally):
                slot = np.uint64(_slot(tally, level, value))
                tally[slot, _COUNT] += 1
                if tally[slot, _COUNT] > 1:
                    continue
                tally[slot, _LEVEL], tally[slot, _VALUE] = level, value
                totals[DISTINCT] += 1
            record = np.uint64(level & (len(records) - 1))
            if records[record, _LEVEL] != level or value < records[record, _VALUE]:
                records[record, _LEVEL], records[record, _VALUE] = level, value
                for k in range(units):
                    unit = sequence[k] if k < depth else ending_units[ending, k - depth]
                    caught[totals[CAUGHT], k] = unit
                totals[CAUGHT] += 1
        totals[SEEN] += first[code + 1] - first[code]

        # With the ending in falling order, the next permutation is the next beginning.
        reverse(sequence, depth, units)
        if not next_permutation(sequence[fixed:]):
            return True
        known = fixed
        while sums[known + 1, 3] == sequence[known]:
            known += 1
    return False
