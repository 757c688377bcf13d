"""How problems, results and progress show in a notebook. Users' text is always escaped."""

import sys
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

_ROWS_AT_EACH_END = 6
_MOST_LETTERS = 70


def html_table(caption: str, rows: Sequence[Mapping[str, Any]], notes: Sequence[str] = ()) -> str:
    """A short table: of many rows, the first and the last few."""
    ends, skipped = _ROWS_AT_EACH_END, len(rows) - 2 * _ROWS_AT_EACH_END
    lines = [_row("th", list(rows[0]))] if rows else []
    for index, row in enumerate(rows):
        if index < ends or index >= len(rows) - ends:
            lines.append(_row("td", list(row.values())))
        elif index == ends:
            lines.append(f'<tr><td colspan="{len(row)}">… {skipped:,} more rows</td></tr>')
    remarks = "".join(f"<p><small>{escape(note)}</small></p>" for note in notes)
    return f"<div><p><b>{escape(caption)}</b></p><table>{''.join(lines)}</table>{remarks}</div>"


def _row(tag: str, cells: Sequence[Any]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells) + "</tr>"


def _text(cell: Any) -> str:
    text = "" if cell is None else f"{cell:.7g}" if isinstance(cell, float) else str(cell)
    text = text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1] + "…"
    return escape(text).replace("$", "<span>$</span>")  # or two prices would make a formula


class ProgressBar:
    """The callback behind `progress=True`: a bar in a notebook, else a line on standard error."""

    def __init__(self) -> None:
        ipython = sys.modules.get("IPython")
        self._in_notebook = hasattr(ipython and ipython.get_ipython(), "kernel")
        self._handle: Any = None

    def __call__(self, progress: Any) -> None:
        stage = "compiling" if progress.compiling else progress.stage
        words = f"{progress.seconds:.1f} s, {progress.points:,} points, {stage}".rstrip(", ")
        if self._in_notebook:
            html = f'<progress value="{progress.fraction:.3f}"></progress> {escape(words)}'
            self._show({"text/html": html, "text/plain": words})
        elif progress.stage == "done" or sys.stderr.isatty():
            end = "\n" * (progress.stage == "done")
            print(f"\r{progress.fraction:4.0%} {words:<70}", end=end, file=sys.stderr, flush=True)

    def _show(self, bundle: dict[str, str]) -> None:
        if self._handle is None:
            self._handle = sys.modules["IPython"].display.display(bundle, raw=True, display_id=True)
        else:
            self._handle.update(bundle, raw=True)
