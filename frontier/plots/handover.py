"""The page that goes to the shop floor: what was planned, what it saves, and the run list."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from frontier.core.even_mix import largest_deviation
from frontier.core.goal import in_words
from frontier.core.problem import Problem
from frontier.core.result import Point, Result
from frontier.core.scale import label
from frontier.core.scored_plan import ScoredPlan, score_current, score_plan
from frontier.core.table import Row, Table
from frontier.files.results.run_lists import run_table, split_lists
from frontier.plots.page import PAGE_WIDTH, Compact, Facts, html_page
from frontier.plots.style import number
from frontier.plots.tables import TODAY, certainty, point_text, standing


def print_view(result: Result, point: Point, today: ScoredPlan | None = None) -> str:
    """A page without pictures, for printing. The point need not be one of the result's."""
    plan = score_plan(result.problem, point.solution)
    title = f"Run list: {name}" if (name := source_of(result)) else "Run list"
    return html_page(title, [*overview(result, point, plan, today), run_list(plan)])


def run_list(plan: ScoredPlan) -> Compact:
    """Our headings as words; the user's own stay as they are."""
    table, origin = run_table(plan), plan.problem.origin
    carried = (origin.carried if origin else None) or ()
    header = tuple(name if name in carried or "(" in name else label(name) for name in table.header)
    return Compact(*split_lists(Table(table.name, header, table.rows), PAGE_WIDTH))


def overview(
    result: Result, point: Point, plan: ScoredPlan, today: ScoredPlan | None = None
) -> list[Any]:
    """The source, the date, the rules and the plan, against `today` or else the file's order."""
    today = today or score_current(result.problem)
    deviation = largest_deviation(plan)
    facts = {
        **_request(result),
        "Plan": _which(result, point),
        "Mix": f"{deviation}." if deviation else "",
        "Broken": " ".join([*(breach.sentence for breach in plan.broken), *_excess(result, plan)]),
        "Windows": _broken_windows(plan),
        TODAY: " ".join(_against_today(result, point, today)) if today else "",
    }
    shown = Facts({name: text for name, text in facts.items() if text})
    return [shown, Compact(_comparison(result, plan, today))]


def without_plan(result: Result, today: ScoredPlan | None = None) -> list[Any]:
    """What stands in for the overview if the result has no plan."""
    facts = _request(result) | {"No plan": " ".join([certainty(result), *result.notes])}
    if today := today or score_current(result.problem):
        values = point_text(result, Point(result.with_weighted(today.values), today.solution))
        faults = [*(breach.sentence for breach in today.broken), *_excess(result, today)]
        facts[TODAY] = " ".join([f"It has {values}.", *faults])
    return [Facts(facts)]


def source_of(result: Result) -> str | None:
    """The problem's name and its file's, as far as they are known."""
    origin = result.problem.origin
    names = [origin.name if origin else None, result.details.get("source")]
    return ", ".join(dict.fromkeys(map(str, filter(None, names)))) or None


def _request(result: Result) -> dict[str, str]:
    problem, now = result.problem, date.today()
    source = f"{name}. " if (name := source_of(result)) else ""
    return {
        "Source": f"{source}{problem.title or problem.kind}: {problem.describe()}.",
        "Date": f"{now.day} {now:%B %Y}",
        "Rules": " ".join(rules_in_words(problem, result.limits)) or "None: any order is allowed.",
    }


def rules_in_words(problem: Problem, limits: Mapping[str, float]) -> list[str]:
    sentences, origin = problem.rules_in_words(), problem.origin
    if origin and origin.lot_size:
        sentences.append(f"Each position is a lot of {origin.lot_size:,} units.")
    if origin and (calendar := origin.calendar):
        slip = f", up to {calendar.slip} working day{'s' * (calendar.slip > 1)} late"
        sentences.append(
            f"{calendar.per_day:,} units a day from {calendar.first_day}, on "
            f"{', '.join(calendar.workdays)}{slip * bool(calendar.slip)}."
        )
    if limits:
        sentences.append(f"Only plans with {in_words(limits).replace('_', ' ')}.")
    return sentences


def _which(result: Result, point: Point) -> str:
    if (place := result.number_of(point)) is None:
        return "A plan of your own, not a point of the frontier."
    values = point_text(result, point)
    return f"Point {place} of {len(result.points)}: {values}. {standing(result, point)}"


def _excess(result: Result, plan: ScoredPlan) -> Iterator[str]:
    for name, most in result.limits.items():
        if plan.values[name] > most:
            yield f"{label(name)}: {number(plan.values[name])}, over the limit of {number(most)}."


def _broken_windows(plan: ScoredPlan) -> str:
    rows = plan.layout.marks
    broken = "; ".join(f"{row.name} in {len(row.broken):,}" for row in rows if row.broken)
    return f"Broken: {broken}." if broken else "None is broken." if rows else ""


def _against_today(result: Result, point: Point, today: ScoredPlan) -> Iterator[str]:
    if today.broken:
        yield "It breaks a rule." if len(today.broken) == 1 else "It breaks rules."
        yield from (breach.sentence for breach in today.broken)
    yield from _excess(result, today)
    if deviation := largest_deviation(today):
        yield f"In it, {deviation}."
    ours, theirs = result.with_weighted(point.values), result.with_weighted(today.values)
    if any(ours[name] > theirs[name] for name in result.objectives):
        better = {
            result.number_of(one): one for one in result.savings_on(today.values).values() if one
        }
        for place, other in better.items():
            yield f"Point {place} beats it with no loss: {point_text(result, other)}."


def _comparison(result: Result, plan: ScoredPlan, today: ScoredPlan | None) -> Table:
    ours = result.with_weighted(plan.values)
    hidden = result.problem.constant_objectives()
    names = [*dict.fromkeys([*result.objectives, *(name for name in ours if name not in hidden)])]
    rows: list[Row] = [("This plan", *(ours[name] for name in names))]
    if today:
        theirs = result.with_weighted(today.values)
        rows.append((TODAY, *(theirs[name] for name in names)))
        rows.append(("Saved", *(_saved(theirs[name], ours[name]) for name in names)))
    return Table("Values", ("", *map(label, names)), tuple(rows))


def _saved(before: float, after: float) -> str:
    if after > before:
        return f"none: {number(after - before)} more"
    share = f" ({(before - after) / before:.1%})" if before > 0 and after < before else ""
    return number(before - after) + share
