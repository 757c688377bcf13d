"""A result as a table in the terminal, with the sentences under it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from frontier.cli import terminal
from frontier.core.even_mix import largest_deviation
from frontier.core.names import by_runs
from frontier.core.result import Result
from frontier.core.scored_plan import score_current, score_plan

_MOST_ROWS = 60


def print_frontier(result: Result) -> None:
    points, count = result.points, len(result.points)
    knee = result.knee() if len(result.pareto) > 2 else None
    level_gaps = {} if result.status == "optimal" else result.level_gaps()
    # Frontiers bend most at their start, so a long one is sampled more densely there.
    sample = {round(count ** (step / 40)) - 1 for step in range(41)}
    rows = [
        _row(result, index, point is knee, level_gaps)
        for index, point in enumerate(points)
        if count <= _MOST_ROWS or index in sample or point is knee
    ]
    terminal.print_table(rows, cut="plan")
    if len(rows) < count:
        print(f"{len(rows)} of {count} points are shown; --format csv or -o FILE gives them all.")
    print(result.summary())
    for line in (*_proofs(result, list(level_gaps.values())), *_plain_words(result)):
        print(line)


def _row(
    result: Result, index: int, is_knee: bool, level_gaps: Mapping[float, float]
) -> dict[str, Any]:
    point = result.points[index]
    row: dict[str, Any] = {"point": index + 1}
    row |= {name: point.values[name] for name in _shown(result)}
    if result.all_levels:
        row["efficient"] = point.efficient
    row["proven"] = point.proven
    if result.status != "optimal":
        value = point.values[result.objectives[-1]]
        row["bound"] = point.bound
        row["gap"] = None if point.bound is None else f"{(value - point.bound) / (value or 1):.2%}"
    if level_gaps:
        across = level_gaps.get(point.values[result.objectives[0]])
        row[f"{result.objectives[0]} gap"] = None if across is None else f"{across:.2%}"
    if len(result.pareto) > 2:
        row[""] = "knee" if is_knee else ""
    lists = result.problem.to_sequences(point.solution).values()
    # More runs than columns never fit, so the table still ends such a plan in dots.
    most = terminal.table_console().width
    return row | {"plan": " | ".join(by_runs(names, most) for names in lists)}


def _shown(result: Result) -> list[str]:
    return [*dict.fromkeys([*result.objectives, *(result.weights or ()), *result.limits])]


def _proofs(result: Result, level_gaps: Sequence[float]) -> Iterator[str]:
    if level_gaps:
        first, last = result.objectives
        mean = sum(level_gaps) / len(level_gaps)
        yield f"Gap in {first} at equal {last}: {mean:.2%} mean, {max(level_gaps):.2%} worst"
    if result.lower_bounds and result.status != "optimal":
        floors = (f"{name} {terminal.number(low)}" for name, low in result.lower_bounds.items())
        within = " within the limits" * bool(result.limits)
        yield f"Lower bounds over all plans{within}: {', '.join(floors)}"
    facts = {key: fact for key, fact in result.details.items() if not isinstance(fact, dict | list)}
    facts.pop("source", None)
    if facts:
        yield ", ".join(f"{key}: {terminal.number(fact)}" for key, fact in facts.items())


def _plain_words(result: Result) -> Iterator[str]:
    if result.pareto and "usage" in _shown(result):
        knee = result.knee()
        if deviation := largest_deviation(score_plan(result.problem, knee.solution)):
            usage = terminal.number(knee.values["usage"])
            yield f"Usage {usage} (point {result.number_of(knee)}) means: {deviation}."
    if today := score_current(result.problem):
        own = result.with_weighted(today.values)
        values = ", ".join(f"{name} {terminal.number(own[name])}" for name in _shown(result))
        faults = "".join(f" It breaks a rule: {breach.sentence}" for breach in today.broken)
        yield f"Today's plan: {values}.{faults}"
