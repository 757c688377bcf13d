"""The Problem view: the gallery, uploads, and the tables that describe a problem."""

import contextlib
from pathlib import PurePath
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, dcc, html, no_update, set_props

from frontier.app.components import (
    MOST_UPLOAD_MB,
    button,
    card,
    error_line,
    grid_options,
    hint,
    script,
    sends,
    upload,
    uploaded,
)
from frontier.app.editor_state import OpenedProblems, converted
from frontier.app.runs.workspace import LONGEST_NAME, Workspace
from frontier.app.selection import Data
from frontier.app.views import run_form
from frontier.app.views.uploads import options_form, read_uploads
from frontier.core.errors import InputError
from frontier.core.problem import Example, Problem
from frontier.files.results.result_files import result_from_bytes
from frontier.problems import registry


def example_title(example: Example) -> str:
    return example.name.replace("-", " ").capitalize()


def title_of(problem: Problem, otherwise: str) -> str:
    name = (problem.origin and problem.origin.name) or otherwise
    return " ".join(name.split())[:LONGEST_NAME] or "Untitled"


def first_example() -> Example:
    return next(iter(registry.examples().values()))


def layout() -> html.Div:
    heading = [
        html.H1("Describe a problem"),
        hint("Start from an example or a file, or type and paste into the tables."),
    ]
    content = [html.Div([_source_card(), _tables_card()], className="column"), run_form.layout()]
    return html.Div(
        [
            html.Div(html.Div(heading), className="heading"),
            html.Div(content, id="workbench"),
            dmc.Modal(_gallery(), id="gallery", title="Examples", size="min(1040px, 94vw)"),
            dcc.Store("book", storage_type="session"),
            dcc.Store("source"),
            dcc.Store("fault"),
        ],
        id="problem",
        className="view",
    )


def _source_card() -> html.Section:
    examples = html.Button(
        [html.B("Pick an example"), html.Span("From every kind of problem")],
        className="opener",
        **{"data-open": "gallery"},  # type: ignore[arg-type]
    )
    words = f"CSV, Excel, JSON or a benchmark file, up to {MOST_UPLOAD_MB} MB"
    drop = upload("problem-file", [html.B("Upload a file"), html.Span(words)], "opener", many=True)
    return html.Section(
        [
            html.Div([examples, drop], className="pair"),
            error_line("problem-file-error"),
            html.Div(id="read-notes"),
            options_form(),
        ],
        className="card",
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
        defaultColDef={
            "editable": True,
            "sortable": False,
            "cellDataType": False,
            "valueSetter": {"function": "setCell(params)"},
        },
        dashGridOptions=grid_options(
            headerHeight=0,
            stopEditingWhenCellsLoseFocus=True,
            enterNavigatesVerticallyAfterEdit=True,
            suppressNoRowsOverlay=True,
            suppressScrollOnNewData=True,
        ),
        style={"height": None},
        className="grid",
    )
    return card(
        "Data",
        html.Div(names, className="pair"),
        html.Div(
            [dmc.SegmentedControl(id="sheet-name", data=[], size="xs"), html.Div(tools)],
            className="sheet-bar",
        ),
        hint(None, id="sheet-help"),
        grid,
        error_line("sheet-error"),
        html.Div(id="sheet-notes"),
        hint(
            "Click a cell and type, or paste a block from a spreadsheet. The first row holds the "
            "headings: a block pasted into its first cell replaces the whole table."
        ),
    )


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


def connect(app: Dash, workspace: Workspace, opened: OpenedProblems) -> None:
    def open_in_editor(title: str, problem: Problem, notes: tuple[str, ...] = ()) -> Data:
        set_props("title", {"value": title})
        set_props("read-notes", {"children": [hint(note) for note in notes]})
        set_props("problem-file-error", {"children": None})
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
        problem = record and workspace.problem(record)
        return (
            (open_in_editor(record.title, problem), "problem") if record and problem else no_update
        )

    @app.callback(
        Output("book", "data", allow_duplicate=True),
        Input("problem-file", "contents"),
        State("problem-file", "filename"),
        State({"read-option": ALL}, "value"),
        prevent_initial_call=True,
    )
    def open_files(contents: list[str] | None, names: list[str], options: list[str | None]) -> Any:
        if not contents:
            return no_update
        files = {
            PurePath(name).name: uploaded("problem-file", x)
            for name, x in zip(names, contents, strict=True)
        }
        try:
            name, (problem, summary, notes) = read_uploads(files, options)
        except InputError as error:
            set_props("problem-file-error", {"children": str(error)})
            set_props("read-notes", {"children": None})
            return no_update
        title = title_of(problem, PurePath(name).stem)
        with contextlib.suppress(InputError):  # most uploads are no result
            result = result_from_bytes(name, files[name])
            workspace.finish(workspace.add(title, title), result)
            notes += ("Its frontier is now in the list of runs.",)
        return open_in_editor(title, problem, (summary, *notes))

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
        Input("book", "data"),
        Input("sheet-name", "value"),
        State("kind", "value"),
    )
    app.clientside_callback(
        script("markFault"), Input("fault", "data"), Input("sheet-name", "value")
    )
