"""The best value so far at each level, for any goal over setups and usage."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.goal import Goal
from frontier.core.kernels import inline_kernel

_SLOTS_FOR_USAGE = 1 << 22


class Incumbents(NamedTuple):
    level: tuple[int, int]
    """The factors of setups and usage."""
    value: tuple[int, int]
    levels: Ints
    """Each slot's level plus one; 0 if it is free."""
    values: Ints


def empty_incumbents(goal: Goal, most_setups: int) -> Incumbents:
    slots = _SLOTS_FOR_USAGE if goal.level_column == 1 else 1 << most_setups.bit_length()
    level, value = map(tuple, goal.rows.tolist())
    return Incumbents(
        level, value, np.zeros(slots, dtype=np.int64), np.zeros(slots, dtype=np.int64)
    )


@inline_kernel
def gains(incumbents: Incumbents, setups: int, usage: int) -> bool:
    """Whether a plan beats the best of its level. If so it becomes that."""
    level = incumbents.level[0] * setups + incumbents.level[1] * usage
    value = incumbents.value[0] * setups + incumbents.value[1] * usage
    # Only levels of usage can meet in a slot. The older is then forgotten, and may gain again.
    slot = level & (len(incumbents.levels) - 1)
    if incumbents.levels[slot] == level + 1 and incumbents.values[slot] <= value:
        return False
    incumbents.levels[slot], incumbents.values[slot] = level + 1, value
    return True
