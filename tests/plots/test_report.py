import html
import re
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

import frontier
from frontier.plots import report_html
from frontier.plots.page import Heading, html_page
from frontier.plots.style import number
from frontier.problems import Line
from frontier.problems.registry import KINDS, family

NAME = "</script><b>x</b>"


def test_names_stay_text_and_nothing_is_fetched():
    result = frontier.solve(Line({NAME: 3, "B": 2}), "enumeration")
    page = report_html({NAME: replace(result, notes=(NAME,))})
    assert "<b>x" not in page
    assert "&lt;/script&gt;&lt;b&gt;x&lt;/b&gt;" in page
    markup = re.sub(r"(?s)(<script[^>]*>).*?</script>", r"\1", page)
    assert not re.search(r"\b(src|href)=(?!\"data:)", markup)


def test_measures_appear_once_there_is_something_to_compare():
    problem = Line({"A": 3, "B": 2})
    exact = frontier.solve(problem, "enumeration")
    partial = replace(exact, status="feasible", points=exact.points[:1], census=None)
    assert "<h2>Measures" not in report_html(exact)
    missing = len(exact.points) - 1
    assert f"<td>{missing} ({missing / len(exact.points):.0%})</td>" in report_html(
        [partial], exact
    )


def test_a_long_day_does_not_list_every_plan():
    problem = Line({f"Colour {n}": 90 for n in range(14)})
    solution = problem.decode(problem.random_genes(0))
    points = tuple(
        frontier.Point({"setups": n, "usage": 1e6 / n}, solution) for n in range(14, 1260)
    )
    result = frontier.Result(
        problem, ("setups", "usage"), False, "auto", {}, 0, 1, "feasible", points
    )
    assert len(report_html(result)) < 6_000_000


def test_a_page_without_figures_is_small():
    table = pd.DataFrame({"set": ["<a>"], "mean": [1234.5], "gap": [float("nan")]})
    page = html_page("Study", [Heading("Part"), "One.\n\nTwo.", table, None, ""])
    assert "<h2>Part</h2>\n<p>One.</p><p>Two.</p>" in page
    assert "<td>&lt;a&gt;</td><td>1,234.5</td><td>–</td>" in page
    assert len(page) < 5000


@pytest.mark.parametrize("kind", KINDS)
def test_every_objective_says_what_it_means(kind):
    assert tuple(family(kind).meanings) == family(kind).objectives


def test_the_report_opens_with_the_chosen_plan_against_todays():
    origin = {"name": "week.csv", "current": list("AAAABBBCC")}
    problem = Line({"A": 4, "B": 3, "C": 2}, max_run=3, origin=origin)
    result = frontier.solve(problem, "enumeration", limits={"setups": 8})
    opening = html.unescape(report_html(result).partition('<div class="page-break">')[0])
    knee, today = result.knee(), Line(problem.demand).evaluate(problem.current_plan())
    for text in (
        "week.csv",
        str(date.today().year),
        "Runs have at most 3 units. Only plans with setups at most 8.",
        f"Point {result.number_of(knee)} of {len(result.points)}",
        "It breaks a rule. From position 1, 'A' runs 4 times",
        number(today["usage"] - knee.values["usage"]),
        "ahead of an even mix",
        "Changeover",
    ):
        assert text in opening
