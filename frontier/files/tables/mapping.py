"""The role of each column and row of a table, and the options that name them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from frontier.core.errors import InputError, shown, unknown
from frontier.core.names import join_names, split_names
from frontier.files.options import flag
from frontier.files.tables import words


class ColumnRole(StrEnum):
    PRODUCT = "product"
    QUANTITY = "quantity"
    IDENTIFIER = "identifier"
    DUE = "due"
    EARLIEST = "earliest"
    PERIOD = "period"
    MACHINE = "machine"
    OPTION = "option"
    GROUP = "group"
    SETUP = "setup"
    UNIT_TIME = "unit-time"
    SETTING = "setting"
    CARRIED = "carried"
    LEFT_OUT = "left-out"

    @property
    def help(self) -> str:
        return _ABOUT[self][1]


_ABOUT = {
    ColumnRole.PRODUCT: ("products from", "What is made"),
    ColumnRole.QUANTITY: ("quantities from", "How many; several such columns add up"),
    ColumnRole.IDENTIFIER: ("identifiers from", "The order number, VIN or serial"),
    ColumnRole.DUE: ("due dates from", "The day by which it is wanted"),
    ColumnRole.EARLIEST: ("earliest dates from", "The first day on which it can be made"),
    ColumnRole.PERIOD: ("periods from", "The day, week or month of the demand"),
    ColumnRole.MACHINE: ("times from", "A unit's time on one machine"),
    ColumnRole.OPTION: ("options from", "An option or part, on an assembly line"),
    ColumnRole.GROUP: ("groups from", "The product's family, for changeovers"),
    ColumnRole.SETUP: ("setup times from", "The product's setup time, in an order book"),
    ColumnRole.UNIT_TIME: ("unit times from", "A unit's time, in an order book"),
    ColumnRole.SETTING: ("settings from", "A template's own column, such as release or size"),
    ColumnRole.CARRIED: ("carried along:", "Not used, but shown in the plan"),
    ColumnRole.LEFT_OUT: ("left out:", "Not used"),
}
_SYNONYMS = {"demand": "quantity", "date": "due", "carried along": "carried", "order": "identifier"}
_SYNONYMS |= dict.fromkeys(("ignore", "none", "skip"), "left-out")
TOLD = "as told"
"""The reason for a role that an option gives."""
SINGLE_ROLES = (ColumnRole.PRODUCT, ColumnRole.IDENTIFIER, ColumnRole.DUE, ColumnRole.EARLIEST)


class RowRole(StrEnum):
    HEADER = "header"
    DATA = "data"
    LEFT_OUT = "left-out"


@dataclass
class TableMapping:
    """What was decided about a table, and what is still open."""

    header: Sequence[str]
    roles: dict[int, ColumnRole] = field(default_factory=dict)
    """By column. Machines are in the order of the line."""
    reasons: dict[int, str] = field(default_factory=dict)
    questions: list[str] = field(default_factory=list)
    unsure: set[int] = field(default_factory=set)
    """The columns that the questions are about. Their roles are only proposals."""
    dropped_rows: dict[int, str] = field(default_factory=dict)
    """The rows that hold no demand, each with what it is instead."""

    def give(self, columns: Iterable[int], role: ColumnRole, reason: str) -> None:
        for column in columns:
            self.roles[column], self.reasons[column] = role, reason

    def ask(self, columns: Iterable[int], proposed: ColumnRole, question: str) -> None:
        about = list(columns)
        self.give(about, proposed, "unclear")
        self.unsure.update(about)
        self.questions.append(question)

    def columns(self, *roles: ColumnRole) -> list[int]:
        return [column for column, role in self.roles.items() if role in roles]

    def column(self, role: ColumnRole) -> int | None:
        return next(iter(self.columns(role)), None)

    def listed(self, columns: Iterable[int], most: int = 8) -> str:
        """Columns for a message."""
        names = [
            shown(self.header[at]) if self.header[at] else f"column {at + 1}" for at in columns
        ]
        more = f" and {len(names) - most:,} more" if len(names) > most else ""
        return ", ".join(names[:most]) + more

    def describe(self) -> str:
        """Every column that holds something, by role."""
        filled = {at: role for at, role in self.roles.items() if self.reasons[at] != "empty"}
        by_role = {role: [at for at in filled if filled[at] is role] for role in ColumnRole}
        parts = (f"{_ABOUT[role][0]} {self.listed(at, 6)}" for role, at in by_role.items() if at)
        return "; ".join(parts)

    def reference(self, column: int) -> str:
        """How an option names a column: by its heading if every shell passes that on."""
        heading = self.header[column]
        is_awkward = re.search(r'[",=$`!\\%\n\r\t]|^#', heading) or words.key(heading) == "none"
        is_plain = heading and not is_awkward and self.header.count(heading) == 1
        return heading if is_plain else f"#{column + 1}"

    def advice(self, option: str, columns: Iterable[int], role: ColumnRole | None = None) -> str:
        """An option that names these columns, ready to be pasted."""
        ending = f"={role}" if role else ""
        return advice(option, ",".join(self.reference(at) + ending for at in columns))


def advice(option: str, value: str) -> str:
    if re.search(r'["$`!\\]', value):
        value = "'" + value.replace("'", "'\"'\"'") + "'"
    elif not re.fullmatch(r"\w[\w,=.:/-]*(?<!\.)", value):
        value = f'"{value}"'
    return f"{flag(option)} {value}"


def columns_option(header: Sequence[str], roles: Iterable[str]) -> str:
    """The value of `columns` that gives each column its role."""
    mapping = TableMapping(header)
    return join_names([f"{mapping.reference(at)}={role}" for at, role in enumerate(roles)])


def named_columns(given: Mapping[Any, Any] | str | None) -> list[tuple[str, ColumnRole]]:
    known = {words.key(role): role for role in ColumnRole}
    known |= {name: ColumnRole(role) for name, role in _SYNONYMS.items()}
    pairs = _pairs(given, "columns", "Material=product,Saw=machine")
    for _, role in pairs:
        if words.key(role) not in known:
            raise unknown(f"role in {flag('columns')}:", role, ColumnRole)
    return [(name, known[words.key(role)]) for name, role in pairs]


def named_rows(given: Mapping[Any, Any] | str | None) -> list[tuple[range, RowRole]]:
    """Ranges of the numbers that a spreadsheet shows beside its rows."""
    known, found = {words.key(role): role for role in RowRole}, []
    for name, role in _pairs(given, "rows", "2=header,9-12=left-out"):
        span = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", name)
        if span is None:
            raise InputError(f"{flag('rows')} names {shown(name)}. Give a row's number, or 9-12.")
        if words.key(role) not in known:
            raise unknown(f"role in {flag('rows')}:", role, RowRole)
        found.append((range(int(span[1]), int(span[2] or span[1]) + 1), known[words.key(role)]))
    return found


def _pairs(given: Mapping[Any, Any] | str | None, option: str, form: str) -> list[tuple[str, str]]:
    if given is None or isinstance(given, Mapping):
        return [(str(name), str(role)) for name, role in (given or {}).items()]
    entries = [entry.rpartition("=") for entry in split_names(str(given))]
    for name, _, role in entries:
        if not name:
            raise InputError(f"{flag(option)} holds {shown(role)}. Write it as in {form}.")
    return [(name.strip(), role.strip()) for name, _, role in entries]
