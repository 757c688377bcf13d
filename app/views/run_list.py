"""The list of runs at the side: show, stop, rename and delete."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update, set_props

from frontier.app.components import aria, button, hint, icon_button, script, sends
from frontier.app.runs.record import Record
from frontier.app.runs.runner import Runner, RunRequest
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data, Shown, showing
from frontier.app.wording import on_page
from frontier.core.errors import InputError
from frontier.plots.style import run_colour

_RUNS_AT_FIRST = 30


def layout(workspace: Workspace) -> html.Aside:
    rename = [
        dmc.TextInput(id="new-name", label="Name", **{"data-autofocus": True}),
        _dialog_buttons("rename-dialog", button("Rename", id="rename", variant="filled")),
    ]
    delete = [
        html.P(id="delete-question"),
        _dialog_buttons(
            "delete-dialog", button("Delete", id="delete", variant="filled", color="red")
        ),
    ]
    return html.Aside(
        [
            html.Header([html.H2("Runs"), button("New run", "plus", **sends("go", "problem"))]),
            button("Stop all", id="stop-all", display="none"),
            html.Ul(id="runs"),
            button("Show older runs", id="older-runs", variant="subtle", display="none"),
            hint("Tick runs to lay them over each other.", title=f"Saved in {workspace.folder}"),
            dmc.Modal(rename, id="rename-dialog", title="Rename this run", centered=True),
            dmc.Modal(delete, id="delete-dialog", title="Delete this run?", centered=True),
            dcc.Store("run-action"),
            dcc.Store("run-view"),
        ],
        className="side",
    )


def _dialog_buttons(dialog: str, confirm: dmc.Button) -> dmc.Group:
    return dmc.Group([button("Cancel", **{"data-close": dialog}), confirm], justify="end", mt="md")


def _entry(record: Record, colour: int | None, in_focus: bool) -> html.Li:
    run = record.id
    broken = record.state in ("failed", "damaged")
    colour = None if broken else colour
    ticked: dict[str, Any] = {"aria-checked": str(colour is not None).lower()}
    tick = html.Button(
        className="tick",
        role="checkbox",
        disabled=broken,
        style={} if colour is None else {"--run": run_colour(colour)},
        **ticked,
        **aria(f"Show {record.name}"),
        **sends("run-view", "toggle", run),
    )
    name = html.Button(record.name, className="name", **sends("run-view", "open", run))
    if record.active:
        stop = button("Stop", size="compact-xs", **sends("run-action", "stop", run))
        status = [html.Div([progress_bar(record), stop], className="going"), live_caption(record)]
    else:
        status = [html.P(on_page(record.caption), className="error" if broken else "hint")]
    if reason := on_page(record.reason):
        status.append(html.P(reason, className="hint reason", title=reason))
    tools = [
        icon_button("table", "Reopen its problem", **sends("source", "run", run)),
        icon_button("pencil", "Rename", **sends("run-action", "rename", run)),
        icon_button("bin", "Delete", **sends("run-action", "delete", run)),
    ]
    return html.Li(
        [
            tick,
            html.Div([name, *status]),
            html.Div(tools[-1:] if record.state == "damaged" else tools, className="tools"),
        ],
        className=f"run {record.state}"
        + " without-plan" * record.has_no_plan
        + " focus" * in_focus,
        key=run,
    )


def progress_bar(record: Record) -> html.Progress:
    """The page's script keeps it up to date, like `live_caption`."""
    link: dict[str, Any] = {"data-progress": record.id}
    return html.Progress(max="1", **link, **aria(f"Progress of {record.name}"))


def live_caption(record: Record) -> html.P:
    link: dict[str, Any] = {"data-caption": record.id}
    return html.P(className="hint live", **link)


def showing_alike(records: list[Record], requests: list[RunRequest], kept: Shown) -> Shown:
    """Add new runs to those kept. The seeds of one algorithm share a colour."""
    firsts: dict[str, Record] = {}
    leaders = [
        firsts.setdefault(request.name.removesuffix(f", seed {request.seed}"), record)
        for record, request in zip(records, requests, strict=True)
    ]
    shown = showing(list(firsts.values()), kept)
    return shown | {r.id: shown[leader.id] for r, leader in zip(records, leaders, strict=True)}


def status(workspace: Workspace) -> list[Data]:
    """What the page asks for again and again."""
    workspace.scan()
    return [
        {
            "id": record.id,
            "name": record.name,
            "state": record.state,
            "active": record.active,
            "revision": record.revision,
            "fraction": record.fraction,
            "caption": record.caption,
        }
        for record in workspace.records()
    ]


def connect(app: Dash, workspace: Workspace, runner: Runner) -> None:
    @app.callback(
        Output("runs", "children"),
        Output("older-runs", "display"),
        Output("stop-all", "display"),
        Input("catalog", "data"),
        Input("shown", "data"),
        Input("focus-run", "data"),
        Input("older-runs", "n_clicks"),
    )
    def list_runs(_: Any, shown: Shown | None, focus: str | None, more: int | None) -> Any:
        records, colours = workspace.records(), shown or {}
        count = _RUNS_AT_FIRST * (1 + (more or 0))
        entries = [
            _entry(record, colours.get(record.id), record.id == focus)
            for at, record in enumerate(records)
            if at < count or record.id in colours
        ]
        buttons = len(entries) < len(records), sum(record.active for record in records) > 1
        return entries, *("block" if is_needed else "none" for is_needed in buttons)

    @app.callback(Input("stop-all", "n_clicks"), prevent_initial_call=True)
    def stop_all(_: int) -> None:
        runner.stop_all()

    app.clientside_callback(
        script("viewRun"),
        Output("shown", "data", allow_duplicate=True),
        Output("selection", "data", allow_duplicate=True),
        Input("run-view", "data"),
        State("shown", "data"),
        prevent_initial_call=True,
    )

    @app.callback(Input("run-action", "data"), prevent_initial_call=True)
    def act(action: Data) -> None:
        record = workspace.get(action["subject"])
        if record is None:
            return
        if action["name"] == "stop":
            runner.stop(record)
        elif action["name"] == "rename":
            set_props("new-name", {"value": record.name, "error": None})
            set_props("rename-dialog", {"opened": True})
        else:
            question = f"“{record.name}” and its file will be deleted. This cannot be undone."
            set_props("delete-question", {"children": question})
            set_props("delete-dialog", {"opened": True})

    @app.callback(
        Output("new-name", "error"),
        Output("rename-dialog", "opened"),
        Input("rename", "n_clicks"),
        Input("new-name", "n_submit"),
        State("new-name", "value"),
        State("run-action", "data"),
        prevent_initial_call=True,
    )
    def rename(_clicks: int, _enters: int, name: str | None, action: Data) -> Any:
        try:
            if record := workspace.get(action["subject"]):
                workspace.rename(record, name or "")
        except InputError as error:
            return str(error), True
        return None, False

    @app.callback(
        Output("shown", "data", allow_duplicate=True),
        Output("delete-dialog", "opened"),
        Input("delete", "n_clicks"),
        State("run-action", "data"),
        State("shown", "data"),
        prevent_initial_call=True,
    )
    def delete(_: int, action: Data, shown: Shown | None) -> Any:
        if record := workspace.get(action["subject"]):
            workspace.delete(record)
        return _still_there(workspace, shown), False

    @app.callback(Output("shown", "data"), Input("runs", "id"), State("shown", "data"))
    def open_page(_: str, shown: Shown | None) -> Any:
        kept = _still_there(workspace, shown)
        return no_update if kept == shown else kept


def _still_there(workspace: Workspace, shown: Shown | None) -> Shown:
    """The shown runs that exist; if none does, the newest run that can be shown."""
    kept = {run: colour for run, colour in (shown or {}).items() if workspace.get(run)}
    sound = (record for record in workspace.records() if record.active or workspace.result(record))
    newest = None if kept else next(sound, None)
    return {newest.id: 0} if newest else kept
