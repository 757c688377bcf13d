"""The columns of a table while they are given their roles."""

from collections.abc import Iterable, Sequence

from frontier.files.tables import words
from frontier.files.tables.columns import Column
from frontier.files.tables.mapping import ColumnRole
from frontier.files.tables.sheets import Sheet


def is_none(option: object) -> bool:
    """Whether an option says that there is no such column."""
    names = [option] if isinstance(option, str | int) else option
    return isinstance(names, Iterable) and [words.key(str(name)) for name in names] == ["none"]


class OpenColumns:
    def __init__(self, sheet: Sheet, numbers_are: ColumnRole | None) -> None:
        self.sheet, self.mapping, self.numbers_are = sheet, sheet.mapping, numbers_are
        self.all = [Column(sheet, at) for at in range(len(sheet.header))]

    def open(self) -> list[Column]:
        """The columns without a role."""
        return [column for column in self.all if column.index not in self.mapping.roles]

    def having(self, role: ColumnRole) -> Column | None:
        at = self.mapping.column(role)
        return None if at is None else self.all[at]

    @property
    def lacks_quantity(self) -> bool:
        """Whether no column is the quantity, and no option says that none is."""
        is_named = self.sheet.options.demand_column is not None
        return not is_named and not self.mapping.columns(ColumnRole.QUANTITY)

    @property
    def is_list(self) -> bool:
        """Whether the rows are orders, not one for each product."""
        product = self.having(ColumnRole.PRODUCT)
        return bool(self.having(ColumnRole.IDENTIFIER) or (product and not product.is_unique))

    def give(self, columns: Iterable[Column], role: ColumnRole, reason: str) -> None:
        self.mapping.give((column.index for column in columns), role, reason)

    def ask(self, columns: Iterable[Column], proposed: ColumnRole, question: str) -> None:
        self.mapping.ask((column.index for column in columns), proposed, question)

    def choose(
        self, columns: Sequence[Column], role: ColumnRole, what: str, option: str, more: str = ""
    ) -> None:
        """Ask which of several columns has a role."""
        named = role if option == "columns" else None
        options = (self.mapping.advice(option, [column.index], named) for column in columns[:6])
        question = f"each of {self.listed(columns)} may be the {what}. Give {' or '.join(options)}."
        self.ask(columns, ColumnRole.CARRIED, question + more)
        self.give(columns[:1], role, "unclear")

    def listed(self, columns: Iterable[Column]) -> str:
        return self.mapping.listed(column.index for column in columns)

    def advice(self, option: str, columns: Iterable[Column], role: ColumnRole | None = None) -> str:
        return self.mapping.advice(option, (column.index for column in columns), role)
