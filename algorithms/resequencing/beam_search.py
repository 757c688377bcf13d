"""The programme along the positions, narrowed to the states that look best at one weight.

A *cost* is raw usage plus a weight times the setups. A *rank* adds the bound on the cost to come.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.resequencing.dp import (
    BestPlans,
    Limits,
    StateSpace,
    best_plans,
    first_layer,
)
from frontier.algorithms.resequencing.dp_stage import (
    NEVER,
    Arcs,
    BackPointers,
    Labels,
    Shorts,
    Step,
    expand,
    extend_labels,
    prune_labels,
    windows,
)
from frontier.algorithms.resequencing.lagrangian import Band, Tables, cost_to_come
from frontier.core.arrays import Flag, Ints
from frontier.core.kernels import inline_kernel, kernel, stopped

_LINKS_PER_CALL = 1_000_000


class BeamParams(NamedTuple):
    weight: int
    width: int
    """The most states kept at a step."""
    cutoff: int
    """Labels of a higher rank are of no use."""
    spread: int
    """A state keeps the labels this close to its best, which fill the neighbouring levels."""
    pareto: bool


class CompletionBounds(NamedTuple):
    """The filled relaxations of all processes, in arrays that a kernel can choose among."""

    bound: int
    bands: Ints
    """For each process: its band's number, reach and run limit, and where its table begins."""
    columns: Ints
    shared: Ints
    cells: Ints


class BeamLayer(NamedTuple):
    """The states that are left after some steps."""

    done: int
    states: Shorts
    labels: Labels
    costs: Ints
    """Of each state's best label."""
    to_come: Ints
    least_dropped: int


def beam_search(
    space: StateSpace, completion: CompletionBounds, params: BeamParams, limits: Limits
) -> tuple[BestPlans, int] | None:
    """The best plans met, and a cost that every plan reaches unless one of those is as good.

    None if it was stopped or ran out of memory.
    """
    pointers, cost, to_come = (
        BackPointers(),
        np.zeros(1, dtype=np.int64),
        np.full(1, completion.bound),
    )
    layer = BeamLayer(0, *first_layer(space), cost, to_come, NEVER)
    while layer.done < len(space.genes) and len(layer.states):
        memory = limits.memory - 8 * pointers.size
        layer, links = _advance(space, completion, params, layer, (limits.flag, memory))
        if limits.flag[0] or not links:
            return None
        pointers.extend(links)
    return best_plans(space, layer.labels, pointers), layer.least_dropped


@kernel
def _advance(
    space: StateSpace,
    completion: CompletionBounds,
    params: BeamParams,
    layer: BeamLayer,
    limits: tuple[Flag, int],
) -> tuple[BeamLayer, list[Ints]]:
    """Take some steps, and return the links of each."""
    done, states, labels, costs, to_come, dropped = layer
    (flag, memory), steps, size = limits, [], 0
    while done < len(space.genes) and len(states) and size < _LINKS_PER_CALL:
        process, position = divmod(space.genes[done], space.units)
        rules = space.rules[process]
        step = Step(process, position, rules[0], rules[1], rules[2])
        needed = len(states) * step.choices * (2 * space.columns + 200) + 100 * len(labels.usage)
        if needed > memory:
            break
        after, added, arcs = expand(states, step, space.arrived, space.hash_keys, flag)
        costs = _least_costs(costs, arcs, added, params.weight)
        to_come = _bounds(space.arrived, completion, (states, after), to_come, arcs, step)
        (kept, arcs, ceilings), least = _narrow((after, added, costs, to_come), arcs, params)
        states, dropped = after[:kept], min(dropped, least)
        first, lowest = windows(labels, arcs, kept)
        fresh = Labels(first, lowest, np.empty(first[kept], dtype=np.int64))
        links = extend_labels(labels, arcs, fresh, flag)
        if stopped(flag):
            break
        labels, refused = prune_labels(fresh, links, added, params.pareto, params.weight, ceilings)
        for state in range(kept):
            if refused[state] < NEVER:
                dropped = min(dropped, refused[state] + to_come[state])
        steps.append(links[: len(labels.usage)].copy())
        done, size = done + 1, size + len(labels.usage)
    return BeamLayer(done, states, labels, costs, to_come, dropped), steps


@kernel
def _least_costs(before: Ints, arcs: Arcs, added: Ints, weight: int) -> Ints:
    """The least cost of reaching each new state, from the costs `before` the step."""
    costs = np.empty(len(added), dtype=np.int64)
    for state in range(len(costs)):
        costs[state] = NEVER
    for arc in range(len(arcs.sources)):
        target = arcs.targets[arc]
        cost = before[arcs.sources[arc]] + weight * arcs.setups[arc] + added[target]
        costs[target] = min(costs[target], cost)
    return costs


@kernel
def _bounds(
    arrived: Shorts,
    completion: CompletionBounds,
    layers: tuple[Shorts, Shorts],
    known: Ints,
    arcs: Arcs,
    step: Step,
) -> Ints:
    """The bound on the cost to come of each new state. Only one process's part has changed."""
    (before, states), facts = layers, completion.bands[step.process]
    band = Band(arrived, facts[1], facts[2], completion.columns[facts[0]])
    lags, runs = band.columns[-1], max(1, band.max_run) + 1
    table = completion.cells[facts[3] : facts[3] + len(arrived) * lags * runs]
    tables = Tables(table.reshape(len(arrived), lags, runs), completion.shared[facts[0]])
    bounds = np.empty(len(states), dtype=np.int64)
    count, source, others = 0, -1, 0
    for arc in range(len(arcs.sources)):
        if arcs.targets[arc] < count:  # states are numbered in the order of their first arcs
            continue
        if arcs.sources[arc] != source:
            source = arcs.sources[arc]
            others = known[source]
            others -= cost_to_come(band, tables, before, (source, step.process, step.position))
        own = cost_to_come(band, tables, states, (count, step.process, step.position + 1))
        bounds[count] = NEVER if own == NEVER else others + own
        count += 1
    return bounds


@inline_kernel
def _threshold(ranks: Ints, params: BeamParams) -> int:
    """A rank that about `width` states keep to, and that at most so many beat. By bisection."""
    low, high, count = NEVER, -NEVER, 0
    for rank in ranks:
        if rank <= params.cutoff:
            low, high, count = min(low, rank), max(high, rank), count + 1
    if count <= params.width:
        return params.cutoff
    while low < high:
        middle, count = low + (high - low) // 2, 0
        for index in range(len(ranks)):
            count += 1 if ranks[index] <= middle else 0
        if count > params.width:
            high = middle
        elif 10 * count < 9 * params.width:
            low = middle + 1
        else:
            return middle
    return low


@kernel
def _narrow(
    reached: tuple[Shorts, Ints, Ints, Ints], arcs: Arcs, params: BeamParams
) -> tuple[tuple[int, Arcs, Ints], int]:
    """Move the states of least rank and their arcs to the front, in place.

    Returns their number, the arcs, the cost up to which each keeps labels, and the best rank
    among the rest.
    """
    states, added, costs, to_come = reached
    ranks, number = np.empty(len(added), dtype=np.int64), np.empty(len(added), dtype=np.int64)
    for state in range(len(ranks)):
        ranks[state] = NEVER if to_come[state] == NEVER else costs[state] + to_come[state]
    threshold, ties = _threshold(ranks, params), params.width
    for state in range(len(ranks)):
        ties -= 1 if ranks[state] < threshold else 0
    ceilings, kept, dropped = np.empty(len(added), dtype=np.int64), 0, NEVER
    for state in range(len(ranks)):
        rank = int(ranks[state])
        ties -= 1 if rank == threshold else 0
        if rank > threshold or (rank == threshold and ties < 0):
            number[state], dropped = -1, min(dropped, rank)
            continue
        for column in range(states.shape[1]):
            states[kept, column] = states[state, column]
        added[kept], costs[kept], to_come[kept] = added[state], costs[state], to_come[state]
        ceilings[kept] = min(max(rank + params.spread, threshold), params.cutoff) - to_come[kept]
        number[state] = kept
        kept += 1
    sources, targets, products, setups = arcs
    left = 0
    for arc in range(len(sources)):
        target = number[targets[arc]]
        sources[left], targets[left] = sources[arc], target
        products[left], setups[left] = products[arc], setups[arc]
        left += target >= 0
    arcs = Arcs(sources[:left], targets[:left], products[:left], setups[:left])
    return (kept, arcs, ceilings), dropped
