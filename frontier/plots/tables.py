"""The tables and sentences that the report and the dashboard share."""

import math
from collections.abc import Sequence

from frontier.core.measures import EXPLANATIONS
from frontier.core.problem import Problem
from frontier.core.result import Point, Result
from frontier.core.scale import label
from frontier.core.scored_plan import ScoredPlan, score_current
from frontier.core.table import Table
from frontier.plots.runs import Series
from frontier.plots.style import lower_bound, number

TODAY = "Today's plan"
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
    if math.isnan(measures.void_ratio):
        return *start, _NONE, _NONE, _NONE, _NONE, seconds, "has no plan"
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
    if not result.points:
        proven = result.status == "infeasible"
        return "No plan keeps the rules and limits." if proven else "No plan was found in time."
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
    across = ""
    if level_gaps := list(result.level_gaps().values()):
        first, last = (label(name).lower() for name in result.objectives)
        across = f" That is in {last}; in {first}, at equal {last}, it is {_spread(level_gaps)}."
    return f"Not proven: the gap to the bound is {_spread(gaps)}.{across}{never}"


def _spread(gaps: Sequence[float]) -> str:
    if len(gaps) == 1:
        return f"{gaps[0]:.2%}"
    return f"{sum(gaps) / len(gaps):.2%} on average and {max(gaps):.2%} at worst"


def standing(result: Result, point: Point) -> str:
    """What is proven about a point, in a sentence."""
    first, last = (label(result.objectives[at]).lower() for at in (0, -1))
    last = "the weighted sum" if result.weights else last
    if point.proven:
        is_pair = len(result.objectives) == 2
        return (
            f"Proven: no plan with the same {first} has lower {last}."
            if is_pair
            else "Proven best."
        )
    if point.bound is None:
        return "Not proven: a better plan may exist."
    across = result.level_gaps().get(point.values[result.objectives[0]])
    other = "" if across is None else f", or {across:.2%} in {first}"
    return f"At most {gap(result, point):.2%} is left to gain in {last}{other}."


def today_mark(problem: Problem, today: ScoredPlan | None = None) -> dict[str, dict[str, float]]:
    """`today`, or else the file's own order, as a mark. Its name says which rules it breaks."""
    today = today or score_current(problem)
    if today is None:
        return {}
    rules = ", ".join(label(breach.rule).lower() for breach in today.broken)
    return {f"{TODAY} (breaks: {rules})" if rules else TODAY: today.values}


def point_text(result: Result, point: Point) -> str:
    """A point's objectives, as in "setups 12, usage 40.5"."""
    names = [*result.objectives, *(result.weights or ())]
    return ", ".join(f"{label(name).lower()} {number(point.values[name])}" for name in names)


def trade_off(axes: tuple[str, str]) -> str:
    return f"{label(axes[0])} against {label(axes[1]).lower()}"
