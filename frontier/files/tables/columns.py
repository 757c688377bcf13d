"""What a column holds, judged by its cells."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum
from functools import cached_property
from itertools import islice, pairwise

from frontier.core.table import Cell
from frontier.files.tables import measures, periods, words
from frontier.files.tables.measures import Dimension
from frontier.files.tables.numbers import readings
from frontier.files.tables.sheets import Sheet

_SAMPLED_VALUES = 300
ROUGH_TIME = re.compile(
    r"([~≈<>]|(ca|approx|about)\.?) ?\d|\d+([.,]\d+)? ?([-–+:'] ?\d|min|se[ck]|h(r|our)?s?\b)"
)
"""Such as `12-15`, `ca. 12` or `12 min each`."""
ROUGH_COUNT = re.compile(rf"{ROUGH_TIME.pattern}|\d+ [^\W\d]")


class Holds(Enum):
    NOTHING = "nothing"
    NUMBERS = "numbers"
    COUNTS = "counts"
    TIMES = "times"
    RATES = "rates"
    MEASURES = "weights, lengths or money"
    DATES = "dates"
    TEXT = "text"


_BY_DIMENSION = {
    Dimension.COUNT: Holds.COUNTS,
    Dimension.TIME: Holds.TIMES,
    Dimension.RATE: Holds.RATES,
}


class Column:
    def __init__(self, sheet: Sheet, index: int) -> None:
        self.index, self.unit, self.cells = index, sheet.unit(index), sheet.cells(index)
        # pandas calls a column without a heading "Unnamed: 0".
        self.heading = "" if sheet.header[index].startswith("Unnamed: ") else sheet.header[index]
        self.values = Counter(self.cells)
        del self.values[None]
        self.sample = dict(islice(self.values.items(), _SAMPLED_VALUES))

    def means(self, vocabulary: frozenset[str]) -> bool:
        return words.means(self.heading, vocabulary)

    def mentions(self, vocabulary: frozenset[str]) -> bool:
        return words.mentions(self.heading, vocabulary)

    @cached_property
    def _kinds(self) -> Counter[Holds]:
        kinds: Counter[Holds] = Counter()
        for cell, count in self.sample.items():
            kinds[_holds(cell)] += count
        del kinds[Holds.NOTHING]
        return kinds

    @cached_property
    def holds(self) -> Holds:
        """What most cells are. A stray word among numbers is a mistake, not a column of text."""
        kinds = self._kinds
        if not kinds:
            return Holds.NOTHING
        if 2 * (kinds[Holds.TEXT] + kinds[Holds.DATES]) > kinds.total():
            return Holds.DATES if kinds[Holds.DATES] >= kinds[Holds.TEXT] else Holds.TEXT
        measured = [kind for kind, _ in kinds.most_common() if kind not in _UNMEASURED]
        if measured and (measured[0] is Holds.TIMES or kinds[measured[0]] > kinds[Holds.NUMBERS]):
            return measured[0]
        if self.unit is None or self.unit.name == "m":
            return Holds.NUMBERS
        return _BY_DIMENSION.get(self.unit.dimension, Holds.MEASURES)

    @property
    def is_numeric(self) -> bool:
        return self.holds not in (Holds.NOTHING, Holds.TEXT, Holds.DATES)

    @property
    def has_numbers(self) -> bool:
        return bool(self._kinds.keys() - {Holds.TEXT, Holds.DATES})

    def has_text_like(self, form: re.Pattern[str]) -> bool:
        found = [bool(form.match(str(cell))) for cell in self.sample]
        return self.holds is Holds.TEXT and 2 * sum(found) > len(found)

    @cached_property
    def numbers(self) -> list[float]:
        """Row by row, and 0 where there is none. Good for comparing columns, not for reading."""
        known = {cell: max(rough_values(cell), default=0) for cell in self.values}
        return [known.get(cell, 0) for cell in self.cells]

    @cached_property
    def may_count(self) -> bool:
        """Whether it could be a quantity."""
        if self.holds not in (Holds.NUMBERS, Holds.COUNTS):
            return False
        values = [found for cell in self.sample if (found := rough_values(cell))]
        return all(any(number % 1 == 0 for number in found) for found in values)

    @property
    def is_unique(self) -> bool:
        return len(self.values) == self.values.total() >= len(self.cells) - 2

    @property
    def counts_rows(self) -> bool:
        """Whether it runs 1, 2, 3 or 10, 20, 30, perhaps starting again with each order."""
        numbers = [
            n for n, cell in zip(self.numbers, self.cells, strict=True) if rough_values(cell)
        ]
        if self.holds is not Holds.NUMBERS or not numbers or numbers[0] not in (0, 1, 10, 100):
            return False
        first, step = numbers[0], numbers[0] or 1
        return all(after in (before + step, first) for before, after in pairwise(numbers))

    def adds_up(self, parts: Sequence["Column"]) -> bool:
        """Whether it is the sum of several others."""
        if len(parts) < 2 or not self.is_numeric or not any(self.numbers):
            return False
        rows = zip(self.numbers, *(part.numbers for part in parts), strict=True)
        return all(math.isclose(first, sum(rest), rel_tol=1e-3) for first, *rest in rows)

    def follows(self, other: "Column") -> bool:
        """Whether rows that agree in the other column agree in this one."""
        pairs = {pair for pair in zip(other.cells, self.cells, strict=True) if pair[0] is not None}
        return len(pairs) == len(other.values)


_UNMEASURED = (Holds.NUMBERS, Holds.TEXT, Holds.DATES)


def _holds(cell: Cell) -> Holds:
    # A formula without its value, or an error, stands where a number was meant.
    if not isinstance(cell, str) or readings(cell) or cell[0] == "=" or _is_error(cell):
        return Holds.NUMBERS
    if cell.casefold() in measures.PLACEHOLDERS:
        return Holds.NOTHING
    if periods.is_date(cell):
        return Holds.DATES
    if measures.duration(cell) is not None:
        return Holds.TIMES
    parts = measures.split(cell)
    return _BY_DIMENSION.get(parts[1].dimension, Holds.MEASURES) if parts else Holds.TEXT


def _is_error(cell: str) -> bool:
    return cell[0] == "#" and (cell[-1] in "!?" or cell == "#N/A")


def rough_values(cell: Cell) -> list[float]:
    """What a cell may be worth, under either decimal mark and whatever its unit."""
    if not isinstance(cell, str):
        return [] if cell is None else [cell]
    if found := readings(cell):
        return list(found.values())
    seconds = measures.duration(cell)
    return list(readings(measures.without_unit(cell)).values()) if seconds is None else [seconds]
