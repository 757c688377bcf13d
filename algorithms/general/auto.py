"""`auto` and `exact` for problems and goals that have no method of their own."""

import math

from frontier.algorithms import registry
from frontier.algorithms.general.catalog import (
    EnumerationSettings,
    LocalSearchSettings,
    quick_to_enumerate,
)
from frontier.algorithms.general.constraints import offer_feasible
from frontier.algorithms.general.enumeration import amount, walk
from frontier.algorithms.general.local_search import local_search
from frontier.core.errors import InputError
from frontier.core.goal import default_objectives, goal_for
from frontier.core.problem import Problem
from frontier.core.run import Run


def auto(run: Run[Problem], settings: object) -> None:
    offer_feasible(run, run.problem.starting_points())
    if quick_to_enumerate(run.problem, run.goal):
        with run.part(0.7) as part:
            walk(part)
    if not run.is_optimal:
        _borrow_from_family(run)
    if not run.is_optimal:
        local_search(run, LocalSearchSettings())


def exact(run: Run[Problem], settings: object) -> None:
    """The proof for goals that no faster method covers."""
    if run.problem.log10_solutions() <= math.log10(EnumerationSettings().max_solutions):
        walk(run)
    elif math.isfinite(run.remaining):
        run.note("No exact method reaches these objectives at this size, so a search ran instead.")
        auto(run, settings)
    else:
        raise InputError(
            f"exact must list every solution to prove {' and '.join(run.goal.involved)} here, and "
            f"there are {amount(run.problem)}. Use auto, or give a time limit."
        )


def _borrow_from_family(run: Run[Problem]) -> None:
    """Start from the family's own frontiers: on the nearest objectives, and toward each limit."""
    problem, involved = run.problem, run.goal.involved
    own = registry.find("auto", problem.kind)
    choices = [(involved[:2], involved[1::-1], default_objectives(problem)[0])]
    for name in run.goal.limits:
        if name != involved[-1] and name not in involved[:2]:
            choices.append(((name, involved[-1]), (involved[-1], name), (name,)))
    for done, choice in enumerate(choices):
        handled = (names for names in choice if own.pursues(problem, goal_for(problem, names)))
        if own.kinds and not run.is_optimal and (names := next(handled, None)):
            with run.toward(names, 1 / (1 + len(choices) - done), limited=False) as part:
                registry.execute("auto", part)
