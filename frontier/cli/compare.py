"""`frontier compare`."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Annotated, Any

import typer

from frontier.cli import common, terminal
from frontier.cli.common import NO_PLAN, Format, Source, say, takes_problem
from frontier.core.errors import unknown

if TYPE_CHECKING:
    from frontier.core.comparison import Comparison
    from frontier.core.result import Result

_PERCENTAGES = ("void_ratio", "inferiority", "hypervolume_ratio")


@takes_problem
def compare(
    source: Source,
    algorithms: Annotated[str, typer.Option(metavar="NAME,NAME", help="The algorithms to judge.")],
    seeds: Annotated[int, typer.Option(metavar="N", help="Runs of each, with seeds from 0.")] = 1,
    objectives: common.ObjectivesOption = None,
    weights: common.WeightsOption = None,
    limits: common.LimitsOption = None,
    all_levels: Annotated[
        bool,
        typer.Option("--all-levels/--pareto", help="Judge every level, or Pareto points alone."),
    ] = True,
    time_limit: common.TimeLimitOption = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="A setting of every algorithm that has it; NAME.KEY=VALUE for one.",
        ),
    ] = None,
    form: common.FormatOption = Format.TABLE,
    outputs: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write .csv, .json or .html."),
    ] = None,
) -> None:
    """Judge algorithms against the exact frontier: voids, inferiority, hypervolume and more."""
    from frontier import solving
    from frontier.core.search.supervisor import Interrupted

    for output in outputs or ():
        _check_output(output, source)
    problem = source.load()
    names = list(dict.fromkeys(name.strip() for name in algorithms.split(",") if name.strip()))
    chosen = _by_algorithm(common.key_values(settings or (), "--set"), names, problem.kind)
    interrupted = False
    try:
        with terminal.search_progress() as progress:
            comparison = solving.compare(
                problem,
                names,
                seeds=seeds,
                objectives=objectives,
                weights=common.parse_weights(weights),
                limits=common.parse_limits(limits),
                all_levels=all_levels,
                time_limit=time_limit,
                settings=chosen,
                progress=progress,
            )
    except Interrupted as stop:
        if stop.comparison is None:
            say("Stopped before any run had finished.")
            raise
        comparison, interrupted = stop.comparison, True
        say(f"Stopped: {len(comparison.results)} of {len(names) * seeds} runs had finished.")
        names = list(dict.fromkeys(result.algorithm for result in comparison.results))
    common.say_notes(comparison.reference.notes)
    try:  # files first, so that a closed pipe loses nothing
        common.write_all(outputs, partial(_render, comparison))
    finally:
        _print(comparison, names, seeds, form)
    if interrupted:
        raise typer.Exit(common.INTERRUPTED)
    if not comparison.reference.points:
        raise typer.Exit(NO_PLAN)


def _verdict(reference: "Result") -> str:
    from frontier.core.goal import in_words

    if not reference.points:
        return f"There is nothing to compare with: {reference.summary()}."
    if reference.status == "optimal":
        return f"The reference is proven: {reference.summary()}."
    limits = f", with {in_words(reference.limits)}" if reference.limits else ""
    return (
        f"The reference is not proven. The measures compare with the best frontier known{limits}."
    )


def _print(comparison: "Comparison", names: Sequence[str], seeds: int, form: Format) -> None:
    verdict = _verdict(comparison.reference)
    if form is Format.TABLE:
        terminal.print_table([_means(name, comparison.rows()) for name in names])
        whole = len(comparison.results) == seeds * len(names)
        means = f"Means over {seeds} seeds." if whole else "Means over the finished runs."
        print(f"{means} {verdict}" if seeds > 1 else verdict)
    else:
        say(verdict)
        terminal.print_rows(comparison.rows(), form)


def _by_algorithm(
    settings: dict[str, str], names: Sequence[str], kind: str
) -> dict[str, dict[str, str]]:
    from frontier.algorithms.registry import find
    from frontier.core.settings import describe_settings

    known = {name: describe_settings(find(name, kind).settings) for name in names}
    chosen: dict[str, dict[str, str]] = {}
    for full_key, value in settings.items():
        owner, _, key = full_key.rpartition(".")
        key = key.replace("-", "_")
        owners = [owner] if owner else [name for name in names if key in known[name]]
        if not owners:
            raise unknown("setting", key, {key: 0 for keys in known.values() for key in keys})
        for name in owners:
            chosen.setdefault(name, {})[key] = value
    return chosen


def _means(algorithm: str, rows: list[dict[str, Any]]) -> dict[str, Any]:
    from frontier.core.measures import MEASURES

    means: dict[str, Any] = {"algorithm": algorithm}
    for name in ("points", *MEASURES, "seconds"):
        known = [row[name] for row in rows if row["algorithm"] == algorithm]
        known = [value for value in known if value is not None and not math.isnan(value)]
        mean = fmean(known) if known else None
        heading = name.removesuffix("_ratio") if name.startswith("hyper") else name
        means[heading] = f"{mean:.2%}" if mean is not None and name in _PERCENTAGES else mean
    return means


def _check_output(path: Path, source: Source) -> None:
    from frontier.files.writer import check_output

    if path.suffix.lower() not in (".csv", ".json", ".html"):
        raise unknown("format for a comparison:", path.suffix, (".csv", ".json", ".html"))
    check_output(path, source.files)


def _render(comparison: "Comparison", suffix: str) -> bytes:
    if suffix == ".html":
        from frontier.plots.report import report_html

        return report_html(comparison.results, comparison.reference).encode()
    return terminal.rows_text(comparison.rows(), Format(suffix[1:])).encode()
