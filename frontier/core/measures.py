"""How close a frontier comes to a reference.

Void ratio, inferiority and percentile follow McMullen; the other indicators come from moocore.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from math import inf, nan
from statistics import fmean

import numpy as np

from frontier.core.arrays import Batch, Floats
from frontier.core.errors import InputError
from frontier.core.goal import Goal, goal_for, weighted_goal, with_limits
from frontier.core.result import Point, Result

_HYPERVOLUME_CORNER = 1.1

MEASURES = ("void_ratio", "inferiority", "percentile", "hypervolume_ratio", "igd_plus", "epsilon")
EXPLANATIONS = {
    "void_ratio": "The share of the reference's levels at which the run has no point.",
    "inferiority": "How far above the reference the run lies, on average over shared levels.",
    "percentile": "The percentage of all solutions that do not beat the run at their own level.",
    "hypervolume_ratio": "The area that the run dominates, as a share of the reference's area.",
    "igd_plus": "The mean distance by which the run falls short of each reference point.",
    "epsilon": "The least shift that lets the run cover every reference point.",
    "seconds": "The time of the search alone, without imports and compiling.",
}


@dataclass(frozen=True)
class Measures:
    """Ratios are fractions. Indicators scale the reference's Pareto range to 0..1.

    A run without a plan is infinitely far away. Against a reference without one, all is NaN.
    """

    void_ratio: float
    inferiority: float | None
    """None if no level is shared. A level whose reference value is 0 counts only if it is met."""
    percentile: float | None
    """None unless the reference comes from a complete enumeration."""
    hypervolume: float
    hypervolume_ratio: float
    igd_plus: float
    epsilon: float
    reference_proven: bool
    """If False, the figures compare with the best known frontier, not the true one."""
    voids: tuple[float, ...] = field(repr=False)
    inferiority_by_level: Mapping[float, float] = field(repr=False)


def measure(found: Result, reference: Result) -> Measures:
    """Judge a frontier against a reference for the same problem and objectives."""
    import moocore

    _check_comparable(found, reference)
    ours, theirs = _by_level(found), _by_level(reference)
    voids = tuple(level for level in theirs if level not in ours)
    proven = reference.status in ("optimal", "infeasible")
    if not theirs:
        return Measures(nan, None, None, nan, nan, nan, nan, proven, (), {})
    if not ours:
        return Measures(1.0, None, None, 0.0, 0.0, inf, inf, proven, voids, {})
    excess = {
        level: (ours[level] - best) / abs(best) if best else 0.0
        for level, best in theirs.items()
        if level in ours and (best or not ours[level])
    }
    scaled = _scaled(_coordinates(found, found.pareto), reference)
    target = _scaled(_coordinates(reference, reference.pareto), reference)
    return Measures(
        void_ratio=len(voids) / len(theirs),
        inferiority=fmean(excess.values()) if excess else None,
        percentile=_percentile(found, reference),
        hypervolume=_hypervolume(scaled),
        hypervolume_ratio=_hypervolume(scaled) / _hypervolume(target),
        igd_plus=float(moocore.igd_plus(scaled, ref=target)),
        epsilon=float(moocore.epsilon_additive(scaled, ref=target)),
        reference_proven=proven,
        voids=voids,
        inferiority_by_level=excess,
    )


def hypervolume_over_time(found: Result, reference: Result) -> list[tuple[float, float]]:
    """(seconds, hypervolume ratio) at each moment of a run's history."""
    _check_comparable(found, reference)
    if not reference.points:
        return []
    whole = _hypervolume(_scaled(_coordinates(reference, reference.pareto), reference))
    seen: list[tuple[float, float]] = []
    curve = []
    for seconds, events in groupby(found.history, key=lambda event: event[0]):
        seen += [(level, value) for _, level, value in events]
        curve.append((seconds, _hypervolume(_scaled(np.array(seen), reference)) / whole))
    return curve


def goal_of(result: Result) -> Goal:
    if result.weights:
        goal = weighted_goal(result.problem, result.weights)
    else:
        goal = goal_for(result.problem, result.objectives, result.all_levels)
    return with_limits(goal, result.problem, result.limits)


def genes_of(result: Result) -> Batch:
    return np.stack([result.problem.encode(point.solution) for point in result.points])


def _check_comparable(found: Result, reference: Result) -> None:
    if (found.objectives, found.weights) != (reference.objectives, reference.weights):
        raise InputError(
            f"The run minimises {', '.join(found.objectives)}, but the reference "
            f"{', '.join(reference.objectives)}. Solve both with the same objectives and weights."
        )
    if found.limits != reference.limits:
        raise InputError("The run and the reference have different limits. Give both the same.")
    if found.problem is not reference.problem:
        ours, theirs = (run.problem.to_dict() | {"origin": None} for run in (found, reference))
        if ours != theirs:
            raise InputError("The run and the reference solve different problems. Use one problem.")


def _by_level(result: Result) -> dict[float, float]:
    level, value = result.objectives[0], result.objectives[-1]
    return {
        point.values[level] if level != value else 0: point.values[value] for point in result.points
    }


def _coordinates(result: Result, points: Iterable[Point]) -> Floats:
    names = result.objectives[0], result.objectives[-1]
    return np.array([[point.values[name] for name in names] for point in points], dtype=float)


def _scaled(coordinates: Floats, reference: Result) -> Floats:
    corners = _coordinates(reference, reference.pareto)
    low, span = corners.min(axis=0), np.ptp(corners, axis=0)
    # A reference of one point has no range, so distances become relative to its values.
    scaled: Floats = (coordinates - low) / np.where(span > 0, span, np.where(low, abs(low), 1))
    return scaled


def _hypervolume(scaled: Floats) -> float:
    import moocore

    return float(moocore.hypervolume(scaled, ref=[_HYPERVOLUME_CORNER] * 2))


def _percentile(found: Result, reference: Result) -> float | None:
    if reference.census is None:
        return None
    problem = found.problem
    levels, values = goal_of(found).split(problem.score_batch(genes_of(found)))
    better = reference.census.better_than(dict(zip(levels.tolist(), values.tolist(), strict=True)))
    return 100 - 100 * better / reference.census.total
