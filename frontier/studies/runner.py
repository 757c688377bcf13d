"""The one runner behind every study."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, get_args

import pandas as pd

from frontier.core.errors import InputError, unknown
from frontier.files.disk import write_atomically
from frontier.files.formats.delimited import csv_bytes
from frontier.plots.page import Heading, html_page
from frontier.studies.catalog import find_study
from frontier.studies.executor import executor
from frontier.studies.store import OUTPUTS, Store
from frontier.studies.study import Section, Size, Study, Task


@dataclass(frozen=True)
class Outcome:
    runs: Any = field(repr=False)
    """A pandas DataFrame with a row for each run."""
    summary: str = field(repr=False)
    folder: Path


def run_study(
    study: Study | str | Path,
    folder: str | Path,
    *,
    size: Size = "default",
    only: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Outcome:
    """Run what is not yet stored in the folder, then write runs.csv, summary.txt and report.html.

    `study` is a name, an experiment's file, or what `experiment` returns. `progress` receives the
    number of tasks done and of all tasks. `only` keeps the speed study to the cases whose names
    hold this text.
    """
    if size not in get_args(Size):
        raise unknown("size", size, get_args(Size))
    study = study if isinstance(study, Study) else find_study(study)
    if study.alone and (scheduler is not None or (workers or 1) > 1):
        raise InputError(f"The {study.name} study times each run alone. Leave out the workers.")
    folder, tasks = Path(folder), study.tasks(size)
    chosen = tasks if only is None else _matching(study, tasks, only)
    store = Store(folder, study.name, tasks, study.design)
    tasks, earlier = chosen, sum(map(len, store.earlier.values()))
    notices = _keep_earlier(folder, store)

    def report() -> None:
        if progress:
            progress(earlier + sum(task.key in store.rows for task in tasks), earlier + len(tasks))

    report()
    if pending := [task for task in tasks if task.key not in store.rows]:
        _run(pending, store, report, None if study.alone else workers, scheduler)

    rows = pd.DataFrame([row for task in tasks for row in store.rows[task.key]])
    runs = _public(rows)
    write_atomically(folder / OUTPUTS[0], _csv(runs))
    sections = [*notices, *study.report(rows, size)]
    title = f"{study.name}: {len(runs):,} runs" + ("" if size == "default" else f" ({size})")
    summary = "\n\n".join([title, *filter(None, map(_text, sections))])
    write_atomically(folder / OUTPUTS[1], f"{summary}\n".encode())
    blocks = [(Heading(part.title), part.text, part.table, part.figure) for part in sections]
    page = html_page(title, [block for group in blocks for block in group])
    write_atomically(folder / OUTPUTS[2], page.encode())
    return Outcome(runs, summary, folder)


def _keep_earlier(folder: Path, store: Store) -> list[Section]:
    """Give each earlier design's runs, and what was written from them, a folder of their own."""
    notices = []
    for design, tasks in store.earlier.items():
        place, rows = folder / f"design-{design}", [row for task in tasks for row in task]
        place.mkdir(exist_ok=True)
        if not store.rows and design == max(store.earlier):
            for name in OUTPUTS:
                if (folder / name).exists():
                    write_atomically(place / name, (folder / name).read_bytes())
        if not (place / OUTPUTS[0]).exists():
            write_atomically(place / OUTPUTS[0], _csv(_public(pd.DataFrame(rows))))
        text = (
            f"The folder also holds {len(rows):,} run(s) of an earlier design of this study. They "
            f"are kept in {place.name}, and are in none of the figures below."
        )
        notices.append(Section("Earlier runs", text))
    return notices


def _public(rows: Any) -> Any:
    return rows.drop(columns=[name for name in rows if name.startswith("_")])


def _matching(study: Study, tasks: Sequence[Task], text: str) -> list[Task]:
    if not study.alone:
        raise InputError(f"The report of {study.name} needs all its runs. Leave out --only.")
    if not (chosen := [task for task in tasks if text.casefold() in task.key.casefold()]):
        raise unknown("case", text, dict.fromkeys(task.key.split("/")[0] for task in tasks))
    return chosen


def _run(
    pending: Sequence[Task],
    store: Store,
    report: Callable[[], None],
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Run and store tasks. One that fails is reported at the end, and harms no other."""
    failures: dict[str, Exception] = {}
    by_key = {task.key: task for task in pending}
    with executor(workers, scheduler) as execute:
        for wave in (False, True):
            jobs = {
                task.key: partial(task.function, **task.arguments, **_needed(task, store))
                for task in pending
                if (task.needs is not None) == wave and task.needs not in failures
            }
            for key, outcome in execute(jobs):
                if isinstance(outcome, Exception):
                    failures[key] = outcome
                else:
                    store.save(by_key[key], outcome)
                    report()
    for key, failure in failures.items():
        if isinstance(failure, InputError):
            raise InputError(f"The task {key!r} failed; the others are stored. {failure}")
        raise failure


def _needed(task: Task, store: Store) -> dict[str, Any]:
    return {} if task.needs is None else {"needed": store.rows[task.needs]}


def _csv(runs: Any) -> bytes:
    cells = runs.astype(object).where(runs.notna(), None)
    return csv_bytes([list(runs), *cells.itertuples(index=False)])


def _text(section: Section) -> str:
    parts = [textwrap.fill(line, 100) for line in section.text.splitlines()]
    if section.table is not None:
        parts.append(section.table.to_string(index=False, na_rep="-", float_format=_number))
    return "\n".join([section.title, "-" * len(section.title), *parts]) if parts else ""


def _number(value: float) -> str:
    if 0 < abs(value) < 0.001:
        return f"{value:.1e}"
    return f"{value:.4f}".rstrip("0").rstrip(".")
