"""The arrays of the local search. It orders units, numbered product by product."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Batch, Floats, Genes, Ints
from frontier.problems.assembly_line.data import SETUP_COST, USAGE, Bits
from frontier.problems.assembly_line.problem import AssemblyLine
from frontier.problems.sequences.rules.windows import Windows

BREACHES, COLUMNS = 5, 6
"""After the objectives, the search scores by how much `max_run` and `forbidden` are broken."""
AT_MOST, WINDOW, FIRST_END, LAST_END, COLUMN = range(5)
"""The columns of `SearchData.ratios`."""


class SearchData(NamedTuple):
    """What one search needs. It leaves out the ratios and parts that do not count in it."""

    product: Genes
    earliest: Ints
    latest: Ints
    """By unit. Both are empty without `due` and `release`."""
    frozen: int
    max_run: int
    """0 if no run can be too long."""
    changeovers: Ints
    """`[from, to]`: the cost, and 1 if it is forbidden. Two more groups stand for both ends."""
    is_directed: bool
    """Whether a reversed stretch may differ in these."""
    ratios: Ints
    """A row for each ratio, the weightiest first."""
    needs: Bits
    """`[ratio, unit]`"""
    margin: int
    """Positions that windows may cover beyond either end."""
    steps: Ints
    part_weights: Ints
    peers: Batch
    """The units, sorted by group in row 0 and by their weightiest options in row 1."""
    peer_range: Batch
    """`[row, unit]`: where the units like it begin in `peers`, and how many there are."""


class State(NamedTuple):
    """A sequence, and the sums from which a move is scored."""

    unit: Genes
    position: Genes
    group: Genes
    """By position. After the last stands the end's group, and at -1 that of the history."""
    prefix: Batch
    """`[ratio, margin + i]`: the units with its part that come before position i."""
    excess: Ints
    """By ratio, its violations."""
    deviation: Ints
    squares: Ints
    """After i units: each part's deviation, and the weighted sum of their squares."""
    scores: Floats


def search_data(line: AssemblyLine, importance: Floats) -> tuple[SearchData, Ints]:
    """The data for the objectives whose importance is not 0, and the ratios that it holds."""
    data, product, ratios = line.data, line.mix.batch_order(), line.data.ratios
    load = data.demand @ ratios.needs * ratios.window / np.maximum(ratios.at_most, 0.5)
    chosen = np.lexsort((-load, ratios.window > 32, -importance[ratios.column]))
    chosen = chosen[importance[ratios.column[chosen]] > 0]
    table = (ratios.at_most, ratios.window, ratios.first_end, ratios.last_end, ratios.column)
    needs = ratios.needs[:, chosen]
    weightiest = needs[:, ratios.column[chosen] == ratios.column[chosen[:1]]]
    options = np.unique(weightiest, axis=0, return_inverse=True)[1] if len(chosen) else data.group
    peers = [_peers(labels[product]) for labels in (data.group, options)]

    groups = data.costs.shape[1]
    changeovers = np.zeros((groups + 2, groups + 2, 2), dtype=np.int64)
    changeovers[: groups + 1, :groups, 0] = data.costs * (importance[SETUP_COST] > 0)
    changeovers[: groups + 1, :groups, 1] = line.barred
    between = changeovers[:groups, :groups]
    dated = line.mix.units if line.due or line.release else 0
    parts = len(data.part_weights) if importance[USAGE] else 0
    return SearchData(
        product=product,
        earliest=line.windows.earliest[:dated],
        latest=line.windows.latest[:dated],
        frozen=len(line.windows.frozen),
        max_run=line.binding_max_run or 0,
        changeovers=changeovers,
        is_directed=bool((between != between.transpose(1, 0, 2)).any()),
        ratios=np.stack(table, axis=1)[chosen],
        needs=np.ascontiguousarray(needs[product].T),
        margin=len(ratios.past),
        steps=np.ascontiguousarray(data.steps[:, :parts]),
        part_weights=data.part_weights[:parts],
        peers=np.array([order for order, _ in peers], dtype=np.int32),
        peer_range=np.array([ranges for _, ranges in peers], dtype=np.int32),
    ), chosen


def _peers(labels: Genes | Ints) -> tuple[Ints, Ints]:
    sizes = np.bincount(labels)
    ranges = np.stack([np.cumsum(sizes) - sizes, sizes], axis=1)
    return np.argsort(labels, kind="stable"), ranges[labels]


def new_state(line: AssemblyLine, data: SearchData, chosen: Ints, genes: Genes) -> State:
    """The state of a plan that keeps its units' windows."""
    position = np.argsort(genes, kind="stable").astype(np.int32)
    unit, margin = np.argsort(position).astype(np.int32), data.margin
    groups = len(line.setup_groups.names)
    ends = [groups + 1, groups if line.data.previous < 0 else line.data.previous]
    prefix = np.zeros((len(chosen), len(genes) + 2 * margin + 1), dtype=np.int32)
    prefix[:, 1 : margin + 1] = line.data.ratios.past[::-1, chosen].T
    prefix[:, margin + 1 : -margin] = data.needs[:, unit]
    np.cumsum(prefix, axis=1, out=prefix)
    excess = np.zeros(len(chosen), dtype=np.int64)
    for ratio, (at_most, window, first, last, _) in enumerate(data.ratios.tolist()):
        after = np.arange(first, last + 1) + margin + 1
        excess[ratio] = (
            (prefix[ratio, after] - prefix[ratio, after - window] - at_most).clip(0).sum()
        )
    deviation = np.zeros((len(genes) + 1, len(data.part_weights)), dtype=np.int64)
    np.cumsum(data.steps[genes], axis=0, out=deviation[1:])
    batch = genes[np.newaxis]
    rules = (rule for rule in line.sequence_rules if not isinstance(rule, Windows))
    breaches = sum(rule.breaches(batch).sum() for rule in rules)
    return State(
        unit=unit,
        position=position,
        group=np.append(line.data.group[genes], ends).astype(np.int32),
        prefix=prefix,
        excess=excess,
        deviation=deviation,
        squares=np.einsum("ip,ip,p->i", deviation, deviation, data.part_weights),
        scores=np.append(line.score_batch(batch)[0], breaches).astype(np.float64),
    )
