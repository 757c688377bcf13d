"""Uploads, pasted cells and remembered choices, without a browser."""

import pytest

import frontier
from frontier.app.editor_state import OpenedProblems, stays_in_tables
from frontier.app.remembered import RememberedOptions
from frontier.app.runs.workspace import Workspace, title_of
from frontier.app.uploaded_files import Upload
from frontier.app.views.read_fields import columns_option, needed

DEMAND = {"week.csv": b"product,demand\nA,4\nB,2\n"}


def first_reading(files):
    upload = Upload.of(files)
    return upload.reading(upload.first_options())


def test_uploads_take_options_and_a_second_table():
    assert Upload.of(DEMAND).read({"processes": "2"}).problem.processes == 2
    matrix = {"Changeovers.csv": b"from,A,B\nA,0,5\nB,7,0\n"}
    for upload in (Upload.of(DEMAND | matrix), Upload.of(DEMAND).joined_by(matrix, {})):
        loaded = upload.read({})
        assert (upload.main, loaded.problem.changeovers.tolist()) == ("week.csv", [[0, 5], [7, 0]])
        assert loaded.summary.startswith("Read week.csv")
    for name in ("production_orders.csv", "products.csv"):
        assert Upload.of(DEMAND).joined_by({name: DEMAND["week.csv"]}, {}) is None
        assert Upload.of({name: DEMAND["week.csv"]} | matrix).main == name
    with pytest.raises(frontier.InputError, match="Cannot tell which"):
        Upload.of(DEMAND | {"other.csv": b""})


def test_an_order_list_comes_with_ratios_or_a_bill_of_materials():
    cars = {"cars.csv": b"VIN,Colour,Roof\nV1,Red,1\nV2,Red,0\nV3,Blue,1\n"}
    ratios = {"ratios.csv": b"part,ratio\nRoof,1/2\n"}
    problem = first_reading(cars | ratios).loaded.problem
    assert (problem.kind, len(problem.ratios)) == ("assembly-line", 1)
    bill = {"bom.csv": b"product,part,quantity\nA,Bolt,4\nB,Bolt,1\n"}
    assert first_reading(DEMAND | bill).loaded.problem.to_dict()["parts"]["A"] == {"Bolt": 4}


def test_a_renault_day_is_uploaded_whole(data):
    folder = data / "roadef2005" / "024_38_3_EP_ENP_RAF"
    files = {path.name: path.read_bytes() for path in folder.glob("*.txt")}
    problem = first_reading(files).loaded.problem
    assert (problem.kind, problem.max_run, len(problem.ratios)) == ("assembly-line", 10, 13)
    assert title_of(problem, "vehicles") == "Renault day, 2003 week 38 day 3"
    assert Upload.of(files).read({}).problem.kind == "line"
    edited = OpenedProblems().open(problem)
    assert OpenedProblems().problem(edited) == problem


def test_only_the_options_that_a_file_needs_come_first():
    def first(text):
        reading = first_reading({"day.csv": text.encode()})
        return needed(reading.options, reading.loaded.notes, reading.preview)

    assert first("product,demand\nA,4\n") == set()
    assert "per_day" in first("Order,Product,Qty,Due\nS1,A,4,2027-03-01\n")


def test_one_answer_settles_no_other_question():
    upload = Upload.of({"day.csv": b"Ref,Thing,N1,N2\nS1,A,2,9\nS2,B,3,8\n"})

    def after(reading, column, role):
        seen = reading.preview
        shown = {"roles": seen.roles, "unsure": seen.unsure, "options": reading.options}
        picked = [role if at == column else other for at, other in enumerate(seen.roles)]
        return upload.reading({"columns": columns_option(shown, picked)})

    reading = after(upload.reading({}), 1, "product")
    assert (reading.loaded, reading.preview.unsure) == (None, (2, 3))
    reading = after(after(reading, 2, "quantity"), 3, "carried")
    assert dict(reading.loaded.problem.demand) == {"A": 2, "B": 3}
    assert dict(after(reading, 0, "product").loaded.problem.demand) == {"S1": 2, "S2": 3}


@pytest.mark.parametrize(
    ("kind", "text", "stays"),
    [
        ("line", "Item\tQty\nA\t4\nB\t2\nTotal\t6", True),
        ("line", "product\tdemand\nA\tmany\nB\t2", True),
        ("line", "product\tdemand\tSaw\tDrill\nA\t4\t3\t1\nB\t2\t1\t2", False),
        ("line", "Order\tProduct\tQty\nS1\tA\t4\nS2\tB\t2", False),
        ("flexible-flow-line", "product\tdemand\tSaw\tDrill\nA\t4\t3\t1\nB\t2\t1\t2", True),
    ],
)
def test_pasted_cells_are_read_as_a_file_unless_the_table_says_the_same(kind, text, stays):
    pasted = {"rows": [line.split("\t") for line in text.split("\n")]}
    pasted["same_corner"] = text.startswith("product")
    loaded = first_reading({"cells": text.encode()}).loaded
    assert stays_in_tables(kind, pasted, loaded and loaded.problem) is stays


def test_lasting_choices_are_remembered_across_a_restart(tmp_path):
    chosen = {"columns": "Mat=product", "per_day": "40"}
    RememberedOptions(tmp_path).put(["Mat", "N"], chosen | {"first_day": "2027-03-01"})
    again = RememberedOptions(tmp_path)
    assert (again.get(["Mat", "N"]), again.get(["Mat"])) == (chosen, {})
    assert Workspace(tmp_path).records() == []
    again.put(["Mat", "N"], {})
    assert again.get(["Mat", "N"]) == {}
    next(tmp_path.glob(".*.json")).write_text("[{")
    assert again.get(["Mat", "N"]) == {}
