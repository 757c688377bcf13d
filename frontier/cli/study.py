"""`frontier study`."""

from pathlib import Path
from typing import Annotated

import typer

from frontier.cli import terminal
from frontier.cli.common import say
from frontier.core.errors import InputError


def study(
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME", help="A study from `frontier list studies`, or your own .toml file."
        ),
    ],
    quick: Annotated[bool, typer.Option("--quick", help="A sample, in under a minute.")] = False,
    full: Annotated[bool, typer.Option("--full", help="The published design.")] = False,
    only: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="Of the speed study, the cases with this in their name."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FOLDER",
            help="For the runs and the report. Unless told, frontier-studies/NAME-SIZE.",
        ),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Spread the runs over local processes.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Spread them over a Dask cluster.")
    ] = None,
) -> None:
    """Reproduce a publication, or run your own experiment. A stopped study resumes."""
    from frontier.studies.catalog import find_study
    from frontier.studies.runner import run_study
    from frontier.studies.study import Size

    if quick and full:
        raise InputError("Give --quick or --full, not both.")
    size: Size = "quick" if quick else "full" if full else "default"
    chosen = find_study(name)
    folder = output or Path("frontier-studies") / f"{chosen.name}-{size}"
    tenths = -1

    def report(done: int, total: int) -> None:
        nonlocal tenths
        show(done / total, f"{done} of {total} tasks")
        if tenths < 0 and done:
            say(f"Resuming from {folder}: {done} of {total} tasks are done.")
        elif not terminal.is_live() and done * 10 // total > tenths:
            say(f"{done} of {total} tasks done")
        tenths = done * 10 // total

    try:
        with terminal.progress_bar() as show:
            outcome = run_study(
                chosen,
                folder,
                size=size,
                only=only,
                workers=workers,
                scheduler=scheduler,
                progress=report,
            )
    except KeyboardInterrupt:
        say(f"Stopped. Finished runs are kept in {folder}; the same command resumes.")
        raise
    print(outcome.summary)
    say(f"Wrote runs.csv, summary.txt and report.html in {folder}")
