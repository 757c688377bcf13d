"""The figures of one plan, all drawn from its layout."""

from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go

from frontier.core.errors import InputError
from frontier.core.even_mix import has_usage
from frontier.core.layout import Layout, Strip
from frontier.core.problem import Problem
from frontier.core.scored_plan import ScoredPlan, score_plan
from frontier.plots.gantt import gantt_figure
from frontier.plots.output import output_figure
from frontier.plots.strips import strips_figure


def plot_sequence(problem: Problem, solution: Mapping[str, Any]) -> go.Figure:
    """A coloured strip for each process, with moved units, ratios, days and the frozen part."""
    return sequence_figure(score_plan(problem, solution).layout)


def plot_gantt(problem: Problem, solution: Mapping[str, Any]) -> go.Figure:
    """A row for each machine and buffer place over time, with setups hatched."""
    layout = score_plan(problem, solution).layout
    if not layout.operations:
        raise InputError(f"A {problem.kind} problem has no times to draw. Use plot_sequence.")
    return gantt_figure(layout)


def plot_output(problem: Problem, solution: Mapping[str, Any]) -> go.Figure:
    """Each product's cumulative output against its ideal line."""
    return output_figure(score_plan(problem, solution).layout)


def plan_figures(problem: Problem, solution: Mapping[str, Any]) -> dict[str, go.Figure]:
    """The figures that say something about this kind of plan, by heading."""
    return layout_figures(score_plan(problem, solution))


def layout_figures(plan: ScoredPlan) -> dict[str, go.Figure]:
    layout, figures = plan.layout, {}
    if layout.strips:
        figures["Sequence"] = sequence_figure(layout)
    if layout.operations:
        figures["Timeline"] = gantt_figure(layout)
    if layout.output and has_usage(plan):
        figures["Output against the ideal"] = output_figure(layout)
    return figures


def sequence_figure(layout: Layout) -> go.Figure:
    strips = layout.strips or [Strip("Output", layout.output)]
    return strips_figure(strips, layout.marks, layout.frozen, layout.days)
