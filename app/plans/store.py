"""The planner's own plans, each a small file in the workspace's folder `plans`."""

import logging
import secrets
import threading
import time
from pathlib import Path
from typing import Any

import msgspec

from frontier.core.errors import InputError
from frontier.core.problem import FORMAT
from frontier.files.disk import write_atomically

_log = logging.getLogger(__name__)


class OwnPlan(msgspec.Struct, frozen=True, omit_defaults=True):
    """With its key `solution`, the file is also one that `frontier evaluate` reads."""

    format: int
    title: str
    """The name of its problem. It is offered with every run of that name."""
    name: str
    solution: dict[str, Any]
    created: float = 0.0
    cuts: tuple[int, ...] = ()
    """The positions at which the planner's runs start."""
    locked: int = 0
    start: dict[str, Any] | None = None
    """The plan that it was adjusted from."""
    before: str | None = None
    """If it was planned again from: the run that replaces it. It is then not offered."""
    identifiers: tuple[str | None, ...] = ()
    """With `before`, the order number at each position."""
    notes: tuple[str, ...] = ()
    """With `before`, what was changed."""


class PlanStore:
    """Plans by the names of their files. Shared by all tabs and threads."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._lock = threading.RLock()
        self._plans: dict[str, OwnPlan] = {}
        for path in folder.glob("[!.]*.json"):
            try:
                self._plans[path.stem] = msgspec.json.decode(path.read_bytes(), type=OwnPlan)
            except (OSError, ValueError, RecursionError) as error:
                _log.warning("%s is not a readable plan, and is left out: %s", path, error)

    def get(self, key: str | None) -> OwnPlan | None:
        return self._plans.get(key or "")

    def offered(self, title: str) -> dict[str, OwnPlan]:
        """The plans for a problem of this name, the oldest first."""
        plans = sorted(self._plans.copy().items(), key=lambda item: item[1].created)
        return {key: plan for key, plan in plans if plan.title == title and not plan.before}

    def replaced_by(self, run: str) -> OwnPlan | None:
        return next((plan for plan in self._plans.copy().values() if plan.before == run), None)

    def forget_run(self, run: str) -> None:
        """Delete the plan that was kept only to be set against this run."""
        for key, plan in self._plans.copy().items():
            if plan.before == run:
                self.delete(key)

    def add(self, title: str, name: str | None, solution: dict[str, Any], **more: Any) -> str:
        """Keep a new plan and return its key. Without a name it is "Adjusted 1", 2, ..."""
        key = f"{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(3)}"
        with self._lock:
            taken = {plan.name for plan in self.offered(title).values()}
            numbered = (f"Adjusted {number}" for number in range(1, len(taken) + 2))
            name = name or next(free for free in numbered if free not in taken)
            self._write(key, OwnPlan(FORMAT, title, name, solution, time.time(), **more))
        return key

    def change(self, key: str, **changes: Any) -> None:
        with self._lock:
            self._write(key, msgspec.structs.replace(self._plans[key], **changes))

    def delete(self, key: str) -> None:
        with self._lock:
            if key in self._plans:
                try:
                    (self._folder / f"{key}.json").unlink(missing_ok=True)
                except OSError as error:
                    raise InputError(f"Cannot delete {error.filename}: {error.strerror}.") from None
                del self._plans[key]

    def _write(self, key: str, plan: OwnPlan) -> None:
        try:
            self._folder.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot keep plans in {self._folder}: {error.strerror}.") from None
        write_atomically(self._folder / f"{key}.json", msgspec.json.encode(plan))
        self._plans[key] = plan
