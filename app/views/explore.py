"""The Explore view: its heading, and the panels under it."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, dcc, html

from frontier.app.components import button, hint, sends
from frontier.app.runs.record import Record
from frontier.app.runs.runner import Runner
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data, Shown, on_show
from frontier.app.views import chart, choose, downloads, my_plan, pins, plan, points
from frontier.app.views.run_list import live_caption, progress_bar
from frontier.app.views.standing import how_sure
from frontier.app.wording import on_page
from frontier.core.result import Result
from frontier.core.scale import label
from frontier.core.scored_plan import score_current
from frontier.plots.style import number

_BADGES = {
    "running": ("Running", "blue"),
    "failed": ("Failed", "red"),
    "optimal": ("Proven best", "green"),
    "feasible": ("Not proven", "orange"),
    "infeasible": ("No plan exists", "red"),
    "unknown": ("No plan found", "orange"),
}
_NO_PLAN = {
    "infeasible": "It is proven that no plan keeps all rules and limits. Loosen one of them.",
    "unknown": "The search ended before it found a plan. Allow more time, or loosen a rule.",
}


def layout() -> html.Div:
    panels = {"choose": choose.layout(), "mine": my_plan.layout(), "points": points.layout()}
    names = {"choose": "Choose", "mine": "My plans", "points": "All plans"}
    tabs = dmc.Tabs(
        [
            dmc.TabsList([dmc.TabsTab(text, value=name) for name, text in names.items()]),
            *(dmc.TabsPanel(panel, value=name) for name, panel in panels.items()),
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
            html.Div([chart.layout(), aids, plan.layout(), pins.layout()], id="panels"),
            dcc.Store("current"),
        ],
        id="explore",
        className="view empty",
    )


def heading(record: Record, result: Result) -> list[Any]:
    problem = result.problem
    text, colour = _BADGES.get(record.state, _BADGES[result.status])
    limits = [f"{label(name)} at most {number(most)}" for name, most in result.limits.items()]
    badges = [
        dmc.Badge(text, color=colour, variant="light", tt="none"),
        *(dmc.Badge(limit, variant="default", tt="none") for limit in limits),
    ]
    about = f"{problem.title or problem.kind}: {problem.describe()}."
    title = html.Div([html.H1(record.name), *badges])
    if not result.points:
        return [title, hint(about), html.Div(_why_no_plan(record, result), className="no-plan")]
    notes = [hint(on_page(note)) for note in result.notes]
    state = live_caption(record) if record.active else hint(how_sure(result))
    return [
        title,
        html.Div([hint(about), state], className="about"),
        *([html.Div(notes, className="notes")] if notes else []),
    ]


def _why_no_plan(record: Record, result: Result) -> list[Any]:
    content: list[Any] = [html.P(on_page(note), className="error") for note in result.notes]
    content.append(html.P(_NO_PLAN.get(result.status)))
    if (today := score_current(result.problem)) and today.broken:
        content.append(
            hint(f"The order in your file breaks a rule too. {on_page(today.broken[0].sentence)}")
        )
    tools = [
        button("Change the problem", variant="filled", **sends("source", "run", record.id)),
        button("Report", "download", **sends("download", "result", ".html")),
    ]
    return [*content, html.Div(tools, className="tools")]


def _placeholder(record: Record | None) -> list[Any]:
    """What stands in for the whole view while there is nothing to draw."""
    if record and record.active:
        return [html.H1(f"Solving {record.name}"), progress_bar(record), live_caption(record)]
    start = button("Describe a problem", variant="filled", size="sm", **sends("go", "problem"))
    if record is None:
        return [html.H1("No run is shown"), hint("Tick a run in the list, or start one."), start]
    return [
        html.H1(f"{record.name} has no result"),
        html.P(on_page(record.caption), className="error"),
        start,
    ]


def connect(app: Dash, workspace: Workspace, runner: Runner) -> None:
    for panel in (chart, choose, downloads, my_plan, pins, points):
        panel.connect(app, workspace)
    plan.connect(app, workspace, runner)

    @app.callback(
        Output("heading", "children"),
        Output("explore", "className"),
        Input("focus", "data"),
        Input("catalog", "data"),
        Input("shown", "data"),
        prevent_initial_call=True,
    )
    def head(focus: Data | None, _: Any, shown: Shown | None) -> Any:
        record = workspace.get(focus["run"] if focus else None)
        result = workspace.result(record)
        if record is None or result is None:
            return _placeholder(record), "view empty"
        looks = "" if result.points else " planless" if on_show(workspace, shown) else " empty"
        return heading(record, result), f"view{looks}"
