"""The part of the graph of sequences that has been needed so far, with its pheromone."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Batch, Floats, Genes, Ints
from frontier.core.kernels import inline_kernel, kernel
from frontier.problems.resequencing.data import ProblemData
from frontier.problems.resequencing.enumeration import next_plan
from frontier.problems.sequences.rules.max_run import longest_run
from frontier.problems.sequences.usage import count_runs, raw_usage

UNKNOWN = -1
SETUPS, USAGE, LONGEST_RUN, VISITS, FIRST_ARC, END_ARC, FIRST_TRAIL, PHEROMONE = range(8)
"""The columns of `Graph.nodes`. PHEROMONE is the weight of all the node's trails."""
CHILD, WEIGHT, NEXT_TRAIL = range(3)
"""The columns of `Graph.trails`."""
_NODES, _ARCS, _TRAILS = range(3)
_MOST_NODES, _MOST_ARCS, _MOST_TRAILS = 1 << 20, 12_000_000, 4_000_000


class Graph(NamedTuple):
    """An arc's weight is `top` less its child's raw usage. A trail adds that once for each gain."""

    top: int
    root: int
    """The start's node."""
    sequences: Batch
    nodes: Ints
    slots: Genes
    """A hash table of the sequences' numbers plus one."""
    children: Batch
    """Each arc's child, and a shortcut: the first arc in that equal part of the total weight."""
    totals: Floats
    """Running totals of the weights of each listed parent's arcs."""
    trails: Ints
    """Linked lists. Row 0 ends them."""
    used: Ints


def empty_graph(units: int, top: int, memory: int) -> Graph:
    """Memory is taken only as it is used."""
    nodes = max(8, min(_MOST_NODES, memory // (4 * units + 64)))
    return Graph(
        top,
        0,
        np.empty((nodes, units), dtype=np.int32),
        np.zeros((nodes, 8), dtype=np.int64),
        np.zeros(2 * _MOST_NODES, dtype=np.int32),
        np.empty((_MOST_ARCS, 2), dtype=np.int32),
        np.empty(_MOST_ARCS),
        np.zeros((_MOST_TRAILS, 3), dtype=np.int64),
        np.array([0, 0, 1]),
    )


@inline_kernel
def has_room(graph: Graph, count: int) -> bool:
    """Whether so many children may be cached. Half the nodes are kept for the pheromone."""
    nodes_fit = graph.used[_NODES] + count <= len(graph.nodes) // 2
    return bool(nodes_fit and graph.used[_ARCS] + count <= _MOST_ARCS)


@kernel
def find(graph: Graph, sequence: Genes, demand: Ints, add: bool) -> int:
    """A sequence's number. If it is new, it is added or UNKNOWN."""
    code, mask = 0, len(graph.slots) - 1
    for product in sequence:
        code = (code + product + 1) * 0x5851F42D4C957F2D
    slot = (code >> 40) & mask
    while graph.slots[slot]:
        node, differences = graph.slots[slot] - 1, 0
        for index in range(len(sequence)):
            differences |= graph.sequences[node, index] ^ sequence[index]
        if not differences:
            return int(node)
        slot = (slot + 1) & mask
    node = graph.used[_NODES]
    if not add or node == len(graph.nodes):
        return UNKNOWN
    graph.used[_NODES] = graph.slots[slot] = node + 1
    for index in range(len(sequence)):
        graph.sequences[node, index] = sequence[index]
    graph.nodes[node, SETUPS] = count_runs(sequence)
    graph.nodes[node, USAGE] = raw_usage(sequence, demand)
    graph.nodes[node, LONGEST_RUN] = longest_run(sequence)
    return int(node)


def add_root(graph: Graph, data: ProblemData) -> None:
    """Add the start. A free start is no sequence that a later process could run."""
    if data.buffers[0] == data.buffers[-1]:
        find(graph, data.source, data.demand, True)
    else:
        graph.sequences[graph.root], graph.used[_NODES] = data.source, 1


@kernel
def list_children(graph: Graph, requests: Ints, demand: Ints) -> None:
    """List children as far as there is room. A request is (node, buffer, number of children)."""
    for request in range(len(requests)):
        node, parent = requests[request, 0], graph.sequences[requests[request, 0]]
        if graph.nodes[node, END_ARC] or not has_room(graph, requests[request, 2]):
            continue
        data = ProblemData(parent, demand, requests[request][1:2], len(parent))
        child, held = parent.copy(), np.zeros((1, len(demand)), dtype=np.int64)
        first = end = graph.used[_ARCS]
        total = 0.0
        while next_plan(child, held, data, end == first) >= 0:
            graph.children[end, 0] = find(graph, child, demand, True)
            total += graph.top - graph.nodes[graph.children[end, 0], USAGE]
            graph.totals[end] = total
            end += 1
        arc = first
        for part in range(end - first):
            while graph.totals[arc] < total * part / (end - first):
                arc += 1
            graph.children[first + part, 1] = arc
        graph.nodes[node, FIRST_ARC], graph.nodes[node, END_ARC] = first, end
        graph.used[_ARCS] = end


@inline_kernel
def follow_trail(trails: Ints, trail: int, mark: float) -> int:
    """The child at a mark between 0 and the weight of a list of trails."""
    while mark >= trails[trail, WEIGHT] and trails[trail, NEXT_TRAIL]:
        mark -= trails[trail, WEIGHT]
        trail = trails[trail, NEXT_TRAIL]
    return int(trails[trail, CHILD])


def lay_pheromone(graph: Graph, plan: Batch, demand: Ints) -> bool:
    """Add 1 to the pheromone of each arc of a plan. False if there is no room for that."""
    nodes, trails, parent = graph.nodes, graph.trails, graph.root
    for sequence in plan:
        child = find(graph, sequence, demand, True)
        if child == UNKNOWN or graph.used[_TRAILS] == len(trails):
            return False
        trail = nodes[parent, FIRST_TRAIL]
        while trail and trails[trail, CHILD] != child:
            trail = trails[trail, NEXT_TRAIL]
        if not trail:
            trail = graph.used[_TRAILS]
            graph.used[_TRAILS] += 1
            trails[trail] = child, 0, nodes[parent, FIRST_TRAIL]
            nodes[parent, FIRST_TRAIL] = trail
        weight = min(graph.top - nodes[child, USAGE], 2**62 - nodes[parent, PHEROMONE])
        trails[trail, WEIGHT] += weight
        nodes[parent, PHEROMONE] += weight
        parent = child
    return True
