"""Finding the table among a sheet's titles, remarks and empty rows."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import pairwise
from numbers import Integral, Real
from typing import Self

from frontier.core.errors import InputError
from frontier.core.table import Cell, Row, Source, Table
from frontier.files.limits import MAX_COLUMNS, MAX_SHEET_CELLS
from frontier.files.options import flag
from frontier.files.tables import measures, periods, words
from frontier.files.tables.mapping import RowRole
from frontier.files.tables.numbers import is_number, tidy

_SEARCHED_ROWS = 50
_BRACKETED = re.compile(r"[(\[].*[)\]]|-")
_RULE = re.compile(r"[-=_+: ]{3,}")


def cell_of(value: object) -> Cell:
    """A workbook's or a DataFrame's value. Dates become ISO text, and durations `h:mm:ss`."""
    if isinstance(value, str):
        return value.strip() or None
    if isinstance(value, float):
        return tidy(float(value))
    if type(value) is date:
        return value.isoformat()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        return tidy(float(value))
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value.replace(tzinfo=None)) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        fraction = f"{seconds:06.3f}".rstrip("0").rstrip(".")
        return f"{int(minutes // 60)}:{int(minutes % 60):02}:{fraction}"
    text = None if value is None else str(value)
    return text and (text.removesuffix(" 00:00:00") if isinstance(value, datetime) else text)


class Merged(str):
    """A number that a cell only shows because it is merged with the one above."""

    __slots__ = ()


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

    def table(
        self, expected: Collection[str] = (), told: Sequence[tuple[range, RowRole]] = ()
    ) -> Table:
        """The header and the rows below it. The user may have named headings, and rows' roles."""
        for span, _ in told:
            if not any(n in span for n in self.source.row_numbers):
                raise InputError(
                    f"{self.source.place}: row {span.start} is empty. Check {flag('rows')}."
                )
        grid, skipped = self._without_left_out(told)
        if not grid.rows:
            return Table(self.name, (), (), grid.source)
        top = grid._told_header(told)
        if top == -1:
            grid, top = grid.with_header((None,) * max(map(len, grid.rows))), 0
        top = grid._header_row(expected) if top is None else top
        numbered = list(zip(grid.source.row_numbers, grid.rows, strict=True))
        heading = written = grid.rows[top]
        if len(heading) > MAX_COLUMNS or len(heading) * len(self.rows) > MAX_SHEET_CELLS:
            raise InputError(
                f"{self.source.place} has {len(self.rows):,} rows of {len(heading):,} columns. A "
                f"table holds {MAX_COLUMNS:,} columns and {MAX_SHEET_CELLS:,} cells at most."
            )
        skipped += [(number, "a title", row) for number, row in numbered[:top]]
        units: Row = (None,) * len(heading)
        numbers: list[int] = []
        rows: list[Row] = []
        for number, row in numbered[top + 1 :]:
            if len(row) != len(heading):
                row = self._fitted(number, row, len(heading))
            is_first = not rows and not any(number in span for span, _ in told)
            if row == written and len(row) > 1:
                skipped.append((number, "the header again", row))
            elif is_first and _holds_units(row):
                units = row
                skipped.append((number, "units", row))
            elif is_first and len(row) > 1 and all(map(_RULE.fullmatch, _texts(row))):
                skipped.append((number, "a rule", row))
            elif is_first and heading is written and _continues(heading, row):
                heading, units = _joined(heading, row)
                skipped.append((number, "part of the header", row))
            else:
                numbers.append(number)
                rows.append(row)
        first = min((_first_filled(row) for row in (heading, *rows[:1000])), default=0)
        if first and all(_first_filled(row) >= first for row in rows):
            heading, units, rows = heading[first:], units[first:], [row[first:] for row in rows]
        header, below = (tuple("" if c is None else str(c) for c in r) for r in (heading, units))
        source = replace(self.source, row_numbers=numbers, units=below, skipped=skipped)
        return Table(self.name, header, tuple(rows), source)

    def _without_left_out(
        self, told: Sequence[tuple[range, RowRole]]
    ) -> tuple["Grid", list[tuple[int, str, Row]]]:
        spans = [span for span, role in told if role is RowRole.LEFT_OUT]
        if not spans:
            return self, []
        rows = dict(zip(self.source.row_numbers, self.rows, strict=True))
        unwanted = [number for number in rows if any(number in span for span in spans)]
        skipped = [(number, "left out as told", rows.pop(number)) for number in unwanted]
        return Grid.of(self.name, rows.items(), self.source, self.is_text), skipped

    def _told_header(self, told: Sequence[tuple[range, RowRole]]) -> int | None:
        """The index of the row that is said to be the header, or -1 if there is none."""
        numbers = self.source.row_numbers
        for span, role in told:
            if role is RowRole.HEADER:
                if span.start not in numbers:
                    raise InputError(
                        f"{self.source.place}: row {span.start} cannot be the header too."
                    )
                return numbers.index(span.start)
        return (
            -1 if any(numbers[0] in span for span, role in told if role is RowRole.DATA) else None
        )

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
            has_blank_corner = usual == 2 == len(top[index]) and top[index][0] is None
            is_title = filled[index] == 1 < usual and not has_blank_corner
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


def _texts(row: Row) -> list[str]:
    return [str(cell) for cell in row if cell is not None]


def _holds_units(row: Row) -> bool:
    is_unlabelled = row[0] in (None, "-") or words.means(str(row[0]), words.UNIT_OF_MEASURE)
    texts = _texts(row[1:])
    is_units = all(_BRACKETED.fullmatch(text) or measures.unit(text) for text in texts)
    return is_unlabelled and is_units and bool(texts)


def _continues(heading: Row, row: Row) -> bool:
    """Whether a row names the columns that one heading above it spans."""
    first = _first_filled(heading)
    pairs = list(zip(heading, row, strict=True))[first:]
    if not pairs or pairs[0][1] not in (None, pairs[0][0]):
        return False
    labels = [str(below) for above, below in pairs if below not in (None, above)]
    has_gap = any(above is None and below is not None for above, below in pairs)
    is_counted = len(labels) > 1 and all(label.isdigit() for label in labels)
    is_counted = is_counted and all(int(b) == int(a) + 1 for a, b in pairwise(labels))
    is_text = all(periods.is_period(label) or not measures.is_figure(label) for label in labels)
    is_apart = any(cell is not None for cell in row[:first])
    return has_gap and not is_apart and (is_text or is_counted)


def _joined(heading: Row, row: Row) -> tuple[Row, Row]:
    """The two rows as one header, and the units that the upper one gives."""
    names: list[Cell] = []
    units: list[Cell] = []
    span = ""
    for above, below in zip(heading, row, strict=True):
        span = span if above is None else str(above)
        unit = measures.heading_unit(span) if below is not None else None
        units.append(unit and unit.name)
        is_counter = str(below).isdigit() and words.means(span, words.PERIOD | words.OPERATION)
        names.append(above if below is None else f"{span} {below}" if is_counter else below)
    return tuple(names), tuple(units)
