"""`frontier solve`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from frontier.cli import common, terminal
from frontier.cli.common import INTERRUPTED, NO_PLAN, Format, Source, takes_problem
from frontier.cli.startup import skip_blas_probe

if TYPE_CHECKING:
    from frontier.core.result import Result


@takes_problem
def solve(
    source: Source,
    algorithm: Annotated[
        str, typer.Option("--algorithm", "-a", metavar="NAME", help="See `frontier list`.")
    ] = "auto",
    objectives: common.ObjectivesOption = None,
    weights: common.WeightsOption = None,
    limits: common.LimitsOption = None,
    all_levels: Annotated[
        bool, typer.Option("--all-levels", help="Keep the best point of dominated levels too.")
    ] = False,
    time_limit: common.TimeLimitOption = None,
    seed: common.SeedOption = 0,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="A setting of the algorithm."),
    ] = None,
    form: common.FormatOption = Format.TABLE,
    outputs: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write .csv, .json, .xlsx or .html."),
    ] = None,
) -> None:
    """Find the frontier. Ctrl-C stops the search and keeps what it found."""
    from frontier import solving
    from frontier.core.search.supervisor import Interrupted
    from frontier.files.writer import check_output, render

    for output in outputs or ():
        check_output(output, source.files)
    chosen = common.key_values(settings or (), "--set")
    most = common.parse_limits(limits)
    problem, interrupted = source.load(), False
    if any(output.suffix.lower() == ".xlsx" for output in outputs or ()):
        render(problem, ".xlsx")  # a result's workbook holds the problem, which may not fit
    skip_blas_probe()
    try:
        with terminal.search_progress() as progress:
            result = solving.solve(
                problem,
                algorithm,
                objectives=objectives,
                weights=common.parse_weights(weights),
                limits=most,
                all_levels=all_levels,
                time_limit=time_limit,
                seed=seed,
                progress=progress,
                settings=chosen,
            )
    except Interrupted as stop:
        result, interrupted = stop.result, True
    if source.path:
        result = result.with_source(source.path.name or str(source.path))
    common.say_notes(result.notes)
    try:  # files first, so that a closed pipe loses nothing
        common.write_all(outputs, partial(render, result))
    finally:
        print_result(result, form)
    if interrupted:
        raise typer.Exit(INTERRUPTED)
    if not result.points:
        raise typer.Exit(NO_PLAN)


def print_result(result: "Result", form: Format) -> None:
    from frontier.cli.frontier_table import print_frontier
    from frontier.files.writer import csv_text, render

    if form is Format.JSON:
        terminal.print_bytes(render(result, ".json"))
    elif form is Format.CSV:
        terminal.print_bytes(csv_text(result).encode())
    else:
        print_frontier(result)
