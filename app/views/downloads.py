"""Frontiers, plans and reports as files."""

import re
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update

from frontier.app.components import as_download, button, sends
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Choice, Data, Shown, chosen, on_show, series_of
from frontier.app.views import my_plan
from frontier.app.views.pins import pinned
from frontier.app.views.points import row_id
from frontier.core.errors import InputError
from frontier.core.result import Result
from frontier.files.formats.registry import FORMATS
from frontier.files.writer import render, render_plan
from frontier.plots.report import report_page

_MENU = {
    "report": "Report",
    "frontier": "Frontier",
    "selection": "Ticked points",
    "result": "Whole result",
    "problem": "Problem",
}


def layout() -> html.Div:
    items = [
        dmc.MenuItem(f"{text} ({form.title})", **sends("download", what, form.suffix))
        for what, text in _MENU.items()
        for form in FORMATS
        if what in form.downloads
    ]
    target = dmc.MenuTarget(button("Download", "download", size="sm"))
    menu = dmc.Menu([target, dmc.MenuDropdown(items)], position="bottom-end", shadow="md")
    return html.Div([menu, dcc.Store("download"), dcc.Download("file")], className="downloads")


def _selection(choice: Choice, ticked: list[Data] | None) -> Result:
    ids, result = {row["id"] for row in ticked or ()}, choice.result
    points = tuple(p for p in result.points if row_id(choice.record.id, result, p) in ids)
    if not points:
        raise InputError("No point is ticked. Tick some in the table of points first.")
    return replace(result, points=points)


def _report(
    workspace: Workspace, choice: Choice, shown: Shown, pins: list[Data] | None, own: Data | None
) -> bytes:
    others = [record for record in on_show(workspace, shown) if record is not choice.record]
    plans = {"The selected plan": (choice.result, choice.point)}
    for letter, pin in pinned(workspace, pins).items():
        if pin.point is not choice.point:
            plans[f"Plan {letter}"] = pin.result, pin.point
    series = series_of(workspace, [choice.record, *others], shown)
    return report_page(series, plans, my_plan.marks(choice, own)).encode()


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("file", "data"),
        Input("download", "data"),
        State("choice", "data"),
        State("points", "selectedRows"),
        State("shown", "data"),
        State("pins", "data"),
        State("own-plan", "data"),
        prevent_initial_call=True,
    )
    def download(
        request: Data,
        data: Data | None,
        ticked: list[Data] | None,
        shown: Shown,
        pins: list[Data] | None,
        own: Data | None,
    ) -> Any:
        choice = chosen(workspace, data)
        if choice is None:
            return no_update
        what, suffix = request["name"], request["subject"]
        match what:
            case "report":
                content = _report(workspace, choice, shown, pins, own)
            case "plan":
                content = render_plan(choice.result, choice.point, suffix)
                what = f"plan {choice.result.objectives[0]} {choice.level:.10g}"
            case "selection":
                content = render(_selection(choice, ticked), suffix)
            case "problem":
                content = render(choice.result.problem, suffix)
            case _:
                content = render(choice.result, suffix)
        stem = re.sub(r"\W+", "-", f"{choice.record.name[:60]} {what}").strip("-").lower()
        return as_download(content, stem + suffix)
