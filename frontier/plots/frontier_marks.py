"""Named plans beside a frontier, such as today's."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from frontier.plots.axes import Axes, fits, hover_text
from frontier.plots.style import ALERT, Trace, short

Marks: TypeAlias = Mapping[str, Mapping[str, float]]

_MARK_SYMBOLS = ("star", "square", "triangle-up", "pentagon", "hexagram")


def mark_traces(marks: Marks, axes: Axes, levels: Sequence[float]) -> list[Trace]:
    """`levels` are those of the points that are drawn."""
    fitting = {name: values for name, values in marks.items() if fits(values, axes)}
    across = [*levels, *(values[axes[0]] for values in fitting.values())]

    def side(index: int, level: float) -> str:
        """Off the frontier, away from a neighbour's name, and within the chart."""
        share = (level - min(across)) / (max(across) - min(across) or 1)
        if index % 2 and share > 0.1:
            return "bottom left"
        return "top left" if share > 0.7 else "middle right" if index % 2 else "top right"

    return [
        {
            "type": "scatter",
            "x": [values[axes[0]]],
            "y": [values[axes[1]]],
            "name": short(name),
            "mode": "markers+text",
            "text": [short(name)],
            "textposition": side(at, values[axes[0]]),
            "cliponaxis": False,
            "showlegend": False,
            "marker": {
                "symbol": f"{_MARK_SYMBOLS[at % len(_MARK_SYMBOLS)]}-open",
                "size": 15,
                "color": ALERT,
                "line": {"width": 2},
            },
            "hovertemplate": hover_text(name, axes) + "<extra></extra>",
        }
        for at, (name, values) in enumerate(fitting.items())
    ]
