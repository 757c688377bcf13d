"""A frontier with the plan behind every point and what is proven about it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from frontier.core import choosing
from frontier.core.names import join_names
from frontier.core.problem import FORMAT, Problem, Solution
from frontier.core.search.histogram import Census

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, init=False, eq=False)
class Point:
    values: Mapping[str, float]
    """Every objective of the problem, the chosen ones first."""
    efficient: bool
    """Whether no other point of the result dominates this one."""
    proven: bool
    """Whether the last objective equals its bound."""
    bound: float | None
    """No solution at this level or below (with all levels: at this level) does better."""
    _solution: Solution | Callable[[], Solution] = field(repr=False)

    def __init__(
        self,
        values: Mapping[str, float],
        solution: Solution | Callable[[], Solution],
        efficient: bool = True,
        proven: bool = False,
        bound: float | None = None,
    ) -> None:
        vars(self).update(
            values=values, _solution=solution, efficient=efficient, proven=proven, bound=bound
        )

    @property
    def solution(self) -> Solution:
        """The plan. It is spelled out on demand, since a day's frontier has millions of names."""
        return self._solution() if callable(self._solution) else self._solution

    def to_dict(self) -> dict[str, Any]:
        return {
            "values": dict(self.values),
            "efficient": self.efficient,
            "proven": self.proven,
            "bound": self.bound,
            "solution": self.solution,
        }

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Point) and self.to_dict() == other.to_dict()


@dataclass(frozen=True, repr=False)
class Result:
    problem: Problem
    objectives: tuple[str, ...]
    all_levels: bool
    algorithm: str
    settings: Mapping[str, Any]
    seed: int
    seconds: float
    """The search alone, without imports and compiling."""
    status: Literal["optimal", "feasible"]
    """`optimal` only if every point is proven and none is missing."""
    points: tuple[Point, ...]
    bounds: tuple[tuple[float, float], ...] = ()
    """Every known (level, bound), levels without a point included."""
    lower_bounds: Mapping[str, float] = field(default_factory=dict)
    """By objective, a value that no solution at all goes below."""
    weights: Mapping[str, float] | None = None
    notes: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    history: tuple[tuple[float, float, float], ...] = ()
    """(seconds, level, value) of points as they joined the frontier, sampled over the run."""
    census: Census | None = field(default=None, compare=False)
    """From a complete enumeration, for the percentile measure. It is not saved."""

    @property
    def pareto(self) -> tuple[Point, ...]:
        """The points that no other point dominates."""
        return tuple(point for point in self.points if point.efficient)

    def knee(self) -> Point:
        """The point after which giving up more of one objective buys little of the other."""
        return choosing.knee(self)

    def best_within(self, **limits: float) -> Point:
        """The best point under upper limits, as in `best_within(setups=40)`."""
        return choosing.best_within(self, limits)

    def next_step(self, point: Point) -> dict[str, float] | None:
        """How each objective changes from a point to the next better one; None at the end."""
        return choosing.next_step(self, point)

    def savings(self, solution: Mapping[str, Any]) -> dict[str, Point | None]:
        """By objective, the point that gains most on it and is no worse than a plan on the rest."""
        return choosing.savings(self, solution)

    def gaps(self) -> dict[float, float]:
        """`1 - bound / found` at every level that has both a bound and a plan."""
        return choosing.gaps(self)

    def to_dict(self) -> dict[str, Any]:
        """The content of a result file."""
        return {
            "format": FORMAT,
            "problem": self.problem.to_dict(),
            "objectives": list(self.objectives),
            "all_levels": self.all_levels,
            "algorithm": self.algorithm,
            "settings": dict(self.settings),
            "seed": self.seed,
            "seconds": self.seconds,
            "status": self.status,
            "points": [point.to_dict() for point in self.points],
            "bounds": [list(pair) for pair in self.bounds],
            "lower_bounds": dict(self.lower_bounds),
            "weights": None if self.weights is None else dict(self.weights),
            "notes": list(self.notes),
            "details": dict(self.details),
            "history": [list(event) for event in self.history],
        }

    def row(self, point: Point) -> dict[str, Any]:
        """A point as a table row: objectives, what is proven, and the plan as text."""
        shown = [*self.objectives, *(self.weights or ())]
        sequences = self.problem.to_sequences(point.solution)
        return {
            **{name: point.values[name] for name in shown},
            "efficient": point.efficient,
            "proven": point.proven,
            "bound": point.bound,
            **{heading: join_names(names) for heading, names in sequences.items()},
        }

    def to_dataframe(self) -> "pd.DataFrame":
        """One row per point, as in the CSV."""
        import pandas as pd

        return pd.DataFrame([self.row(point) for point in self.points])

    def summary(self) -> str:
        """One line on what was found and how sure it is."""
        count = len(self.points)
        found = f"{count} point{'s' * (count != 1)} by {self.algorithm} in {self.seconds:.2f} s"
        if self.status == "optimal":
            return f"{found}: optimal, every point proven"
        gaps = list(self.gaps().values())
        if not gaps:
            return f"{found}: feasible, no bound known"
        proven = sum(point.proven for point in self.points)
        mean = sum(gaps) / len(gaps)
        return f"{found}: feasible, {proven} proven, gap {mean:.2%} mean, {max(gaps):.2%} worst"

    def __repr__(self) -> str:
        return f"<Result: {' / '.join(self.objectives)}, {self.summary()}>"
