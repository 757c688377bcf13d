"""A stopwatch that stands still while numba compiles or loads a kernel."""

import threading
import time
from typing import Any


class _Spans:
    """Total time during which at least one span was open."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._since = 0.0
        self._closed = 0.0
        self.open = 0

    def start(self, event: Any) -> None:
        with self._lock:
            if not self.open:
                self._since = time.perf_counter()
            self.open += 1

    def end(self, event: Any) -> None:
        with self._lock:
            self.open = max(0, self.open - 1)
            if not self.open:
                self._closed += time.perf_counter() - self._since

    def time_outside(self) -> float:
        with self._lock:
            return (self._since if self.open else time.perf_counter()) - self._closed


_preparing = _Spans()
_compiling = _Spans()


def watch_compiler() -> None:
    """Subscribe to numba's events. Called once, when the first kernel is defined."""
    from numba.core import event

    for name, spans in (("numba:compiler_lock", _preparing), ("numba:compile", _compiling)):
        methods = {"on_start": spans.start, "on_end": spans.end}
        event.register(name, type("Watcher", (event.Listener,), methods)())


def search_time() -> float:
    """Seconds since an arbitrary moment, without those spent preparing kernels."""
    return _preparing.time_outside()


def is_compiling() -> bool:
    return _compiling.open > 0
