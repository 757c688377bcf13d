"""From the small state that a tab holds to the runs and points that it means."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import msgspec

from frontier.app.plans.own import TODAY, adjusted_keys, own_plan
from frontier.app.runs.record import Record
from frontier.app.runs.workspace import Workspace
from frontier.core.result import Point, Result
from frontier.core.scored_plan import ScoredPlan, score_plan
from frontier.plots.axes import spans_decades, visible_knee
from frontier.plots.runs import Series, line_up, unused_name
from frontier.plots.style import run_colour

Data: TypeAlias = dict[str, Any]
"""The content of a store in the browser."""
Shown: TypeAlias = Mapping[str, int]
"""The runs on a tab's charts, each with the number of its colour."""


@dataclass(frozen=True)
class Choice:
    """A point of a run, or one of the planner's own plans as a point beside them."""

    record: Record
    result: Result
    point: Point
    plan: str | None = None
    """The key of an own plan."""
    name: str | None = None
    """The name of an own plan."""
    flipped: bool = False
    """Whether the chart's axis is logarithmic where this run alone would not make it so, or the
    reverse."""

    @property
    def knee(self) -> Point:
        """Where the frontier is seen to bend."""
        return visible_knee(self.result, spans_decades(self.result) != self.flipped)

    @cached_property
    def scored(self) -> ScoredPlan:
        return score_plan(self.result.problem, self.point.solution)

    @property
    def level(self) -> float:
        return self.point.values[self.result.objectives[0]]

    @cached_property
    def identity(self) -> Data:
        """Changes whenever the plan must be drawn again."""
        order = zlib.crc32(msgspec.json.encode(self.point.solution))
        return self.to_data() | {"values": dict(self.point.values), "order": order}

    def to_data(self, point: Point | None = None) -> Data:
        """What a store holds to name this plan, or another point of the same run."""
        if self.plan and point is None:
            return {"run": self.record.id, "plan": self.plan}
        level = (point or self.point).values[self.result.objectives[0]]
        return {"run": self.record.id, "level": level}


def chosen(workspace: Workspace, data: Data | None) -> Choice | None:
    """An own plan, or the point nearest to a level, since a live frontier changes; or the knee."""
    record = workspace.get(data["run"] if data else None)
    result = workspace.result(record)
    if data is None or record is None or result is None or not result.points:
        return None
    if data.get("plan") and (own := own_choice(workspace, record, result, data["plan"])):
        return own
    level, name = data.get("level"), result.objectives[0]
    first = Choice(record, result, result.points[0], flipped=bool(data.get("flipped")))
    if level is None:
        return replace(first, point=first.knee)
    return replace(first, point=min(result.points, key=lambda one: abs(one.values[name] - level)))


def own_choice(workspace: Workspace, record: Record, result: Result, key: str) -> Choice | None:
    found = own_plan(workspace.plans, key, record.title, result.problem)
    if found is None:
        return None
    name, scored = found
    point = Point(result.with_weighted(scored.values), scored.solution, efficient=False)
    return Choice(record, result, point, key, name)


def own_choices(workspace: Workspace, choice: Choice) -> list[Choice]:
    """The planner's plans that fit the same run, today's first."""
    keys = TODAY, *adjusted_keys(workspace.plans, choice.record.title)
    found = (own_choice(workspace, choice.record, choice.result, key) for key in keys)
    return [own for own in found if own]


def todays_plan(workspace: Workspace, choice: Choice) -> ScoredPlan | None:
    found = own_plan(workspace.plans, TODAY, choice.record.title, choice.result.problem)
    return found[1] if found else None


def on_show(workspace: Workspace, shown: Shown | None) -> list[Record]:
    """The shown runs that have a frontier, in the order of their colours."""
    colours = shown or {}
    records = (workspace.get(run) for run in sorted(colours, key=colours.__getitem__))
    return [r for r in records if r and (result := workspace.result(r)) and result.points]


def series_of(
    workspace: Workspace, records: list[Record], shown: Shown, *more_references: Result | None
) -> list[Series]:
    """A series for each record, judged by the workspace's proofs, shown or not."""
    named: dict[str, Result] = {}
    for record in records:
        assert record.result is not None
        named[unused_name(record.name, named)] = record.result
    unproven = {(record.problem_key, record.goal_key) for record in records if not record.proven}
    proofs = [workspace.result(proof) for keys in unproven for proof in workspace.proofs(*keys)]
    colours = [run_colour(shown.get(record.id, 0)) for record in records]
    return line_up(named, [*more_references, *proofs], colours)


def showing(records: list[Record], kept: Shown) -> dict[str, int]:
    """Add runs to those kept, each in the first free colour."""
    shown = dict(kept)
    for record in records:
        shown.setdefault(record.id, min(set(range(len(shown) + 1)) - set(shown.values())))
    return shown
