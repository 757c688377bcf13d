"""What a notebook's user has at hand: pandas objects, codes, Decimals and numpy numbers."""

import json
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import frontier
from frontier.plots import plot_output
from frontier.problems import CustomerOrders, FlowShop, Line, registry
from frontier.problems.instances import generate

COSTS = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
LINE = Line({"A": 3, "B": 2, "C": 1}, changeovers=COSTS)


def shuffled_costs():
    return pd.DataFrame(COSTS, [*"ABC"], [*"ABC"]).replace(0, np.nan).loc[[*"CAB"], [*"BCA"]]


def test_a_series_is_a_demand_and_a_frame_is_matched_by_its_labels():
    demand = pd.Series([*"AAABBC"]).value_counts()
    assert Line(demand, changeovers=shuffled_costs()) == LINE
    assert Line(demand, changeovers=pd.DataFrame(COSTS)) == LINE
    with pytest.raises(frontier.InputError, match="changeovers has nothing for to 'B'"):
        Line(demand, changeovers=shuffled_costs().drop(columns="B"))
    with pytest.raises(frontier.InputError, match="demand has 'A' twice"):
        Line(pd.Series([1, 2], ["A", "A"]))


def test_a_frame_of_times_names_the_machines():
    times = pd.DataFrame({"Saw": [1, 2, 3], "Drill": [4.5, 5, 6]}, [*"ABC"])
    rows = {"A": [1, 4.5], "B": [2, 5], "C": [3, 6]}
    plain = FlowShop(LINE.demand, rows, machines=["Saw", "Drill"], setups=[COSTS, COSTS])
    for setups in (shuffled_costs(), [shuffled_costs(), COSTS], dict.fromkeys(times, COSTS)):
        assert FlowShop(LINE.demand, times, setups=setups) == plain
    assert FlowShop(None, times, machines=["Drill", "Saw"]).processing["A"] == (4.5, 1)
    with pytest.raises(frontier.InputError, match="has 2 columns, but there are 1 machines"):
        FlowShop(None, times, machines=["Saw"])


def test_codes_are_names_everywhere():
    costs = pd.DataFrame([[0, 3], [2, 0]], [20, 10], [20, 10])
    line = Line({10: 2, np.int64(20): 2}, previous=10, changeovers=costs, frozen=[20])
    assert json.loads(json.dumps(line.to_dict()))["changeovers"] == [[0, 2], [3, 0]]
    assert line.evaluate({"sequences": [np.array([20, 20, 10, 10])]})["setup_cost"] == 5
    products = pd.DataFrame({"setup": [4], "unit_time": [1]}, [7])
    book = CustomerOrders(products=products, orders={1: {7: 2}})
    assert book.evaluate({"sublots": [[1, 7]]})["total_completion"] == 6


def test_decimals_and_numpy_numbers_are_numbers():
    costs = [[0, Decimal("1.1")], [Decimal(2), 0]]
    line = Line({"A": Decimal(2), "B": np.float32(1)}, changeovers=costs, max_run=np.int8(2))
    assert line == line.replace(changeovers=np.array([[0, 1.1], [2, 0]], dtype=np.float32))
    result = frontier.solve(
        line,
        "annealing",
        weights={"setup_cost": Decimal("0.1")},
        limits={"setups": np.int64(2)},
        seed=np.int64(3),
        time_limit=Decimal(20),
        cooling_rate=Decimal("0.5"),
    )
    assert json.loads(json.dumps(result.to_dict()))["points"][0]["values"]["weighted"] == 0.11
    runs = frontier.compare(line, ["exact"], seeds=np.arange(5, 7))
    assert [run.seed for run in runs.results] == [5, 6]
    with pytest.raises(frontier.InputError, match="whole number"):
        Line({"A": Decimal("1.5")})


@pytest.mark.parametrize("kind", registry.KINDS)
def test_a_point_goes_where_a_solution_goes(kind):
    problem = generate(kind, {"seed": 1})
    result = frontier.solve(problem, "tabu", iterations=1)
    point = result.points[0]
    for method in (problem.evaluate, problem.layout, problem.to_sequences, result.savings):
        assert method(point) == method(point.solution)
    assert plot_output(problem, point) == plot_output(problem, point.solution)


def test_numpys_true_stops_a_run_and_a_count_does_not():
    answers = iter([7, "go on", np.True_])
    result = frontier.solve(
        LINE, "tabu", iterations=10**12, time_limit=60, progress=lambda _: next(answers, 0)
    )
    assert "Stopped early" in result.notes[0]
    assert next(answers, None) is None


def test_tables_are_short_and_keep_text_as_text():
    line = Line({"<b>$": 12, "B": 9})
    result = frontier.solve(line)
    pages = [item._repr_html_() for item in (line, result, frontier.compare(LINE, ["exact"]))]
    assert "&lt;b&gt;" in pages[0]
    assert f"{len(result.points) - 12} more rows" in pages[1]
    assert pages[1].count("<tr>") == 14
    assert "void_ratio" in pages[2]


def test_the_notebook_runs_in_a_kernel(tmp_path):
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(Path(__file__).parent.parent / "examples" / "plan_a_day.ipynb", 4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    assert '<progress value="1.000">' in shown
    assert "optimal" in shown
    assert (tmp_path / "plan.xlsx").is_file()
