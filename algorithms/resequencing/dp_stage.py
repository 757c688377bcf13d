"""One step of the programme along the positions: one process releases one unit.

A *state* is all that the future depends on: the units that each process has made, its last
product, and the length of the last process's run. It holds a *label*, the least raw usage so far,
for each number of setups in a window.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from frontier.core.arrays import Batch, Flag, Ints
from frontier.core.kernels import kernel, stopped

Shorts: TypeAlias = NDArray[np.int16]

NEVER = 2**62
"""The usage of a label that does not exist, and the cost of what cannot be done."""
_PRODUCT_BITS = 12
"""A link is the index of the label before, shifted by this much, plus the product released."""
_PRODUCT_MASK = (1 << _PRODUCT_BITS) - 1
_LINKS_BETWEEN_CLEANINGS = 4_000_000


class Step(NamedTuple):
    process: int
    position: int
    """From 0."""
    choices: int
    """The most products that can be waiting."""
    reach: int
    """The places of all buffers up to this process."""
    max_run: int
    """0 unless runs are limited at this process."""


class Arcs(NamedTuple):
    sources: Ints
    targets: Ints
    products: Ints
    setups: Ints


class Labels(NamedTuple):
    first: Ints
    """Where each state's window begins in `usage`, and at the end the number of labels."""
    lowest: Ints
    """The setups of each state's first label."""
    usage: Ints


@kernel
def expand(
    states: Shorts, step: Step, arrived: Shorts, hash_keys: Ints, flag: Flag
) -> tuple[Shorts, Ints, Arcs]:
    """The states one release later, the usage that reaching each adds, and the arcs to them.

    A state's row has, for each process, its count of each product and then its last product plus
    one (0 if it cannot go on). The run's length comes at the end. `arrived[i]` counts the first i
    units of the start order, and `hash_keys` has a random number for each column.
    """
    units, products = len(arrived) - 1, arrived.shape[1]
    columns, position = states.shape[1], step.position + 1
    own, most = step.process * (products + 1), len(states) * step.choices
    last, run = own + products, columns - 1
    demand = arrived[units]
    now = arrived[min(units, position + step.reach)]
    soon = arrived[min(units, position + step.reach + 1)]
    after = np.empty((most + 1, columns), dtype=np.int16)
    added, hashes = np.empty(most, dtype=np.int64), np.empty(most, dtype=np.int64)
    ends = np.empty((4, most), dtype=np.int64)
    bits = 2
    while 1 << bits < 2 * most:
        bits += 1
    slots = np.zeros(1 << bits, dtype=np.int32)
    count = arcs = 0
    for source in range(len(states)):
        if stopped(flag):
            break
        mixed = squares = 0
        for column in range(columns):
            mixed += states[source, column] * hash_keys[column]
        for product in range(products):
            squares += (units * states[source, own + product] - position * demand[product]) ** 2
        for product in range(products):
            made = states[source, own + product]
            if made == (states[source, own - products - 1 + product] if own else now[product]):
                continue
            setup = states[source, last] != product + 1
            length = 1 if setup else states[source, run] + 1
            if step.max_run and length > step.max_run:
                continue
            goes_on = made + 1 < soon[product]
            for column in range(columns):
                after[count, column] = states[source, column]
            after[count, own + product] += 1
            after[count, last] = product + 1 if goes_on else 0
            if step.max_run:
                after[count, run] = length if goes_on else 0
            code = mixed + hash_keys[own + product]
            code += (after[count, last] - states[source, last]) * hash_keys[last]
            code += (after[count, run] - states[source, run]) * hash_keys[run]
            slot = (code >> (64 - bits)) & (len(slots) - 1)
            while slots[slot]:
                other = slots[slot] - 1
                if hashes[other] == code:
                    differences = 0
                    for column in range(columns):
                        differences |= after[other, column] ^ after[count, column]
                    if not differences:
                        break
                slot = (slot + 1) & (len(slots) - 1)
            if not slots[slot]:
                hashes[count] = code
                deviation = units * made - position * demand[product]
                added[count] = squares // units + 2 * deviation + units
                count += 1
                slots[slot] = count
            ends[0, arcs], ends[1, arcs] = source, slots[slot] - 1
            ends[2, arcs], ends[3, arcs] = product, setup
            arcs += 1
    found = Arcs(ends[0][:arcs], ends[1][:arcs], ends[2][:arcs], ends[3][:arcs])
    return after[:count], added[:count], found


@kernel
def windows(labels: Labels, arcs: Arcs, states: int) -> tuple[Ints, Ints]:
    """`first` and `lowest` of the labels one release later."""
    first, lowest = np.zeros(states + 1, dtype=np.int64), np.empty(states, dtype=np.int64)
    for state in range(states):
        lowest[state] = NEVER
    for arc in range(len(arcs.sources)):
        source, target = arcs.sources[arc], arcs.targets[arc]
        low = labels.lowest[source] + arcs.setups[arc]
        end = low + labels.first[source + 1] - labels.first[source]
        lowest[target] = min(lowest[target], low)
        first[target + 1] = max(first[target + 1], end)
    for state in range(states):
        first[state + 1] += first[state] - lowest[state]
    return first, lowest


@kernel
def extend_labels(labels: Labels, arcs: Arcs, after: Labels, flag: Flag) -> Ints:
    """Carry the labels along the arcs into `after`, and return each new label's link."""
    old, new = labels.usage, after.usage
    links = np.zeros(len(new), dtype=np.int64)
    for index in range(len(new)):
        new[index] = NEVER
    for arc in range(len(arcs.sources)):
        if stopped(flag):
            break
        source, target, product = arcs.sources[arc], arcs.targets[arc], arcs.products[arc]
        begin = labels.first[source]
        to = after.first[target] + labels.lowest[source] + arcs.setups[arc] - after.lowest[target]
        for offset in range(labels.first[source + 1] - begin):
            # Unsigned indices need no check for wrapping round, so the loop is vectorised.
            here, there = np.uint64(begin + offset), np.uint64(to + offset)
            if old[here] < new[there]:
                new[there] = old[here]
                links[there] = ((begin + offset) << _PRODUCT_BITS) + product
    return links


@kernel
def prune_labels(
    labels: Labels, links: Ints, added: Ints, pareto: bool, weight: int, ceilings: Ints
) -> tuple[Labels, Ints]:
    """Add the step's usage, drop labels, and close up the windows, in place.

    A label goes if it is dominated, or if its usage plus `weight` times its setups exceeds its
    state's ceiling. Also returns, for each state, the least such cost that was too much.
    """
    first, lowest, usage = labels
    refused = np.empty(len(lowest), dtype=np.int64)
    begin = kept = 0
    for state in range(len(lowest)):
        end, low, least, cheapest = first[state + 1], lowest[state], NEVER, NEVER
        start = write = kept
        for index in range(begin, end):
            value = usage[np.uint64(index)]
            if value < least:
                least = value if pareto else NEVER
                value += added[state]
                cost = value + weight * (low + index - begin)
                if cost > ceilings[state]:
                    cheapest, value = min(cheapest, cost), NEVER
            else:
                value = NEVER
            if write == start:
                if value == NEVER:
                    continue
                lowest[state] = low + index - begin
            usage[np.uint64(write)], links[np.uint64(write)] = value, links[np.uint64(index)]
            write += 1
            kept = kept if value == NEVER else write
        first[state + 1], refused[state], begin = kept, cheapest, end
    return Labels(first, lowest, usage[:kept]), refused


class BackPointers:
    """The links of every step. Most lead to no living label, and are cleared out at times."""

    def __init__(self) -> None:
        self._steps: list[Ints] = []
        self.size = 0
        self._clean_at = _LINKS_BETWEEN_CLEANINGS

    def extend(self, links: list[Ints]) -> None:
        self._steps += links
        self.size += sum(map(len, links))
        if self.size > self._clean_at:
            steps = self._steps
            for step in range(len(steps) - 1, 0, -1):
                steps[step - 1] = _keep_linked(steps[step - 1], steps[step])
            self.size = sum(map(len, steps))
            self._clean_at = 2 * self.size + _LINKS_BETWEEN_CLEANINGS + 200 * len(steps)

    def products(self, labels: Ints) -> Batch:
        """A row for each of these labels of the last step: the product released at each step."""
        released = np.empty((len(self._steps), len(labels)), dtype=np.int32)
        for step in range(len(self._steps) - 1, -1, -1):
            links = self._steps[step][labels]
            released[step], labels = links & _PRODUCT_MASK, links >> _PRODUCT_BITS
        return released.T


@kernel
def _keep_linked(earlier: Ints, later: Ints) -> Ints:
    """The earlier links that a later one points to. The later ones are renumbered in place."""
    number = np.zeros(len(earlier), dtype=np.int32)
    kept = np.empty(min(len(earlier), len(later)), dtype=np.int64)
    count = 0
    for index in range(len(later)):
        label = later[index] >> _PRODUCT_BITS
        if not number[label]:
            kept[count] = earlier[label]
            count += 1
            number[label] = count
        later[index] = ((number[label] - 1) << _PRODUCT_BITS) + (later[index] & _PRODUCT_MASK)
    return kept[:count].copy()
