"""A plan's figures as parts of the page."""

from typing import Any

from dash import html

from frontier.app.components import graph
from frontier.app.selection import Choice
from frontier.plots.plan import plan_figures
from frontier.plots.tree import tree_figures


def drawings(choice: Choice) -> list[Any]:
    plan = choice.result.problem, choice.point.solution
    figures = plan_figures(*plan) | tree_figures(*plan)
    return [part for name, figure in figures.items() for part in (html.H3(name), graph(figure))]
