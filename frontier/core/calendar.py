"""The days on which a plan's positions fall."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.errors import InputError, shown

WEEK = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


@dataclass(frozen=True)
class Calendar:
    """Working days are numbered from 0, the first of the plan. Dates are written 2027-03-04."""

    first_day: str
    per_day: int
    """Units, not lots."""
    workdays: tuple[str, ...] = WEEK[:5]
    slip: int = 0
    """By how many working days a unit may be late."""

    def __post_init__(self) -> None:
        check_date(self.first_day)
        if not self.workdays or not set(self.workdays) <= set(WEEK):
            raise InputError(f"workdays is {shown(self.workdays)}. Name some of {', '.join(WEEK)}.")
        if self.per_day < 1 or self.slip < 0:
            raise InputError("A calendar needs a per_day of 1 or more, and a slip of 0 or more.")

    def date_of(self, day: int) -> date:
        found = np.busday_offset(self.first_day, day, "forward", self._week)
        return date.fromisoformat(str(min(found, np.datetime64(date.max))))

    def days_until(self, dates: Sequence[str]) -> Ints:
        """The last working day on or before each date. It is negative before the first day."""
        return self._numbered(np.busday_offset(self._days(dates), 0, "backward", self._week))

    def days_from(self, dates: Sequence[str]) -> Ints:
        """The first working day on or after each date."""
        return self._numbered(np.busday_offset(self._days(dates), 0, "forward", self._week))

    @property
    def _week(self) -> list[bool]:
        return [name in self.workdays for name in WEEK]

    def _days(self, dates: Sequence[str]) -> "np.typing.NDArray[np.datetime64]":
        return np.array(dates, dtype="datetime64[D]")

    def _numbered(self, days: "np.typing.NDArray[np.datetime64]") -> Ints:
        return np.busday_count(np.datetime64(self.date_of(0)), days, self._week).astype(np.int64)


def check_date(text: str) -> None:
    try:
        is_sound = date.fromisoformat(text).isoformat() == text
    except ValueError:
        is_sound = False
    if not is_sound:
        raise InputError(f"{shown(text)} is no date. Write it as in 2027-03-04.")
