"""The run list: a row for each run of one product, or of one setup group."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from frontier.core.layout import Layout, Operation, Strip, Unit
from frontier.core.scored_plan import ScoredPlan
from frontier.core.table import Cell, Table
from frontier.files.limits import MAX_CELL_LENGTH
from frontier.files.results.frontiers import RUN_LIST
from frontier.files.results.units import Cells, Units, table_of
from frontier.files.tables.numbers import tidy

_LONGEST_LIST = MAX_CELL_LENGTH // 2 - 100  # Excel counts some characters twice
_LONGEST_IN_ROW = 40
_MOVED_LAST = ("stage", "day", "last day", "due", "changeover", "setup cost", "setup time")
_KEPT_IN_ROW = {
    *("process", "machine", "run", "group", "product", "quantity"),
    *("first", "last", "slack", "start", "end"),
}


def run_table(plan: ScoredPlan) -> Table:
    """One list if all machines share an order; else a list for each machine or process."""
    layout, units = plan.layout, Units(plan)
    by_machine = bool(layout.operations) and len(layout.strips) != 1
    return table_of(RUN_LIST, (_by_machine if by_machine else _by_process)(layout, units))


def split_lists(table: Table, width: int) -> tuple[Table, tuple[str, ...]]:
    """Fit a run list into so many characters: its widest texts go into a line under each row."""
    columns = list(zip(table.header, *table.rows, strict=True))
    widths = [max(len(str(cell or "")) for cell in column) + 2 for column in columns]
    names = [name.lower().replace("_", " ") for name in table.header]
    movable = [
        at
        for at, name in enumerate(names)
        if name not in _KEPT_IN_ROW or widths[at] > _LONGEST_IN_ROW
    ]
    moved: list[int] = []
    for at in sorted(movable, key=lambda at: (names[at] in _MOVED_LAST, -widths[at])):
        if sum(size for index, size in enumerate(widths) if index not in moved) > width:
            moved.append(at)
    kept = [column for at, column in enumerate(columns) if at not in moved]
    header, *rows = zip(*kept, strict=True)
    lines = (
        " · ".join(f"{table.header[at]}: {row[at]}" for at in sorted(moved) if row[at] is not None)
        for row in table.rows
    )
    return Table(table.name, header, tuple(rows)), tuple(lines) if moved else ()


def _by_process(layout: Layout, units: Units) -> Iterator[Cells]:
    strips = layout.strips or (Strip("Output", layout.output),)
    for strip in strips:
        place: Cells = {"process": strip.name if len(strips) > 1 else None}
        yield from _runs(strip, place, layout.operations, units)


def _by_machine(layout: Layout, units: Units) -> Iterator[Cells]:
    work: dict[str, list[Operation]] = defaultdict(list)
    for operation in layout.operations:
        work[operation.resource].append(operation)
    for machine in layout.resources:
        if not machine.is_buffer and (operations := work[machine.name]):
            setups = frozenset(at for at, one in enumerate(operations) if one.setup_time > 0)
            strip = Strip(machine.name, tuple(one.unit for one in operations), setups=setups)
            yield from _runs(
                strip, {"stage": machine.group, "machine": strip.name}, operations, units
            )


def _runs(
    strip: Strip, place: Cells, operations: Iterable[Operation], units: Units
) -> Iterator[Cells]:
    work: dict[str, list[Operation]] = defaultdict(list)
    for operation in operations:
        work[operation.unit.name].append(operation)
    before = [strip.previous, *(unit.group or unit.product for unit in strip.units)]
    starts = {at for at in range(len(strip.units)) if not at or before[at] != before[at + 1]}
    edges = [*sorted(starts | strip.setups), len(strip.units)]
    for number, (first, end) in enumerate(pairwise(edges), 1):
        made = strip.units[first:end]
        orders, more = _orders(made, units)
        old, new = before[first], before[first + 1]
        is_setup = first in strip.setups or old not in (None, new)
        yield {
            **place,
            "run": number,
            "group": made[0].group,
            "product": _counted(Counter(unit.product for unit in made), alone=False),
            "quantity": tidy(sum(units.quantity(unit) or 1 for unit in made)),
            "first": first + 1,
            "last": end,
            "orders": orders,
            **more,
            "changeover": f"{old or 'start'} → {new}" if is_setup else None,
            "setup_cost": tidy(strip.setup_costs.get(first, 0)) if strip.setup_costs else None,
            **_times(work[made[0].name], [one for unit in made for one in work[unit.name]]),
        }


def _orders(made: Sequence[Unit], units: Units) -> tuple[Cell, Cells]:
    """The orders that a run serves; and its days, its tightest dates and the user's columns."""
    rows = [units.cells(unit) for unit in made]
    amounts: dict[str, float] = defaultdict(int)
    for unit, row in zip(made, rows, strict=True):
        if name := unit.order or row["identifier"]:
            amounts[" ".join(str(name).split())] += units.quantity(unit) or 1

    def texts(heading: str) -> list[str]:
        given = (str(row[heading]) for row in rows if row[heading] is not None)
        return list(dict.fromkeys(" ".join(text.split()) for text in given))

    days = texts("day")
    return _counted(amounts, alone=not all(row["identifier"] for row in rows)), {
        **{heading: _listed(texts(heading)) for heading in units.carried.values()},
        "day": min(days, default=None),
        "last_day": max(days) if len(days) > 1 else None,
        "due": min(texts("due"), default=None),
        "slack": min(map(int, texts("slack")), default=None),
    }


def _times(opening: Sequence[Operation], operations: Sequence[Operation]) -> Cells:
    """Over several machines: the longest setup, the first start and the last end."""
    if not operations:
        return dict.fromkeys(("setup_time", "start", "end"))
    return {
        "setup_time": tidy(max((one.setup_time for one in opening), default=0)),
        "start": tidy(min(one.start for one in operations)),
        "end": tidy(max(one.end for one in operations)),
    }


def _counted(amounts: Mapping[str, float], alone: bool) -> str | None:
    """As in "A ×3, B". With `alone`, even an only name gets its amount."""
    if len(amounts) == 1 and not alone:
        return next(iter(amounts))
    return _listed([name if n == 1 else f"{name} ×{tidy(n)}" for name, n in amounts.items()])


def _listed(texts: Sequence[str]) -> str | None:
    """What would not fit in a spreadsheet's cell is counted instead."""
    length = 0
    for index, text in enumerate(texts):
        length += len(text) + 2
        if length > _LONGEST_LIST:
            return f"{', '.join(texts[:index])} and {len(texts) - index:,} more"
    return ", ".join(texts) or None
