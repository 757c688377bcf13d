"""Two pinned plans side by side. They may come from different runs of one problem."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update

from frontier.app.components import button, card, hint, icon_button, notify, script, sends, table
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Choice, Data, chosen
from frontier.app.views.pictures import drawings
from frontier.app.views.standing import broken_rules
from frontier.core.scale import label
from frontier.plots.style import number
from frontier.plots.tables import point_text

_LETTERS = "AB"


def layout() -> html.Div:
    stores = [dcc.Store("pin"), dcc.Store("pinned"), dcc.Store("pins", storage_type="session")]
    return html.Div([html.Div(id="side-by-side"), *stores], id="pins-card")


def _pins_for(workspace: Workspace, pins: list[Data] | None, run: str | None) -> list[Data]:
    """Each problem has its own pins. A problem is known by its name, as on the chart."""
    record = workspace.get(run)
    return [
        pin
        for pin in pins or ()
        if record and (other := workspace.get(pin["run"])) and other.title == record.title
    ]


def pinned(workspace: Workspace, pins: list[Data] | None, run: str | None) -> dict[str, Choice]:
    """The pinned plans of a run's problem, by letter."""
    choices = (
        choice
        for pin in _pins_for(workspace, pins, run)
        if (choice := chosen(workspace, pin)) and choice.plan == pin.get("plan")
    )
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
    source = " · ".join(filter(None, [choice.name, choice.record.name]))
    title = [
        html.Span(letter, className="letter"),
        html.Div([html.B(point_text(choice.result, choice.point)), hint(source)]),
        icon_button("close", f"Unpin {letter}", **sends("pin", "remove", letter)),
    ]
    broken = [html.P(text, className="error") for text in broken_rules(choice)]
    return html.Div([html.Div(title, className="pin-title"), *broken, *drawings(choice)])


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("pins", "data"),
        Input("pin", "data"),
        State("pins", "data"),
        State("current", "data"),
        prevent_initial_call=True,
    )
    def pin(action: Data, pins: list[Data] | None, current: Data | None) -> Any:
        choice = chosen(workspace, current)
        if choice is None:
            return no_update
        ours = _pins_for(workspace, pins, choice.record.id)
        others = [pin for pin in pins or () if pin not in ours and workspace.get(pin["run"])]
        kept = {at: one.to_data() for at, one in pinned(workspace, ours, choice.record.id).items()}
        if action["name"] == "remove":
            return others + [data for at, data in kept.items() if at not in action["subject"]]
        if choice.to_data() in kept.values():
            return no_update
        if not kept:
            notify("Pinned as A. Now select another plan and pin it too.", "blue")
        return others + [*kept.values(), choice.to_data()][-len(_LETTERS) :]

    @app.callback(
        Output("side-by-side", "children"),
        Output("pinned", "data"),
        Input("pins", "data"),
        Input("focus-run", "data"),
        Input("catalog", "data"),
        Input("plans-changed", "data"),
        prevent_initial_call=True,
    )
    def show(pins: list[Data] | None, run: str | None, *_: Any) -> Any:
        choices = pinned(workspace, pins, run)
        marks = [
            {"letter": letter, "run": choice.record.id, "values": dict(choice.point.values)}
            for letter, choice in choices.items()
        ]
        if not choices:
            return None, marks
        columns: list[Any] = [_column(letter, choice) for letter, choice in choices.items()]
        if len(choices) == 1:
            columns.append(html.Div(hint("Select another plan and pin it."), className="vacant"))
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
