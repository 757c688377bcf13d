"""Each product's cumulative output against its ideal line."""

from itertools import accumulate

import plotly.graph_objects as go

from frontier.core.even_mix import amounts_used
from frontier.core.layout import Layout
from frontier.plots.style import (
    GREY,
    Trace,
    legend_height,
    new_figure,
    product_colours,
    short,
    titled,
)

_MOST_PRODUCTS = 24


def output_figure(layout: Layout) -> go.Figure:
    """Of very many products or parts, only those with the most units are drawn."""
    output, positions = layout.output, amounts_used(layout)
    largest = sorted(positions, key=lambda name: -len(positions[name]))[:_MOST_PRODUCTS]
    traces: list[Trace] = []
    ideal_across: list[float | None] = []
    ideal_up: list[float | None] = []
    for name, colour in product_colours(positions).items():
        if name in largest:
            made = list(accumulate(positions[name].values()))
            ideal_across += [0, len(output), None]
            ideal_up += [0, made[-1], None]
            traces.append(
                {
                    "type": "scatter",
                    "x": [0, *(at + 1 for at in positions[name]), len(output)],
                    "y": [0, *made, made[-1]],
                    "name": short(name),
                    "mode": "lines",
                    "line": {"color": colour, "width": 2, "shape": "hv"},
                    "hovertemplate": f"{short(name)}: %{{y:,}} by position %{{x:,}}<extra></extra>",
                }
            )
    ideal = {
        "type": "scatter",
        "x": ideal_across,
        "y": ideal_up,
        "name": "Ideal",
        "legendrank": 2000,
        "mode": "lines",
        "line": {"color": GREY, "width": 1, "dash": "dot"},
        "hoverinfo": "skip",
    }
    title, things = ("Units made", "products") if layout.parts is None else ("Parts used", "parts")
    some = f" ({len(largest)} largest {things})" if len(largest) < len(positions) else ""
    return new_figure(
        [ideal, *traces],
        height=280 + legend_height([ideal, *traces]),
        xaxis=titled("Position", range=[0, len(output)]),
        yaxis=titled(title + some, rangemode="tozero"),
    )
