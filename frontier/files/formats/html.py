"""Self-contained pages. Plotly is imported only when one is written."""

from frontier.core.result import Point, Result
from frontier.files.results.plans import plan_table, values_table


def result_page(result: Result) -> bytes:
    from frontier.plots.report import report_html

    return report_html([result]).encode()


def plan_page(result: Result, point: Point) -> bytes:
    from frontier.plots.page import html_page
    from frontier.plots.plan import plan_figures

    problem, solution = result.problem, point.solution
    figures = plan_figures(problem, solution).values()
    blocks = [values_table(point), *figures, plan_table(problem, solution)]
    return html_page(f"Plan for {problem.describe()}", blocks).encode()
