"""Runs in background threads, a few at a time."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from frontier.algorithms import registry
from frontier.app.runs.record import Record, goal_key, problem_key
from frontier.app.runs.workspace import Workspace
from frontier.core.errors import InputError
from frontier.core.goal import Goal
from frontier.core.problem import Problem
from frontier.core.search.supervisor import Progress
from frontier.problems.checks import check_whole
from frontier.problems.sequences.mix import counted
from frontier.solving import check_time_limit, choose_goal, solve

MOST_RUNNING = 2
MOST_WAITING = 60
COMPILING = "Compiling the solver. This happens once and can take half a minute."

_SECONDS_BETWEEN_FRAMES = 0.7
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class RunRequest:
    """A run to make. The fields from `problem` to `limits` are those of `solve`."""

    name: str
    title: str
    problem: Problem
    algorithm: str = "auto"
    objectives: tuple[str, ...] | None = None
    weights: Mapping[str, float] | None = None
    all_levels: bool = False
    time_limit: float | None = None
    seed: int = 0
    settings: Mapping[str, Any] = field(default_factory=dict)
    limits: Mapping[str, float] = field(default_factory=dict)
    alone: bool = False
    """Whether it has the cores to itself, so that its time limit is a fair budget."""

    def goal(self) -> Goal:
        asked = self.objectives, self.weights, self.all_levels, self.limits
        return choose_goal(self.problem, *asked)[0]

    def keys(self) -> tuple[str, str]:
        goal = self.goal()
        pursued = goal_key(goal.objectives, goal.weights, goal.shown_limits)
        return problem_key(self.problem.to_dict()), pursued

    def check(self) -> None:
        check_whole(self.seed, "The seed", least=0, most=2**53)
        check_time_limit(self.time_limit)
        registry.plan(self.algorithm, self.problem, self.goal(), self.settings)


class Runner:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._waiting: deque[tuple[Record, RunRequest]] = deque()
        self._workers: dict[threading.Thread, RunRequest] = {}
        self._lock = threading.Lock()

    def start(self, requests: Sequence[RunRequest]) -> list[Record]:
        """Queue all of the requests, or raise InputError and queue none."""
        for request in requests:
            request.check()
        keys = [request.keys() for request in requests]
        with self._lock:
            active = sum(record.active for record in self._workspace.records())
            if active + len(requests) > MOST_RUNNING + MOST_WAITING:
                raise InputError(
                    f"That would make {active + len(requests)} unfinished runs, but at most "
                    f"{MOST_RUNNING} run and {MOST_WAITING} wait. Start fewer, or stop some."
                )
            records = [self._workspace.add(request.name, request.title) for request in requests]
            for record, request, key in zip(records, requests, keys, strict=True):
                record.problem, (record.problem_key, record.goal_key) = request.problem, key
                record.limits = request.limits
                record.budget = request.time_limit if request.alone else None
            self._waiting.extend(zip(records, requests, strict=True))
            self._dispatch()
        return records

    def stop(self, record: Record) -> None:
        """A run keeps what it has found; one that has not begun is dropped."""
        with self._lock:
            record.stop.set()
            if record.state == "waiting":
                self._workspace.delete(record)

    def stop_all(self) -> None:
        """The newest first, so that no waiting run starts in place of a stopped one."""
        for record in self._workspace.records():
            if record.active:
                self.stop(record)

    def close(self, patience: float = 30.0) -> None:
        """Stop every run, and wait a while for them to be saved."""
        self.stop_all()
        deadline = time.monotonic() + patience
        for worker in self._workers.copy():
            worker.join(max(0.0, deadline - time.monotonic()))

    def _dispatch(self) -> None:
        """Start the runs whose turn it is. The caller holds the lock."""
        while self._waiting:
            record, request = self._waiting[0]
            if not record.stop.is_set():
                alone = request.alone or any(other.alone for other in self._workers.values())
                if len(self._workers) >= (1 if alone else MOST_RUNNING):
                    return
                record.state, record.caption = "running", "Starting"
                worker = threading.Thread(
                    target=self._work, args=(record, request), name="frontier-run", daemon=True
                )
                self._workers[worker] = request
                worker.start()
            self._waiting.popleft()

    def _work(self, record: Record, request: RunRequest) -> None:
        try:
            self._run(record, request)
        finally:
            with self._lock:
                del self._workers[threading.current_thread()]
                self._dispatch()

    def _run(self, record: Record, request: RunRequest) -> None:
        try:
            result = solve(
                request.problem,
                request.algorithm,
                objectives=request.objectives,
                weights=request.weights,
                limits=request.limits,
                all_levels=request.all_levels,
                time_limit=request.time_limit,
                seed=request.seed,
                settings=request.settings,
                progress=_Watcher(record, draws=not request.alone),
            )
            if record.stop.is_set():
                record.budget = None
            self._workspace.finish(record, result)
        except InputError as error:
            record.caption, record.state = str(error), "failed"
        except Exception as error:
            _log.exception("The run %r failed.", record.name)
            record.caption, record.state = f"{type(error).__name__}: {error}", "failed"


class _Watcher:
    """The progress callback: it keeps a record up to date, and passes on its Stop."""

    def __init__(self, record: Record, draws: bool) -> None:
        self._record = record
        self._next_frame = 0.0 if draws else math.inf

    def __call__(self, progress: Progress) -> bool:
        record = self._record
        record.fraction = progress.fraction
        if record.stop.is_set():
            record.caption = "Stopping" + " once the solver is compiled" * progress.compiling
        elif progress.compiling:
            record.caption = COMPILING
        else:
            parts = progress.stage, counted(progress.points, "point"), f"{progress.seconds:.0f} s"
            text = " · ".join(filter(None, parts))
            record.caption = text[0].upper() + text[1:]
        if progress.points and time.monotonic() >= self._next_frame:
            result, last = progress.result(), record.result
            values = [point.values for point in result.points]
            changed = last is None or last.bounds != result.bounds
            if changed or (last and values != [point.values for point in last.points]):
                record.show(result)
            self._next_frame = time.monotonic() + _SECONDS_BETWEEN_FRAMES
        return record.stop.is_set()
