"""Several runs, each measured against one reference."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from frontier.core.display import html_table
from frontier.core.measures import MEASURES, Measures, measure
from frontier.core.result import Point, Result
from frontier.core.search.archive import best_rows

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Comparison:
    """Several runs on one problem, each measured against the reference."""

    reference: Result
    results: tuple[Result, ...]
    measures: tuple[Measures, ...]
    """One for each result, in the same order."""

    @classmethod
    def of(cls, results: Sequence[Result], reference: Result) -> "Comparison":
        """Measure results against the reference, with any better points that they add to it."""
        best = best_known([reference, *results])
        return cls(best, tuple(results), tuple(measure(result, best) for result in results))

    def rows(self) -> list[dict[str, Any]]:
        """One row per run."""
        return [
            {
                "algorithm": result.algorithm,
                "seed": result.seed,
                "points": len(result.points),
                **{name: getattr(measures, name) for name in MEASURES},
                "seconds": result.seconds,
                "reference_proven": measures.reference_proven,
                **{f"{name}_limit": most for name, most in result.limits.items()},
            }
            for result, measures in zip(self.results, self.measures, strict=True)
        ]

    def to_dataframe(self) -> "pd.DataFrame":
        """One row per run, with its measures."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def _repr_html_(self) -> str:
        return html_table(f"Against {self.reference.summary()}", self.rows())


def best_known(results: Sequence[Result]) -> Result:
    """The first result if it is optimal; else its bounds with the best points of all results."""
    first = results[0]
    if first.status in ("optimal", "infeasible"):
        return first
    level, value = first.objectives[0], first.objectives[-1]
    points = [point for result in results for point in result.points]
    levels = np.array([point.values[level] if level != value else 0 for point in points])
    values = np.array([point.values[value] for point in points])
    kept = best_rows(levels, values, first.all_levels).tolist()
    if kept == list(range(len(first.points))):
        return first
    efficient = set(best_rows(levels, values).tolist())
    bounds = {at if level != value else 0: least for at, least in first.bounds}

    def merged(row: int) -> Point:
        point, bound = points[row], bounds.get(levels[row].item())
        proven = bound == point.values[value]
        return Point(point.values, lambda: point.solution, row in efficient, proven, bound)

    best = replace(first, algorithm="best known", points=tuple(map(merged, kept)), history=())
    return best if first.points else replace(best, status="feasible", notes=())
