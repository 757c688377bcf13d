"""What exports and planners' sheets have around their data, and side tables in other layouts."""

import re

import pytest

import frontier
from frontier import InputError
from frontier.files.tables.convert import problem_from_tables, problem_tables

ORDERED = {"A": 40, "B": 25}
TIMES = {"A": [12, 90], "B": [7, 45]}
DEMAND = "product,qty | A,2 | B,2 | C,1"
CARS = "VIN,colour,Roof,Tow | V1,Red,{0},{1} | V2,Red,{1},{0} | V3,Blue,{0},{0}"
RATIOS = "option,ratio | Roof,2/3 | Tow,1/4"


@pytest.fixture
def read(upload, saved):
    """The problem's data and the notes. A bar ends a row, in the side tables too."""

    def read(text, **options):
        for name in {"changeovers", "ratios", "parts"} & {*options}:
            options[name] = saved(f"{name}.csv", options[name].replace(" | ", "\n"))
        problem, _, notes = upload(text.replace(" | ", "\n"), **options)
        return problem.to_dict() | {"notes": " ".join(notes)}

    return read


@pytest.mark.parametrize(
    "text",
    [
        "product qty | A 40 | B  25",
        "Zlecenie;Indeks;Ilość;J.m. | 7;A;40;szt | 8;B;25;szt",
        "Codice articolo;Descrizione;Q.tà | A;Tavolo;40 | B;Sedia;25",
        "AUFNR,MATNR,WERKS,GAMNG,GLTRP | 7,A,1000,40,20270304 | 8,B,1000,25,20270305",
        "product,qty,delivered,actual | A,40,10,30 | B,25,0,25",
        "product,qty,Yield,OEE | A,40,0.9,0.8 | B,25,0.95,0.7",
        "product,qty,L,W,H | A,40,10,4,3 | B,25,5,5,8",
        "order,product,qty,Zone | 1,A,30,3 | 2,B,25,5 | 3,A,10,9",
        "product,qty,North,South | A,40,30,10 | B,25,5,20",
        "product,Packing qty,Order qty | A,6,40 | B,12,25",
        "product,week,qty | A,1,30 | A,2,10 | A,Total,40 | B,1,25 | B,Total,25",
        "product,qty | A,40 | B,25 | Σ plant 1,65",
        "job,Mon AM,Mon PM | A,30,10 | B,5,20",
        "product,M01.2027,M02.2027 | A,30,10 | B,5,20",
        "product,w/c 1 Mar,w/c 8 Mar | A,30,10 | B,5,20",
        "Model,A,B | Mon,30,5 | Tue,10,20",
        "Row Labels,Sum of Qty | A,40 | B,25 | (blank), | Grand Total,65",
        "product,qty | A,40 | B,25 | Total,65 | Capacity,80",
        "product,qty | A,40 | B,25 | (2 rows affected),",
        "family,product,qty | Tables,, | ,A,40 | Chairs,, | ,B,25 | Total,,65",
    ],
)
def test_a_line(read, text):
    data = read(text)
    assert (data["kind"], data["demand"]) == ("line", ORDERED)


@pytest.mark.parametrize(
    "text",
    [
        "Job  M1  M2 | A   12  90 | B    7  45",
        "product,qty,Saw,Weight,Drill | A,4,12,3,90 | B,2,7,4,45",
        "product,qty,Saw,Drill,Saw load,Drill operators | A,4,12,90,48,2 | B,2,7,45,14,1",
        "product,qty,Saw mean,Saw sd,Drill mean,Drill sd | A,4,12,1,90,2 | B,2,7,1,45,2",
        "product,Saw,Drill,Size | A,12,90,3 | B,7,45,4",
        "order,product,qty,Alpha,Beta | 1,A,3,12,90 | 2,B,2,7,45 | 3,A,1,12,90",
        "product,qty,SawSec,DrillMin | A,4,12,1.5 | B,2,7,0.75",
        "Изделие;Количество;Резка, сек;Сварка, мин | A;4;12;1,5 | B;2;7;0,75",
        "product,qty,Saw,Drill,unit | A,4,0.2,1.5,h | B,2,7,45,min",
        "product,qty,Saw,Drill | A,4,12,90 | B,2,7,45 | Available time,,480,480",
    ],
)
def test_a_shop(read, text):
    assert read(text)["processing"] == TIMES


def test_comments_above_a_matrix(read):
    times = read("# small | 3 2 | 5 1 | 6 2 | 7 3")["processing"]
    assert times == {"J1": [5, 1], "J2": [6, 2], "J3": [7, 3]}


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("product,ordered,delivered,open | A,50,10,40 | B,25,0,25", "--demand-column open"),
        ("order,product,Remaining | 1,A,40 | 2,B,25", "--demand-column Remaining"),
        ("product,L1 qty,L2 qty | A,30,10 | B,5,20", '--columns "L1 qty=quantity,L2 qty=quantity"'),
        ("order,product,No. of cars | 1,A,40 | 2,B,25", '--demand-column "No. of cars"'),
        ("order,product,Order size | 1,A,40 | 2,B,25", '--demand-column "Order size"'),
        ("Item,Description,Qty | 1,A,30 | 2,B,25 | 3,A,10", "--product-column Description"),
        ("model,qty,Roof,Tow | A,40,1,0 | B,25,1,1", "--kind assembly-line"),
    ],
)
def test_a_question_offers_what_was_meant(read, text, advice):
    with pytest.raises(InputError, match=re.escape(advice)):
        read(text)
    flag, value = advice.split(" ", 1)
    assert read(text, **{flag[2:].replace("-", "_"): value.strip('"')})["demand"] == ORDERED


@pytest.mark.parametrize(
    ("text", "option", "value"),
    [
        ("product,qty,status | A,40,open | B,25,open | C,9,cancelled", "rows", "4=left-out"),
        (
            "product,Backlog,W10,W11 | A,10,20,10 | B,5,0,20",
            "columns",
            "Backlog=quantity,W10=quantity,W11=quantity",
        ),
    ],
)
def test_a_note_offers_what_may_be_meant(read, text, option, value):
    assert f"--{option} {value}" in read(text)["notes"]
    assert read(text, **{option: value})["demand"] == ORDERED


@pytest.mark.parametrize(
    ("text", "option", "value"),
    [
        ("job,M1,M2 | A,12,90 | B,7,45 | Setup time,5,6", "rows", "4=left-out"),
        ("job,M1,M2 | Number of machines,2,1 | A,12,90 | B,7,45", "rows", "2=left-out"),
        ("job,Saw,Drill,Cycle time | A,12,90,90 | B,7,45,45", "machines", "Saw,Drill"),
        ("job,Saw,Drill,Hours | A,12,90,6.8 | B,7,45,1.7", "machines", "Saw,Drill"),
    ],
)
def test_what_may_be_no_job_or_machine_is_asked_about(read, text, option, value):
    with pytest.raises(InputError, match=f"--{option} {value}\\b"):
        read(text)
    assert read(text, **{option: value})["processing"] == TIMES


def test_changeovers(read):
    legend = "Rows = to; columns = from,,, | ,A,B,C | A,0,5,7 | B,3,0,8 | C,4,6,0"
    assert read(DEMAND, changeovers=legend)["changeovers"] == [[0, 3, 4], [5, 0, 6], [7, 8, 0]]
    each = "product,setup time | A,3 | B,4 | C,5"
    assert read(DEMAND, changeovers=each)["changeovers"] == [[0, 4, 5], [3, 0, 5], [3, 4, 0]]
    with pytest.raises(InputError, match="the matrix has no names"):
        read(DEMAND, changeovers="0,3,4 | 5,0,6 | 7,8,0")


def test_a_products_name_is_no_unit_of_its_changeovers(read):
    table = "from,Timer 24 h,Timer 60 min | Timer 24 h,0,3 | Timer 60 min,5,0"
    data = read("product,qty | Timer 24 h,1 | Timer 60 min,1", changeovers=table)
    assert data["changeovers"] == [[0, 3], [5, 0]]


def test_dates_that_may_be_read_two_ways(read):
    text = "product,qty,due | A,2,27-03-01 | B,2,27-03-02"
    with pytest.raises(InputError, match="--date-order ymd"):
        read(text, per_day=2)
    written_out = read(text.replace("27-", "2027-"), per_day=2)
    assert read(text, per_day=2, date_order="ymd")["due"] == written_out["due"]
    with pytest.raises(InputError, match="may be the due date"):
        read("product,qty,Requested date,Confirmed date | A,2,2027-03-01,2027-03-02", per_day=2)


@pytest.mark.parametrize("marks", [("WAHR", "FALSCH"), "●○", "是否", ("with", "without")])
def test_marks(read, marks):
    parts = read(CARS.format(*marks), ratios=RATIOS)["parts"]
    assert list(parts.values()) == [{"Roof": 1}, {"Tow": 1}, {"Roof": 1, "Tow": 1}]


@pytest.mark.parametrize(
    "table",
    [
        "Ausstattung;Regel | Roof;2:3 | Tow;1 aus 4",
        "Roof,2/3 | Tow,1/4",
        "Roof,Tow | 2/3,1/4",
        "option,Roof,Tow | ratio,2/3,1/4 | priority,high,high",
    ],
)
def test_ratios(read, table):
    ratios = read(CARS.format("x", ""), ratios=table)["ratios"]
    found = [(ratio["part"], ratio["at_most"], ratio["window"]) for ratio in ratios]
    assert found == [("Roof", 2, 3), ("Tow", 1, 4)]


@pytest.mark.parametrize(
    "table",
    [
        "Assembly,Pos,Item,Quantity | A,10,Bolt,4 | A,20,Nut,2 | B,10,Bolt,1",
        "product,part,usage | A,Bolt,4 pcs | ,Nut,2 pcs | B,Bolt,1 pcs",
        "product,Bolt,Nut,Total,Price | A,4,2,6,600 | B,1,,1,100",
        "part,A,B | Bolt,4,1 | Nut,2, | Total,6,1",
    ],
)
def test_bills_of_materials(read, table):
    parts = read("product,qty | A,4 | B,2", parts=table)["parts"]
    assert parts == {"A": {"Bolt": 4, "Nut": 2}, "B": {"Bolt": 1}}


@pytest.mark.parametrize("machines", [["Saw (s)", "Oven (min)"], ["Saw (pcs/h)", "Oven (pcs/h)"]])
def test_units_in_machines_names_do_not_convert_our_own_tables(machines, tmp_path):
    shop = frontier.problems.FlowShop(
        {"A": 2, "B": 1}, {"A": [30, 2], "B": [45, 3]}, machines=machines
    )
    frontier.write(shop, tmp_path / "shop.xlsx")
    assert frontier.read(tmp_path / "shop.xlsx") == shop
    assert problem_from_tables("flowshop", problem_tables(shop), []) == shop


def test_a_closing_count_of_rows_is_not_taken_silently(tmp_path):
    (tmp_path / "orders.csv").write_text("product,quantity\nRed,40\nBlue,25\n2 orders,65\n")
    with pytest.warns(UserWarning, match="'2 orders' equals the sum of the rows above"):
        frontier.read(tmp_path / "orders.csv")
