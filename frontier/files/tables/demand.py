"""The sheets Demand and Start order of a workbook, or those grids of the dashboard."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from frontier.core.errors import shown
from frontier.core.table import Table
from frontier.files.tables import words
from frontier.files.tables.mapped import MappedTable, OrderLine, add_up, map_sheet
from frontier.files.tables.mapping import ColumnRole
from frontier.files.tables.sheet_sets import Sheets
from frontier.files.tables.sheets import Names

DEMAND = "Demand"
START = "Start order"


class Products:
    """A family's Demand table: `product`, `demand`, its own columns and then the machines.

    A family sets its own columns apart first, and then calls `machines` or `finish`.
    """

    def __init__(self, sheets: Sheets) -> None:
        self.sheet = sheets.main_sheet = sheets.required(DEMAND, "Products", "Jobs")
        self._sheets = sheets
        known = {"product": ColumnRole.PRODUCT, "demand": ColumnRole.QUANTITY}
        header = self.sheet.header
        self._fixed = {header.index(name): role for name, role in known.items() if name in header}
        self._table: MappedTable | None = None

    def _mapped(self, numbers_are: ColumnRole = ColumnRole.CARRIED) -> MappedTable:
        if self._table is None:
            map_sheet(self.sheet, numbers_are, self._fixed, self._sheets.has_totals)
            self._table = MappedTable(self.sheet)
        return self._table

    @property
    def product(self) -> int | None:
        return self._mapped().product

    @property
    def demand(self) -> dict[str, int]:
        return self._mapped().demand

    @property
    def names(self) -> list[str]:
        return list(self.demand)

    def own_column(self, name: str) -> int | None:
        """Set a column such as `release` apart from the machines."""
        if (column := self.sheet.column(name)) is not None:
            self._fixed[column] = ColumnRole.SETTING
        return column

    def numbers(self, column: int | None) -> dict[str, float]:
        """The numbers filled in a column, by product."""
        if column is None:
            return {}
        table = self._mapped()
        named = zip(table.rows, table.lines, strict=True)
        return {
            line.product: self.sheet.time(row, column)
            for row, line in named
            if self.sheet.cell(row, column) is not None
        }

    def machines(self, what: str = "machine", known: Sequence[str] = ()) -> dict[str, int]:
        """The columns of times, by heading."""
        sheet, names = self.sheet, Names(known)
        for at in sheet.other_columns(*self._fixed):
            is_machine = self._sheets.only_machines and sheet.is_numeric(at)
            if is_machine or names.find(sheet.header[at]) is not None:
                self._fixed[at] = ColumnRole.MACHINE
        columns = self._mapped(ColumnRole.MACHINE).mapping.columns(ColumnRole.MACHINE)
        if not columns:
            raise sheet.error(f"add a column of processing times for each {what}.")
        return sheet.headings(columns, what)

    def processing(self, columns: Iterable[int], blank: float | None = None) -> dict[str, Any]:
        """A product without demand keeps its times, if it has them, for a later --demand."""
        return self._mapped().processing(
            list(columns), blank, with_idle=True, as_named=self._sheets.only_machines
        )

    def finish(self) -> dict[str, int]:
        """The demand, where there are no machines."""
        return self.demand


def demand_table(
    data: Mapping[str, Any], machines: Sequence[str] = (), **own: Mapping[str, float] | None
) -> Table:
    demand, processing = data["demand"], data.get("processing", {})
    extras = [given or {} for given in own.values()]
    rows = (
        (
            name,
            demand.get(name, 0),
            *(extra.get(name) for extra in extras),
            *processing.get(name, ()),
        )
        for name in {**demand, **processing}
    )
    return Table(DEMAND, ("product", "demand", *own, *machines), tuple(rows))


def start_table(start: object) -> Table:
    order = start if isinstance(start, list) else []
    return Table(START, ("product",), tuple((name,) for name in order))


def read_start(sheets: Sheets, demand: Mapping[str, int]) -> list[str] | None:
    """The incoming order, a row for each unit."""
    sheet = sheets.optional(START)
    if sheet is None:
        return None
    column, names = sheet.required("product", words.PRODUCT), Names(list(demand))
    order = [names.names[names.at(sheet, row, column, "product")] for row in sheet.rows]
    held = add_up(map(OrderLine, order))
    for name, count in demand.items():
        if held.get(name) != count:
            cause = f"{shown(name)} has {held.get(name, 0)} rows, but its demand is {count}."
            raise sheet.error(f"{cause} List each unit once, or empty this table.")
    return order
