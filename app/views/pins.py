"""Two pinned points side by side. They may come from different runs."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update

from frontier.app.components import button, card, hint, icon_button, notify, script, sends, table
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Choice, Data, chosen
from frontier.app.views.plan import drawings
from frontier.core.scale import label
from frontier.plots.style import number
from frontier.plots.tables import point_text

_LETTERS = "AB"


def layout() -> html.Div:
    stores = [dcc.Store("pin"), dcc.Store("pinned"), dcc.Store("pins", storage_type="session")]
    return html.Div([html.Div(id="side-by-side"), *stores], id="pins-card")


def pinned(workspace: Workspace, pins: list[Data] | None) -> dict[str, Choice]:
    choices = (choice for pin in pins or () if (choice := chosen(workspace, pin)))
    return dict(zip(_LETTERS, choices, strict=False))


def _differences(first: Choice, second: Choice) -> html.Div:
    def change(before: float, after: float) -> str:
        if before == after:
            return "same"
        share = f" ({abs(after / before - 1):.1%})" if before else ""
        return f"{'+' if after > before else '−'}{number(abs(after - before))}{share}"

    ours, theirs = first.point.values, second.point.values
    rows = [
        (label(name), number(ours[name]), number(theirs[name]), change(ours[name], theirs[name]))
        for name in ours
        if name in theirs and (ours[name] or theirs[name])
    ]
    return table(("", *_LETTERS, "From A to B"), rows)


def _column(letter: str, choice: Choice) -> html.Div:
    title = [
        html.Span(letter, className="letter"),
        html.Div([html.B(point_text(choice.result, choice.point)), hint(choice.record.name)]),
        icon_button("close", f"Unpin {letter}", **sends("pin", "remove", letter)),
    ]
    return html.Div([html.Div(title, className="pin-title"), *drawings(choice)])


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("pins", "data"),
        Input("pin", "data"),
        State("pins", "data"),
        State("current", "data"),
        prevent_initial_call=True,
    )
    def pin(action: Data, pins: list[Data] | None, current: Data | None) -> Any:
        kept = {letter: choice.to_data() for letter, choice in pinned(workspace, pins).items()}
        if action["name"] == "remove":
            return [data for letter, data in kept.items() if letter not in action["subject"]]
        choice = chosen(workspace, current)
        if choice is None or choice.to_data() in kept.values():
            return no_update
        if not kept:
            notify("Pinned as A. Now select another point and pin it too.", "blue")
        return [*kept.values(), choice.to_data()][-len(_LETTERS) :]

    @app.callback(
        Output("side-by-side", "children"),
        Output("pinned", "data"),
        Input("pins", "data"),
        Input("catalog", "data"),
        prevent_initial_call=True,
    )
    def show(pins: list[Data] | None, _: Any) -> Any:
        choices = pinned(workspace, pins)
        marks = [
            {"letter": letter, "run": choice.record.id, "values": dict(choice.point.values)}
            for letter, choice in choices.items()
        ]
        if not choices:
            return None, marks
        columns: list[Any] = [_column(letter, choice) for letter, choice in choices.items()]
        if len(choices) == 1:
            columns.append(html.Div(hint("Select another point and pin it."), className="vacant"))
        content = card(
            "Side by side",
            _differences(*choices.values()) if len(choices) == 2 else None,
            html.Div(columns, className="halves"),
            tools=[button("Unpin all", **sends("pin", "remove", _LETTERS))],
        )
        return content, marks

    app.clientside_callback(
        script("revealPins"),
        Input("pinned", "data"),
        State("pin", "data"),
        prevent_initial_call=True,
    )
