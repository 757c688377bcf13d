"""An order list as rows with quantities, and as the units or lots of an origin."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import groupby, repeat
from typing import Any, NamedTuple, Self

from frontier.core.errors import InputError, shown
from frontier.core.origin import OrderedUnit, Origin
from frontier.files.orders.dates import DateError, is_date, read_dates
from frontier.files.tables.mapped import MappedTable, OrderLine
from frontier.files.tables.mapping import ColumnRole
from frontier.files.tables.sheets import listed
from frontier.problems.sequences.mix import counted

DUE, EARLIEST = "due", "earliest"
_DAY = "dates of the demand"
UNIT_KEYS = ("current", "identifiers", "carried", "date_columns", "due_dates", "earliest_dates")
"""The keys of an origin that an order list sets."""


class OrderRow(NamedTuple):
    unit: OrderedUnit
    quantity: int = 1


def _in_column(cause: str, _row: int, heading: str) -> InputError:
    return InputError(f"In the column {shown(heading)}, {cause}")


@dataclass(frozen=True)
class OrderList:
    rows: Sequence[OrderRow]
    is_plan: bool
    """Whether the order of the rows is today's plan. That of a demand table is not."""
    date_columns: Mapping[str, str] = field(default_factory=dict)
    """As in `Origin`."""
    error: Callable[[str, int, str], InputError] = _in_column
    """Names a cell of the table, from a cause, the index of a row and a heading."""

    @classmethod
    def of_table(cls, table: MappedTable | None, lines: Sequence[OrderLine]) -> Self:
        """`lines` are given if their order is a plan. They may rename the table's products."""
        if table is None:
            return cls([OrderRow(OrderedUnit(name, label), n) for name, n, label in lines], True)
        columns = table.carried()
        texts = zip(*columns.values(), strict=True) if columns else repeat(())
        rows = [
            OrderRow(OrderedUnit(name, label, carried=dict(zip(columns, own, strict=True))), count)
            for (name, count, label), own in zip(lines or table.lines, texts, strict=False)
        ]
        dates = {role: name for role in (DUE, EARLIEST) for name in table.cells(ColumnRole(role))}
        return cls(rows, bool(lines), dates, table.error)

    def by_day(self, table: MappedTable) -> Self:
        """Where the table has a column of quantities for each date, those are the due dates."""
        sheet, columns = table.sheet, table.mapping.columns(ColumnRole.QUANTITY)
        if DUE in self.date_columns or not columns:
            return self
        if not all(is_date(sheet.header[at]) for at in columns):
            return self
        rows = [
            OrderRow(unit._replace(carried={**unit.carried, _DAY: sheet.header[at]}), count)
            for at in columns
            for (unit, _), row in zip(self.rows, table.rows, strict=True)
            if not sheet.is_blank(row, at) and (count := sheet.whole(row, at))
        ]
        table.note("each column's quantities are due on the date above them.")
        date_columns = {**self.date_columns, DUE: _DAY}
        return replace(self, rows=rows, date_columns=date_columns, error=_in_column)

    @classmethod
    def of_origin(cls, origin: Origin, demand: Mapping[str, int]) -> Self:
        if origin.current:
            turns = {name: iter(range(count)) for name, count in Counter(origin.current).items()}
            rows = [OrderRow(origin.unit(name, next(turns[name]))) for name in origin.current]
            return cls(rows, True, origin.date_columns or {})
        texts = [origin.identifiers, origin.due_dates, origin.earliest_dates]
        texts += (origin.carried or {}).values()
        rows = []
        for name, count in demand.items():
            known = min(count, max(len((text or {}).get(name, ())) for text in texts))
            units = [OrderRow(origin.unit(name, index)) for index in range(known)]
            rows += merged([*units, OrderRow(origin.unit(name, known), count - known)])
        return cls(rows, False, origin.date_columns or {})

    @cached_property
    def demand(self) -> Counter[str]:
        demand = Counter[str]()
        for unit, quantity in self.rows:
            demand[unit.product] += quantity
        return demand

    @property
    def has_dates(self) -> bool:
        return any(unit.due or unit.earliest for unit, _ in self.rows)

    @property
    def has_columns(self) -> bool:
        """Whether the rows hold more than products and identifiers."""
        return self.has_dates or any(any(unit.carried.values()) for unit, _ in self.rows)

    @property
    def has_identifiers(self) -> bool:
        return any(unit.identifier for unit, _ in self.rows)

    def split(self, units: int) -> tuple[list[OrderRow], list[OrderRow]]:
        """The rows of the first so many units, and the rest."""
        head: list[OrderRow] = []
        for at, (unit, quantity) in enumerate(self.rows):
            if units < quantity:
                head += [OrderRow(unit, units)] * bool(units)
                return head, [OrderRow(unit, quantity - units), *self.rows[at + 1 :]]
            head.append(OrderRow(unit, quantity))
            units -= quantity
        return head, []

    def with_dates(
        self, order: str | None, first_day: str | None, near: date | None, notes: list[str]
    ) -> tuple[Self, date | None]:
        """With the date columns read, and the first day, which may be written like them."""
        columns = self.date_columns
        texts = [unit.carried.get(name, "") for unit, _ in self.rows for name in columns.values()]
        try:
            days = read_dates([first_day or "", *texts], order, near, notes)
        except DateError as error:
            if error.text not in texts:
                raise InputError(f"--first-day: {error}") from None
            row, column = divmod(texts.index(error.text), len(columns))
            raise self.error(str(error), row, [*columns.values()][column]) from None
        first = {text: span[0].isoformat() for text, span in days.items()}
        last = {text: span[1].isoformat() for text, span in days.items()}

        def dated(unit: OrderedUnit) -> OrderedUnit:
            carried = dict(unit.carried)
            due = last.get(carried.pop(columns.get(DUE, ""), ""), unit.due)
            earliest = first.get(carried.pop(columns.get(EARLIEST, ""), ""), unit.earliest)
            return OrderedUnit(unit.product, unit.identifier, due, earliest, carried)

        rows = [OrderRow(dated(unit), quantity) for unit, quantity in self.rows]
        start = days[first_day][0] if first_day in days else None
        return replace(self, rows=rows, date_columns={}), start

    def fitted(self, demand: Mapping[str, int], frozen: Sequence[str], notes: list[str]) -> Self:
        """For another demand. The units that are due last go first; new ones have no order."""
        quantities, held = [row.quantity for row in self.rows], self.demand
        surplus = {name: count - demand.get(name, 0) for name, count in held.items()}
        built, free = Counter(frozen), []
        for unit, quantity in self.rows:
            free.append(max(0, quantity - built[unit.product]))
            built[unit.product] -= quantity - free[-1]
        cut = []
        for at in sorted(range(len(free)), key=lambda at: _urgency(self.rows[at]))[::-1]:
            unit = self.rows[at].unit
            if (units := min(free[at], surplus[unit.product])) > 0:
                quantities[at] -= units
                surplus[unit.product] -= units
                cut += [unit.identifier or unit.product] * any((unit.identifier, unit.due))
        if cut:
            names = listed(dict.fromkeys(cut))
            notes.append(f"For the lower demand, these orders were cut or left out: {names}.")
        missing = {name: count - held[name] for name, count in demand.items() if count > held[name]}
        rows_of = Counter(unit.product for unit, _ in self.rows)
        for at, (unit, _) in enumerate(self.rows):
            is_order = self.is_plan or unit.identifier or unit.due or unit.earliest
            if not is_order and rows_of[unit.product] == 1:
                quantities[at] += missing.pop(unit.product, 0)  # the row describes its product
        if missing and (self.has_identifiers or self.has_dates):
            added = counted(sum(missing.values()), "unit")
            notes.append(f"The order list has no row for {added}, left without an order or a date.")
        rows = [OrderRow(row.unit, n) for row, n in zip(self.rows, quantities, strict=True) if n]
        rows += [OrderRow(OrderedUnit(name), count) for name, count in missing.items()]
        return replace(self, rows=rows)

    def origin_keys(self, size: int = 1, frozen: int = 0) -> dict[str, Any]:
        """Spelled out by position. Past the frozen units, lots are filled by due date."""
        head, tail = self.split(frozen)
        lots: dict[str, list[list[OrderedUnit]]] = {}
        for unit, indexes in _lots(
            [*head, *(sorted(tail, key=_urgency) if size > 1 else tail)], size
        ):
            own = lots.setdefault(unit.product, [])
            own += [[] for _ in range(indexes.stop - len(own))]
            for index in indexes:
                own[index].append(unit)

        def by_unit(
            text: Callable[[OrderedUnit], str], pick: Callable[[list[str]], str] = ", ".join
        ) -> dict[str, list[str]] | None:
            found = {
                product: [
                    pick([*dict.fromkeys(filter(None, map(text, lot)))] or [""]) for lot in own
                ]
                for product, own in lots.items()
            }
            return found if any(map(any, found.values())) else None

        def column(heading: str) -> dict[str, list[str]] | None:
            return by_unit(lambda unit: unit.carried.get(heading, ""))

        headings = dict.fromkeys(heading for unit, _ in self.rows for heading in unit.carried)
        carried = {heading: texts for heading in headings if (texts := column(heading))}
        dates = {role: name for role, name in self.date_columns.items() if name in carried}
        keys = {
            "current": in_order(self.rows, size) if self.is_plan else None,
            "identifiers": by_unit(lambda unit: unit.identifier),
            "carried": carried,
            "date_columns": dates if size == 1 else None,
            "due_dates": by_unit(lambda unit: unit.due, min),
            "earliest_dates": by_unit(lambda unit: unit.earliest, max),
        }
        return {key: value for key, value in keys.items() if value}


def plain_rows(products: Iterable[str]) -> list[OrderRow]:
    return [OrderRow(OrderedUnit(name)) for name in products]


def merged(rows: Iterable[OrderRow]) -> list[OrderRow]:
    """With neighbours that are alike as one row."""
    runs = groupby((row for row in rows if row.quantity), key=lambda row: row.unit)
    return [OrderRow(unit, sum(row.quantity for row in run)) for unit, run in runs]


def in_order(rows: Iterable[OrderRow], size: int = 1) -> list[str]:
    """The product of each position. A lot is where it begins."""
    products, begun = [], Counter[str]()
    for unit, indexes in _lots(rows, size):
        products += [unit.product] * (indexes.stop - begun[unit.product])
        begun[unit.product] = indexes.stop
    return products


def _lots(rows: Iterable[OrderRow], size: int) -> Iterator[tuple[OrderedUnit, range]]:
    """For each row, the lots of its product that hold its units."""
    made = Counter[str]()
    for unit, quantity in rows:
        before = made[unit.product]
        made[unit.product] += quantity
        yield unit, range(before // size, -(-made[unit.product] // size))


def _urgency(row: OrderRow) -> tuple[bool, str, str]:
    return not row.unit.due, row.unit.due, row.unit.earliest
