"""How good the selected plan is, in a planner's words."""

import math
from collections.abc import Mapping
from statistics import fmean
from typing import Any

from dash import html

from frontier.app.components import button, hint, sends
from frontier.app.runs.record import Record
from frontier.app.selection import Choice
from frontier.app.wording import on_page
from frontier.core.even_mix import largest_deviation
from frontier.core.result import Point, Result
from frontier.core.scale import label
from frontier.plots.style import number
from frontier.plots.tables import gap

_LOOSE_GAP = 0.25


def main_objectives(result: Result) -> list[str]:
    return [*result.objectives, *(result.weights or ())]


def figures(values: Mapping[str, float]) -> html.Dl:
    """Objectives as large numbers."""
    items = [html.Div([html.Dt(label(name)), html.Dd(number(values[name]))]) for name in values]
    return html.Dl(items, className="figures")


def describe(choice: Choice) -> list[Any]:
    result, point = choice.result, choice.point
    main = main_objectives(result)
    hidden = {*main, *result.problem.constant_objectives()}
    rest = [f"{label(name)} {number(x)}" for name, x in point.values.items() if name not in hidden]
    deviation = largest_deviation(choice.scored)
    parts: list[Any] = [
        html.H3(choice.name, className="own-name") if choice.name else None,
        figures({name: point.values[name] for name in main}),
        hint(" · ".join(rest)) if rest else None,
        html.P(f"{deviation}.") if deviation else None,
        *(html.P(text, className="error") for text in broken_rules(choice)),
    ]
    if choice.plan:
        parts += savings(choice)
    elif len(result.points) > 1:
        parts += [html.P(certainty(choice)), html.P(next_step(choice), className="callout")]
    else:
        parts.append(html.P(certainty(choice), className="sole"))
    return parts


def broken_rules(choice: Choice) -> list[str]:
    """The rules of the problem, and the limits of the run, that a plan does not keep."""
    values = choice.point.values
    return [
        *(on_page(breach.sentence) for breach in choice.scored.broken),
        *(
            f"This plan has {label(name).lower()} {number(values[name])}, "
            f"above the run's limit of {number(most)}."
            for name, most in choice.result.limits.items()
            if values[name] > most
        ),
    ]


def awaits_bounds(record: Record, result: Result, point: Point) -> bool:
    """Whether the search goes on, and its bound is still too loose to say anything."""
    share = gap(result, point)
    return record.active and not point.proven and (share is None or share > _LOOSE_GAP)


def how_sure(result: Result) -> str:
    """Of a whole run that has plans."""
    if result.status == "optimal":
        return "No better plan exists."
    means = [
        fmean(gaps.values()) if gaps else None for gaps in (result.gaps(), result.level_gaps())
    ]
    room = _room(result, *means)
    average = " on average" * (len(result.points) > 1)
    return f"Better plans could cut {room}{average}." if room else "Better plans may exist."


def certainty(choice: Choice) -> str:
    result, point = choice.result, choice.point
    words = []
    if len(result.pareto) > 2 and point is choice.knee:
        words.append("This is the best balance.")
    if not point.efficient:
        words.append("Another plan is at least as good on both counts.")
    across = result.level_gaps().get(choice.level)
    if point.proven and len(result.objectives) == 1:
        words.append("Proven: no plan does better.")
    elif point.proven:
        first, last = (label(name).lower() for name in result.objectives)
        held = "these" if result.all_levels else "these or fewer"
        if not result.problem.scale(result.objectives[0]).counts:
            held = "this" if result.all_levels else "this or less"
        words.append(f"Proven: no plan with {held} {first} has lower {last}.")
    if awaits_bounds(choice.record, result, point):
        words.append("Bounds are still coming.")
    elif room := _room(result, None if point.proven else gap(result, point), across or None):
        words.append(f"Giving up nothing, a better plan could cut {room}.")
    elif not point.proven:
        words.append("Not proven: a better plan may exist.")
    return " ".join(words)


def _room(result: Result, down: float | None, across: float | None) -> str:
    """The gap in the last objective and in the first. A gap of 100% says nothing."""
    last = "the weighted sum" if result.weights else label(result.objectives[-1]).lower()
    gaps = (last, down), (label(result.objectives[0]).lower(), across)
    known = [(name, share) for name, share in gaps if share is not None]
    if all(share >= 1 for _, share in known):
        return ""
    return ", or ".join(
        f"{name} by at most {percent(share)}" if share < 1 else f"{name} by an unknown amount"
        for name, share in known
    )


def percent(share: float) -> str:
    """A gap, never rounded down, so that "at most" stays true."""
    return f"{math.ceil(round(share * 1e4, 6)) / 1e4:.2%}"


def next_step(choice: Choice) -> str:
    result = choice.result
    level, value = result.objectives
    first, last = label(level).lower(), label(value).lower()
    step = result.next_step(choice.point)
    if step is None:
        return f"Allowing more {first} buys nothing: no plan here has lower {last}."
    if result.problem.scale(level).counts and step[level] == 1:
        price = f"One more {first.removesuffix('s')}"
    else:
        price = f"Raising {first} by {number(step[level])}"
    share = -step[value] / choice.point.values[value]
    return f"{price} cuts {last} by {number(-step[value])} ({share:.{1 if share > 0.01 else 2}%})."


def savings(choice: Choice) -> list[html.P]:
    """What the run's plans gain on one of the planner's own, each with a button to show it."""
    result, own = choice.result, choice.point.values
    lines = []
    for name, point in result.savings_on(own).items():
        if point is not None:
            gain = own[name] - point.values[name]
            others = [label(other).lower() for other in result.objectives if other != name]
            text = f"Cut {label(name).lower()} by {number(gain)} ({gain / own[name]:.0%})"
            text += f" with no more {others[0]}." if others else "."
            link = sends("show-plan", "level", repr(point.values[result.objectives[0]]))
            show = button("Show", size="compact-xs", **link)
            lines.append(html.P([html.Span(text), show], className="callout"))
    return lines or [html.P("No plan of this run beats it.", className="callout")]
