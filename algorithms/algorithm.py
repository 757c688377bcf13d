"""An entry of the algorithm registry."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal, TypeAlias

from frontier.core.goal import Goal
from frontier.core.problem import Problem
from frontier.core.run import Run
from frontier.core.settings import NoSettings
from frontier.problems.registry import redefinitions

AUTO_TIME_LIMIT = 30.0

Search: TypeAlias = Callable[[Run[Any], Any], None]
"""Called with the run and the settings."""


def any_goal(problem: Any, goal: Goal) -> bool:
    return True


def no_objection(problem: Any) -> str | None:
    return None


@dataclass(frozen=True)
class Algorithm:
    name: str
    summary: str
    """One line, with any abbreviation spelled out."""
    search: str | Search
    """The search, or its `module:function` under `frontier.algorithms`, imported when needed."""
    kinds: tuple[str, ...] = ()
    """The families that it takes; empty for all. A family's own entry wins over a general one."""
    settings: type = NoSettings
    source: str = ""
    """The publication that defines it, if any."""
    time_limit: float | None = None
    """Seconds it gets unless told; None if it ends by itself."""
    rules: tuple[str, ...] | Literal["all"] = ()
    """The `active_rules` that it keeps; "all" if it asks the problem which plans are feasible."""
    objectives: tuple[str, ...] = ()
    """The objectives that it knows; empty if it reads nothing but the problem's own scores."""
    keeps_limits: bool = False
    """Whether it searches within a goal's limits. Else it runs without, and plans are sifted."""
    handles: Callable[[Any, Goal], bool] = any_goal
    """Whether it pursues a goal directly. For other goals see `registry.plan`."""
    objection: Callable[[Any], str | None] = no_objection
    """Why it cannot run on a problem of its kind, with the fix."""
    within_reach: Callable[[Any, Goal], bool] | None = None
    """For `exact`: an instant guess at whether the proof ends within half a minute."""

    def unknown_rules(self, problem: Problem) -> list[str]:
        """In words, what the problem asks for and this algorithm would ignore."""
        if self.rules == "all":
            return []
        unknown = [f"the rule {key}" for key in sorted(problem.active_rules() - {*self.rules})]
        changed = redefinitions(problem) if self.kinds else []
        return unknown + [f"{type(problem).__name__}'s own {name}" for name in changed]

    def pursues(self, problem: Problem, goal: Goal) -> bool:
        """Whether it may be given this problem and goal as they are."""
        knows = not self.objectives or set(goal.involved) <= set(self.objectives)
        knows &= self.keeps_limits or not goal.limits
        return knows and not self.unknown_rules(problem) and self.handles(problem, goal)

    def load(self) -> Search:
        if callable(self.search):
            return self.search
        module, function = self.search.split(":")
        search: Search = getattr(import_module(f"frontier.algorithms.{module}"), function)
        return search
