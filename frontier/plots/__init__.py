"""Plotly figures of frontiers and plans, and the HTML report. All work in a notebook."""

from frontier.plots.frontiers import plot_frontier
from frontier.plots.hypervolume import plot_hypervolume
from frontier.plots.inferiority import plot_inferiority
from frontier.plots.plan import plot_gantt, plot_output, plot_sequence
from frontier.plots.report import report_html
from frontier.plots.tree import plot_tree

__all__ = [
    "plot_frontier",
    "plot_gantt",
    "plot_hypervolume",
    "plot_inferiority",
    "plot_output",
    "plot_sequence",
    "plot_tree",
    "report_html",
]
