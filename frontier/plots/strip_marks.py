"""What is drawn with the strips: rows of marks, the frozen part and the days."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from frontier.core.layout import Day, MarkRow
from frontier.plots.style import ALERT, GREY, Trace, coloured_cells, legend_entry, literal, short

_INK, _MINOR = "#4a5261", "#e8a013"
_LETTERS_ACROSS = 100
_MOST_DAYS = 120


class MarkRows:
    """Rows of a given height, from `top` down, in the units of the vertical axis."""

    def __init__(self, rows: Sequence[MarkRow], length: int, top: float, height: float) -> None:
        self._rows, self._length, self._height = rows, length, height
        self.middles = [top + height * (index + 0.5) for index in range(len(rows))]
        self.bottom = top + height * len(rows)

    def labels(self) -> list[str]:
        return [
            short(row.name) + (f" · <b>{len(row.broken):,} broken</b>" if row.broken else "")
            for row in self._rows
        ]

    def traces(self) -> list[Trace]:
        if not self._rows:
            return []
        return [
            self._cells(),
            legend_entry("Has the part", color=GREY),
            *(self._windows(minor) for minor in (False, True) if self._broken(minor)),
        ]

    def _cells(self) -> Trace:
        """One image for all rows, with an empty row between each two."""
        cells = np.full((2 * len(self._rows) - 1, self._length), np.nan, dtype=np.float32)
        for index, row in enumerate(self._rows):
            cells[2 * index] = 0
            cells[2 * index, list(row.positions)] = 1
        return coloured_cells(
            ["rgba(134,142,156,0.1)", GREY],
            z=cells,
            x0=1,
            dx=1,
            y=[middle + side * self._height for middle in self.middles for side in (-0.35, 0.15)],
            xgap=1 if self._length <= 120 else 0,
            hovertemplate="Position %{x:,}<extra></extra>",
        )

    def _broken(self, minor: bool) -> list[tuple[MarkRow, float]]:
        pairs = zip(self._rows, self.middles, strict=True)
        return [(row, middle) for row, middle in pairs if row.broken and row.minor == minor]

    def _windows(self, minor: bool) -> Trace:
        """A line under each stretch of broken windows. Its ends show even the shortest."""
        across: list[float | None] = []
        down: list[float | None] = []
        texts: list[str] = []
        for row, middle in self._broken(minor):
            for stretch in _merged(row.broken):
                across += [stretch.start + 0.6, stretch.stop + 0.4, None]
                down += [middle + 0.28 * self._height] * 2 + [None]
                places = f"{stretch.start + 1:,} to {stretch.stop:,}"
                texts += [f"{literal(row.name)} is broken within positions {places}"] * 3
        colour = _MINOR if minor else ALERT
        return {
            "type": "scatter",
            "x": across,
            "y": down,
            "name": "Broken, minor" if minor else "Broken",
            "mode": "lines+markers",
            "line": {"color": colour, "width": 5},
            "marker": {"color": colour, "size": 5, "symbol": "square"},
            "hovertext": texts,
            "hoverinfo": "text",
        }


def _merged(windows: Sequence[range]) -> list[range]:
    stretches: list[range] = []
    for window in sorted(windows, key=lambda window: window.start):
        if stretches and window.start < stretches[-1].stop:
            stretches[-1] = range(stretches[-1].start, max(window.stop, stretches[-1].stop))
        else:
            stretches.append(window)
    return stretches


def periods(frozen: int, days: Sequence[Day], length: int, bottom: float) -> dict[str, Any]:
    """The shapes and captions of the frozen part and the days. The strips end at `bottom`."""
    shapes: list[dict[str, Any]] = []
    captions = []
    if frozen:
        box = {"type": "rect", "x0": 0.5, "x1": frozen + 0.5, "y0": -0.42, "y1": bottom - 0.04}
        shapes.append(box | {"line": {"color": _INK, "width": 2}})
        captions.append(_caption(f"<b>Frozen: {frozen:,}</b>", 0, 0))
    free_from = 0.0
    for day in days[:: 1 + len(days) // _MOST_DAYS]:
        if start := day.positions.start:
            line = {"type": "line", "x0": start + 0.5, "x1": start + 0.5, "y0": 0, "y1": 1}
            shapes.append(
                line | {"yref": "paper", "line": {"color": _INK, "width": 1, "dash": "dot"}}
            )
        if start >= free_from:
            captions.append(_caption(literal(day.name), start, 16 * bool(frozen)))
            free_from = start + (len(day.name) + 1) * length / _LETTERS_ACROSS
    return {"shapes": shapes, "annotations": captions}


def _caption(text: str, position: int, lift: int) -> dict[str, Any]:
    return {
        "text": text,
        "x": position + 0.5,
        "y": -0.45,
        "yshift": lift,
        "xanchor": "left",
        "yanchor": "bottom",
        "showarrow": False,
        "font": {"size": 11},
    }
