"""Dates as people write them and as Excel stores them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from unicodedata import normalize

from frontier.core.calendar import WEEK
from frontier.core.errors import InputError, shown, unknown

ORDERS = ("dmy", "mdy", "ymd")
"""The order of day, month and year in a date of three numbers."""

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTHS = (
    "january januar janvier enero gennaio janeiro januari janner",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_DAYS = (
    "monday montag lundi lunes",
    "tuesday dienstag mardi martes",
    "wednesday mittwoch mercredi miercoles",
    "thursday donnerstag jeudi jueves",
    "friday freitag vendredi viernes",
    "saturday samstag samedi sabado",
    "sunday sonntag dimanche domingo",
)
_NO_DATE = re.compile(r"[-–—./0 :]*|n/?a|nat|nan|none|null")
_TIME = re.compile(
    r"(?:,? +|(?<=\d)t)(?:at )?\d{1,2}:\d\d[\d:.,]* ?(?:[ap]m|uhr|z|utc|[+-][\d:]+)?$"
)
_ISO_WEEK = re.compile(r"(\d{4})[-/ ]?(?:w|cw|kw) ?(\d{1,2})(?:-(\d))?")
_NAMED_WEEK = re.compile(r"(?:w|wk|week|cw|kw) ?(\d{1,2})(?:[-/. ]+(\d{4}))?")
_SERIAL = re.compile(r"([2-7]\d{4})(?:[.,]\d+)?")
_FILLERS = {"st", "nd", "rd", "th", "er", "of", "de", "the", "年", "月", "日", "년", "월", "일"}
_EXCEL_EPOCH = date(1899, 12, 30)
_SOME_DAY = date(2000, 7, 1)


class DateError(InputError):
    def __init__(self, message: str, text: str) -> None:
        super().__init__(message)
        self.text = text


def read_dates(
    texts: Iterable[str], order: str | None, near: date | None, notes: list[str]
) -> dict[str, tuple[date, date]]:
    """The first and last day that each text names: they differ for a week. Blanks are left out.

    All share one order of day and month. A date without a year is the one closest to `near`.
    """
    if order is not None and order not in ORDERS:
        raise unknown("--date-order", order, ORDERS)
    found = {
        text: _readings(plain, near)
        for text in dict.fromkeys(texts)
        if not _NO_DATE.fullmatch(plain := _plain(text))
    }
    possible = [order] if order else list(ORDERS)
    for text, readings in found.items():
        if not readings:
            cause = "is no date. Write it as in 2027-03-04, or leave it out."
            if near is None and is_date(text):
                cause = "has no year. Add it, or give --first-day with its year."
            raise DateError(f"{shown(text)} {cause}", text)
        if not (possible := [name for name in possible if name in readings]):
            said = f"--date-order {order}" if order else "the order of day and month in other dates"
            raise DateError(f"{shown(text)} does not fit {said}. Write it as in 2027-03-04.", text)
    if "ymd" in possible[1:]:
        _refuse_leading_years(found, possible[0])
    swappable = [
        text
        for text, readings in found.items()
        if {"dmy", "mdy"} <= {*possible} and readings["dmy"] != readings["mdy"]
    ]
    for text in swappable:
        day_first, month_first = (f"{_long(found[text][name][0])}" for name in ORDERS[:2])
        if "." not in _plain(text):
            raise DateError(
                f"{shown(text)} may be {day_first} or {month_first}. "
                "Say which with --date-order dmy or --date-order mdy.",
                text,
            )
        if text == swappable[0]:
            notes.append(f"{shown(text)} was read as {day_first}. If not, give --date-order mdy.")
    return {text: readings[possible[0]] for text, readings in found.items()}


def _refuse_leading_years(found: dict[str, dict[str, tuple[date, date]]], order: str) -> None:
    """27-03-01 and 27-03-02 are a year apart, unless 27 is the year."""

    def span(name: str) -> int:
        days = [readings[name][0] for readings in found.values()]
        return (max(days) - min(days)).days if days else 0

    if span(order) > max(300, 3 * span("ymd")):
        text = next(text for text, readings in found.items() if readings[order] != readings["ymd"])
        raise DateError(
            f"{shown(text)} may be {_long(found[text]['ymd'][0])} or "
            f"{_long(found[text][order][0])}. Say which with --date-order ymd or "
            f"--date-order {order}.",
            text,
        )


def is_date(text: str) -> bool:
    """Whether it names a day or a week, in some order of day and month, and in some year."""
    return bool(_readings(_plain(text), _SOME_DAY))


def _plain(text: str) -> str:
    """In lower case, without accents and without the time of day."""
    bare = re.sub("[\u0300-\u036f]", "", normalize("NFKD", text[:100]))
    return _TIME.sub("", " ".join(normalize("NFC", bare).casefold().split()))


def _long(day: date) -> str:
    return f"{day.day} {day:%B} {day.year}"


def _readings(text: str, near: date | None) -> dict[str, tuple[date, date]]:
    """What the text means, by each order under which it is a date."""
    with suppress(ValueError):
        if span := _week(text, near):
            return dict.fromkeys(ORDERS, span)
    if serial := _SERIAL.fullmatch(text):
        day = _EXCEL_EPOCH + timedelta(int(serial[1]))
        return dict.fromkeys(ORDERS, (day, day))
    found = {}
    for order, (year, month, number) in _fields(text):
        with suppress(ValueError):
            day = _dated(year, int(month), int(number), near)
            found[order] = day, day
    return found


def _week(text: str, near: date | None) -> tuple[date, date] | None:
    if iso := _ISO_WEEK.fullmatch(text):
        year, week, first, last = int(iso[1]), int(iso[2]), int(iso[3] or 1), int(iso[3] or 7)
    elif (named := _NAMED_WEEK.fullmatch(text)) and named[2]:
        year, week, first, last = int(named[2]), int(named[1]), 1, 7
    elif named and near:
        now, week, first, last = near.isocalendar(), int(named[1]), 1, 7
        year = now.year + round((now.week - week) / 52)
    else:
        return None
    return date.fromisocalendar(year, week, first), date.fromisocalendar(year, week, last)


def _fields(text: str) -> Iterator[tuple[str, tuple[str, str, str]]]:
    """For each order, the year (if any), month and day."""
    if re.fullmatch(r"(19|2\d|99)\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    numbers = re.findall(r"[0-9]+", text)
    names = [word for word in re.findall(r"[^\W\d_]+", text) if word not in _FILLERS]
    # "mar" is March, unless a month follows it: then it is a French or Spanish Tuesday.
    is_day = len(names) > 1 or len(numbers) == 3
    if names and (is_day or not _number(names[0], _MONTHS)):
        names = [name for at, name in enumerate(names) if at or not _number(name, _DAYS, 2)]
    if len(names) > 1 or not 2 <= len(numbers) + len(names) <= 3:
        return
    year_leads = len(numbers[0]) == 4
    if names:
        month = str(_number(names[0], _MONTHS))
        day, year = [*(numbers[::-1] if year_leads else numbers), ""][:2]
        yield from ((order, (year, month, day)) for order in ORDERS)
    elif len(numbers) == 3 and year_leads:
        yield from ((order, (numbers[0], numbers[1], numbers[2])) for order in ORDERS)
    else:
        first, second, year = [*numbers, ""][:3]
        yield "dmy", (year, second, first)
        yield "mdy", (year, first, second)
        yield "ymd", (first, second, year) if year else ("", first, second)


def _number(word: str, names: tuple[str, ...], least: int = 3) -> int:
    """From 1, the one entry with a name that starts with the word; else 0."""
    fitting = [
        number
        for number, entry in enumerate(names, 1)
        if len(word) >= least and any(name.startswith(word) for name in entry.split())
    ]
    return fitting[0] if len(fitting) == 1 else 0


def _dated(year: str, month: int, day: int, near: date | None) -> date:
    if max(month, day) > 31:
        raise ValueError(month, day)
    if len(year) in (2, 4):
        return date(int(year) + 2000 * (len(year) == 2), month, day)
    if year or near is None:
        raise ValueError(year)
    return date(near.year + round((near.month - month) / 12), month, day)


def read_workdays(given: str | int | Iterable[str]) -> tuple[str, ...]:
    """From `Mon-Fri`, `Mon,Tue,Thu`, `Sun-Thu`, `all`, or a count of days from Monday."""
    text = _plain(str(given) if isinstance(given, str | int) else ",".join(map(str, given)))
    if text in ("all", "daily", "every day"):
        return WEEK
    if text in tuple("1234567"):
        return WEEK[: int(text)]
    days: set[int] = set()
    for entry in re.split(r"[,; ]+", re.sub(r" ?(-|–|\.\.|\bto\b) ?", "-", text).strip(",; ")):
        ends = [
            int(end) if end in tuple("1234567") else _number(end, _DAYS, 2)
            for end in entry.split("-")
        ]
        if len(ends) > 2 or not all(ends):
            raise InputError(
                f"--workdays is {shown(given)}. Write it as in Mon-Sat, or Mon,Tue,Thu, or all."
            )
        days |= {(ends[0] - 1 + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)}
    return tuple(WEEK[day] for day in sorted(days))
