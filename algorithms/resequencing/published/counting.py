"""Draws a child with weight `top − usage` without listing the children.

The weight is linear in usage. So the chance of a step is the number of ways to finish from it,
times `top` less the mean usage of the sequences that do.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.sampling.roulette import spin
from frontier.core.arrays import Flag, Floats, Genes, Ints, Rng
from frontier.core.kernels import kernel, stopped

_NODES, _ARCS, _LAYER_CELLS, _SLOTS = 3_000_000, 12_000_000, 2_000_000, 1 << 20
_MOST_WORK = 300_000_000


class PrefixGraph(NamedTuple):
    """The prefix counts that a parent's children pass through. Node 0 is the empty prefix."""

    first_arc: Genes
    targets: Genes
    products: Genes
    usage: Floats
    """Raw, of the node's own position."""
    ways: Floats
    """To finish from a node, in proportion to the other nodes of its position."""
    mean: Floats
    """The mean raw usage of those ways, the node's own included."""


class Scratch(NamedTuple):
    counts: Ints
    """Of the nodes of two neighbouring positions."""
    codes: Ints
    slots: Genes
    hash_keys: Ints


def empty_prefix_graph() -> PrefixGraph:
    """Memory is taken only as it is used."""
    first_arc, targets, products = (np.empty(size, np.int32) for size in (_NODES, _ARCS, _ARCS))
    return PrefixGraph(first_arc, targets, products, *np.empty((3, _NODES)))


def empty_scratch(products: int) -> Scratch:
    widest = min(_SLOTS // 4, _LAYER_CELLS // products)
    return Scratch(
        np.empty((2, widest, products), dtype=np.int64),
        np.empty(_NODES, dtype=np.int64),
        np.zeros(_SLOTS, dtype=np.int32),
        np.random.default_rng(0).integers(-(2**63), 2**63, products),
    )


@kernel
def count_children(
    parent: Genes, buffer: int, demand: Ints, tables: tuple[PrefixGraph, Scratch], flag: Flag
) -> float:
    """Fill the graph and return the number of children; 0 if it is too large, or on a stop."""
    prefixes, (counts, codes, slots, hash_keys) = tables
    first_arc, targets, released, usage = prefixes[:4]
    units, products = len(parent), len(demand)
    arrived, layers = np.zeros(products, dtype=np.int64), np.zeros(units + 2, dtype=np.int64)
    demand_squares = 0
    for product in range(products):
        counts[0, 0, product] = 0
        demand_squares += demand[product] ** 2
    for index in range(buffer):
        arrived[parent[index]] += 1
    codes[0], usage[0], layers[1] = 0, 0.0, 1
    nodes, arcs = 1, 0
    for position in range(units):
        if position + buffer < units:
            arrived[parent[position + buffer]] += 1
        begin, end, side = layers[position], layers[position + 1], position & 1
        remainder = (position + 1) ** 2 * demand_squares % units  # raw usage leaves it out
        mask = 15
        while mask < min(len(slots) - 1, 2 * (end - begin) * min(products, buffer + 1)):
            mask = 2 * mask + 1
        for slot in range(mask + 1):
            slots[slot] = 0
        for node in range(begin, end):
            full = nodes + products >= _NODES or arcs + products > _ARCS
            full = full or nodes - end + products > counts.shape[1] or nodes * products > _MOST_WORK
            if full or stopped(flag):
                return 0.0
            first_arc[node] = arcs
            for product in range(products):
                if counts[side, node - begin, product] == arrived[product]:
                    continue
                # Counts are told apart by 64 random bits, which is sure enough for a random draw.
                code = codes[node] + hash_keys[product]
                slot = (code >> 32) & mask
                while slots[slot] and codes[slots[slot]] != code:
                    slot = (slot + 1) & mask
                if not slots[slot]:
                    squares = 0
                    for other in range(products):
                        made = counts[side, node - begin, other] + (other == product)
                        counts[1 - side, nodes - end, other] = made
                        squares += (units * made - (position + 1) * demand[other]) ** 2
                    usage[nodes] = (squares - remainder) / units
                    slots[slot], codes[nodes] = nodes, code
                    nodes += 1
                targets[arcs], released[arcs] = slots[slot], product
                arcs += 1
        layers[position + 2] = nodes
    first_arc[nodes - 1] = arcs
    return _sum_backwards(prefixes, layers)


@kernel
def _sum_backwards(prefixes: PrefixGraph, layers: Ints) -> float:
    """Fill `ways` and `mean`, and count the children. `layers` has each position's first node."""
    first_arc, targets, _, usage, ways, mean = prefixes
    final = layers[len(layers) - 1] - 1
    ways[final], mean[final], children = 1.0, 0.0, 1.0
    for position in range(len(layers) - 3, -1, -1):
        most = 0.0
        for node in range(layers[position], layers[position + 1]):
            count = total = 0.0
            for arc in range(first_arc[node], first_arc[node + 1]):
                count += ways[targets[arc]]
                total += ways[targets[arc]] * mean[targets[arc]]
            ways[node], mean[node] = count, usage[node] + (total / count if count else 0.0)
            most = max(most, count)
        for node in range(layers[position], layers[position + 1]):
            ways[node] /= most
        children *= most
    return children


@kernel
def draw_counted(
    prefixes: PrefixGraph, top: float, child: Genes, weights: Floats, rng: Rng
) -> None:
    """`top` is in raw usage, and `weights` is room for one number a product."""
    first_arc, targets, products, usage, ways, mean = prefixes
    node = 0
    for position in range(len(child)):
        first, size = first_arc[node], first_arc[node + 1] - first_arc[node]
        for choice in range(size):
            target = targets[first + choice]
            weights[choice] = ways[target] * (top - mean[target])
        arc = first + spin(weights, size, rng)
        child[position], node = products[arc], targets[arc]
        top -= usage[node]


@kernel
def draw_any_order(demand: Ints, top: float, child: Genes, weights: Floats, rng: Rng) -> None:
    """The same for an unlimited buffer, where counts are hypergeometric. `top` is in true usage."""
    units, products = len(child), len(demand)
    made = np.zeros(products, dtype=np.int64)
    for position in range(units):
        rest, ideal = units - position - 1, (position + 1) / units
        squares = left_squares = 0.0
        for product in range(products):
            squares += (made[product] - ideal * demand[product]) ** 2
            left_squares += (demand[product] - made[product]) ** 2
        for product in range(products):
            left = demand[product] - made[product]
            weights[product] = left
            if rest:
                own = squares + 2 * (made[product] - ideal * demand[product]) + 1
                variance = rest - (left_squares - 2 * left + 1) / rest
                mean = (rest + 1) / 6 * (own * (2 * rest + 1) / rest + variance)
                weights[product] *= max(top - mean, 1e-6)
        product = spin(weights, products, rng)
        top -= squares + 2 * (made[product] - ideal * demand[product]) + 1
        made[product] += 1
        child[position] = product


def mean_usage(demand: Ints) -> float:
    """The mean true usage of all sequences."""
    units = int(demand.sum())
    return (1 - int(demand @ demand) / units**2) * units * (units + 1) / 6
