"""Planners' own tables, as they really save them."""

import unicodedata

import pytest

import frontier
from frontier import InputError
from frontier.problems import Line

CLEAN = "product,demand\nCrème,1200\nNA,35\n007,12\n"
DEMAND = {"Crème": 1200, "NA": 35, "007": 12}
VARIANTS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.encode("cp1252"),
    "decomposed": unicodedata.normalize("NFD", CLEAN),
    "semicolons": CLEAN.replace(",", ";"),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "spaces": ' product , demand \n "Crème" ,\u00a01200\nNA , 35\n007,12 \n',
    "empty rows and columns": ",,,\n,product,,demand\n\n,Crème,,1200\n,NA,,35\n,007,,12\n,,,\n",
    "title": "Demand; week 12\nPlant:,Lyon\n\n" + CLEAN,
    "total": CLEAN + "Total,1247\n",
    "unlabelled total": CLEAN + ",1247\n",
    "subtotals": "item,qty\nCrème,1200\nNA,35\nSubtotal,1235\n007,12\nGrand Total,1247\n",
    "footer": CLEAN + "\nPrinted on 5 January\n",
    "repeated header": CLEAN.replace("007", "product,demand\n007"),
    "units row": CLEAN.replace("demand\n", "demand\n,pcs\n"),
    "floats": "SKU,QTY\nCrème,1200.0\nNA,35.0\n007,12.0\n",
    "three decimals": "SKU,QTY\nCrème,1200.000\nNA,35.000\n007,12.000\n",
    "thousands comma": CLEAN.replace("1200", '"1,200"'),
    "thousands point": "Artikel;Menge\nCrème;1.200\nNA;35\n007;12\nSumme;1.247",
    "thousands space": CLEAN.replace("1200", "1\u202f200"),
    "decimal comma": "Colour;Units\nCrème;1.200,0\nNA;35,0\n007;12,0\n",
    "text formula": CLEAN.replace("007", '="007"'),
    "long headings": "Item No.,Planned qty (pcs)\nCrème,1200\nNA,35\n007,12\n",
    "no header": CLEAN.partition("\n")[2],
    "zero demand": CLEAN + "Green,0\n",
    "price and stock": "Model,Price,Demand,Stock\nCrème,9.5,1200,3\nNA,8,35,0\n007,7,12,1\n",
    "pandas index": ",product,demand\n0,Crème,1200\n1,NA,35\n2,007,12\n",
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_gives_the_clean_problem(upload, variant):
    problem = upload(VARIANTS[variant]).problem
    assert problem == Line(DEMAND)
    assert list(problem.demand) == list(DEMAND)


@pytest.mark.parametrize(
    ("variant", "note"),
    [
        ("windows", "Windows-1252"),
        ("total", "row 5 is a total"),
        ("zero demand", "demand of 0: 'Green'"),
        ("no header", "no header"),
        ("thousands point", "thousands separator"),
        ("price and stock", "'Price', 'Stock'"),
    ],
)
def test_nothing_is_assumed_silently(upload, variant, note):
    assert note in " ".join(upload(VARIANTS[variant]).notes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Title\n\nproduct,qty\nA,2\nB,x", "week.csv, row 5, column 'qty': 'x' is not a number"),
        ("product,qty\nA,2.5", "row 2, column 'qty': '2.5' must be a whole number"),
        ("product,qty\nA,-2", "row 2, column 'qty': '-2' must be a whole number"),
        ("product,qty\nA,2\nB,", "row 3, column 'qty': the cell is empty"),
        ("product,qty\nA,2\n,7", "row 3, column 'product': the product is missing"),
        ("product,qty\nA,1,200", "row 2: there are 3 cells"),
        ('product\nA\n"B\nC\n', "row 3: a quote opens"),
        ("product;qty\nA;12.000\nB;3", "'12.000' may mean 12 or 12000.*--decimal"),
        ("product,qty\nA,2\nB,3\nTotal,6", "add up to 5"),
        ("product,qty\nA,0", "no product has a demand"),
        ("product,qty\n", "no rows below a header"),
        ("foo,bar,baz\nA,2,x", "--product-column"),
        ("model,colour\nVan,Red\nVan,Blue", "'model', 'colour' may be the product"),
        ("product,demand,qty\nA,1,2", "--demand-column"),
        ("product,week 12\nA,4\nB,2", "--demand-column"),
        ("product,demand,foo\nA,1,2", "--machines foo"),
        ("product,demand,foo,bar,price\nA,1,2,3,4", "--machines foo,bar"),
        ("product,qty,a,b,c,d,e,f,g,h,price,i\nA" + ",1" * 11, "--machines a,b,c,d,e,f,g,h,i;"),
        ("product,demand,Saw,Drill\nA,1,2,3\nB,1,2,3x", "row 3, column 'Drill'"),
        ("product,Saw,Drill\nA,2,3\nA,2,4", "'A' takes 4 here, but 3"),
        ("product,demand\nЖизнь,2".encode("cp1251"), "line 2.*--encoding"),
        (b"\x89PNG\x00\x01\x02" + bytes(range(65, 90)), "not text"),
        (" \n", "is empty"),
    ],
)
def test_a_wrong_or_ambiguous_file_is_refused_with_its_place(upload, content, message):
    with pytest.raises(InputError, match=message) as caught:
        upload(content)
    assert str(caught.value).count("week.csv") == 1


def test_options_settle_what_the_file_leaves_open(upload):
    assert upload("product;qty\nA;12.000", decimal="comma").problem.demand == {"A": 12000}
    assert upload("product;qty\nA;12.000", decimal=".").problem.demand == {"A": 12}
    russian = "product,demand\nЖизнь,2".encode("cp1251")
    assert upload(russian, encoding="cp1251").problem.demand == {"Жизнь": 2}
    text = "Week 3\nfoo,bar,baz\nA,2,7\nB,1,9"
    columns = {"product_column": "FOO", "demand_column": "bar"}
    assert upload(text, **columns, machines="none").problem == Line({"A": 2, "B": 1})
    assert upload(text, **columns, machines=["baz"]).problem.processing == {"A": (7,), "B": (9,)}


def test_numeric_columns_make_a_flow_shop(upload):
    loaded = upload("product;demand;Saw;price;Drill;remark\nA;2;1,5;99;1.040;x\nB;1;2;98;3;")
    assert loaded.problem.machines == ("Saw", "Drill")
    assert loaded.problem.processing == {"A": (1.5, 1040), "B": (2, 3)}
    assert "times from 'Saw', 'Drill'" in loaded.summary


def test_an_order_list_keeps_its_order_and_identifiers(upload):
    text = "Order no,Colour,Qty,Due\n001,Red,2,5\n002,Blue,1,5\n003,Red,0,6\n004,Red,1,6\n"
    problem = upload(text).problem
    assert problem.demand == {"Red": 3, "Blue": 1}
    assert problem.current_plan() == {"sequences": [["Red", "Red", "Blue", "Red"]]}
    assert problem.origin.identifiers == {"Red": ("001", "001", "004"), "Blue": ("002",)}
    assert upload(text, processes=2, start="given").problem.start == ("Red", "Red", "Blue", "Red")


def test_rows_without_a_quantity_are_single_units(upload):
    loaded = upload("product\nA\nB\na\nA\n")
    assert loaded.problem.demand == {"A": 2, "B": 1, "a": 1}
    assert "'A' and 'a' were read as different" in loaded.notes[0]


def test_read_warns_of_its_notes_and_refuses_unknown_options(saved):
    path = saved("week.csv", "product,demand\nA,2\nB,0\n")
    with pytest.warns(UserWarning, match="demand of 0"):
        assert frontier.read(path).demand == {"A": 2}
    with pytest.raises(InputError, match="Did you mean 'lot_size'"):
        frontier.read(path, lotsize=2)
    with pytest.raises(InputError, match="no such file"):
        frontier.read(path.with_name("other.csv"))


TIMES = "product,setup time,unit time\nA,10,1.5\nB,20,2\n"
BOOK = {
    "format": 1,
    "kind": "customer-orders",
    "products": {"A": {"setup": 10, "unit_time": 1.5}, "B": {"setup": 20, "unit_time": 2}},
    "orders": {"O1": {"A": 5, "B": 1}, "O2": {"B": 3}},
    "policy": "free",
}


@pytest.mark.parametrize(
    "orders",
    [
        "order,product,quantity\nO1,A,2\nO2,B,3\nO1,B,1\nO1,a,3\n",
        "order,B,A,Total,Remarks\nO1,1,5,6,urgent\nO2,3,,3,\nTotal,4,5,9,\n",
    ],
)
def test_an_order_book_as_rows_or_as_a_matrix(upload, saved, orders):
    assert upload(orders, products=saved("times.csv", TIMES)).problem.to_dict() == BOOK


def test_an_order_book_with_its_times_in_its_rows(upload):
    text = "order,product,qty,setup,unit_time\nO1,A,5,10,1.5\nO1,B,1,20,2\nO2,B,3,20,2\n"
    assert upload(text, policy="job-based").problem.to_dict() == BOOK | {"policy": "job-based"}


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        ("order,product,qty\nO1,C,2", "row 2, column 'product': Unknown product 'C'"),
        ("order,product,qty\nO1,A,-2", "row 2, column 'qty': '-2'"),
        ("order,A,B\nO1,1,2\nO2,0,", "row 3: the order 'O2' is empty"),
    ],
)
def test_a_wrong_order_book_is_refused(upload, saved, orders, message):
    with pytest.raises(InputError, match=message):
        upload(orders, products=saved("times.csv", TIMES))


def test_an_order_book_without_times_asks_for_them(upload):
    with pytest.raises(InputError, match="--products"):
        upload("order,A,B\nO1,1,2")
