"""Workbooks: xlsx in and out, and xls and ods in."""

import io
from collections.abc import Collection, Iterable
from typing import Any

from frontier.core.errors import InputError
from frontier.core.table import Cell, Row, Source, Table
from frontier.files.formats.ods import Corner, SheetExtras
from frontier.files.formats.xlsx_limits import HEADER_COLOUR, prepared, unpacked_size
from frontier.files.limits import MAX_CELL_LENGTH, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES
from frontier.files.tables.grids import Grid, Merged, cell_of
from frontier.files.tables.measures import is_figure

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ADVICE = "Write it as .json or .csv instead."


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


class Workbook:
    """An open workbook, whose sheets are read when they are asked for."""

    def __init__(self, name: str, data: bytes, decimal: str | None = None) -> None:
        import python_calamine as calamine

        self.name, self._decimal = name, decimal
        self._extras: dict[str, SheetExtras] = {}
        self._grids: dict[str, Grid] = {}
        self.is_untouched = False
        """Whether we wrote it, and no other program has saved it since."""
        if data.startswith(_ZIP):
            data, self._extras, self.is_untouched = prepared(name, data)
        try:
            self._book = calamine.load_workbook(io.BytesIO(data))
        except calamine.PasswordError:
            raise InputError(f"{name} has a password. Save a copy without one.") from None
        except calamine.CalamineError as error:
            raise self._damaged(error) from None
        sheets = [
            s for s in self._book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == calamine.SheetVisibleEnum.Visible]

    def find(self, *names: str) -> str | None:
        """The first of these sheets that exists, in any letter case."""
        known = {sheet.strip().casefold(): sheet for sheet in self.sheets}
        return next(
            (known[key] for name in names if (key := name.strip().casefold()) in known), None
        )

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            source = Source(f"{self.name}, sheet {sheet!r}", decimal=self._decimal)
            self._grids[sheet] = Grid.of(sheet, self._rows(sheet), source)
        return self._grids[sheet]

    def _rows(self, sheet: str) -> Iterable[tuple[int, Row]]:
        from python_calamine import CalamineError

        try:
            found = self._book.get_sheet_by_name(sheet)
            values = found.to_python()
            extras = self._extras.get(sheet) or SheetExtras(found.merged_cell_ranges or [])
        except (CalamineError, OverflowError, ValueError) as error:
            raise self._damaged(error) from None
        top, left = found.start or (0, 0)
        cells = [list(map(cell_of, row)) for row in values]
        for (row, column), text in extras.without_value.items():
            if 0 <= row - top < len(cells) and 0 <= column - left < len(cells[0]):
                cells[row - top][column - left] = text
        for first, last in extras.merged:
            _fill_down(cells, (first[0] - top, first[1] - left), last[0] - top)
        return enumerate(map(tuple, cells), top + 1)

    def _damaged(self, error: Exception) -> InputError:
        return InputError(f"{self.name} is no readable workbook ({error}). Save it again as .xlsx.")


def _fill_down(cells: list[list[Cell]], first: Corner, last_row: int) -> None:
    """A cell that is merged over several rows stands in each of them that holds anything else."""
    top, column = first
    if 0 <= top < len(cells) and 0 <= column < len(cells[top]):
        cell = cells[top][column]
        for row in cells[top + 1 : last_row + 1]:
            if row.count(None) < len(row):
                row[column] = Merged(cell) if is_figure(cell) else cell


def workbook_bytes(tables: Iterable[Table], hidden: Collection[str] = ()) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        styles = {
            "header": book.add_format({"bold": True, "bottom": 1, "bg_color": f"#{HEADER_COLOUR}"}),
            # Codes typed into these columns keep their leading zeros.
            "text": book.add_format({"num_format": "@"}),
        }
        for table in tables:
            sheet = book.add_worksheet(table.name)
            _write_sheet(sheet, table, styles)
            if table.name in hidden:
                sheet.hide()
    if unpacked_size(file.getvalue()) > MAX_UNPACKED_BYTES:
        raise InputError(f"This is too much for a workbook. {_ADVICE}")
    return file.getvalue()


def _write_sheet(sheet: Any, table: Table, styles: dict[str, Any]) -> None:
    if len(table.rows) >= MAX_ROWS or len(table.header) > MAX_COLUMNS:
        raise InputError(
            f"The table {table.name!r} has {len(table.rows):,} rows and {len(table.header):,} "
            f"columns, more than a sheet holds. {_ADVICE}"
        )
    sheet.freeze_panes(1, 0)
    for column, heading in enumerate(table.header):
        sample = [row[column] for row in table.rows[:50] if row[column] is not None]
        is_text = bool(sample) and all(isinstance(cell, str) for cell in sample)
        longest = max(len(str(cell)) for cell in (heading, *sample))
        width = min(max(longest + 2, 9), 60 if is_text else max(14, len(heading) + 2))
        sheet.set_column(column, column, width, styles["text"] if is_text else None)
        _write_text(sheet, 0, column, heading, styles["header"])
    for number, row in enumerate(table.rows, 1):
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                _write_text(sheet, number, column, cell)
            elif isinstance(cell, bool):
                sheet.write_boolean(number, column, cell)
            elif cell is not None:
                sheet.write_number(number, column, cell)


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
    if len(text) > MAX_CELL_LENGTH:
        raise InputError(f"A text of {len(text):,} characters does not fit in a cell. {_ADVICE}")
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take such text for its own markup and write it unescaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *style)
    elif text:
        sheet.write_string(row, column, text, *style)
