"""The report: frontiers, measures, the main plans and every point, in one file."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from frontier.core.even_mix import largest_deviation
from frontier.core.names import by_runs, join_names
from frontier.core.result import Point, Result
from frontier.core.scale import label
from frontier.core.scored_plan import ScoredPlan, score_plan
from frontier.core.table import Table
from frontier.plots.axes import axes_of, spans_decades, visible_knee
from frontier.plots.frontier_marks import Marks
from frontier.plots.frontiers import frontier_figure
from frontier.plots.handover import overview, run_list, source_of, without_plan
from frontier.plots.hypervolume import hypervolume_figure
from frontier.plots.inferiority import inferiority_figure
from frontier.plots.page import Compact, Folded, Heading, PageBreak, html_page
from frontier.plots.plan import layout_figures
from frontier.plots.runs import Results, Series, line_up
from frontier.plots.tables import (
    MEASURES,
    certainty,
    gap,
    meanings,
    measures_table,
    point_text,
    today_mark,
    trade_off,
)

Plans: TypeAlias = Mapping[str, tuple[Result, Point]]

_MOST_NAMES_LISTED = 20_000
"""Up to this many names in all, the table of points spells out every plan."""
_MOST_RUNS_LISTED = 8
_MOST_LINES_OF_RUNS, _TALLEST_PICTURE = 50, 900
"""What fits on the first page."""
_KNEE, _CHOSEN = "The knee", "The chosen plan"
_TWO_KNEES = (
    "The axis is logarithmic, and the knee is marked where the frontier bends on it. The chosen "
    "plan is where it bends on a linear axis."
)


def report_html(results: Results, reference: Result | None = None) -> str:
    """A self-contained page on one result, several, or a dict of named ones."""
    return report_page(line_up(results, [reference]))


def report_page(
    series: Sequence[Series],
    chosen: Plans | None = None,
    marks: Marks | None = None,
    today: ScoredPlan | None = None,
) -> str:
    """`chosen` are the plans to draw; by default the knee and the ends of the best frontier.

    The first of them opens the report, against `today` or else the order of the file.
    """
    lead = series[0] if chosen else max(series, key=_merit)
    result, problem = lead.result, lead.result.problem
    axes, log = axes_of(result), spans_decades(result, *(one.result for one in series))
    plans = chosen or {name: (result, point) for name, point in _main_points(result, log).items()}
    if marks is None:
        marks = {**today_mark(problem, today), **({} if chosen else _knee_marks(result, log))}
    blocks = [
        *_opening(result, plans, today),
        Heading("Frontier"),
        f"{meanings(problem, axes)} Lower is better.",
        _TWO_KNEES if _KNEE in plans and _CHOSEN in plans else None,
        frontier_figure(series, axes, log=log, marks=marks),
        *(f"{one.name}: {certainty(one.result)} {' '.join(one.result.notes)}" for one in series),
        *_comparison(series),
        *_plans(plans),
    ]
    for one in series if len(series) <= _MOST_RUNS_LISTED else [lead]:
        if one.result.points:
            blocks += [
                Heading(f"Points of {one.name}"),
                _provenance(one.result),
                _points(one.result),
            ]
    title, name = trade_off(axes), source_of(result)
    return html_page(f"{name}: {title.lower()}" if name else title, blocks)


def _opening(result: Result, plans: Plans, today: ScoredPlan | None) -> list[Any]:
    """One sheet of paper. A run list that would not fit on it is folded, under a picture."""
    if not plans:
        return without_plan(result, today)
    result, point = next(iter(plans.values()))
    plan = score_plan(result.problem, point.solution)
    runs = run_list(plan)
    listed: list[Any] = [runs]
    if runs.lines() > _MOST_LINES_OF_RUNS:
        pictures = [*layout_figures(plan).values()][:1]
        listed = [picture for picture in pictures if picture.layout.height <= _TALLEST_PICTURE]
        listed.append(Folded(f"The list of {len(runs.table.rows):,} runs", runs))
    return [*overview(result, point, plan, today), *listed, PageBreak()]


def _merit(one: Series) -> tuple[bool, bool, float]:
    share = one.measures.hypervolume_ratio if one.measures and one.result.points else 0
    return bool(one.result.points), one.result.status == "optimal", share


def _comparison(series: Sequence[Series]) -> Iterator[Any]:
    if all(one.reference is None or one.reference.points is one.result.points for one in series):
        return
    yield Heading("Measures")
    yield measures_table(series)
    yield "\n".join(f"{name}: {sentence}" for name, sentence in MEASURES.items())
    if len(series[0].result.objectives) == 2:
        yield from (Heading("Inferiority by level", 3), inferiority_figure(series))
    yield from (Heading("Hypervolume over time", 3), hypervolume_figure(series))


def _knees(result: Result, log: bool) -> dict[str, Point]:
    """The plan that every output chooses, and the bend that a log axis shows, if they differ."""
    knee, seen = result.knee(), visible_knee(result, log)
    return {_KNEE: knee} if seen is knee else {_CHOSEN: knee, _KNEE: seen}


def _knee_marks(result: Result, log: bool) -> Marks:
    knees = _knees(result, log) if len(result.pareto) > 2 else {}
    return {name: point.values for name, point in knees.items()}


def _main_points(result: Result, log: bool) -> dict[str, Point]:
    pareto = result.pareto
    if len(pareto) < 2:
        return {"The plan": pareto[0]} if pareto else {}
    first, last = (label(name).lower() for name in result.objectives)
    named = {f"Least {first}": pareto[0], f"Least {last}": pareto[-1]}
    for name, knee in reversed(_knees(result, log).items()):
        own = next((key for key, point in named.items() if point is knee), name)
        named = {own: knee} | named
    return named


def _plans(plans: Plans) -> Iterator[Any]:
    for name, (result, point) in plans.items():
        solution = point.solution
        plan = score_plan(result.problem, solution)
        yield Heading(f"{name}: {point_text(result, point)}")
        yield " ".join(f"It breaks a rule. {breach.sentence}" for breach in plan.broken)
        if deviation := largest_deviation(plan):
            yield f"{deviation}."
        for heading, figure in layout_figures(plan).items():
            yield from (Heading(heading, 3), figure)
        lists = result.problem.to_sequences(solution)
        text = "\n".join(f"{label(key)}: {join_names(names)}" for key, names in lists.items())
        yield Folded("The plan as text", text)


def _provenance(result: Result) -> str:
    settings = "".join(f", {name} {value}" for name, value in result.settings.items())
    return f"Found by {result.algorithm} in {result.seconds:.2f} s; seed {result.seed}{settings}."


def _points(result: Result) -> Compact:
    first = result.problem.to_sequences(result.points[0].solution)
    spelled_out = sum(map(len, first.values())) * len(result.points) <= _MOST_NAMES_LISTED
    names = list(result.points[0].values)
    across = {} if result.status == "optimal" else result.level_gaps()

    def row(point: Point) -> tuple[Any, ...]:
        shares = [gap(result, point)]
        shares += [across.get(point.values[result.objectives[0]])] * bool(across)
        lists = result.problem.to_sequences(point.solution) if spelled_out else {}
        return (
            *(point.values[name] for name in names),
            point.efficient,
            point.proven,
            point.bound,
            *(None if share is None else f"{share:.2%}" for share in shares),
            *([" | ".join(map(by_runs, lists.values()))] if spelled_out else []),
        )

    gaps = (
        [f"Gap in {label(name).lower()}" for name in result.objectives[::-1]] if across else ["Gap"]
    )
    header = (
        "Point",
        *map(label, names),
        "Efficient",
        "Proven",
        "Bound",
        *gaps,
        *["Plan"] * spelled_out,
    )
    rows = tuple((number, *row(point)) for number, point in enumerate(result.points, 1))
    return Compact(Table("Points", header, rows), scrolls=True)
