"""One annealed descent, which shows every neighbour that it times to the frontier."""

import math
from typing import NamedTuple

import numpy as np

from frontier.algorithms.flowshop.delta_evaluation import (
    Timeline,
    as_int64,
    catch_up,
    copy_units,
    forget,
    new_timeline,
)
from frontier.algorithms.flowshop.moves import change_runs, run_end
from frontier.core.arrays import Batch, Bools, Flag, Floats, Genes, Ints, Rng
from frontier.core.kernels import below, inline_kernel, inner_kernel, lean_kernel, stopped, uniform
from frontier.problems.flowshop.evaluation import (
    FLOW_TIME,
    MAKESPAN,
    SETUP_TIME,
    SETUPS,
    USAGE,
    Shop,
    pair,
)

_WORK_PER_MOVE = 60
_FINAL_ACCEPTANCE = 0.001
_THERMOSTAT_STEP = 0.05


class Course(NamedTuple):
    """A descent minimises `worth * value`, plus a price on the level's distance from a target."""

    level_weights: Floats
    value_weights: Floats
    worth: float
    target: float
    price_above: float
    price_below: float
    acceptance: float
    """The share of worsening moves taken at first. It falls as the work is used up."""
    work: float
    """In operations timed."""


class Sieve(NamedTuple):
    """Catches sequences that beat the frontier. Row 0 is for a new least level.

    Each further row covers `width` levels, so that a frontier stays of a size that memory holds.
    """

    limits: Floats
    caught: Batch
    filled: Bools
    least: Floats
    """The least level so far, and its value."""
    low: float
    width: float
    all_levels: bool


class Walker(NamedTuple):
    """The current sequence and its raw scores, each with a copy on which moves are tried."""

    sequence: Genes
    trial: Genes
    scores: Ints
    tried: Ints
    ranks: Ints
    """By position: how many units of its product come before it."""
    counts: Ints
    free: Ints
    line: Timeline


def new_walker(shop: Shop, start: Genes, scores: Ints) -> Walker:
    ranks, counts, free = (np.zeros(size, np.int64) for size in (len(start), *shop.times.shape))
    return Walker(
        start.copy(),
        start.copy(),
        scores.copy(),
        scores.copy(),
        ranks,
        counts,
        free,
        new_timeline(shop),
    )


@inline_kernel
def _cost(course: Course, level: float, value: float) -> float:
    shift = level - course.target
    return course.worth * value + shift * (course.price_above if shift > 0 else course.price_below)


@inner_kernel
def _catch(sieve: Sieve, row: int, sequence: Genes, value: float) -> None:
    copy_units(sequence, sieve.caught[row], 0, len(sequence))
    sieve.filled[row] = True
    sieve.limits[row] = value
    if row and not sieve.all_levels:
        for later in range(row + 1, len(sieve.limits)):
            if sieve.limits[later] < value:
                break
            sieve.limits[later], sieve.filled[later] = value, False


@lean_kernel
def descend(
    walker: Walker,
    shop: Shop,
    setup_sums: Ints,
    course: Course,
    sieve: Sieve,
    rng: Rng,
    flag: Flag,
) -> None:
    """Move the walker on until the work is used up. Scores that carry no weight go stale.

    Moves sweep along the sequence, so that each is timed over its own stretch alone.
    """
    demand, times, setups = shop
    sequence, trial, scores, tried, ranks, counts, free, line = walker
    heads, tails, known = line
    units, products, machines, rows = len(sequence), len(times), times.shape[1], len(setups)
    on_level, on_value, limits, least = course[0], course[1], sieve.limits, sieve.least
    with_flow = on_level[FLOW_TIME] + on_value[FLOW_TIME] > 0
    with_usage = on_level[USAGE] + on_value[USAGE] > 0
    timed = with_flow or on_level[MAKESPAN] + on_value[MAKESPAN] > 0
    for index in range(units):
        ranks[index] = counts[sequence[index]]
        counts[sequence[index]] += 1
    level = value = 0.0
    for objective in range(len(scores)):
        level += on_level[objective] * scores[objective]
        value += on_value[objective] * scores[objective]
    cost = _cost(course, level, value)
    reach = min(units, 3 * products) if units > products else units
    cursor, work, next_look, rises = below(rng, units), 0, 0, 0
    temperature, acceptance = math.inf, course.acceptance
    while work < course.work:
        if work >= next_look:
            if stopped(flag):
                return
            next_look = work + 20_000
            cooling = (_FINAL_ACCEPTANCE / course.acceptance) ** (work / course.work)
            acceptance = course.acceptance * cooling
        cursor = run_end(sequence, cursor)
        cursor = 0 if cursor == units else cursor
        start, end = change_runs(trial, cursor, reach, demand[sequence[cursor]] > 1, rng)
        work += _WORK_PER_MOVE + 3 * (end - start)
        while start < end and trial[start] == sequence[start]:
            start += 1
        while start < end and trial[end - 1] == sequence[end - 1]:
            end -= 1
        if start == end:
            continue

        usage = runs = setup_time = 0
        if with_usage:
            for index in range(end - 1, start - 1, -1):
                counts[sequence[index]] = ranks[index]
            # A unit adds to the usage of its own and every later position; see `raw_usage`.
            for index in range(start, end):
                old, new = sequence[index], trial[index]
                usage += 2 * units * (units - index) * (counts[new] - ranks[index])
                usage += index * (index + 1) * (demand[new] - demand[old])
                counts[new] += 1
        if on_level[SETUPS] + on_value[SETUPS] + on_level[SETUP_TIME] + on_value[SETUP_TIME] > 0:
            for index in range(max(start, 1), min(end + 1, units)):
                runs += int(trial[index] != trial[index - 1])
                runs -= int(sequence[index] != sequence[index - 1])
                setup_time += setup_sums[pair(rows, products, trial[index - 1], trial[index])]
                setup_time -= setup_sums[pair(rows, products, sequence[index - 1], sequence[index])]
        tried[USAGE] = scores[USAGE] + usage
        tried[SETUPS] = scores[SETUPS] + runs
        tried[SETUP_TIME] = scores[SETUP_TIME] + setup_time

        if timed:
            until = units if with_flow else end
            if known[0] < start or known[1] < units - until:
                catch_up(sequence, units, shop, line, start, units - until)
            for machine in range(machines):
                free[machine] = heads[start, machine]
            last, flow_time, makespan = sequence[start - 1] if start else -1, 0, 0
            for index in range(start, until):
                product = trial[index]
                row, done = pair(rows, products, last, product), 0
                for machine in range(machines):
                    done = max(done, free[machine] + setups[row, machine]) + times[product, machine]
                    free[machine] = done
                flow_time += done
                last = product
            row = pair(rows, products, last, sequence[until] if until < units else -1)
            for machine in range(machines):
                rest = setups[row, machine] + tails[units - until, machine]
                makespan = max(makespan, free[machine] + rest)
            if with_flow:
                for index in range(start):
                    flow_time += heads[index + 1, machines - 1]
            tried[MAKESPAN], tried[FLOW_TIME] = makespan, flow_time
            work += (until - start) * machines

        level = value = 0.0
        for objective in range(len(scores)):
            level += on_level[objective] * tried[objective]
            value += on_value[objective] * tried[objective]
        row = int(min(1 + (level - sieve.low) / sieve.width, len(limits) - 1))
        if level < least[0] or (level == least[0] and value < least[1]):
            least[0], least[1] = level, value
            _catch(sieve, as_int64(0), trial, value)
        if row > 0 and value < limits[row]:
            _catch(sieve, row, trial, value)
            work += units // 8

        rise = _cost(course, level, value) - cost
        taken = rise <= 0
        if not taken:
            # The temperature follows whatever gives the wanted share, so it needs no scale.
            rises += 1
            if rises <= 20:
                temperature = min(temperature, rise / 4)
            else:
                taken = rise < 12 * temperature and uniform(rng) < math.exp(-rise / temperature)
                temperature *= 1 + _THERMOSTAT_STEP * (acceptance - taken)
        if not taken:
            copy_units(sequence, trial, start, end)
            continue
        for index in range(end - 1, start - 1, -1):
            counts[sequence[index]] = ranks[index]
        for index in range(start, end):
            sequence[index] = trial[index]
            ranks[index] = counts[trial[index]]
            counts[trial[index]] += 1
        for objective in range(len(scores)):
            scores[objective] = tried[objective]
        cost = _cost(course, level, value)
        forget(known, start, units - end)
