"""What a format's reader is given, and what it gives back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from frontier.core.errors import InputError
from frontier.core.table import TableError
from frontier.files.formats.text import decode
from frontier.files.options import ReadOptions
from frontier.files.tables.mapped import MappedTable, OrderLine
from frontier.files.tables.sheets import Sheet


@dataclass(frozen=True)
class InputFile:
    name: str
    data: bytes
    folder: Path | None
    """Where its companion files are. An upload has none."""
    options: ReadOptions
    notes: list[str]
    mapped: list[Sheet] = field(default_factory=list)
    """The main table, once it is found, so that it can be shown even if reading then fails."""
    sheets: list[str] = field(default_factory=list)
    """A workbook's sheets, likewise."""

    @cached_property
    def text(self) -> str:
        return decode(self.name, self.data, self.options.encoding, self.notes)


@dataclass(frozen=True)
class Draft:
    """A problem as a reader found it, before options change it and its family checks it."""

    layout: str
    """What the input is, such as "an order list"."""
    data: dict[str, Any]
    """The content of a problem file."""
    lines: Sequence[OrderLine] = ()
    """The rows of an order list. They become units only once their size has been checked."""
    other_sheets: Sequence[str] = ()
    """The sheets that were read beside a workbook's main table."""
    has_side_tables: bool = False
    """Whether the family's own files, such as its ratios, were read with it."""
    table: MappedTable | None = None
    """The table of the demand, with the role of each column."""


@contextmanager
def naming_file(name: str) -> Iterator[None]:
    """Make every error name the file."""
    try:
        yield
    except RecursionError:
        raise InputError(f"{name}: its brackets are nested too deeply to be a problem.") from None
    except InputError as error:
        is_named = isinstance(error, TableError) and error.names_file
        if name and not is_named and not str(error).startswith(name):
            error.args = (f"{name}: {error}",)
        raise
