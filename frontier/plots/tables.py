"""The tables and sentences that the report and the dashboard share."""

from collections.abc import Sequence

from frontier.core.measures import EXPLANATIONS
from frontier.core.problem import Problem
from frontier.core.result import Point, Result
from frontier.core.scale import label
from frontier.core.table import Table
from frontier.plots.runs import Series
from frontier.plots.style import lower_bound, number

_NONE = "–"
MEASURES = {
    "Voids": EXPLANATIONS["void_ratio"],
    "Inferiority": EXPLANATIONS["inferiority"],
    "Percentile": EXPLANATIONS["percentile"] + " It needs a problem small enough to enumerate.",
    "Hypervolume": EXPLANATIONS["hypervolume_ratio"],
    "Time": EXPLANATIONS["seconds"],
}


def meanings(problem: Problem, objectives: Sequence[str]) -> str:
    """What objectives measure, for a reader who is new to them."""
    known = (name for name in objectives if name in problem.meanings)
    return " ".join(f"{label(name)}: {problem.meanings[name]}." for name in known)


def measures_table(series: Sequence[Series]) -> Table:
    return Table("Measures", ("Run", "Points", *MEASURES, "Reference"), tuple(map(_row, series)))


def _row(one: Series) -> tuple[str, ...]:
    start = one.name, f"{len(one.result.points):,}"
    seconds = f"{one.result.seconds:,.2f} s"
    measures = one.measures
    if measures is None:
        return *start, _NONE, _NONE, _NONE, _NONE, seconds, "none yet"
    return (
        *start,
        f"{len(measures.voids):,} ({measures.void_ratio:.0%})",
        _NONE if measures.inferiority is None else f"{measures.inferiority:,.2%}",
        _NONE if measures.percentile is None else f"{measures.percentile:.4f}",
        f"{measures.hypervolume_ratio:.2%}",
        seconds,
        "exact" if measures.reference_proven else "best known, not proven",
    )


def gap(result: Result, point: Point) -> float | None:
    """The share of a point's last objective that a better plan could save at most."""
    value = point.values[result.objectives[-1]]
    return None if point.bound is None else 1 - point.bound / value if value else 0.0


def certainty(result: Result) -> str:
    """How sure a frontier is, in a sentence."""
    if result.status == "optimal":
        whole = "Every point is proven, and none is missing."
        return whole if len(result.points) > 1 else "No better plan exists."
    gaps = list(result.gaps().values())
    floors = " or ".join(
        f"{label(name).lower()} below {lower_bound(value)}"
        for name, value in result.lower_bounds.items()
        if value > 0
    )
    never = f" No plan has {floors}." if floors else ""
    if not gaps:
        return f"Not proven: better plans may exist.{never}"
    if len(gaps) == 1:
        return f"Not proven: the gap to the bound is {gaps[0]:.2%}.{never}"
    return (
        f"Not proven: the gap to the bound is {sum(gaps) / len(gaps):.2%} on average "
        f"and {max(gaps):.2%} at worst.{never}"
    )


def point_text(result: Result, point: Point) -> str:
    """A point's objectives, as in "setups 12, usage 40.5"."""
    names = [*result.objectives, *(result.weights or ())]
    return ", ".join(f"{label(name).lower()} {number(point.values[name])}" for name in names)


def trade_off(axes: tuple[str, str]) -> str:
    return f"{label(axes[0])} against {label(axes[1]).lower()}"
