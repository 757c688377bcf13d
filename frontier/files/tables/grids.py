"""Finding the table among a sheet's titles, remarks and empty rows."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from frontier.core.errors import InputError
from frontier.core.table import Cell, Row, Source, Table
from frontier.files.limits import MAX_COLUMNS, MAX_SHEET_CELLS
from frontier.files.tables import words
from frontier.files.tables.numbers import is_number

_SEARCHED_ROWS = 50
_UNIT = re.compile(r"[(\[].*[)\]]|s|sec|seconds|min|minutes|h|hours|pcs|pieces|units?|kg|-", re.I)
_RULE = re.compile(r"[-=_+: ]{3,}")


@dataclass(frozen=True)
class Grid:
    """The rows of a sheet or a text file that are not empty."""

    name: str
    rows: Sequence[Row]
    source: Source
    is_text: bool = False
    """Whether a row longer than the header means that a separator slipped in."""

    @classmethod
    def of(
        cls, name: str, rows: Iterable[tuple[int, Row]], source: Source, is_text: bool = False
    ) -> Self:
        """From numbered rows of cleaned cells."""
        numbers, filled = [], []
        for number, row in rows:
            if row.count(None) < len(row):
                numbers.append(number)
                filled.append(row)
        return cls(name, filled, replace(source, row_numbers=numbers), is_text)

    def table(self, expected: Collection[str] = ()) -> Table:
        """The header and the rows below it. `expected` are headings that the user has named."""
        if not self.rows:
            return Table(self.name, (), (), self.source)
        top = self._header_row(expected)
        heading = self.rows[top]
        if len(heading) > MAX_COLUMNS or len(heading) * len(self.rows) > MAX_SHEET_CELLS:
            raise InputError(
                f"{self.source.place} has {len(self.rows):,} rows of {len(heading):,} columns. A "
                f"table holds {MAX_COLUMNS:,} columns and {MAX_SHEET_CELLS:,} cells at most."
            )
        numbers: list[int] = []
        rows: list[Row] = []
        for number, row in zip(
            self.source.row_numbers[top + 1 :], self.rows[top + 1 :], strict=True
        ):
            if len(row) != len(heading):
                row = self._fitted(number, row, len(heading))
            is_repeated_header = row == heading and len(heading) > 1
            if not is_repeated_header and (rows or not _belongs_to_header(row)):
                numbers.append(number)
                rows.append(row)
        first = min((_first_filled(row) for row in (heading, *rows[:1000])), default=0)
        if first and all(_first_filled(row) >= first for row in rows):
            heading, rows = heading[first:], [row[first:] for row in rows]
        header = tuple("" if cell is None else str(cell) for cell in heading)
        return Table(self.name, header, tuple(rows), replace(self.source, row_numbers=numbers))

    def with_header(self, header: Row) -> "Grid":
        """For a file that has none."""
        source = replace(self.source, row_numbers=[0, *self.source.row_numbers])
        return replace(self, rows=[header, *self.rows], source=source)

    def _header_row(self, expected: Collection[str]) -> int:
        """The first row as full as those below it, unless another is plainly a header."""
        top = self.rows[:_SEARCHED_ROWS]
        filled = [len(row) - row.count(None) for row in top]
        usual = max(Counter(filled).items(), key=lambda pair: pair[::-1])[0]
        named = {words.key(heading) for heading in expected}

        def score(index: int) -> int:
            texts = [cell for cell in top[index][:100] if isinstance(cell, str)]
            known = sum(words.is_heading(text) + 2 * (words.key(text) in named) for text in texts)
            is_title = filled[index] == 1 < usual
            is_data = index > first and any(map(is_number, top[index])) and known < 3
            return 0 if is_title or is_data else min(known, 2)

        least = max(usual - 1, min(usual, 2))
        first = next(index for index, count in enumerate(filled) if count >= least)
        best = max(range(len(top)), key=score)
        return best if score(best) else first

    def _fitted(self, number: int, row: Row, width: int) -> Row:
        if self.is_text and any(cell is not None for cell in row[width:]):
            raise InputError(
                f"{self.source.place}, row {number}: there are {len(row)} cells, but the header "
                f"has {width}. Put quotes round any name or number that holds the separator."
            )
        return (*row[:width], *[None] * (width - len(row)))


def _first_filled(row: Sequence[Cell]) -> int:
    return next((index for index, cell in enumerate(row) if cell is not None), len(row))


def _belongs_to_header(row: Row) -> bool:
    """A row of units, or the dashes that database tools print."""
    texts = [str(cell) for cell in row if cell is not None]
    is_units = row[0] is None and all(map(_UNIT.fullmatch, texts))
    return is_units or (len(row) > 1 and all(map(_RULE.fullmatch, texts)))
