"""`frontier buffers`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from frontier.cli import common, terminal
from frontier.cli.common import INTERRUPTED, NO_PLAN, Format, Source, say, takes_problem
from frontier.core.errors import unknown
from frontier.core.names import split_names

if TYPE_CHECKING:
    from frontier.studies.buffer_placement import Placement

_SUFFIXES = (".csv", ".json")


@takes_problem
def buffers(
    source: Source,
    places: Annotated[int, typer.Option(metavar="N", help="The most places to add.")] = 3,
    after: Annotated[
        str | None,
        typer.Option(metavar="PAINT,3", help="Stations to try, by name or number; else all."),
    ] = None,
    size: Annotated[
        int | None, typer.Option(metavar="N", help="Of each place; else it holds any unit.")
    ] = None,
    shared: Annotated[
        bool, typer.Option("--shared", help="The places form one centralised buffer.")
    ] = False,
    keep: Annotated[
        bool, typer.Option("--keep", help="Add places to the shop's own buffers.")
    ] = False,
    objectives: Annotated[
        str | None, typer.Option(metavar="X", help="The objective; makespan if it varies.")
    ] = None,
    weights: common.WeightsOption = None,
    limits: common.LimitsOption = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="For all layouts together; else 30.")
    ] = None,
    seed: common.SeedOption = 0,
    form: common.FormatOption = Format.TABLE,
    outputs: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write every layout to .csv or .json."),
    ] = None,
) -> None:
    """Try buffer places after the stations of a flow shop, and show what each one gains."""
    from frontier.files.writer import check_output
    from frontier.studies.buffer_placement import place_buffers

    for output in outputs or ():
        if output.suffix.lower() not in _SUFFIXES:
            raise unknown("format for buffer layouts:", output.suffix, _SUFFIXES)
        check_output(output, source.files)
    problem = source.load()
    if getattr(problem, "buffers", ()) and not keep:
        say("Note: The shop's own buffers are left out. With --keep, places are added to them.")
    with terminal.progress_bar() as show:
        placement = place_buffers(
            problem,
            places,
            after=None if after is None else split_names(after),
            size=size,
            shared=shared,
            keep=keep,
            objective=objectives,
            weights=common.parse_weights(weights),
            limits=common.parse_limits(limits),
            time_limit=time_limit,
            seed=seed,
            progress=show,
        )
    try:  # files first, so that a closed pipe loses nothing
        common.write_all(outputs, lambda suffix: _render(placement, Format(suffix[1:])))
    finally:
        if form is Format.TABLE:
            _print_tables(placement)
        else:
            terminal.print_bytes(_render(placement, form).decode("utf-8-sig").encode())
    if placement.interrupted:
        say("Note: Interrupted: these are the layouts so far.")
        raise typer.Exit(INTERRUPTED)
    if not any(result.points for result in placement.results):
        common.say_notes(placement.results[-1].notes)
        say("No layout that was tried has a plan.")
        raise typer.Exit(NO_PLAN)


def _render(placement: "Placement", form: Format) -> bytes:
    from frontier.files.formats.delimited import csv_bytes

    rows = placement.rows()
    if form is Format.CSV:
        return csv_bytes([list(rows[0]), *(list(row.values()) for row in rows)])
    pairs = zip(rows, placement.results, strict=True)
    planned = [
        row | {"solution": result.points[0].solution if result.points else None}
        for row, result in pairs
    ]
    return json.dumps(planned, indent=2).encode() + b"\n"


def _share(gain: float | None) -> str | None:
    return None if gain is None else f"{gain:.2%}"


def _print_tables(placement: "Placement") -> None:
    rows = placement.rows()
    by_station: dict[str, dict[str, Any]] = {}
    columns = {
        count: f"{count} place{'s' * (count > 1)}" for count in range(1, rows[-1]["places"] + 1)
    }
    for row, added in zip(rows, placement.added, strict=True):
        if len(set(added)) == 1:
            empty = {"after": added[0]} | dict.fromkeys(columns.values())
            by_station.setdefault(added[0], empty)[columns[len(added)]] = _share(row["gain"])
    if by_station:
        terminal.print_table(list(by_station.values()), "Gain with all places after one station")
        print()
    best = [
        {key: _share(cell) if "gain" in key else cell for key, cell in row.items() if key != "best"}
        for row in rows
        if row["best"]
    ]
    terminal.print_table(best, "The best layout tried for each number of places")
    proven = sum(row["proven"] for row in rows)
    print(f"{len(rows)} layouts tried, {proven} proven. --buffers LAYOUT puts one on the shop.")
    if not placement.results[0].points:
        print("Without added places no plan is known, so there are no gains to show.")
    elif not rows[0]["proven"]:
        print("The value without added places is not proven, so gains may be smaller than shown.")
