"""The named tables of one problem, and its settings."""

from collections.abc import Iterable, Mapping
from typing import Any

from frontier.core.errors import unknown
from frontier.core.table import Table, TableError
from frontier.files.options import ReadOptions
from frontier.files.tables import words
from frontier.files.tables.sheets import Sheet

SETTINGS = "Settings"
NO_TOTALS = ("totals", "no")
"""The setting that keeps a product called Total."""
ONLY_MACHINES = ("machines", "all")
"""The setting that keeps a machine called Price."""


class Sheets:
    """The tables of one problem, found by name in any letter case."""

    def __init__(
        self, tables: Iterable[Table], notes: list[str], options: ReadOptions | None = None
    ) -> None:
        self.notes, self.options = notes, options or ReadOptions()
        self.unread = {words.key(table.name): table for table in tables}
        settings = self.unread.get(words.key(SETTINGS))
        given = (
            {tuple(words.key(str(c)) for c in row[:2]) for row in settings.rows if row}
            if settings
            else set()
        )
        self.has_totals = NO_TOTALS not in given
        self.only_machines = ONLY_MACHINES in given
        self.main_sheet: Sheet | None = None
        """The sheet of the demand or the orders, once a family has asked for it."""
        self._sheets: dict[str, Sheet] = {}

    def optional(self, *names: str) -> Sheet | None:
        """The table with one of these names, unless it is absent or has no rows."""
        for name in map(words.key, names):
            if name in self.unread:
                self._sheets[name] = Sheet(self.unread.pop(name), self.notes, self.options)
            if name in self._sheets and self._sheets[name].rows:
                if self.main_sheet:
                    self._sheets[name].main = self.main_sheet.main
                return self._sheets[name]
        return None

    def required(self, name: str, *others: str) -> Sheet:
        sheet = self.optional(name, *others)
        if sheet is None:
            raise TableError(f"The table {name!r} is missing or has no rows. Fill it in.", name)
        return sheet

    def settings(self, kinds: Mapping[str, type]) -> dict[str, Any]:
        """The settings that are filled in. Each is a whole number (int) or text (str)."""
        sheet = self.optional(SETTINGS)
        if sheet is None:
            return {}
        names, values = sheet.required("setting"), sheet.required("value")
        found: dict[str, Any] = {}
        for written, row in sheet.by_name(names, "setting").items():
            name = words.key(written).replace(" ", "_")
            if name in ("kind", "format", NO_TOTALS[0], ONLY_MACHINES[0]):
                continue
            if name not in kinds:
                raise sheet.error(str(unknown("setting", written, kinds)), row, names)
            if sheet.cell(row, values) is not None:
                found[name] = (sheet.whole if kinds[name] is int else sheet.text)(row, values)
        return found


def settings_table(data: Mapping[str, Any], names: Iterable[str]) -> Table:
    return Table(SETTINGS, ("setting", "value"), tuple((name, data.get(name)) for name in names))
