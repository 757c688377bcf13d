"""A frontier with the plan behind every point and what is proven about it."""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from frontier.core.display import html_table
from frontier.core.errors import InputError, unknown
from frontier.core.goal import in_words
from frontier.core.names import join_names
from frontier.core.problem import FORMAT, Problem, Solution
from frontier.core.search.histogram import Histogram

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, init=False, eq=False)
class Point:
    """One plan of a frontier, with its values and what is proven about it."""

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
        """The point as it stands in a result file."""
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
    """A frontier: its points, its bounds, and what was asked."""

    problem: Problem
    objectives: tuple[str, ...]
    all_levels: bool
    algorithm: str
    settings: Mapping[str, Any]
    seed: int
    seconds: float
    """The search alone, without imports and compiling."""
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    """`optimal` only if every point is proven and none is missing. Without points it is
    `infeasible` if that is proven, else `unknown`, and the notes say why."""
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
    census: Histogram | None = field(default=None, compare=False)
    """From a complete enumeration, for the percentile measure. It is not saved."""
    limits: Mapping[str, float] = field(default_factory=dict)
    """By objective, the most that a plan may have. Bounds and proofs are about such plans."""

    @property
    def pareto(self) -> tuple[Point, ...]:
        """The points that no other point dominates."""
        return tuple(point for point in self.points if point.efficient)

    def require_points(self) -> None:
        """Raise InputError with the reason if there is no plan."""
        if not self.points:
            raise InputError(
                " ".join([f"The result is {self.status}: it has no plan.", *self.notes])
            )

    def knee(self) -> Point:
        """The Pareto point furthest below the straight line between the frontier's two ends."""
        self.require_points()
        points = self.pareto
        if len(points) < 3:
            return points[0]
        spans = {
            name: abs(points[-1].values[name] - points[0].values[name]) or 1
            for name in self.objectives
        }
        return min(
            points, key=lambda point: sum(point.values[n] / span for n, span in spans.items())
        )

    def number_of(self, point: Point) -> int | None:
        """A point's number from 1, as the commands count. None if it is not one of these."""
        return next((at for at, other in enumerate(self.points, 1) if other is point), None)

    def best_within(self, **limits: float) -> Point:
        """The best point under upper limits, as in `best_within(setups=40)`."""
        self.require_points()
        known = self.points[0].values
        for name in limits:
            if name not in known:
                raise unknown("objective", name, known)
        allowed = self._within(limits)
        if not allowed:
            raise InputError(self._why_none_within(limits))
        # Minimise what is left free; with both or neither limited, the last objective.
        order = sorted(self.objectives, key=lambda name: name not in limits)[::-1]
        return min(allowed, key=lambda point: [point.values[name] for name in order])

    def next_step(self, point: Point) -> dict[str, float] | None:
        """How each objective changes from a point to the next better one; None at the end."""
        level, value = self.objectives[0], self.objectives[-1]
        for other in self.pareto:
            if (
                other.values[level] > point.values[level]
                and other.values[value] < point.values[value]
            ):
                return {name: other.values[name] - point.values[name] for name in self.objectives}
        return None

    def savings(self, solution: Mapping[str, Any]) -> dict[str, Point | None]:
        """By objective, the point that gains most on it and is no worse than a plan on the rest."""
        return self.savings_on(self.problem.evaluate(solution))

    def savings_on(self, values: Mapping[str, float]) -> dict[str, Point | None]:
        """As `savings`, from the values of a plan, which may break the rules."""
        own = self.with_weighted(values)
        allowed = self._within({name: own[name] for name in self.objectives})

        def best(name: str) -> Point | None:
            better = [point for point in allowed if point.values[name] < own[name]]
            return min(better, key=lambda point: point.values[name], default=None)

        return {name: best(name) for name in self.objectives}

    def with_weighted(self, values: Mapping[str, float]) -> dict[str, float]:
        """A plan's values, with their weighted sum if this result minimises one."""
        if not self.weights:
            return dict(values)
        total = sum(values[name] * weight for name, weight in self.weights.items())
        return {self.objectives[0]: total, **values}

    def with_source(self, name: str) -> "Result":
        """The same result, with the name of its input file for the report."""
        return replace(self, details={**self.details, "source": name})

    def gaps(self) -> dict[float, float]:
        """`1 - bound / found` at every level that has both a bound and a plan."""
        levels = [point.values[self.objectives[0]] for point in self.points]
        found = {}
        for level, bound in self.bounds:
            index = bisect_right(levels, level) - 1
            if index >= 0 and not (self.all_levels and levels[index] != level):
                value = self.points[index].values[self.objectives[-1]]
                found[level] = 1 - bound / value if value else 0.0
        return found

    def level_gaps(self) -> dict[float, float]:
        """The gap in the other direction, by the level of each Pareto point.

        It is `1 - least / level`, where no plan below level `least` has as good a value.
        """
        if len(self.objectives) == 1:
            return {}
        first, last = self.objectives
        if self.status == "optimal":
            return {point.values[first]: 0.0 for point in self.pareto}
        scale, least = self.problem.scale(first), self.lower_bounds.get(first)
        waiting, found = sorted(self.bounds, reverse=True), {}
        for point in self.pareto:
            while waiting and waiting[-1][1] > point.values[last]:
                below = waiting[-1][0]
                # With all levels, a bound says nothing of the levels under its own.
                if self.all_levels and (least is None or below > least + scale.step / 2):
                    break
                is_discrete = isinstance(below, int) or scale.divisor != 1
                above = float(below + scale.step * is_discrete)
                least = above if least is None else max(least, above)
                waiting.pop()
            level = point.values[first]
            if least is not None:
                found[level] = max(0.0, round(1 - least / level, 12)) if level else 0.0
        return found

    def _why_none_within(self, limits: Mapping[str, float]) -> str:
        wanted = " and ".join(f"{name} at most {limit:g}" for name, limit in limits.items())
        least = {name: min(point.values[name] for point in self.points) for name in limits}
        if unmet := [name for name, limit in limits.items() if least[name] > limit]:
            listed = ", ".join(f"{name} {least[name]:.10g}" for name in unmet)
            return f"No point has {wanted}. The least found is {listed}. Raise the limit."
        options = []
        for name in limits:
            others = {other: limit for other, limit in limits.items() if other != name}
            if allowed := self._within(others):
                options.append(f"{name} to {min(point.values[name] for point in allowed):.10g}")
        return (
            f"No point has {wanted} together, though each limit alone is met. "
            f"Raise {' or '.join(options) or 'several of them'}."
        )

    def _within(self, limits: Mapping[str, float]) -> list[Point]:
        return [
            point
            for point in self.points
            if all(point.values[name] <= limit for name, limit in limits.items())
        ]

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
            "limits": dict(self.limits),
            "notes": list(self.notes),
            "details": dict(self.details),
            "history": [list(event) for event in self.history],
        }

    def row(self, point: Point) -> dict[str, Any]:
        """A point as a table row: objectives, what is proven, and the plan as text."""
        shown = [*self.objectives, *(self.weights or ()), *self.limits]
        sequences = self.problem.to_sequences(point.solution)
        return {
            **{name: point.values[name] for name in shown},
            **{f"{name}_limit": most for name, most in self.limits.items()},
            "efficient": point.efficient,
            "proven": point.proven,
            "bound": point.bound,
            **{heading: join_names(names) for heading, names in sequences.items()},
        }

    def to_dataframe(self) -> "pd.DataFrame":
        """One row per point, as in the CSV."""
        import pandas as pd

        columns = None if self.points else [*self.objectives, "efficient", "proven", "bound"]
        return pd.DataFrame([self.row(point) for point in self.points], columns=columns)

    def summary(self) -> str:
        """One line on what was found and how sure it is."""
        count = len(self.points)
        found = f"{count} point{'s' * (count != 1)} by {self.algorithm} in {self.seconds:.2f} s"
        if self.limits:
            found += f", with {in_words(self.limits)}"
        if not self.points:
            why = "no plan exists" if self.status == "infeasible" else "no plan was found"
            return f"{found}: {self.status}, {why}"
        if self.status == "optimal":
            return f"{found}: optimal, every point proven"
        gaps = list(self.gaps().values())
        if not gaps:
            return f"{found}: feasible, no bound known"
        proven = sum(point.proven for point in self.points)
        mean = sum(gaps) / len(gaps)
        return f"{found}: feasible, {proven} proven, gap {mean:.2%} mean, {max(gaps):.2%} worst"

    def _repr_html_(self) -> str:
        names = [*self.objectives, *(self.weights or ()), *self.limits]
        rows = [
            {"point": index, **{name: point.values[name] for name in names}}
            | {"proven": point.proven, "bound": point.bound}
            for index, point in enumerate(self.points)
        ]
        return html_table(self.summary(), rows, self.notes)

    def __repr__(self) -> str:
        return f"<Result: {' / '.join(self.objectives)}, {self.summary()}>"
