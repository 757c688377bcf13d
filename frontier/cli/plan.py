"""`frontier plan`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from frontier.cli import common, terminal
from frontier.cli.common import Format, say
from frontier.core.errors import InputError, shown

if TYPE_CHECKING:
    from frontier.core.result import Point, Result


def plan(
    path: Annotated[Path, typer.Argument(metavar="RESULT", help="A result as .json or .xlsx.")],
    knee: Annotated[
        bool, typer.Option("--knee", help="The best compromise. This is the default.")
    ] = False,
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="setups=40", help="The best point at or below this limit."),
    ] = None,
    point: Annotated[
        int | None, typer.Option(metavar="N", help="The point with this number, from 1.")
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write .csv, .xlsx, .json or .html."),
    ] = None,
    form: Annotated[Format | None, typer.Option("--format", help="How to print the plan.")] = None,
) -> None:
    """Pick one point of a saved result, and write its plan for the shop floor."""
    from frontier.files import read_result
    from frontier.files.disk import write_atomically
    from frontier.files.writer import check_output, render_plan

    if knee + bool(at) + (point is not None) > 1:
        raise InputError("--knee, --at and --point each pick a point. Give only one of them.")
    for output in outputs or ():
        check_output(output, [path])
    result = read_result(path)
    chosen = _choose(result, at, point)
    rendered = [(output, render_plan(result, chosen, output.suffix)) for output in outputs or ()]
    say(_describe(result, chosen, is_knee=not at and point is None))
    for output, data in rendered:
        write_atomically(output, data)
        say(f"Wrote {output}")
    if form or not outputs:
        _print(result, chosen, form or Format.TABLE)


def _choose(result: "Result", at: list[str] | None, number: int | None) -> "Point":
    from frontier.problems.checks import check_whole

    if not result.pareto:
        raise InputError("The result holds no plan. Solve the problem again, with more time.")
    if number is not None:
        return result.points[check_whole(number, "--point", 1, len(result.points)) - 1]
    if not at:
        return result.knee()
    given = common.key_values((part for text in at for part in text.split(",")), "--at")
    return result.best_within(**{name: _limit(name, text) for name, text in given.items()})


def _limit(name: str, text: str) -> float:
    try:
        limit = float(text)
    except ValueError:
        limit = math.nan
    if math.isnan(limit):
        raise InputError(f"--at limits {name} to {shown(text)}. Give a number, as in setups=40.")
    return limit


def _describe(result: "Result", point: "Point", is_knee: bool) -> str:
    number = next(number for number, other in enumerate(result.points, 1) if other is point)
    values = ", ".join(
        f"{name} {terminal.number(point.values[name])}" for name in result.objectives
    )
    knee = ", the knee" if is_knee and len(result.points) > 2 else ""
    proven = " (proven)" if point.proven else ""
    return f"Point {number} of {len(result.points)}{knee}: {values}{proven}"


def _print(result: "Result", point: "Point", form: Format) -> None:
    from frontier.files.formats.delimited import csv_lines
    from frontier.files.results.plans import plan_table
    from frontier.files.writer import render_plan

    if form is Format.JSON:
        terminal.print_bytes(render_plan(result, point, ".json"))
        return
    table = plan_table(result.problem, point.solution)
    if form is Format.CSV:
        terminal.print_bytes("\n".join(csv_lines([table.header, *table.rows])).encode())
    else:
        terminal.print_table([dict(zip(table.header, row, strict=True)) for row in table.rows])
