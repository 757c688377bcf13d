"""The one reader of a table of demand: from its cells, through their roles, to order lines."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

from frontier.core.errors import shown
from frontier.core.table import Cell, TableError
from frontier.files.tables import measures, words
from frontier.files.tables.grids import Merged
from frontier.files.tables.mapping import TOLD, ColumnRole
from frontier.files.tables.roles import assign_roles
from frontier.files.tables.rows import drop_totals, note_closed_orders, pick_period
from frontier.files.tables.sheets import Sheet, folded, listed
from frontier.files.tables.times import Times

Value = TypeVar("Value")

SHOWN_IN_PLANS = (
    ColumnRole.DUE,
    ColumnRole.EARLIEST,
    ColumnRole.PERIOD,
    ColumnRole.GROUP,
    ColumnRole.CARRIED,
)


class OrderLine(NamedTuple):
    product: str
    quantity: int = 1
    identifier: str = ""


def add_up(lines: Iterable[OrderLine]) -> dict[str, int]:
    demand: dict[str, int] = {}
    for line in lines:
        demand[line.product] = demand.get(line.product, 0) + line.quantity
    return demand


def map_sheet(
    sheet: Sheet,
    numbers_are: ColumnRole | None = None,
    fixed: Mapping[int, ColumnRole] | None = None,
    has_totals: bool = True,
) -> None:
    """Give the columns their roles, keep the rows that are demand, or raise the first question."""
    assign_roles(sheet, numbers_are, fixed)
    mapping = sheet.mapping
    if mapping.questions:
        raise sheet.error(mapping.questions[0])
    if has_totals:
        amounts = mapping.columns(ColumnRole.QUANTITY) or mapping.columns(ColumnRole.MACHINE)
        drop_totals(sheet, mapping.column(ColumnRole.PRODUCT) or 0, amounts)
    pick_period(sheet)
    _check_units(sheet)
    _check_key_figures(sheet)
    note_closed_orders(sheet)


class MappedTable:
    """A table whose columns have their roles. Its `lines` are the rows that ask for something."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.mapping, self.note = sheet, sheet.mapping, sheet.note
        self.product = self.mapping.column(ColumnRole.PRODUCT)
        self.time_unit: float | None = None
        """The unit of the processing times, in seconds, if the table gives one."""
        self._all_rows = sheet.rows
        self.lines = order_lines(
            sheet,
            self.product,
            self.mapping.columns(ColumnRole.QUANTITY),
            self.mapping.column(ColumnRole.IDENTIFIER),
        )
        self.rows = sheet.rows
        self.demand = add_up(self.lines)
        self.more_attributes: dict[str, dict[str, str]] = {}
        """Those that another sheet gives the products."""
        sheet.main = self

    @property
    def is_list(self) -> bool:
        """Whether the order of the rows is a plan."""
        has_totals = self.mapping.columns(ColumnRole.QUANTITY, ColumnRole.MACHINE)
        is_named = self.mapping.column(ColumnRole.IDENTIFIER) is not None
        return len(self.lines) > len(self.demand) or is_named or not has_totals

    @cached_property
    def row_numbers(self) -> list[int]:
        return [self.sheet.table.row_number(row) for row in self.rows]

    @cached_property
    def _headings(self) -> list[str]:
        """A heading of its own for every column."""
        header = self.sheet.header
        return [
            name if name and header.index(name) == at else f"{name} (column {at + 1})".strip()
            for at, name in enumerate(header)
        ]

    def cells(self, *roles: ColumnRole) -> dict[str, list[Cell]]:
        """The cells of each line, by heading."""
        return {
            self._headings[at]: self.sheet.cells(at, self.rows)
            for at in sorted(self.mapping.columns(*roles))
        }

    def carried(self) -> dict[str, list[str]]:
        """The text of each line in the columns that go into the plan, by heading."""
        return {
            heading: ["" if cell is None else str(cell) for cell in cells]
            for heading, cells in self.cells(*SHOWN_IN_PLANS).items()
        }

    def error(self, cause: str, line: int | None = None, heading: str | None = None) -> TableError:
        column = None if heading is None else self._headings.index(heading)
        return self.sheet.error(cause, None if line is None else self.rows[line], column)

    def attributes(self) -> dict[str, dict[str, str]]:
        """The columns that have one value for each product, such as its family."""
        found = dict(self.more_attributes)
        roles = (ColumnRole.GROUP, ColumnRole.CARRIED, ColumnRole.LEFT_OUT, ColumnRole.OPTION)
        for heading, cells in self.cells(*roles).items():
            named = zip(self.lines, cells, strict=True)
            pairs = {(line.product, str(cell)) for line, cell in named if cell is not None}
            if len(dict(pairs)) == len(pairs) > 0:
                found[heading] = dict(pairs)
        return found

    def processing(
        self,
        machines: Sequence[int],
        blank: float | None = None,
        with_idle: bool = False,
        as_named: bool = False,
    ) -> dict[str, list[float]]:
        """Each product's times. `with_idle` keeps those of products without demand.

        With `as_named`, as in our own workbooks, a unit in a heading is only a part of the name.
        """
        sheet, wanted = self.sheet, set(self.rows)
        rows = [
            row
            for row in (self._all_rows if with_idle else self.rows)
            if row in wanted or all(sheet.cell(row, at) is not None for at in machines)
        ]
        times = Times(sheet, machines, named=machines if as_named else ())
        self.time_unit = times.unit
        found: dict[str, list[float]] = {}
        read: dict[tuple[Cell, ...], list[float]] = {}
        for row in rows:
            cells = tuple([sheet.cell(row, at) for at in machines])
            if cells not in read:
                read[cells] = [self._time(times, row, at, blank) for at in machines]
            name = _product(sheet, row, self.product)
            if found.setdefault(name, read[cells]) != read[cells]:
                pairs = zip(machines, read[cells], found[name], strict=True)
                column, time, first = next(pair for pair in pairs if pair[1] != pair[2])
                cause = f"{shown(name)} takes {time} here, but {first} in an earlier row."
                raise sheet.error(f"{cause} Give each variant its own name.", row, column)
        return found

    def _time(self, times: Times, row: int, column: int, blank: float | None) -> float:
        cell = self.sheet.cell(row, column)
        if blank is None and cell is not None and self.sheet.is_blank(row, column):
            self.note(f"{shown(cell)} was read as a time of 0.")
            return 0
        return times.read(row, column, blank)


def order_lines(
    sheet: Sheet, product: int | None, quantities: Sequence[int] = (), identifier: int | None = None
) -> list[OrderLine]:
    """The rows that ask for something. The others are dropped from the sheet."""
    rows = sheet.rows
    names = _by_value(sheet, product, lambda row: _product(sheet, row, product))
    counts = [_counts(sheet, at, product, len(quantities) > 1) for at in quantities]
    labels = _by_value(sheet, identifier, lambda row: _identifier(sheet, row, identifier))
    totals = map(sum, zip(*counts, strict=True)) if counts else [1] * len(rows)
    lines = dict(zip(rows, map(OrderLine, names, totals, labels), strict=True))
    demand = add_up(lines.values())
    if not any(demand.values()):
        raise sheet.error("no product has a demand above 0. Fill one in.")
    if idle := [name for name, count in demand.items() if not count]:
        sheet.note(f"left out for a demand of 0: {listed(idle)}.")
    note_lookalikes(sheet, demand, "products")
    sheet.mapping.dropped_rows |= {row: "no demand" for row in lines if not lines[row].quantity}
    sheet.rows = [row for row, line in lines.items() if line.quantity]
    return [lines[row] for row in sheet.rows]


def _product(sheet: Sheet, row: int, column: int | None) -> str:
    return f"J{row + 1}" if column is None else sheet.name(row, column, "product")


def _identifier(sheet: Sheet, row: int, column: int | None) -> str:
    is_blank = column is None or sheet.cell(row, column) is None
    return "" if is_blank else sheet.name(row, column or 0, "identifier")


def _by_value(sheet: Sheet, column: int | None, read: Callable[[int], Value]) -> list[Value]:
    """A column's values. Cells that are alike are read once, in the first of their rows."""
    if column is None:
        return list(map(read, sheet.rows))
    cells = sheet.cells(column)
    first_rows = dict(zip(reversed(cells), reversed(sheet.rows), strict=True))
    values = {cell: read(first_rows[cell]) for cell in dict.fromkeys(cells)}
    return [values[cell] for cell in cells]


def _counts(sheet: Sheet, column: int, product: int | None, may_be_blank: bool) -> list[int]:
    """A quantity that is merged over several rows counts once."""

    def read(row: int) -> int:
        return 0 if may_be_blank and sheet.is_blank(row, column) else sheet.whole(row, column)

    counts = _by_value(sheet, column, read)
    for at, (row, cell) in enumerate(zip(sheet.rows, sheet.cells(column), strict=True)):
        if isinstance(cell, Merged):
            if row == 0 or sheet.text(row, product) != sheet.text(row - 1, product):
                cause = "this quantity is merged over several products. Give each its own."
                raise sheet.error(cause, row, column)
            counts[at] = 0
    return counts


def note_lookalikes(sheet: Sheet, names: Iterable[str], what: str) -> None:
    seen: dict[str, str] = {}
    for name in names:
        look = re.sub(r"[\s\u200b\ufeff]", "", folded(name)).rstrip(".")
        if seen.setdefault(look, name) != name:
            sheet.note(f"{shown(seen[look])} and {shown(name)} were read as different {what}.")
            return


def _check_units(sheet: Sheet) -> None:
    """Pieces and pallets cannot be added up."""
    mapping = sheet.mapping
    quantities = mapping.columns(ColumnRole.QUANTITY)
    texts = {c for at in quantities for c in sheet.cells(at) if isinstance(c, str)}
    units = {parts[1].name for text in texts if (parts := measures.split(text))}
    if len(units) > 1:
        cause = f"the quantities are in different units: {listed(sorted(units))}. Give all in one."
        raise sheet.error(cause, None, quantities[0])
    if units - {"pcs"}:
        sheet.note(f"each {units.pop()} counts as one unit.")
    for at in _unasked_columns(sheet):
        if words.means(sheet.header[at], words.UNIT_OF_MEASURE):
            found = (measures.unit(str(cell)) for cell in set(sheet.cells(at)) - {None})
            amounts = {u.name for u in found if u and u.dimension is not measures.Dimension.TIME}
            if len(names := sorted(amounts)) > 1:
                cause = f"the quantities are in different units: {listed(names)}. Give all in one"
                raise _asked(sheet, at, cause)


def _check_key_figures(sheet: Sheet) -> None:
    """A planning sheet may have rows of demand, production and stock for each product."""
    for at in _unasked_columns(sheet):
        labels = {str(cell) for cell in sheet.cells(at)[:100]}
        demand = {label for label in labels if words.means(label, words.QUANTITY | {"forecast"})}
        others = words.OTHER_FIGURE | words.MAY_BE_QUANTITY
        if demand and any(words.mentions(label, others) for label in labels - {min(demand)}):
            cause = f"there are rows of {listed(sorted(labels))}. Keep those of the demand"
            raise _asked(sheet, at, cause)


def _unasked_columns(sheet: Sheet) -> list[int]:
    """The columns that could say what the quantities are, and that no option names."""
    mapping = sheet.mapping
    carried = mapping.columns(ColumnRole.CARRIED) if mapping.columns(ColumnRole.QUANTITY) else []
    return [at for at in carried if mapping.reasons[at] != TOLD]


def _asked(sheet: Sheet, column: int, cause: str) -> TableError:
    anyway = sheet.mapping.advice("columns", [column], ColumnRole.CARRIED)
    question = f"{cause}, or add them all up with {anyway}."
    sheet.mapping.ask([column], ColumnRole.CARRIED, question)
    return sheet.error(question)
