"""The frontier chart. `assets/chart.js` adds the selection, pins, limits and own plans to it."""

import textwrap
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, dcc, html
from dash.exceptions import PreventUpdate

from frontier.app.components import aria, card, graph_config, hint, script
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data, Shown, on_show, series_of
from frontier.core.result import Result
from frontier.core.scale import label
from frontier.plots.axes import Axes, axes_of, fits, spans_decades
from frontier.plots.frontiers import frontier_figure
from frontier.plots.style import literal
from frontier.plots.tables import trade_off


def layout() -> html.Section:
    tools = [
        dmc.Select(
            id="colour-by",
            placeholder="Colour by",
            size="xs",
            w=216,
            clearable=True,
            **aria("Colour by"),
        ),
        dmc.Switch(id="dominated", label="Beaten plans", size="xs", checked=True),
        dmc.Switch(id="log-axis", label="Log axis", size="xs", checked=False),
    ]
    plot = dcc.Graph(id="frontier", config=graph_config(), responsive=True)
    return card(
        [html.Span(id="chart-title"), html.Span("Each dot is a plan.", className="hint")],
        html.Div([plot, html.Div(id="own-marks"), html.Div(id="ring")], id="chart-area"),
        hint(None, id="chart-hint"),
        *(dcc.Store(name) for name in ("chart", "chart-topic", "axis-choice")),
        tools=tools,
        id="chart-card",
    )


def _axis_title(result: Result, name: str, letters: int) -> str:
    meaning = result.problem.meanings.get(name)
    words = f"{label(name)}: {meaning}" if meaning else label(name)
    return "<br>".join(map(literal, textwrap.wrap(words, letters)))


def _third_objectives(result: Result, axes: Axes) -> list[str]:
    constant = result.problem.constant_objectives()
    return [name for name in result.problem.objectives if name not in {*axes, *constant}]


def _absences(workspace: Workspace, shown: Shown, axes: Axes) -> str:
    """Why ticked runs are not on the chart."""
    reasons = []
    for record in filter(None, map(workspace.get, shown)):
        result = workspace.result(record)
        if result and not result.points:
            why = "no plan exists" if result.status == "infeasible" else "no plan was found"
            reasons.append(f"{record.name} ({why})")
        elif result and not fits(result.points[0].values, axes):
            reasons.append(f"{record.name} (it lacks these objectives)")
    return f"Not drawn: {'; '.join(reasons)}." if reasons else ""


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        output={
            "chart": Output("chart", "data"),
            "title": Output("chart-title", "children"),
            "absences": Output("chart-hint", "children"),
            "log": Output("log-axis", "checked"),
            "picked": Output("axis-choice", "data"),
            "thirds": Output("colour-by", "data"),
            "third": Output("colour-by", "value"),
            "displays": [Output(name, "display") for name in ("dominated", "colour-by")],
        },
        inputs={
            "_": Input("frames", "data"),
            "focus": Input("focus-run", "data"),
            "dominated": Input("dominated", "checked"),
            "log": Input("log-axis", "checked"),
            "third": Input("colour-by", "value"),
        },
        state={"shown": State("shown", "data"), "picked": State("axis-choice", "data")},
        prevent_initial_call=True,
    )
    def draw(
        _: Any,
        focus: str | None,
        dominated: bool,
        log: bool,
        third: str | None,
        shown: Shown,
        picked: Data | None,
    ) -> Data:
        records = on_show(workspace, shown)
        if not records:
            raise PreventUpdate
        lead = next((record for record in records if record.id == focus), records[0])
        series = series_of(workspace, records, shown)
        result = series[records.index(lead)].result
        axes = axes_of(result)
        topic, thirds = repr((lead.title, axes)), _third_objectives(result, axes)
        picked = dict(picked or {})  # the scale is automatic until the user picks one
        if "log-axis.checked" in ctx.triggered_prop_ids:
            picked[topic] = log
        log = picked.get(topic, spans_decades(result, *(one.result for one in series)))
        third = third if third in thirds else None
        figure = frontier_figure(series, axes, dominated=dominated, log=log, colour_by=third)
        figure.update_layout(
            uirevision=repr((topic, log, sorted(shown))),
            xaxis_title={"text": _axis_title(result, axes[0], 90), "font_size": 12, "standoff": 6},
            yaxis_title={"text": _axis_title(result, axes[1], 44), "font_size": 12},
        )
        has_dominated = any(
            not point.efficient
            for one in series
            for point in (*one.result.points, *(one.reference or one.result).points)
        )
        chart = {
            "figure": figure,
            "axes": axes,
            "topic": topic,
            "runs": [record.id for record in records],
            "flipped": lead.id if log != spans_decades(result) else None,
        }
        return {
            "chart": chart,
            "title": trade_off(axes),
            "absences": _absences(workspace, shown, axes),
            "log": log,
            "picked": picked,
            "thirds": [{"value": n, "label": f"Colour by {label(n).lower()}"} for n in thirds],
            "third": third,
            "displays": ["block" if needed else "none" for needed in (has_dominated, thirds)],
        }

    app.clientside_callback(
        script("composeChart"),
        Output("frontier", "figure"),
        Output("chart-topic", "data"),
        *(Input(name, "data") for name in ("chart", "pinned", "limits", "own-plans")),
        State("chart-topic", "data"),
        prevent_initial_call=True,
    )
