"""Buffer layouts written as short text.

    Paint=2          two places after Paint; a station's number from 1 does as well as its name
    2=1,5=1          a buffer of one place after each of two stations
    Weld+Paint=3     three places shared by two stations
    Paint=1x3+2x1    one place of size 3 and two of size 1
    I3, I22, C3      the layouts of Färber's benchmarks
    none             no buffer

A JSON list, as in a problem file, is read too.
"""

import json
import re
from collections.abc import Sequence
from typing import Any

from frontier.core.errors import InputError, shown, unknown
from frontier.problems.buffered_flowshop.data import MAX_PLACES, Buffer
from frontier.problems.checks import check_whole

SYNTAX = (
    "Write STATION=PLACES, as in 2=3 or Paint=1,Trim=2; Weld+Paint=3 for shared places; "
    "Paint=1x3+2x1 for one place of size 3 and two of size 1; or a benchmark layout such as "
    "I3, I22 or C3."
)
_PLACES = re.compile(r"([0-9]{1,12})(?:\s*[x×]\s*([0-9]{1,12}))?", re.IGNORECASE)
_NAMED = re.compile(r"I[0-9]{1,3}|C[0-9]", re.IGNORECASE)


def read_layout(text: str, machines: Sequence[str], largest: int = 1) -> Any:
    """The `buffers` of a problem file. Places given by number alone have the size `largest`."""
    if not isinstance(text, str) or not text.replace(",", "").strip():
        raise InputError(f"The buffer layout is {shown(text)}. {SYNTAX}")
    text = text.strip()
    if text.lower() == "none":
        return []
    if _NAMED.fullmatch(text):
        return _named_layout(text.upper(), machines, largest)
    if re.match(r"\[\s*[]{]|\{", text):
        try:
            listed = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"The buffer layout {shown(text)} is not JSON: {error}.") from None
        return [listed] if isinstance(listed, dict) else listed
    return [_read_buffer(item, machines, largest) for item in text.split(",") if item.strip()]


def read_station(word: str, machines: Sequence[str]) -> str:
    """A station by its name or, failing that, by its number from 1."""
    word = word.strip()
    if word in machines:
        return word
    if not re.fullmatch("[0-9]{1,9}", word):
        raise unknown("station in a buffer:", word, machines)
    if not 1 <= int(word) <= len(machines):
        raise InputError(
            f"There is no station {word} for a buffer: the stations are 1 to {len(machines)}."
        )
    return machines[int(word) - 1]


def _read_buffer(item: str, machines: Sequence[str], largest: int) -> Buffer:
    parts = re.fullmatch(r"(.+)[=:]([^=:]+)", item.strip(), re.DOTALL)
    groups = [_PLACES.fullmatch(group.strip()) for group in parts[2].split("+")] if parts else []
    if not parts or not all(groups):
        raise InputError(f"Cannot read the buffer {shown(item.strip())}. {SYNTAX}")
    places: list[int] = []
    for group in filter(None, groups):
        what = f"The number of places in {shown(item.strip())}"
        check_whole(len(places) + int(group[1]), what, least=0, most=MAX_PLACES)
        places += [int(group[2] or largest)] * int(group[1])
    words = [parts[1]] if parts[1].strip() in machines else parts[1].split("+")
    return Buffer(tuple(read_station(word, machines) for word in words), tuple(places))


def access_stations(machines: int, count: int) -> list[int]:
    """Where Färber's benchmarks have one, two or three access stations, from 1.

    Lines of other lengths than his get the same proportions.
    """
    tenths = {1: (5,), 2: (3, 7 if machines > 10 else 6), 3: (3, 5, 8)}[count]
    stations = [0]
    for tenth in tenths:
        stations.append(max(stations[-1] + 1, machines * tenth // 10))
    return stations[1:]


def _named_layout(name: str, machines: Sequence[str], largest: int) -> list[Buffer]:
    """Digits count places, but in I132 and its like they are the sizes of three single places."""
    digits = [int(digit) for digit in name[1:]]
    count = 2 if name[0] == "C" else len(digits)
    if len(machines) <= count:
        raise InputError(
            f"The layout {name} needs at least {count + 1} stations, but there are {len(machines)}."
        )
    after = [machines[number - 1] for number in access_stations(len(machines), count)]
    if name[0] == "C":
        return [Buffer(tuple(after), (largest,) * digits[0])]
    return [
        Buffer((station,), (digit,) if count == 3 else (largest,) * digit)
        for station, digit in zip(after, digits, strict=True)
        if digit
    ]
