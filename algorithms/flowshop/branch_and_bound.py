"""Branch and bound for the makespan alone, fixing units at either end of the sequence.

A node is bounded by its busiest machine, and branches at the end that leaves fewer children
(Potts 1980; Gmys et al. 2020). Each unit still to place is charged its cheapest setup.
"""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Flag, Genes, Ints
from frontier.core.kernels import inner_kernel, lean_kernel, stopped
from frontier.problems.flowshop.bounds import before_and_after, cheapest_setups, setup_table
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.flowshop.evaluation import setup_row
from frontier.problems.flowshop.problem import FlowShop
from frontier.problems.kernel_helpers import as_int, copy_into

_FRONT, _BACK = range(2)
_NONE = 2**62


class _Tree(NamedTuple):
    """The path to the current node, by depth."""

    edges: Ints
    """`[depth, end, machine]`: when the front is done, and what the back still needs."""
    placed: Ints
    """`[depth, end]`: units fixed there."""
    children: Ints
    """`[depth, end, product]`: the bounds of children not yet visited."""
    chosen: Ints
    """`[depth]`: the end that is branched at, or -1 before that is known."""
    left: Ints
    load: Ints
    """By machine: the least work of the units left."""
    cheapest: Ints
    """`[product, machine]`: the least setup before a unit."""
    sequence: Genes
    depth: Ints


class BranchAndBound:
    """A search that can be continued, with a better incumbent each time."""

    def __init__(self, problem: FlowShop) -> None:
        data, units = problem.data, problem.mix.units
        before, after = before_and_after(data)
        entering, repeating = cheapest_setups(setup_table(data))
        cheapest = np.ascontiguousarray(np.where(data.demand[:, None] > 1, repeating, entering))
        self._shop = data
        self._tree = _Tree(
            edges=np.zeros((units + 1, 2, len(problem.machines)), dtype=np.int64),
            placed=np.zeros((units + 1, 2), dtype=np.int64),
            children=np.zeros((units + 1, 2, len(data.demand)), dtype=np.int64),
            chosen=np.full(units + 1, -1, dtype=np.int64),
            left=data.demand.copy(),
            load=data.demand @ (data.times + cheapest),
            cheapest=cheapest,
            sequence=problem.mix.batch_order(),
            depth=np.zeros(1, dtype=np.int64),
        )
        self._tree.edges[0] = before.min(axis=0), after.min(axis=0)
        # The very first unit pays no setup, which the bounds allow for while the front is empty.
        self._excused = cheapest.max(axis=0)
        self.floor = 0
        """Once the tree is exhausted: the least makespan."""

    def advance(self, start: Genes, makespan: int, work: float, flag: Flag) -> Genes:
        """The best sequence, after looking for one below the makespan of `start`."""
        best = start.copy()
        least = _branch(self._tree, self._shop, self._excused, best, makespan, work, flag)
        if self._tree.depth[0] < 0:
            self.floor = least
        return best


@inner_kernel
def _bound(
    tree: _Tree, data: ProblemData, excused: Ints, depth: int, end: int, product: int
) -> int:
    """Write a child into the next depth, and return its bound. A leaf's is its makespan."""
    times, setups, edges, sequence = data.times, data.setups, tree.edges, tree.sequence
    units, products, machines = len(sequence), len(times), times.shape[1]
    front, back = tree.placed[depth, _FRONT], tree.placed[depth, _BACK]
    before = sequence[front - 1] if front else -1
    after = sequence[units - back] if back else -1
    into, out = (
        setup_row(len(setups), products, before, product),
        setup_row(len(setups), products, product, after),
    )
    is_leaf, done, bound = depth + 1 == units, 0, 0
    for step in range(machines):
        machine = step if end == _FRONT else machines - 1 - step
        setup, other_setup = setups[into, machine], setups[out, machine]
        if end == _BACK:
            setup, other_setup = other_setup, setup
        done = max(done, edges[depth, end, machine] + setup) + times[product, machine]
        edges[depth + 1, end, machine] = done
        edges[depth + 1, 1 - end, machine] = edges[depth, 1 - end, machine]
        between = tree.load[machine] - times[product, machine]
        if is_leaf:
            between = other_setup
        elif end == _BACK:
            between -= 0 if front else excused[machine]
        else:
            between += (tree.cheapest[after, machine] if back else 0) - tree.cheapest[
                product, machine
            ]
        bound = max(bound, done + between + edges[depth, 1 - end, machine])
    return bound


@lean_kernel
def _branch(
    tree: _Tree, data: ProblemData, excused: Ints, best: Genes, least: int, work: float, flag: Flag
) -> int:
    """Go on depth first for so much work. Returns the least makespan, whose sequence is in `best`.

    `excused` is, by machine, the most setup time that the very first unit is spared.
    """
    placed, children, chosen, left = tree.placed, tree.children, tree.chosen, tree.left
    sequence, units, depth = tree.sequence, len(best), tree.depth[0]
    products, machines = data.times.shape
    while depth >= 0 and work > 0 and not stopped(flag):
        if chosen[depth] < 0:
            lead = margin = 0
            for end in range(2):
                for product in range(products):
                    bound = _NONE
                    if left[product]:
                        bound = _bound(tree, data, excused, depth, end, product)
                        work -= 2 * machines + 20
                    children[depth, end, product] = bound
                    lead += (1 - 2 * end) * (bound < least)
                    margin += (1 - 2 * end) * max(0, least - bound)
            chosen[depth] = _BACK if lead > 0 or (lead == 0 and margin > 0) else _FRONT
        end, product = chosen[depth], as_int(0)
        for other in range(products):
            if children[depth, end, other] < children[depth, end, product]:
                product = other
        bound, children[depth, end, product] = children[depth, end, product], _NONE
        change = 1 if bound >= least else -1
        if bound >= least:
            chosen[depth] = -1
            depth -= 1
            if depth < 0:
                break
            end = chosen[depth]
        at = placed[depth, _FRONT] if end == _FRONT else units - 1 - placed[depth, _BACK]
        if bound < least:
            sequence[at] = product
            if depth + 1 == units:
                least = bound
                copy_into(best, sequence)
                continue
            _bound(tree, data, excused, depth, end, product)
            placed[depth + 1, end] = placed[depth, end] + 1
            placed[depth + 1, 1 - end] = placed[depth, 1 - end]
            depth += 1
        unit = sequence[at]
        left[unit] += change
        for machine in range(machines):
            tree.load[machine] += change * (
                data.times[unit, machine] + tree.cheapest[unit, machine]
            )
    tree.depth[0] = depth
    return least
