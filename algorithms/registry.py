"""The one list of algorithms: each folder here has a `catalog` module with its `ALGORITHMS`."""

import inspect
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, is_dataclass, replace
from functools import cache
from importlib import import_module
from itertools import permutations
from pathlib import Path
from typing import Any

from frontier.algorithms.algorithm import Algorithm, Search
from frontier.core.errors import InputError, shown, unknown
from frontier.core.goal import Goal, default_objectives, goal_for
from frontier.core.problem import Problem
from frontier.core.run import Run
from frontier.core.settings import NoSettings, build_settings
from frontier.problems.registry import KINDS

_FIRST = ("auto", "exact", "enumeration")


_registered: dict[tuple[str, tuple[str, ...]], Algorithm] = {}


@cache
def _built_in() -> tuple[Algorithm, ...]:
    folders = sorted(path.parent.name for path in Path(__file__).parent.glob("*/catalog.py"))
    catalogs = (import_module(f"frontier.algorithms.{folder}.catalog") for folder in folders)
    return tuple(algorithm for catalog in catalogs for algorithm in catalog.ALGORITHMS)


def all_algorithms() -> tuple[Algorithm, ...]:
    return (*_built_in(), *_registered.values())


def register(
    name: str,
    search: Search,
    *,
    summary: str = "",
    kinds: Iterable[str] = (),
    rules: Iterable[str] = (),
    objectives: Iterable[str] = (),
    settings: type = NoSettings,
    time_limit: float | None = None,
) -> None:
    """Add an algorithm of your own, which `solve` and `compare` then take by name.

    `search(run, settings)` offers plans to the run. It is given only problems of these `kinds` and
    goals among these `objectives` (any, if none are named), and no problem with a rule outside
    `rules`. Say `rules="all"` if it tests plans with `problem.feasible`. `settings` is a frozen
    dataclass. Registering a name again replaces your earlier entry.
    """
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.+-]*", name):
        raise InputError(f"The name is {shown(name)}. Give one without spaces, as in 'my-search'.")
    if not callable(search):
        raise InputError(f"search is {shown(search)}. Give a function of the run and the settings.")
    if not (isinstance(settings, type) and is_dataclass(settings)):
        raise InputError(f"settings is {shown(settings)}. Give a dataclass, each field defaulted.")
    families = _names(kinds)
    own_families = families and KINDS.keys().isdisjoint(families)
    if not own_families and any(name == item.name for item in _built_in()):
        raise InputError(f"{name!r} is a built-in algorithm. Give yours a name of its own.")
    _registered[name, families] = Algorithm(
        name,
        summary or (inspect.getdoc(search) or "An algorithm of your own.").splitlines()[0],
        search,
        families,
        settings,
        time_limit=time_limit,
        rules="all" if rules == "all" else _names(rules),
        objectives=_names(objectives),
    )


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def algorithms_for(kind: str) -> dict[str, Algorithm]:
    """The algorithms that take a family, by name."""
    general = {item.name: item for item in all_algorithms() if not item.kinds}
    own = {item.name: item for item in all_algorithms() if kind in item.kinds}
    return {name: general[name] for name in _FIRST} | general | own


def find(name: str, kind: str) -> Algorithm:
    known = algorithms_for(kind)
    if name in known:
        return known[name]
    takes = [other for item in all_algorithms() if item.name == name for other in item.kinds]
    if takes:
        raise InputError(
            f"The algorithm {name!r} runs on {', '.join(takes)}, not on {kind}. "
            f"Choose from: {', '.join(known)}."
        )
    raise unknown("algorithm", name, known)


@dataclass(frozen=True)
class Plan:
    """An algorithm made ready for a problem and a goal."""

    algorithm: Algorithm
    settings: Any
    search: Search
    via: tuple[str, ...] | None
    """Other objectives whose Pareto frontier contains the answer."""

    def execute(self, run: Run[Any]) -> None:
        name, keeps_limits = self.algorithm.name, self.algorithm.keeps_limits
        if run.is_optimal and not run.entries():
            return
        if name in ("auto", "exact") and (
            ignored := find(name, run.problem.kind).unknown_rules(run.problem)
        ):
            run.note(f"The general {name} ran, since the family's does not know {ignored[0]}.")
        if self.via is None and (keeps_limits or not run.goal.limits):
            self.search(run, self.settings)
            return
        if run.goal.limits and not keeps_limits and name not in _FIRST:
            run.note(f"{name} does not steer by the limits. Only its plans within them are kept.")
        with run.toward(self.via, limited=keeps_limits) as part:
            self.search(part, self.settings)


def plan(name: str, problem: Problem, goal: Goal, settings: Mapping[str, Any]) -> Plan:
    """Check a request and import its search.

    A goal that the algorithm does not handle is reached through a frontier that contains its
    answer, if the algorithm handles one; failing that, by the general algorithm of that name.
    That also takes a problem with a rule that the algorithm does not know. One that does not keep
    limits runs without them, as a relaxation, unless the general one can do better.
    """
    algorithm, via = _route(name, problem, goal)
    if objection := algorithm.objection(problem):
        raise InputError(objection)
    return Plan(
        algorithm, build_settings(algorithm.settings, settings, name), algorithm.load(), via
    )


def why_declined(name: str, problem: Problem, goal: Goal) -> str | None:
    """Why `plan` would refuse this problem and goal, without importing the search."""
    try:
        return _route(name, problem, goal)[0].objection(problem)
    except InputError as error:
        return str(error)


def execute(name: str, run: Run[Any], **settings: Any) -> None:
    """Run another algorithm as a step of this one."""
    plan(name, run.problem, run.goal, settings).execute(run)


def proof_within_reach(problem: Problem, goal: Goal) -> bool:
    """An instant guess at whether `exact` ends within half a minute."""
    algorithm, via = _route("exact", problem, goal)
    routed = goal if via is None else goal_for(problem, via)
    return algorithm.within_reach is not None and algorithm.within_reach(problem, routed)


def _route(name: str, problem: Problem, goal: Goal) -> tuple[Algorithm, tuple[str, ...] | None]:
    """The algorithm that runs, and the other objectives that it pursues, if any."""
    algorithm = find(name, problem.kind)
    general = next((g for g in all_algorithms() if g.name == name and not g.kinds), None)
    if general and not general.pursues(problem, goal):
        general = None
    needed = set(goal.involved)
    # Where a general algorithm keeps the limits, a relaxation must give the exact answer too.
    sifted = set() if algorithm.keeps_limits or general is None else set(goal.limits)
    if sifted and name == "enumeration" and general:
        return general, None  # its counts are of the plans within the limits
    if not algorithm.keeps_limits:
        goal = replace(goal, limits={})
    if algorithm.pursues(problem, goal) and sifted <= set(goal.objectives):
        return algorithm, None
    if not goal.all_levels:
        preferred = dict.fromkeys([*default_objectives(problem)[0], *problem.objectives])
        for names in (*permutations(preferred, 1), *permutations(preferred, 2)):
            nearest = replace(goal_for(problem, names), limits=goal.limits)
            if needed | sifted <= set(names) and algorithm.pursues(problem, nearest):
                return algorithm, names
    if general:
        return general, None
    if ignored := algorithm.unknown_rules(problem):
        raise InputError(f"{name} does not know {' or '.join(ignored)}. Use auto, which does.")
    raise InputError(
        f"{name} cannot minimise {' and '.join(goal.involved)}"
        f"{' at all levels' * goal.all_levels} on this problem. Use auto, or other objectives."
    )
