"""`frontier solve`."""

from itertools import groupby, islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from frontier.cli import common, terminal
from frontier.cli.common import Format, Source, say, takes_problem
from frontier.cli.startup import skip_blas_probe

if TYPE_CHECKING:
    from frontier.core.result import Point, Result

INTERRUPTED = 130
_MOST_ROWS = 60


@takes_problem
def solve(
    source: Source,
    algorithm: Annotated[
        str, typer.Option("--algorithm", "-a", metavar="NAME", help="See `frontier list`.")
    ] = "auto",
    objectives: common.ObjectivesOption = None,
    weights: common.WeightsOption = None,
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
    from frontier import files, solving
    from frontier.core.search.supervisor import Interrupted
    from frontier.files.writer import check_output

    for output in outputs or ():
        check_output(output, source.files)
    chosen = common.key_values(settings or (), "--set")
    problem, interrupted = source.load(), False
    skip_blas_probe()
    try:
        with terminal.search_progress() as progress:
            result = solving.solve(
                problem,
                algorithm,
                objectives=objectives,
                weights=common.parse_weights(weights),
                all_levels=all_levels,
                time_limit=time_limit,
                seed=seed,
                progress=progress,
                settings=chosen,
            )
    except Interrupted as stop:
        result, interrupted = stop.result, True
    common.say_notes(result.notes)
    try:  # files first, so that a closed pipe loses nothing
        for output in outputs or ():
            files.write(result, output)
            say(f"Wrote {output}")
    finally:
        print_result(result, form)
    if interrupted:
        raise typer.Exit(INTERRUPTED)


def print_result(result: "Result", form: Format) -> None:
    from frontier.files.writer import csv_text, render

    if form is Format.JSON:
        terminal.print_bytes(render(result, ".json"))
    elif form is Format.CSV:
        terminal.print_bytes(csv_text(result).encode())
    else:
        _print_frontier(result)


def _print_frontier(result: "Result") -> None:
    points, count = result.points, len(result.points)
    knee = result.knee() if len(result.pareto) > 2 else None
    # Frontiers bend most at their start, so a long one is sampled more densely there.
    sample = {round(count ** (step / 40)) - 1 for step in range(41)}
    rows = [
        _row(result, index, point, point is knee)
        for index, point in enumerate(points)
        if count <= _MOST_ROWS or index in sample or point is knee
    ]
    terminal.print_table(rows, cut="plan")
    if len(rows) < count:
        print(f"{len(rows)} of {count} points are shown; --format csv or -o FILE gives them all.")
    print(result.summary())
    if result.lower_bounds and result.status != "optimal":
        floors = (f"{name} {terminal.number(low)}" for name, low in result.lower_bounds.items())
        print(f"Lower bounds over all plans: {', '.join(floors)}")
    facts = {key: fact for key, fact in result.details.items() if not isinstance(fact, dict | list)}
    if facts:
        print(", ".join(f"{key}: {terminal.number(fact)}" for key, fact in facts.items()))


def _row(result: "Result", index: int, point: "Point", is_knee: bool) -> dict[str, Any]:
    row: dict[str, Any] = {"point": index + 1}
    row |= {name: point.values[name] for name in (*result.objectives, *(result.weights or ()))}
    if result.all_levels:
        row["efficient"] = point.efficient
    row["proven"] = point.proven
    if result.status != "optimal":
        value = point.values[result.objectives[-1]]
        row["bound"] = point.bound
        row["gap"] = None if point.bound is None else f"{(value - point.bound) / (value or 1):.2%}"
    if len(result.pareto) > 2:
        row[""] = "knee" if is_knee else ""
    lists = result.problem.to_sequences(point.solution).values()
    # More runs than columns never fit, so the table still ends such a plan in dots.
    most = terminal.table_console().width
    return row | {"plan": " | ".join(_by_runs(names, most) for names in lists)}


def _by_runs(names: list[str], most: int) -> str:
    runs = ((name, len(list(run))) for name, run in islice(groupby(names), most))
    return " ".join(name if length == 1 else f"{name}×{length}" for name, length in runs)
