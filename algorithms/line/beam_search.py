"""A beam search along the positions that keeps its arcs, and so holds many sequences at once.

A node is (units made of each product, last product, length of its run). An arc is ranked by the
weighted sum so far plus the relaxation's cost to go, which no sequence through it goes below.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frontier.algorithms.line.data import FINITE, NEVER, ProblemData, unit_usage
from frontier.algorithms.line.lagrangian import Relaxation, cell
from frontier.algorithms.line.run_completion import finish_run, rise_by_rules
from frontier.algorithms.line.scalarisation import Weights
from frontier.core.arrays import Flag, Ints
from frontier.core.kernels import inner_kernel, lean_kernel, stopped
from frontier.core.limits import MAX_PRODUCTS
from frontier.problems.line.rules import RuleArrays, may_change

ARC_BYTES = 22
_KEYS = np.random.default_rng(0).integers(2**44, size=2 * MAX_PRODUCTS + 1)


class BeamGraph(NamedTuple):
    """Nodes are numbered within their layer; arcs come by layer and by source."""

    width: int
    """The most arcs in a layer."""
    first_arc: Ints
    first_node: Ints
    ends: NDArray[np.int32]
    """By arc: source and target."""
    steps: NDArray[np.int16]
    """By arc: the product before (the same if the run goes on), the product, its unit's row."""
    reached: Ints
    """By node: the least weighted sum from the start."""


class BeamLayer(NamedTuple):
    """Twins' counts are kept in falling order, so that their permutations are one node."""

    made: NDArray[np.int16]
    last: Ints
    run: Ints
    """0 once the run is long enough and cannot get too long, which merges more nodes."""
    key: Ints


class _Scratch(NamedTuple):
    ranks: Ints
    moves: Ints
    spare: Ints
    memo: Ints
    """By row: the position at which it was last looked up, and the costs to take it and to wait."""
    by_product: Ints
    keys: Ints
    multipliers_from: Ints


def new_graph(data: ProblemData, width: int) -> BeamGraph:
    arcs = data.units * width
    return BeamGraph(
        width,
        np.zeros(data.units + 1, dtype=np.int64),
        np.zeros(data.units + 2, dtype=np.int64),
        np.empty((arcs, 2), dtype=np.int32),
        np.empty((arcs, 3), dtype=np.int16),
        np.empty(arcs + 1, dtype=np.int64),
    )


def beam_search(
    data: ProblemData, relaxation: Relaxation, graph: BeamGraph, ceiling: int, flag: Flag
) -> int:
    """Fill a graph with its best arcs up to a ceiling, and return the best rank left out."""
    width, products = graph.width, len(data.demand)
    layer, following = (
        BeamLayer(np.empty((width, products), np.int16), *np.empty((3, width), np.int64))
        for _ in range(2)
    )
    layer.made[0], layer.last[0], layer.run[0], layer.key[0] = 0, data.start, 0, 0
    graph.reached[0], graph.first_node[1] = relaxation.weights.value * data.base_value, 1
    room = 2 * width + products
    scratch = _Scratch(
        ranks=np.empty(room, dtype=np.int64),
        moves=np.empty(room, dtype=np.int64),
        spare=np.empty(2 * room, dtype=np.int64),
        memo=np.full((len(data.owner), 3), -1, dtype=np.int64),
        by_product=np.empty((3, products), dtype=np.int64),
        keys=_KEYS,
        multipliers_from=np.cumsum(relaxation.multipliers[::-1])[::-1].copy(),
    )
    return _search(data, relaxation, graph, (layer, following), scratch, ceiling, flag)


@lean_kernel
def _search(
    data: ProblemData,
    relaxation: Relaxation,
    graph: BeamGraph,
    layers: tuple[BeamLayer, BeamLayer],
    scratch: _Scratch,
    ceiling: int,
    flag: Flag,
) -> int:
    """Build the graph layer by layer. Return the best rank left out, or `-NEVER` on a stop."""
    left_out = NEVER
    for position in range(data.units):
        layer, following = layers[position % 2], layers[1 - position % 2]
        count, cut = _rank_moves(
            data, data.rules, relaxation, graph, layer, scratch, position, ceiling, flag
        )
        if stopped(flag):
            return -NEVER
        left_out = min(left_out, cut)
        _merge(data, relaxation.weights, graph, layer, following, scratch, position, count)
    return left_out


@inner_kernel
def _rank_moves(
    data: ProblemData,
    rules: RuleArrays | None,
    relaxation: Relaxation,
    graph: BeamGraph,
    layer: BeamLayer,
    scratch: _Scratch,
    position: int,
    ceiling: int,
    flag: Flag,
) -> tuple[int, int]:
    """List the best moves from a layer as (node, product, whether the run goes on), in bits.

    Return their number and the best rank left out.
    """
    weights, tables, demand, twin = relaxation.weights, relaxation.tables, data.demand, data.twin
    products, first_row, made = len(demand), data.first_row, layer.made
    level_step, value_step = data.level_step, data.value_step
    ranks, moves, spare, memo = scratch.ranks, scratch.moves, scratch.spare, scratch.memo
    waits, takes, leader = scratch.by_product[0], scratch.by_product[1], scratch.by_product[2]
    # For a literal 0, `keep_best` would be compiled a second time.
    count, multipliers_left = graph.first_node[0], scratch.multipliers_from[position]
    left_out, first_node = NEVER, graph.first_node[position]
    for node in range(graph.first_node[position + 1] - first_node):
        if stopped(flag):
            break
        total, urgent, urgent_count = graph.reached[first_node + node] + multipliers_left, -1, 0
        for product in range(products):
            done = made[node, product]
            waits[product], takes[product] = 0, NEVER
            if done < demand[product]:
                row = first_row[product] + done
                if memo[row, 0] != position:
                    start, low, high = tables.start[row], tables.low[row], tables.high[row]
                    offset = position - done
                    take = NEVER if offset < low else cell(tables.placed, start, low, high, offset)
                    memo[row, 0], memo[row, 1] = position, take + weights.exit_penalty[product]
                    memo[row, 2] = cell(tables.waiting, start, low, high, offset + 1)
                takes[product] = memo[row, 1]
                if memo[row, 2] < FINITE:
                    waits[product] = memo[row, 2]
                    total += memo[row, 2]
                else:
                    urgent, urgent_count = product, urgent_count + 1
        if urgent_count > 1:
            continue
        last, run = layer.last[node], layer.run[node]
        for product in range(products):
            before = twin[product]
            same = before >= 0 and made[node, before] == made[node, product]
            leader[product] = leader[before] if same else product
            take = takes[product]
            if take >= FINITE or (same and product != last) or (urgent_count and product != urgent):
                continue
            if rules is not None and product != last:  # noqa: SIM102
                if not may_change(rules, last, run, product, position):
                    continue
            rank = total - waits[product] + weights.value * value_step[last, product]
            rank += weights.level * level_step[last, product]
            done, allowed = made[node, product], data.max_run - run
            if product == last and run and demand[product] - done > allowed:
                if rank + take <= ceiling:
                    take = finish_run(data, relaxation, product, done, position, allowed)
                if take >= FINITE:
                    continue
            rank += take
            if rules is not None and rank <= ceiling:
                so_far = -1 if product == last and position and not run else run * (product == last)
                rank += rise_by_rules(
                    data, rules, relaxation, made[node], product, position, so_far, take, waits
                )
                if rank >= FINITE:
                    continue
            if rank > ceiling:
                left_out = min(left_out, rank)
            else:
                ranks[count] = rank
                moves[count] = node << 16 | leader[product] << 1 | (product == last)
                count += 1
        if count > len(ranks) - products:
            count, cut = keep_best(ranks, moves, count, graph.width, spare)
            left_out, ceiling = min(left_out, cut), min(ceiling, cut - 1)
    count, cut = keep_best(ranks, moves, count, graph.width, spare)
    return count, min(left_out, cut)


@lean_kernel
def keep_best(ranks: Ints, items: Ints, count: int, width: int, spare: Ints) -> tuple[int, int]:
    """Keep the `width` items of least rank, in order. Return the count and the best rank cut."""
    if count <= width:
        return count, NEVER
    for index in range(count):
        spare[index] = ranks[index]
    # Quickselect without branches: lower ranks gather at the front, higher ones at `count`.
    size, ties, cut = count, width, 0
    while True:
        cut, lower, higher = spare[size // 2], 0, 0
        for index in range(size):
            rank = spare[index]
            spare[np.uint64(lower)] = spare[np.uint64(count + higher)] = rank
            lower += rank < cut
            higher += rank > cut
        if ties < lower:
            size = lower
        elif ties < size - higher:
            ties -= lower
            break
        else:
            size, ties = higher, ties - (size - higher)
            for index in range(size):
                spare[index] = spare[count + index]
    kept = 0
    for index in range(count):
        rank = ranks[index]
        ranks[np.uint64(kept)], items[np.uint64(kept)] = rank, items[index]
        kept += rank < cut
        if rank == cut and ties:
            kept, ties = kept + 1, ties - 1
    return kept, cut


@inner_kernel
def _merge(
    data: ProblemData,
    weights: Weights,
    graph: BeamGraph,
    layer: BeamLayer,
    following: BeamLayer,
    scratch: _Scratch,
    position: int,
    count: int,
) -> None:
    """Turn moves into arcs, and their outcomes into the nodes of the following layer."""
    products, weight = len(data.demand), weights.value * data.usage_weight
    keys, moves, slots = scratch.keys, scratch.moves[:count], scratch.spare
    made, new_made, reached = layer.made, following.made, graph.reached
    sources, targets = graph.first_node[position], graph.first_node[position + 1]
    arc, nodes, size = graph.first_arc[position], 0, 2
    while size < 2 * len(moves):
        size *= 2
    for slot in range(size):
        slots[slot] = -1
    for move in moves:
        node, product, goes_on = move >> 16, move >> 1 & 0x7FFF, move & 1
        demand, done = data.demand[product], made[node, product]
        before, row = product if goes_on else layer.last[node], data.first_row[product] + done
        run = layer.run[node] + 1 if goes_on else 1
        is_short = run < min(data.min_run, demand) and (run > 1 or not goes_on or position == 0)
        if run + demand - done - 1 <= data.max_run and not is_short:
            run = 0
        key = layer.key[node] + keys[product]
        for other in range(products):
            new_made[nodes, other] = made[node, other]
        new_made[nodes, product] += 1
        slot = (key + keys[products + product] + run * keys[2 * products]) & (size - 1)
        while slots[slot] >= 0:
            known = slots[slot]
            if (following.key[known], following.last[known]) == (key, product):
                differ = following.run[known] != run
                for other in range(products):
                    differ |= new_made[known, other] != new_made[nodes, other]
                if not differ:
                    break
            slot = (slot + 1) & (size - 1)
        if slots[slot] < 0:
            following.key[nodes], following.last[nodes], following.run[nodes] = key, product, run
            slots[slot], reached[targets + nodes] = nodes, NEVER
            nodes += 1
        target = slots[slot]
        cost = weight * unit_usage(demand, data.slope[row], data.least[row], position)
        cost += weights.value * data.value_step[before, product]
        cost += weights.level * data.level_step[before, product]
        reached[targets + target] = min(reached[targets + target], reached[sources + node] + cost)
        graph.ends[arc, 0], graph.ends[arc, 1] = node, target
        graph.steps[arc, 0], graph.steps[arc, 1], graph.steps[arc, 2] = before, product, row
        arc += 1
    graph.first_arc[position + 1], graph.first_node[position + 2] = arc, targets + nodes
