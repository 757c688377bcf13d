"""A run's goal and frontier as kernels see them."""

from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.kernels import kernel
from frontier.core.run import Run
from frontier.problems.buffered_flowshop.evaluation import OBJECTIVES
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop

LEVEL, VALUE = range(2)


class Front(NamedTuple):
    coefficients: Ints
    """`[LEVEL or VALUE][objective]`."""
    points: Ints
    """`[point][LEVEL or VALUE]`: the Pareto points, by level."""


def front_of(run: Run[BufferedFlowShop]) -> Front:
    levels = np.arange(OBJECTIVES) == run.goal.level_column
    with run.findings.lock:
        points = run.findings.pareto()
    return Front(
        np.array([levels, run.goal.coefficients], dtype=np.int64),
        np.array(points, dtype=np.int64).reshape(-1, 2),
    )


@kernel
def level_and_value(front: Front, scores: Ints) -> tuple[int, int]:
    level = value = 0
    for column in range(OBJECTIVES):
        level += front.coefficients[LEVEL, column] * scores[column]
        value += front.coefficients[VALUE, column] * scores[column]
    return level, value


@kernel
def is_matched(front: Front, scores: Ints) -> bool:
    """Whether some point is at least as good as these scores."""
    level, value = level_and_value(front, scores)
    low, high = 0, len(front.points)
    while low < high:
        middle = (low + high) // 2
        if front.points[middle, LEVEL] <= level:
            low = middle + 1
        else:
            high = middle
    return low > 0 and front.points[low - 1, VALUE] <= value
