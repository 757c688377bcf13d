"""An entry of the algorithm registry."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from frontier.core.goal import Goal
from frontier.core.run import Run
from frontier.core.settings import NoSettings

AUTO_TIME_LIMIT = 30.0


def any_goal(problem: Any, goal: Goal) -> bool:
    return True


def no_objection(problem: Any) -> str | None:
    return None


@dataclass(frozen=True)
class Algorithm:
    name: str
    summary: str
    """One line, with any abbreviation spelled out."""
    search: str
    """`module:function` under `frontier.algorithms`; called with the run and the settings."""
    kinds: tuple[str, ...] = ()
    """The families that it takes; empty for all. A family's own entry wins over a general one."""
    settings: type = NoSettings
    source: str = ""
    """The publication that defines it, if any."""
    time_limit: float | None = None
    """Seconds it gets unless told; None if it ends by itself."""
    rules: tuple[str, ...] = ()
    """The `active_rules` that it keeps. It is not offered a problem with any other."""
    objectives: tuple[str, ...] = ()
    """The objectives that it knows; empty if it reads nothing but the problem's own scores."""
    handles: Callable[[Any, Goal], bool] = any_goal
    """Whether it pursues a goal directly. For other goals see `registry.plan`."""
    objection: Callable[[Any], str | None] = no_objection
    """Why it cannot run on a problem of its kind, with the fix."""
    within_reach: Callable[[Any, Goal], bool] | None = None
    """For `exact`: an instant guess at whether the proof ends within half a minute."""

    def load(self) -> Callable[[Run[Any], Any], None]:
        module, function = self.search.split(":")
        home = import_module(f"frontier.algorithms.{module}")
        search: Callable[[Run[Any], Any], None] = getattr(home, function)
        return search
