"""The Compare view: how close each shown run comes to the exact or best known frontier."""

import threading
from functools import lru_cache
from typing import Any

from dash import Dash, Input, Output, State, html, no_update

from frontier.app.components import card, graph, hint, table
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Shown, on_show, series_of
from frontier.core.errors import InputError
from frontier.core.problem import Problem
from frontier.core.result import Result
from frontier.plots.hypervolume import hypervolume_figure
from frontier.plots.inferiority import inferiority_figure
from frontier.plots.runs import Series
from frontier.plots.tables import MEASURES, measures_table
from frontier.solving import solve

LOG10_MOST_COUNTED = 6.5
_SECONDS_TO_COUNT = 10
_counting = threading.Lock()


def layout() -> html.Div:
    heading = [
        html.H1("Compare runs"),
        hint("Each ticked run against the exact frontier of its problem, or else the best known."),
    ]
    return html.Div(
        [html.Div(html.Div(heading), className="heading"), html.Div(id="comparison")],
        id="compare",
        className="view",
    )


def _census(result: Result) -> Result | None:
    """A complete enumeration, which percentiles need, if the problem is small enough."""
    if result.problem.log10_solutions() > LOG10_MOST_COUNTED:
        return None
    weights = tuple((result.weights or {}).items())
    with _counting:
        return _enumerated(result.problem, result.objectives, weights, result.all_levels)


@lru_cache(maxsize=16)
def _enumerated(
    problem: Problem,
    objectives: tuple[str, ...],
    weights: tuple[tuple[str, float], ...],
    all_levels: bool,
) -> Result | None:
    try:
        found = solve(
            problem,
            "enumeration",
            objectives=None if weights else objectives,
            weights=dict(weights) or None,
            all_levels=all_levels,
            time_limit=_SECONDS_TO_COUNT,
        )
    except InputError:  # the family cannot list its solutions
        return None
    return found if found.census else None


def _measures(series: list[Series]) -> html.Section:
    measures = measures_table(series)
    rows = [
        [html.Span(row[0], className="swatch", style={"--run": one.colour}), *row[1:]]
        for one, row in zip(series, measures.rows, strict=True)
    ]
    terms = [html.Div([html.Dt(name), html.Dd(sentence)]) for name, sentence in MEASURES.items()]
    alone = any(one.reference is None for one in series)
    advice = "A run without a proof needs another run on the same problem to be measured against."
    return card(
        "Measures",
        table(measures.header, rows),
        hint(advice) if alone else None,
        html.Dl(terms, className="terms"),
    )


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("comparison", "children"),
        Input("page", "value"),
        Input("frames", "data"),
        State("shown", "data"),
        prevent_initial_call=True,
    )
    def show(page: str, _: Any, shown: Shown) -> Any:
        if page != "compare":
            return no_update
        records = on_show(workspace, shown)
        if not records:
            return card("No run is shown", hint("Tick runs in the list to compare them."))
        censuses = [_census(record.result) for record in records if record.result]
        series = series_of(workspace, records, shown, *censuses)
        charts = [card("Hypervolume over time", graph(hypervolume_figure(series)))]
        if pairs := [one for one in series if one.measures and len(one.result.objectives) == 2]:
            charts.insert(0, card("Inferiority by level", graph(inferiority_figure(pairs))))
        return [_measures(series), html.Div(charts, className="halves")]
