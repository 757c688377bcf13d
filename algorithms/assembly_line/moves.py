"""Random moves for car sequencing, after Estellon, Gardi and Nouioua (EJOR 191(3), 2008).

Every move cuts out a stretch and puts it back as up to three *pieces*, each perhaps reversed.
Position `x` of piece `k` gets the unit from `pieces[k, ORIGIN] + pieces[k, STEP] * x`. The first
and the last piece are the unchanged rest of the sequence.
"""

from frontier.algorithms.assembly_line.data import SearchData, State
from frontier.core.arrays import Genes, Ints, Rng
from frontier.core.kernels import below, hot_kernel

START, ORIGIN, STEP = range(3)
SWAP, REVERSE, SHIFT_UNIT, SHIFT_BLOCK, SWAP_BLOCKS = range(5)
NEAR, ANYWHERE, SAME_GROUP, SAME_OPTIONS = range(4)
KINDS = 5 * 4 * 2
"""A kind of move is its shape, how its second position is drawn, and whether it follows runs."""

_NEAR, _LONGEST_BLOCK = 24, 16


@hot_kernel
def draw_move(
    data: SearchData, state: State, kind: int, first: int, rng: Rng, pieces: Ints, cuts: Ints
) -> int:
    """Draw a move at a position, and return its number of pieces; 0 if there is no move.

    `cuts` gets the four positions at which the old sequence is cut, some perhaps equal.
    """
    shape, partner, by_runs = kind >> 3, kind >> 1 & 3, kind & 1 == 1
    group, units = state.group, len(state.unit)
    if partner == NEAR:
        second = first + (1 + below(rng, 1 + below(rng, _NEAR))) * (2 * below(rng, 2) - 1)
    elif partner == ANYWHERE:
        second = data.frozen + below(rng, units - data.frozen)
    else:
        row, unit = partner - SAME_GROUP, state.unit[first]
        peer = data.peer_range[row, unit, 0] + below(rng, data.peer_range[row, unit, 1])
        second = state.position[data.peers[row, peer]]
    if not 0 <= second < units:
        return 0
    coins = below(rng, 16)
    heads, flip_left, flip_right = coins & 1 == 0, False, False
    low, high = min(first, second), max(first, second) + 1
    if shape == SWAP:
        if by_runs:
            # Units at the edges of runs, or just beyond them.
            first = _edge(group, first, heads) - heads
            second = _edge(group, second, coins & 2 == 0) - (coins & 2 == 0)
            second += (coins & 4 == 0) * (1 if coins & 2 == 0 else -1)
            low, high = min(first, second), max(first, second) + 1
        left, right = low + 1, high - 1
    elif shape == REVERSE:
        if partner == SAME_GROUP or (partner == SAME_OPTIONS and by_runs):
            # Both cuts on the same side of their units, which then become neighbours.
            low = _edge(group, low, heads) if by_runs and coins & 6 != 0 else low + heads
            high = _edge(group, high - 1, heads) if by_runs and coins & 6 != 2 else high - 1 + heads
        elif by_runs:
            low, high = _edge(group, low, False), _edge(group, high - 1, True)
        left, right = low, high
    elif shape == SWAP_BLOCKS:
        flip_left, flip_right = coins & 2 == 0, coins & 4 == 0
        if by_runs:
            left, right = _edge(group, low, True), _edge(group, high - 1, False)
            low, high = _edge(group, low, False), _edge(group, high - 1, True)
        else:
            length = 2 + below(rng, 1 + below(rng, _LONGEST_BLOCK))
            left, right, high = low + length, high - 1, high - 1 + length
    else:
        begin, end, target = first, first + 1, second + heads
        if shape == SHIFT_BLOCK and by_runs:
            begin = _edge(group, first, False) if coins & 6 != 0 else begin
            end = _edge(group, first, True) if coins & 6 != 2 else end
        elif shape == SHIFT_BLOCK:
            end += 1 + below(rng, 1 + below(rng, _LONGEST_BLOCK))
        if by_runs and (partner != SAME_GROUP or shape == SHIFT_UNIT or below(rng, 2) == 0):
            target = _edge(group, second, heads)
        if target > end:
            low, left, right, high, flip_left = begin, end, end, target, coins & 8 == 0
        elif target < begin:
            low, left, right, high, flip_right = target, begin, begin, end, coins & 8 == 0
        else:
            return 0
    if low < data.frozen or high > units or left > right or high - low < 2:
        return 0
    cuts[0], cuts[1], cuts[2], cuts[3] = low, left, right, high
    pieces[0, START], pieces[0, ORIGIN], pieces[0, STEP] = -data.margin, 0, 1
    pieces[1, START] = low
    count = _append(pieces, 1, right, high, flip_right)
    count = _append(pieces, count, left, right, shape == REVERSE)
    count = _append(pieces, count, low, left, flip_left)
    pieces[count, ORIGIN], pieces[count, STEP] = 0, 1
    pieces[count + 1, START] = units + data.margin
    return count + 1


@hot_kernel
def _edge(group: Genes, position: int, is_end: bool) -> int:
    """The first position of the run that holds a position, or the one after its last."""
    own = group[position]
    if is_end:
        while group[position] == own:
            position += 1
    else:
        while position > 0 and group[position - 1] == own:
            position -= 1
    return position


@hot_kernel
def _append(pieces: Ints, count: int, begin: int, end: int, is_reversed: bool) -> int:
    """Add the old stretch `[begin, end)` as a piece, unless it is empty."""
    start = pieces[count, START]
    pieces[count, ORIGIN] = end - 1 + start if is_reversed else begin - start
    pieces[count, STEP] = -1 if is_reversed else 1
    pieces[count + 1, START] = start + end - begin
    return count + (end > begin)


@hot_kernel
def source(pieces: Ints, piece: int, position: int) -> int:
    """The old position of the unit that a piece puts at a new one."""
    old: int = pieces[piece, ORIGIN] + pieces[piece, STEP] * position
    return old
