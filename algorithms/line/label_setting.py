"""The frontier of the sequences that a graph holds, by a dynamic programme from its end.

A label is the level and value of one way from a node to the end. The graph knows the least weighted
sum of getting to each node, so only labels on good whole sequences are ever made.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frontier.algorithms.line.beam_search import BeamGraph, keep_best
from frontier.algorithms.line.data import NEVER, ProblemData, unit_usage
from frontier.algorithms.line.scalarisation import Weights
from frontier.core.arrays import Batch, Flag, Ints
from frontier.core.kernels import inner_kernel, lean_kernel, stopped

LABEL_BYTES = 8
_UNITS_PER_DETOUR = 150
_LEVEL, _VALUE, _ARC, _NEXT = range(4)


class _Scratch(NamedTuple):
    ranks: Ints
    items: Ints
    owners: Ints
    spare: Ints
    fresh: Ints
    merged: Ints
    after: Ints
    """The labels of the layer after the present one: level, value and number."""
    first: Ints
    """By node of that layer, where its labels begin."""


class Labels(NamedTuple):
    width: int
    """The most labels in a layer; no less than the graph's width."""
    span: int
    """How many times less a label's own cost counts than its node's."""
    all_levels: bool
    links: NDArray[np.int32]
    """By label: its arc and the label after that."""
    found: Ints
    """For the labels of the start: level, value and number."""
    scratch: _Scratch


def new_labels(data: ProblemData, width: int, all_levels: bool) -> Labels:
    room = 3 * width
    shapes = (room, room, room, 2 * room, (room, 4), (room, 4), (width, 3), width + 1)
    scratch = _Scratch(*(np.empty(shape, dtype=np.int64) for shape in shapes))
    links = np.empty((data.units * width, 2), dtype=np.int32)
    span = 1 + data.units // _UNITS_PER_DETOUR
    return Labels(width, span, all_levels, links, np.empty((width, 3), dtype=np.int64), scratch)


@lean_kernel
def set_labels(
    data: ProblemData, weights: Weights, graph: BeamGraph, labels: Labels, ceiling: int, flag: Flag
) -> tuple[int, int]:
    """Carry labels from the end to the start, keeping weighted sums up to `ceiling`.

    Return the number of rows of `labels.found`, and the best weighted sum left out.
    """
    _, _, owners, _, fresh, merged, after, first = labels.scratch
    room = len(owners)
    count = graph.first_node[data.units + 1] - graph.first_node[data.units]
    for node in range(count):
        after[node, 0], after[node, 1], after[node, 2], first[node] = 0, 0, -1, node
    first[count] = count
    stored, left_out = 0, NEVER

    for position in range(data.units - 1, -1, -1):
        count = begin = first[0]  # for a literal 0, the callees would be compiled a second time
        source, sources = -1, graph.first_node[position]
        for arc in range(graph.first_arc[position], graph.first_arc[position + 1]):
            target = graph.ends[arc, 1]
            if first[target] == first[target + 1]:
                continue
            if stopped(flag):
                return 0, -NEVER
            if count + first[target + 1] - first[target] > room:
                count, cut = _thin(weights, labels, graph.reached[sources:], count)
                left_out, begin = min(left_out, cut), count
                while begin and owners[begin - 1] == source:
                    begin -= 1
            if graph.ends[arc, 0] != source:
                source, begin = graph.ends[arc, 0], count
            before, product = graph.steps[arc, 0], graph.steps[arc, 1]
            row, reached = graph.steps[arc, 2], graph.reached[sources + source]
            usage = unit_usage(data.demand[product], data.slope[row], data.least[row], position)
            value_step = data.value_step[before, product] + data.usage_weight * usage
            middle = count
            for label in range(first[target], first[target + 1]):
                level = after[label, 0] + data.level_step[before, product]
                value = after[label, 1] + value_step
                rank = reached + weights.value * value + weights.level * level
                if rank > ceiling:
                    left_out = min(left_out, rank)
                else:
                    fresh[count, _LEVEL], fresh[count, _VALUE] = level, value
                    fresh[count, _ARC], fresh[count, _NEXT] = arc, after[label, 2]
                    owners[count] = source
                    count += 1
            if begin < middle < count:
                count = _merge_lists(fresh, begin, middle, count, labels.all_levels, merged)

        count, cut = _thin(weights, labels, graph.reached[sources:], count)
        left_out = min(left_out, cut)
        nodes = graph.first_node[position + 1] - sources
        for node in range(nodes + 1):
            first[node] = 0
        for label in range(count):
            first[owners[label] + 1] += 1
            after[label, 0], after[label, 1] = fresh[label, _LEVEL], fresh[label, _VALUE]
            after[label, 2] = stored
            labels.links[stored, 0] = fresh[label, _ARC]
            labels.links[stored, 1] = fresh[label, _NEXT]
            stored += 1
        for node in range(nodes):
            first[node + 1] += first[node]

    for label in range(count):
        labels.found[label, 0], labels.found[label, 2] = after[label, 0], after[label, 2]
        labels.found[label, 1] = after[label, 1] + data.base_value
    return count, left_out


@inner_kernel
def _thin(weights: Weights, labels: Labels, reached: Ints, count: int) -> tuple[int, int]:
    """Move the labels to keep to the front. Return their count and the best weighted sum cut.

    A level far from the best takes many small detours. So a label ranks mostly by the best label
    of its node, which keeps many levels at good nodes instead of a few levels at many nodes.
    """
    ranks, items, owners, spare, fresh, merged, _, _ = labels.scratch
    if count <= labels.width:
        return count, NEVER
    sums, begin, best = merged[:, 0], 0, NEVER
    for label in range(count):
        cost = weights.value * fresh[label, _VALUE] + reached[owners[label]]
        sums[label] = cost = cost + weights.level * fresh[label, _LEVEL]
        items[label], best = label, min(best, cost)
        if label + 1 == count or owners[label + 1] != owners[label]:
            for other in range(begin, label + 1):
                ranks[other] = best + (sums[other] - best) // labels.span
            begin, best = label + 1, NEVER
    kept, _ = keep_best(ranks, items, count, labels.width, spare)
    for index in range(kept):
        label = items[index]
        sums[label], owners[index] = NEVER, owners[label]
        for column in range(4):
            fresh[index, column] = fresh[label, column]
    for label in range(count):
        best = min(best, sums[label])
    return kept, best


@inner_kernel
def _merge_lists(
    rows: Ints, begin: int, middle: int, end: int, all_levels: bool, merged: Ints
) -> int:
    """Merge two neighbouring lists, each by level, into their frontier. Return its end."""
    left, right, count = begin, middle, 0
    while left < middle or right < end:
        if right == end or (
            left < middle
            and (rows[left, _LEVEL], rows[left, _VALUE])
            <= (rows[right, _LEVEL], rows[right, _VALUE])
        ):
            row, left = left, left + 1
        else:
            row, right = right, right + 1
        if count == 0 or (
            rows[row, _LEVEL] > merged[count - 1, _LEVEL]
            if all_levels
            else rows[row, _VALUE] < merged[count - 1, _VALUE]
        ):
            for column in range(4):
                merged[count, column] = rows[row, column]
            count += 1
    for row in range(count):
        for column in range(4):
            rows[begin + row, column] = merged[row, column]
    return begin + count


def trace_back(data: ProblemData, graph: BeamGraph, labels: Labels, numbers: Ints) -> Batch:
    """The sequences behind some labels of the start."""
    batch = np.empty((len(numbers), data.units), dtype=np.int32)
    _trace_back(graph.steps, labels.links, numbers, np.empty_like(data.demand), batch)
    return batch


@lean_kernel
def _trace_back(
    steps: NDArray[np.int16], links: NDArray[np.int32], numbers: Ints, names: Ints, batch: Batch
) -> None:
    """Follow each label's links into a row of `batch`. `names` is room to permute twins."""
    for index in range(len(numbers)):
        for product in range(len(names)):
            names[product] = product
        label, last = numbers[index], -1
        for position in range(batch.shape[1]):
            arc, label = links[label, 0], links[label, 1]
            product = steps[arc, 1]
            # A run that overtakes a twin changes places with it.
            if position and steps[arc, 0] == product:
                names[product], names[last] = names[last], names[product]
            batch[index, position], last = names[product], product
