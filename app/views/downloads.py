"""Frontiers, plans and reports as files."""

import re
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update

from frontier.app.components import as_download, button, sends
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import (
    Choice,
    Data,
    Shown,
    chosen,
    on_show,
    own_choices,
    series_of,
    todays_plan,
)
from frontier.app.views.my_plan import mark
from frontier.app.views.pins import pinned
from frontier.app.views.points import row_id
from frontier.core.errors import InputError
from frontier.core.result import Result
from frontier.files.formats.registry import FORMATS
from frontier.files.writer import render, render_plan
from frontier.plots.report import report_page

_MENU = {
    "report": "Report",
    "frontier": "All plans",
    "selection": "Ticked plans",
    "result": "Whole result",
    "problem": "Problem",
}


def layout() -> html.Div:
    menu = _menu("Download", _MENU)
    return html.Div([menu, dcc.Store("download"), dcc.Download("file")], className="downloads")


def plan_menu() -> dmc.Menu:
    return _menu("Save plan", {"runs": "Run list", "plan": "Unit list"})


def _menu(name: str, contents: dict[str, str]) -> dmc.Menu:
    items = [
        dmc.MenuItem(f"{text} ({form.title})", **sends("download", what, form.suffix))
        for what, text in contents.items()
        for form in FORMATS
        if ("plan" if what == "runs" else what) in form.downloads
    ]
    target = dmc.MenuTarget(button(name, "download"))
    return dmc.Menu([target, dmc.MenuDropdown(items)], position="bottom-end", shadow="md")


def _selection(choice: Choice, ticked: list[Data] | None) -> Result:
    ids, result = {row["id"] for row in ticked or ()}, choice.result
    points = tuple(p for p in result.points if row_id(choice.record.id, result, p) in ids)
    if not points:
        raise InputError("No plan is ticked. Tick some under All plans first.")
    return replace(result, points=points)


def report(workspace: Workspace, choice: Choice, shown: Shown, pins: list[Data] | None) -> str:
    others = [record for record in on_show(workspace, shown) if record is not choice.record]
    named = choice.result.with_source(choice.record.title)
    plans = {choice.name or "The selected plan": (named, choice.point)}
    for letter, pin in pinned(workspace, pins, choice.record.id).items():
        if pin.to_data() != choice.to_data():
            plans[f"Plan {letter}"] = pin.result, pin.point
    series = series_of(workspace, [choice.record, *others], shown)
    marks = {mark(own)["name"]: own.point.values for own in own_choices(workspace, choice)}
    return report_page(series, plans, marks, todays_plan(workspace, choice))


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("file", "data"),
        Input("download", "data"),
        State("choice", "data"),
        State("points", "selectedRows"),
        State("shown", "data"),
        State("pins", "data"),
        prevent_initial_call=True,
    )
    def download(
        request: Data,
        data: Data | None,
        ticked: list[Data] | None,
        shown: Shown,
        pins: list[Data] | None,
    ) -> Any:
        record = workspace.get(data["run"] if data else None)
        result, choice = workspace.result(record), chosen(workspace, data)
        if record is None or result is None:
            return no_update
        what, suffix = request["name"], request["subject"]
        match what:
            case "report" if choice:
                content = report(workspace, choice, shown, pins).encode()
            case "plan" | "runs" if choice:
                named = result.with_source(record.title)
                content = render_plan(named, choice.point, suffix, runs=what == "runs")
                what += " " + (choice.name or f"{result.objectives[0]} {choice.level:.10g}")
            case "selection" if choice:
                content = render(_selection(choice, ticked), suffix)
            case "problem":
                content = render(result.problem, suffix)
            case _:
                content = render(result, suffix)
        stem = re.sub(r"\W+", "-", f"{record.name[:60]} {what}").strip("-").lower()
        return as_download(content, stem + suffix)
