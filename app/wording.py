"""Messages as the page shows them: they name its fields, where the command line names flags."""

import re

from frontier.core.scale import label
from frontier.files.options import OPTIONS, SIDE_TABLES

BY_ROLES = ("columns", "product_column", "demand_column", "machines")
"""Options that have no field, because the roles above an upload's columns say the same."""

_ROLES = "the roles above the columns"
_QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*"|“[^”]*”)(?!\w)"""
_FLAG = r"(?<![\w-])--(?P<flag>[a-z]+(?:-[a-z]+)*)(?![\w-]|\.\w)"
_VALUE = rf"(?:[ =](?P<value>{_QUOTED}|[A-Z][A-Z|]*\b(?![=,]\w)|\d+(?:-\d+)*\b|none\b))?"
_KEYS = "|".join(name for name in (*OPTIONS, "time_limit") if "_" in name)
_MENTION = re.compile(rf"{_QUOTED}|{_FLAG}{_VALUE}|(?<![\w/-])(?P<key>{_KEYS})(?![\w-]|\.\w)")


def on_page(message: object) -> str:
    """Put field names in place of flags and keys. What is quoted is the user's, and stays."""
    return _MENTION.sub(_field, str(message))


def options_named(message: str) -> set[str]:
    """The read options that a message speaks of."""
    return {name for match in _MENTION.finditer(message) if (name := _name(match)) in OPTIONS}


def _name(match: re.Match[str]) -> str:
    return (match["flag"] or match["key"] or "").replace("-", "_")


def _field(match: re.Match[str]) -> str:
    name, value = _name(match), match["value"] or ""
    if not name:
        return match[0]
    is_metavar = value.isupper() and value[0].isalpha()
    if name in SIDE_TABLES:
        words = f"a second file with “{name}” in its name"
    elif name in BY_ROLES:
        words = _ROLES
    else:
        words = f"“{label(name)}”" + (f" set to {value}" if value and not is_metavar else "")
    starts_sentence = match.string[: match.start()].rstrip()[-1:] in ("", ".", "?")
    return words[0].upper() + words[1:] if starts_sentence else words
