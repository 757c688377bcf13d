"""What each step of a what-if buys: every variant's frontier against the one before it."""

from bisect import bisect_right
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from frontier.app.runs.record import Record
from frontier.app.runs.variants import Variant, differing, in_words
from frontier.core.result import Result
from frontier.core.scale import label
from frontier.core.table import Table
from frontier.plots.style import number


class Step(NamedTuple):
    record: Record
    result: Result
    name: str
    buys: str


def what_ifs(records: Sequence[Record]) -> list[list[Step]]:
    """Runs of the same name and method that differ in their data or their limits."""
    groups: dict[str, dict[tuple[str, str], tuple[Record, Result]]] = {}
    for record in sorted(records, key=lambda record: record.created):
        if result := record.result:
            goal = result.problem.kind, result.objectives, result.weights
            key = repr((record.title, goal, result.algorithm, result.seed))
            groups.setdefault(key, {})[record.problem_key, record.goal_key] = record, result
    return [_steps(list(group.values())) for group in groups.values() if len(group) > 1]


def _steps(runs: list[tuple[Record, Result]]) -> list[Step]:
    """In rising order if one number tells them apart, and else in the order they were made."""
    traits = [Variant(result.problem, result.limits).traits() for _, result in runs]
    varying = differing(traits)
    names, order = [record.name for record, _ in runs], list(range(len(runs)))
    if len(varying) == 1 and len({known.get(varying[0]) for known in traits}) == len(runs):
        values = [known.get(varying[0]) for known in traits]
        names = [_sentence(in_words(varying[0], value)) for value in values]
        if not any(isinstance(value, str) for value in values):
            # What is not set is boundless if it is a most, and else nothing.
            unset = inf if varying[0].endswith("≤") or varying[0].startswith("max") else -inf
            order.sort(key=lambda at: unset if (x := values[at]) is None else float(x))
    return [
        Step(*runs[at], names[at], buys(None if last is None else runs[last][1], runs[at][1]))
        for last, at in zip([None, *order], order, strict=False)
    ]


def buys(before: Result | None, after: Result) -> str:
    """How a frontier differs from another of the same objectives, in a sentence or two."""
    if not after.points:
        return "No plan exists." if after.status == "infeasible" else "No plan was found."
    if before is None:
        return ""
    if not before.points:
        return "A plan becomes possible." if before.status == "infeasible" else "A plan is found."
    parts = [_at_equal_levels(before, after)] if len(after.objectives) == 2 else []
    for name in after.objectives:
        if change := least(after, name) - least(before, name):
            verb = "falls" if change < 0 else "rises"
            parts.append(f"The least {label(name).lower()} {verb} by {number(abs(change))}.")
    return " ".join(filter(None, parts)) or "Nothing changes."


def least(result: Result, objective: str) -> float:
    return min(point.values[objective] for point in result.points)


def _at_equal_levels(before: Result, after: Result) -> str:
    """Over the levels that both frontiers span, and at which either has a point."""
    level, value = after.objectives
    start = max(least(before, level), least(after, level))
    end = min(before.pareto[-1].values[level], after.pareto[-1].values[level])
    found = (point.values[level] for point in (*before.pareto, *after.pareto))
    levels = sorted({start, *(at for at in found if start <= at <= end)})
    old, new = _best_within(before, levels), _best_within(after, levels)
    if old == new:
        return ""
    change = sum(new) - sum(old)
    size = f"{abs(change) / sum(old):.1%}" if sum(old) > 0 else number(abs(change) / len(levels))
    moved = f"{size} {'less' if change < 0 else 'more'}" if change else "no less"
    return _sentence(f"{moved} {label(value).lower()} on average, at equal {label(level).lower()}.")


def _best_within(result: Result, levels: Sequence[float]) -> list[float]:
    level, value = result.objectives
    points = result.pareto
    own = [point.values[level] for point in points]
    return [points[bisect_right(own, most) - 1].values[value] for most in levels]


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def steps_table(steps: Sequence[Step], name: str = "Steps") -> Table:
    objectives = steps[0].result.objectives
    ends = (f"Least {label(objective).lower()}" for objective in objectives)
    rows = (
        (
            step.name,
            *(least(step.result, o) if step.result.points else None for o in objectives),
            "yes" if step.result.status in ("optimal", "infeasible") else "no",
            step.buys,
        )
        for step in steps
    )
    return Table(name, ("Variant", *ends, "Proven", "What the step buys"), tuple(rows))
