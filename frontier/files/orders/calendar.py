"""The calendar that the options or a workbook's settings give an order list."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from frontier.core.calendar import WEEK, Calendar
from frontier.core.errors import InputError, shown
from frontier.files.options import flag
from frontier.files.orders.dates import read_dates, read_workdays
from frontier.files.orders.order_list import OrderList
from frontier.problems.checks import check_whole
from frontier.problems.sequences.rules.dates import listed_orders

CALENDAR_OPTIONS = ("per_day", "first_day", "workdays", "slip", "date_order")


def with_calendar(
    orders: OrderList, stored: Calendar | None, given: Mapping[str, Any], notes: list[str]
) -> tuple[OrderList, Calendar | None]:
    """The list with its dates read, and the stored calendar with the options that are given."""
    given = {name: given[name] for name in CALENDAR_OPTIONS if given.get(name) is not None}
    if not given:
        return orders, stored
    values = (vars(stored) if stored else {}) | given
    if "per_day" not in values:
        raise InputError(f"{flag(next(iter(given)))} needs --per-day, the units built in a day.")
    per_day = check_whole(values["per_day"], "--per-day", most=10**9)
    slip = check_whole(values.get("slip", 0), "--slip", least=0, most=10**7)
    workdays = read_workdays(values.get("workdays", WEEK[:5]))
    written = str(values["first_day"]) if "first_day" in values else None
    order = values.get("date_order")
    orders, start = orders.with_dates(order, written, _roughly(written, order), notes)
    if written is not None and start is None:
        raise InputError(f"--first-day is {shown(written)}. Give a date, as in 2027-03-04.")
    if not orders.has_dates:
        if start is None:
            raise InputError(
                "--per-day needs a column of due or earliest dates, or else --first-day. "
                "Name the column as in --columns Delivery=due."
            )
        notes.append(
            "No unit has a due or earliest date, so the calendar only names the days. If a column "
            "holds them, name it as in --columns Delivery=due."
        )
    first_day = start.isoformat() if start else _first_date(orders, workdays, notes)
    calendar = Calendar(first_day, per_day, workdays, slip)
    _note_moved_dates(orders, calendar, notes)
    return orders, calendar


def _roughly(first_day: str | None, order: str | None) -> date | None:
    """For the year of dates that name none, before the order of day and month is settled."""
    for attempt in [order] if order else ["dmy", "mdy"]:
        with suppress(InputError, KeyError):
            return read_dates([first_day or ""], attempt, None, [])[first_day or ""][0]
    return None


def _first_date(orders: OrderList, workdays: tuple[str, ...], notes: list[str]) -> str:
    text = min(day for unit, _ in orders.rows for day in (unit.due, unit.earliest) if day)
    calendar = Calendar(text, 1, workdays)
    is_due = any(unit.due == text for unit, _ in orders.rows)
    day = calendar.date_of(int(calendar.days_until([text])[0]) * is_due).isoformat()
    notes.append(f"The plan starts on {day}, for the file's first date. --first-day sets another.")
    return day


def _note_moved_dates(orders: OrderList, calendar: Calendar, notes: list[str]) -> None:
    start = calendar.date_of(0).isoformat()
    if start != calendar.first_day:
        notes.append(f"{calendar.first_day} is no working day, so the plan starts on {start}.")
    dated = [unit for unit, _ in orders.rows if unit.due]
    dates = [unit.due for unit in dated]
    before, after = calendar.days_until(dates).tolist(), calendar.days_from(dates).tolist()
    if overdue := [u for u, day in zip(dated, before, strict=True) if day + calendar.slip < 0]:
        which = listed_orders([unit for unit in overdue if unit.identifier]) or "some rows"
        notes.append(
            f"Already overdue on the first day, {start}, and so late in every plan: {which}. "
            "They are planned for that day."
        )
    if off := sorted({day for day, a, b in zip(dates, before, after, strict=True) if 0 <= a < b}):
        notes.append(
            f"Due dates on days off, such as {off[0]}, count as the working day before. "
            "--workdays names the days on which the line runs."
        )
