"""Iterative beam search for the least flow time or makespan.

After Libralesso, Focke, Secardin and Jost (European Journal of Operational Research 301(1), 2022).
For the flow time a sequence grows from its front, for the makespan from both ends. Nodes are ranked
by idle time at first, and more and more by their cost as units are placed.

Ours are the children by product, setups as idle time, the widths, and a second guide for the
makespan, which weighs each machine's idle time by the inverse of its slack.
"""

import math
from functools import partial

import numpy as np

from frontier.algorithms.flowshop.iterative_beam_kernels import (
    Layer,
    Nodes,
    Singles,
    build,
    expand,
)
from frontier.core.arrays import Batch, Floats, Ints
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.problems.flowshop.data import ProblemData
from frontier.problems.flowshop.problem import FlowShop

_WIDENING = 3
_TOLERANCE = 0.01
"""A beam goes on this far above the incumbent, so that its guide can be judged."""
_WIDTH_TO_JUDGE = 2000
_LEAST_WORK_FOR_A_THREAD = 1_000_000
_NODE_OVERHEAD = 30
"""The work on a node itself, in children."""
_FINALISTS = 64
_SAMPLED_NODES = 32


def iterative_beam_search(run: Run[FlowShop], objective: str) -> None:
    """Ever wider beams, until time or memory is used up, or a wide one is far behind.

    The last beam takes all the time that is left, with the guide that did best before it.
    """
    run.report("beam search")
    column, widest = run.problem.objectives.index(objective), _widest(run.problem.data)
    guides = [False, True] if objective == "makespan" else [False]
    least = min((entry.scores[column] for entry in run.entries()), default=math.inf)
    width, is_last = 1, False
    while not (run.stopped or run.is_optimal):
        started, costs = run.seconds, {}
        for by_slack in guides:
            batch = beam_pass(run, objective, width, least * (1 + _TOLERANCE), by_slack)
            costs[by_slack] = math.inf
            if len(batch):
                scores = run.problem.score_batch(batch)
                run.offer(batch, scores)
                costs[by_slack] = int(scores[:, column].min())
                least = min(least, costs[by_slack])
        if is_last or (width >= _WIDTH_TO_JUDGE and min(costs.values()) == math.inf):
            return
        affordable = run.remaining * width * len(guides) / max(run.seconds - started, 1e-6)
        width *= _WIDENING
        if width >= widest or affordable < (1 + _WIDENING) * width * len(guides):
            width, is_last = max(1, int(min(widest, affordable))), True
            guides = [min(guides, key=costs.__getitem__)]


def _widest(data: ProblemData) -> int:
    """The width that fits in memory: the steps taken, two layers of nodes, and their children."""
    products, machines = data.times.shape
    node = 2 * products + 16 * machines + 16
    return int(memory_budget() // (8 * int(data.demand.sum()) + 2 * node + 256))


def beam_pass(
    run: Run[FlowShop], objective: str, width: int, ceiling: float, by_slack: bool = False
) -> Batch:
    """The best sequences of one beam. None are left after a stop, or if all reach `ceiling`.

    The beam narrows where it would not end in time.
    """
    data = run.problem.data
    units, (products, machines) = run.problem.mix.units, data.times.shape
    both_ends, ceiling = objective == "makespan", float(ceiling)
    times, load = data.times.T.astype(np.float32), (data.demand @ data.times).astype(np.float32)
    parents, nodes = _new_nodes(data, width), _new_nodes(data, width)
    nodes.left[0], nodes.last[0] = data.demand, -1
    open_products, trail = np.arange(products), list[Ints]()
    weights, started, work = np.ones(machines, dtype=np.float32), run.seconds, 0
    operation = 1 + float(times.mean())
    for placed in range(1, units + 1):
        alpha, size = placed / units, len(trail[-1]) if trail else 1
        on_idle = (1 - alpha) * (1 if both_ends else placed / machines)
        columns = np.ascontiguousarray(times[:, open_products])
        layer = Layer(open_products, columns, load, both_ends, weights, alpha, on_idle, ceiling)
        threads = max(1, min(run.cores, size * columns.size // _LEAST_WORK_FOR_A_THREAD))
        spans = [(size * part // threads, size * (part + 1) // threads) for part in range(threads)]
        grow = partial(_grow, run, parents, nodes, trail[-1] if trail else None, layer, width)
        children = list(run.map(grow, spans))
        if run.stopped:
            break
        work += size * (len(open_products) + _NODE_OVERHEAD)
        to_come = (units - placed + 1) * (len(open_products) / 2 + _NODE_OVERHEAD)
        affordable = 0.9 * run.remaining * work / max(run.seconds - started, 1e-6) / to_come
        ranks, steps = (np.concatenate(lists) for lists in zip(*children, strict=True))
        ranks, steps = _best(ranks, steps, int(min(width, 1 + affordable)))
        if not len(steps):
            break
        trail.append(steps)
        open_products = np.flatnonzero(nodes.left[:size].any(axis=0))
        if by_slack:
            bounds = load + nodes.idle[: min(size, _SAMPLED_NODES)].sum(axis=1).mean(axis=0)
            weights = _slack_weights(bounds, ceiling / (1 + _TOLERANCE), operation)
        parents, nodes = nodes, parents
    if len(trail) < units:
        return np.empty((0, units), dtype=np.int32)
    return _sequences(trail, np.argsort(ranks, kind="stable")[:_FINALISTS], products)


def _slack_weights(bounds: Singles, makespan: float, operation: float) -> Singles:
    """Weights with a mean of 1. An operation is added to each slack, so that none is 0."""
    latest = max(bounds.max(), makespan if math.isfinite(makespan) else 0)
    inverse = 1 / (latest - bounds + operation)
    weights: Singles = (inverse / inverse.mean()).astype(np.float32)
    return weights


def _new_nodes(data: ProblemData, width: int) -> Nodes:
    products, machines = data.times.shape
    return Nodes(
        np.zeros((width, products), dtype=np.int16),
        np.zeros((width, 2, machines), dtype=np.float32),
        np.zeros((width, 2, machines), dtype=np.float32),
        np.zeros((width, 2), dtype=np.int32),
        np.zeros(width),
    )


def _grow(
    run: Run[FlowShop],
    parents: Nodes,
    nodes: Nodes,
    taken: Ints | None,
    layer: Layer,
    width: int,
    span: tuple[int, int],
) -> tuple[Floats, Ints]:
    """Build a span of the layer's nodes, and return the ranks and steps of their best children."""
    data, (node, end) = run.problem.data, span
    if taken is not None:
        build(parents, nodes, taken[node:end], node, data)
    scratch = np.zeros((2, 4, len(layer.products)), dtype=np.float32)
    room = 2 * width + 8 * len(layer.products)
    ranks, steps = np.empty(room), np.empty(room, dtype=np.int64)
    size, cutoff = 0, math.inf
    while node < end and not run.flag[0]:
        added, node = expand(
            nodes, node, end, layer, data, scratch, ranks[size:], steps[size:], cutoff, run.flag
        )
        size += added
        if size > width and node < end:
            ranks[:width], steps[:width] = _best(ranks[:size], steps[:size], width)
            size, cutoff = width, float(ranks[:width].max())
    return _best(ranks[:size], steps[:size], width)


def _best(ranks: Floats, steps: Ints, width: int) -> tuple[Floats, Ints]:
    """So many of the least ranks, in their order. The first of equals wins, on any cores."""
    if len(ranks) <= width:
        return ranks, steps
    cutoff = np.partition(ranks, width - 1)[width - 1]
    kept = ranks < cutoff
    kept[np.flatnonzero(ranks == cutoff)[: width - np.count_nonzero(kept)]] = True
    chosen = np.flatnonzero(kept)
    return ranks[chosen], steps[chosen]


def _sequences(trail: list[Ints], finalists: Ints, products: int) -> Batch:
    """Follow the steps back from some nodes of the last layer."""
    placed = np.empty((len(finalists), len(trail)), dtype=np.int32)
    places, nodes = np.empty_like(placed), finalists
    for depth in reversed(range(len(trail))):
        steps = trail[depth][nodes]
        nodes, placed[:, depth] = np.divmod(steps >> 1, products)
        places[:, depth] = np.where(steps & 1, 2 * len(trail) - depth, depth)
    return np.take_along_axis(placed, places.argsort(axis=1), axis=1)
