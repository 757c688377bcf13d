"""The folder of saved runs: each is a result file, with its name in a small file beside it."""

import contextlib
import secrets
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import msgspec

from frontier.app.plans.store import PlanStore
from frontier.app.runs.record import Record, goal_key, outcome, problem_key
from frontier.core.errors import InputError
from frontier.core.problem import Problem
from frontier.core.result import Result
from frontier.files import read_result
from frontier.files.disk import write_atomically
from frontier.files.writer import render
from frontier.plots.runs import unused_name

LONGEST_NAME = 120


class _Label(msgspec.Struct):
    name: str
    title: str
    budget: float | None = None


class _Head(msgspec.Struct):
    """Enough of a result file to list it. Its plans are read only when it is opened."""

    problem: dict[str, Any]
    objectives: tuple[str, ...]
    status: str
    points: list[msgspec.Raw]
    seconds: float = 0.0
    weights: dict[str, float] | None = None
    limits: dict[str, float] = {}
    notes: tuple[str, ...] = ()


class Workspace:
    """Shared by all tabs and threads."""

    def __init__(self, folder: Path) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError as error:
            raise InputError(
                f"Cannot keep runs in {folder}: {error.strerror}. "
                "Name another folder with --workspace."
            ) from None
        self.folder = folder
        self.plans = PlanStore(folder / "plans")
        self._records: dict[str, Record] = {}
        self._lock = threading.RLock()
        self._reading = threading.Lock()
        self.scan()

    def records(self) -> list[Record]:
        """The newest first."""
        return sorted(self._records.copy().values(), key=lambda record: -record.created)

    def get(self, run: str | None) -> Record | None:
        return self._records.get(run or "")

    def scan(self) -> None:
        """Follow files that came, changed or went behind our back."""
        with self._lock:
            stamps = {path.stem: _stamp(path) for path in self.folder.glob("[!.]*.json")}
            for record in self.records():
                if record.stamp is not None and stamps.get(record.id) is None:
                    del self._records[record.id]
            for run, stamp in stamps.items():
                known = self.get(run)
                if stamp and (known is None or known.stamp not in (None, stamp)):
                    self._records[run] = self._listed(run, stamp)

    def add(self, name: str, title: str) -> Record:
        """A new run that waits for its result."""
        run = f"{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(3)}"
        with self._lock:
            name = unused_name(name, (record.name for record in self.records()))
            record = self._records[run] = Record(run, name, title, "waiting", "Waiting its turn")
        return record

    def finish(self, record: Record, result: Result) -> None:
        """Save a run. If that fails, it stays in memory and says so."""
        record.show(result)
        content = render(result, ".json")
        caption = outcome(len(result.points), result.status, result.seconds)
        with self._lock:
            if self.get(record.id) is not record:
                return
            try:
                self._write_label(record, record.name)
                write_atomically(self._path(record.id), content)
                record.stamp = _stamp(self._path(record.id))
            except (OSError, InputError) as error:
                caption += f". Not saved, so download it: {error}"
            record.problem_key = problem_key(result.problem.to_dict())
            _describe(record, result)
            record.caption, record.state = caption, "done"

    def result(self, record: Record | None) -> Result | None:
        """A run's frontier, read from its file the first time."""
        if record is not None and record.result is None and record.state == "done":
            with self._reading:
                if record.result is None:
                    try:
                        record.result = read_result(self._path(record.id))
                    except InputError as error:
                        record.state, record.caption, record.revision = "damaged", str(error), 0
        return record.result if record else None

    def problem(self, record: Record) -> Problem | None:
        result = self.result(record)
        return result.problem if result else record.problem

    def proofs(self, problem: str, goal: str) -> list[Record]:
        """The proven runs with these keys."""
        return [
            record
            for record in self.records()
            if record.proven and (record.problem_key, record.goal_key) == (problem, goal)
        ]

    def rename(self, record: Record, name: str) -> None:
        name = " ".join(name.split())
        if not 1 <= len(name) <= LONGEST_NAME:
            raise InputError(f"The name has {len(name)} characters. Give 1 to {LONGEST_NAME}.")
        with self._lock:
            if any(other.name == name and other is not record for other in self.records()):
                raise InputError(f"Another run is named {name!r}. Choose a different name.")
            if record.stamp is not None:
                self._write_label(record, name)
            record.name = name

    def delete(self, record: Record) -> None:
        record.stop.set()
        with self._lock:
            try:
                self._path(record.id).unlink(missing_ok=True)
                self._path(record.id, ".label").unlink(missing_ok=True)
            except OSError as error:
                raise InputError(f"Cannot delete {error.filename}: {error.strerror}.") from None
            self._records.pop(record.id, None)
            self.plans.forget_run(record.id)

    def _path(self, run: str, suffix: str = ".json") -> Path:
        return self.folder / f"{run}{suffix}"

    def _write_label(self, record: Record, name: str) -> None:
        label = msgspec.json.encode(_Label(name, record.title, record.budget))
        write_atomically(self._path(record.id, ".label"), label)

    def _listed(self, run: str, stamp: tuple[int, int]) -> Record:
        label = _Label(run, run)
        with contextlib.suppress(OSError, ValueError):
            label = msgspec.json.decode(self._path(run, ".label").read_bytes(), type=_Label)
        record = Record(run, label.name, label.title, "done", stamp=stamp, created=stamp[0] / 1e9)
        try:
            head = msgspec.json.decode(self._path(run).read_bytes(), type=_Head)
        except (OSError, ValueError, RecursionError) as error:
            record.state, record.caption = "damaged", f"{run}.json is not a readable run: {error}"
            return record
        record.caption = outcome(len(head.points), head.status, head.seconds)
        record.problem_key = problem_key(head.problem)
        record.budget = label.budget
        _describe(record, head)
        record.revision = stamp[0] // 1_000_000 or 1
        return record


def title_of(problem: Problem, otherwise: str) -> str:
    name = (problem.origin and problem.origin.name) or otherwise
    return " ".join(name.split())[:LONGEST_NAME] or "Untitled"


def _describe(record: Record, result: Result | _Head) -> None:
    record.goal_key = goal_key(result.objectives, result.weights, result.limits)
    record.status, record.limits = result.status, result.limits
    record.reason = " ".join(result.notes) if record.has_no_plan else ""


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
