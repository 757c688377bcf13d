"""How files with certain headings are to be read, kept in the workspace across restarts."""

import contextlib
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path

import msgspec

from frontier.files.disk import write_atomically

LASTING = ("columns", "products_in", "kind", "per_day", "workdays", "date_order", "decimal")
"""The options that hold for tomorrow's file too. The first day or a frozen start does not."""

_FILE = ".read-options.json"  # a hidden file is not taken for a run
_MOST_KEPT = 200


class _Entry(msgspec.Struct):
    headings: tuple[str, ...]
    options: dict[str, str]


class RememberedOptions:
    def __init__(self, folder: Path) -> None:
        self._path = folder / _FILE
        self._lock = threading.Lock()

    def get(self, headings: Sequence[str]) -> dict[str, str]:
        found = next((e.options for e in self._entries() if e.headings == tuple(headings)), {})
        return {name: text for name, text in found.items() if name in LASTING}

    def put(self, headings: Sequence[str], options: Mapping[str, str]) -> None:
        """Without any lasting option, the headings are forgotten."""
        lasting = {name: text for name, text in options.items() if name in LASTING}
        with self._lock:
            if lasting != self.get(headings):
                entries = [e for e in self._entries() if e.headings != tuple(headings)]
                entries += [_Entry(tuple(headings), lasting)] * bool(lasting)
                write_atomically(self._path, msgspec.json.encode(entries[-_MOST_KEPT:]))

    def _entries(self) -> list[_Entry]:
        with contextlib.suppress(OSError, ValueError):
            return msgspec.json.decode(self._path.read_bytes(), type=list[_Entry])
        return []
