"""Several results side by side: their names, their colours and what each is judged against."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from frontier.core.comparison import best_known
from frontier.core.errors import InputError
from frontier.core.measures import Measures, measure
from frontier.core.problem import Problem
from frontier.core.result import Result
from frontier.plots.style import run_colour

Results: TypeAlias = Result | Iterable[Result] | Mapping[str, Result]
"""One result, several, or several by the names to show."""


@dataclass(frozen=True, eq=False)
class Series:
    """A result as it is drawn."""

    name: str
    colour: str
    result: Result
    reference: Result | None
    """The exact or best known frontier; None if there is nothing to judge the result by."""

    @cached_property
    def measures(self) -> Measures | None:
        if self.reference is None:
            return None
        reference = self.reference
        if reference.all_levels and not self.result.all_levels:
            reference = replace(reference, points=reference.pareto, all_levels=False)
        return measure(self.result, reference)


def line_up(
    results: Results, references: Sequence[Result | None] = (), colours: Sequence[str] = ()
) -> list[Series]:
    """Name the results. Each is judged by a given reference that fits it, else by its peers."""
    named = _named(results)
    if not named:
        raise InputError("There is no result to draw. Pass at least one.")
    given = [reference for reference in references if reference is not None]
    chosen: dict[int, Result | None] = {}
    for result in named.values():
        if id(result) not in chosen:
            peers = [other for other in named.values() if comparable(result, other)]
            fitting = [other for other in given if comparable(result, other)]
            chosen |= dict.fromkeys(map(id, peers), _reference(fitting, peers))
    return [
        Series(name, colours[at] if colours else run_colour(at), result, chosen[id(result)])
        for at, (name, result) in enumerate(named.items())
    ]


def comparable(first: Result, second: Result) -> bool:
    ours, theirs = ((one.objectives, one.weights, one.limits) for one in (first, second))
    return ours == theirs and same_problem(first.problem, second.problem)


def same_problem(first: Problem, second: Problem) -> bool:
    """Whether the data are the same, whichever file they came from."""
    if first is second or first.describe() != second.describe():
        return first is second
    return first.to_dict() | {"origin": None} == second.to_dict() | {"origin": None}


def _reference(given: Sequence[Result], peers: Sequence[Result]) -> Result | None:
    proven = [result for result in (*given, *peers) if result.status == "optimal"]
    if proven:
        fullest = max(proven, key=lambda result: result.all_levels)
        census = next((result.census for result in proven if result.census), None)
        return fullest if fullest.census is census else replace(fullest, census=census)
    if not given and len(peers) == 1:
        return None
    # The first result sets the form and lends its bounds.
    ranked = sorted(
        peers,
        key=lambda result: (bool(result.bounds), bool(result.points), result.all_levels),
        reverse=True,
    )
    return best_known([*given, *ranked])


def _named(results: Results) -> dict[str, Result]:
    if isinstance(results, Mapping):
        return dict(results)
    listed = [results] if isinstance(results, Result) else list(results)
    names = [result.algorithm for result in listed]
    for facts in ([r.problem.describe() for r in listed], [f"seed {r.seed}" for r in listed]):
        variants = Counter(name for name, _ in set(zip(names, facts, strict=True)))
        names = [
            f"{name}, {fact}" if variants[name] > 1 else name
            for name, fact in zip(names, facts, strict=True)
        ]
    named: dict[str, Result] = {}
    for name, result in zip(names, listed, strict=True):
        named[unused_name(name, named)] = result
    return named


def unused_name(name: str, taken: Iterable[str]) -> str:
    """The name itself, or else "name (2)", "name (3)", ..."""
    used = set(taken)
    candidates = (name, *(f"{name} ({number})" for number in range(2, len(used) + 2)))
    return next(candidate for candidate in candidates if candidate not in used)
