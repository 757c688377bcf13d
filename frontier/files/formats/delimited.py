"""CSV and its kin, in and out."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from frontier.core.errors import InputError
from frontier.core.table import Cell, Row, Source
from frontier.files.tables import words
from frontier.files.tables.grids import Grid
from frontier.files.tables.numbers import is_number

_SEPARATORS = "\t;|,"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]+")
_DECLARED = re.compile(r'"?sep=(.)"?[ \t;,]*(\r\n?|\n)', re.IGNORECASE)


def read_grid(name: str, text: str, decimal: str | None = None) -> Grid:
    csv.field_size_limit(2**31 - 1)
    declared = _DECLARED.match(text)
    if declared and declared[1] in _SEPARATORS:
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:200_000])
    source = Source(name, decimal=decimal, point_is_usual=separator == ",")
    return Grid.of(name, _rows(name, text, separator), source, is_text=True)


def _reader(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separator(sample: str) -> str:
    """The one that gives a known header, or else the most rows of one width."""

    def fit(separator: str) -> tuple[int, int]:
        rows = list(islice(filter(any, _reader(io.StringIO(sample, newline=""), separator)), 200))
        split = [row for row in rows if len(row) > 1]
        known = max((sum(map(words.is_heading, row[:100])) for row in split[:50]), default=0)
        alike = max(Counter(map(len, split)).values(), default=0)
        return min(known, 2), alike if known or 2 * alike > len(rows) else 0

    fits = {separator: fit(separator) for separator in _SEPARATORS if separator in sample}
    best = max(fits, key=fits.__getitem__, default=",")
    if any(fits.get(best, ())):
        return best
    return " " if _is_spaced(sample) else ","


def _is_spaced(sample: str) -> bool:
    """Whether blanks part the columns, as in `job M1 M2`. One column of names has blanks too."""
    rows = [cells for line in sample.splitlines()[:200] if (cells := line.split())]
    if len(rows) < 2 or len({*map(len, rows)}) > 1 or len(rows[0]) < 2:
        return False
    last = rows[0][-1]
    is_header = words.means(last, words.QUANTITY) or words.names_a_machine(last)
    return is_header and all(is_number(row[-1]) for row in rows[1:])


def _rows(name: str, text: str, separator: str) -> Iterator[tuple[int, Row]]:
    # An unclosed quote swallows all that follows, and so this last line too.
    lines = chain((line[0] for line in _LINE.finditer(text)), ["\0"])
    has_formulas = "'" in text or "=" in text
    for number, row in enumerate(_reader(lines, separator), 1):
        if len(row) > 100_000:
            raise InputError(f"{name}, row {number}: there are over 100,000 cells in one row.")
        if row and row[-1].endswith("\0"):
            if row != ["\0"]:
                raise InputError(f"{name}, row {number}: a quote opens and is never closed.")
            return
        cells = map(_read_cell, row) if has_formulas else [cell.strip() or None for cell in row]
        yield number, tuple(cells)


def _read_cell(cell: str) -> Cell:
    cell = cell.strip()
    if not cell:
        return None
    if cell[0] == "'" and _FORMULA.match(cell):
        return cell[1:]
    if cell[0] == "=" and (quoted := _TEXT_FORMULA.fullmatch(cell)):
        return quoted[1].strip() or None
    return cell


def csv_lines(rows: Iterable[Sequence[Cell]], separator: str = ",") -> Iterator[str]:
    """Each row as a line without its end. Text that would be a formula gets an apostrophe."""
    for row in rows:
        line = io.StringIO()
        csv.writer(line, delimiter=separator).writerow(map(_written_cell, row))
        yield line.getvalue().removesuffix("\r\n")


def csv_bytes(rows: Iterable[Sequence[Cell]], suffix: str = ".csv") -> bytes:
    """With the byte-order mark by which Excel knows UTF-8."""
    file = io.BytesIO()
    file.write("\ufeff".encode())
    for line in csv_lines(rows, "\t" if suffix == ".tsv" else ","):
        file.write(f"{line}\r\n".encode())
    return file.getvalue()


def _written_cell(cell: Cell) -> Cell:
    if isinstance(cell, bool):
        return str(cell).lower()
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
