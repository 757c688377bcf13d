"""A problem's data as a planner sees it: one sheet of a workbook, or one grid of the dashboard."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from frontier.core.errors import InputError, shown

Cell: TypeAlias = str | int | float | None
Row: TypeAlias = tuple[Cell, ...]


class TableError(InputError):
    """Bad input in a table. `row` and `column` index its rows and header, where they are known."""

    def __init__(
        self, message: str, table: str = "", row: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(message)
        self.table, self.row, self.column = table, row, column
        self.names_file = False


@dataclass(frozen=True)
class Source:
    """Where a table was read, for messages, and what that says about its numbers."""

    place: str
    """Such as `week.xlsx, sheet 'Demand'`."""
    row_numbers: Sequence[int] = ()
    """The number that a spreadsheet shows beside each row."""
    decimal: str | None = None
    """The decimal mark, if the user has named it."""
    point_is_usual: bool = True
    """False where, as in a file with semicolons, 1.250 may well mean 1250."""
    units: Sequence[str] = ()
    """What a second row of the header says about each column's unit."""
    skipped: Sequence[tuple[int, str, Row]] = ()
    """The number, kind and cells of each row that is not the table's, such as a title."""
    machines: Sequence[int] = ()
    """The columns that were made from a row for each operation."""
    is_transposed: bool = False
    """Whether the table's rows are the file's columns."""


@dataclass(frozen=True)
class Table:
    name: str
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    source: Source | None = field(default=None, compare=False, repr=False)

    def row_number(self, row: int) -> int:
        return self.source.row_numbers[row] if self.source else row + 1

    def row_name(self, row: int) -> str:
        """A row as the user sees it."""
        is_column = self.source and self.source.is_transposed
        return f"{'column' if is_column else 'row'} {self.row_number(row)}"

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """A cell, a row, a column or the whole table, as a message names it."""
        parts = [self.source.place if self.source else f"Table {self.name!r}"]
        if row is not None:
            parts.append(self.row_name(row))
        if column is not None:
            what = "row" if self.source and self.source.is_transposed else "column"
            parts.append(f"{what} {shown(self.header[column] or column + 1)}")
        return ", ".join(parts)

    def error(self, cause: str, row: int | None = None, column: int | None = None) -> TableError:
        error = TableError(f"{self.place(row, column)}: {cause}", self.name, row, column)
        error.names_file = self.source is not None
        return error
