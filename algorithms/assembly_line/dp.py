"""The exact dynamic programme, position by position.

A state holds the units made of each product, the last group, the length of its run, and for each
ratio a bit for each of the latest units. Its labels are the scores that no other label dominates.
"""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.assembly_line.catalog import counted_ratios
from frontier.core.arrays import Batch, Bools, Flag, Genes, Ints
from frontier.core.kernels import inner_kernel, kernel, stopped
from frontier.core.limits import memory_budget
from frontier.core.run import Run
from frontier.core.search.front import UNLIMITED
from frontier.problems.assembly_line.bounds import ceilings, position_floors
from frontier.problems.assembly_line.data import SETUP_COST, SETUPS, USAGE, ProblemData
from frontier.problems.assembly_line.problem import AssemblyLine

_PLANS_AT_ONCE = 20_000


class Model(NamedTuple):
    rows: Ints
    """A label is `rows @ scores`: the level, the value, and then whatever else must be kept."""
    limits: Ints
    """By row."""
    all_levels: bool
    front: Ints
    """Levels and values of known plans. A label that cannot beat them is dropped."""
    ratios: Ints
    """Those that count."""
    past_users: Ints
    """`[position, ratio]`: the history's units with the part in the window that ends there."""
    usage_after: Ints
    """The least usage of the positions after each."""
    first_unit: Ints
    earliest: Ints
    latest: Ints
    frozen: int
    barred: Bools
    max_run: int
    """0 if no run can be too long."""
    keeps_group: bool


class Layer(NamedTuple):
    """The states after some position, each with a linked list of labels."""

    states: Ints
    head: Genes
    following: Genes
    labels: Ints
    origin: Batch
    """By label, the one that it extends, and the product that it adds."""
    slots: Genes
    """A hash table of the states."""


def solve_by_dp(run: Run[AssemblyLine], with_ties: bool = False) -> bool:
    """Offer the whole frontier and return True, unless time or memory runs out."""
    line, data = run.problem, run.problem.data
    model = _model(run, with_ties)
    bits = min(line.mix.units, data.ratios.window[model.ratios].max(initial=1) - 1)
    if bits > 62 or max(model.rows.astype(float) @ ceilings(data)) > UNLIMITED:
        return False
    width, columns = len(data.demand) + 2 + len(model.ratios), len(model.rows)
    layer, size = _layer(1, width, columns), (1, 1)
    layer.states[0], layer.labels[0], layer.head[0], layer.following[0] = 0, 0, 0, -1
    layer.states[0, len(data.demand)] = data.previous
    trail, free, room = list[Batch](), memory_budget(), 256
    for position in range(line.mix.units):
        run.report(fraction=position / line.mix.units if np.isinf(run.remaining) else None)
        room = max(256, min(room, 4 * size[1]), size[1] * 3 // 2)
        while True:
            if run.stopped or 2 * room * (8 * (width + columns) + 32) > free:
                return False
            child = _layer(room, width, columns)
            made = extend(data, model, position, layer, size[0], child, run.flag)
            if made[0] >= 0:
                break
            room *= 2
        layer, size = child, made
        trail.append(layer.origin[: size[1]].copy())
        free -= trail[-1].nbytes
    # The windows past the end are left to the run: they depend on the state alone.
    ends = np.flatnonzero(layer.following[: size[1]] > -2)
    for first in range(0, len(ends), _PLANS_AT_ONCE):
        labels = ends[first : first + _PLANS_AT_ONCE]
        plans = np.empty((len(labels), len(trail)), dtype=np.int32)
        for position in reversed(range(len(trail))):
            labels, plans[:, position] = trail[position][labels].T
        run.offer(plans)
    return True


def _model(run: Run[AssemblyLine], with_ties: bool) -> Model:
    line, goal, front = run.problem, run.goal, run.front()
    ties = [name for name in line.tie_breakers if with_ties and name not in goal.involved]
    extra = list(dict.fromkeys([*goal.limits, *ties]))
    kept = np.array([[name == own for own in line.objectives] for name in extra], dtype=np.int64)
    rows = np.vstack([goal.rows, kept.reshape(len(extra), len(line.objectives))])
    limits = [goal.limits[name].raw if name in goal.limits else UNLIMITED for name in extra]
    ratios, positions = line.data.ratios, np.arange(line.mix.units)[:, np.newaxis]
    chosen = counted_ratios(line, goal, with_ties)
    past = np.pad(ratios.past[:, chosen], ((1, 0), (0, 0))).cumsum(axis=0, dtype=np.int64)
    reach = np.maximum(0, ratios.window[chosen] - 1 - positions)
    floors, known = position_floors(line.data), 0 if with_ties or goal.all_levels else None
    return Model(
        rows=rows,
        limits=np.array([UNLIMITED, UNLIMITED, *limits], dtype=np.int64),
        all_levels=goal.all_levels,
        front=np.array([front.levels[:known], front.values[:known]], dtype=np.int64),
        ratios=chosen,
        past_users=np.take_along_axis(past, reach, axis=0),
        usage_after=floors.sum() - floors.cumsum(),
        first_unit=line.windows.first_unit,
        earliest=line.windows.earliest,
        latest=line.windows.latest,
        frozen=len(line.windows.frozen),
        barred=line.barred,
        max_run=line.binding_max_run or 0,
        keeps_group=bool(rows[:, [SETUPS, SETUP_COST]].any() or line.max_run or line.forbidden),
    )


def _layer(room: int, width: int, columns: int) -> Layer:
    return Layer(
        states=np.empty((room, width), dtype=np.int64),
        head=np.empty(room, dtype=np.int32),
        following=np.empty(room, dtype=np.int32),
        labels=np.empty((room, columns), dtype=np.int64),
        origin=np.empty((room, 2), dtype=np.int32),
        slots=np.full(2 ** (room.bit_length() + 1), -1, dtype=np.int32),
    )


@kernel
def extend(
    data: ProblemData,
    model: Model,
    position: int,
    layer: Layer,
    size: int,
    child: Layer,
    flag: Flag,
) -> tuple[int, int]:
    """Fill a position in every way. Return the states and labels made; -1 if stopped or full."""
    products, columns, units = len(data.demand), len(model.rows), len(model.latest)
    state, label = np.empty(layer.states.shape[1], np.int64), np.empty(columns, np.int64)
    added, least = np.empty(columns, np.int64), np.empty(columns, np.int64)
    step, left = np.empty(5, np.int64), np.empty(data.costs.shape[1], np.int64)
    deviation = np.empty(len(data.part_weights), np.int64)
    limit, states, labels = model.max_run or units, 0, 0
    for index in range(size):
        old, is_late, runs = layer.states[index], False, 0
        left.fill(0)
        deviation.fill(0)
        for product in range(products):
            left[data.group[product]] += data.demand[product] - old[product]
            if old[product] < data.demand[product]:
                is_late |= model.latest[model.first_unit[product] + old[product]] < position
            for part in range(len(deviation)):
                deviation[part] += old[product] * data.steps[product, part]
        for count in left:
            runs += int(count + limit - 1) // limit
        for product in range(0 if is_late else products):
            if not _add_unit(data, model, position, old, product, deviation, state, step):
                continue
            rest = left[data.group[product]] - 1
            setups_after = runs - (rest % limit == 0) - (rest > 0)
            for row in range(columns):
                added[row] = 0
                for column in range(5):
                    added[row] += model.rows[row, column] * step[column]
                least[row] = model.rows[row, SETUPS] * setups_after
                least[row] += model.rows[row, USAGE] * model.usage_after[position]
            target, parent = -1, layer.head[index]
            while parent >= 0:
                for row in range(columns):
                    label[row] = layer.labels[parent, row] + added[row]
                if _can_gain(model, label, least):
                    if labels == len(child.labels) or stopped(flag):
                        return -1, -1
                    if target < 0:
                        target = _find_state(child, state, states)
                        states += target == states
                    if _insert(child, target, label, labels, model.all_levels):
                        child.origin[labels, 0], child.origin[labels, 1] = parent, product
                        labels += 1
                parent = layer.following[parent]
    return states, labels


@inner_kernel
def _add_unit(
    data: ProblemData,
    model: Model,
    position: int,
    old: Ints,
    product: int,
    deviation: Ints,
    state: Ints,
    step: Ints,
) -> bool:
    """Whether a product may come next. If so, fill in the new state and what it scores."""
    products, ratios, made = len(data.demand), data.ratios, old[product]
    group, last, unit = data.group[product], old[products], model.first_unit[product] + made
    if made == data.demand[product] or not model.earliest[unit] <= position <= model.latest[unit]:
        return False
    length = old[products + 1] + 1 if group == last else 1
    if 0 < model.max_run < length or (position >= model.frozen and model.barred[last, group]):
        return False
    for index in range(products):
        state[index] = old[index] + (index == product)
    state[products] = group if model.keeps_group else 0
    state[products + 1] = length if model.max_run else 0
    for column in range(5):
        step[column] = 0
    step[SETUPS], step[SETUP_COST] = group != last, data.costs[last, group]
    for index, ratio in enumerate(model.ratios):
        bits = old[products + 2 + index] << 1 | np.int64(ratios.needs[product, ratio])
        state[products + 2 + index] = bits & ((1 << min(62, ratios.window[ratio] - 1)) - 1)
        excess = model.past_users[position, index] - ratios.at_most[ratio]
        while bits:
            bits, excess = bits & (bits - 1), excess + 1
        if position >= ratios.first_end[ratio]:
            step[ratios.column[ratio]] += max(0, excess)
    for part in range(len(deviation)):
        after = deviation[part] + data.steps[product, part]
        step[USAGE] += data.part_weights[part] * after * after
    step[USAGE] //= len(model.latest)
    return True


@inner_kernel
def _can_gain(model: Model, label: Ints, least: Ints) -> bool:
    """Whether a label that grows by `least` stays within the limits and beats the known plans."""
    for row in range(2, len(label)):
        if label[row] + least[row] > model.limits[row]:
            return False
    low, high = 0, model.front.shape[1]
    while low < high:
        middle = (low + high) // 2
        if model.front[0, middle] <= label[0] + least[0]:
            low = middle + 1
        else:
            high = middle
    return bool(low == 0 or label[1] + least[1] < model.front[1, low - 1])


@inner_kernel
def _find_state(layer: Layer, state: Ints, size: int) -> int:
    """The number of a state. A new one is added as number `size`."""
    code = np.uint64(0)
    for cell in state:
        code = (code ^ code >> np.uint64(29) ^ np.uint64(cell)) * np.uint64(0x9E3779B97F4A7C15)
    slot = np.int64(code >> np.uint64(32))
    while True:
        slot = (slot + 1) & (len(layer.slots) - 1)
        number = layer.slots[slot]
        if number < 0:
            for index in range(len(state)):
                layer.states[size, index] = state[index]
            layer.slots[slot], layer.head[size] = size, -1
            return size
        is_same = True
        for index in range(len(state)):
            is_same &= layer.states[number, index] == state[index]
        if is_same:
            return int(number)


@inner_kernel
def _insert(layer: Layer, state: int, label: Ints, number: int, all_levels: bool) -> bool:
    """Add a label unless one dominates it. Those that it dominates leave, and are marked -2."""
    before, other = -1, layer.head[state]
    while other >= 0:
        is_worse = is_better = not all_levels or layer.labels[other, 0] == label[0]
        for row in range(len(label)):
            is_worse &= label[row] >= layer.labels[other, row]
            is_better &= label[row] <= layer.labels[other, row]
        if is_worse:
            return False
        after = layer.following[other]
        if not is_better:
            before = other
        else:
            layer.following[other] = -2
            if before < 0:
                layer.head[state] = after
            else:
                layer.following[before] = after
        other = after
    for row in range(len(label)):
        layer.labels[number, row] = label[row]
    layer.following[number], layer.head[state] = layer.head[state], number
    return True
