"""The selected plan: its picture, and the tabs that work on it. Only the open tab is drawn."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update

from frontier.app.components import script
from frontier.app.runs.runner import Runner
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data, chosen
from frontier.app.views import adjust, downloads, hand_over, plan_again, what_moved
from frontier.app.views.pictures import drawings
from frontier.app.views.standing import describe
from frontier.plots.tables import point_text

_TABS = {"picture": "Picture", "adjust": "Adjust", "runs": "Run list", "again": "Plan again"}


def layout() -> html.Section:
    panels = {
        "picture": html.Div(id="plan"),
        "adjust": adjust.layout(),
        "runs": hand_over.layout(),
        "again": [plan_again.layout(), what_moved.layout()],
    }
    head = [
        dmc.TabsList([dmc.TabsTab(text, value=name) for name, text in _TABS.items()]),
        html.H2(id="plan-title"),
        html.Div([hand_over.print_link(), downloads.plan_menu()], className="tools"),
    ]
    tabs = dmc.Tabs(
        [html.Header(head), *(dmc.TabsPanel(panel, value=name) for name, panel in panels.items())],
        id="plan-tab",
        value="picture",
        keepMountedMode="display-none",
    )
    return html.Section([tabs, dcc.Store("drawn")], className="card", id="plan-card")


def connect(app: Dash, workspace: Workspace, runner: Runner) -> None:
    for panel in (adjust, hand_over, what_moved):
        panel.connect(app, workspace)
    plan_again.connect(app, workspace, runner)

    @app.callback(
        Output("plan-title", "children"),
        Output("point", "children"),
        Output("current", "data"),
        Input("choice", "data"),
        State("current", "data"),
        prevent_initial_call=True,
    )
    def name(data: Data | None, last: Data | None) -> Any:
        choice = chosen(workspace, data)
        if choice is None:
            return None, None, None
        title = f"{choice.name or 'Plan'}: {point_text(choice.result, choice.point)}"
        return title, describe(choice), no_update if choice.identity == last else choice.identity

    @app.callback(
        Output("plan", "children"),
        Output("drawn", "data"),
        Input("choice", "data"),
        Input("plan-tab", "value"),
        State("drawn", "data"),
        prevent_initial_call=True,
    )
    def draw(data: Data | None, tab: str, last: Data | None) -> Any:
        choice = chosen(workspace, data)
        if choice and choice.identity == last:
            return no_update
        return (drawings(choice), choice.identity) if choice and tab == "picture" else (None, None)

    app.clientside_callback(
        script("revealPlan"),
        Input("plan-tab", "value"),
        Input("focus-run", "data"),
        prevent_initial_call=True,
    )
