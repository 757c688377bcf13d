"""From the small state that a tab holds to the runs and points that it means."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from frontier.app.runs.record import Record
from frontier.app.runs.workspace import Workspace
from frontier.core.result import Point, Result
from frontier.plots.runs import Series, line_up, unused_name
from frontier.plots.style import run_colour

Data: TypeAlias = dict[str, Any]
"""The content of a store in the browser."""
Shown: TypeAlias = Mapping[str, int]
"""The runs on a tab's charts, each with the number of its colour."""


@dataclass(frozen=True)
class Choice:
    """A point of a run."""

    record: Record
    result: Result
    point: Point

    @property
    def level(self) -> float:
        return self.point.values[self.result.objectives[0]]

    def to_data(self, point: Point | None = None) -> Data:
        """What a store holds to name this point, or another of the same run."""
        level = (point or self.point).values[self.result.objectives[0]]
        return {"run": self.record.id, "level": level}


def chosen(workspace: Workspace, data: Data | None) -> Choice | None:
    """The point nearest to a level, since a live frontier changes; without a level, the knee."""
    record = workspace.get(data["run"] if data else None)
    result = workspace.result(record)
    if data is None or record is None or result is None:
        return None
    level, name = data.get("level"), result.objectives[0]
    if level is None:
        return Choice(record, result, result.knee())
    nearest = min(result.points, key=lambda point: abs(point.values[name] - level))
    return Choice(record, result, nearest)


def on_show(workspace: Workspace, shown: Shown | None) -> list[Record]:
    """The shown runs that have a frontier, in the order of their colours."""
    colours = shown or {}
    records = (workspace.get(run) for run in sorted(colours, key=colours.__getitem__))
    return [record for record in records if record and workspace.result(record)]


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
