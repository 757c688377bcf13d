"""`frontier plan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from frontier.cli import common, terminal
from frontier.cli.common import NO_PLAN, Format, say
from frontier.core.errors import InputError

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
    runs: Annotated[
        bool, typer.Option("--runs", help="A row for each run. As .html, a page to print.")
    ] = False,
    outputs: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write .csv, .xlsx, .json or .html."),
    ] = None,
    form: Annotated[Format | None, typer.Option("--format", help="How to print the plan.")] = None,
) -> None:
    """Pick one point of a saved result, and write its plan for the shop floor."""
    from frontier.files import read_result
    from frontier.files.writer import check_output, render_plan

    if knee + bool(at) + (point is not None) > 1:
        raise InputError("--knee, --at and --point each pick a point. Give only one of them.")
    for output in outputs or ():
        check_output(output, [path])
    result = read_result(path)
    if not result.points:
        common.say_notes(result.notes)
        say(f"The result has no plan: {result.summary()}.")
        raise typer.Exit(NO_PLAN)
    chosen = _choose(result, at, point)
    say(_describe(result, chosen, is_knee=not at and point is None))
    common.write_all(outputs, lambda suffix: render_plan(result, chosen, suffix, runs))
    if form or not outputs:
        _print(result, chosen, form or Format.TABLE, runs)


def _choose(result: "Result", at: list[str] | None, number: int | None) -> "Point":
    from frontier.problems.checks import check_whole

    if not result.pareto:
        raise InputError("The result holds no plan. Solve the problem again, with more time.")
    if number is not None:
        return result.points[check_whole(number, "--point", 1, len(result.points)) - 1]
    if not at:
        return result.knee()
    return result.best_within(**common.parse_limits(at, "--at"))


def _describe(result: "Result", point: "Point", is_knee: bool) -> str:
    from frontier.core.even_mix import largest_deviation
    from frontier.core.goal import in_words
    from frontier.core.scored_plan import score_plan

    values = ", ".join(
        f"{name} {terminal.number(point.values[name])}" for name in result.objectives
    )
    knee = ", the knee" if is_knee and len(result.points) > 2 else ""
    proven = " (proven)" if point.proven else ""
    lines = [f"Point {result.number_of(point)} of {len(result.points)}{knee}: {values}{proven}"]
    if result.limits:
        lines.append(f"Among the plans with {in_words(result.limits)}.")
    if deviation := largest_deviation(score_plan(result.problem, point.solution)):
        lines.append(f"{deviation}.")
    return "\n".join(lines)


def _print(result: "Result", point: "Point", form: Format, runs: bool) -> None:
    from frontier.files.formats.delimited import csv_lines
    from frontier.files.results.plans import plan_table
    from frontier.files.results.run_lists import split_lists
    from frontier.files.writer import render_plan

    if form is Format.JSON:
        terminal.print_bytes(render_plan(result, point, ".json", runs))
        return
    table = plan_table(result.problem, point.solution, runs)
    if form is Format.CSV:
        terminal.print_bytes("\n".join(csv_lines([table.header, *table.rows])).encode())
        return
    table, remarks = (
        split_lists(table, terminal.table_console().width - len(table.header))
        if runs
        else (table, ())
    )
    rows = [dict(zip(table.header, row, strict=True)) for row in table.rows]
    terminal.print_table(rows, remarks=remarks)
