"""Numbers as people write them: 12.0, 1,5, 1 200, 1'200 or 1.200,50."""

import re
from functools import lru_cache


def _notation(decimal: str, thousands: str) -> re.Pattern[str]:
    group = rf"[{thousands} '’\u00a0\u202f\u2009]"
    whole = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}|\d*"
    return re.compile(rf"([+-]?)({whole})(?:[{decimal}](\d*))?([eE][+-]?\d{{1,3}})?", re.ASCII)


_LOOKALIKES = {ord("−"): ord("-")} | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}


@lru_cache(maxsize=4096)
def readings(text: str) -> dict[str, float]:
    """What the text is worth, by each decimal mark under which it is a number."""
    if text.isascii() and text.isdigit() and len(text) < 19:
        return dict.fromkeys(_NOTATIONS, int(text))
    found = {}
    for mark, notation in _NOTATIONS.items():
        match = notation.fullmatch(text.translate(_LOOKALIKES)) if len(text) <= 60 else None
        if match and (match[2] or match[3]):
            whole = re.sub(r"\D", "", match[2]) or "0"
            found[mark] = tidy(float(f"{match[1]}{whole}.{match[3] or 0}{match[4] or ''}"))
    return found


def tidy(number: float) -> float:
    """12 for 12.0."""
    is_whole = isinstance(number, float) and number.is_integer() and abs(number) < 2**63
    return int(number) if is_whole else number


def is_number(cell: object) -> bool:
    return bool(readings(cell)) if isinstance(cell, str) else isinstance(cell, int | float)
