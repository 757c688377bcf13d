"""The order of units at each process, as coloured strips."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from frontier.core.layout import Day, MarkRow, Strip, Unit
from frontier.plots.strip_marks import MarkRows, periods
from frontier.plots.style import (
    GREY,
    Trace,
    coloured_cells,
    ink_on,
    legend_height,
    literal,
    new_figure,
    number,
    product_colours,
    product_legend,
    row_axis,
    short,
    titled,
)

_MOST_CELLS_NAMED = 30_000
_MOST_POSITIONS_APART = 120
_LETTERS_ACROSS = 75
_MARK_ROW_HEIGHT = 18
_CAPTION_HEIGHT = 16


def strips_figure(
    strips: Sequence[Strip],
    marks: Sequence[MarkRow] = (),
    frozen: int = 0,
    days: Sequence[Day] = (),
) -> go.Figure:
    """Units take the colour of their setup group, if they have one."""
    colours = product_colours(_paint(unit) for strip in strips for unit in strip.units)
    length = max(len(strip.units) for strip in strips)
    row_height = 52 if len(strips) <= 4 else 40 if len(strips) <= 20 else 24
    rows = MarkRows(marks, length, len(strips) - 0.5, _MARK_ROW_HEIGHT / row_height)
    top = -0.5 - _CAPTION_HEIGHT / row_height * (bool(frozen) + bool(days))
    traces = [
        _cells(strips, colours, length),
        *_letters(strips, colours, length),
        *product_legend(colours),
        *_moved(strips, length),
        *rows.traces(),
    ]
    axis = row_axis([*(_row_label(strip, row_height) for strip in strips), *rows.labels()])
    return new_figure(
        traces,
        height=int(64 + legend_height(traces) + row_height * (rows.bottom - top)),
        showlegend=True,
        legend={"itemclick": False, "itemdoubleclick": False},
        xaxis=titled("Position", range=[0.5, length + 0.5], showgrid=False)
        | ({"dtick": 1} if length <= 20 else {}),
        yaxis=axis
        | {"tickvals": [*range(len(strips)), *rows.middles], "range": [rows.bottom, top]},
        **periods(frozen, days, length, len(strips) - 0.5),
    )


def _paint(unit: Unit) -> str:
    return unit.group or unit.product


def unit_text(unit: Unit) -> str:
    """A unit as hover text."""
    if unit.order is None:
        return literal(unit.name if unit.group is None else f"{unit.name} ({unit.group})")
    return literal(f"{number(unit.quantity)} × {unit.product} for {unit.order}")


def _row_label(strip: Strip, row_height: int) -> str:
    count = len(strip.setups)
    setups = f"<br>{count:,} setup{'s' * (count != 1)}" if count and row_height >= 40 else ""
    return f"<b>{short(strip.name)}</b>{setups}"


def _cells(strips: Sequence[Strip], colours: dict[str, str], length: int) -> Trace:
    """Every other row of the heatmap is empty, and leaves room for the marks of moved units."""
    index = {name: at for at, name in enumerate(colours)}
    cells = np.full((2 * len(strips) - 1, length), np.nan, dtype=np.float32)
    for row, strip in enumerate(strips):
        cells[2 * row, : len(strip.units)] = [index[_paint(unit)] for unit in strip.units]
    hover: Trace = {"hovertemplate": "Position %{x:,}<extra></extra>"}
    if len(strips) * length <= _MOST_CELLS_NAMED:
        text = np.full(cells.shape, "", dtype=object)
        for row, strip in enumerate(strips):
            text[2 * row, : len(strip.units)] = [
                unit_text(unit) + ", after a setup" * (at in strip.setups)
                for at, unit in enumerate(strip.units)
            ]
        hover = {"text": text, "hovertemplate": "Position %{x:,}: %{text}<extra></extra>"}
    return coloured_cells(
        list(colours.values()),
        z=cells,
        x0=1,
        dx=1,
        y=[row + side for row in range(len(strips)) for side in (-0.3, 0.36)],
        xgap=1 if length <= _MOST_POSITIONS_APART else 0,
        **hover,
    )


def _letters(strips: Sequence[Strip], colours: dict[str, str], length: int) -> list[Trace]:
    """The product's name on each run of units that is wide enough for it."""
    labels = []
    for row, strip in enumerate(strips):
        start = 0
        for end, unit in enumerate(strip.units, 1):
            name = _paint(unit)
            if end == len(strip.units) or _paint(strip.units[end]) != name:
                cells_needed = length * (len(name) + 1) / _LETTERS_ACROSS
                middle = (start + end + 1) / 2
                if cells_needed <= end - start:
                    across = middle if cells_needed > 1 else int(middle)
                    labels.append((across, row + 0.03, name))
                start = end
    if not labels:
        return []
    middles, down, products = zip(*labels, strict=True)
    return [
        {
            "type": "scatter",
            "x": middles,
            "y": down,
            "mode": "text",
            "text": [literal(name) for name in products],
            "textfont": {"size": 11, "color": [ink_on(colours[name]) for name in products]},
            "hoverinfo": "skip",
            "showlegend": False,
        }
    ]


def _moved(strips: Sequence[Strip], length: int) -> list[Trace]:
    spots = [(at + 1, row - 0.42) for row, strip in enumerate(strips) for at in sorted(strip.moved)]
    if not spots:
        return []
    across, down = zip(*spots, strict=True)
    size = 9 if length <= _MOST_POSITIONS_APART else 5
    return [
        {
            "type": "scatter",
            "x": across,
            "y": down,
            "name": "Moved by the buffer",
            "mode": "markers",
            "marker": {"symbol": "triangle-down", "size": size, "color": GREY},
            "cliponaxis": False,
            "hovertemplate": "Position %{x:,}: held back in the buffer<extra></extra>",
        }
    ]
