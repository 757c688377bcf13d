"""A row for each operation, as in `job,machine,time`, turned into a column for each machine."""

from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from frontier.core.errors import shown
from frontier.core.table import Cell, Table
from frontier.files.tables import measures, words
from frontier.files.tables.columns import Column, Holds
from frontier.files.tables.sheets import Sheet


def by_machine(table: Table, notes: list[str]) -> Table:
    """The table itself, unless it has several operations for a product."""
    if not any(words.means(heading, words.OPERATION) for heading in table.header):
        return table
    sheet = Sheet(table, notes)
    steps, products = sheet.columns(words.OPERATION), sheet.columns(words.PRODUCT)
    if not steps or not products or not sheet.rows:
        return table
    columns = [Column(sheet, at) for at in range(len(sheet.header))]
    times = [column for column in columns if column.index not in steps and _is_time(column)]
    if len(times) != 1:
        return table
    time = times[0].index
    machine = max(
        steps, key=lambda at: (columns[at].means(words.MACHINE), not sheet.is_numeric(at))
    )
    keys = {*products, *sheet.columns(words.IDENTIFIER)}
    jobs: dict[tuple[Cell, ...], list[int]] = {}
    for row in sheet.rows:
        jobs.setdefault(tuple(sheet.cell(row, at) for at in keys), []).append(row)
    if len(jobs) == len(sheet.rows) or len(columns[machine].values) < 2:
        return table
    for step in (at for at in steps if at != machine and sheet.is_numeric(at)):
        numbers = dict(zip(sheet.rows, columns[step].numbers, strict=True))
        for rows in jobs.values():
            rows.sort(key=numbers.__getitem__)
    routes = [_route(sheet, rows, machine, time) for rows in jobs.values()]
    has_quantity = any(column.mentions(words.QUANTITY) for column in columns)
    if has_quantity and len(steps) == 1 and len({*map(frozenset, routes)}) > 1:
        return table  # more likely the machines that each product may be made on
    machines = _line_order(sheet, routes, machine)
    rest = [at for at in range(len(columns)) if at not in (*steps, time)]
    kept = [
        at
        for at in rest
        if all(len({sheet.cell(r, at) for r in rows}) == 1 for rows in jobs.values())
    ]
    if unused := [at for at in rest if at not in kept]:
        if any(columns[at].mentions(words.QUANTITY) for at in unused):
            raise sheet.error("the operations of one product differ in their quantity. Give one.")
        sheet.note(f"not used: {sheet.mapping.listed(unused)}.")
    sheet.note(f"each row was read as one operation, on its {shown(sheet.header[machine])}.")
    firsts = [min(rows) for rows in jobs.values()]
    wide = tuple(
        (*(sheet.cell(row, at) for at in kept), *(route.get(name, "-") for name in machines))
        for row, route in zip(firsts, routes, strict=True)
    )
    names = (f"{sheet.header[machine]} {n}" if measures.is_figure(n) else n for n in machines)
    unit = columns[time].unit
    source = table.source and replace(
        table.source,
        row_numbers=[table.row_number(row) for row in firsts],
        units=(*[""] * len(kept), *[unit.name if unit else ""] * len(machines)),
        machines=range(len(kept), len(kept) + len(machines)),
    )
    return Table(table.name, (*(sheet.header[at] for at in kept), *names), wide, source)


def _is_time(column: Column) -> bool:
    is_time = column.holds is Holds.TIMES or (column.is_numeric and column.mentions(words.TIME))
    return is_time and not column.mentions(words.OTHER_FIGURE)


def _route(sheet: Sheet, rows: list[int], machine: int, time: int) -> dict[str, Cell]:
    route: dict[str, Cell] = {}
    for row in rows:
        name = sheet.name(row, machine, "machine")
        if name in route:
            cause = f"the product is on {shown(name)} a second time, as in no flow shop. Keep one."
            raise sheet.error(cause, row, machine)
        if not measures.is_figure(sheet.cell(row, time)):
            sheet.time(row, time)  # for its message
        route[name] = sheet.cell(row, time)
    return route


def _line_order(sheet: Sheet, routes: list[dict[str, Cell]], machine: int) -> list[str]:
    order: TopologicalSorter[str] = TopologicalSorter()
    for route in routes:
        order.add(next(iter(route)))
        for before, after in pairwise(route):
            order.add(after, before)
    try:
        machines = list(order.static_order())
    except CycleError:
        cause = "a product takes the machines in another order than the rest: not a flow shop."
        raise sheet.error(cause, None, machine) from None
    if not {*pairwise(machines)} <= {pair for route in routes for pair in pairwise(route)}:
        cause = "these may be alternatives, not machines in a row. Give each a column, in order."
        raise sheet.error(cause, None, machine)
    return machines
