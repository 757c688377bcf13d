"""How a table is read, without solving it: for `frontier inspect` and the upload's preview."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from frontier.core.errors import InputError
from frontier.core.table import Row
from frontier.files.disk import check_size
from frontier.files.draft import InputFile
from frontier.files.formats.delimited import read_grid
from frontier.files.formats.xlsx import Workbook, is_workbook
from frontier.files.options import ReadOptions
from frontier.files.reader import load_file
from frontier.files.tables import demand_tables, words
from frontier.files.tables.changeover_layouts import looks_like_changeovers
from frontier.files.tables.mapping import ColumnRole, columns_option
from frontier.files.tables.roles import assign_roles
from frontier.files.tables.sheets import Sheet

FIRST_ROWS = 8
_RATIOS = words.vocabulary("ratio window at_most")
_COMPONENT = words.vocabulary("part component ingredient komponente child")


@dataclass(frozen=True)
class Preview:
    place: str
    sheets: tuple[str, ...] = ()
    """Those that can be chosen, if it is a workbook."""
    headings: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    row_numbers: tuple[int, ...] = ()
    roles: tuple[ColumnRole, ...] = ()
    reasons: tuple[str, ...] = ()
    unsure: tuple[int, ...] = ()
    """The columns whose roles are only proposed."""
    questions: tuple[str, ...] = ()
    other_rows: dict[str, list[int]] = field(default_factory=dict)
    """The numbers of the rows that hold no demand, by what they are."""
    row_count: int = 0
    """The rows that hold demand."""
    is_transposed: bool = False
    error: str | None = None
    """Why there is no problem yet. It may be the first question."""
    notes: tuple[str, ...] = ()
    summary: str = ""

    def columns_option(self, roles: Iterable[str]) -> str:
        """The value of the option `columns` that gives each column its role."""
        return columns_option(self.headings, roles)


def preview(name: str, data: bytes, options: ReadOptions | None = None) -> Preview | None:
    """For an upload. None if it holds no table, as a problem file or a benchmark does not."""
    check_size(name, len(data))
    found = preview_file(InputFile(name, data, None, options or ReadOptions(), []))
    return found if found.headings or found.sheets else None


def preview_file(file: InputFile) -> Preview:
    """Read as far as possible. What goes wrong is part of the answer."""
    summary, error = "", None
    try:
        summary = load_file(file).summary
    except InputError as raised:
        error = str(raised)
    notes, sheets = tuple(file.notes), tuple(file.sheets)
    if not file.mapped:
        return Preview(file.name, sheets, error=error, notes=notes, summary=summary)
    sheet = file.mapped[-1]
    table, mapping, columns = sheet.table, sheet.mapping, range(len(sheet.header))
    if not mapping.roles:
        mapping.roles, mapping.reasons = _proposed(sheet)
    others: dict[str, list[int]] = {}
    for number, kind, _ in table.source.skipped if table.source else ():
        others.setdefault(kind, []).append(number)
    for row, kind in mapping.dropped_rows.items():
        others.setdefault(kind, []).append(table.row_number(row))
    first = sheet.rows[:FIRST_ROWS]
    return Preview(
        place=table.place(),
        sheets=sheets,
        headings=sheet.header,
        rows=tuple(_as_text(table.rows[row]) for row in first),
        row_numbers=tuple(map(table.row_number, first)),
        roles=tuple(mapping.roles.get(at, ColumnRole.LEFT_OUT) for at in columns),
        reasons=tuple(mapping.reasons.get(at, "") for at in columns),
        unsure=tuple(sorted(mapping.unsure)),
        questions=tuple(mapping.questions),
        other_rows=others,
        row_count=len(sheet.rows),
        is_transposed=bool(table.source and table.source.is_transposed),
        error=error,
        notes=notes,
        summary=summary,
    )


def _proposed(sheet: Sheet) -> tuple[dict[int, ColumnRole], dict[int, str]]:
    """Roles for a table whose reading stopped before it had any."""
    trial = Sheet(sheet.table, [])
    assign_roles(trial)
    return trial.mapping.roles, trial.mapping.reasons


def _as_text(row: Row) -> tuple[str, ...]:
    return tuple("" if cell is None else str(cell) for cell in row)


def side_table_option(name: str, data: bytes) -> str | None:
    """The option that reads this file, if its cells show it to be a second table."""
    try:
        if is_workbook(data):
            workbook = Workbook(name, data)
            grids = [grid for s in workbook.visible if (grid := workbook.grid(s)).rows]
        else:
            grids = [read_grid(name, InputFile(name, data, None, ReadOptions(), []).text)]
        if len(grids) != 1:
            return None
        sheet = Sheet(grids[0].table(), [])
    except InputError:
        return None
    if sheet.columns(_RATIOS):
        return "ratios"
    is_bill = sheet.columns(_COMPONENT) and sheet.columns(words.PRODUCT - _COMPONENT | {"parent"})
    if is_bill and not sheet.columns(words.IDENTIFIER):
        return "parts"
    if any(words.mentions(heading, words.QUANTITY - {"units"}) for heading in sheet.header):
        return None
    if demand_tables.has_times(sheet) and not sheet.columns(words.ORDER):
        return "products"
    return "changeovers" if looks_like_changeovers(sheet) else None
