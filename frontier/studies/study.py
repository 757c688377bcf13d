"""What a study is: tasks that each give rows, and a report drawn from all the rows."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from frontier.core.measures import MEASURES, Measures
from frontier.core.result import Result

Size: TypeAlias = Literal["quick", "default", "full"]
Row: TypeAlias = dict[str, Any]
"""One run, as flat JSON values. Keys that start with an underscore stay out of the CSV."""


@dataclass(frozen=True)
class Task:
    """The unit of work that is sent to a worker and stored when it ends."""

    key: str
    """Unique within the study."""
    function: Callable[..., list[Row]]
    """A module-level function. It gives a row for each run that it makes."""
    arguments: Mapping[str, Any]
    """JSON data that settles the rows. A stored study with other arguments is not resumed."""
    needs: str | None = None
    """The key of a task that needs none itself, whose rows are passed as the argument `needed`."""


@dataclass(frozen=True)
class Section:
    """A part of a study's summary. Figures appear in the HTML report alone."""

    title: str
    text: str = ""
    table: Any = None
    """A pandas DataFrame, shown without its index."""
    figure: Any = None
    """A Plotly figure."""


@dataclass(frozen=True)
class Study:
    name: str
    tasks: Callable[[Size], Sequence[Task]]
    report: Callable[[Any, Size], Sequence[Section]]
    """From a pandas DataFrame of all rows, in the order of the tasks."""
    alone: bool = False
    """Whether tasks measure speed, and so run one at a time with all cores."""
    design: int = 1
    """Raise it when the tasks change: those stored under a lower number are then kept apart."""


def measures_row(measures: Measures) -> Row:
    """Without a plan on one side a measure is NaN or infinite, which JSON cannot hold."""
    row = {name: getattr(measures, name) for name in (*MEASURES, "reference_proven")}
    return {name: x if x is not None and math.isfinite(x) else None for name, x in row.items()}


def result_row(result: Result) -> Row:
    """The columns that every run has: how it ran, and the least value of each objective."""
    least = {
        name: min(point.values[name] for point in result.points) if result.points else None
        for name in result.objectives
    }
    return {
        "algorithm": result.algorithm,
        "seed": result.seed,
        "seconds": result.seconds,
        "status": result.status,
        "points": len(result.points),
        **least,
    }
