"""Leaves a long piece of Python, such as the building of a model, when its run stops."""

from typing import Any

from frontier.core.run import Run


class OutOfTime(Exception):
    """The run stopped. The algorithm that began the work catches this."""


def check_time(run: Run[Any]) -> None:
    if run.stopped:
        raise OutOfTime
