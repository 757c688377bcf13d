"""The programme along the positions, narrowed to the states that look best at one price.

A *cost* is raw usage plus the price of the setups. A *promise* adds the bound on the cost to come.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.resequencing.dp import Course, Ending, Limits, first_layer, read_ending
from frontier.algorithms.resequencing.dp_stage import (
    NONE,
    Arcs,
    Labels,
    Shorts,
    Step,
    expand,
    relax,
    settle,
    windows,
)
from frontier.algorithms.resequencing.lagrangian import Band, Relaxed, cost_to_come
from frontier.algorithms.resequencing.trail import Trail
from frontier.core.arrays import Flag, Ints
from frontier.core.kernels import inline_kernel, kernel, stopped

_LINKS_PER_CALL = 1_000_000


class Focus(NamedTuple):
    price: int
    width: int
    """The most states kept at a step."""
    cutoff: int
    """Labels that promise more are of no use."""
    spread: int
    """A state keeps the labels this close to its best, which fill the neighbouring levels."""
    pareto: bool


class Outlook(NamedTuple):
    """The filled relaxations of all processes, in arrays that a kernel can choose among."""

    bound: int
    bands: Ints
    """For each process: its band's number, reach and run limit, and where its table begins."""
    columns: Ints
    shared: Ints
    cells: Ints


class Front(NamedTuple):
    """The states that are left after some steps."""

    done: int
    states: Shorts
    labels: Labels
    costs: Ints
    """Of each state's best label."""
    to_come: Ints
    least_dropped: int


def beam(
    course: Course, outlook: Outlook, focus: Focus, limits: Limits
) -> tuple[Ending, int] | None:
    """The best plans met, and a cost that every plan reaches unless one of those is as good.

    None if it was stopped or ran out of memory.
    """
    trail, cost, to_come = Trail(), np.zeros(1, dtype=np.int64), np.full(1, outlook.bound)
    front = Front(0, *first_layer(course), cost, to_come, NONE)
    while front.done < len(course.genes) and len(front.states):
        memory = limits.memory - 8 * trail.size
        front, links = _advance(course, outlook, focus, front, (limits.flag, memory))
        if limits.flag[0] or not links:
            return None
        trail.extend(links)
    return read_ending(course, front.labels, trail), front.least_dropped


@kernel
def _advance(
    course: Course, outlook: Outlook, focus: Focus, front: Front, limits: tuple[Flag, int]
) -> tuple[Front, list[Ints]]:
    """Take some steps, and return the links of each."""
    done, states, labels, costs, to_come, dropped = front
    (flag, memory), trail, size = limits, [], 0
    while done < len(course.genes) and len(states) and size < _LINKS_PER_CALL:
        process, position = divmod(course.genes[done], course.units)
        rules = course.rules[process]
        step = Step(process, position, rules[0], rules[1], rules[2])
        if (
            len(states) * step.choices * (2 * course.columns + 200) + 100 * len(labels.usage)
            > memory
        ):
            break
        after, added, arcs = expand(states, step, course.arrived, course.salt, flag)
        costs = _least_costs(costs, arcs, added, focus.price)
        to_come = _bounds(course.arrived, outlook, (states, after), to_come, arcs, step)
        (kept, arcs, room), least = _narrow((after, added, costs, to_come), arcs, focus)
        states, dropped = after[:kept], min(dropped, least)
        first, lowest = windows(labels, arcs, kept)
        fresh = Labels(first, lowest, np.empty(first[kept], dtype=np.int64))
        links = relax(labels, arcs, fresh, flag)
        if stopped(flag):
            break
        labels, refused = settle(fresh, links, added, focus.pareto, focus.price, room)
        for state in range(kept):
            if refused[state] < NONE:
                dropped = min(dropped, refused[state] + to_come[state])
        trail.append(links[: len(labels.usage)].copy())
        done, size = done + 1, size + len(labels.usage)
    return Front(done, states, labels, costs, to_come, dropped), trail


@kernel
def _least_costs(before: Ints, arcs: Arcs, added: Ints, price: int) -> Ints:
    costs = np.empty(len(added), dtype=np.int64)
    for state in range(len(costs)):
        costs[state] = NONE
    for arc in range(len(arcs.sources)):
        target = arcs.targets[arc]
        cost = before[arcs.sources[arc]] + price * arcs.setups[arc] + added[target]
        costs[target] = min(costs[target], cost)
    return costs


@kernel
def _bounds(
    arrived: Shorts,
    outlook: Outlook,
    layers: tuple[Shorts, Shorts],
    known: Ints,
    arcs: Arcs,
    step: Step,
) -> Ints:
    """The bound on the cost to come of each new state. Only one process's part has changed."""
    (before, states), facts = layers, outlook.bands[step.process]
    band = Band(arrived, facts[1], facts[2], outlook.columns[facts[0]])
    lags, runs = band.columns[-1], max(1, band.max_run) + 1
    table = outlook.cells[facts[3] : facts[3] + len(arrived) * lags * runs]
    relaxed = Relaxed(table.reshape(len(arrived), lags, runs), outlook.shared[facts[0]])
    bounds = np.empty(len(states), dtype=np.int64)
    count, source, others = 0, -1, 0
    for arc in range(len(arcs.sources)):
        if arcs.targets[arc] < count:  # states are numbered in the order of their first arcs
            continue
        if arcs.sources[arc] != source:
            source = arcs.sources[arc]
            others = known[source]
            others -= cost_to_come(band, relaxed, before, (source, step.process, step.position))
        own = cost_to_come(band, relaxed, states, (count, step.process, step.position + 1))
        bounds[count] = NONE if own == NONE else others + own
        count += 1
    return bounds


@inline_kernel
def _threshold(promises: Ints, focus: Focus) -> int:
    """A promise that about `width` states keep to, and that at most so many beat. By bisection."""
    low, high, count = NONE, -NONE, 0
    for promise in promises:
        if promise <= focus.cutoff:
            low, high, count = min(low, promise), max(high, promise), count + 1
    if count <= focus.width:
        return focus.cutoff
    while low < high:
        middle, count = low + (high - low) // 2, 0
        for index in range(len(promises)):
            count += 1 if promises[index] <= middle else 0
        if count > focus.width:
            high = middle
        elif 10 * count < 9 * focus.width:
            low = middle + 1
        else:
            return middle
    return low


@kernel
def _narrow(
    layer: tuple[Shorts, Ints, Ints, Ints], arcs: Arcs, focus: Focus
) -> tuple[tuple[int, Arcs, Ints], int]:
    """Move the most promising states and their arcs to the front, in place.

    Returns their number, the arcs, the cost up to which each keeps labels, and the best promise
    among the rest.
    """
    states, added, costs, to_come = layer
    promises, number = np.empty(len(added), dtype=np.int64), np.empty(len(added), dtype=np.int64)
    for state in range(len(promises)):
        promises[state] = NONE if to_come[state] == NONE else costs[state] + to_come[state]
    threshold, ties = _threshold(promises, focus), focus.width
    for state in range(len(promises)):
        ties -= 1 if promises[state] < threshold else 0
    room, kept, dropped = np.empty(len(added), dtype=np.int64), 0, NONE
    for state in range(len(promises)):
        promise = int(promises[state])
        ties -= 1 if promise == threshold else 0
        if promise > threshold or (promise == threshold and ties < 0):
            number[state], dropped = -1, min(dropped, promise)
            continue
        for column in range(states.shape[1]):
            states[kept, column] = states[state, column]
        added[kept], costs[kept], to_come[kept] = added[state], costs[state], to_come[state]
        room[kept] = min(max(promise + focus.spread, threshold), focus.cutoff) - to_come[kept]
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
    return (kept, arcs, room), dropped
