"""Any plan with its scores: a point of a frontier, today's plan, or one adjusted by hand."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from frontier.core.errors import InputError, RuleError
from frontier.core.layout import Day, Layout
from frontier.core.origin import Origin
from frontier.core.problem import Problem, Solution, as_solution


class Breach(NamedTuple):
    """The first place at which a plan breaks a rule."""

    rule: str
    """As `active_rules()` names it."""
    sentence: str
    position: int | None
    """From 0, if the rule is broken at one place."""


@dataclass(frozen=True, eq=False)
class ScoredPlan:
    problem: Problem
    solution: Solution
    values: dict[str, float]
    broken: tuple[Breach, ...] = ()
    """One for each rule that it breaks, the earliest first."""

    @cached_property
    def layout(self) -> Layout:
        """As `Problem.layout`, also where rules are broken, and with the calendar's days."""
        broken = frozenset(breach.rule for breach in self.broken)
        layout = (_without(self.problem, broken) if broken else self.problem).layout(self.solution)
        return replace(layout, days=layout.days or days_of(self.problem.origin, len(layout.output)))


def score_plan(problem: Problem, solution: Mapping[str, Any]) -> ScoredPlan:
    """Score a plan even if it breaks optional rules. InputError if it is no plan at all."""
    rules, solution = problem.active_rules(), as_solution(solution)
    try:
        values = problem.evaluate(solution)
    except InputError:
        if not rules:
            raise
    else:
        return ScoredPlan(problem, dict(solution), values)
    values, plan = _without(problem, rules).evaluate(solution), dict(solution)
    broken = []
    for rule in sorted(rules):
        try:
            _without(problem, rules - {rule}).evaluate(plan)
        except InputError as error:
            position = error.position if isinstance(error, RuleError) else None
            broken.append(Breach(rule, str(error), position))
    if not broken:
        problem.evaluate(plan)  # only the rules together refuse it, so this raises
    return ScoredPlan(problem, plan, values, tuple(sorted(broken, key=lambda b: b.position or 0)))


def score_current(problem: Problem) -> ScoredPlan | None:
    """The plan that came with the input. None without one, or if the demand has changed since."""
    try:
        current = problem.current_plan()
        return None if current is None else score_plan(problem, current)
    except InputError:
        return None


def days_of(origin: Origin | None, positions: int) -> tuple[Day, ...]:
    """The calendar's days over a plan of this length."""
    if origin is None or origin.calendar is None:
        return ()
    starts = {origin.day_number(position): position for position in reversed(range(positions))}
    edges = [*sorted(starts.values()), positions]
    return tuple(
        Day(f"{day:%a} {day.day} {day:%b}", range(first, edges[index + 1]))
        for index, first in enumerate(edges[:-1])
        if (day := origin.planned_day(first))
    )


@lru_cache(maxsize=16, typed=True)
def _without(problem: Problem, dropped: frozenset[str]) -> Problem:
    """The problem less some rules. A rule is named by its key, or by its key's value."""
    return problem.from_dict(
        {
            key: value
            for key, value in problem.to_dict().items()
            if key not in dropped and not (isinstance(value, str) and value in dropped)
        }
    )
