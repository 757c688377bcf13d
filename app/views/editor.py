"""The Problem view: the gallery, uploads, and the tables that describe a problem."""

from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update, set_props

from frontier.app.components import aria, button, error_line, grid_options, hint, script, sends
from frontier.app.editor_state import OpenedProblems, converted
from frontier.app.runs import variants
from frontier.app.runs.record import Record
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data
from frontier.app.views import run_form, uploads
from frontier.app.wording import on_page
from frontier.core.errors import InputError
from frontier.core.goal import default_objectives
from frontier.core.problem import Example, Problem
from frontier.core.table import TableError
from frontier.problems import registry

_HOW = "Paste into the first heading to replace the table."


def example_title(example: Example) -> str:
    return example.name.replace("-", " ").capitalize()


def first_example() -> Example:
    return next(iter(registry.examples().values()))


def layout() -> html.Div:
    heading = [
        html.H1("Describe a problem"),
        hint("Upload or paste your orders, pick an example, or type into the tables."),
    ]
    examples = button("Pick an example", "table", size="sm", **{"data-open": "gallery"})
    content = [html.Div([uploads.layout(), _tables_card()], className="column"), run_form.layout()]
    return html.Div(
        [
            html.Div(
                [html.Div(heading), html.Div([uploads.field(), examples], className="tools")],
                className="heading",
            ),
            html.Div(content, id="workbench"),
            dmc.Modal(_gallery(), id="gallery", title="Examples", size="min(1040px, 94vw)"),
            dcc.Store("book", storage_type="session"),
            dcc.Store("source"),
            dcc.Store("fault"),
        ],
        id="problem",
        className="view",
    )


def _tables_card() -> html.Section:
    kinds = [{"value": kind, "label": registry.family(kind).title} for kind in registry.KINDS]
    names = [
        dmc.TextInput(id="title", label="Name", persistence=True, persistence_type="session"),
        dmc.Select(id="kind", label="Kind of problem", data=kinds, allowDeselect=False),
    ]
    edits = {"undo": "Undo", "row": "Delete row", "column": "Delete column", "clear": "Clear"}
    tools = [
        button(text, variant="subtle", color="gray", size="compact-xs", **{"data-edit": name})
        for name, text in edits.items()
    ]
    grid = dag.AgGrid(
        id="sheet",
        getRowId="params.data.id",
        columnDefs=[],
        rowData=[],
        defaultColDef={"sortable": False, "cellDataType": False},
        dashGridOptions=grid_options(
            headerHeight=0,
            enableBrowserTooltips=True,
            suppressCellFocus=True,
            suppressHeaderFocus=True,
            suppressNoRowsOverlay=True,
            suppressScrollOnNewData=True,
        ),
        eventListeners={
            event: ["followSheet()"] for event in ("modelUpdated", "displayedColumnsChanged")
        },
        style={"height": None},
        className="grid",
    )
    tabs = [
        dmc.SegmentedControl(id="sheet-name", data=[], size="xs"),
        dmc.Select(
            id="more-tables",
            placeholder="More tables",
            size="xs",
            w=116,
            comboboxProps={"width": 190, "position": "bottom-end"},
            **aria("More tables"),
        ),
    ]
    show = button("Show", id="show-fault", size="compact-xs", **{"data-edit": "show"})
    status = [hint(None, id="sheet-help"), error_line("sheet-error"), show]
    content = [
        html.Div(names, className="pair"),
        html.Div(tabs, className="sheet-bar"),
        html.Div(status, className="sheet-status"),
        grid,
        html.Div([hint(_HOW), html.Div(tools)], className="sheet-bar"),
        html.Div(id="sheet-notes", className="remarks"),
    ]
    return html.Section(content, className="card", id="tables-card", **aria("Data"))


def _gallery() -> list[html.Section]:
    def tile(example: Example) -> html.Button:
        content = [html.B(example_title(example)), html.Span(example.summary)]
        closes: dict[str, Any] = {"data-close": "gallery"}
        link = sends("source", "example", example.name)
        return html.Button(content, className="tile", **link, **closes)

    return [
        html.Section(
            [
                html.H3(family.title),
                hint(family.summary),
                html.Div([tile(example) for example in family.examples()], className="tiles"),
            ],
            className="family",
        )
        for family in map(registry.family, registry.KINDS)
    ]


def _goal_of(record: Record) -> Data:
    """What a run was asked for, to fill the form in again."""
    result = record.result
    objectives = list(result.objectives) if result and not result.weights else None
    return {"objectives": objectives, "weights": result and result.weights, "limits": record.limits}


def _connect_check(app: Dash, opened: OpenedProblems) -> None:
    stores = ("form-problem", "form-pair", "form-choices")

    @app.callback(
        Output("sheet-error", "children"),
        Output("sheet-notes", "children"),
        Output("fault", "data"),
        *(Output(name, "data") for name in stores),
        Input("book", "data"),
        *(State(name, "data") for name in stores),
        prevent_initial_call=True,
    )
    def check(edited: Data, *last: Any) -> Any:
        """A store of the form changes only when its fields must, so that they keep their values."""
        notes: list[str] = []
        kind, goal, message, fault = edited["kind"], edited.get("goal", {}), None, None
        source = edited.get("upload", edited["token"])  # reading a file again keeps the form
        basis = {"kind": kind, "source": source, "limits": goal.get("limits", {})}
        pair, offered = (last[1]["objectives"], last[2]) if last[0] == basis else (None, [])
        try:
            problem = opened.problem(edited, notes)
            pair = goal.get("objectives") or list(default_objectives(problem)[0])
            offered = variants.choices(edited, problem.objectives, problem.active_rules())
        except InputError as error:
            message = on_page(error)
            if isinstance(error, TableError):
                fault = {"table": error.table, "row": error.row, "column": error.column}
        now = basis, {**basis, "objectives": pair, "weights": goal.get("weights")}, offered
        changed = (no_update if new == old else new for new, old in zip(now, last, strict=True))
        return message, [hint(on_page(note)) for note in notes], fault, *changed


def connect(app: Dash, workspace: Workspace, opened: OpenedProblems) -> None:
    _connect_check(app, opened)
    uploads.connect(app, workspace, opened)

    def open_in_editor(title: str, problem: Problem) -> Data:
        set_props("title", {"value": title})
        uploads.close()
        return opened.open(problem)

    @app.callback(Output("book", "data"), Input("problem", "id"), State("book", "data"))
    def open_page(_: str, edited: Data | None) -> Any:
        if edited:
            return edited
        for record in workspace.records():
            if problem := workspace.problem(record):
                return open_in_editor(record.title, problem)
        return open_in_editor(example_title(first_example()), first_example().problem)

    @app.callback(
        Output("book", "data", allow_duplicate=True),
        Output("page", "value", allow_duplicate=True),
        Input("source", "data"),
        prevent_initial_call=True,
    )
    def open_source(source: Data) -> Any:
        if source["name"] == "example":
            example = registry.examples()[source["subject"]]
            return open_in_editor(example_title(example), example.problem), "problem"
        record = workspace.get(source["subject"])
        problem = workspace.problem(record) if record else None
        if record is None or problem is None:
            return no_update
        return open_in_editor(record.title, problem) | {"goal": _goal_of(record)}, "problem"

    @app.callback(
        Output("book", "data", allow_duplicate=True),
        Input("kind", "value"),
        State("book", "data"),
        prevent_initial_call=True,
    )
    def change_kind(kind: str | None, edited: Data | None) -> Any:
        return converted(edited, kind) if edited and kind and kind != edited["kind"] else no_update

    app.clientside_callback(
        script("drawSheet"),
        Output("sheet", "rowData"),
        Output("sheet", "columnDefs"),
        Output("sheet-name", "data"),
        Output("sheet-name", "value"),
        Output("sheet-help", "children"),
        *(Output("more-tables", prop) for prop in ("data", "value", "display")),
        Input("book", "data"),
        Input("sheet-name", "value"),
        Input("more-tables", "value"),
        State("kind", "value"),
    )
    app.clientside_callback(
        script("markFault"),
        Output("show-fault", "disabled"),
        Input("fault", "data"),
        Input("sheet-name", "value"),
    )
