"""The sortable table of a run's points, linked to the chart."""

from typing import Any

import dash_ag_grid as dag
from dash import Dash, Input, Output, html

from frontier.app.components import grid_options, hint, script
from frontier.app.runs.record import Record
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data, chosen
from frontier.app.views.standing import awaits_bounds, percent
from frontier.core.result import Point, Result
from frontier.core.scale import label
from frontier.plots.style import number
from frontier.plots.tables import gap


def layout() -> html.Div:
    grid = dag.AgGrid(
        id="points",
        getRowId="params.data.id",
        columnDefs=[],
        rowData=[],
        defaultColDef={"flex": 1, "minWidth": 64, "type": "rightAligned", "resizable": False},
        dashGridOptions=grid_options(
            rowSelection={"mode": "multiRow", "enableClickSelection": False},
            selectionColumnDef={"width": 34},
            suppressMovableColumns=True,
            suppressNoRowsOverlay=True,
        ),
        rowClassRules={"dominated": "!params.data.efficient"},
        eventListeners={
            "cellClicked": ["pickRow(params)"],
            "cellKeyDown": ["pickRow(params)"],
            "firstDataRendered": ["revealRow()"],
            "gridSizeChanged": ["revealRow()"],
            "rowDataUpdated": ["revealRow()"],
        },
        style={"height": None},
        className="grid",
    )
    return html.Div([grid, hint("Tick rows to download a selection.")], className="stack")


def row_id(run: str, result: Result, point: Point) -> str:
    return f"{point.values[result.objectives[0]]!r} {run}"


def _columns(names: list[str]) -> list[Data]:
    """Each column sorts by its value and shows the text beside it."""
    headings = {name: label(name) for name in names} | {"gap": "Could gain"}
    return [
        {
            "field": name,
            "headerName": heading,
            "cellDataType": False,
            "wrapHeaderText": True,
            "valueFormatter": {"function": f"params.data.{name}_text"},
        }
        for name, heading in headings.items()
    ]


def _row(record: Record, result: Result, point: Point, names: list[str]) -> Data:
    run, share = record.id, None if awaits_bounds(record, result, point) else gap(result, point)
    return {
        "id": row_id(run, result, point),
        "run": run,
        "level": point.values[result.objectives[0]],
        "efficient": point.efficient,
        **{name: point.values[name] for name in names},
        **{f"{name}_text": number(point.values[name]) for name in names},
        "gap": share,
        "gap_text": "proven" if point.proven else "–" if share is None else percent(share),
    }


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("points", "columnDefs"),
        Output("points", "rowData"),
        Input("focus", "data"),
        Input("dominated", "checked"),
        prevent_initial_call=True,
    )
    def fill(focus: Data | None, dominated: bool) -> Any:
        choice = chosen(workspace, focus)
        if choice is None:
            return [], []
        result = choice.result
        names = list(result.objectives)
        listed = result.points if dominated else result.pareto
        return _columns(names), [_row(choice.record, result, point, names) for point in listed]

    app.clientside_callback(
        script("markPoint"),
        Input("current", "data"),
        Input("points", "rowData"),
        prevent_initial_call=True,
    )
