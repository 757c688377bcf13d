"""Tables with a row for each product, or for each line of an order list."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from frontier.core.errors import shown
from frontier.core.table import Table
from frontier.files.tables import words
from frontier.files.tables.numbers import readings
from frontier.files.tables.sheets import Names, Sheet, Sheets, folded, listed

DEMAND = "Demand"
START = "Start order"


class OrderLine(NamedTuple):
    product: str
    quantity: int = 1
    identifier: str = ""


def add_up(lines: Iterable[OrderLine]) -> dict[str, int]:
    demand: dict[str, int] = {}
    for line in lines:
        demand[line.product] = demand.get(line.product, 0) + line.quantity
    return demand


def drop_totals(sheet: Sheet, label: int, amount: int | None) -> None:
    """Leave out rows that add up the rows above them, and a footer below the table."""
    kept: list[int] = []
    total = part = 0.0
    closed = False
    labels = sorted({0, label} - {amount})
    for row in sheet.rows:
        cell = sheet.cell(row, amount)
        values = list(readings(cell).values()) if isinstance(cell, str) else [cell or 0]
        texts = [sheet.text(row, column) for column in labels]
        if kept and (not any(texts) or any(map(words.may_be_total, texts))):
            adds_up = any(math.isclose(v, sum_) for v in values if v for sum_ in (total, part))
            is_named, is_last = any(map(words.is_total, texts)), row == sheet.rows[-1]
            is_blank = cell is None and (is_last or not all(texts))
            if adds_up or (is_named and (is_blank or str(cell).startswith("="))):
                sheet.note(f"row {sheet.table.row_number(row)} is a total and was left out.")
                part, closed = 0, True
                continue
            if is_named and is_last and any(values):
                raise sheet.error(
                    f"this total is {shown(cell)}, but the rows above add up to {total:.15g}. "
                    "Correct or delete the row; if it is a product, move it up.",
                    row,
                    amount,
                )
            if is_named:
                number = sheet.table.row_number(row)
                sheet.note(f"row {number} is no sum of the rows above, so it was read as data.")
        if kept and _is_footer(sheet, row, closed):
            sheet.note(f"row {sheet.table.row_number(row)} is a remark and was left out.")
            continue
        kept.append(row)
        value = max(values, default=0)  # in a count, 1.200 is 1200
        total, part, closed = total + value, part + value, False
    sheet.rows = kept


def _is_footer(sheet: Sheet, row: int, closed: bool) -> bool:
    """A lone sentence in the last rows, set off by a total or an empty row."""
    if len(sheet.rows) > 3 and row < sheet.rows[-3]:
        return False
    texts = [text for column in range(len(sheet.header)) if (text := sheet.text(row, column))]
    gap = sheet.table.row_number(row) - sheet.table.row_number(row - 1) > 1
    is_remark = len(texts[0].split()) > 2 or texts[0].startswith(("#", "("))
    return len(sheet.header) > 1 and len(texts) == 1 and (closed or (gap and is_remark))


def order_lines(
    sheet: Sheet, product: int, quantity: int | None, identifier: int | None = None
) -> list[OrderLine]:
    """The rows that ask for something. The others are dropped from the sheet."""
    lines = {
        row: OrderLine(
            sheet.name(row, product, "product"),
            1 if quantity is None else sheet.whole(row, quantity),
            _identifier(sheet, row, identifier),
        )
        for row in sheet.rows
    }
    demand = add_up(lines.values())
    if not any(demand.values()):
        raise sheet.error("no product has a demand above 0. Fill one in.")
    if idle := [name for name, count in demand.items() if not count]:
        sheet.note(f"left out for a demand of 0: {listed(idle)}.")
    _note_lookalikes(sheet, demand)
    sheet.rows = [row for row, line in lines.items() if line.quantity]
    return [lines[row] for row in sheet.rows]


def _identifier(sheet: Sheet, row: int, column: int | None) -> str:
    if column is None or sheet.cell(row, column) is None:
        return ""
    return sheet.name(row, column, "identifier")


def _note_lookalikes(sheet: Sheet, names: Iterable[str]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        look = re.sub(r"[\s\u200b\ufeff]", "", folded(name)).rstrip(".")
        if seen.setdefault(look, name) != name:
            sheet.note(f"{shown(seen[look])} and {shown(name)} were read as different products.")
            return


def processing_times(
    sheet: Sheet, product: int, machines: Sequence[int], blank: float | None = None
) -> dict[str, list[float]]:
    """Each product's times. A product in several rows must have the same times in all."""
    found: dict[str, list[float]] = {}
    for row in sheet.rows:
        times = [sheet.time(row, column, blank) for column in machines]
        name = sheet.name(row, product, "product")
        for column, time, first in zip(machines, times, found.setdefault(name, times), strict=True):
            if time != first:
                cause = f"{shown(name)} takes {time} here, but {first} in an earlier row."
                raise sheet.error(f"{cause} Give each variant its own name.", row, column)
    return found


class Products:
    """A family's Demand table: `product`, `demand`, its own columns and then the machines."""

    def __init__(self, sheets: Sheets) -> None:
        self.sheet = sheet = sheets.required(DEMAND, "Products", "Jobs")
        self.product = sheet.required("product", words.PRODUCT)
        quantity = sheet.column("demand", words.QUANTITY)
        if sheets.has_totals:
            drop_totals(sheet, self.product, quantity)
        self._all_rows = sheet.rows
        self.demand = add_up(order_lines(sheet, self.product, quantity))
        self.names = list(self.demand)
        self._taken = [self.product, quantity]

    def own_column(self, name: str) -> int | None:
        """Set a column such as `release` apart from the machines."""
        self._taken.append(self.sheet.column(name))
        return self._taken[-1]

    def numbers(self, column: int | None) -> dict[str, float]:
        """The numbers filled in a column, by product."""
        if column is None:
            return {}
        sheet = self.sheet
        filled = (row for row in sheet.rows if sheet.cell(row, column) is not None)
        return {sheet.text(row, self.product): sheet.time(row, column) for row in filled}

    def machines(self, what: str = "machine", known: Sequence[str] = ()) -> dict[str, int]:
        """The remaining columns, by heading."""
        columns = self.sheet.without_remarks(self.sheet.other_columns(*self._taken), Names(known))
        found = self.sheet.headings(columns, what)
        if not found:
            raise self.sheet.error(f"add a column of processing times for each {what}.")
        return found

    def processing(self, columns: Iterable[int], blank: float | None = None) -> dict[str, Any]:
        """A product without demand keeps its times, if it has them, for a later --demand."""
        sheet, machines, wanted = self.sheet, list(columns), set(self.sheet.rows)
        sheet.rows = [
            row
            for row in self._all_rows
            if row in wanted or all(sheet.cell(row, at) is not None for at in machines)
        ]
        return processing_times(sheet, self.product, machines, blank)

    def finish(self) -> dict[str, int]:
        """The demand, where there are no machines."""
        if others := self.sheet.other_columns(*self._taken):
            self.sheet.note(f"not used: {listed(self.sheet.header[at] for at in others)}.")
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
