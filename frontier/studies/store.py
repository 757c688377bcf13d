"""A study's folder: one file for each finished task, written whole or not at all."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from frontier.core.errors import InputError
from frontier.core.frozen import plain
from frontier.core.problem import FORMAT
from frontier.files.disk import write_atomically
from frontier.files.writer import check_output
from frontier.problems.registry import check_format
from frontier.studies.study import Row, Task

OUTPUTS = ("runs.csv", "summary.txt", "report.html")


class Store:
    def __init__(self, folder: Path, study: str, tasks: Sequence[Task], design: int = 1) -> None:
        """Open or create the folder, and refuse one that holds results of other settings."""
        self._folder = folder / "tasks"
        self._study, self._design = study, design
        self.rows: dict[str, list[Row]] = {}
        self.earlier: dict[int, list[list[Row]]] = {}
        """By design, the rows of each task that an earlier design of the study stored."""
        if not self._folder.is_dir() and any((folder / name).exists() for name in OUTPUTS):
            raise InputError(f"{folder} holds files that a study would replace. Use a new folder.")
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot create the folder {folder}: {error.strerror}.") from None
        check_output(folder / OUTPUTS[0])
        wanted = {task.key: _as_stored(task.arguments) for task in tasks}
        if len(wanted) != len(tasks):
            raise RuntimeError(f"Two tasks of the study {study} share a key.")
        for record in filter(None, map(_read, sorted(self._folder.glob("*.json")))):
            stored = record.get("design", 1)
            if record["study"] == study and stored in range(1, design):
                self.earlier.setdefault(stored, []).append(record["rows"])
                continue
            same_study = (record["study"], stored) == (study, design)
            if not same_study or wanted.get(record["key"]) != record["arguments"]:
                raise InputError(
                    f"{folder} holds results of other settings (study {record['study']}, task "
                    f"{record['key']!r}), which would not mix with these. Use another folder."
                )
            self.rows[record["key"]] = record["rows"]

    def save(self, task: Task, rows: list[Row]) -> None:
        record = _as_stored(
            {
                "format": FORMAT,
                "study": self._study,
                "design": self._design,
                "key": task.key,
                "arguments": task.arguments,
                "rows": rows,
            }
        )
        label = task.key if self._design == 1 else f"{self._design}: {task.key}"
        name = hashlib.sha256(label.encode()).hexdigest()[:20]
        write_atomically(self._folder / f"{name}.json", json.dumps(record).encode())
        self.rows[task.key] = record["rows"]


def _as_stored(data: Any) -> Any:
    return json.loads(json.dumps(data, default=plain))


def _read(path: Path) -> dict[str, Any] | None:
    """A stored task; None if the file is damaged, so that its task runs again."""
    try:
        record = json.loads(path.read_bytes())
    except ValueError:
        return None
    if not isinstance(record, dict):
        return None
    check_format(record)
    return record if {"study", "key", "arguments", "rows"} <= record.keys() else None
