"""Anneals one stage at a time for makespan and setup time, at a few steps a move.

With the other stages fixed, each unit arrives at a stage at a known time and needs a known time
after it, so a move is judged from the stretches that it changes and sums kept for the rest.

The makespan is the longest path through the schedule, and most moves leave it unchanged. The
search therefore takes a soft maximum over *all* paths, `blur * log(sum(exp(length / blur)))`,
which also rewards shortening those that are nearly critical. Lengths here are in units of `blur`.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.algorithms.flexible_flow_line.annealing_kernels import Net, Walk, catch
from frontier.core.arrays import Batch, Flag, Floats, Genes, Ints, Rng
from frontier.core.kernels import below, inner_kernel, kernel, lean_kernel, stopped, uniform
from frontier.problems.flexible_flow_line.evaluation import (
    END,
    INITIAL,
    MAKESPAN,
    SETUP_TIME,
    USAGE,
    Plant,
    fill_scores,
    time_stages,
)

MOVES_PER_VISIT = 8
_NO_PATH = -1e300
_STEPS, _REACH = 64, 16
_SURPLUS = np.append(np.log1p(np.exp(-np.arange(_STEPS * _REACH) / _STEPS)), [0.0, 0.0])

# What is kept for each position on a machine: of the units before it, their end, their paths to
# the finish and their setups; the paths on from its own end; and those that arrive from it on.
_FREE, _LEFT, _PAID, _ONWARD, _ENTERING = range(5)
# A change replaces a stretch of one machine with some units.
_MACHINE, _LOW, _HIGH, _COUNT = range(4)


class Bench(NamedTuple):
    """The stage that is being worked on, and room for the paths of all stages."""

    lists: Batch
    counts: Ints
    sums: Floats
    arrivals: Floats
    tails: Floats
    """`[stage][unit]`: the paths from the unit's next operation to the finish."""
    late_starts: Floats
    """For each stage, the paths that begin when a later stage becomes ready."""
    changes: Ints
    pieces: Batch
    done: Ints


def new_bench(plant: Plant) -> Bench:
    (stages, units), machines = plant.times.shape, int(plant.machines.max())
    return Bench(
        lists=np.empty((machines, units), dtype=np.int32),
        counts=np.zeros(machines, dtype=np.int64),
        sums=np.empty((machines, units + 1, 5)),
        arrivals=np.empty(units),
        tails=np.zeros((stages, units)),
        late_starts=np.full(stages, _NO_PATH),
        changes=np.zeros((2, 4), dtype=np.int64),
        pieces=np.empty((2, units), dtype=np.int32),
        done=np.empty(units, dtype=np.int64),
    )


@inner_kernel
def soft_max(first: float, second: float) -> float:
    """`log(exp(first) + exp(second))`, from a table."""
    place = min(abs(first - second), _REACH) * _STEPS
    cell = int(place)
    surplus = _SURPLUS[cell] + (place - cell) * (_SURPLUS[cell + 1] - _SURPLUS[cell])
    return float(max(first, second) + surplus)


@kernel
def anneal_stages(
    plant: Plant,
    genes: Genes,
    blurs: tuple[float, float],
    walk: Walk,
    net: Net,
    bench: Bench,
    rng: Rng,
    flag: Flag,
) -> None:
    """Sweep the line `walk.steps` times, while the blur goes from its first value to its last."""
    stages, scores = len(plant.machines), net.coefficients.copy()
    for sweep in range(walk.steps):
        progress = (sweep + 1) / walk.steps
        sharpness = 1 / (blurs[0] * (blurs[1] / blurs[0]) ** progress)
        temperature = walk.hot * (walk.cold / walk.hot) ** progress
        prices = (
            walk.weights[MAKESPAN] / sharpness / temperature,
            walk.weights[SETUP_TIME] / temperature,
        )
        measure_tails(plant, genes, bench, sharpness)
        for stage in range(stages):
            if stopped(flag):
                return
            _anneal_stage(plant, stage, genes, bench, sharpness, prices, rng, flag)
            if stage % 4 == (stages - 1) % 4:
                paid = time_stages(plant, genes, bench.done, stages)
                fill_scores(plant, bench.done, paid, scores, walk.weights[USAGE] != 0)
                catch(net, walk, genes, scores)


@lean_kernel
def measure_tails(plant: Plant, genes: Genes, bench: Bench, sharpness: float) -> None:
    """Prepare a sweep: the paths after every stage, and the arrivals at the first."""
    tails = bench.tails
    for unit in range(len(plant.release)):
        bench.arrivals[unit] = plant.release[unit] * sharpness
    for stage in range(len(plant.machines) - 1, 0, -1):
        for unit in range(len(plant.release)):
            tails[stage - 1, unit] = tails[stage, unit]
        starts, onward = bench.late_starts[stage], _NO_PATH
        for index in range(plant.offsets[stage + 1] - 2, plant.offsets[stage] - 1, -1):
            unit, before = genes[index], genes[index - 1]
            if unit != END:
                state = INITIAL if before == END else plant.state[before]
                length = plant.setups[stage, state, plant.product[unit]] + plant.times[stage, unit]
                onward = soft_max(onward, tails[stage, unit]) + length * sharpness
                tails[stage - 1, unit] = onward
                if before == END:
                    starts = soft_max(starts, onward + plant.ready[stage] * sharpness)
                    onward = _NO_PATH
        bench.late_starts[stage - 1] = starts


@inner_kernel
def _anneal_stage(
    plant: Plant,
    stage: int,
    genes: Genes,
    bench: Bench,
    sharpness: float,
    prices: tuple[float, float],
    rng: Rng,
    flag: Flag,
) -> None:
    lists, counts, sums, changes, pieces = (
        bench.lists,
        bench.counts,
        bench.sums,
        bench.changes,
        bench.pieces,
    )
    arrivals, tails, machines = bench.arrivals, bench.tails[stage], plant.machines[stage]
    setups, times, products, states = (
        plant.setups[stage],
        plant.times[stage],
        plant.product,
        plant.state,
    )
    index = plant.offsets[stage]
    for machine in range(machines):
        counts[machine] = 0
        while genes[index] != END:
            lists[machine, counts[machine]] = genes[index]
            counts[machine] += 1
            index += 1
        index += 1
        _add_up(plant, stage, machine, bench, sharpness)
    elsewhere = bench.late_starts[stage]
    for unit in range(len(times)):
        if not times[unit]:
            elsewhere = soft_max(elsewhere, arrivals[unit] + tails[unit])
    length = elsewhere
    for machine in range(machines):
        length = soft_max(length, sums[machine, counts[machine], _LEFT])

    visitors = index - plant.offsets[stage] - machines
    for _ in range(MOVES_PER_VISIT * visitors):
        if stopped(flag):
            break
        sides = _propose(lists, counts, sums, changes, pieces, machines, visitors, rng)
        new_length, extra_setup = elsewhere, 0.0
        for side in range(sides):
            machine, low = changes[side, _MACHINE], changes[side, _LOW]
            high, count = changes[side, _HIGH], changes[side, _COUNT]
            free, left = sums[machine, low, _FREE], sums[machine, low, _LEFT]
            state = states[lists[machine, low - 1]] if low else INITIAL
            # The first unit after the stretch gets another setup, so it is timed too.
            followed = high < counts[machine]
            for place in range(count + followed):
                unit = pieces[side, place] if place < count else lists[machine, high]
                setup = setups[state, products[unit]]
                free = soft_max(free, arrivals[unit]) + (setup + times[unit]) * sharpness
                onward = tails[unit] if place < count else sums[machine, high, _ONWARD]
                left, state = soft_max(left, free + onward), states[unit]
                extra_setup += setup
            extra_setup -= sums[machine, high + followed, _PAID] - sums[machine, low, _PAID]
            left = soft_max(left, sums[machine, high + followed, _ENTERING])
            new_length = soft_max(new_length, left)
        allowed = -math.log(1 - uniform(rng)) - prices[1] * extra_setup
        if not sides or prices[0] * (new_length - length) > allowed:
            continue
        for machine in range(machines):
            if machine != changes[0, _MACHINE] and machine != changes[sides - 1, _MACHINE]:
                new_length = soft_max(new_length, sums[machine, counts[machine], _LEFT])
        if prices[0] * (new_length - length) <= allowed:
            length = new_length
            for side in range(sides):
                _replace_stretch(lists, counts, changes[side], pieces[side])
                _add_up(plant, stage, changes[side, _MACHINE], bench, sharpness)

    index = plant.offsets[stage]
    for machine in range(machines):
        for place in range(counts[machine]):
            genes[index] = lists[machine, place]
            arrivals[genes[index]] = sums[machine, place + 1, _FREE]
            index += 1
        genes[index] = END
        index += 1


@inner_kernel
def _add_up(plant: Plant, stage: int, machine: int, bench: Bench, sharpness: float) -> None:
    """Refresh the sums of one machine."""
    sums, count = bench.sums, bench.counts[machine]
    free, left, paid, state = plant.ready[stage] * sharpness, _NO_PATH, 0.0, INITIAL
    for place in range(count + 1):
        sums[machine, place, _FREE], sums[machine, place, _LEFT] = free, left
        sums[machine, place, _PAID] = paid
        if place < count:
            unit = bench.lists[machine, place]
            setup = plant.setups[stage, state, plant.product[unit]]
            free = soft_max(free, bench.arrivals[unit])
            free += (setup + plant.times[stage, unit]) * sharpness
            left = soft_max(left, free + bench.tails[stage, unit])
            paid, state = paid + setup, plant.state[unit]
    onward = entering = sums[machine, count, _ENTERING] = _NO_PATH
    for place in range(count - 1, -1, -1):
        unit = bench.lists[machine, place]
        onward = sums[machine, place, _ONWARD] = soft_max(onward, bench.tails[stage, unit])
        setup = sums[machine, place + 1, _PAID] - sums[machine, place, _PAID]
        onward += (setup + plant.times[stage, unit]) * sharpness
        entering = soft_max(entering, bench.arrivals[unit] + onward)
        sums[machine, place, _ENTERING] = entering


@inner_kernel
def _propose(
    lists: Batch,
    counts: Ints,
    sums: Floats,
    changes: Ints,
    pieces: Batch,
    machines: int,
    visitors: int,
    rng: Rng,
) -> int:
    """Draw an exchange of two stretches, one perhaps empty. Return the machines it changes."""
    machine, low = 0, below(rng, visitors)
    while low >= counts[machine]:
        low -= counts[machine]
        machine += 1
    other, kind, count = below(rng, machines), uniform(rng), counts[machine]
    if other == machine:
        span = 2 + int(min(count, 200) * uniform(rng) ** 3)
        low = min(low, count - span)
        if low < 0:
            return 0
        turn = 1 if kind < 0.5 else span - 1 if kind < 0.7 else 1 + below(rng, span - 1)
        for place in range(span):
            source = place if kind < 0.3 else place + turn - span * (place + turn >= span)
            pieces[0, place] = lists[machine, low + source]
        if kind < 0.3:
            pieces[0, 0], pieces[0, span - 1] = pieces[0, span - 1], pieces[0, 0]
        changes[0, _MACHINE], changes[0, _LOW] = machine, low
        changes[0, _HIGH], changes[0, _COUNT] = low + span, span
        return 1

    # On the other machine, aim at about the same moment.
    there, beyond = 0, counts[other]
    while there < beyond:
        middle = (there + beyond) // 2
        if sums[other, middle, _FREE] < sums[machine, low, _FREE]:
            there = middle + 1
        else:
            beyond = middle
    drift = 2 * uniform(rng) - 1
    there += int(drift**7 * counts[other]) - (uniform(rng) < 0.5)
    there = max(0, min(there, counts[other]))
    given, taken = 1, int(kind < 0.55)
    if kind < 0.15:
        given, taken = count, counts[other]
    elif kind > 0.7:
        given, taken = 1 + below(rng, min(4, count)), below(rng, min(4, count + 1))
    given, taken = min(given, count - low), min(taken, counts[other] - there)
    for place in range(taken):
        pieces[0, place] = lists[other, there + place]
    for place in range(given):
        pieces[1, place] = lists[machine, low + place]
    changes[0, _MACHINE], changes[0, _LOW] = machine, low
    changes[0, _HIGH], changes[0, _COUNT] = low + given, taken
    changes[1, _MACHINE], changes[1, _LOW] = other, there
    changes[1, _HIGH], changes[1, _COUNT] = there + taken, given
    return 2


@inner_kernel
def _replace_stretch(lists: Batch, counts: Ints, change: Ints, piece: Genes) -> None:
    machine, low, high, count = change[_MACHINE], change[_LOW], change[_HIGH], change[_COUNT]
    growth, end = low + count - high, counts[machine]
    for step in range(end - high if growth else 0):
        place = end - 1 - step if growth > 0 else high + step
        lists[machine, place + growth] = lists[machine, place]
    for place in range(count):
        lists[machine, low + place] = piece[place]
    counts[machine] += growth
