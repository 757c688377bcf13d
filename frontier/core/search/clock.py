"""A run's stopwatch, which stands still while one of its own threads waits for the compiler."""

import threading
import time
from typing import Any


class Clock:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._origin = self._paused_at = time.perf_counter()
        self._waiting = 0

    def adopt_thread(self) -> None:
        """Let the calling thread's compiling stop this clock, and no other."""
        _thread.clock = self

    def seconds(self) -> float:
        with self._lock:
            return (self._paused_at if self._waiting else time.perf_counter()) - self._origin

    @property
    def is_compiling(self) -> bool:
        """Loading a kernel from the cache stops the clock too, but is over too soon to mention."""
        return bool(self._waiting and _compilations)

    def pause(self) -> None:
        with self._lock:
            if not self._waiting:
                self._paused_at = time.perf_counter()
            self._waiting += 1

    def resume(self) -> None:
        with self._lock:
            self._waiting -= 1
            if not self._waiting:
                self._origin += time.perf_counter() - self._paused_at


class _Thread(threading.local):
    def __init__(self) -> None:
        self.clock: Clock | None = None
        self.paused: list[Clock | None] = []


_thread = _Thread()
_compilations: list[None] = []


def watch_compiler() -> None:
    """Subscribe to numba's events. Called once, when the first kernel is defined."""
    from numba.core import event

    class Waiting(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            _thread.paused.append(_thread.clock)
            if _thread.clock:
                _thread.clock.pause()

        def on_end(self, _: Any) -> None:
            if _thread.paused and (clock := _thread.paused.pop()):
                clock.resume()

    class Compiling(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            _compilations.append(None)

        def on_end(self, _: Any) -> None:
            del _compilations[-1:]

    event.register("numba:compiler_lock", Waiting())
    event.register("numba:compile", Compiling())
