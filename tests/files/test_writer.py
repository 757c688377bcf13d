"""Frontiers and plans on their way out, and back in."""

import csv
import io
import os
from pathlib import Path

import openpyxl
import pytest

import frontier
from frontier import InputError, Point, Result
from frontier.files.disk import write_atomically
from frontier.files.results.solutions import read_solutions, solution_from_bytes
from frontier.files.writer import check_output, csv_text, render, render_plan
from frontier.problems import FlowShop, Line, Resequencing


def result_of(problem, *sequences):
    solution = problem.from_sequences(sequences)
    point = Point(problem.evaluate(solution), solution)
    return Result(problem, problem.objectives[:2], False, "auto", {}, 0, 0.5, "feasible", (point,))


def rows_of(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def plan_of(result, suffix=".csv"):
    return render_plan(result, result.points[0], suffix)


def test_a_frontier_csv_opens_in_excel():
    result = result_of(Line({"é": 1, "B": 1}), ["é", "B"])
    text = 'setups,usage,efficient,proven,bound,sequence\n2,0.5,true,false,,"é,B"\n'
    assert csv_text(result) == text
    assert render(result, ".csv") == text.replace("\n", "\r\n").encode("utf-8-sig")


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@A1", "'=1"])
def test_a_name_is_never_a_formula(name):
    result = result_of(Line({name: 1, "B": 1}), [name, "B"])
    for data in (render(result, ".csv"), plan_of(result)):
        assert not any(cell.startswith(tuple("=+-@")) for row in rows_of(data) for cell in row)
        assert solution_from_bytes("f", data, result.problem) == result.points[0].solution
    for data in (render(result, ".xlsx"), plan_of(result, ".xlsx")):
        book = openpyxl.load_workbook(io.BytesIO(data))
        cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
        assert {cell.data_type for cell in cells if cell.value == name} == {"s"}
        assert "f" not in {cell.data_type for cell in cells}


def test_a_name_cannot_end_a_pages_script():
    name = "</script><b>"
    result = result_of(Line({name: 1, "B": 1}), [name, "B"])
    assert name.encode() not in render(result, ".html") + plan_of(result, ".html")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_long_sequence_runs_on_in_further_columns(saved, suffix):
    names = ['Red, "metallic", ' + "x" * 150, "B" * 100]
    result = result_of(Line(dict.fromkeys(names, 300)), names * 300)
    path = saved(f"frontier{suffix}", render(result, suffix))
    assert read_solutions(path, result.problem) == [result.points[0].solution]
    header, row = rows_of(render(result, ".csv"))
    assert header[-2:] == ["sequence (continued 1)", "sequence (continued 2)"]
    assert max(map(len, row)) <= 32_767


def test_a_plan_carries_the_identifiers(upload):
    result = result_of(upload("vin,colour\n01,A\n02,B\n03,A\n").problem, "AAB")
    assert rows_of(plan_of(result)) == [
        ["position", "product", "unit", "identifier", "setup"],
        ["1", "A", "A#1", "01", "1"],
        ["2", "A", "A#2", "03", "0"],
        ["3", "B", "B", "02", "1"],
    ]


def test_a_shops_plan_has_a_row_for_each_operation():
    shop = FlowShop(None, {"A": [2, 3], "B": [1.5, 1]}, setups=[[[0, 4], [0, 0]]] * 2)
    header, *rows = rows_of(plan_of(result_of(shop, "AB")))
    assert len(rows) == 4
    last = dict(zip(header, rows[-1], strict=True))
    wanted = {"machine": "M2", "setup_start": "5", "setup_time": "4", "start": "9", "end": "10"}
    assert last.items() >= wanted.items()


def test_a_sorted_plan_reads_the_same():
    result = result_of(Resequencing({"A": 2, "B": 1}, 2), "ABA", "BAA")
    header, *rows = plan_of(result).decode().splitlines()
    shuffled = "\n".join([header, *reversed(rows)]).replace(",", ";").encode()
    assert solution_from_bytes("f", shuffled, result.problem) == result.points[0].solution


@pytest.mark.parametrize(
    "text",
    [
        "A,A,B",
        "A\nA\nB\n",
        "A;A;B",
        "A,A\nB",
        "sequence\nA\nA\nB",
        "item,qty\nA,2\nB,1\nTotal,3",
        '["A", "A", "B"]',
        '{"sequences": [["A", "A", "B"]]}',
    ],
)
def test_plain_lists(text):
    solution = solution_from_bytes("f", text.encode(), Line({"A": 2, "B": 1}))
    assert solution == {"sequences": [["A", "A", "B"]]}


def test_a_frontier_needs_a_point():
    path = Path(__file__).parent / "stored/result-format-1.json"
    result, data = frontier.read_result(path), path.read_bytes()
    assert solution_from_bytes("f", data, result.problem, 2) == result.points[1].solution
    for point, message in ((None, "holds 2 plans"), (3, "at most 2"), (0, "at least 1")):
        with pytest.raises(InputError, match=message):
            solution_from_bytes("f", data, result.problem, point)


def test_a_problem_is_a_csv_only_if_one_table_holds_it(upload):
    assert rows_of(render(Line({"A": 2}), ".csv")) == [["product", "demand"], ["A", "2"]]
    listed = upload("vin,model\n01,A\n02,B\n03,A\n").problem
    assert upload(render(listed, ".csv")).problem == listed
    with pytest.raises(InputError, match=r"Use \.xlsx or \.json"):
        render(Line({"A": 2}, max_run=2), ".csv")


def test_a_path_is_checked_without_leaving_a_trace(tmp_path, saved):
    source = saved("in.csv", "x")
    os.link(source, tmp_path / "same.csv")
    (tmp_path / "folder.csv").mkdir()
    before = sorted(tmp_path.iterdir())
    check_output(tmp_path / "out.CSV", [source, None])
    for name, message in [
        ("same.csv", "an input"),
        ("out.doc", "must end in"),
        ("absent/out.csv", "folder does not exist"),
        ("folder.csv", "is a folder"),
        ("x" * 300 + ".csv", "cannot be written"),
    ]:
        with pytest.raises(InputError, match=message):
            check_output(tmp_path / name, [source])
    assert sorted(tmp_path.iterdir()) == before


def test_a_failed_write_leaves_the_old_file(saved, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    path = saved("out.csv", "old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="no space left"):
        write_atomically(path, b"new")
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def test_a_product_called_total_stays_in_its_plan():
    result = result_of(Line({"A": 1, "Total": 1}), ["A", "Total"])
    assert solution_from_bytes("f", plan_of(result), result.problem) == result.points[0].solution
