"""How fast each run approaches the reference."""

from collections.abc import Sequence

import plotly.graph_objects as go

from frontier.core.measures import hypervolume_over_time
from frontier.core.result import Result
from frontier.plots.runs import Results, Series, line_up
from frontier.plots.style import Trace, new_figure, short, titled

_FIRST_MOMENT = 0.001  # the time axis is logarithmic


def plot_hypervolume(results: Results, reference: Result | None = None) -> go.Figure:
    """Hypervolume over time. Without a reference, runs are judged by the best of them."""
    return hypervolume_figure(line_up(results, [reference]))


def hypervolume_figure(series: Sequence[Series]) -> go.Figure:
    return new_figure(
        [_curve(one) for one in series if one.result.history and one.result.points],
        height=340,
        showlegend=True,
        xaxis=titled("Seconds", type="log", exponentformat="none"),
        yaxis=titled("Hypervolume ratio", tickformat=".2~%"),
    )


def _curve(one: Series) -> Trace:
    curve = hypervolume_over_time(one.result, one.reference or one.result)
    curve.append((max(one.result.seconds, curve[-1][0]), curve[-1][1]))
    return {
        "type": "scatter",
        "x": [max(seconds, _FIRST_MOMENT) for seconds, _ in curve],
        "y": [share for _, share in curve],
        "name": short(one.name),
        "mode": "lines+markers",
        "line": {"color": one.colour, "width": 2, "shape": "hv"},
        "marker": {"size": [0] * (len(curve) - 1) + [8], "opacity": 1, "line": {"width": 0}},
        "hovertemplate": f"{short(one.name)}<br>%{{y:.2%}} after %{{x:.3~r}} s<extra></extra>",
    }
