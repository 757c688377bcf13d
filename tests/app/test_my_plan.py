import pytest

import frontier
from frontier.app.selection import Choice
from frontier.app.views.my_plan import as_text, parse
from frontier.problems import Resequencing, registry


def choice_of(problem):
    point = frontier.Point({}, problem.decode(problem.random_genes(0)))
    result = frontier.Result(problem, (), False, "auto", {}, 0, 0, "feasible", (point,))
    return Choice(None, result, point)


@pytest.mark.parametrize("kind", registry.KINDS)
def test_a_plan_reads_back_from_its_text(kind):
    problem = registry.family(kind).examples()[0].problem
    solution = problem.decode(problem.random_genes(1))
    assert parse(as_text(problem, solution), choice_of(problem)) == solution


@pytest.mark.parametrize("text", ["A,B,A", "A\tB\tA\n", "A\nB\nA\n", "A,B,A\nA,B,A"])
def test_one_order_serves_every_process(text):
    choice = choice_of(Resequencing({"A": 2, "B": 1}, processes=2))
    assert parse(text, choice) == {"sequences": [["A", "B", "A"]] * 2}
