"""A plan as the shop floor needs it: a row for each position or operation."""

from collections import Counter
from collections.abc import Iterator

from frontier.core.layout import Layout, Unit
from frontier.core.problem import FORMAT, Problem, Solution
from frontier.core.result import Point, Result
from frontier.core.scored_plan import ScoredPlan, score_plan
from frontier.core.table import Row, Table
from frontier.files.formats import json_files
from frontier.files.formats.xlsx import workbook_bytes
from frontier.files.results.run_lists import run_table
from frontier.files.results.solutions import BUFFER_STEP, PLAN
from frontier.files.results.units import Cells, Units, table_of
from frontier.files.tables.numbers import tidy


def plan_json(result: Result, point: Point, runs: bool) -> bytes:
    plan = score_plan(result.problem, point.solution)
    table = run_table(plan) if runs else unit_table(plan)
    content = {
        "format": FORMAT,
        "values": dict(point.values),
        **({"limits": dict(result.limits)} if result.limits else {}),
        **({"broken": [breach.sentence for breach in plan.broken]} if plan.broken else {}),
        "solution": plan.solution,
        "runs" if runs else "plan": [
            dict(zip(table.header, row, strict=True)) for row in table.rows
        ],
    }
    return json_files.pretty(content) + b"\n"


def plan_workbook(result: Result, point: Point, runs: bool) -> bytes:
    """It holds both lists. `runs` puts the run list first."""
    plan = score_plan(result.problem, point.solution)
    others = [unit_table(plan), values_table(result, point, plan)]
    return workbook_bytes([run_table(plan), *others] if runs else [*others, run_table(plan)])


def values_table(result: Result, point: Point, plan: ScoredPlan) -> Table:
    rows: list[Row] = [*point.values.items(), ("proven", point.proven), ("bound", point.bound)]
    rows += [(f"limit on {name}", most) for name, most in result.limits.items()]
    rows += [("breaks a rule", breach.sentence) for breach in plan.broken]
    return Table("Values", ("objective", "value"), tuple(rows))


def plan_table(problem: Problem, solution: Solution, runs: bool = False) -> Table:
    """A row for each unit or operation, or for each run. The plan may break rules."""
    return (run_table if runs else unit_table)(score_plan(problem, solution))


def unit_table(plan: ScoredPlan) -> Table:
    rows = _operations if plan.layout.operations else _positions
    return table_of(PLAN, rows(plan.layout, Units(plan)))


def _positions(layout: Layout, units: Units) -> Iterator[Cells]:
    several = len(layout.strips) > 1
    for step, strip in enumerate(layout.strips, 1):
        for index, unit in enumerate(strip.units):
            yield {
                "step": step if several else None,
                "process": strip.name if several else None,
                "position": index + 1,
                **_unit(unit, units),
                "setup": int(index in strip.setups),
                "held_back": 1 if index in strip.moved else None,
                **units.cells(unit),
            }


def _operations(layout: Layout, units: Units) -> Iterator[Cells]:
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
            **_unit(unit, units),
            "setup": int(is_setup) if name in steps else None,
            "setup_start": tidy(operation.setup_start) if operation.setup_time else None,
            "setup_time": tidy(operation.setup_time) if name in steps else None,
            "start": tidy(operation.start),
            "end": tidy(operation.end),
            "to_buffer": 1 if operation.moved else None,
            "order_ships": tidy(shipped[unit.order]) if unit.order in shipped else None,
            **units.cells(unit),
        }


def _unit(unit: Unit, units: Units) -> Cells:
    return {
        "product": unit.product,
        "group": unit.group,
        "unit": unit.name,
        "identifier": units.cells(unit)["identifier"],
        "order": unit.order,
        "quantity": units.quantity(unit),
    }
