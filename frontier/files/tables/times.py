"""Columns of times, brought to one unit."""

from collections.abc import Sequence

from frontier.core.errors import shown
from frontier.files.tables import measures
from frontier.files.tables.measures import HOUR, MINUTE, SECOND, TIME_NAMES, Dimension, Unit
from frontier.files.tables.numbers import is_number, tidy
from frontier.files.tables.sheets import Sheet

_DECIMALS = 6


class Times:
    """Reads times in `unit` seconds: the unit asked for, or else the finest that is written."""

    def __init__(self, sheet: Sheet, columns: Sequence[int], unit: float | None = None) -> None:
        self.sheet = sheet
        self._headed = {at: _of_time(sheet.unit(at)) for at in columns}
        self._written = {at: self._units_in_cells(at) for at in columns}
        headed = {_step(unit) for unit in self._headed.values() if unit}
        found = headed.union(*self._written.values())
        self.unit = (unit or min(found)) if found else None
        self._is_mixed = len(found) > 1
        if self.unit and (found != {self.unit} or any(self._written.values())):
            sheet.note(f"times were read in {TIME_NAMES[self.unit]}.")
        elif self.unit and (bare := [at for at in columns if not self._headed[at]]):
            names = sheet.mapping.listed(bare)
            sheet.note(f"for want of a unit, {names} was read in {TIME_NAMES[self.unit]} too.")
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


def _of_time(unit: Unit | None) -> Unit | None:
    if unit and unit.name == "m":  # among times it is no metre
        return Unit(Dimension.TIME, "m", MINUTE)
    return unit if unit and unit.dimension in (Dimension.TIME, Dimension.RATE) else None


def _step(unit: Unit) -> float:
    """The unit in which such values are best given."""
    is_plain = unit.dimension is Dimension.TIME and unit.seconds in TIME_NAMES
    return unit.seconds if is_plain and ":" not in unit.name else MINUTE
