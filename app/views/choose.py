"""Help to choose: stepping along the frontier, the knee, and the best plan within limits."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update

from frontier.app.components import button, error_line, icon_button, sends, typed_number
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data, chosen
from frontier.core.errors import InputError
from frontier.core.scale import label
from frontier.plots.axes import axes_of

_LIMITS = ("first-limit", "second-limit")


def layout() -> html.Div:
    steps = [
        icon_button("left", "Previous plan", **sends("step", "previous")),
        icon_button("right", "Next plan", **sends("step", "next")),
        button("Best balance", **sends("step", "knee")),
        button("Pin", "pin", **sends("pin", "add")),
    ]
    limits = [
        dmc.NumberInput(id=name, size="xs", placeholder="No limit", hideControls=True, debounce=350)
        for name in _LIMITS
    ]
    return html.Div(
        [
            html.Div(id="point"),
            html.Div(steps, className="tools"),
            html.Div(limits, className="pair limits"),
            error_line("limit-error"),
            dcc.Store("step"),
            dcc.Store("limits"),
            dcc.Store("show-plan"),
        ],
        className="stack",
    )


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("selection", "data", allow_duplicate=True),
        Input("step", "data"),
        State("choice", "data"),
        State("dominated", "checked"),
        prevent_initial_call=True,
    )
    def step(action: Data, data: Data | None, dominated: bool) -> Any:
        choice = chosen(workspace, data)
        if choice is None:
            return no_update
        if action["name"] == "knee":
            return {"run": choice.record.id}
        result = choice.result
        sign = 1 if action["name"] == "next" else -1
        beyond = (
            point
            for point in (result.points if dominated else result.pareto)[::sign]
            if sign * (point.values[result.objectives[0]] - choice.level) > 0
        )
        return choice.to_data(next(beyond, None))

    @app.callback(
        Output("selection", "data", allow_duplicate=True),
        Input("show-plan", "data"),
        State("focus", "data"),
        prevent_initial_call=True,
    )
    def show_plan(action: Data, focus: Data) -> Any:
        name, subject = action["name"], action["subject"]
        return {"run": focus["run"], name: float(subject) if name == "level" else subject}

    @app.callback(
        *(Output(name, prop) for prop in ("label", "value") for name in _LIMITS),
        Input("chart-topic", "data"),
        State("choice", "data"),
        prevent_initial_call=True,
    )
    def name_limits(_: str | None, data: Data | None) -> Any:
        choice = chosen(workspace, data)
        if choice is None:
            return no_update
        return *(f"{label(name)} at most" for name in axes_of(choice.result)), "", ""

    @app.callback(
        Output("selection", "data", allow_duplicate=True),
        Output("limits", "data"),
        Output("limit-error", "children"),
        *(Input(name, "value") for name in _LIMITS),
        State("choice", "data"),
        prevent_initial_call=True,
    )
    def limit(first: Any, second: Any, data: Data | None) -> Any:
        choice = chosen(workspace, data)
        if choice is None:
            return no_update, None, None
        typed = zip(axes_of(choice.result), (first, second), strict=True)
        limits = {name: value for name, x in typed if (value := typed_number(x)) is not None}
        try:
            best = choice.to_data(choice.result.best_within(**limits)) if limits else no_update
        except InputError as error:
            return no_update, limits, str(error).replace("No point", "No plan here")
        return best, limits, None
