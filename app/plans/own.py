"""The planner's own plans for a run: today's, and those adjusted by hand."""

from contextlib import suppress

from frontier.app.plans.store import PlanStore
from frontier.core.errors import InputError
from frontier.core.problem import Problem, Solution
from frontier.core.scored_plan import ScoredPlan, score_current, score_plan

TODAY = "today"
"""The key of today's plan, whether it was entered or came with the file."""
TODAYS_NAME = "My plan"


def entered_key(plans: PlanStore, title: str) -> str | None:
    """The key under which today's plan is kept, if one was entered."""
    named = plans.offered(title).items()
    return next((key for key, plan in named if plan.name == TODAYS_NAME), None)


def enter_today(plans: PlanStore, title: str, solution: Solution | None) -> None:
    """Keep today's plan for the problems of this name, or with None forget it."""
    key = entered_key(plans, title)
    if solution is None:
        plans.delete(key or "")
    elif key:
        plans.change(key, solution=solution)
    else:
        plans.add(title, TODAYS_NAME, solution)


def adjusted_keys(plans: PlanStore, title: str) -> list[str]:
    return [key for key, plan in plans.offered(title).items() if plan.name != TODAYS_NAME]


def own_plan(
    plans: PlanStore, key: str, title: str, problem: Problem
) -> tuple[str, ScoredPlan] | None:
    """A plan's name and scores. None if it is gone, or is no plan for this problem."""
    kept = plans.get(entered_key(plans, title) if key == TODAY else key)
    if kept:
        with suppress(InputError):
            return kept.name, score_plan(problem, kept.solution)
    current = score_current(problem) if key == TODAY else None
    return (TODAYS_NAME, current) if current else None
