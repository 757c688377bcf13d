"""The plan behind the selected point. It is the only plan that the browser is sent."""

from typing import Any

from dash import Dash, Input, Output, State, html, no_update

from frontier.app.components import button, card, graph, sends
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Choice, Data, chosen
from frontier.app.views.choose import describe
from frontier.files.formats.registry import FORMATS
from frontier.plots.plan import plan_figures
from frontier.plots.tables import point_text


def layout() -> html.Section:
    tools = [
        button(
            form.title[0].upper() + form.title[1:],
            "download",
            **sends("download", "plan", form.suffix),
        )
        for form in FORMATS
        if "plan" in form.downloads
    ]
    return card(html.Span(id="plan-title"), html.Div(id="plan"), tools=tools, id="plan-card")


def drawings(choice: Choice) -> list[Any]:
    figures = plan_figures(choice.result.problem, choice.point.solution)
    return [part for name, figure in figures.items() for part in (html.H3(name), graph(figure))]


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("plan", "children"),
        Output("plan-title", "children"),
        Output("point", "children"),
        Output("current", "data"),
        Input("choice", "data"),
        State("current", "data"),
        prevent_initial_call=True,
    )
    def show(data: Data | None, last: Data | None) -> Any:
        choice = chosen(workspace, data)
        if choice is None:
            return None, None, None, None
        current = choice.to_data() | {"values": dict(choice.point.values)}
        if current == last:
            return no_update, no_update, describe(choice), no_update
        title = f"Plan: {point_text(choice.result, choice.point)}"
        return drawings(choice), title, describe(choice), current
