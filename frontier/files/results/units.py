"""What the user's file says of each unit of a plan, as columns of a table."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from frontier.core.layout import Unit
from frontier.core.origin import OrderedUnit, Origin
from frontier.core.scored_plan import ScoredPlan
from frontier.core.table import Cell, Table
from frontier.files.tables.numbers import tidy

Cells: TypeAlias = dict[str, Cell]

_OWN_HEADINGS = {
    *("step", "process", "stage", "machine", "position", "run", "first", "last", "product"),
    *("group", "unit", "identifier", "order", "orders", "quantity", "setup", "changeover"),
    *("setup_start", "setup_time", "setup_cost", "start", "end", "held_back", "to_buffer"),
    *("order_ships", "day", "last_day", "earliest", "due", "slack"),
    *("efficient", "proven", "bound"),
}


class Units:
    """Matches the units of a plan to the rows of the file that they came from."""

    def __init__(self, plan: ScoredPlan) -> None:
        self._origin = origin = plan.problem.origin or Origin()
        self._dated: dict[str, tuple[int, OrderedUnit]] = {}
        if origin.calendar:
            output = plan.layout.output
            matched = origin.match([unit.product for unit in output], plan.layout.frozen)
            self._dated = dict(zip((unit.name for unit in output), enumerate(matched), strict=True))
        self.carried = _distinct_headings(origin.carried or ())
        """The heading that each of the user's columns gets."""
        self._known: dict[str, Cells] = {}

    def quantity(self, unit: Unit) -> float | None:
        """None where a position is simply one unit."""
        return tidy(unit.quantity) if unit.order is not None else self._origin.lot_size

    def cells(self, unit: Unit) -> Cells:
        """Its identifier, planned day, dates and slack in working days, and the user's columns."""
        if unit.name not in self._known:
            position, row = self._dated.get(unit.name) or (0, self._by_number(unit))
            day = self._origin.planned_day(position)
            self._known[unit.name] = {
                "identifier": row.identifier or None,
                "day": day.isoformat() if day else None,
                "earliest": row.earliest or None,
                "due": row.due or None,
                "slack": self._origin.slack(row, position),
                **{new: row.carried.get(old) or None for old, new in self.carried.items()},
            }
        return self._known[unit.name]

    def _by_number(self, unit: Unit) -> OrderedUnit:
        number = unit.name.removeprefix(f"{unit.product}#") if unit.name != unit.product else "1"
        if number.isdecimal() and int(number):
            return self._origin.unit(unit.product, int(number) - 1)
        return OrderedUnit(unit.product)


def _distinct_headings(headings: Iterable[str]) -> dict[str, str]:
    """A user's heading that is also one of ours is marked, so that neither is lost or misread."""
    found: dict[str, str] = {}
    for heading in headings:
        new = heading
        while new.casefold() in _OWN_HEADINGS or new in found.values():
            new += " (file)"
        found[heading] = new
    return found


def table_of(name: str, rows: Iterable[Mapping[str, Cell]]) -> Table:
    """Columns that are empty in every row are left out."""
    listed = list(rows)
    header = tuple(key for key in listed[0] if any(row[key] is not None for row in listed))
    return Table(name, header, tuple(tuple(row[key] for key in header) for row in listed))
