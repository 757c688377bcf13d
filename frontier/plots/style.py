"""The look that all figures share."""

import html
import math
import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_FLOOR, Decimal
from itertools import cycle
from typing import Any, TypeAlias

import plotly.graph_objects as go

Trace: TypeAlias = dict[str, Any]

FONT = "-apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, 'Liberation Sans', sans-serif"
GREY = "#868e9c"
ALERT = "#d6336c"
FAINT = "rgba(134,142,156,0.16)"
RUN_COLOURS = (
    *("#3b6fe0", "#e8791a", "#12a08a", "#c2479b"),
    *("#8461d9", "#a8921a", "#d9484f", "#2ba3c9"),
)
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "responsive": True,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
}

_PRODUCT_COLOURS = (
    *("#5b8def", "#f2a03d", "#3dbb9d", "#e86a6f", "#a585e6", "#d9c54a", "#58c1e0", "#e88bc4"),
    *("#8fbf55", "#b5866a", "#2f55b0", "#b8600f", "#177a66", "#a8323c", "#6b47b8", "#857414"),
    *("#1f7d9c", "#a8437f", "#527d22", "#6e4b36"),
)
_PAINTS = {
    "white": "#d9d5c7",
    "silver": "#a3adba",
    "grey": "#747c88",
    "gray": "#747c88",
    "black": "#484e59",
    "red": "#dc4c50",
    "blue": "#4479e4",
    "green": "#3fa662",
    "yellow": "#e8cc3c",
    "orange": "#f0923a",
    "brown": "#96684a",
    "beige": "#c9a877",
    "navy": "#2c4494",
    "purple": "#8a5cc9",
    "pink": "#ec93bd",
    "gold": "#c4992a",
}
_LOOKALIKE = 60  # a distance in RGB within which another product would pass for a paint
_MOST_LEGEND_ENTRIES = 24
_LONGEST_LABEL = 56


def new_figure(traces: Sequence[Trace], **layout: Any) -> go.Figure:
    """A figure in the house style. Each keyword is laid over the default of that name."""
    axis = {
        "gridcolor": FAINT,
        "zeroline": False,
        "ticks": "",
        "automargin": True,
        "exponentformat": "SI",
        "separatethousands": True,
        "minorloglabels": "complete",
    }
    defaults: dict[str, Any] = {
        "template": {},
        "font": {"family": FONT, "size": 12, "color": "#4a5261"},
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 8, "r": 16, "t": 28, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hovermode": "closest",
        "modebar": {"bgcolor": "rgba(0,0,0,0)", "color": GREY, "activecolor": RUN_COLOURS[0]},
        "hoverlabel": {"bgcolor": "#232936", "bordercolor": "#232936", "font": {"color": "#fff"}},
        "xaxis": axis,
        "yaxis": axis,
    }
    for key, value in layout.items():
        default = defaults.get(key)
        defaults[key] = default | value if isinstance(default, dict) else value
    return go.Figure(list(traces), defaults)


def titled(text: str, **more: Any) -> dict[str, Any]:
    """An axis with a title."""
    return {"title": {"text": text, "standoff": 10}, **more}


def literal(text: str) -> str:
    """A user's text, safe from being read as Plotly's markup, templates or TeX."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def short(text: str) -> str:
    """Like `literal`, cut to fit an axis or a legend."""
    return literal(text if len(text) <= _LONGEST_LABEL else f"{text[:25]}…{text[-30:]}")


def number(value: float) -> str:
    """A value for reading: thousands separated, and fewer decimals as it grows."""
    if 0 < abs(value) < 1:
        return f"{value:.3g}"
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.2f}".rstrip("0").rstrip(".")


def lower_bound(value: float) -> str:
    """Like `number`, but never rounded up, so that what it claims stays true."""
    exact = Decimal(repr(value))
    places = 0 if abs(value) >= 1e5 else max(2, 2 - exact.adjusted())
    return number(float(exact.quantize(Decimal(1).scaleb(-places), ROUND_FLOOR)))


def run_colour(index: int) -> str:
    return RUN_COLOURS[index % len(RUN_COLOURS)]


def translucent(colour: str, opacity: float) -> str:
    return "rgba({},{},{},{})".format(*_rgb(colour), opacity)


def product_colours(products: Iterable[str]) -> dict[str, str]:
    """A colour for each product, the same in every plan. Paints get their own colours."""
    names = sorted(set(products), key=_natural)
    paints: dict[str, str] = {}
    for name in names:
        paint = _PAINTS.get(name.strip().lower())
        if paint and paint not in paints.values():
            paints[name] = paint
    free = [
        colour
        for colour in _PRODUCT_COLOURS
        if all(math.dist(_rgb(colour), _rgb(paint)) > _LOOKALIKE for paint in paints.values())
    ]
    others = cycle(free or _PRODUCT_COLOURS)
    return {name: paints.get(name) or next(others) for name in names}


def _rgb(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])


def ink_on(colour: str) -> str:
    """Dark or white, whichever reads better on a colour."""
    red, green, blue = _rgb(colour)
    return "#1c2230" if 0.3 * red + 0.59 * green + 0.11 * blue > 135 else "#ffffff"


def legend_entry(name: str, **marker: Any) -> Trace:
    """An entry of the legend that draws nothing."""
    return {
        "type": "scatter",
        "x": [None],
        "y": [None],
        "mode": "markers",
        "name": name,
        "marker": {"size": 10, "symbol": "square"} | marker,
        "hoverinfo": "skip",
    }


def product_legend(colours: dict[str, str]) -> list[Trace]:
    if len(colours) > _MOST_LEGEND_ENTRIES:
        return []
    return [legend_entry(short(name), color=colour) for name, colour in colours.items()]


def legend_height(traces: Sequence[Trace]) -> int:
    """Pixels that a legend of these traces needs in a figure of modest width."""
    names = [trace["name"] for trace in traces if "name" in trace]
    per_row = max(1, 600 // (45 + 7 * max(map(len, names), default=0)))
    return 20 * -(-len(names) // per_row)


def coloured_cells(colours: Sequence[str], **heatmap: Any) -> Trace:
    """A heatmap whose `z` holds indices into `colours`. It draws thousands of cells at once."""
    count = len(colours)
    scale = [[(at + side) / count, colour] for at, colour in enumerate(colours) for side in (0, 1)]
    return {
        "type": "heatmap",
        "colorscale": scale,
        "zmin": -0.5,
        "zmax": count - 0.5,
        "showscale": False,
        "hoverongaps": False,
        **heatmap,
    }


def row_axis(labels: Sequence[str], top: float = -0.5) -> dict[str, Any]:
    """A vertical axis of named rows 0, 1, ... from the top down."""
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": list(labels),
        "range": [len(labels) - 0.5, top],
        "showgrid": False,
        "fixedrange": True,
        "ticklabelstandoff": 6,
    }


def _natural(name: str) -> list[tuple[int, str]]:
    """A sort key that puts J2 before J10."""
    return [(len(part) * part.isdecimal(), part) for part in re.split(r"(\d+)", name)]
