"""Orders one machine's units by doubling a minimum spanning tree of the setups."""

import numpy as np

from frontier.core.arrays import Batch, Flag, Genes
from frontier.core.kernels import kernel, stopped
from frontier.problems.flexible_flow_line.data import INITIAL, ProblemData
from frontier.problems.flexible_flow_line.evaluation import END

_ROOT = _NONE = -1


@kernel
def order_by_tree(data: ProblemData, made: Genes, flag: Flag) -> None:
    """Reorder units, given by rising number, as a walk of Prim's tree from the initial state.

    Two units are as far apart as the longer of their setups. Children are walked in the order in
    which they joined the tree.
    """
    count, setups, units = len(made), data.setups[0], made.copy()
    distance = np.empty(count, dtype=np.int64)
    parent = np.empty(count, dtype=np.int64)
    joined = np.empty(count, dtype=np.int64)
    # The last cell of these two belongs to the root.
    child = np.empty(count + 1, dtype=np.int64)
    sibling = np.empty(count + 1, dtype=np.int64)
    child[_ROOT] = _NONE
    for node in range(count):
        distance[node] = setups[INITIAL, data.product[units[node]]]
        parent[node], child[node] = _ROOT, _NONE
    for step in range(count):
        if stopped(flag):
            return
        nearest = _NONE
        for node in range(count):
            if distance[node] >= 0 and (nearest == _NONE or distance[node] < distance[nearest]):
                nearest = node
        joined[step], distance[nearest], new = nearest, -1, units[nearest]
        for node in range(count):
            there = setups[data.state[new], data.product[units[node]]]
            apart = max(there, setups[data.state[units[node]], data.product[new]])
            if apart < distance[node]:
                distance[node], parent[node] = apart, nearest
    for step in range(count - 1, -1, -1):
        node = joined[step]
        sibling[node], child[parent[node]] = child[parent[node]], node
    node = _ROOT
    for position in range(count):
        if child[node] != _NONE:
            node = child[node]
        else:
            while sibling[node] == _NONE:
                node = parent[node]
            node = sibling[node]
        made[position] = units[node]


@kernel
def order_machines_by_tree(data: ProblemData, machines: Batch, batch: Batch, flag: Flag) -> None:
    """Fill a row of one-stage genes for each row that gives every unit a machine."""
    for row in range(len(batch)):
        genes, end = batch[row], 0
        for machine in range(data.machines[0]):
            start = end
            for unit in range(machines.shape[1]):
                if machines[row, unit] == machine:
                    genes[end] = unit
                    end += 1
            order_by_tree(data, genes[start:end], flag)
            genes[end] = END
            end += 1
