"""Reading a problem from uploaded files, with the options that the command line has."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import dash_mantine_components as dmc
from dash import html

from frontier.app.components import hint
from frontier.core.errors import InputError, shown
from frontier.files.formats.renault import VEHICLES
from frontier.files.options import ReadOptions, flag
from frontier.files.reader import Loaded, load, load_bytes

_OPTIONS = {
    "sheet": "The workbook's sheet",
    "instance": "Name or number in the file",
    "product_column": "Its heading",
    "demand_column": "Its heading",
    "machines": "Saw, Drill",
    "demand": "J1=5, J2=4",
    "lot_size": "Units in a lot",
    "processes": "To re-sequence",
    "buffer": "Places",
    "start": "batch, free or given",
    "buffers": "A layout for a flow shop",
    "encoding": "cp1250",
    "decimal": "point or comma",
}
_WHOLE = ("lot_size", "processes", "buffer")
_SIDE_TABLES = {"changeovers": ("changeover", "setup"), "products": ("product",)}


def options_form() -> html.Details:
    fields = [
        dmc.TextInput(
            id={"read-option": name},
            label=flag(name)[2:].replace("-", " ").capitalize(),
            placeholder=example,
            size="xs",
        )
        for name, example in _OPTIONS.items()
    ]
    about = hint(
        "Rarely needed. They apply to the next upload, and match the command line's options. "
        "Upload a second table together with the first, with “changeovers” or “products” in its "
        "name; of a Renault day, upload all files."
    )
    content = [
        html.Summary("Options for reading a file"),
        about,
        html.Div(fields, className="fields"),
    ]
    return html.Details(content)


def read_uploads(files: Mapping[str, bytes], typed: list[str | None]) -> tuple[str, Loaded]:
    """The main file's name and its problem. `typed` holds the values of `options_form`."""
    options: dict[str, Any] = {
        name: int(text) if name in _WHOLE and text.isdecimal() else text
        for name, value in zip(_OPTIONS, typed, strict=True)
        if (text := (value or "").strip())
    }
    if len(files) == 1:
        ((name, data),) = files.items()
        return name, load_bytes(name, data, ReadOptions(**options))
    with tempfile.TemporaryDirectory() as folder:
        paths = [_stored(Path(folder), name, data) for name, data in files.items()]
        main, side_tables = _sorted_out(paths)

        def without_folder(text: str) -> str:
            return text.replace(folder + os.sep, "")

        try:
            problem, summary, notes = load(main, ReadOptions.of(options | side_tables))
        except InputError as error:
            raise InputError(without_folder(str(error))) from None
        return main.name, Loaded(problem, without_folder(summary), (*map(without_folder, notes),))


def _stored(folder: Path, name: str, data: bytes) -> Path:
    path = folder / Path(name).name
    try:
        path.write_bytes(data)
    except (OSError, ValueError):
        raise InputError(f"The file name {shown(name)} cannot be used. Rename it.") from None
    return path


def _sorted_out(paths: list[Path]) -> tuple[Path, dict[str, Path]]:
    """The main file, and the others by the option that reads them."""
    side_tables = {
        option: path
        for option, words in _SIDE_TABLES.items()
        for path in paths
        if any(word in path.name.lower() for word in words)
    }
    rest = [path for path in paths if path not in side_tables.values()]
    day = [path for path in rest if path.name == VEHICLES]
    if len(day or rest) != 1:
        raise InputError(
            f"Cannot tell which of {len(paths)} files holds the problem. Upload one file, or with "
            "it a table that alone has “changeovers” or “products” in its name."
        )
    return (day or rest)[0], side_tables
