"""Tables and progress in the terminal. Users' text is never read as markup."""

import csv
import io
import json
import math
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from frontier.cli.common import Format, say

if TYPE_CHECKING:
    from rich.console import Console

    from frontier.core.search.supervisor import Progress

_WIDTH_WHEN_PIPED = 160


def number(value: object) -> str:
    """A cell as text, with enough digits to tell neighbouring points apart."""
    if value is None or value != value:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        if 0 < abs(value) < 1e-4:
            return f"{value:.1e}"
        return f"{value:.4f}".rstrip("0").rstrip(".")
    return str(value)


def table_console() -> "Console":
    from rich.console import Console

    return Console(width=None if sys.stdout.isatty() else _WIDTH_WHEN_PIPED)


def print_table(
    rows: Sequence[Mapping[str, Any]],
    title: str | None = None,
    cut: str | None = None,
    remarks: Sequence[str] = (),
) -> None:
    """Numbers are right-aligned. The column `cut` is shortened to fit; others wrap.

    `remarks` has a line to go under each row, and then no cell is wrapped.
    """
    from rich import box
    from rich.table import Table
    from rich.text import Text

    console = table_console()
    if title:
        console.print(Text(title, style="bold"))
    if not rows:
        return
    cells = [{heading: number(value) for heading, value in row.items()} for row in rows]
    if cut:
        used = sum(
            max(len(heading), *(len(row[heading]) for row in cells)) + 3
            for heading in cells[0]
            if heading != cut
        )
        room = max(12, console.width - used)
        for row in cells:
            row[cut] = row[cut] if len(row[cut]) <= room else row[cut][: room - 3] + "..."
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in rows[0]:
        is_text = any(isinstance(row[heading], str) and row[heading][-1:] != "%" for row in rows)
        table.add_column(
            Text(str(heading)), justify="left" if is_text else "right", overflow="fold"
        )
    for row in cells:
        table.add_row(*map(Text, row.values()))
    if not remarks:
        console.print(table)
        return
    drawn = console.render_lines(table, console.options.update_width(10_000), pad=False)
    lines = ["".join(segment.text for segment in line).rstrip() for line in drawn]
    print(*lines[:2], sep="\n")
    for line, remark in zip(lines[2:], remarks, strict=True):
        wrapped = textwrap.wrap(remark, max(20, console.width - 6), break_on_hyphens=False)
        print(line, *wrapped, sep="\n      ")


def rows_text(rows: Sequence[Mapping[str, Any]], form: Format) -> str:
    """As JSON or CSV, rows that hold our own words and numbers alone.

    Neither format has a word for NaN or infinity, so such a cell is empty.
    """
    rows = [{key: _finite(cell) for key, cell in row.items()} for row in rows]
    if form is Format.JSON:
        return json.dumps(rows, indent=2) + "\n"
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _finite(cell: Any) -> Any:
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


def print_rows(rows: Sequence[Mapping[str, Any]], form: Format) -> None:
    if form is Format.TABLE:
        print_table(rows)
    else:
        print(rows_text(rows, form), end="")


def print_bytes(data: bytes) -> None:
    """Print UTF-8 data as it is, whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(data if data.endswith(b"\n") else data + b"\n")
    sys.stdout.buffer.flush()


def is_live() -> bool:
    return sys.stderr.isatty()


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """A function to call with the fraction done and a few words. Silent unless on a terminal."""
    if not is_live():
        yield lambda fraction, words: None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    console = Console(stderr=True)
    with progress.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=1)
        yield lambda fraction, words: bar.update(task, completed=fraction, description=words)


@contextmanager
def search_progress() -> Iterator[Callable[["Progress"], None]]:
    """A progress callback for `solve`."""
    announced = False

    def report(progress: "Progress") -> None:
        nonlocal announced
        if progress.compiling and not announced:
            announced = True
            say("Compiling the search. This happens once, and the time limit waits for it.")
        stage = "compiling" if progress.compiling else progress.stage
        show(progress.fraction, f"{progress.points} points  {stage}")

    with progress_bar() as show:
        yield report
