"""What if: the variants of a problem, and the words that tell them apart."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from frontier.app.editor_state import OpenedProblems, settings, with_setting
from frontier.app.selection import Data
from frontier.core.errors import InputError, shown
from frontier.core.names import split_names
from frontier.core.problem import Problem
from frontier.core.scale import label
from frontier.core.table import Cell
from frontier.files.families import family_files
from frontier.files.tables.sheet_sets import SETTINGS
from frontier.plots.style import number

MOST_VARIANTS = 24
LIMIT, RULE = "limit:", "rule:"
"""What is varied is a setting's name, or an objective or a rule behind one of these."""

_NONE = "none"
_RULES = {"due": "due dates", "release": "earliest dates", "forbidden": "forbidden changeovers"}

Traits: TypeAlias = dict[str, Cell]
"""A run's settings, rules and limits, by the words that stand before their values."""


class Variant(NamedTuple):
    problem: Problem
    limits: Mapping[str, float]

    def traits(self) -> Traits:
        data = self.problem.to_dict()
        found = {key: x for key, x in data.items() if isinstance(x, str | int | float)}
        for table in family_files(self.problem.kind).to_tables(data):
            if table.name == SETTINGS:
                found |= {str(row[0]): row[1] for row in table.rows if row[1] is not None}
        rules = self.problem.active_rules()
        return {
            **{label(key).lower(): value for key, value in found.items()},
            **{words: "kept" for rule, words in _RULES.items() if rule in rules},
            **{_at_most(name): most for name, most in self.limits.items()},
        }


def choices(edited: Data, objectives: Iterable[str], rules: Iterable[str]) -> list[Data]:
    """What can be varied, in groups for a select field."""
    groups = {
        "A setting": {name: label(name) for name in settings(edited)},
        "A limit": {LIMIT + name: f"{label(name)} at most" for name in objectives},
        "With and without": {RULE + r: _RULES[r].capitalize() for r in _RULES if r in rules},
    }
    return [
        {"group": group, "items": [{"value": key, "label": text} for key, text in items.items()]}
        for group, items in groups.items()
        if items
    ]


def variants_of(
    opened: OpenedProblems, edited: Data, limits: Mapping[str, float], vary: str | None, typed: str
) -> list[Variant]:
    """One for each typed value; the value "none" takes the setting or the limit away."""
    if not vary:
        return [Variant(opened.problem(edited), limits)]
    if vary.startswith(RULE):
        problem = opened.problem(edited)
        without = problem.replace(**{vary.removeprefix(RULE): None})
        return [Variant(problem, limits), Variant(without, limits)]
    name = vary.removeprefix(LIMIT)
    values = [None if x.lower() == _NONE else x for x in dict.fromkeys(split_names(typed))]
    if not 1 <= len(values) <= MOST_VARIANTS:
        raise InputError(
            f"“Values to try” has {len(values)} values for {label(name).lower()}. "
            f"Give 1 to {MOST_VARIANTS}, with commas between, or clear “Vary”."
        )
    if name == vary:
        notes: list[str] = []
        problems = [_with_setting(opened, edited, name, value, notes) for value in values]
        if len(problems) > 1 and all(x.to_dict() == problems[0].to_dict() for x in problems):
            same = f"Every value of “{label(name)}” gives the same problem."
            raise InputError(" ".join([same, *notes[:1]]))
        return [Variant(problem, limits) for problem in problems]
    problem, others = opened.problem(edited), {n: x for n, x in limits.items() if n != name}
    return [Variant(problem, others | ({name: _limit(x)} if x else {})) for x in values]


def _with_setting(
    opened: OpenedProblems, edited: Data, name: str, value: str | None, notes: list[str]
) -> Problem:
    try:
        return opened.problem(with_setting(edited, name, value), notes)
    except InputError as error:
        opened.problem(edited)  # a fault of the tables themselves is told as it is
        cause = str(error).partition(": ")[2] if str(error).startswith("Table") else error
        raise InputError(f"“Values to try” has {shown(value or _NONE)}: {cause}") from None


def _limit(text: str) -> float:
    try:
        most = float(text)
    except ValueError:
        most = math.nan
    if not math.isfinite(most):
        raise InputError(f"“Values to try” has {shown(text)}. Give numbers, or {_NONE}.")
    return most


def _at_most(objective: str) -> str:
    return f"{label(objective).lower()} ≤"


def differing(traits: Sequence[Traits]) -> list[str]:
    names = dict.fromkeys(name for known in traits for name in known)
    return [name for name in names if len({known.get(name) for known in traits}) > 1]


def in_words(name: str, value: Cell) -> str:
    """A trait, as in "buffer 2", "violations ≤ 0" or "no limit on violations"."""
    if value is None and name.endswith("≤"):
        return f"no limit on {name.removesuffix(' ≤')}"
    if value is None and name in _RULES.values():
        return f"without {name}"
    if name in _RULES.values():
        return f"with {name}"
    return f"{name} {number(value) if isinstance(value, int | float) else value or _NONE}"


def names_apart(variants: Sequence[Variant], earlier: Sequence[Variant]) -> list[list[str]]:
    """For each variant its limits, and what else differs among them and the earlier ones."""
    traits = [variant.traits() for variant in (*variants, *earlier)]
    varying = differing(traits)
    return [
        [
            in_words(name, known.get(name))
            for name in dict.fromkeys([*varying, *map(_at_most, variant.limits)])
        ]
        for variant, known in zip(variants, traits, strict=False)
    ]
