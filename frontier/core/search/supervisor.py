"""Runs a search in a thread of its own, so that time limits, progress and Ctrl-C always work."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from frontier.core.comparison import Comparison
from frontier.core.frozen import plain
from frontier.core.goal import in_words
from frontier.core.problem import Problem
from frontier.core.resources import free_memory
from frontier.core.result import Result
from frontier.core.run import Run

_TICK = 0.01
_PROGRESS_EVERY = 0.1
_PATIENCE_AFTER_INTERRUPT = 2.0
_MEMORY_RESERVE = 100_000_000
"""Bytes kept free, to hand the result over and write it."""
_OUT_OF_MEMORY = "Memory ran short, so the search stopped early: this is the frontier so far."


@dataclass(frozen=True)
class Progress:
    """What a progress callback receives. The callback returns True to stop the run."""

    seconds: float
    fraction: float
    """From 0 to 1, by the time limit or the search's own count, whichever is further."""
    stage: str
    points: int
    compiling: bool
    _snapshot: Callable[[], Result] = field(repr=False)

    def result(self) -> Result:
        """The frontier so far."""
        return self._snapshot()


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `result` holds the frontier so far.

    In `compare`, `comparison` holds the runs that had finished, if any had.
    """

    def __init__(self, result: Result, comparison: Comparison | None = None) -> None:
        super().__init__()
        self.result, self.comparison = result, comparison

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result, self.comparison)


class Supervisor:
    def __init__(self, run: Run[Problem], algorithm: str, settings: object) -> None:
        self._run = run
        self._algorithm = algorithm
        self._settings = plain(settings)
        self._history: list[tuple[float, float, float]] = []
        self._recorded: set[tuple[float, float]] = set()
        self._next_record = 0.0

    def supervise(
        self, search: Callable[[], None], progress: Callable[[Progress], object] | None
    ) -> Result:
        run, done = self._run, threading.Event()
        failures: list[BaseException] = []

        def work() -> None:
            run.clock.adopt_thread()
            try:
                search()
            except MemoryError:
                run.note(_OUT_OF_MEMORY)
            except BaseException as failure:
                if "can't start new thread" in str(failure):  # no room for its stack
                    run.note(_OUT_OF_MEMORY)
                else:
                    failures.append(failure)
            finally:
                done.set()

        try:
            threading.Thread(target=work, name="frontier-search", daemon=True).start()
            self._watch(done, progress)
        except KeyboardInterrupt:
            run.stop()
            done.wait(_PATIENCE_AFTER_INTERRUPT)
            run.note("Interrupted: this is the frontier so far.")
            raise Interrupted(self._finish()) from None
        finally:
            run.stop()
        if failures:
            raise failures[0]
        result = self._finish()
        if progress:
            progress(
                Progress(result.seconds, 1.0, "done", len(result.points), False, lambda: result)
            )
        return result

    def _watch(self, done: threading.Event, progress: Callable[[Progress], object] | None) -> None:
        run, reported = self._run, time.monotonic()
        while not done.wait(_TICK):
            run.enforce_deadlines()
            if run.seconds >= self._next_record:
                self._record()
            if time.monotonic() - reported >= _PROGRESS_EVERY:
                if not run.stopped and free_memory() < _MEMORY_RESERVE:
                    run.note(_OUT_OF_MEMORY)
                    run.stop()
                answer = progress(self._progress()) if progress else None
                # Only a truth value counts: `lambda now: file.write(...)` returns a number.
                if (answer is True or answer is np.True_) and not run.stopped:
                    run.note("Stopped early: this is the frontier so far.")
                    run.stop()
                reported = time.monotonic()

    def _progress(self) -> Progress:
        run = self._run
        seconds = run.seconds
        fraction = max(run.journal.fraction, seconds / max(seconds + run.remaining, 1e-9))
        points = len(run.state.archive.levels)
        compiling = run.clock.is_compiling
        return Progress(
            seconds, min(fraction, 1.0), run.journal.stage, points, compiling, self._snapshot
        )

    def _record(self) -> None:
        """Log new Pareto points, ever less often, so that the history stays small."""
        run, goal = self._run, self._run.goal
        seconds = run.seconds
        with run.state.lock:
            now = run.state.pareto()
        for level, value in now:
            if (level, value) not in self._recorded:
                shown = goal.value_scale.value(value)
                at = goal.level_scale.value(level) if goal.is_pair else shown
                self._history.append((round(seconds, 4), at, shown))
        self._recorded = set(now)
        self._next_record = seconds * 1.4

    def _finish(self) -> Result:
        run = self._run
        if not run.entries() and not run.is_optimal:
            starts = run.problem.starting_points()
            if run.offer(starts[run.problem.feasible(starts)]):
                run.note(
                    "The search ended before it had a plan, so simple starting plans are shown."
                )
        if not run.entries():
            run.journal.notes.insert(0, _why_no_plan(run))
        self._record()
        return self._snapshot()

    def _snapshot(self) -> Result:
        run = self._run
        return Result(
            problem=run.problem,
            objectives=run.goal.objectives,
            all_levels=run.goal.all_levels,
            weights=run.goal.weights,
            algorithm=self._algorithm,
            settings=self._settings,
            seed=run.seed,
            seconds=run.seconds,
            notes=tuple(run.journal.notes),
            details=plain(dict(run.journal.details)),
            history=tuple(self._history),
            **run.state.result_fields(),
        )


def _why_no_plan(run: Run[Problem]) -> str:
    limits, nearest = run.goal.limits, run.state.archive.nearest
    wanted = f"has {in_words(run.goal.shown_limits)}" if limits else "keeps all the rules"
    if limits and not nearest and not run.problem.moves_keep_rules:
        wanted = f"keeps all the rules and {wanted}"
    if run.is_optimal:
        text = f"No plan {wanted}."
    else:
        text = f"No plan was found that {wanted}, but there may be one. Allow more time."
    if nearest:
        values = (f"{n} {at.scale.value(nearest[1][at.column]):.10g}" for n, at in limits.items())
        text += f" The nearest found has {' and '.join(values)}."
    return text
