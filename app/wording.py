"""Messages as the page shows them: they name its fields, where the command line names flags."""

import re

from frontier.core.names import split_names
from frontier.core.scale import label
from frontier.files.options import OPTIONS, SIDE_TABLES

BY_ROLES = {
    "columns": "",
    "product_column": "product",
    "demand_column": "quantity",
    "machines": "machine",
}
"""Options that have no field, because a role above an upload's column says the same."""

_FIELDS = {"weights": "Weighted sum", "limit": "Limits", "algorithm": "Algorithms"}
_QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*"|“[^”]*”)(?!\w)"""
_END = r"(?![\w-]|\.\w)"
_FLAG = rf"(?<![\w-])--(?P<flag>[a-z]+(?:-[a-z]+)*){_END}"
_VALUE = rf"(?: (?P<value>{_QUOTED}|\w(?:[\w,=.:/|-]*\w)?))?"
_KEYS = "|".join(name for name in (*OPTIONS, "time_limit") if "_" in name)
_MENTION = re.compile(rf"{_QUOTED}|{_FLAG}{_VALUE}|(?<![\w/-])(?P<key>{_KEYS}){_END}")
_ADVICE = re.compile(r"\b([Gg]ive|[Aa]dd) (“[^”]+”) set to")
_PROSE = re.compile("or|and|if|is|does|has|holds|names|needs|cannot")


def on_page(message: object) -> str:
    """Put field names in place of flags and keys. What is quoted is the user's, and stays."""
    text = _MENTION.sub(_reworded, str(message))
    return _ADVICE.sub(
        lambda match: f"{'Set' if match[1].istitle() else 'set'} {match[2]} to", text
    )


def options_named(message: str) -> set[str]:
    """The read options that a message speaks of."""
    return {name for match in _MENTION.finditer(message) if (name := _name(match)) in OPTIONS}


def role_label(role: str) -> str:
    return role.replace("-", " ").capitalize()


def _name(match: re.Match[str]) -> str:
    return (match["flag"] or match["key"] or "").replace("-", "_")


def _reworded(match: re.Match[str]) -> str:
    name, value, rest = _name(match), match["value"] or "", ""
    if not name:
        return match[0]
    if name in OPTIONS and value == OPTIONS[name].metavar:
        value = ""
    elif value and not _is_value(name, value):
        value, rest = "", f" {value}"
    if name in SIDE_TABLES:
        words = f"a second file with “{name}” in its name"
    elif name in BY_ROLES:
        words = _roles(BY_ROLES[name], value.strip("\"'"))
    else:
        words = f"“{_FIELDS.get(name, label(name))}”" + (f" set to {value}" if value else "")
    starts_sentence = match.string[: match.start()].rstrip()[-1:] in ("", ".", "?")
    return (words[0].upper() + words[1:] if starts_sentence else words) + rest


def _is_value(name: str, word: str) -> bool:
    """Whether the word after a flag belongs to it, and not to the sentence."""
    if name in BY_ROLES:
        return not _PROSE.fullmatch(word)
    choices = OPTIONS[name].metavar.split("|") if name in OPTIONS else []
    return not re.fullmatch("[a-z]+", word) or word in choices


def _roles(role: str, columns: str) -> str:
    if not columns:
        return f"the role {role_label(role)}" if role else "the roles above the columns"
    if columns == "none":
        return f"no column the role {role_label(role)}"
    by_role: dict[str, list[str]] = {}
    for entry in split_names(columns):
        heading, _, own = (entry, "", role) if role else entry.rpartition("=")
        number = re.fullmatch(r"#(\d+)", heading)
        by_role.setdefault(own, []).append(f"column {number[1]}" if number else repr(heading))
    return " and ".join(
        f"the role {role_label(own)} for {', '.join(headings)}" for own, headings in by_role.items()
    )
