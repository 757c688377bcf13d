"""Columns of times, brought to one unit."""

from collections.abc import Collection, Sequence

from frontier.core.errors import shown
from frontier.files.tables import measures, words
from frontier.files.tables.measures import HOUR, MINUTE, SECOND, TIME_NAMES, Dimension, Unit
from frontier.files.tables.numbers import is_number, tidy
from frontier.files.tables.sheets import Sheet

_DECIMALS = 6


class Times:
    """Reads times in `unit` seconds: the unit asked for, or else the finest that is written."""

    def __init__(
        self,
        sheet: Sheet,
        columns: Sequence[int],
        unit: float | None = None,
        named: Collection[int] = (),
    ) -> None:
        """The `named` columns are headed by a name, which is no unit."""
        self.sheet = sheet
        self._headed = {
            at: _of_time(sheet.unit_below(at) if at in named else sheet.unit(at)) for at in columns
        }
        self._by_row = _units_by_row(sheet, columns)
        stated = set(map(_step, self._by_row.values()))
        self._written = {at: self._units_in_cells(at) or stated for at in columns}
        headed = {_step(unit) for unit in self._headed.values() if unit}
        if len(same := set(self._headed.values())) == 1 and not any(self._written.values()):
            only = same.pop()  # one unit throughout stays, even if it is min/100
            headed = {only.seconds} if only and only.dimension is Dimension.TIME else headed
        found = headed.union(*self._written.values())
        self.unit = (unit or min(found)) if found else None
        self._is_mixed = len(found) > 1
        name = TIME_NAMES.get(self.unit or 0, "the unit of the processing times")
        if self.unit and (found != {self.unit} or any(self._written.values())):
            sheet.note(f"times were read in {name}.")
        elif self.unit and (bare := [at for at in columns if not self._headed[at]]):
            names = sheet.mapping.listed(bare)
            sheet.note(f"for want of a unit, {names} was read in {name} too.")
        self._only = found.pop() if len(found) == 1 else None

    def _units_in_cells(self, column: int) -> set[float]:
        found: set[float] = set()
        for cell in set(self.sheet.cells(column)):
            if isinstance(cell, str) and not cell.isdigit():
                if (seconds := self._duration(cell, column)) is not None:
                    found.add(SECOND if seconds % MINUTE else MINUTE)
                elif (parts := measures.split(cell)) and (unit := _of_time(parts[1])):
                    found.add(_step(unit))
        return found

    def _duration(self, cell: str, column: int) -> float | None:
        headed = self._headed[column]
        return measures.duration(cell, headed.seconds if headed else HOUR)

    def read(self, row: int, column: int, blank: float | None = None) -> float:
        sheet = self.sheet
        if blank is not None and sheet.is_blank(row, column):
            return blank
        if self.unit is None:
            return sheet.within_limits(
                sheet.number(row, column, False, [Dimension.MONEY]), row, column
            )
        seconds = self._seconds(row, column)
        if seconds is None:
            return sheet.time(row, column)
        return sheet.within_limits(tidy(round(seconds / self.unit, _DECIMALS)), row, column)

    def _seconds(self, row: int, column: int) -> float | None:
        """None where the number stands as it is."""
        sheet, cell, unit = self.sheet, self.sheet.cell(row, column), self._headed[column]
        unit = unit or self._by_row.get(row)
        if isinstance(cell, str) and not is_number(cell):
            if (seconds := self._duration(cell, column)) is not None:
                return seconds
            parts = measures.split(cell)
            unit = _of_time(parts[1]) if parts else None
            if unit is None:
                return None
        number = sheet.number(row, column, False, list(Dimension))
        if unit and unit.dimension is Dimension.RATE:
            sheet.note("rates were turned into the time that one unit takes.")
            return unit.seconds / number if number else 0
        own = self._written[column]
        size = unit.seconds if unit else next(iter(own)) if len(own) == 1 else self._only
        if size is None and number:
            raise sheet.error(
                f"{shown(cell)} has no unit, and the other times differ in theirs. Add one, as "
                f"in '{cell} min'.",
                row,
                column,
            )
        is_as_written = size == self.unit and is_number(cell)
        return None if is_as_written else number * (size or 0)


def _units_by_row(sheet: Sheet, columns: Sequence[int]) -> dict[int, Unit]:
    """From a column that gives each row's unit of time."""
    for at in sheet.columns(words.UNIT_OF_MEASURE | {"time unit"}):
        units = {row: measures.unit(sheet.text(row, at)) for row in sheet.rows}
        found = {row: u for row, u in units.items() if u and u.dimension is Dimension.TIME}
        if found and at not in columns:
            return found
    return {}


def _of_time(unit: Unit | None) -> Unit | None:
    if unit and unit.name == "m":  # among times it is no metre
        return Unit(Dimension.TIME, "m", MINUTE)
    return unit if unit and unit.dimension in (Dimension.TIME, Dimension.RATE) else None


def _step(unit: Unit) -> float:
    """The unit in which such values are best given."""
    is_plain = unit.dimension is Dimension.TIME and unit.seconds in TIME_NAMES
    return unit.seconds if is_plain and ":" not in unit.name else MINUTE
