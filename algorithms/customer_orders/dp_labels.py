"""The partial plans of a dynamic programme, and which of them are worth keeping."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Bools, Flag, Floats, Ints
from frontier.core.kernels import inline_kernel, kernel, stopped

BITS = 62
"""Members of a set in each word of a key."""

_MOST_RIVALS = 1000
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Steps(NamedTuple):
    """Room for the steps out of some states: each new state, and what it adds to the scores."""

    keys: Ints
    parents: Ints
    moves: Ints
    gains: Ints


@inline_kernel
def holds(key: Ints, member: int) -> bool:
    """Whether the set in a key has a member."""
    return bool(key[member // BITS] >> (member % BITS) & 1)


@inline_kernel
def toggle(key: Ints, member: int) -> None:
    """Add a member to the set in a key, or remove it."""
    key[member // BITS] ^= 1 << (member % BITS)


@inline_kernel
def add_step(steps: Steps, row: int, keys: Ints, parent: int, move: int) -> Ints:
    """Start a step that has changed nothing yet, and return its key."""
    for word in range(keys.shape[1]):
        steps.keys[row, word] = keys[parent, word]
    steps.parents[row], steps.moves[row] = parent, move
    steps.gains[row, 0] = steps.gains[row, 1] = steps.gains[row, 2] = 0
    key: Ints = steps.keys[row]
    return key


@kernel
def undominated(
    keys: Ints, levels: Ints, values: Ints, debts: int, rate: int, all_levels: bool, flag: Flag
) -> Bools:
    """Keep the best labels of each state. The first of equals stays.

    The last `debts` words of a key do not tell states apart: each is a cost, at `rate`, that the
    label may yet have to pay. A label wins only if its lead covers its larger debts.
    """
    words = keys.shape[1] - debts
    size = 2
    while size < 2 * len(keys):
        size *= 2
    heads = np.full(size, -1, dtype=np.int32)
    following = np.empty(len(keys), dtype=np.int32)
    kept = np.zeros(len(keys), dtype=np.bool_)
    for label in range(len(keys)):
        if stopped(flag):
            break
        code = np.uint64(levels[label] if all_levels else 0)
        for word in range(words):
            code = (code * _MIXER ^ np.uint64(keys[label, word] + 1)) * _MIXER
            code ^= code >> np.uint64(32)
        slot = np.int64(code >> np.uint64(8)) & (size - 1)
        while heads[slot] >= 0:
            same = not all_levels or levels[heads[slot]] == levels[label]
            for word in range(words):
                same = same and keys[heads[slot], word] == keys[label, word]
            if same:
                break
            slot = (slot + 1) & (size - 1)
        rival, previous, front = heads[slot], -1, label
        for _ in range(_MOST_RIVALS):
            if rival < 0:
                break
            lead, larger, smaller = values[label] - values[rival], 0, 0
            wins = levels[rival] <= levels[label] and lead >= 0
            loses = levels[rival] >= levels[label] and lead <= 0
            for word in range(words, keys.shape[1] if wins or loses else words):
                larger += max(0, keys[rival, word] - keys[label, word])
                smaller += max(0, keys[label, word] - keys[rival, word])
            wins = wins and larger * rate <= lead
            if wins or (loses and smaller * rate <= -lead):
                if previous < 0:
                    heads[slot] = following[rival]
                else:
                    following[previous] = following[rival]
                if wins:  # it moves to the front, as it is likely to win again
                    front = rival
                    break
                kept[rival] = False
            else:
                previous = rival
            rival = following[rival]
        following[front], heads[slot], kept[front] = heads[slot], front, True
    return kept


@kernel
def under_some_corner(floors: Floats, corners: Floats) -> Bools:
    """Which rows of floors lie at or below some row of `corners`."""
    fits = np.zeros(len(floors), dtype=np.bool_)
    for label in range(len(floors)):
        for corner in range(len(corners)):
            column = 0
            while column < corners.shape[1] and floors[label, column] <= corners[corner, column]:
                column += 1
            if column == corners.shape[1]:
                fits[label] = True
                break
    return fits
