"""What the dashboard knows about one run."""

import hashlib
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import msgspec

from frontier.core.problem import Problem
from frontier.core.result import Result
from frontier.problems.sequences.mix import counted

State: TypeAlias = Literal["waiting", "running", "done", "failed", "damaged"]


@dataclass(eq=False)
class Record:
    id: str
    """The name of its file, without the suffix."""
    name: str
    title: str
    """The name of its problem, which the variants of a what-if share."""
    state: State
    caption: str = ""
    """A line on its progress or outcome; for a failure, the message."""
    problem: Problem | None = None
    """Known at once for a new run; a saved run has it in its result."""
    problem_key: str = ""
    goal_key: str = ""
    proven: bool = False
    fraction: float = 0.0
    revision: int = 0
    """Changes whenever `result` does; 0 while there is nothing to draw."""
    result: Result | None = None
    """None until a run has a plan, and until a saved run is first needed."""
    stamp: tuple[int, int] | None = None
    """The time and size of its file, once there is one."""
    created: float = field(default_factory=time.time)
    stop: threading.Event = field(default_factory=threading.Event)

    @property
    def active(self) -> bool:
        return self.state in ("waiting", "running")

    def show(self, result: Result) -> None:
        self.result = result
        self.revision += 1


def problem_key(problem: Mapping[str, Any]) -> str:
    """The same for equal data, whichever file they came from."""
    data = {key: value for key, value in sorted(problem.items()) if key != "origin"}
    return hashlib.sha256(msgspec.json.encode(data)).hexdigest()


def goal_key(objectives: tuple[str, ...], weights: Mapping[str, float] | None) -> str:
    return repr((objectives, sorted((weights or {}).items())))


def outcome(points: int, status: str, seconds: float) -> str:
    proof = "proven" if status == "optimal" else "not proven"
    return f"{counted(points, 'point')} · {proof} · {seconds:,.{2 if seconds < 10 else 0}f} s"
