"""The same cells give the same problem, wherever they come from; and what was read is shown."""

import io
from datetime import date, time, timedelta
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt

import frontier
from frontier import InputError
from frontier.cli import main
from frontier.core.table import Table
from frontier.files.inspection import preview, side_table_option
from frontier.files.options import ReadOptions
from frontier.files.reader import load
from frontier.files.tables.convert import problem_from_tables, problem_tables
from frontier.files.writer import render
from frontier.problems import registry

CELLS = [
    ["product", "demand", "Saw", "Drill", "Total", "Price"],
    ["A", "2 pcs", 3, "0:04", 7, 70],
    ["B", 1, 5, "0:06", 11, 110],
    ["Total", 3, None, None, None, None],
]
MERGED = [["product", "day", "qty"], ["A", "Mon", 10], [None, "Tue", 10], ["B", "Mon", 5]]
PRODUCTS = "product,setup,unit_time\nA,5,1\nB,4,2\n"


def as_csv(rows):
    return "\n".join(",".join("" if cell is None else str(cell) for cell in row) for row in rows)


def as_xlsx(rows, merged=()):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for top, bottom, column in merged:
        book.active.merge_cells(None, top + 1, column + 1, bottom + 1, column + 1)
    book.save(file)
    return file.getvalue()


def as_xls(rows, merged=()):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Week", cell_overwrite_ok=True)
    for top, bottom, column in merged:
        sheet.merge(top, bottom, column, column)
    for (row, column), cell in np.ndenumerate(np.array(rows, dtype=object)):
        sheet.write(row, column, cell)
    book.save(file)
    return file.getvalue()


def as_ods(rows, merged=(), repeats=1):
    from odf import opendocument, table, text

    book, file, sheet = opendocument.OpenDocumentSpreadsheet(), io.BytesIO(), table.Table(name="W")
    spans = {(top, column): bottom - top + 1 for top, bottom, column in merged}
    for number, row in enumerate(rows):
        sheet.addElement(line := table.TableRow(numberrowsrepeated=repeats))
        for column, value in enumerate(row):
            kind = {"valuetype": "float", "value": value} if isinstance(value, int) else {}
            kind = {"valuetype": "string"} if isinstance(value, str) else kind
            cell = table.TableCell(numberrowsspanned=spans.get((number, column), 1), **kind)
            cell.addElement(text.P(text=value))
            line.addElement(cell)
    book.spreadsheet.addElement(sheet)
    book.write(file)
    return file.getvalue()


def test_the_same_cells_give_the_same_problem(upload, workbook):
    template = workbook(Demand=CELLS, Settings=[["setting", "value"], ["kind", "flowshop"]])
    files = [write(CELLS) for write in (as_csv, as_xlsx, as_xls, as_ods)] + [template]
    found = [upload(file) for file in files] + [load(pd.DataFrame(CELLS[1:], columns=CELLS[0]))]
    notes = []
    pasted = Table("Demand", tuple(CELLS[0]), tuple(map(tuple, CELLS)))
    problems = [problem_from_tables("flowshop", [pasted], notes), *(one.problem for one in found)]
    for problem in problems:
        assert (problem.demand, problem.machines) == ({"A": 2, "B": 1}, ("Saw", "Drill"))
        assert problem.processing == {"A": (3, 4), "B": (5, 6)}
    for said in (notes, *(one.notes for one in found)):
        assert "'Total', 'Price'" in " ".join(said) and "is a total" in " ".join(said)


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])
def test_a_merged_product_holds_for_its_rows_and_a_merged_quantity_counts_once(upload, write):
    assert upload(write(MERGED, [(1, 2, 0)])).problem.demand == {"A": 20, "B": 5}
    rows = [*MERGED[:2], [None, "Tue", None], MERGED[3]]
    assert upload(write(rows, [(1, 2, 0), (1, 2, 2)])).problem.demand == {"A": 10, "B": 5}
    with pytest.raises(InputError, match="merged over several products"):
        upload(write([["product", "qty"], ["A", 4], ["B", None]], [(1, 2, 1)]))


def test_a_header_of_two_rows_with_merged_cells(upload):
    rows = [["product", "qty", "Time (s)", None], [None, None, "Anna", "Bert"], ["A", 2, 3, 4]]
    assert upload(as_xlsx(rows, [(0, 1, 0), (0, 1, 1)])).problem.machines == ("Anna", "Bert")


def test_an_ods_file_that_repeats_its_rows_without_end_is_refused(upload):
    with pytest.raises(InputError, match="over 30,000,000 cells"):
        upload(as_ods([["product", "qty"]], repeats=10**9))


def test_cells_of_time_and_headings_of_dates(upload):
    rows = [["product", date(2026, 3, 2), date(2026, 3, 3), "Saw", "Oven"]]
    rows += [["A", 4, 5, time(0, 12), timedelta(hours=26)]]
    shop = upload(as_xlsx(rows)).problem
    assert (shop.demand, shop.processing) == ({"A": 9}, {"A": (12, 1560)})
    assert upload(as_xlsx(rows), period="2026-03-03").problem.demand == {"A": 5}


def test_formulas_without_saved_values(upload):
    rows = [["product", "demand", "Saw", "Drill"], ["A", 4, 3, "=C2*2"], ["B", 2, 4, "=C3*2"]]
    zeros = io.BytesIO()
    with xlsxwriter.Workbook(zeros) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    for data in (as_xlsx(rows), zeros.getvalue()):
        with pytest.raises(InputError, match=r"row 2, column 'Drill'.*no saved value"):
            upload(data)
    total = [["product", "qty"], ["A", 4], ["B", 2], [None, "=SUM(B2:B3)"]]
    assert upload(as_xlsx(total)).problem.demand == {"A": 4, "B": 2}


def test_names_that_look_like_totals_survive_our_own_tables(upload):
    processing = {"A": [1, 2, 3], "B": [1, 2, 3], "All": [2, 4, 6]}
    data = {"kind": "flowshop", "processing": processing, "machines": ["Mon", "Price", "Total"]}
    shop = registry.problem_from_dict(data | {"demand": {"A": 1, "B": 1, "All": 2}})
    assert problem_from_tables("flowshop", problem_tables(shop)) == shop
    saved_again = io.BytesIO()
    openpyxl.load_workbook(io.BytesIO(render(shop, ".xlsx"))).save(saved_again)
    assert upload(saved_again.getvalue()).problem == shop


def test_an_order_book_is_read_like_an_order_list(upload, saved):
    products = saved("products.csv", PRODUCTS)
    book = upload("order,product,ordered\n1,A,40\n1,B,25 pcs\n2,A,10", products=products)
    assert book.problem.orders == {"1": {"A": 40, "B": 25}, "2": {"A": 10}}
    with pytest.raises(InputError, match="--demand-column Kogus"):
        upload("order,product,Kogus\n1,A,40", products=products)
    with pytest.raises(InputError, match=r"'1\.200' may mean 1\.2 or 1200"):
        upload("order,product,quantity\n1,A,1.200\n1,B,25", products=products)
    text = "order,product,qty,setup (h),unit time (min)\nNorth,Oak,2,1,3\nnorth,oak,3,1,3"
    book = upload(text)
    assert book.problem.to_dict()["products"]["Oak"] == {"setup": 60, "unit_time": 3}
    assert "different products" in book.notes[-2] and "different orders" in book.notes[-1]


def test_other_columns_go_with_their_units_into_the_plan(upload):
    problem = upload("order,product,qty,Customer,Weight\n7,A,1,Ames,3 kg\n8,B,1,Bell,4 kg").problem
    plan = frontier.unit_list(problem, {"sequences": [["B", "A"]]})
    assert plan[["Customer", "Weight"]].to_numpy().tolist() == [["Bell", "4 kg"], ["Ames", "3 kg"]]


def test_a_data_frame_with_codes_and_numbers_of_any_type():
    frame = pd.DataFrame(
        {
            "product": [101, 102],
            "demand": [Decimal("4"), np.int32(2)],
            "Saw": np.array([0.1, 7], dtype=np.float32),
            "Drill": [Decimal("1.125"), np.float64(3)],
        }
    )
    for given in (frame, frame.set_index("product"), frame.convert_dtypes().iloc[::-1]):
        shop = frontier.read(given)
        assert shop.demand == {"101": 4, "102": 2}
        assert shop.processing == {"101": (0.1, 1.125), "102": (7, 3)}
    assert frontier.read(pd.Series({101: 4, 102: 2})).demand == {"101": 4, "102": 2}
    costs = pd.DataFrame([[0, 9], [3, 0]], index=[102, 101], columns=[102, 101])
    line = frontier.read(frame[["product", "demand"]], changeovers=costs)
    assert line.changeovers.tolist() == [[0, 3], [9, 0]]
    with pytest.raises(InputError, match="DataFrame, row 2, column 'qty': the cell is empty"):
        frontier.read(pd.DataFrame({"product": ["A", "B"], "qty": [1, np.nan]}))


def test_a_preview_shows_a_table_that_cannot_be_read_yet():
    data = b"Week 9\norder,product,Kogus,Customer\n1,A,40,Ames\n2,B,25,Bell\n"
    shown = preview("week.csv", data)
    assert shown.roles == ("identifier", "product", "quantity", "carried")
    assert (shown.unsure, shown.rows[0], shown.row_numbers) == (
        (2,),
        ("1", "A", "40", "Ames"),
        (3, 4),
    )
    assert shown.questions[0] in shown.error
    settled = preview("week.csv", data, ReadOptions(columns=shown.columns_option(shown.roles)))
    assert (settled.error, settled.questions, settled.roles) == (None, (), shown.roles)
    assert preview("p.json", b'{"kind": "line", "demand": {"A": 1}}') is None


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("order,product,qty\n1,A,2", None),
        ("job,M1,M2\n1,1,2\n2,2,1", None),
        (",A,B\nA,0,1\nB,1,0", "changeovers"),
        ("from_sku,to_sku,min\nA,B,1", "changeovers"),
        (PRODUCTS, "products"),
        ("option,ratio\nRoof,1 in 2", "ratios"),
        ("product,part,quantity\nVan,Door,4", "parts"),
    ],
)
def test_a_second_table_is_known_by_its_cells(text, option):
    assert side_table_option("production_orders.csv", text.encode()) == option


def test_inspect_prints_the_roles_and_the_first_rows(saved, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["inspect", str(saved("week.csv", as_csv(CELLS)))])
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["6", "Price", "left-out", "other", "figures"] in lines
    assert ["3", "B", "1", "5", "0:06", "11", "110"] in lines
    with pytest.raises(SystemExit, match="2"):
        main(["inspect", str(saved("open.csv", "product,qty,foo\nA,1,2"))])
    printed = capsys.readouterr()
    assert "machine?" in printed.out and "--machines foo" in printed.err
