"""The Compare view: what a what-if buys, how seeds scatter, and how good each run is."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import plotly.graph_objects as go
from dash import Dash, Input, Output, State, dcc, html, no_update

from frontier.app.components import as_download, button, card, graph, hint, sends, table
from frontier.app.runs.enumerated import enumerated
from frontier.app.runs.record import Record
from frontier.app.runs.runner import Runner
from frontier.app.runs.spread import Repeats, Spread, repeats, runs_table, spread_table
from frontier.app.runs.steps import Step, steps_table, what_ifs
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data, Shown, series_of
from frontier.app.views import seeds
from frontier.app.wording import on_page
from frontier.core.errors import InputError
from frontier.core.table import Table
from frontier.files.formats.delimited import csv_bytes
from frontier.files.formats.xlsx import workbook_bytes
from frontier.plots.hypervolume import hypervolume_figure
from frontier.plots.inferiority import inferiority_figure
from frontier.plots.runs import Series
from frontier.plots.style import number, run_colour
from frontier.plots.tables import MEASURES, measures_table

_SPREADS = {
    "points": ("Points", ",.1f"),
    "void_ratio": ("Voids", ".1%"),
    "inferiority": ("Inferiority", ",.2%"),
    "hypervolume_ratio": ("Hypervolume", ".2%"),
    "seconds": ("Time (s)", ",.2f"),
}


class Compared(NamedTuple):
    """The ticked runs that have ended or have a plan, each with its series."""

    records: list[Record]
    series: list[Series]

    @classmethod
    def of(cls, workspace: Workspace, shown: Shown | None) -> "Compared":
        colours = shown or {}
        ticked = [record for record in workspace.records() if record.id in colours]
        ticked.sort(key=lambda record: (colours[record.id], record.created))
        records = [record for record in ticked if workspace.result(record)]
        if not records:
            return cls([], [])
        # Counting would take the cores from runs that are being timed.
        is_timing = any(record.active and record.budget for record in workspace.records())
        counted = [] if is_timing else [enumerated(r.result) for r in records if r.result]
        return cls(records, series_of(workspace, records, colours, *counted))

    def tables(self) -> list[Table]:
        """What is exported: a row for each run, then the spread and the steps, if there are any."""
        spread = spread_table(repeats(*self))
        steps = enumerate(what_ifs(self.records), 1)
        return [
            runs_table(*self),
            *([spread] if spread.rows else []),
            *(steps_table(one, f"Steps {at}") for at, one in steps),
        ]


def layout() -> html.Div:
    heading = [
        html.H1("Compare runs"),
        hint("The ticked runs: what each change buys, and how close each comes to the best known."),
    ]
    exports = [
        button(text, "download", size="sm", **sends("export", "comparison", suffix))
        for suffix, text in {".csv": "Table (CSV)", ".xlsx": "All tables (workbook)"}.items()
    ]
    return html.Div(
        [
            html.Div(
                [html.Div(heading), html.Div(exports, className="tools", id="exports")],
                className="heading",
            ),
            html.Div(
                [html.Div(id="steps"), seeds.layout(), html.Div(id="comparison")],
                className="column",
            ),
            dcc.Store("export"),
            dcc.Download("exported"),
        ],
        id="compare",
        className="view",
    )


def _swatch(name: Any, colour: str) -> html.Span:
    return html.Span(name, className="swatch", style={"--run": colour})


def _steps(steps: Sequence[Step], shown: Shown) -> html.Section:
    listed = steps_table(steps)
    rows = [
        [
            _swatch(step.name, run_colour(shown[step.record.id])),
            *(number(x) if isinstance(x, int | float) else x or "–" for x in row[1:]),
        ]
        for step, row in zip(steps, listed.rows, strict=True)
    ]
    unproven = any(step.result.status in ("feasible", "unknown") for step in steps)
    caution = "Where a run is not proven, a small difference may be the search's luck."
    return card(
        f"What each step buys: {steps[0].record.title}",
        table(listed.header, rows),
        hint("Each row is set against the one above it. " + caution * unproven),
    )


def _scatter(spread: Spread | None, form: str) -> Any:
    if spread is None:
        return "–"
    if spread.deviation is None:
        return f"{spread.mean:{form}}"
    ends = html.Small(f"{spread.least:{form}} to {spread.most:{form}}")
    return [f"{spread.mean:{form}} ± {spread.deviation:{form}}", ends]


def _spread(groups: Sequence[Repeats]) -> html.Section:
    header = ["Runs", "Seeds", "Budget", *(heading for heading, _ in _SPREADS.values())]
    rows = [
        [
            _swatch(group.name, group.runs[0].colour),
            len(group.runs),
            f"{number(group.budget)} s",
            *(_scatter(group.spread(name), form) for name, (_, form) in _SPREADS.items()),
        ]
        for group in groups
    ]
    about = (
        "Mean ± standard deviation, with the least and the most. A stopped run is left out, and "
        "an algorithm may end before its limit."
    )
    return card("Spread over seeds", table(header, rows), hint(about), id="spread")


def _without_plan(compared: Compared) -> html.Section | None:
    entries = [
        html.Div([html.B(_swatch(one.name, one.colour)), hint(on_page(record.reason))])
        for record, one in zip(*compared, strict=True)
        if record.has_no_plan
    ]
    return card("Runs without a plan", *entries) if entries else None


def _measures(series: Sequence[Series]) -> html.Section:
    measures = measures_table(series)
    rows = [
        [_swatch(row[0], one.colour), *row[1:]]
        for one, row in zip(series, measures.rows, strict=True)
    ]
    terms = [html.Div([html.Dt(name), html.Dd(sentence)]) for name, sentence in MEASURES.items()]
    alone = any(one.reference is None for one in series)
    advice = (
        "A run without a proof needs another with the same problem, objectives and limits "
        "to be measured against."
    )
    return card(
        "Measures",
        table(measures.header, rows),
        hint(advice) if alone else None,
        html.Dl(terms, className="terms"),
        id="measures",
    )


def _charts(series: Sequence[Series], groups: Sequence[Repeats]) -> html.Div:
    names = {id(one): group.name for group in groups for one in group.runs}
    named = [replace(one, name=names[id(one)]) if id(one) in names else one for one in series]
    figures = {"Hypervolume over time": hypervolume_figure(named)}
    if pairs := [one for one in named if one.measures and len(one.result.objectives) == 2]:
        figures = {"Inferiority by level": inferiority_figure(pairs), **figures}
    charts = [card(title, graph(_one_legend_entry_each(x))) for title, x in figures.items()]
    return html.Div(charts, className="halves")


def _one_legend_entry_each(figure: go.Figure) -> go.Figure:
    seen = set()
    for trace in figure.data:
        key = f"{trace.name} {trace.line.color}"
        trace.update(legendgroup=key, showlegend=key not in seen)
        seen.add(key)
    return figure.update_layout(legend_tracegroupgap=0)


def _content(workspace: Workspace, shown: Shown) -> tuple[list[Any], list[Any]]:
    """What stands above the form for seeds, and what below."""
    compared = Compared.of(workspace, shown)
    unfinished = sum(record.active and record.id in shown for record in workspace.records())
    words = f"Still running: {unfinished} of the ticked runs. The figures follow as they end."
    content: list[Any] = [html.P(words, className="callout")] if unfinished else []
    if not compared.records:
        return [], content or [
            card("No run is shown", hint("Tick runs in the list to compare them."))
        ]
    groups = repeats(*compared)
    content += [_spread(groups) if groups else None, _without_plan(compared)]
    if planned := [one for one in compared.series if one.result.points]:
        content += [_measures(planned), _charts(planned, groups)]
    return [_steps(steps, shown) for steps in what_ifs(compared.records)], content


def connect(app: Dash, workspace: Workspace, runner: Runner) -> None:
    seeds.connect(app, workspace, runner)

    @app.callback(
        Output("steps", "children"),
        Output("comparison", "children"),
        Input("page", "value"),
        Input("frames", "data"),
        State("shown", "data"),
        prevent_initial_call=True,
    )
    def show(page: str, _: Any, shown: Shown | None) -> Any:
        return _content(workspace, shown or {}) if page == "compare" else no_update

    @app.callback(
        Output("exported", "data"),
        Input("export", "data"),
        State("shown", "data"),
        prevent_initial_call=True,
    )
    def export(request: Data, shown: Shown | None) -> Any:
        tables, suffix = Compared.of(workspace, shown).tables(), request["subject"]
        if not tables[0].rows:
            raise InputError("There is nothing to export yet. Tick runs that have ended.")
        rows = [tables[0].header, *tables[0].rows]
        content = csv_bytes(rows) if suffix == ".csv" else workbook_bytes(tables)
        return as_download(content, f"comparison{suffix}")
