"""A small problem's sequences: the tree that they span, and the table of each one's children."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from frontier.core.errors import InputError
from frontier.core.layout import SequenceGraph
from frontier.core.problem import Problem
from frontier.core.scored_plan import score_plan
from frontier.plots.style import ALERT, FAINT, GREY, literal, new_figure, number, run_colour, titled

_MOST_SEQUENCES = 120
_MOST_NODES_IN_LEVEL = 150
_MOST_LABELS_IN_LEVEL = 32


def plot_tree(problem: Problem, solution: Mapping[str, Any] | None = None) -> go.Figure:
    """The first levels of a small re-sequencing problem's tree of sequences, with a plan's path."""
    graph = problem.sequence_graph(_MOST_SEQUENCES)
    if graph is None:
        raise InputError(f"Only re-sequencing of up to {_MOST_SEQUENCES} sequences has a tree.")
    strips = () if solution is None else score_plan(problem, solution).layout.strips
    return _tree_figure(graph, [[unit.product for unit in strip.units] for strip in strips])


def tree_figures(problem: Problem, solution: Mapping[str, Any]) -> dict[str, go.Figure]:
    """Both figures by heading, if the problem has them."""
    if (graph := problem.sequence_graph(_MOST_SEQUENCES)) is None:
        return {}
    return {
        "This plan's path through the tree of sequences": plot_tree(problem, solution),
        "The sequences that may follow each sequence": _children_figure(graph),
    }


def _tree_figure(graph: SequenceGraph, plan: Sequence[Sequence[str]]) -> go.Figure:
    """Levels run from left to right, as far as they can be told apart."""
    chosen = tuple(graph.sequences.index(tuple(names)) for names in plan[-graph.depth :])
    levels: list[list[tuple[int, ...]]] = [[()], [(child,) for child in graph.first]]
    while len(levels) <= graph.depth:
        paths = [(*path, child) for path in levels[-1] for child in graph.children[path[-1]]]
        if len(paths) > _MOST_NODES_IN_LEVEL:
            break
        levels.append(paths)
    height = {path: (row + 0.5) / len(paths) for paths in levels for row, path in enumerate(paths)}

    def arcs(paths: Sequence[tuple[int, ...]], **line: Any) -> dict[str, Any]:
        x = [at for path in paths for at in (len(path) - 1, len(path), None)]
        y = [at for path in paths for at in (height[path[:-1]], height[path], None)]
        return {
            "type": "scatter",
            "mode": "lines",
            "x": x,
            "y": y,
            "line": line,
            "hoverinfo": "skip",
        }

    names = [_name(graph.sequences[path[-1]] if path else graph.start) for path in height]
    nodes = {
        "type": "scatter",
        "mode": "markers+text",
        "x": [len(path) for path in height],
        "y": list(height.values()),
        "text": [
            name if len(levels[len(path)]) <= _MOST_LABELS_IN_LEVEL else ""
            for name, path in zip(names, height, strict=True)
        ],
        "textposition": "middle left",
        "hovertext": [_about(graph, path[-1]) if path else "The start" for path in height],
        "hoverinfo": "text",
        "marker": {"size": 6, "color": run_colour(0)},
    }
    on_path = [path for path in height if path and path == chosen[: len(path)]]
    shown = len(levels) - 1
    words = "Process" + f" (the first {shown} of {graph.depth})" * (shown < graph.depth)
    return new_figure(
        [arcs(list(height)[1:], color=GREY, width=0.5), arcs(on_path, color=ALERT, width=3), nodes],
        xaxis=titled(words, dtick=1, range=[-0.45, shown + 0.1], zeroline=False),
        yaxis={"visible": False, "range": [1, 0]},
        height=min(560, 140 + 16 * len(levels[-1])),
        showlegend=False,
    )


def _children_figure(graph: SequenceGraph) -> go.Figure:
    """A row for each parent, filled where the column's sequence may follow it."""
    count = len(graph.sequences)
    labels = [f"{row}: {_name(names)}" for row, names in enumerate(graph.sequences, 1)]
    cells = {
        "type": "heatmap",
        "z": [[int(child in children) for child in range(count)] for children in graph.children],
        "x": labels,
        "y": labels,
        "zmin": 0,
        "zmax": 1,
        "xgap": 1,
        "ygap": 1,
        "colorscale": [[0, FAINT], [1, run_colour(0)]],
        "showscale": False,
        "hovertemplate": "%{y} → %{x}<extra></extra>",
    }
    return new_figure(
        [cells],
        xaxis=titled("Child", showgrid=False),
        yaxis=titled("Parent", autorange="reversed", showgrid=False),
        height=min(560, 160 + 18 * count),
    )


def _name(names: Sequence[str]) -> str:
    return literal(("" if all(len(name) == 1 for name in names) else " ").join(names))


def _about(graph: SequenceGraph, index: int) -> str:
    values = (f"{name} {number(value)}" for name, value in graph.values[index].items())
    return f"{_name(graph.sequences[index])}<br>{', '.join(values)}"
