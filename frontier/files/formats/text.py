"""Bytes to text, in whichever encoding they were saved."""

import codecs
import re

from frontier.core.errors import InputError, shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


# What other code pages look like when they are read as Windows-1252.
_NOT_WESTERN = re.compile(r"[¡-ÿ]{4}|[¡-©¬-¯±¶-¹¼-¿][À-ÿ]|[À-ÿ][¡-©¬-¯±¶-¹¼-¿]|[a-z][£¥¨³¹¿][a-z]")


def decode(name: str, data: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = _declared(data) or encoding
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(
            f"--encoding is {shown(encoding)}. Give one such as utf-8, cp1250 or shift-jis."
        ) from None
    except UnicodeError as error:
        if encoding:
            raise _undecodable(name, data, getattr(error, "start", 0), encoding) from None
        text = _as_windows(name, data, notes)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{name} is not text or a workbook. Save it as CSV, xlsx or JSON.")
    if not text or text.isspace():
        raise InputError(f"{name} is empty.")
    return text


def _declared(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that every second byte being zero betrays."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _as_windows(name: str, data: bytes, notes: list[str]) -> str:
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError as error:
        raise _undecodable(name, data, error.start, "UTF-8 or Windows-1252") from None
    if foreign := _NOT_WESTERN.search(text):
        raise _undecodable(name, data, foreign.start(), "UTF-8 or Windows-1252")
    accent = re.search(r"[^\x00-\x7f]", text)
    at = accent.start() if accent else 0
    word = re.search(r"\w*[^\x00-\x7f]\w*", text[max(0, at - 20) : at + 20])
    notes.append(
        f"{name} is not UTF-8 and was read as Windows-1252. If {shown(word and word[0])} is "
        "misspelt, name the code page, as in --encoding cp1250."
    )
    return text


def _undecodable(name: str, data: bytes, at: int, encoding: str) -> InputError:
    line = data.count(b"\n", 0, at) + 1
    return InputError(
        f"{name}, line {line}: this is not {encoding} text. Save the file as UTF-8, or name its "
        "code page, as in --encoding cp1250."
    )
