"""Reading names and numbers from a table, with errors that point to the cell."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import Protocol
from unicodedata import normalize

from frontier.core.errors import InputError, shown, unknown
from frontier.core.limits import MAX_TIME
from frontier.core.table import Cell, Row, Source, Table
from frontier.files.options import ReadOptions
from frontier.files.tables import measures, words
from frontier.files.tables.mapping import TableMapping
from frontier.files.tables.measures import Dimension, Unit
from frontier.files.tables.numbers import readings, tidy
from frontier.problems.checks import check_name

_SAMPLED_CELLS = 500
_AMOUNTS = (Dimension.COUNT, Dimension.SIZE)


def cleaned(cell: Cell) -> Cell:
    """Text without spaces at its ends, None for a blank, 12 for 12.0."""
    if isinstance(cell, str):
        return cell.strip() or None
    if isinstance(cell, bool):
        return str(cell).upper()
    return None if cell is None else tidy(cell)


def folded(name: str) -> str:
    return normalize("NFKC", name).casefold()


def listed(names: Iterable[object], most: int = 8) -> str:
    """Names for a message."""
    given = list(names)
    more = f" and {len(given) - most:,} more" if len(given) > most else ""
    return ", ".join(shown(name) for name in given[:most]) + more


class MainTable(Protocol):
    """What a second table, such as the changeovers, may need from the table of the demand."""

    @property
    def time_unit(self) -> float | None: ...

    def attributes(self) -> dict[str, dict[str, str]]: ...


class Sheet:
    """A table being read. `rows` indexes its rows that are not blank."""

    def __init__(self, table: Table, notes: list[str], options: ReadOptions | None = None) -> None:
        self.table, self.notes, self.error = table, notes, table.error
        self.options = options or ReadOptions()
        self.header = tuple(str(heading or "").strip() for heading in table.header)
        self._source = table.source or Source("")
        self._cells = table.rows if table.source else [self._full(row) for row in table.rows]
        self.rows = [
            index for index, row in enumerate(self._cells) if row.count(None) < len(self.header)
        ]
        self.mapping = TableMapping(self.header)
        self.main: MainTable | None = None
        self._name_columns: set[int] = set()
        self._checked: set[str] = set()

    def _full(self, row: Row) -> Row:
        width = len(self.header)
        return (*map(cleaned, row[:width]), *[None] * (width - len(row)))

    def note(self, text: str) -> None:
        note = f"{self.table.place()}: {text}"
        if note not in self.notes:
            self.notes.append(note)

    # Columns

    def columns(self, headings: Iterable[str]) -> list[int]:
        known = frozenset(headings)
        return [index for index, heading in enumerate(self.header) if words.means(heading, known)]

    def column(self, name: str, others: Iterable[str] = ()) -> int | None:
        """The first column with this heading, or else with one of the others."""
        if name in self.header:
            return self.header.index(name)
        return next(iter(self.columns([words.key(name)]) or self.columns(others)), None)

    def required(self, name: str, others: Iterable[str] = ()) -> int:
        found = self.column(name, others)
        if found is None:
            raise self.error(f"no column is headed {name!r}. The header is {listed(self.header)}.")
        return found

    def other_columns(self, *taken: int | None) -> list[int]:
        """The columns with a heading, apart from some."""
        return [index for index, name in enumerate(self.header) if name and index not in taken]

    def find(self, name: object) -> int:
        """The column that an option names: by its heading, or by its number as `3` or `#3`."""
        wanted = str(name).strip()
        numbers = {str(at + 1): at for at in range(len(self.header))}
        if wanted[:1] == "#" and wanted[1:] in numbers and wanted not in self.header:
            return numbers[wanted[1:]]
        for spelling in (str, str.casefold, words.key):
            found = [
                at for at in self.other_columns() if spelling(self.header[at]) == spelling(wanted)
            ]
            if len(found) > 1:
                raise self.error(
                    f"{len(found)} columns are headed {shown(name)}. Rename all but one, or name "
                    f'one by its number, as in "#{found[0] + 1}".'
                )
            if found:
                return found[0]
        if wanted in numbers:
            return numbers[wanted]
        raise self.error(str(unknown("column", name, filter(None, self.header))))

    def unit(self, column: int) -> Unit | None:
        """The unit that a column's heading gives, or the row below it."""
        return self.unit_below(column) or measures.heading_unit(self.header[column])

    def unit_below(self, column: int) -> Unit | None:
        return measures.unit(self._source.units[column] if self._source.units else "")

    def cells(self, column: int, rows: Iterable[int] | None = None) -> list[Cell]:
        cells = self._cells
        return [cells[row][column] for row in (self.rows if rows is None else rows)]

    def is_numeric(self, column: int) -> bool:
        """Whether most of a column is numbers, so that the rest are mistakes."""
        cells = (self.cell(row, column) for row in self.rows)
        sample = islice((cell for cell in cells if cell is not None), _SAMPLED_CELLS)
        numbers = list(map(measures.is_figure, sample))
        return any(numbers) and 2 * sum(numbers) >= len(numbers)

    def without_remarks(self, columns: Iterable[int], known: "Names") -> list[int]:
        """The columns that hold numbers, or that are headed by a known name."""
        given = list(columns)
        remarks = {
            at for at in given if known.find(self.header[at]) is None and not self.is_numeric(at)
        }
        if remarks:
            self.note(
                f"no numbers, so not used: {listed(self.header[at] for at in sorted(remarks))}."
            )
        return [at for at in given if at not in remarks]

    def headings(self, columns: Iterable[int], what: str) -> dict[str, int]:
        """Columns by heading, where each is headed by a name of its own."""
        found: dict[str, int] = {}
        for column in columns:
            if found.setdefault(self.header[column] or f"column {column + 1}", column) != column:
                raise self.error(f"this {what} heads two columns. Rename one.", None, column)
        return found

    # Cells

    def cell(self, row: int, column: int | None) -> Cell:
        return None if column is None else self._cells[row][column]

    def text(self, row: int, column: int | None) -> str:
        cell = self.cell(row, column)
        return "" if cell is None else str(cell)

    def name(self, row: int, column: int, what: str) -> str:
        text = self.text(row, column)
        self._name_columns.add(column)
        if text not in self._checked:
            if not text:
                raise self.error(f"the {what} is missing. Fill it in.", row, column)
            try:
                self._checked.add(check_name(text, what))
            except InputError as error:
                raise self.error(str(error), row, column) from None
        return text

    def by_name(self, column: int, what: str) -> dict[str, int]:
        """Rows by the name in a column, in which none may repeat."""
        found: dict[str, int] = {}
        for row in self.rows:
            name = self.name(row, column, what)
            if found.setdefault(name, row) != row:
                first = self.table.row_name(found[name])
                raise self.error(f"{shown(name)} is in {first} too. Keep one.", row, column)
        return found

    def whole(self, row: int, column: int, least: int = 0) -> int:
        number = self.number(row, column, whole=True, dimensions=_AMOUNTS)
        if not isinstance(number, int) or number < least:
            cell = shown(self.cell(row, column))
            too_large = number >= 2**63
            cause = "is too large" if too_large else f"must be a whole number of {least} or more"
            raise self.error(f"{cell} {cause}.", row, column)
        return number

    def time(self, row: int, column: int, blank: float | None = None) -> float:
        """A time or cost. A blank cell is refused unless it has a meaning."""
        if blank is not None and self.is_blank(row, column):
            return blank
        return self.within_limits(self.number(row, column), row, column)

    def amount(self, row: int, column: int, blank: float | None = None) -> float:
        """A quantity that need not be whole."""
        if blank is not None and self.is_blank(row, column):
            return blank
        is_file = self.table.source is not None
        return self.within_limits(self.number(row, column, is_file, _AMOUNTS), row, column)

    def is_blank(self, row: int, column: int) -> bool:
        """Whether a cell is empty, or holds a dash or the like."""
        cell = self._cells[row][column]
        return cell is None or (isinstance(cell, str) and cell.casefold() in measures.PLACEHOLDERS)

    def within_limits(self, number: float, row: int, column: int) -> float:
        if not 0 <= number <= MAX_TIME:
            cell = shown(self.cell(row, column))
            raise self.error(f"{cell} must be a number from 0 to {MAX_TIME:.0e}.", row, column)
        return number

    def number(
        self, row: int, column: int, whole: bool = False, dimensions: Collection[Dimension] = ()
    ) -> float:
        """A cell's number. It may have a unit of one of these dimensions."""
        cell = self._cells[row][column]
        if cell is None:
            raise self.error("the cell is empty. Fill in a number, or 0 for none.", row, column)
        if not isinstance(cell, str):
            return cell
        if len(cell) < 19 and cell.isdigit() and cell.isascii():
            return int(cell)
        if cell[0] == "=":
            raise self.error(
                f"the formula {shown(cell)} has no saved value. Open the file in a spreadsheet "
                "program and save it again.",
                row,
                column,
            )
        if (parts := measures.split(cell)) and parts[1].dimension in dimensions:
            cell = parts[0]
        found, named = readings(cell), self._source.decimal
        if not found or (named and named not in found):
            under = f" with the decimal mark {named!r}" if found else ""
            raise self.error(f"{shown(cell)} is not a number{under}.", row, column)
        if named or len(set(found.values())) == 1:
            return found[named or next(iter(found))]
        mark = self._mark_in_use or self._likely_mark(cell, column, whole)
        if mark is None:
            raise self.error(
                f"{shown(cell)} may mean {found['.']} or {found[',']}. Write it without a "
                "thousands separator, or name the decimal mark with --decimal point or comma.",
                row,
                column,
            )
        return found[mark]

    @cached_property
    def _mark_in_use(self) -> str | None:
        """The decimal mark, if the numbers that can be read one way only agree on it."""
        texts = {
            cell
            for row in self._cells
            for column, cell in enumerate(row)
            if isinstance(cell, str) and column not in self._name_columns
            if "." in cell or "," in cell
        }
        found = (readings(measures.without_unit(text)) for text in texts)
        marks = {next(iter(reading)) for reading in found if len(reading) == 1}
        return marks.pop() if len(marks) == 1 else None

    def _likely_mark(self, cell: str, column: int, whole: bool) -> str | None:
        """The mark for 1.250 or 1,250 when no other number settles it."""
        found, usual = readings(cell), self._source.point_is_usual
        if usual and "." in cell:
            return "." if not whole or column in self._columns_with_points else None
        if not whole and not (usual and self.table.source):
            return None
        marks = ["."] if usual else [mark for mark in found if isinstance(found[mark], int)]
        if len(marks) > 1:
            return None
        self.note(f"{'.' if '.' in cell else ','!r} was read as a thousands separator.")
        return marks[0]

    @cached_property
    def _columns_with_points(self) -> set[int]:
        columns = range(len(self.header))
        return {at for at in columns if all("." in self.text(row, at) for row in self.rows)}


class Names:
    """Finds a name as it is written in another table, where its letter case may differ."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._exact = {name: index for index, name in enumerate(names)}
        self._folded: dict[str, int | None] = {}
        for index, name in enumerate(names):
            self._folded[folded(name)] = None if folded(name) in self._folded else index

    def find(self, name: str) -> int | None:
        return self._exact[name] if name in self._exact else self._folded.get(folded(name))

    def at(self, sheet: Sheet, row: int, column: int, what: str) -> int:
        """The index of the name in a cell, which must be known."""
        name = sheet.name(row, column, what)
        index = self.find(name)
        if index is None:
            raise sheet.error(str(unknown(what, name, self.names)), row, column)
        return index
