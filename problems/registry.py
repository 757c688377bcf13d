"""The one list of problem families. A family is imported only when it is used."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

from frontier.core.errors import InputError, shown, unknown
from frontier.core.problem import FORMAT, Example, Problem
from frontier.core.subclassing import FEASIBILITY, SCORING, redefined

KINDS = {
    "line": "Line",
    "resequencing": "Resequencing",
    "flowshop": "FlowShop",
    "flexible-flow-line": "FlexibleFlowLine",
    "buffered-flowshop": "BufferedFlowShop",
    "customer-orders": "CustomerOrders",
    "assembly-line": "AssemblyLine",
}


def family_module(kind: str, name: str) -> ModuleType:
    """A module from a family's folder, such as its `problem` or its `tables`."""
    if not isinstance(kind, str) or kind not in KINDS:
        raise unknown("kind of problem", kind, KINDS)
    return import_module(f"frontier.problems.{kind.replace('-', '_')}.{name}")


def family(kind: str) -> type[Problem]:
    found: type[Problem] = getattr(family_module(kind, "problem"), KINDS[kind])
    return found


def redefinitions(problem: Problem) -> list[str]:
    """The methods by which a subclass has changed its family's plans or scores."""
    if problem.kind not in KINDS:
        return []
    return redefined(type(problem), family(problem.kind), (*FEASIBILITY, *SCORING))


def problem_from_dict(data: Mapping[str, Any]) -> Problem:
    """Build a problem from the content of a problem file."""
    if not isinstance(data, Mapping) or "kind" not in data:
        raise InputError(f'A problem needs the key "kind", one of: {", ".join(KINDS)}.')
    check_format(data)
    return family(data["kind"]).from_dict(data)


def check_format(data: Mapping[str, Any]) -> None:
    version = data.get("format", FORMAT)
    if type(version) is not int or version < 1:
        raise InputError(f"format is {shown(version)}, but it must be the number {FORMAT}.")
    if version > FORMAT:
        raise InputError(
            f"format is {shown(version)}, but this release reads format {FORMAT}. "
            "Upgrade Frontier Explorer."
        )


@cache
def examples() -> dict[str, Example]:
    """The gallery of all families, by name."""
    return {example.name: example for kind in KINDS for example in family(kind).examples()}
