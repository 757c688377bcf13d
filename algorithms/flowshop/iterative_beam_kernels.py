"""One layer of the iterative beam search: build its nodes, and rank their children.

Times are single floats and the innermost loops run over products, so that they are vectorised.
Rounding can only change which nodes are kept: the run scores the sequences itself.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frontier.algorithms.flowshop.delta_evaluation import unsigned
from frontier.core.arrays import Flag, Floats, Genes, Ints
from frontier.core.kernels import inner_kernel, lean_kernel, stopped
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.flowshop.evaluation import setup_row

Singles = NDArray[np.float32]

FRONT, BACK = range(2)
END, IDLE, BOUND, WAIT = range(4)
"""Rows of the scratch table, which is `[side, row, child]`."""
_TINY = np.float32(1e-6)


class Nodes(NamedTuple):
    """Partial sequences. The back is timed in reverse, from the last unit and the last machine."""

    left: NDArray[np.int16]
    """`[node, product]`: the units not yet placed."""
    free: Singles
    """`[node, side, machine]`: when the machine is done with that side."""
    idle: Singles
    """`[node, side, machine]`: how much of that time is waiting and setups."""
    last: Genes
    """`[node, side]`: the innermost product, or -1."""
    flow_time: Floats


class Layer(NamedTuple):
    """What the nodes of one layer share."""

    products: Ints
    """Those that some node may have left."""
    times: Singles
    """`[machine, index in products]`."""
    load: Singles
    both_ends: bool
    weights: Singles
    """On each machine's idle shares."""
    on_cost: float
    on_idle: float
    ceiling: float
    """Children whose cost or bound reaches it are dropped."""


@lean_kernel
def build(parents: Nodes, nodes: Nodes, steps: Ints, first: int, data: ProblemData) -> None:
    """Write nodes from `first` on. A step is `(parent * products + product) * 2 + side`."""
    products, machines = data.times.shape
    for number in range(len(steps)):
        node, side = first + number, steps[number] & 1
        parent, product = divmod(steps[number] >> 1, products)
        for other in range(products):
            nodes.left[node, other] = parents.left[parent, other]
        nodes.left[node, product] -= 1
        nodes.last[node, side] = product
        nodes.last[node, 1 - side] = parents.last[parent, 1 - side]
        row, end = _setup_row(data, parents.last[parent, side], product, side), 0.0
        for step in range(machines):
            machine = unsigned(machines - 1 - step if side else step)
            free = parents.free[parent, side, machine]
            start = max(end, free + data.setups[row, machine])
            end = start + data.times[product, machine]
            nodes.free[node, side, machine] = end
            nodes.idle[node, side, machine] = parents.idle[parent, side, machine] + start - free
            nodes.free[node, 1 - side, machine] = parents.free[parent, 1 - side, machine]
            nodes.idle[node, 1 - side, machine] = parents.idle[parent, 1 - side, machine]
        nodes.flow_time[node] = parents.flow_time[parent] + end


@inner_kernel
def _setup_row(data: ProblemData, last: int, product: int, side: int) -> int:
    """The setup beside the last unit placed. On side 1, the back, the product comes before it."""
    before, after = (product, last) if side else (last, product)
    return setup_row(len(data.setups), len(data.times), before, after)


@inner_kernel
def _time_children(
    nodes: Nodes, node: int, side: int, layer: Layer, data: ProblemData, scratch: Singles
) -> None:
    """Each child's end and idle time; from both ends, its bound and its sum of idle shares."""
    times, machines, count = layer.times, len(layer.times), len(layer.products)
    ends, idles = scratch[side, END], scratch[side, IDLE]
    bounds, waits = scratch[side, BOUND], scratch[side, WAIT]
    for child in range(count):
        ends[child] = idles[child] = bounds[child] = 0
    shared = np.float32(0)
    for step in range(machines):
        machine = machines - 1 - step if side else step
        free, idle = nodes.free[node, side, machine], nodes.idle[node, side, machine]
        own = times[machine]
        if len(data.setups) > 1:
            for child in range(count):
                row = _setup_row(data, nodes.last[node, side], layer.products[child], side)
                waits[child] = data.setups[row, machine]
        if layer.both_ends:
            weight = layer.weights[machine]
            opposite = nodes.idle[node, 1 - side, machine]
            busy = layer.load[machine] + opposite
            # An empty side counts as all idle, or the beam would leave it empty.
            shared += weight * (opposite + _TINY) / (nodes.free[node, 1 - side, machine] + _TINY)
            for child in range(count):
                start = max(ends[child], free + waits[child])
                end, lost = start + own[child], start + (idle - free)
                ends[child] = end
                idles[child] += weight * lost / (end + _TINY)
                bounds[child] = max(bounds[child], busy + lost)
        else:
            shared += idle
            for child in range(count):
                start = max(ends[child], free + waits[child])
                ends[child] = start + own[child]
                idles[child] += start - free
    for child in range(count):
        idles[child] += shared


@inner_kernel
def _branching_side(left: NDArray[np.int16], layer: Layer, scratch: Singles) -> int:
    """The side with fewer children under the ceiling, or else with the higher bounds."""
    surplus, lead = 0, 0.0
    for child in range(len(layer.products)):
        if left[layer.products[child]]:
            front, back = scratch[FRONT, BOUND, child], scratch[BACK, BOUND, child]
            surplus += int(front < layer.ceiling) - int(back < layer.ceiling)
            lead += front * (front < layer.ceiling) - back * (back < layer.ceiling)
    return int(surplus > 0 or (surplus == 0 and lead < 0))


@lean_kernel
def expand(
    nodes: Nodes,
    first: int,
    end: int,
    layer: Layer,
    data: ProblemData,
    scratch: Singles,
    ranks: Floats,
    steps: Ints,
    cutoff: float,
    flag: Flag,
) -> tuple[int, int]:
    """List the children ranked below `cutoff`, of the nodes from `first` to `end`.

    Returns their number and the node to go on from, which is early if the lists are full.
    """
    size, products = 0, len(data.times)
    for node in range(first, end):
        if size + len(layer.products) > len(ranks) or stopped(flag):
            return size, node
        left = nodes.left[node]
        for side in range(1 + layer.both_ends):
            _time_children(nodes, node, side, layer, data, scratch)
        side = _branching_side(left, layer, scratch) if layer.both_ends else FRONT
        for child in range(len(layer.products)):
            if layer.both_ends:
                cost = float(scratch[side, BOUND, child])
                rank = cost * (layer.on_cost + layer.on_idle * scratch[side, IDLE, child])
            else:
                cost = nodes.flow_time[node] + scratch[side, END, child]
                rank = cost * layer.on_cost + layer.on_idle * scratch[side, IDLE, child]
            if rank < cutoff and cost < layer.ceiling and left[layer.products[child]]:
                ranks[size] = rank
                steps[size] = (node * products + layer.products[child]) * 2 + side
                size += 1
    return size, end
