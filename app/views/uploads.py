"""Uploads and pasted cells: what was read, what is still open, and reading them again."""

import contextlib
from pathlib import PurePath
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props

from frontier.app import components
from frontier.app.components import MOST_UPLOAD_MB, button, card, error_line, hint, icon_button
from frontier.app.editor_state import OpenedProblems, stays_in_tables
from frontier.app.recent import Recent
from frontier.app.remembered import RememberedOptions
from frontier.app.runs.workspace import Workspace, title_of
from frontier.app.selection import Data
from frontier.app.uploaded_files import Reading, Upload
from frontier.app.views import read_fields
from frontier.app.views.read_fields import MOST_COLUMNS, TYPED
from frontier.app.wording import on_page
from frontier.core.errors import InputError
from frontier.files.results.result_files import result_from_bytes

PASTED = "Pasted cells"
_UPLOADS_KEPT = 4
_OTHER_COLUMNS = ("rows", "products_in", "encoding", "kind")
"""Options that change a table's columns or what they can be, and so undo the roles picked."""


def field() -> html.Div:
    content = html.Button(
        [components.icon("upload"), "Upload files"],
        className="opener",
        title=f"CSV, a workbook, JSON or a benchmark file, up to {MOST_UPLOAD_MB} MB",
    )
    return components.upload("problem-file", content, many=True)


def layout() -> html.Div:
    forget = button("Forget", id="forget-reading", size="compact-xs")
    details = [
        html.Div(id="read-questions", className="stack", role="alert"),
        html.Div(id="read-columns", className="preview"),
        button("Use these roles", id="accept-roles", variant="filled", display="none"),
        html.Div(id="read-notes", className="remarks"),
        html.P(
            ["Read as you chose for an earlier file with these headings.", forget],
            id="remembered",
            className="callout",
            hidden=True,
        ),
        read_fields.option_fields(),
        html.Details(html.Summary("All options for reading"), id="all-options"),
    ]
    reading = card(
        html.Span("The upload", id="read-title"),
        error_line("problem-file-error"),
        html.Div(details, id="read-details", className="stack", hidden=True),
        tools=[icon_button("close", "Close the upload", id="close-reading")],
        id="reading",
    )
    return html.Div([reading, dcc.Store("upload"), dcc.Store("pasted")], id="reading-area")


def close(error: str | None = None) -> None:
    set_props("upload", {"data": None})
    set_props("read-title", {"children": "The upload"})
    set_props("read-details", {"hidden": True})
    set_props("problem-file-error", {"children": error})


def _show(reading: Reading, shown_before: list[str]) -> list[str]:
    """Fill the card, and give the options that it shows. None goes while the user is at it."""
    preview, loaded = reading.preview, reading.loaded
    questions = list(preview.questions) if preview and not loaded else []
    error = None if questions else reading.error
    notes = [loaded.summary, *loaded.notes] if loaded else []
    if preview and len(preview.headings) > MOST_COLUMNS:
        notes.append(f"The first {MOST_COLUMNS} of {len(preview.headings):,} columns are shown.")
    asked = [
        html.P(on_page(text[0].upper() + text[1:]), className="callout question")
        for text in questions
    ]
    set_props("read-details", {"hidden": False, "className": "stack" if loaded else "stack unread"})
    set_props("problem-file-error", {"children": error and on_page(error)})
    set_props("read-questions", {"children": asked})
    set_props("read-notes", {"children": [hint(on_page(note)) for note in notes]})
    set_props("read-columns", {"children": preview and read_fields.columns_table(preview)})
    set_props("accept-roles", {"display": "block" if preview and preview.unsure else "none"})
    needed = read_fields.needed(reading.options, [*questions, error or "", *notes], preview)
    needed.update(shown_before)
    for name in TYPED:
        set_props({"read-field": name}, {"className": "needed" if name in needed else ""})
    return sorted(needed)


class _Reader:
    """Reads uploads for the callbacks, and keeps them so that they can be read again."""

    def __init__(self, workspace: Workspace, opened: OpenedProblems) -> None:
        self.workspace, self.opened = workspace, opened
        self.uploads: Recent[Upload] = Recent(_UPLOADS_KEPT)
        self.remembered = RememberedOptions(workspace.folder)

    def first(self, upload: Upload, given: dict[str, str] | None = None) -> Any:
        """Read a new table as earlier ones with its headings were, but for the options given."""
        options = (given or {}) | upload.first_options()
        reading = upload.reading(options)
        headings = list(reading.preview.headings) if reading.preview else []
        earlier = {n: x for n, x in self.remembered.get(headings).items() if n not in options}
        if earlier:
            reading = upload.reading(reading.options | earlier)
        set_props("remembered", {"hidden": not earlier})
        sheets = list(reading.preview.sheets) if reading.preview else []
        for name in TYPED:
            choices = {"data": sheets} if name == "sheet" else {}
            empty = None if name in read_fields.CHOICES else ""
            set_props({"read-option": name}, {"value": reading.options.get(name, empty), **choices})
        if reading.loaded and upload.main != PASTED:
            title = title_of(reading.loaded.problem, PurePath(upload.main).stem)
            set_props("title", {"value": title})
            reading = self._with_result_listed(upload, reading, title)
        about = {"token": self.uploads.add(upload), "name": upload.main, "headings": headings}
        return self._opened(reading, about, None)

    def again(self, last: Data, options: dict[str, str]) -> Any:
        upload = self.uploads.get(last["token"])
        if upload is None:
            close(f"“{last['name']}” is no longer held. Upload it again.")
            return no_update
        reading = upload.reading(options)
        if reading.loaded and not last["was_read"] and upload.main != PASTED:
            title = title_of(reading.loaded.problem, PurePath(upload.main).stem)
            set_props("title", {"value": title})
        if last["headings"] and (reading.loaded or not options):
            try:
                self.remembered.put(last["headings"], options)
            except InputError as error:
                components.notify(f"Your choice holds for this file, but is not kept: {error}")
        return self._opened(reading, last, last)

    def _opened(self, reading: Reading, about: Data, last: Data | None) -> Any:
        """Show a reading, and give the editor's new state if there is a problem."""
        preview, loaded = reading.preview, reading.loaded
        needed = _show(reading, last["needed"] if last else [])
        state = {
            "options": reading.options,
            "unsure": list(preview.unsure) if preview else [],
            "roles": list(preview.roles) if preview else [],
            "needed": needed,
            "is_read": loaded is not None,
            "was_read": loaded is not None or bool(last and last["was_read"]),
        }
        set_props("upload", {"data": about | state})
        set_props("read-title", {"children": about["name"] + " is not read yet" * (not loaded)})
        if loaded is None:
            return no_update
        undoable = about["name"] == PASTED or last is not None
        return self.opened.open(loaded.problem) | {"upload": about["token"], "undoable": undoable}

    def _with_result_listed(self, upload: Upload, reading: Reading, title: str) -> Reading:
        assert reading.loaded
        with contextlib.suppress(InputError):  # most uploads are no result
            result = result_from_bytes(upload.main, upload.files[upload.main])
            self.workspace.finish(self.workspace.add(title, title), result)
            notes = (*reading.loaded.notes, "Its frontier is now in the list of runs.")
            return reading._replace(loaded=reading.loaded._replace(notes=notes))
        return reading


def connect(app: Dash, workspace: Workspace, opened: OpenedProblems) -> None:
    reader = _Reader(workspace, opened)

    @app.callback(
        Output("book", "data", allow_duplicate=True),
        Input("problem-file", "contents"),
        State("problem-file", "filename"),
        State("upload", "data"),
        prevent_initial_call=True,
    )
    def take_files(contents: list[str] | None, names: list[str], last: Data | None) -> Any:
        if not contents:
            return no_update
        files = {
            PurePath(name).name: components.uploaded("problem-file", content)
            for name, content in zip(names, contents, strict=True)
        }
        earlier = reader.uploads.get(last["token"]) if last else None
        try:
            if last and earlier and (joined := earlier.joined_by(files, last["options"])):
                return reader.first(joined, last["options"])
            return reader.first(Upload.of(files))
        except InputError as error:
            close(on_page(error))
            return no_update

    @app.callback(
        Output("book", "data", allow_duplicate=True),
        Input("pasted", "data"),
        State("kind", "value"),
        prevent_initial_call=True,
    )
    def take_cells(pasted: Data, kind: str) -> Any:
        upload = Upload.of({PASTED: pasted["text"].encode(errors="replace")})
        if pasted["rows"]:
            loaded = upload.reading({}).loaded
            if stays_in_tables(kind, pasted, loaded and loaded.problem):
                close()
                return no_update
        return reader.first(upload)

    @app.callback(
        Output("book", "data", allow_duplicate=True),
        Input({"read-option": ALL}, "value"),
        Input({"role": ALL}, "value"),
        Input("accept-roles", "n_clicks"),
        Input("forget-reading", "n_clicks"),
        State("upload", "data"),
        State("book", "data"),
        prevent_initial_call=True,
    )
    def read_again(typed: list[str | None], roles: list[str], *more: Any) -> Any:
        last, edited = more[-2:]
        upload = reader.uploads.get(last["token"]) if last else None
        if last is None:
            return no_update
        if upload and ctx.triggered_id == "forget-reading":
            reader.remembered.put(last["headings"], {})
            return reader.first(upload)
        before = last["options"]
        options = {
            n: x for n, text in zip(TYPED, typed, strict=True) if (x := (text or "").strip())
        }
        if upload and options.get("sheet") != before.get("sheet"):
            return reader.first(upload, options)
        accepts = ctx.triggered_id == "accept-roles"
        if accepts or roles != last["roles"][: len(roles)]:
            options["columns"] = read_fields.columns_option(last, roles, accepts)
        elif "columns" in before and all(options.get(n) == before.get(n) for n in _OTHER_COLUMNS):
            options["columns"] = before["columns"]
        book = no_update if options == before else reader.again(last, options)
        if book is not no_update and edited.get("edits") and edited.get("upload") == last["token"]:
            words = (
                "The file was read again, without your edits of the tables. Undo takes you back."
            )
            components.notify(words, "yellow")
        return book

    @app.callback(Input("close-reading", "n_clicks"), prevent_initial_call=True)
    def close_card(_: int) -> None:
        close()
