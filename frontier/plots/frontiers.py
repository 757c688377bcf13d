"""Frontiers over the exact one, or over their bound."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from frontier.core.errors import unknown
from frontier.core.result import Point, Result
from frontier.core.scale import label
from frontier.plots.axes import Axes, axes_of, fits, hover_text
from frontier.plots.frontier_marks import Marks, mark_traces
from frontier.plots.runs import Results, Series, line_up
from frontier.plots.style import (
    GREY,
    Trace,
    legend_entry,
    literal,
    new_figure,
    number,
    short,
    titled,
    translucent,
)
from frontier.plots.tables import certainty, today_mark

_THIRD_OBJECTIVE = ("#f0b429", "#e8791a", "#c2479b", "#5b3fb8", "#22307a")[::-1]


def plot_frontier(
    results: Results,
    reference: Result | None = None,
    *,
    dominated: bool = True,
    log: bool = False,
    marks: Marks | None = None,
    colour_by: str | None = None,
) -> go.Figure:
    """Draw one result, several, or a dict of named ones, even of different problems.

    Proven points are filled circles, the others open diamonds; dominated points, which
    `all_levels` keeps, are pale. Without a proof, a band reaches down to the bound. Crosses along
    the bottom mark the reference's levels that a run misses. `marks` adds labelled plans, as in
    `{"Today": problem.evaluate(plan)}`; unless told, the plan that came with the file.
    `colour_by` colours the points by a third objective.
    """
    series = line_up(results, [reference])
    lead = series[0].result
    if colour_by and not any(colour_by in one.result.problem.objectives for one in series):
        raise unknown("objective to colour by:", colour_by, lead.problem.objectives)
    marks = today_mark(lead.problem) if marks is None else marks
    return frontier_figure(
        series, axes_of(lead), dominated=dominated, log=log, marks=marks, colour_by=colour_by
    )


def frontier_figure(
    series: Sequence[Series],
    axes: Axes,
    *,
    dominated: bool = True,
    log: bool = False,
    marks: Marks | None = None,
    colour_by: str | None = None,
) -> go.Figure:
    """Points carry their series' index as `meta`, and their own level as `customdata`."""
    drawn = {
        at: one
        for at, one in enumerate(series)
        if one.result.points and fits(one.result.points[0].values, axes)
    }
    native = [one for one in drawn.values() if one.result.objectives == axes]
    landmarks = {
        name: values
        for one in reversed(drawn.values())
        for name, values in one.result.details.get("landmarks", {}).items()
    }
    levels = [point.values[axes[0]] for one in drawn.values() for point in one.result.points]
    voids = [one for one in native if _voids(one, dominated)]
    traces = [
        *_backdrops(native, axes, dominated),
        *(_line(one, axes) for one in native),
        *(_points(one, at, axes, dominated, colour_by) for at, one in drawn.items()),
        *_key([one.result for one in drawn.values()], bool(voids)),
        *(_void_row(one, row, axes, dominated) for row, one in enumerate(voids)),
        *mark_traces({**landmarks, **(marks or {})}, axes, levels),
    ]
    rug = min(0.2, 0.04 * len(voids))
    return new_figure(
        traces,
        height=440,
        showlegend=True,
        xaxis=titled(label(axes[0]), anchor="y2" if voids else "y", **_whole_ticks(native, axes)),
        yaxis=titled(label(axes[1]), type="log" if log else "linear", domain=[rug, 1]),
        yaxis2={
            "domain": [0, rug or 0.01],
            "range": [len(voids) - 0.5, -0.5],
            "visible": False,
            "fixedrange": True,
        },
        annotations=_without_plans(series),
        **({"coloraxis": _colour_axis(colour_by)} if colour_by else {}),
    )


def _colour_axis(objective: str) -> dict[str, Any]:
    bar = {"title": {"text": label(objective), "side": "right"}, "thickness": 12, "outlinewidth": 0}
    return {"colorscale": list(_THIRD_OBJECTIVE), "colorbar": bar}


def _without_plans(series: Sequence[Series]) -> list[dict[str, Any]]:
    lines = [
        f"{short(one.name)}: {certainty(one.result)}" for one in series if not one.result.points
    ]
    place = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.9, "showarrow": False}
    return [{"text": "<br>".join(lines), **place}] if lines else []


def _whole_ticks(series: Sequence[Series], axes: Axes) -> dict[str, Any]:
    levels = [point.values[axes[0]] for one in series for point in one.result.points]
    few = levels and max(levels) - min(levels) < 10 and all(at == int(at) for at in levels)
    return {"dtick": 1} if few else {}


def _coordinates(points: Sequence[Point], axes: Axes) -> dict[str, list[float]]:
    return {
        "x": [point.values[axes[0]] for point in points],
        "y": [point.values[axes[1]] for point in points],
    }


def _counts(result: Result) -> bool:
    return result.problem.scale(result.objectives[0]).counts


def _backdrops(series: Sequence[Series], axes: Axes, dominated: bool) -> list[Trace]:
    """For each problem its exact frontier, if no run shows it, or else its band."""
    groups = {id(one.reference or one.result): one for one in reversed(series)}
    traces: list[Trace] = []
    for one in groups.values():
        best = one.reference or one.result
        if best.status != "optimal" and best.bounds:
            band = _band(best, one.colour if len(groups) > 1 else GREY, axes)
            traces.append(band | {"showlegend": not any("fill" in trace for trace in traces)})
        shown = any(other.result.points is best.points for other in series)
        if not shown and best.algorithm != "best known" and one.result.status != "optimal":
            name = "Exact frontier" if best.status == "optimal" else "Reference"
            traces.append(
                {
                    "type": "scatter",
                    **_coordinates(best.points if dominated else best.pareto, axes),
                    "name": name,
                    "mode": "lines+markers",
                    "line": {"color": GREY, "width": 1.5, "shape": _shape(best)},
                    "marker": {"size": 4},
                    "hovertemplate": hover_text(name, axes) + "<extra></extra>",
                }
            )
    return traces


def _shape(result: Result) -> str:
    """Where levels are not counted, a plan is the best known until the next one."""
    return "linear" if _counts(result) else "hv"


def _band(result: Result, colour: str, axes: Axes) -> Trace:
    points = result.points if result.all_levels else result.pareto
    found = [(point.values[axes[0]], point.values[axes[1]]) for point in points]
    bounds = [pair for pair in result.bounds if pair[0] >= found[0][0]] or list(result.bounds)
    found = [pair for pair in found if pair[0] <= bounds[-1][0]] or found[:1]
    found.append((bounds[-1][0], found[-1][1]))
    outline = [*found, *reversed(bounds)]
    return {
        "type": "scatter",
        "x": [level for level, _ in outline],
        "y": [value for _, value in outline],
        "name": "Gap to the bound",
        "mode": "lines",
        # Walked from right to left, a step holds each bound at the levels below its own.
        "line": {"width": 0, "shape": _shape(result)},
        "fill": "toself",
        "fillcolor": translucent(colour, 0.22),
        "hoverinfo": "skip",
    }


def _line(one: Series, axes: Axes) -> Trace:
    return {
        "type": "scatter",
        **_coordinates(one.result.pareto, axes),
        "name": short(one.name),
        "legendgroup": one.name,
        "mode": "lines",
        "line": {"color": one.colour, "width": 2, "shape": _shape(one.result)},
        "hoverinfo": "skip",
    }


def _points(one: Series, index: int, axes: Axes, dominated: bool, colour_by: str | None) -> Trace:
    result = one.result
    points = result.points if dominated else result.pareto
    size = 9 if len(points) <= 30 else 7 if len(points) <= 120 else 4
    third = colour_by if colour_by in result.points[0].values else None
    fill: Trace = {"color": one.colour}
    if third:
        fill = {"color": [point.values[third] for point in points], "coloraxis": "coloraxis"}
        size += 2
    unproven = "diamond" if third else "diamond-open"
    return {
        "type": "scatter",
        **_coordinates(points, axes),
        "meta": index,
        "customdata": [point.values[result.objectives[0]] for point in points],
        "name": short(one.name),
        "legendgroup": one.name,
        "showlegend": result.objectives != axes,
        "mode": "markers",
        "marker": {
            **fill,
            "size": size,
            "symbol": _one_or_each(["circle" if p.proven else unproven for p in points]),
            "opacity": _one_or_each([1.0 if point.efficient else 0.35 for point in points]),
            "line": {"width": 0 if size < 7 or third else 1.5, "color": one.colour},
        },
        "text": [
            ("Proven best" if point.proven else "Not proven")
            + ", dominated" * (not point.efficient)
            + (f"<br>{label(third)}: {number(point.values[third])}" if third else "")
            for point in points
        ],
        "hovertemplate": hover_text(one.name, axes) + "<br>%{text}<extra></extra>",
    }


def _one_or_each(values: list[Any]) -> Any:
    return values[0] if len(set(values)) == 1 else values


def _key(results: Sequence[Result], has_voids: bool) -> list[Trace]:
    """What the shapes mean."""
    proven = {point.proven for result in results for point in result.points}
    entries = (
        ("Proven", "circle", True in proven),
        ("Not proven", "diamond-open", False in proven),
        ("Void", "x-thin-open", has_voids),
    )
    return [
        legend_entry(name, symbol=symbol, color=GREY, size=8)
        for name, symbol, present in entries
        if present
    ]


def _voids(one: Series, dominated: bool) -> list[float]:
    if one.measures is None or one.reference is None:
        return []
    level = one.result.objectives[0]
    efficient = {point.values[level] for point in one.reference.pareto}
    return [at for at in one.measures.voids if dominated or at in efficient]


def _void_row(one: Series, row: int, axes: Axes, dominated: bool) -> Trace:
    levels = _voids(one, dominated)
    return {
        "type": "scatter",
        "x": levels,
        "y": [row] * len(levels),
        "yaxis": "y2",
        "name": f"Voids of {short(one.name)}",
        "legendgroup": one.name,
        "showlegend": False,
        "mode": "markers",
        "marker": {"symbol": "x-thin-open", "color": one.colour, "size": 6},
        "hovertemplate": f"<b>Void</b><br>{literal(one.name)} has no plan at "
        f"{label(axes[0]).lower()} %{{x:,}}<extra></extra>",
    }
