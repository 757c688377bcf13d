"""Depth-first enumeration over a table of suffixes, and a hash table that counts the scores."""

from typing import Any, NamedTuple

import numpy as np

from frontier.algorithms.flowshop.states import StateIndex, step_sums
from frontier.core.arrays import Batch, Flag, Genes, Ints
from frontier.core.goal import Goal
from frontier.core.kernels import inline_kernel, lean_kernel, stopped
from frontier.problems.flowshop.bounds import setup_table
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.flowshop.evaluation import FLOW_TIME, MAKESPAN, USAGE, setup_row
from frontier.problems.flowshop.problem import FlowShop
from frontier.problems.kernel_helpers import copy_into
from frontier.problems.sequences.moves import next_permutation, reverse

SEEN, DISTINCT, KEPT = range(3)
_LEVEL, _VALUE, _COUNT = range(3)
_MOST_CELLS = 1_000_000
_MOST_ROWS = 30_000


class Suffixes(NamedTuple):
    """Every way to end a sequence, listed once: by the code that it starts from, then as words."""

    first: Ints
    """By code: its first row. The next code's first row ends it."""
    units: Batch
    tails: Ints
    """`[row, machine]`: from the start of the suffix on the machine until all is done."""
    sums: Ints
    """`[row, 2]`: what it adds to the level and to the value, but for the setup into it."""


def list_suffixes(problem: FlowShop, states: StateIndex, goal: Goal) -> Suffixes:
    """As long as the cache holds; empty for the flow time, which does not split that way."""
    data, on_usage = problem.data, goal.rows[:, USAGE]
    machines = len(problem.machines)
    setups, steps = setup_table(data), step_sums(problem, goal)
    codes = np.array([len(states.usage) - 1])
    units = np.empty((1, 0), dtype=np.int32)
    tails, sums = np.zeros((1, machines), dtype=np.int64), np.zeros((1, 2), dtype=np.int64)
    for length in range(0 if "flow_time" in goal.involved else problem.mix.units // 2):
        product, row = np.nonzero(codes // states.strides[:, None] % (data.demand[:, None] + 1))
        if len(row) > min(_MOST_ROWS, _MOST_CELLS // (machines + length * length)):
            break
        sums, tails = sums[row] + np.outer(states.usage[codes[row]], on_usage), tails[row]
        if length:
            sums += steps[product, units[row, 0]]
            tails += setups[product, units[row, 0]]
        rest = np.zeros(len(row), dtype=np.int64)
        for machine in range(machines - 1, -1, -1):
            rest = np.maximum(rest, tails[:, machine]) + data.times[product, machine]
            tails[:, machine] = rest
        codes = codes[row] - states.strides[product]
        units = np.column_stack([product.astype(np.int32), units[row]])
    order = np.argsort(codes, kind="stable")
    first = np.searchsorted(codes[order], np.arange(len(states.usage) + 1))
    by_code: list[Any] = [table[order] for table in (units, tails, sums)]
    return Suffixes(first, *map(np.ascontiguousarray, by_code))


class Tables(NamedTuple):
    """What all threads read."""

    data: ProblemData
    states: StateIndex
    goal_rows: Ints
    steps: Ints
    suffixes: Suffixes


class Scratch(NamedTuple):
    """What one thread writes."""

    histogram: Ints
    """A hash table of (level, value, count) of a power of two rows; empty to count nothing."""
    records: Ints
    """By the low bits of a level: that level and the least value kept at it."""
    kept: Batch
    totals: Ints
    """Sequences seen, rows of the histogram in use, and sequences kept."""
    heads: Ints
    """`[k, machine]`: when the first k units have left the machine."""
    sums: Ints
    """`[k]`: what the first k units add to the level and the value, their code, and the last."""
    ready: Ints


@inline_kernel
def _slot(histogram: Ints, level: int, value: int) -> int:
    """The pair's row, or the free row for it. Neighbouring levels share cache lines."""
    mask = len(histogram) - 1
    mixed = (value * 0x2545F4914F6CDD1D + (level >> 4)) * 0x1E3779B97F4A7C15
    slot = ((mixed >> 32) + (level & 15)) & mask
    while histogram[slot, _COUNT] and (
        histogram[slot, _LEVEL] != level or histogram[slot, _VALUE] != value
    ):
        slot = (slot + 37) & mask
    return slot


@lean_kernel
def rehash(source: Ints, histogram: Ints) -> None:
    """Move the counts of one histogram into a larger, empty one."""
    for row in range(len(source)):
        if source[row, _COUNT]:
            slot = _slot(histogram, source[row, _LEVEL], source[row, _VALUE])
            copy_into(histogram[slot], source[row])


@lean_kernel
def visit_sequences(
    sequence: Genes, fixed: int, tables: Tables, scratch: Scratch, spare: int, flag: Flag
) -> bool:
    """Visit in order the sequences that share the first `fixed` units. True after the last.

    It pauses, with `sequence` where to go on, when the scratch has fewer than `spare` rows free.
    """
    (_, times, setups), (strides, usage), goal_rows, steps, suffixes = tables
    on_level, on_value = goal_rows[0], goal_rows[1]
    first, suffix_units, tails, suffix_sums = suffixes
    histogram, records, kept, totals, heads, sums, ready = scratch
    units, products, machines = len(sequence), len(times), times.shape[1]
    depth = units - suffix_units.shape[1]
    known = 0
    level_rate, value_rate = on_level[MAKESPAN], on_value[MAKESPAN]
    while not stopped(flag):
        if totals[KEPT] + spare > len(kept) or 0 < len(histogram) < 2 * (totals[DISTINCT] + spare):
            return False
        for k in range(known, depth):
            last, product = sequence[k - 1] if k else -1, sequence[k]
            row, done = setup_row(len(setups), products, last, product), 0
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
            suffix = np.uint64(number)
            product = suffix_units[suffix, 0] if depth < units else -1
            if product != opening:
                opening, level_so_far, value_so_far = product, sums[depth, 0], sums[depth, 1]
                row = setup_row(len(setups), products, last, product)
                for machine in range(machines):
                    ready[machine] = heads[depth, machine] + setups[row, machine]
                if product >= 0:
                    level_so_far += steps[last, product, 0]
                    value_so_far += steps[last, product, 1]
            makespan = 0
            for machine in range(machines):
                makespan = max(makespan, ready[machine] + tails[suffix, machine])
            level = level_so_far + suffix_sums[suffix, 0] + level_rate * makespan
            value = value_so_far + suffix_sums[suffix, 1] + value_rate * makespan
            if len(histogram):
                slot = np.uint64(_slot(histogram, level, value))
                histogram[slot, _COUNT] += 1
                if histogram[slot, _COUNT] > 1:
                    continue
                histogram[slot, _LEVEL], histogram[slot, _VALUE] = level, value
                totals[DISTINCT] += 1
            record = np.uint64(level & (len(records) - 1))
            if records[record, _LEVEL] != level or value < records[record, _VALUE]:
                records[record, _LEVEL], records[record, _VALUE] = level, value
                for k in range(units):
                    unit = sequence[k] if k < depth else suffix_units[suffix, k - depth]
                    kept[totals[KEPT], k] = unit
                totals[KEPT] += 1
        totals[SEEN] += first[code + 1] - first[code]

        # With the suffix in falling order, the next permutation is the next prefix.
        reverse(sequence, depth, units)
        if not next_permutation(sequence[fixed:]):
            return True
        known = fixed
        while sums[known + 1, 3] == sequence[known]:
            known += 1
    return False
