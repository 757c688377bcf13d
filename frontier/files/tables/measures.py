"""Numbers with a unit, in a cell or below a heading: 12 pcs, 12 min, 1:30, 30 pcs/h."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from frontier.files.tables import words
from frontier.files.tables.numbers import is_number, readings

SECOND, MINUTE, HOUR, DAY = 1, 60, 3600, 86_400
TIME_NAMES = {0.001: "ms", SECOND: "seconds", MINUTE: "minutes", HOUR: "hours", DAY: "days"}


class Dimension(Enum):
    COUNT = auto()
    TIME = auto()
    RATE = auto()
    SIZE = auto()
    """Weight, length or volume."""
    MONEY = auto()
    OTHER = auto()


class Unit(NamedTuple):
    dimension: Dimension
    name: str
    seconds: float = 0
    """The length of a unit of time, or of the time that a rate refers to."""


_SECONDS = {
    word: seconds
    for seconds, names in (
        (0.001, "ms msec milliseconds"),
        (SECOND, "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundos 秒"),
        (SECOND, "secondi seconden sn с сек секунд секунды 초"),
        (MINUTE, "minuty minuter dakika минут минуты 分鐘 분"),
        (HOUR, "godz saat час часы часов 小時 시간"),
        (MINUTE, "min mins mn minute minutes minuten minuto minutos minuti мин dk 分 分钟"),
        (HOUR, "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore uur ч 小时"),
        (DAY, "d day days tag tage jour jours día días giorni"),
    )
    for word in words.vocabulary(names)
}
_PIECES = words.vocabulary(
    "pc pcs pce piece pieces ea each unit units u un und unid unidad unidades ud uds unité unités "
    "st stk stck stück stuks pz pza pzas pzs piezas pezzi pç pçs peças szt ks db kpl adet шт 个 件 "
    "個 台 개 x item items part parts nos no off car cars job jobs"
)
_PACKS = words.vocabulary(
    "box boxes case cases carton cartons pallet pallets pal pack packs bag bags roll rolls set "
    "sets pair pairs batch batches lot lots bottle bottles paletten kartons cajas palettes"
)
_SIZES = words.vocabulary("kg g t lb lbs mm cm m km ft l ml m2 m3")
_CURRENCY = re.compile(r"[€$£¥]|\b(EUR|USD|GBP|CHF|PLN|SEK|CNY|JPY|INR)\b")
_PER = re.compile(r"/|\b(?:per|pro|je|par|por)\b", re.IGNORECASE)
_AMOUNT = re.compile(r"([€$£¥]?)\s*([-+]?\d(?:[\d.,'’\s]*\d)?)\s*(\D.{0,20})?")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(\D{0,8})")
_ISO_DURATION = re.compile(r"PT(?=\d)(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9})S)?")
_PART = re.compile(r"(\d+(?:[.,]\d+)?)\s*([^\W\d]*)\.?,?\s*")
_BRACKET = re.compile(r"[(\[](.*?)[)\]]")
PLACEHOLDERS = frozenset(("-", "--", "---", "–", "—", "−", "/", "n/a", "na", "n.a.", "none"))


@lru_cache(maxsize=4096)
def unit(text: str) -> Unit | None:
    """The unit that a text is, such as `min`, `min/pc` or `pieces per hour`."""
    if (money := _CURRENCY.search(text)) and len(text) < 12:
        return Unit(Dimension.MONEY, money[0])
    if text in ("'", "’", '"', "''"):
        return Unit(Dimension.TIME, "min" if text in "'’" else "s", MINUTE if text in "'’" else 1)
    if text.strip("()[] ") in ("%", "°", "°C", "°F"):
        return Unit(Dimension.OTHER, text)
    if clock := re.fullmatch(r"\W*(h+\W*:mm(:ss)?|(m+|min):s(s|ec))\W*", text, re.IGNORECASE):
        return Unit(Dimension.TIME, text, MINUTE if clock[3] else HOUR)
    above, below, *_ = (*(words.key(part) for part in _PER.split(text.strip("()[] "))), "")
    above = above.removeprefix("in ").removeprefix("en ")
    if above in ("pph", "uph", "jph"):
        return Unit(Dimension.RATE, above, HOUR)
    if above in _SECONDS:
        each = re.match(r"[1-9]\d{0,5}", below)
        return Unit(Dimension.TIME, above, _SECONDS[above] / int(each[0] if each else 1))
    if below in _SECONDS or below in ("shift", "week"):
        is_rate = above in _PIECES or above in ("", "1", "teile")
        dimension = Dimension.RATE if is_rate and below in _SECONDS else Dimension.OTHER
        return Unit(dimension, f"{above}/{below}", _SECONDS.get(below, 0))
    if above in _SIZES:
        return Unit(Dimension.SIZE, above)
    if below and above in _PIECES:
        return Unit(Dimension.OTHER, above)
    if above in _PIECES or above in _PACKS:
        return Unit(Dimension.COUNT, "pcs" if above in _PIECES else re.sub("e?s$|e$", "", above))
    return None


@lru_cache(maxsize=4096)
def heading_unit(heading: str) -> Unit | None:
    """The unit in brackets, or at the end as in `saw_min` and `Press pcs/h`."""
    for text in _BRACKET.findall(heading):
        if found := unit(text):
            return found
    parts = re.split(r"[\s_,]+|(?<=[a-z])(?=[A-Z][a-z])", heading.strip())
    for start in range(max(len(parts) - 3, 0), len(parts)):
        tail = " ".join(parts[start:])
        found = unit(tail)
        if found is None or found.dimension not in (Dimension.TIME, Dimension.RATE):
            continue
        # "Line D" and "Oven H" are names, and "Day" is a period.
        is_name = len(tail) == 1 and (tail.isupper() or not start)
        if not is_name and (found.seconds != DAY or found.dimension is Dimension.RATE):
            return found
    return None


@lru_cache(maxsize=4096)
def split(text: str) -> tuple[str, Unit] | None:
    """The number, as it is written, and the unit of a cell such as `12 pcs`."""
    match = _AMOUNT.fullmatch(text) if len(text) < 60 else None
    found = unit(match[1] or match[3] or "") if match and readings(match[2]) else None
    return (match[2], found) if match and found else None


def without_unit(text: str) -> str:
    return (split(text) or (text,))[0]


def is_figure(cell: object) -> bool:
    """Whether a cell is a number, with or without a unit, or a time such as 1:30."""
    if is_number(cell):
        return True
    return isinstance(cell, str) and (split(cell) is not None or duration(cell) is not None)


@lru_cache(maxsize=4096)
def duration(text: str, leading: float = HOUR) -> float | None:
    """Seconds, for `1:30`, `0:01:30` or `1h 30min`. `leading` is the unit of the 1 in `1:30`."""
    if iso := _ISO_DURATION.fullmatch(text):
        return sum(
            float(n or 0) * size for n, size in zip(iso.groups(), (HOUR, MINUTE, 1), strict=True)
        )
    if len(text) > 40 or not text[:1].isdigit():
        return None
    if days := re.fullmatch(r"(\d+) days?,? (\d+:\d\d:\d\d)", text):  # as Python prints it
        rest = duration(days[2])
        return None if rest is None else int(days[1]) * DAY + rest
    if clock := _CLOCK.fullmatch(text):
        named = _SECONDS.get(words.key(clock[4]))
        if clock[4] and not named:
            return None
        size = HOUR if clock[3] else max(named or leading, MINUTE)
        seconds = float((clock[3] or "0").replace(",", "."))
        return int(clock[1]) * size + int(clock[2]) * size / 60 + seconds
    parts = _PART.findall(text)
    if len(parts) < 2 or _PART.sub("", text):
        return None
    sizes = [_SECONDS.get(name.casefold(), MINUTE if name == "m" else 0) for _, name in parts]
    if not parts[-1][1] and sizes[-2] in (HOUR, MINUTE):  # 1h30
        sizes[-1] = sizes[-2] / 60
    amounts = (float(number.replace(",", ".")) for number, _ in parts)
    return sum(a * size for a, size in zip(amounts, sizes, strict=True)) if all(sizes) else None
