"""What a move changes, without making it; and making it.

A piece keeps the windows inside it, reversed or not, so only those across a cut are counted, each
from two prefix sums. Unsigned indices spare numba its test for negative ones.
"""

import numpy as np

from frontier.algorithms.assembly_line.data import (
    AT_MOST,
    FIRST_END,
    LAST_END,
    WINDOW,
    SearchData,
    State,
)
from frontier.algorithms.assembly_line.moves import ORIGIN, START, STEP, source
from frontier.core.arrays import Genes, Ints
from frontier.core.kernels import hot_kernel, inner_kernel


@hot_kernel
def changeover_change(
    data: SearchData, group: Genes, pieces: Ints, count: int, cuts: Ints
) -> tuple[int, int, int]:
    """The change in setups, in their cost, and in forbidden changeovers."""
    table, setups, cost, forbidden = data.changeovers, 0, 0, 0
    for piece in range(1, count):
        start = pieces[piece, START]
        before = group[source(pieces, piece - 1, start - 1)]
        after = group[source(pieces, piece, start)]
        setups += before != after
        cost += table[before, after, 0]
        forbidden += table[before, after, 1]
        if data.is_directed and pieces[piece, STEP] < 0:
            for position in range(start + 1, pieces[piece + 1, START]):
                old = source(pieces, piece, position)
                before, after = group[old], group[old + 1]
                cost += table[after, before, 0] - table[before, after, 0]
                forbidden += table[after, before, 1] - table[before, after, 1]
    for index in range(4):
        if index == 0 or cuts[index] != cuts[index - 1]:
            before, after = group[cuts[index] - 1], group[cuts[index]]
            setups -= before != after
            cost -= table[before, after, 0]
            forbidden -= table[before, after, 1]
    return setups, cost, forbidden


@inner_kernel
def overrun_at_cuts(group: Genes, max_run: int, pieces: Ints, count: int) -> int:
    """The units beyond `max_run` in the new runs, less those beyond it within their pieces."""
    units, total, carried, last = len(group) - 2, 0, 0, -1
    for piece in range(count):
        start, end = max(0, pieces[piece, START]), min(units, pieces[piece + 1, START])
        if start == end:
            continue
        head = 0
        if group[source(pieces, piece, start)] == last:
            if carried == 0:  # the run that ends the piece before has not been measured yet
                position, stop = start - 1, max(0, pieces[piece - 1, START])
                while position >= stop and group[source(pieces, piece - 1, position)] == last:
                    position -= 1
                carried = start - 1 - position
            while start + head < end and group[source(pieces, piece, start + head)] == last:
                head += 1
            total += max(0, carried + head - max_run)
            total -= max(0, carried - max_run) + max(0, head - max_run)
        carried = carried + head if start + head == end else 0
        last = group[source(pieces, piece, end - 1)]
    return total


@hot_kernel
def old_overrun(group: Genes, max_run: int, cuts: Ints, spare: Ints) -> int:
    """`overrun_at_cuts` for the old sequence."""
    count = 1
    spare[0, START] = 0
    for index in range(4):
        spare[count, START] = cuts[index]
        count += cuts[index] > spare[count - 1, START]
    spare[count, START] = len(group) - 2
    for piece in range(count):
        spare[piece, ORIGIN], spare[piece, STEP] = 0, 1
    return overrun_at_cuts(group, max_run, spare, count)


@hot_kernel
def keeps_windows(data: SearchData, unit: Genes, pieces: Ints, count: int) -> bool:
    """Whether every unit that moves stays between its release and its due position."""
    for piece in range(1, count - 1):
        if pieces[piece, ORIGIN] != 0 or pieces[piece, STEP] < 0:
            for position in range(pieces[piece, START], pieces[piece + 1, START]):
                moved = unit[source(pieces, piece, position)]
                if not data.earliest[moved] <= position <= data.latest[moved]:
                    return False
    return True


@hot_kernel
def swap_excess_change(data: SearchData, state: State, ratio: int, left: int, right: int) -> int:
    """The change in a ratio's violations if the units at two positions change places."""
    row, shift = state.prefix[ratio], data.margin + 1
    gain = row[right + shift] - row[right + shift - 1] - row[left + shift] + row[left + shift - 1]
    if gain == 0:
        return 0
    at_most, window = data.ratios[ratio, AT_MOST], data.ratios[ratio, WINDOW]
    first, last = data.ratios[ratio, FIRST_END], data.ratios[ratio, LAST_END]
    full_left = full_right = 0
    for end in range(max(left, first) + shift, min(left + window, right, last + 1) + shift):
        full_left += row[np.uint64(end)] - row[np.uint64(end - window)] + (gain > 0) > at_most
    for end in range(
        max(right, left + window, first) + shift, min(right + window, last + 1) + shift
    ):
        full_right += row[np.uint64(end)] - row[np.uint64(end - window)] + (gain < 0) > at_most
    return int(gain * (full_left - full_right))


@hot_kernel
def excess_change(
    data: SearchData, state: State, ratio: int, pieces: Ints, count: int, cuts: Ints
) -> int:
    """The change in a ratio's violations by any move. A window is `[after - window, after)`."""
    row, margin, change = state.prefix[ratio], data.margin, 0
    at_most, window = data.ratios[ratio, AT_MOST], data.ratios[ratio, WINDOW]
    first, last = data.ratios[ratio, FIRST_END] + 1, data.ratios[ratio, LAST_END] + 1
    for left in range(count - 1):
        left_step, left_end = pieces[left, STEP], pieces[left + 1, START]
        left_origin = margin + pieces[left, ORIGIN] + (left_step < 0)
        over = left_step * row[np.uint64(left_origin + left_step * left_end)] - at_most
        lowest, highest = max(first, pieces[left, START] + window), min(last, left_end + window - 1)
        for right in range(left + 1, count):
            step, start, end = pieces[right, STEP], pieces[right, START], pieces[right + 1, START]
            origin = margin + pieces[right, ORIGIN] + (step < 0)
            over -= step * row[np.uint64(origin + step * start)]
            for after in range(max(lowest, start + 1), min(highest, end) + 1):
                head = step * row[np.uint64(origin + step * after)]
                tail = left_step * row[np.uint64(left_origin + left_step * (after - window))]
                change += max(0, over + head - tail)
            if end >= highest:
                break
            over += step * row[np.uint64(origin + step * end)]
    if state.excess[ratio]:
        for cut in range(4):
            first, stop = max(first, cuts[cut] + 1), min(last + 1, cuts[cut] + window)
            for after in range(first + margin, stop + margin):
                change -= max(0, row[np.uint64(after)] - row[np.uint64(after - window)] - at_most)
            first = max(first, stop)
    return change


@hot_kernel
def usage_change(
    data: SearchData, state: State, pieces: Ints, count: int, most: float, deviation: Ints
) -> float:
    """The change in raw usage; infinite once it is plain that it exceeds `most`."""
    units, low, high = len(state.unit), pieces[1, START], pieces[count - 1, START]
    change, weights = 0.0, data.part_weights
    for position in range(low + 1, high):
        change -= state.squares[position]
    for part in range(len(weights)):
        deviation[part] = state.deviation[low, part]
    for piece in range(1, count - 1):
        for position in range(pieces[piece, START], min(high - 1, pieces[piece + 1, START])):
            steps = data.steps[data.product[state.unit[source(pieces, piece, position)]]]
            change += _advance(deviation, steps, weights)
            if change > most * units:
                return np.inf
    return float(np.rint(change / units))


@hot_kernel
def _advance(deviation: Ints, steps: Ints, weights: Ints) -> int:
    """Add one unit's steps to the deviations, and return the weighted sum of their squares."""
    squares = 0
    for part in range(len(weights)):
        deviation[part] += steps[part]
        squares += weights[part] * deviation[part] * deviation[part]
    return squares


@hot_kernel
def make_move(
    data: SearchData, state: State, pieces: Ints, count: int, is_swap: bool, spare: Genes
) -> None:
    """Change the sequence and its sums, but not its scores."""
    low, high, margin = pieces[1, START], pieces[count - 1, START], data.margin
    unit, group = state.unit, state.group
    if is_swap:
        right = high - 1
        for ratio in range(len(data.ratios)):
            gain = np.int32(data.needs[ratio, unit[right]]) - np.int32(data.needs[ratio, unit[low]])
            if gain:
                between = state.prefix[ratio, margin + low + 1 : margin + high]
                for index in range(len(between)):
                    between[index] += gain
        unit[low], unit[right] = unit[right], unit[low]
        group[low], group[right] = group[right], group[low]
        state.position[unit[low]], state.position[unit[right]] = low, right
    else:
        _rearrange(unit, pieces, count, spare, False)
        _rearrange(group, pieces, count, spare, False)
        for position in range(low, high):
            state.position[np.uint64(unit[np.uint64(position)])] = position
        for ratio in range(len(data.ratios)):
            _rearrange(state.prefix[ratio, margin:], pieces, count, spare, True)
    if len(data.part_weights):
        for position in range(low + 1, high):
            before, after = state.deviation[position - 1], state.deviation[position]
            for part in range(len(after)):
                after[part] = before[part]
            steps = data.steps[data.product[unit[position - 1]]]
            state.squares[position] = _advance(after, steps, data.part_weights)


@inner_kernel
def _rearrange(values: Genes, pieces: Ints, count: int, spare: Genes, are_sums: bool) -> None:
    """Move the values of the positions, or else bring their prefix sums up to date."""
    low, high = pieces[1, START], pieces[count - 1, START]
    total = values[low]
    for piece in range(1, count - 1):
        start, end = pieces[piece, START], pieces[piece + 1, START]
        first, new = source(pieces, piece, start), spare[start:end]
        if pieces[piece, STEP] > 0:
            old, base = values[first:], (total - values[first]) * are_sums
            for index in range(len(new)):
                new[index] = base + old[index]
            total = base + old[len(new)] if are_sums else total
        elif are_sums:
            base = total + values[first + 1]
            for index in range(len(new)):
                new[index] = base - values[np.uint64(first + 1 - index)]
            total = base - values[first + 1 - len(new)]
        else:
            for index in range(len(new)):
                new[index] = values[np.uint64(first - index)]
    changed, new = values[low:high], spare[low:high]
    for index in range(len(new)):
        changed[index] = new[index]
