"""Anneals one stage at a time for makespan and setup time, at a few steps a move.

With the other stages fixed, each unit arrives at a stage at a known time and needs a known time
after it, so a move is judged from the stretches that it changes and sums kept for the rest.

The makespan is the longest path through the schedule, and most moves leave it unchanged. The
search therefore takes a soft maximum over *all* paths, `s * log(sum(exp(length / s)))`, which
also rewards shortening those that are nearly critical. Lengths here are in units of the smoothing
`s`; `sharpness` is its inverse.
"""

import math
from typing import NamedTuple

import numpy as np

from frontier.algorithms.common.local_archive import LocalArchive, keep
from frontier.algorithms.flexible_flow_line.annealing_kernels import COOLING, AnnealingParams, weigh
from frontier.core.arrays import Batch, Flag, Floats, Genes, Ints, Rng
from frontier.core.kernels import below, inner_kernel, kernel, lean_kernel, stopped, uniform
from frontier.problems.flexible_flow_line.data import INITIAL, ProblemData
from frontier.problems.flexible_flow_line.evaluation import (
    END,
    MAKESPAN,
    SETUP_TIME,
    USAGE,
    fill_scores,
    time_stages,
)

MOVES_PER_VISIT = 8
_NO_PATH = -1e300
_STEPS, _REACH = 64, 16
_CORRECTION = np.append(np.log1p(np.exp(-np.arange(_STEPS * _REACH) / _STEPS)), [0.0, 0.0])

# What is kept for each position on a machine: of the units before it, their end, their paths to
# the finish and their setups; the paths on from its own end; and those that arrive from it on.
_FREE, _LEFT, _SETUPS, _ONWARD, _ENTERING = range(5)
# A change replaces a stretch of one machine with some units.
_MACHINE, _LOW, _HIGH, _COUNT = range(4)


class StageScratch(NamedTuple):
    """The stage that is being worked on, and room for the paths of all stages."""

    lists: Batch
    """`[machine]`: its units, of which there are `counts[machine]`."""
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


def new_stage_scratch(data: ProblemData) -> StageScratch:
    (stages, units), machines = data.times.shape, int(data.machines.max())
    return StageScratch(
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
    correction = _CORRECTION[cell] + (place - cell) * (_CORRECTION[cell + 1] - _CORRECTION[cell])
    return float(max(first, second) + correction)


@kernel
def anneal_stages(
    data: ProblemData,
    genes: Genes,
    smoothing: float,
    params: AnnealingParams,
    archive: LocalArchive,
    scratch: StageScratch,
    rng: Rng,
    flag: Flag,
) -> None:
    """Sweep the line `params.steps` times, while the smoothing falls to a quarter."""
    stages, scores = len(data.machines), np.zeros(USAGE + 1, dtype=np.int64)
    for sweep in range(params.steps):
        progress = (sweep + 1) / params.steps
        sharpness = 4**progress / smoothing
        temperature = params.temperature * COOLING**progress
        weights = (
            params.weights[MAKESPAN] / sharpness / temperature,
            params.weights[SETUP_TIME] / temperature,
        )
        measure_tails(data, genes, scratch, sharpness)
        for stage in range(stages):
            if stopped(flag):
                return
            _anneal_stage(data, stage, genes, scratch, sharpness, weights, rng, flag)
            if stage % 4 == (stages - 1) % 4:
                setup_time = time_stages(data, genes, scratch.done, stages)
                fill_scores(data, scratch.done, setup_time, scores, params.weights[USAGE] != 0)
                _, level, value = weigh(params, scores)
                keep(archive, genes, level, value)


@lean_kernel
def measure_tails(data: ProblemData, genes: Genes, scratch: StageScratch, sharpness: float) -> None:
    """Prepare a sweep: the paths after every stage, and the arrivals at the first."""
    tails = scratch.tails
    for unit in range(len(data.release)):
        scratch.arrivals[unit] = data.release[unit] * sharpness
    for stage in range(len(data.machines) - 1, 0, -1):
        for unit in range(len(data.release)):
            tails[stage - 1, unit] = tails[stage, unit]
        starts, onward = scratch.late_starts[stage], _NO_PATH
        for index in range(data.offsets[stage + 1] - 2, data.offsets[stage] - 1, -1):
            unit, before = genes[index], genes[index - 1]
            if unit != END:
                state = INITIAL if before == END else data.state[before]
                length = data.setups[stage, state, data.product[unit]] + data.times[stage, unit]
                onward = soft_max(onward, tails[stage, unit]) + length * sharpness
                tails[stage - 1, unit] = onward
                if before == END:
                    starts = soft_max(starts, onward + data.ready[stage] * sharpness)
                    onward = _NO_PATH
        scratch.late_starts[stage - 1] = starts


@inner_kernel
def _anneal_stage(
    data: ProblemData,
    stage: int,
    genes: Genes,
    scratch: StageScratch,
    sharpness: float,
    weights: tuple[float, float],
    rng: Rng,
    flag: Flag,
) -> None:
    """Try moves at one stage, write it back, and advance the arrivals to the next.

    `weights` are those of the soft makespan and of setup time, divided by the temperature.
    """
    lists, counts, sums, arrivals, _, _, changes, pieces, _ = scratch
    tails, machines, products, states = (
        scratch.tails[stage],
        data.machines[stage],
        data.product,
        data.state,
    )
    setups, times = data.setups[stage], data.times[stage]
    index = data.offsets[stage]
    for machine in range(machines):
        counts[machine] = 0
        while genes[index] != END:
            lists[machine, counts[machine]] = genes[index]
            counts[machine] += 1
            index += 1
        index += 1
        _update_sums(data, stage, machine, scratch, sharpness)
    elsewhere = scratch.late_starts[stage]
    for unit in range(len(times)):
        if not times[unit]:
            elsewhere = soft_max(elsewhere, arrivals[unit] + tails[unit])
    length = elsewhere
    for machine in range(machines):
        length = soft_max(length, sums[machine, counts[machine], _LEFT])

    visitors = index - data.offsets[stage] - machines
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
            extra_setup -= sums[machine, high + followed, _SETUPS] - sums[machine, low, _SETUPS]
            left = soft_max(left, sums[machine, high + followed, _ENTERING])
            new_length = soft_max(new_length, left)
        allowed = -math.log(1 - uniform(rng)) - weights[1] * extra_setup
        if not sides or weights[0] * (new_length - length) > allowed:
            continue
        for machine in range(machines):
            if machine != changes[0, _MACHINE] and machine != changes[sides - 1, _MACHINE]:
                new_length = soft_max(new_length, sums[machine, counts[machine], _LEFT])
        if weights[0] * (new_length - length) <= allowed:
            length = new_length
            for side in range(sides):
                _replace_stretch(lists, counts, changes[side], pieces[side])
                _update_sums(data, stage, changes[side, _MACHINE], scratch, sharpness)

    index = data.offsets[stage]
    for machine in range(machines):
        for place in range(counts[machine]):
            genes[index] = lists[machine, place]
            arrivals[genes[index]] = sums[machine, place + 1, _FREE]
            index += 1
        genes[index] = END
        index += 1


@inner_kernel
def _update_sums(
    data: ProblemData, stage: int, machine: int, scratch: StageScratch, sharpness: float
) -> None:
    """Refresh the sums of one machine."""
    sums, count = scratch.sums, scratch.counts[machine]
    free, left, setup_time, state = data.ready[stage] * sharpness, _NO_PATH, 0.0, INITIAL
    for place in range(count + 1):
        sums[machine, place, _FREE], sums[machine, place, _LEFT] = free, left
        sums[machine, place, _SETUPS] = setup_time
        if place < count:
            unit = scratch.lists[machine, place]
            setup = data.setups[stage, state, data.product[unit]]
            free = soft_max(free, scratch.arrivals[unit])
            free += (setup + data.times[stage, unit]) * sharpness
            left = soft_max(left, free + scratch.tails[stage, unit])
            setup_time, state = setup_time + setup, data.state[unit]
    onward = entering = sums[machine, count, _ENTERING] = _NO_PATH
    for place in range(count - 1, -1, -1):
        unit = scratch.lists[machine, place]
        onward = sums[machine, place, _ONWARD] = soft_max(onward, scratch.tails[stage, unit])
        setup = sums[machine, place + 1, _SETUPS] - sums[machine, place, _SETUPS]
        onward += (setup + data.times[stage, unit]) * sharpness
        entering = soft_max(entering, scratch.arrivals[unit] + onward)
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
    """Carry out a change: `piece` takes the place of a stretch of a machine's list."""
    machine, low, high, count = change[_MACHINE], change[_LOW], change[_HIGH], change[_COUNT]
    growth, end = low + count - high, counts[machine]
    for step in range(end - high if growth else 0):
        place = end - 1 - step if growth > 0 else high + step
        lists[machine, place + growth] = lists[machine, place]
    for place in range(count):
        lists[machine, low + place] = piece[place]
    counts[machine] += growth
