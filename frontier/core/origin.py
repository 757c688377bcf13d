"""What a problem remembers of the file that it came from. No search depends on it."""

import heapq
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple, TypeAlias

import msgspec
import numpy as np

from frontier.core.arrays import Ints
from frontier.core.calendar import Calendar, check_date
from frontier.core.errors import InputError, unknown
from frontier.core.frozen import FrozenDict

ByUnit: TypeAlias = dict[str, tuple[str, ...]]
"""For each product, a text for each of its units, in the order of the file. It may be empty."""

UNDATED = 2**40
"""The last position of a unit that has no due date."""


class OrderedUnit(NamedTuple):
    """What the file says of one unit, or of one lot."""

    product: str
    identifier: str = ""
    due: str = ""
    earliest: str = ""
    carried: Mapping[str, str] = FrozenDict()


@dataclass(frozen=True)
class Origin:
    name: str | None = None
    current: tuple[str, ...] | None = None
    """The products in the order of the file's rows: today's plan."""
    identifiers: ByUnit | None = None
    """The order number or VIN of each unit."""
    lot_size: int | None = None
    """Units in each position, if the demand counts lots."""
    ordered: dict[str, int] | None = None
    """The demand in units, before it was rounded up to lots."""
    carried: dict[str, ByUnit] | None = None
    """The user's other columns, by heading."""
    date_columns: dict[str, str] | None = None
    """The headings of the carried columns that hold `due` and `earliest` dates, not yet read."""
    due_dates: ByUnit | None = None
    earliest_dates: ByUnit | None = None
    calendar: Calendar | None = None
    """If there is one, the problem's `due` and `release` were worked out from the dates."""

    def __post_init__(self) -> None:
        for dates in (self.due_dates or {}, self.earliest_dates or {}):
            for text in {text for texts in dates.values() for text in texts if text}:
                check_date(text)

    def unit(self, product: str, index: int) -> OrderedUnit:
        """A product's unit by its place among that product's units in the file, from 0."""

        def own(texts: ByUnit | None) -> str:
            listed = texts.get(product, ()) if texts else ()
            return listed[index] if index < len(listed) else ""

        carried = {heading: own(texts) for heading, texts in (self.carried or {}).items()}
        due, earliest = own(self.due_dates), own(self.earliest_dates)
        return OrderedUnit(product, own(self.identifiers), due, earliest, carried)

    def day_number(self, position: int) -> int:
        """The working day, from 0, on which a position, from 0, is finished."""
        assert self.calendar
        return ((position + 1) * (self.lot_size or 1) - 1) // self.calendar.per_day

    def planned_day(self, position: int) -> date | None:
        """The date on which a position, from 0, is finished. None without a calendar."""
        return self.calendar.date_of(self.day_number(position)) if self.calendar else None

    def slack(self, unit: OrderedUnit, position: int) -> int | None:
        """Working days from this position's day to the unit's due date: negative if it is late."""
        if not (self.calendar and unit.due):
            return None
        return int(self.calendar.days_until([unit.due])[0]) - self.day_number(position)

    def windows(self, product: str, units: int) -> tuple[Ints, Ints]:
        """The first and last position, from 0, that its own dates allow each unit of a product.

        What is overdue on the first day, slip included, is due on that day.
        """
        first, last = np.zeros(units, dtype=np.int64), np.full(units, UNDATED, dtype=np.int64)
        if calendar := self.calendar:
            size = self.lot_size or 1
            dated, dates = _dated(self.earliest_dates, product, units)
            first[dated] = -(-np.maximum(0, calendar.days_from(dates)) * calendar.per_day // size)
            dated, dates = _dated(self.due_dates, product, units)
            days = np.maximum(0, calendar.days_until(dates) + calendar.slip) + 1
            last[dated] = days * calendar.per_day // size - 1
        return first, last

    def match(self, sequence: Sequence[str], frozen: int = 0) -> list[OrderedUnit]:
        """The unit of the file that each position of a plan builds.

        The first `frozen` positions keep their own rows. Each other takes, of its product's units
        that may be built by then, the one that is due first (Glover 1967), which meets all dates
        if any matching does. Today's plan keeps its rows, unless only that rule meets the dates.
        """
        positions: dict[str, list[int]] = {}
        for position, product in enumerate(sequence):
            positions.setdefault(product, []).append(position)
        fixed, in_file_order, by_date = Counter(sequence[:frozen]), {}, {}
        file_order_fits = dates_fit = True
        for product, at in positions.items():
            first, last = self.windows(product, len(at))
            chosen = _earliest_due_first(at, first.tolist(), last.tolist(), fixed[product])
            free = slice(fixed[product], None)
            file_order_fits &= bool(np.all(((first <= at) & (last >= at))[free]))
            dates_fit &= bool(np.all(((first[chosen] <= at) & (last[chosen] >= at))[free]))
            in_file_order[product], by_date[product] = iter(range(len(at))), iter(chosen)
        keeps_rows = tuple(sequence) == self.current and (file_order_fits or not dates_fit)
        turns = in_file_order if keeps_rows else by_date
        return [self.unit(product, next(turns[product])) for product in sequence]


def _dated(dates: ByUnit | None, product: str, units: int) -> tuple[list[int], list[str]]:
    texts = (dates or {}).get(product, ())[:units]
    return [index for index, text in enumerate(texts) if text], [text for text in texts if text]


def _earliest_due_first(at: list[int], first: list[int], last: list[int], fixed: int) -> list[int]:
    chosen, ready = list(range(fixed)), list[tuple[int, int]]()
    waiting = sorted(range(fixed, len(at)), key=lambda unit: (first[unit], unit), reverse=True)
    for position in at[fixed:]:
        while waiting and (first[waiting[-1]] <= position or not ready):
            unit = waiting.pop()
            heapq.heappush(ready, (last[unit], unit))
        chosen.append(heapq.heappop(ready)[1])
    return chosen


def check_origin(origin: Origin | Mapping[str, Any] | None) -> Origin | None:
    if origin is None or isinstance(origin, Origin):
        return origin
    if isinstance(origin, Mapping):
        _refuse_unknown_keys(origin, Origin, "origin")
        if isinstance(origin.get("calendar"), Mapping):
            _refuse_unknown_keys(origin["calendar"], Calendar, "the calendar")
    try:
        return msgspec.convert(origin, Origin)
    except msgspec.ValidationError as error:
        raise InputError(f"origin is malformed: {str(error).rstrip('.')}.") from None


def _refuse_unknown_keys(
    given: Mapping[str, Any], kind: type[Origin | Calendar], name: str
) -> None:
    for key in given:
        if key not in kind.__dataclass_fields__:
            raise unknown(f"key in {name}:", key, kind.__dataclass_fields__)
