"""Runs that differ only in their seed, and how far their measures scatter."""

from collections.abc import Sequence
from math import isfinite
from statistics import fmean, stdev
from typing import NamedTuple

from frontier.app.runs.record import Record
from frontier.core.measures import MEASURES
from frontier.core.table import Cell, Table
from frontier.plots.runs import Series, unused_name

FIGURES = ("points", *MEASURES, "seconds")


class Spread(NamedTuple):
    mean: float
    deviation: float | None
    """The sample's standard deviation. One run has none."""
    least: float
    most: float


class Repeats(NamedTuple):
    """One algorithm's runs on one problem and goal, at one budget, each with another seed."""

    name: str
    budget: float
    runs: list[Series]

    def spread(self, figure: str) -> Spread | None:
        """Over the runs for which the figure is defined."""
        values = [x for one in self.runs if (x := figures(one)[figure]) is not None]
        if not values:
            return None
        deviation = stdev(values) if len(values) > 1 else None
        return Spread(fmean(values), deviation, min(values), max(values))


def figures(one: Series) -> dict[str, float | None]:
    measured = {name: getattr(one.measures, name, None) for name in MEASURES}
    known = {name: x if x is not None and isfinite(x) else None for name, x in measured.items()}
    return {"points": len(one.result.points), **known, "seconds": one.result.seconds}


def repeats(records: Sequence[Record], series: Sequence[Series]) -> list[Repeats]:
    """A run without a budget shared the cores or was stopped, and so belongs to none."""
    found: dict[str, Repeats] = {}
    for record, one in zip(records, series, strict=True):
        if record.budget is None:
            continue
        result = one.result
        method = result.algorithm, sorted(result.settings.items()), result.all_levels
        key = repr((record.problem_key, record.goal_key, record.budget, method))
        if key not in found:
            name = record.name.rpartition(", seed ")[0] or record.name
            name = unused_name(name, (other.name for other in found.values()))
            found[key] = Repeats(name, record.budget, [])
        if all(other.result.seed != result.seed for other in found[key].runs):
            found[key].runs.append(one)
    return list(found.values())


def runs_table(records: Sequence[Record], series: Sequence[Series]) -> Table:
    """A row for each run, unrounded."""
    header = ("run", "algorithm", "seed", "budget", "status", *FIGURES, "reference_proven")
    rows = (
        (
            *(one.name, one.result.algorithm, one.result.seed, record.budget, one.result.status),
            *figures(one).values(),
            one.measures.reference_proven if one.measures else None,
        )
        for record, one in zip(records, series, strict=True)
    )
    return Table("Runs", header, tuple(rows))


def spread_table(groups: Sequence[Repeats]) -> Table:
    """A row for each algorithm and figure, unrounded."""
    rows: list[tuple[Cell, ...]] = [
        (group.name, len(group.runs), group.budget, figure, *spread)
        for group in groups
        for figure in FIGURES
        if (spread := group.spread(figure))
    ]
    return Table("Spread", ("runs", "seeds", "budget", "figure", *Spread._fields), tuple(rows))
