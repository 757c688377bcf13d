"""Which objectives a frontier is drawn on, on which scale, and where it is then seen to bend."""

import math
from collections.abc import Mapping
from typing import TypeAlias

from frontier.core.result import Point, Result
from frontier.core.scale import label
from frontier.plots.style import literal

Axes: TypeAlias = tuple[str, str]

_RANGE_FOR_LOG = 30


def axes_of(result: Result) -> Axes:
    """A result's objectives; one objective or a weighted sum is drawn beside another."""
    if len(result.objectives) == 2:
        return result.objectives[0], result.objectives[1]
    problem = result.problem
    constant = problem.constant_objectives()
    others = sorted(problem.objectives, key=lambda name: name in constant)
    names = [*dict.fromkeys([*(result.weights or result.objectives), *others])]
    return names[0], names[min(1, len(names) - 1)]


def fits(values: Mapping[str, float], axes: Axes) -> bool:
    return axes[0] in values and axes[1] in values


def hover_text(title: str, axes: Axes) -> str:
    return (
        f"<b>{literal(title)}</b><br>{label(axes[0])}: %{{x:,.10~r}}"
        f"<br>{label(axes[1])}: %{{y:,.7~r}}"
    )


def spans_decades(result: Result, *others: Result) -> bool:
    """Whether the second objective varies so much that only a log axis shows it.

    Give all results of the chart: a run with a narrow range then never undoes the log axis.
    """
    name = result.objectives[-1]
    points = (point for one in (result, *others) for point in one.pareto)
    values = [point.values[name] for point in points if name in point.values]
    return len(result.objectives) == 2 and 0 < _RANGE_FOR_LOG * min(values, default=0) < max(values)


def visible_knee(result: Result, log: bool) -> Point:
    """The point furthest below the line between the frontier's ends, as they are drawn."""
    points = result.pareto
    if not log or len(points) < 3 or points[-1].values[result.objectives[-1]] <= 0:
        return result.knee()
    first, last = result.objectives
    width = points[-1].values[first] - points[0].values[first]
    height = math.log(points[0].values[last] / points[-1].values[last]) or 1
    return min(
        points,
        key=lambda point: point.values[first] / width + math.log(point.values[last]) / height,
    )
