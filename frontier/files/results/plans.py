"""One point's plan as the shop floor needs it: a row for each position or operation."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from frontier.core.layout import Layout, Unit
from frontier.core.origin import Origin
from frontier.core.problem import FORMAT, Problem, Solution
from frontier.core.result import Point, Result
from frontier.core.table import Cell, Table
from frontier.files.formats import json_files
from frontier.files.formats.xlsx import workbook_bytes
from frontier.files.results.solutions import BUFFER_STEP, PLAN
from frontier.files.tables.numbers import tidy


def plan_json(result: Result, point: Point) -> bytes:
    solution = point.solution
    table = plan_table(result.problem, solution)
    rows = [dict(zip(table.header, row, strict=True)) for row in table.rows]
    content = {"format": FORMAT, "values": dict(point.values), "solution": solution, "plan": rows}
    return json_files.pretty(content) + b"\n"


def plan_workbook(result: Result, point: Point) -> bytes:
    return workbook_bytes([plan_table(result.problem, point.solution), values_table(point)])


def values_table(point: Point) -> Table:
    facts = (*point.values.items(), ("proven", point.proven), ("bound", point.bound))
    return Table("Values", ("objective", "value"), facts)


def plan_table(problem: Problem, solution: Solution) -> Table:
    """Columns that say nothing for this problem are left out."""
    layout, origin = problem.layout(solution), problem.origin or Origin()
    rows = list((_operations if layout.operations else _positions)(layout, origin))
    header = tuple(name for name in rows[0] if any(row[name] is not None for row in rows))
    return Table(PLAN, header, tuple(tuple(row[name] for name in header) for row in rows))


def _positions(layout: Layout, origin: Origin) -> Iterator[dict[str, Cell]]:
    several = len(layout.strips) > 1
    for step, strip in enumerate(layout.strips, 1):
        for index, unit in enumerate(strip.units):
            yield {
                "step": step if several else None,
                "process": strip.name if several else None,
                "position": index + 1,
                **_unit(unit, origin),
                "setup": int(index in strip.setups),
                "held_back": 1 if index in strip.moved else None,
            }


def _operations(layout: Layout, origin: Origin) -> Iterator[dict[str, Cell]]:
    resources = {resource.name: resource for resource in layout.resources}
    order = {name: index for index, name in enumerate(resources)}
    steps = {name: step for step, name in enumerate(layout.lanes(), 1)}
    shipped = dict(layout.milestones)
    counts: Counter[str] = Counter()
    last: dict[str, str] = {}
    for operation in sorted(layout.operations, key=lambda operation: order[operation.resource]):
        name, unit = operation.resource, operation.unit
        counts[name] += 1
        is_setup = operation.setup_time > 0 or last.get(name) != unit.product
        last[name] = unit.product
        yield {
            "step": steps.get(name, BUFFER_STEP),
            "stage": resources[name].group,
            "machine": name,
            "position": counts[name],
            **_unit(unit, origin),
            "setup": int(is_setup) if name in steps else None,
            "setup_start": tidy(operation.setup_start) if operation.setup_time else None,
            "setup_time": tidy(operation.setup_time) if name in steps else None,
            "start": tidy(operation.start),
            "end": tidy(operation.end),
            "to_buffer": 1 if operation.moved else None,
            "order_ships": tidy(shipped[unit.order]) if unit.order in shipped else None,
        }


def _unit(unit: Unit, origin: Origin) -> dict[str, Any]:
    number = unit.name.removeprefix(f"{unit.product}#") if unit.name != unit.product else "1"
    known = (origin.identifiers or {}).get(unit.product, ())
    is_known = number.isdecimal() and 0 < int(number) <= len(known)
    quantity = tidy(unit.quantity) if unit.order is not None else origin.lot_size
    return {
        "product": unit.product,
        "unit": unit.name,
        "identifier": (known[int(number) - 1] or None) if is_known else None,
        "order": unit.order,
        "quantity": quantity,
    }
