"""Self-contained pages. Plotly is imported only when one is written."""

from frontier.core.result import Point, Result
from frontier.core.scored_plan import score_plan
from frontier.files.results.plans import unit_table


def result_page(result: Result) -> bytes:
    from frontier.plots.report import report_html

    return report_html([result]).encode()


def plan_page(result: Result, point: Point, runs: bool) -> bytes:
    """With `runs`, the print view: the run list without pictures."""
    from frontier.plots.handover import overview, print_view
    from frontier.plots.page import html_page
    from frontier.plots.plan import layout_figures

    if runs:
        return print_view(result, point).encode()
    plan = score_plan(result.problem, point.solution)
    blocks = [*overview(result, point, plan), *layout_figures(plan).values(), unit_table(plan)]
    return html_page(f"Plan for {result.problem.describe()}", blocks).encode()
