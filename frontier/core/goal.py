"""What a run minimises: a pair of objectives, one objective, or a weighted sum."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Floats, Ints, Scores
from frontier.core.errors import InputError, shown, unknown
from frontier.core.frozen import is_number, plain, plain_number
from frontier.core.problem import Problem
from frontier.core.scale import Scale

WEIGHTED = "weighted"


class Limit(NamedTuple):
    """The most that one objective may be."""

    shown: float
    """As the user gave it."""
    column: int
    raw: int
    """The largest whole raw score that is admitted."""
    scale: Scale

    def excess(self, scores: Scores) -> Floats:
        """By row, how far the score lies above it, relative to its size."""
        raw = scores[:, self.column]
        if raw.dtype.kind == "f":
            shown = (raw * self.scale.factor + self.scale.offset) / self.scale.divisor
            over: Floats = np.maximum(shown - self.shown, 0) / (1 + abs(self.shown))
        else:
            over = np.maximum(raw - self.raw, 0) / (1.0 + abs(self.raw))
        return over


@dataclass(frozen=True, eq=False)
class Goal:
    """Turns raw scores into a raw *level* and a raw *value* to minimise at that level.

    With one objective or a weighted sum, every solution has level 0.
    """

    objectives: tuple[str, ...]
    all_levels: bool
    level_column: int | None
    coefficients: Ints
    """`value = scores @ coefficients`, in the order of the problem's objectives."""
    level_scale: Scale
    value_scale: Scale
    involved: tuple[str, ...]
    """The problem's objectives that matter here; for a sum, those with a positive weight."""
    weights: Mapping[str, float] | None = None
    limits: Mapping[str, Limit] = field(default_factory=dict)
    """By objective. Only plans within all of them count, for points and for bounds."""

    @property
    def shown_limits(self) -> dict[str, float]:
        return {name: limit.shown for name, limit in self.limits.items()}

    def excess(self, scores: Scores) -> Floats:
        """By row of raw scores, how far it lies beyond the limits: 0 within them."""
        return sum((limit.excess(scores) for limit in self.limits.values()), np.zeros(len(scores)))

    @property
    def is_pair(self) -> bool:
        return self.level_column is not None

    @property
    def rows(self) -> Ints:
        """`level, value = rows @ scores`, for kernels. The first row is 0 unless it is a pair."""
        level = np.arange(len(self.coefficients)) == self.level_column
        return np.stack([level.astype(np.int64), self.coefficients])

    def split(self, scores: Scores) -> tuple[Scores, Scores]:
        """The levels and values of rows of raw scores."""
        if self.weights and np.any(np.abs(scores) @ self.coefficients.astype(float) > 2.0**62):
            raise InputError("The weighted sum is too large to hold exactly. Use rounder weights.")
        values = scores @ self.coefficients
        if self.level_column is None:
            return np.zeros_like(values), values
        return scores[:, self.level_column], values


def goal_for(problem: Problem, objectives: Sequence[str], all_levels: bool = False) -> Goal:
    names = tuple(objectives)
    for name in names:
        if name not in problem.objectives:
            raise unknown(f"objective for {problem.kind}:", name, problem.objectives)
    if len(names) not in (1, 2) or len(set(names)) != len(names):
        raise InputError(
            f"The objectives are {shown(list(names))}, but a run takes one, or two different "
            f"ones, as in {','.join(problem.objectives[:2])}."
        )
    is_pair = len(names) == 2
    return Goal(
        objectives=names,
        all_levels=bool(all_levels) and is_pair,
        level_column=problem.objectives.index(names[0]) if is_pair else None,
        coefficients=np.array([name == names[-1] for name in problem.objectives], dtype=np.int64),
        level_scale=problem.scale(names[0]),
        value_scale=problem.scale(names[-1]),
        involved=names,
    )


def weighted_goal(problem: Problem, weights: Mapping[str, float]) -> Goal:
    exact = {name: _exact_weight(problem, name, weight) for name, weight in weights.items()}
    if not any(exact.values()):
        raise InputError(f"No weight is above 0. Give one, as in {problem.objectives[0]}=1.")
    scales = {name: problem.scale(name) for name in problem.objectives}
    steps = [exact.get(name, 0) * scale.step for name, scale in scales.items()]
    offset = sum(
        weight * Fraction(scales[name].offset, scales[name].divisor)
        for name, weight in exact.items()
    )
    common = math.lcm(*(step.denominator for step in steps))
    if max(steps) * common > 2**60:
        raise InputError(f"The weights {shown(dict(weights))} have too many digits. Round them.")
    divisor = math.lcm(common, Fraction(offset).denominator)
    return Goal(
        objectives=(WEIGHTED,),
        all_levels=False,
        level_column=None,
        coefficients=np.array([int(step * common) for step in steps], dtype=np.int64),
        level_scale=Scale(),
        value_scale=Scale(divisor // common, int(offset * divisor), divisor),
        involved=tuple(name for name in problem.objectives if exact.get(name)),
        weights={name: float(plain_number(weight)) for name, weight in weights.items()},
    )


def with_limits(goal: Goal, problem: Problem, limits: Mapping[str, float]) -> Goal:
    """The same goal for the plans at or under these values."""
    return replace(
        goal, limits={name: _limit(problem, name, most) for name, most in limits.items()}
    )


def _limit(problem: Problem, name: str, most: float) -> Limit:
    if name not in problem.objectives:
        raise unknown(f"objective to limit for {problem.kind}:", name, problem.objectives)
    most = plain_number(most)
    if not is_number(most) or not abs(most) < 1e300:
        raise InputError(f"The limit on {name} is {shown(most)}. Give a finite number.")
    scale, most = problem.scale(name), plain(float(most))
    raw = math.floor((Fraction(most) * scale.divisor - scale.offset) / scale.factor)
    raw += scale.value(raw + 1) <= most  # a value admits itself, though it is rounded as a float
    return Limit(most, problem.objectives.index(name), max(-(2**62), min(raw, 2**62)), scale)


def in_words(limits: Mapping[str, float]) -> str:
    """Limits as in "setups at most 40 and violations at most 0"."""
    return " and ".join(f"{name} at most {most:.12g}" for name, most in limits.items())


def _exact_weight(problem: Problem, name: str, weight: float) -> Fraction:
    if name not in problem.objectives:
        raise unknown(f"objective for {problem.kind}:", name, problem.objectives)
    weight = plain_number(weight)
    if not (is_number(weight) or isinstance(weight, bool)) or not 0 <= weight < math.inf:
        raise InputError(f"The weight of {name} is {shown(weight)}. Give a number of 0 or more.")
    written = Fraction(repr(float(weight)))
    simple = written.limit_denominator(10**6)  # so that 1/3 stays a third
    return simple if float(simple) == float(weight) else written


def default_objectives(problem: Problem) -> tuple[tuple[str, ...], str | None]:
    """The first two objectives that vary, and a note if they are not the family's default."""
    constant = problem.constant_objectives()
    default = problem.objectives[:2]
    chosen = tuple(name for name in problem.objectives if name not in constant)[:2]
    if chosen == default:
        return default, None
    if not chosen:
        return default, "Every plan scores the same, so there is one point."
    fixed = [name for name in default if name in constant]
    reason = f"{' and '.join(fixed)} {'is' if len(fixed) == 1 else 'are'} the same for every plan"
    if len(chosen) == 1:
        return chosen, f"Only {chosen[0]} is minimised, giving one point: {reason}."
    return chosen, f"The objectives are {' and '.join(chosen)}: {reason}."
