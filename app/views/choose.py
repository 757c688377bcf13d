"""Help to choose: what the selected point is, the knee, limits, and what one more step buys."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update

from frontier.app.components import button, error_line, hint, icon_button, sends, typed_number
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Choice, Data, chosen
from frontier.core.errors import InputError
from frontier.core.scale import label
from frontier.plots.axes import axes_of
from frontier.plots.style import lower_bound, number
from frontier.plots.tables import gap

_LIMITS = ("first-limit", "second-limit")


def layout() -> html.Div:
    steps = [
        icon_button("left", "Previous point", **sends("step", "previous")),
        icon_button("right", "Next point", **sends("step", "next")),
        button("Go to the knee", **sends("step", "knee")),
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
            html.Div([html.H3("Best within a limit"), *limits], className="pair limits"),
            error_line("limit-error"),
            dcc.Store("step"),
            dcc.Store("limits"),
        ],
        className="stack",
    )


def figures(values: dict[str, float]) -> html.Dl:
    """Objectives as large numbers."""
    items = [html.Div([html.Dt(label(name)), html.Dd(number(values[name]))]) for name in values]
    return html.Dl(items, className="figures")


def describe(choice: Choice) -> list[Any]:
    result, point = choice.result, choice.point
    main = [*result.objectives, *(result.weights or ())]
    hidden = {*main, *result.problem.constant_objectives()}
    rest = [f"{label(name)} {number(x)}" for name, x in point.values.items() if name not in hidden]
    return [
        figures({name: point.values[name] for name in main}),
        *([hint(" · ".join(rest))] if rest else []),
        html.P(_standing(choice), className="sole" if len(result.points) == 1 else None),
        *([html.P(_next_step(choice), className="callout")] if len(result.points) > 1 else []),
    ]


def _standing(choice: Choice) -> str:
    result, point = choice.result, choice.point
    last = "a weighted sum" if result.weights else label(result.objectives[-1]).lower()
    words = []
    if len(result.pareto) > 2 and point is result.knee():
        words.append("This is the knee, where the frontier bends most.")
    if not point.efficient:
        words.append("Dominated: another point is at least as good on both counts.")
    at_level = " at this level" * (len(result.objectives) == 2)
    if point.proven:
        words.append(f"Proven: no plan does better{at_level}.")
    elif point.bound is not None:
        words.append(
            f"No plan has {last} below {lower_bound(point.bound)}{at_level}, "
            f"so at most {gap(result, point):.2%} is left to gain."
        )
    else:
        words.append("Not proven: a better plan may exist.")
    return " ".join(words)


def _next_step(choice: Choice) -> str:
    result = choice.result
    level, value = result.objectives
    first, last = label(level).lower(), label(value).lower()
    step = result.next_step(choice.point)
    if step is None:
        return f"Allowing more {first} buys nothing: no point has lower {last}."
    if result.problem.scale(level).counts and step[level] == 1:
        price = f"One more {first.removesuffix('s')}"
    else:
        price = f"Raising {first} by {number(step[level])}"
    share = -step[value] / choice.point.values[value]
    return f"{price} cuts {last} by {number(-step[value])} ({share:.{1 if share > 0.01 else 2}%})."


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
            return choice.to_data(choice.result.knee())
        result = choice.result
        sign = 1 if action["name"] == "next" else -1
        beyond = (
            point
            for point in (result.points if dominated else result.pareto)[::sign]
            if sign * (point.values[result.objectives[0]] - choice.level) > 0
        )
        return choice.to_data(next(beyond, None))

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
            return no_update, limits, str(error)
        return best, limits, None
