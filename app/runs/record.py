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

_NO_PLAN = {"infeasible": "No plan exists", "unknown": "No plan found"}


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
    status: str = ""
    """That of its result, once it is done."""
    limits: Mapping[str, float] = field(default_factory=dict)
    reason: str = ""
    """Why it has no plan, as far as that is known."""
    budget: float | None = None
    """Its time limit, if it had the cores to itself and was not stopped."""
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

    @property
    def proven(self) -> bool:
        return self.status == "optimal"

    @property
    def has_no_plan(self) -> bool:
        return self.status in _NO_PLAN

    def show(self, result: Result) -> None:
        self.result = result
        self.revision += 1


def problem_key(problem: Mapping[str, Any]) -> str:
    """The same for equal data, whichever file they came from."""
    data = {key: value for key, value in sorted(problem.items()) if key != "origin"}
    return hashlib.sha256(msgspec.json.encode(data)).hexdigest()


def goal_key(
    objectives: tuple[str, ...], weights: Mapping[str, float] | None, limits: Mapping[str, float]
) -> str:
    """The same for runs that may be measured against each other."""
    numbers = [
        sorted((k, float(x)) for k, x in (given or {}).items()) for given in (weights, limits)
    ]
    return repr((objectives, numbers))


def outcome(points: int, status: str, seconds: float) -> str:
    proof = "proven" if status == "optimal" else "not proven"
    found = _NO_PLAN.get(status, f"{counted(points, 'plan')} · {proof}")
    return f"{found} · {seconds:,.{2 if seconds < 10 else 0}f} s"
