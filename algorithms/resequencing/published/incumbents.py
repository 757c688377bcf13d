"""The best value so far at each level, for any goal over setups and usage."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.goal import Goal
from frontier.core.kernels import inline_kernel

_SLOTS_FOR_USAGE = 1 << 22


class Judge(NamedTuple):
    level: tuple[int, int]
    """The factors of setups and usage."""
    value: tuple[int, int]
    levels: Ints
    """Each slot's level plus one; 0 if it is free."""
    values: Ints


def judge_for(goal: Goal, most_setups: int) -> Judge:
    slots = _SLOTS_FOR_USAGE if goal.level_column == 1 else 1 << most_setups.bit_length()
    on_setups, on_usage = goal.coefficients.tolist()
    return Judge(
        (int(goal.level_column == 0), int(goal.level_column == 1)),
        (on_setups, on_usage),
        np.zeros(slots, dtype=np.int64),
        np.zeros(slots, dtype=np.int64),
    )


@inline_kernel
def gains(judge: Judge, setups: int, usage: int) -> bool:
    """Whether a plan beats the best of its level. If so it becomes that."""
    level = judge.level[0] * setups + judge.level[1] * usage
    value = judge.value[0] * setups + judge.value[1] * usage
    # Only levels of usage can meet in a slot. The older is then forgotten, and may gain again.
    slot = level & (len(judge.levels) - 1)
    if judge.levels[slot] == level + 1 and judge.values[slot] <= value:
        return False
    judge.levels[slot], judge.values[slot] = level + 1, value
    return True
