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
from frontier.files.options import OPTIONS, SIDE_TABLES, ReadOptions, Role, flag
from frontier.files.reader import Loaded, load, load_bytes

_TYPED = {
    name: option
    for name, option in OPTIONS.items()
    if name not in SIDE_TABLES and option.role is not Role.SOURCE
}
_SIDE_NAMES = " or ".join(f"“{name}”" for name in SIDE_TABLES)


def options_form() -> html.Details:
    fields = [
        dmc.TextInput(
            id={"read-option": name},
            label=flag(name)[2:].replace("-", " ").capitalize(),
            placeholder=option.placeholder or option.metavar,
            size="xs",
        )
        for name, option in _TYPED.items()
    ]
    about = hint(
        "Rarely needed. They apply to the next upload, and match the command line's options. "
        f"Upload a second table together with the first, with {_SIDE_NAMES} in its "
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
        name: int(text) if OPTIONS[name].type is int and text.isdecimal() else text
        for name, value in zip(_TYPED, typed, strict=True)
        if (text := (value or "").strip())
    }
    if len(files) == 1:
        ((name, data),) = files.items()
        return name, load_bytes(name, data, ReadOptions(**options))
    with tempfile.TemporaryDirectory() as folder:
        paths = [_stored(Path(folder), name, data) for name, data in files.items()]
        main, side_tables = _main_and_side_tables(paths)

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


def _main_and_side_tables(paths: list[Path]) -> tuple[Path, dict[str, Path]]:
    """The main file, and the others by the option that reads them."""
    side_tables = {
        option: path
        for option in SIDE_TABLES
        for path in paths
        if any(word in path.name.lower() for word in OPTIONS[option].file_words)
    }
    rest = [path for path in paths if path not in side_tables.values()]
    day = [path for path in rest if path.name == VEHICLES]
    if len(day or rest) != 1:
        raise InputError(
            f"Cannot tell which of {len(paths)} files holds the problem. Upload one file, or with "
            f"it a table that alone has {_SIDE_NAMES} in its name."
        )
    return (day or rest)[0], side_tables
