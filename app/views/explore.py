"""The Explore view: its heading and the frontier chart, with the other panels around them."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html

from frontier.app.components import button, card, graph_config, hint, script, sends
from frontier.app.runs.record import Record
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data, Shown, chosen, on_show, series_of
from frontier.app.views import choose, downloads, my_plan, pins, plan, points
from frontier.app.views.run_list import live_caption, progress_bar
from frontier.core.result import Result
from frontier.plots.axes import axes_of, fits, spans_decades
from frontier.plots.frontiers import frontier_figure
from frontier.plots.tables import certainty, meanings, trade_off


def layout() -> html.Div:
    switches = [
        dmc.Switch(id="dominated", label="Dominated levels", size="xs", checked=True),
        dmc.Switch(id="log-axis", label="Log axis", size="xs", checked=False),
    ]
    chart = card(
        html.Span(id="chart-title"),
        html.Div(
            [dcc.Graph(id="frontier", config=graph_config(), responsive=True), html.Div(id="ring")],
            id="chart-area",
        ),
        hint(None, id="chart-hint"),
        tools=switches,
        id="chart-card",
    )
    tabs = dmc.Tabs(
        [
            dmc.TabsList(
                [dmc.TabsTab("Choose", value="choose"), dmc.TabsTab("My plan", value="mine")]
            ),
            dmc.TabsPanel(choose.layout(), value="choose"),
            dmc.TabsPanel(my_plan.layout(), value="mine"),
        ],
        value="choose",
        keepMountedMode="display-none",
    )
    aids = html.Section(tabs, className="card", id="aids-card")
    return html.Div(
        [
            html.Div(
                [html.Div(hint("Loading…"), id="heading"), downloads.layout()], className="heading"
            ),
            html.Div([chart, aids, plan.layout(), points.layout(), pins.layout()], id="panels"),
            *(dcc.Store(name) for name in ("chart", "chart-topic", "current")),
        ],
        id="explore",
        className="view empty",
    )


def _heading(record: Record, result: Result) -> list[Any]:
    problem = result.problem
    badge = ("Proven optimal", "green") if result.status == "optimal" else ("Not proven", "orange")
    unfinished = {"running": ("Running", "blue"), "failed": ("Failed", "red")}
    text, colour = unfinished.get(record.state, badge)
    notes = [hint(note) for note in result.notes]
    return [
        html.Div([html.H1(record.name), dmc.Badge(text, color=colour, variant="light", tt="none")]),
        hint(f"{problem.title or problem.kind}: {problem.describe()}."),
        live_caption(record) if record.active else hint(certainty(result)),
        *([html.Div(notes, className="notes")] if notes else []),
    ]


def _placeholder(record: Record | None) -> list[Any]:
    """What stands in for the whole view while there is nothing to draw."""
    if record and record.active:
        return [html.H1(f"Solving {record.name}"), progress_bar(record), live_caption(record)]
    start = button("Describe a problem", variant="filled", size="sm", **sends("go", "problem"))
    if record is None:
        return [html.H1("No run is shown"), hint("Tick a run in the list, or start one."), start]
    return [
        html.H1(f"{record.name} has no result"),
        html.P(record.caption, className="error"),
        start,
    ]


def connect(app: Dash, workspace: Workspace) -> None:
    for panel in (choose, downloads, my_plan, pins, plan, points):
        panel.connect(app, workspace)

    @app.callback(
        Output("heading", "children"),
        Output("explore", "className"),
        Input("focus", "data"),
        Input("catalog", "data"),
        prevent_initial_call=True,
    )
    def head(focus: Data | None, _: Any) -> Any:
        record = workspace.get(focus["run"] if focus else None)
        result = workspace.result(record)
        if record is None or result is None:
            return _placeholder(record), "view empty"
        return _heading(record, result), "view"

    @app.callback(
        Output("chart", "data"),
        Output("chart-title", "children"),
        Output("chart-hint", "children"),
        Output("dominated", "display"),
        Output("log-axis", "checked"),
        Input("frames", "data"),
        Input("focus-run", "data"),
        Input("dominated", "checked"),
        Input("log-axis", "checked"),
        Input("own-plan", "data"),
        State("shown", "data"),
        State("chart-topic", "data"),
        prevent_initial_call=True,
    )
    def draw(
        _: Any,
        focus: str | None,
        dominated: bool,
        log: bool,
        own: Data | None,
        shown: Shown,
        last_topic: str | None,
    ) -> Any:
        choice = chosen(workspace, {"run": focus})
        records = on_show(workspace, shown)
        if choice is None or not records:
            return None, None, None, "none", log
        axes = axes_of(choice.result)
        topic = repr((choice.record.title, axes))
        if topic != last_topic:
            log = spans_decades(choice.result)
        series = series_of(workspace, records, shown)
        marks = my_plan.marks(choice, own)
        figure = frontier_figure(series, axes, dominated=dominated, log=log, marks=marks)
        figure.update_layout(uirevision=repr((topic, log, sorted(shown))))
        chart = {"figure": figure, "axes": axes, "topic": topic, "runs": [r.id for r in records]}
        absent = [one.name for one in series if not fits(one.result.points[0].values, axes)]
        advice = f"Click a point for its plan. {meanings(choice.result.problem, axes)}"
        if absent:
            advice += f" Not drawn, for lack of these objectives: {'; '.join(absent)}."
        has_dominated = any(
            not point.efficient
            for one in series
            for point in (*one.result.points, *(one.reference or one.result).points)
        )
        return chart, trade_off(axes), advice, "block" if has_dominated else "none", log

    app.clientside_callback(
        script("composeChart"),
        Output("frontier", "figure"),
        Output("chart-topic", "data"),
        Input("chart", "data"),
        Input("pinned", "data"),
        Input("limits", "data"),
        State("chart-topic", "data"),
        prevent_initial_call=True,
    )
