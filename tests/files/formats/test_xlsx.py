"""Workbooks, and the tables that the dashboard edits."""

from dataclasses import replace

import pytest

from frontier import InputError
from frontier.core.table import TableError
from frontier.files.tables.convert import problem_from_tables, problem_tables, table_help
from frontier.files.writer import render
from frontier.problems import Line, registry

EXAMPLES = [example for kind in registry.KINDS for example in registry.family(kind).examples()]
DEMAND = [["Week 12"], [], [None, "SKU", "Qty"], [None, 7, 2.0], [None, "007", "1"]]


def edited(tables, name, rows):
    return [replace(table, rows=tuple(rows)) if table.name == name else table for table in tables]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_every_example_survives_as_tables_of_text(example):
    """A grid hands back what was typed, and the blank row at its end."""
    tables = problem_tables(example.problem)
    for table in tables:
        rows = [["" if cell is None else f" {cell}" for cell in row] for row in table.rows]
        tables = edited(tables, table.name, [*rows, [None] * len(table.header)])
        assert table.name in table_help(example.problem.kind)
    assert problem_from_tables(example.problem.kind, tables) == example.problem


def test_an_error_names_its_table_row_and_column():
    tables = edited(problem_tables(Line({"A": 1})), "Demand", [("A", 1), ("B", "many")])
    with pytest.raises(TableError, match="Table 'Demand', row 2, column 'demand'") as caught:
        problem_from_tables("line", tables)
    assert (caught.value.table, caught.value.row, caught.value.column) == ("Demand", 1, 1)


def test_an_unknown_setting_is_refused():
    tables = edited(problem_tables(Line({"A": 1})), "Settings", [("max rum", 3)])
    with pytest.raises(TableError, match="Did you mean 'max_run'"):
        problem_from_tables("line", tables)


def test_a_current_plan_is_dropped_once_the_demand_is_edited(upload):
    tables, notes = problem_tables(upload("vin,model\n1,A\n2,B\n").problem), []
    assert problem_from_tables("line", edited(tables, "Demand", [("A", 2)]), notes) == Line(
        {"A": 2}
    )
    assert "no longer matches" in notes[0]


def test_a_planners_workbook_with_a_changeover_sheet(upload, workbook):
    changeovers = [[None, "007", 7], ["007", 0, 1.5], [7, 4, 0]]
    loaded = upload(workbook(Notes=[["Ask Anna"]], Week=DEMAND, Changeovers=changeovers))
    assert loaded.problem == Line({"7": 2, "007": 1}, changeovers=[[0, 4], [1.5, 0]])
    assert "not read: 'Notes'" in loaded.notes[0]


def test_two_likely_sheets_need_a_choice(upload, workbook):
    data = workbook(Monday=DEMAND, Tuesday=[["item", "qty"], ["A", 5]])
    with pytest.raises(InputError, match=r"'Monday', 'Tuesday'.*--sheet"):
        upload(data)
    assert upload(data, sheet="tuesday").problem == Line({"A": 5})
    with pytest.raises(InputError, match="Unknown sheet 'Friday'"):
        upload(data, sheet="Friday")


def test_an_error_value_is_not_taken_for_a_blank(upload, workbook):
    times = [["product", "setup", "unit time"], ["A", 1, 1], ["B", 1, 1]]
    orders = [[], ["order", "A", "B"], ["O1", 2, "#REF!"]]
    with pytest.raises(InputError, match="sheet 'Orders', row 3, column 'B': '#REF!'"):
        upload(workbook(Orders=orders, Products=times))
    orders[2][2] = None
    assert upload(workbook(Orders=orders, Products=times)).problem.orders == {"O1": {"A": 2}}


def test_the_sheets_show_the_kind_where_no_setting_names_it(upload, workbook):
    demand = [["product", "Cut", "Sew", "Remarks"], ["A", 3, None, "new"], ["B", 1, 2]]
    stages = [["stage", "machines"], ["Cut", 2], ["Sew", 1]]
    line = upload(workbook(Demand=demand, Stages=stages)).problem
    assert line.to_dict()["processing"] == {"A": [3, 0], "B": [1, 2]}
    settings = [["setting", "value"], ["Max run", 2], ["processes", 3]]
    assert upload(workbook(Demand=DEMAND, Settings=settings)).problem.processes == 3


def test_a_newer_format_is_refused(upload, workbook):
    settings = [["setting", "value"], ["kind", "line"], ["format", 2]]
    with pytest.raises(InputError, match="format is 2"):
        upload(workbook(Demand=DEMAND, Settings=settings))


def test_a_product_called_total_is_no_totals_row(upload):
    line = Line({"A": 1, "B": 2, "Total": 3})
    assert upload(render(line, ".xlsx")).problem == line
