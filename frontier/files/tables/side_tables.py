"""A second table that comes in a file of its own, such as the changeovers."""

from frontier.core.errors import InputError
from frontier.files.disk import AnyPath, read_bytes
from frontier.files.formats import frames
from frontier.files.formats.delimited import read_grid
from frontier.files.formats.text import decode
from frontier.files.formats.xlsx import Workbook, is_workbook
from frontier.files.limits import MAX_PROBLEM_BYTES
from frontier.files.options import ReadOptions
from frontier.files.tables.grids import Grid
from frontier.files.tables.sheets import Sheet


def side_table(
    path: AnyPath, names: tuple[str, ...], options: ReadOptions, notes: list[str]
) -> Sheet:
    """In a workbook the table is the only sheet, or has one of the names."""
    if frames.is_frame(path):
        grid = frames.frame_grid(path, f"{frames.NAME} of {names[0].lower()}", options.decimal_mark)
    else:
        grid = _grid(path, names, options, notes)
    sheet = Sheet(grid.table(), notes, options)
    if not sheet.rows:
        raise sheet.error("there are no rows below a header.")
    return sheet


def _grid(path: AnyPath, names: tuple[str, ...], options: ReadOptions, notes: list[str]) -> Grid:
    name, data = str(path), read_bytes(path, MAX_PROBLEM_BYTES)
    if is_workbook(data):
        workbook = Workbook(name, data, options.decimal_mark)
        found = workbook.find(*names)
        grids = [workbook.grid(sheet) for sheet in ([found] if found else workbook.visible)]
        grids = [grid for grid in grids if grid.rows]
        if len(grids) != 1:
            raise InputError(f"{name}: name the sheet to be read {names[0]!r}, and fill it in.")
        return grids[0]
    return read_grid(name, decode(name, data, options.encoding, notes), options.decimal_mark)
