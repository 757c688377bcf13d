"""The windows that the orders' own dates give, and why they cannot be met, in days and orders."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from operator import attrgetter

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.calendar import Calendar
from frontier.core.errors import shown
from frontier.core.origin import OrderedUnit, Origin
from frontier.problems.sequences.mix import counted
from frontier.problems.sequences.rules.windows import Overload, find_overload

_LISTED = 20


def unit_numbers(demand: Mapping[str, int], sequence: Sequence[str]) -> list[int]:
    """The unit at each position, if units are numbered product by product and made in turn."""
    following = dict(zip(demand, np.cumsum([0, *demand.values()]).tolist(), strict=False))
    numbers = []
    for product in sequence:
        numbers.append(following[product])
        following[product] += 1
    return numbers


def own_windows(
    origin: Origin, demand: Mapping[str, int], frozen: Sequence[str] = ()
) -> tuple[Ints, Ints]:
    """Each unit's first and last position, from 0. A frozen unit is fact, whatever its dates."""
    windows = [origin.windows(product, count) for product, count in demand.items()]
    first, last = (np.concatenate(ends) for ends in zip(*windows, strict=True))
    first, built = np.maximum(first, len(frozen)), unit_numbers(demand, frozen)
    first[built] = last[built] = np.arange(len(frozen))
    return first, last


def listed_orders(units: Sequence[OrderedUnit]) -> str:
    """Order numbers; for units without one, their count by product."""
    names = list(dict.fromkeys(unit.identifier for unit in units if unit.identifier))
    counts = Counter(unit.product for unit in units if not unit.identifier)
    names += [f"{count:,} of {shown(product)}" for product, count in counts.items()]
    return ", ".join(names[:_LISTED]) + f" and {len(names) - _LISTED:,} more" * (
        len(names) > _LISTED
    )


def why_dates_fail(origin: Origin, demand: Mapping[str, int], frozen: Sequence[str]) -> str | None:
    """The first day that fails, with its orders, and the least slip that meets the dates."""
    if origin.calendar is None:
        return None
    dated = _DatedUnits(origin, origin.calendar, demand, frozen)
    overload = dated.overload(origin.calendar.slip)
    if overload is None:
        return None
    if dated.last[overload.units].max() >= len(dated.units):
        return dated.idle_time()
    return f"{dated.lateness(overload)} {dated.idle_time() or dated.least_slip()}"


class _DatedUnits:
    def __init__(
        self, origin: Origin, calendar: Calendar, demand: Mapping[str, int], frozen: Sequence[str]
    ) -> None:
        self.origin, self.calendar, self.demand, self.frozen = origin, calendar, demand, frozen
        self.first, self.last = own_windows(origin, demand, frozen)
        self.units = [origin.unit(name, k) for name, count in demand.items() for k in range(count)]
        self.noun = "lot" if (origin.lot_size or 1) > 1 else "unit"

    def overload(self, slip: int) -> Overload | None:
        slipped = replace(self.origin, calendar=replace(self.calendar, slip=slip))
        first, last = own_windows(slipped, self.demand, self.frozen)
        return find_overload(first, np.minimum(last, len(last) - 1))

    def lateness(self, overload: Overload) -> str:
        calendar, built = self.calendar, len(self.frozen)
        unfrozen = np.setdiff1d(overload.units, unit_numbers(self.demand, self.frozen))
        late = sorted((self.units[at] for at in unfrozen), key=attrgetter("due", "identifier"))
        if clash := next((unit for unit in late if self._has_no_day(unit)), None):
            return (
                f"There is no room from the earliest date of {listed_orders([clash])}, "
                f"{self._day(clash.earliest)}, to its due date, {self._day(clash.due)}."
            )
        last_day = calendar.date_of(max(0, calendar.days_until([late[-1].due])[0] + calendar.slip))
        due = late[-1].due if calendar.slip else max(late[-1].due, last_day.isoformat())
        start = max(overload.first, built)
        room = max(0, overload.last + 1 - start)
        which, when = "due", "by then"
        if calendar.slip:
            when = f"by {self._day(last_day)}, with a slip of {calendar.slip:,}"
        if start > built:
            earliest = self._day(min(unit.earliest for unit in late))
            which = f"that may not start before {earliest} and are due"
            when = f"in those days{f', with a slip of {calendar.slip:,}' * bool(calendar.slip)}"
        beyond = f" beyond the {built:,} frozen" * (0 < built == start)
        return (
            f"Orders {which} by {self._day(due)} need {counted(len(late), self.noun)}{beyond}, "
            f"and {room:,} can be built {when}: {listed_orders(late)}."
        )

    def _has_no_day(self, unit: OrderedUnit) -> bool:
        if not unit.earliest:
            return False
        last_day = max(0, self.calendar.days_until([unit.due])[0] + self.calendar.slip)
        return bool(self.calendar.days_from([unit.earliest])[0] > last_day)

    def idle_time(self) -> str | None:
        """No slip helps where the earliest dates leave a position without a unit."""
        starts = np.sort(self.first)
        gaps = np.flatnonzero(starts > np.arange(len(starts)))
        if not len(gaps):
            return None
        position = int(gaps[0])
        waiting = [self.units[at] for at in np.flatnonzero(self.first > position)]
        waiting.sort(key=attrgetter("earliest", "identifier"))
        return (
            f"Only {counted(position, self.noun)} may be built before "
            f"{self._day(waiting[0].earliest)}, but the line makes {starts[position]:,} by then, "
            f"and a plan has no idle time. These must wait: {listed_orders(waiting)}. "
            "Lower --per-day, or plan them by themselves with a later --first-day."
        )

    def least_slip(self) -> str:
        oldest = min(unit.due for unit in self.units if unit.due)
        overdue = max(0, -int(self.calendar.days_until([oldest])[0]))
        enough = self.origin.day_number(len(self.units) - 1) + overdue
        slip = bisect_left(range(enough), True, key=lambda days: self.overload(days) is None)
        days = counted(slip, "working day")
        return f"The least slip that meets the dates is {days}: give --slip {slip}."

    def _day(self, when: str | date) -> str:
        day = date.fromisoformat(when) if isinstance(when, str) else when
        is_other_year = day.year != self.calendar.date_of(0).year
        return f"{day.day} {day:%B}" + f" {day.year}" * is_other_year


def nested_products(demand: Mapping[str, int], first: Ints, last: Ints) -> dict[str, slice]:
    """The products, with their units, of which an order may start later and yet is due sooner."""
    nested, ends = {}, np.minimum(last, len(last) - 1)
    for name, stop in zip(demand, np.cumsum(list(demand.values())).tolist(), strict=True):
        own = slice(stop - demand[name], stop)
        if np.any(np.diff(ends[own][np.lexsort((ends[own], first[own]))]) < 0):
            nested[name] = own
    return nested


def nesting_note(products: Mapping[str, slice]) -> str:
    names = ", ".join(map(repr, list(products)[:6])) + ", ..." * (len(products) > 6)
    return (
        f"Some orders of {names} may start later than others, yet are due sooner. The sequence of "
        "each such product's orders was fixed, so that every plan meets all dates. Bounds and "
        "proofs hold for that sequence."
    )
