"""The selected plan's run list, in the page and as a page to print."""

from typing import Any
from urllib.parse import urlencode

import flask
from dash import Dash, Input, Output, html

from frontier.app.components import icon
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data, chosen, todays_plan
from frontier.app.views.grids import table_grid
from frontier.plots.handover import print_view, run_list


def layout() -> html.Div:
    return html.Div(id="run-list")


def print_link() -> html.A:
    return html.A([icon("print"), "Print"], id="print", target="_blank", className="link-button")


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("run-list", "children"),
        Output("print", "href"),
        Input("current", "data"),
        Input("plan-tab", "value"),
        prevent_initial_call=True,
    )
    def fill(current: Data | None, tab: str) -> Any:
        choice = chosen(workspace, current)
        if choice is None:
            return None, None
        content = table_grid(run_list(choice.scored).table) if tab == "runs" else None
        return content, f"/print?{urlencode(choice.to_data())}"

    def print_page() -> flask.Response:
        asked = flask.request.args
        plan, level = asked.get("plan"), asked.get("level", type=float)
        choice = chosen(workspace, {"run": asked.get("run"), "plan": plan, "level": level})
        # Another plan must never be printed in place of the one that was asked for.
        if choice is None or choice.plan != plan or (not plan and choice.level != level):
            words = "This plan is no longer there. Select one in the dashboard, and print again.\n"
            return flask.Response(words, status=404, mimetype="text/plain")
        result = choice.result.with_source(choice.record.title)
        page = print_view(result, choice.point, todays_plan(workspace, choice))
        return flask.Response(page, mimetype="text/html")

    app.server.add_url_rule("/print", "print", print_page)
