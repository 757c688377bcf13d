"""Ends work that would outlast its run: the building of a model, or an endless search."""

import math
from typing import Any

from frontier.algorithms.algorithm import AUTO_TIME_LIMIT
from frontier.core.run import Run


class OutOfTime(Exception):
    """The run stopped. The algorithm that began the work catches this."""


def check_time(run: Run[Any]) -> None:
    if run.stopped:
        raise OutOfTime


def search_seconds(run: Run[Any]) -> float:
    """The time for a search that would not end by itself. Only a proof may run without a limit."""
    return AUTO_TIME_LIMIT if math.isinf(run.remaining) else run.remaining
