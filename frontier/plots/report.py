"""The report: frontiers, measures, the main plans and every point, in one file."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from frontier.core.names import join_names
from frontier.core.result import Point, Result
from frontier.core.scale import label
from frontier.core.table import Table
from frontier.plots.frontiers import Marks, axes_of, frontier_figure, spans_decades
from frontier.plots.hypervolume import hypervolume_figure
from frontier.plots.inferiority import inferiority_figure
from frontier.plots.page import Folded, Heading, html_page
from frontier.plots.plan import plan_figures
from frontier.plots.runs import Results, Series, line_up
from frontier.plots.tables import (
    MEASURES,
    certainty,
    gap,
    meanings,
    measures_table,
    point_text,
    trade_off,
)

Plans: TypeAlias = Mapping[str, tuple[Result, Point]]

_MOST_NAMES_LISTED = 20_000
"""Up to this many names in all, the table of points spells out every plan."""
_MOST_RUNS_LISTED = 8


def report_html(results: Results, reference: Result | None = None) -> str:
    """A self-contained page on one result, several, or a dict of named ones."""
    return report_page(line_up(results, [reference]))


def report_page(
    series: Sequence[Series], chosen: Plans | None = None, marks: Marks | None = None
) -> str:
    """`chosen` are the plans to draw; by default the knee and the ends of the best frontier."""
    lead = series[0] if chosen else max(series, key=_merit)
    result, problem = lead.result, lead.result.problem
    axes = axes_of(result)
    name = problem.origin.name if problem.origin else None
    blocks = [
        f"{problem.title or problem.kind}: {problem.describe()}.",
        Heading("Frontier"),
        f"{meanings(problem, axes)} Lower is better.",
        frontier_figure(series, axes, log=spans_decades(result), marks=marks),
        *(f"{one.name}: {certainty(one.result)} {' '.join(one.result.notes)}" for one in series),
        *_comparison(series),
        *_plans(chosen or {name: (result, point) for name, point in _main_points(result).items()}),
    ]
    for one in series if len(series) <= _MOST_RUNS_LISTED else [lead]:
        blocks += [Heading(f"Points of {one.name}"), _provenance(one.result), _points(one.result)]
    title = trade_off(axes)
    return html_page(f"{name}: {title.lower()}" if name else title, blocks)


def _merit(one: Series) -> tuple[bool, float]:
    return one.result.status == "optimal", one.measures.hypervolume_ratio if one.measures else 0


def _comparison(series: Sequence[Series]) -> Iterator[Any]:
    if all(one.reference is None or one.reference.points is one.result.points for one in series):
        return
    yield Heading("Measures")
    yield measures_table(series)
    yield "\n".join(f"{name}: {sentence}" for name, sentence in MEASURES.items())
    if len(series[0].result.objectives) == 2:
        yield from (Heading("Inferiority by level", 3), inferiority_figure(series))
    yield from (Heading("Hypervolume over time", 3), hypervolume_figure(series))


def _main_points(result: Result) -> dict[str, Point]:
    pareto = result.pareto
    if len(pareto) == 1:
        return {"The plan": pareto[0]}
    first, last = (label(name).lower() for name in result.objectives)
    ends = {f"Least {first}": pareto[0], f"Least {last}": pareto[-1]}
    knee = result.knee()
    return ends if any(knee is end for end in ends.values()) else {"The knee": knee, **ends}


def _plans(plans: Plans) -> Iterator[Any]:
    for name, (result, point) in plans.items():
        solution = point.solution
        yield Heading(f"{name}: {point_text(result, point)}")
        for heading, figure in plan_figures(result.problem, solution).items():
            yield from (Heading(heading, 3), figure)
        lists = result.problem.to_sequences(solution)
        text = "\n".join(f"{label(key)}: {join_names(names)}" for key, names in lists.items())
        yield Folded("The plan as text", text)


def _provenance(result: Result) -> str:
    settings = "".join(f", {name} {value}" for name, value in result.settings.items())
    return f"Found by {result.algorithm} in {result.seconds:.2f} s; seed {result.seed}{settings}."


def _points(result: Result) -> Table:
    first = result.problem.to_sequences(result.points[0].solution)
    spelled_out = sum(map(len, first.values())) * len(result.points) <= _MOST_NAMES_LISTED
    names = list(result.points[0].values)

    def row(point: Point) -> tuple[Any, ...]:
        share = gap(result, point)
        lists = result.problem.to_sequences(point.solution) if spelled_out else {}
        return (
            *(point.values[name] for name in names),
            point.efficient,
            point.proven,
            point.bound,
            None if share is None else f"{share:.2%}",
            *([" | ".join(", ".join(lane) for lane in lists.values())] if spelled_out else []),
        )

    header = (*map(label, names), "Efficient", "Proven", "Bound", "Gap", *["Plan"] * spelled_out)
    return Table("Points", header, tuple(map(row, result.points)))
