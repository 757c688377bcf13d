"""Each column and row gets the role that a planner would give it, or the reader asks."""

import re
import shlex

import pytest

from frontier import InputError
from frontier.files.inspection import preview


def shop(demand, machines, **processing):
    return {"demand": demand, "machines": machines.split("|"), "processing": processing}


def line(**demand):
    return {"demand": demand}


def read(upload, text, **options):
    """The problem without its origin. A bar in the text ends a row."""
    data = upload(text.replace(" | ", "\n"), **options).problem.to_dict()
    return {key: data[key] for key in ("demand", "machines", "processing") if key in data}


AB = {"A": 4, "B": 2}
ONES = {"A": 1, "B": 1}
SAW_DRILL = shop(AB, "Saw|Drill", A=[12, 90], B=[7, 45])
ORDERED = line(A=40, B=25)
SPREAD = line(A=15, B=5)
JOBS = shop({"J1": 1, "J2": 1}, "M1|M2|M3", J1=[5, 1, 9], J2=[6, 2, 8])

READ = {
    # Times
    "product,demand,Saw,Drill | A,4,0:12,1:30 | B,2,0:07,0:45": SAW_DRILL,
    "product,demand,Saw,Drill | A,4,00:12:00,01:30:00 | B,2,00:07:00,00:45:00": SAW_DRILL,
    "product,demand,Saw,Drill | A,4,0:00:12,0:01:30 | B,2,0:00:07,0:00:45": SAW_DRILL,
    "product,demand,Saw,Drill | A,4,12 min,90 min | B,2,7 min,45 min": SAW_DRILL,
    "product,demand,Saw,Drill | A,4,12m,1h30 | B,2,7m,45m": SAW_DRILL,
    "product,demand,Saw,Drill | A,4,12',90' | B,2,7',45'": SAW_DRILL,
    "product,demand,Saw,Drill | A,4,12 mins,1 h 30 min | B,2,7,0.75 hrs": SAW_DRILL,
    "Artikel;Menge;Saw;Drill | A;4;12 Min.;1,5 Std. | B;2;7 Min.;0,75 Std.": SAW_DRILL,
    "product,demand,Saw,Drill | ,pcs,min,h | A,4,12,1.5 | B,2,7,0.75": SAW_DRILL,
    "product,demand,Times (min), | ,,Saw,Drill | A,4,12,90 | B,2,7,45": SAW_DRILL,
    "product,demand,Saw,Drill,Total | A,4,12,90,102 | B,2,7,45,52": SAW_DRILL,
    "product,demand,Saw,Drill,Toplam | A,4,12,90,102 | B,2,7,45,52": SAW_DRILL,
    "product,demand,Setup time,Saw,Drill | A,4,30,12,90 | B,2,20,7,45": SAW_DRILL,
    "product,demand,Saw,Drill,Paint cost,Lead time | A,4,12,90,3,5 | B,2,7,45,2,5": SAW_DRILL,
    "product,demand,Saw (s),Oven (min) | A,4,30,5 | B,2,45,4": shop(
        AB, "Saw (s)|Oven (min)", A=[30, 300], B=[45, 240]
    ),
    "product,demand,saw_sec,kiln_h | A,4,30,1 | B,2,45,0.5": shop(
        AB, "saw_sec|kiln_h", A=[30, 3600], B=[45, 1800]
    ),
    "product,demand,Saw [h],Drill [h] | A,4,1.5,2 | B,2,1,3": shop(
        AB, "Saw [h]|Drill [h]", A=[1.5, 2], B=[1, 3]
    ),
    "product,demand,Anna,Bert | A,4,0:12,1:30 | B,2,0:07,0:45": SAW_DRILL
    | {"machines": ["Anna", "Bert"]},
    "product,demand,Saw,Paint,Drill | A,4,12,-,5 | B,2,7,30,6 | C,2,7,-,6": shop(
        AB | {"C": 2}, "Saw|Paint|Drill", A=[12, 0, 5], B=[7, 30, 6], C=[7, 0, 6]
    ),
    "product,demand,Saw,Paint | A,4,12,n/a | B,2,7,30": shop(AB, "Saw|Paint", A=[12, 0], B=[7, 30]),
    "product,demand,Cut to length,Weld,Batch oven,Final pack | A,4,12,20,5,3 | B,2,7,30,6,4": shop(
        AB, "Cut to length|Weld|Batch oven|Final pack", A=[12, 20, 5, 3], B=[7, 30, 6, 4]
    ),
    "product,demand,W1,W2 | A,4,12,90 | B,2,7,45": SAW_DRILL | {"machines": ["W1", "W2"]},
    "Produkt;Sägen;Bohren | A;12;90 | B;7;45": shop(ONES, "Sägen|Bohren", A=[12, 90], B=[7, 45]),
    "job,Anna,Bert | A,12,90 | B,7,45": shop(ONES, "Anna|Bert", A=[12, 90], B=[7, 45]),
    # Shops in other layouts
    ",M1,M2,M3 | J1,5,1,9 | J2,6,2,8": JOBS,
    "M1,M2,M3 | 5,1,9 | 6,2,8": JOBS,
    "job,M1,M2,M3,due date,weight | J1,5,1,9,30,1 | J2,6,2,8,40,2": JOBS,
    "Job,J1,J2 | M1,5,6 | M2,1,2 | M3,9,8": JOBS,
    ",J1,J2 | M1,5,6 | M2,1,2 | M3,9,8": JOBS,
    "Machine,J1,J2 | M1,5,6 | M2,1,2 | M3,9,8 | Total,15,16": JOBS,
    "job,machine,time | J1,M1,5 | J1,M2,1 | J1,M3,9 | J2,M1,6 | J2,M2,2 | J2,M3,8": JOBS,
    "Job,1,2,3 | Machine 1,3,4,5 | Machine 2,5,6,7": shop(
        dict.fromkeys("123", 1), "Machine 1|Machine 2", **{"1": [3, 5], "2": [4, 6], "3": [5, 7]}
    ),
    ",Machine 1,Machine 2 | Job 1,3,4 | Job 2,5,6": shop(
        {"Job 1": 1, "Job 2": 1}, "Machine 1|Machine 2", **{"Job 1": [3, 4], "Job 2": [5, 6]}
    ),
    "product,A,B | demand,4,2 | Saw,12,7 | Drill,90,45": SAW_DRILL,
    "product,A,B | demand,4,2": line(**AB),
    ",A,B | demand,4,2": line(**AB),
    "A,4 | B,2": line(**AB),
    # Products
    "Sales Order,Item,Material,Order Quantity | 1,10,A,4 | 1,20,B,2 | 2,10,A,3": line(A=7, B=2),
    "Order,Item No.,Part,Qty | 7,1,A,1 | 7,2,B,2 | 8,1,B,1 | 9,1,A,3": line(A=4, B=3),
    "order,item,qty | 1,10,4 | 1,20,2": line(**{"10": 4, "20": 2}),
    "Widget,Qty | A,4 | B,2": line(**AB),
    "Order,Finished product,Customer,Qty | 1,A,Ames,4 | 2,B,Bell,2": line(**AB),
    "product,demand | Saw,4 | Drill,2": line(Saw=4, Drill=2),
    # Quantities
    "product,qty | A,40 pcs | B,25 pcs": ORDERED,
    "Artikel;Menge | A;40 Stk. | B;25 Stück": ORDERED,
    "order,product,ordered | 1,A,40 pcs | 2,B,25 pcs": ORDERED,
    "order,product,Wanted by us | 1,A,40 ea | 2,B,25 ea": ORDERED,
    "Orden;Producto;Cant. | 1;A;40 | 2;B;25": ORDERED,
    "Ordem;Produto;Qtde | 1;A;40 | 2;B;25": ORDERED,
    "Auftrag;Artikelnummer;Sollmenge;Werk | 1;A;40;1000 | 2;B;25;1000": ORDERED,
    "Auftrag;Materialnummer;Auftragsmenge | 1;A;40 | 2;B;25": ORDERED,
    "N° commande;Code article;Qté | 1;A;40 | 2;B;25": ORDERED,
    "Pedido;Artículo;Unidades;Precio | 1;A;40;9,50 | 2;B;25;7,25": ORDERED,
    "Zlecenie;Produkt;Ilość | 1;A;40 | 2;B;25": ORDERED,
    "Заказ;Товар;Кол-во | 1;A;40 | 2;B;25": ORDERED,
    "订单号,产品名称,订单数量 | 1,A,40 | 2,B,25": ORDERED,
    "product,Units,Qty | A,EA,40 | B,EA,25": ORDERED,
    "product,Qty ordered,Qty shipped,Amount | A,40,3,$400 | B,25,0,$250": ORDERED,
    "order,product,qty,Operation | 1,A,4,10 | 2,B,2,10": line(**AB),
    "order,product,qty,Machine no. | 1,A,4,3 | 2,B,2,7": line(**AB),
    "order,product,qty,Stage | 1,A,4,3 | 2,B,2,7": line(**AB),
    "vin,model,price,priority | 1,A,9000,1 | 2,B,8000,2 | 3,A,9100,1": line(A=2, B=1),
    # Periods
    "product,2026-03-02,2026-03-03,2026-03-04 | A,4,5,6 | B,2,0,3": SPREAD,
    "product,02.03.2026,03.03.2026,04.03.2026 | A,4,5,6 | B,2,,3": SPREAD,
    "product,3/2,3/3,3/4 | A,4,5,6 | B,2,-,3": SPREAD,
    "product,2-Mar,3-Mar,4-Mar | A,4,5,6 | B,2,0,3": SPREAD,
    "product,Mon,Tue,Wed | A,4,5,6 | B,2,0,3": SPREAD,
    "product,Mon,Tue,Wed,Total | A,4,5,6,15 | B,2,0,3,5 | Total,6,5,9,20": SPREAD,
    "Artikel;Mo;Di;Mi | A;4;5;6 | B;2;0;3": SPREAD,
    "produit;lun.;mar.;mer. | A;4;5;6 | B;2;0;3": SPREAD,
    "product,W1,W2,W3 | A,4,5,6 | B,2,0,3": SPREAD,
    "product,2026-W10,2026-W11,2026-W12 | A,4,5,6 | B,2,0,3": SPREAD,
    "Artikel;KW 10;KW 11;KW 12 | A;4;5;6 | B;2;0;3": SPREAD,
    "product,January,February,March | A,4,5,6 | B,2,0,3": SPREAD,
    "product,Jan-26,Feb-26,Mar-26 | A,4,5,6 | B,2,0,3": SPREAD,
    "product,Qty day 1,Qty day 2,Qty day 3 | A,4,5,6 | B,2,0,3": SPREAD,
    "product,Week,, | ,10,11,12 | A,4,5,6 | B,2,0,3": SPREAD,
    "product,week,qty | A,1,4 | B,1,2 | A,2,11 | B,2,3": SPREAD,
    "date,A,B | 2026-03-02,4,2 | 2026-03-03,5,0 | 2026-03-04,6,3": SPREAD,
    "Week,A,B | 1,4,2 | 2,5,0 | 3,6,3": SPREAD,
    "product,Mon,Tue,Saw,Drill | A,1,3,12,90 | B,2,0,7,45": SAW_DRILL,
    "product,Jan,Feb,Q1,Apr,Year 2026 | A,4,5,9,6,15 | B,2,0,2,3,5": SPREAD,
    "Artikel;Fr;Sa;So | A;4;5;6 | B;2;0;3": SPREAD,
    "product,March demand | A,15 | B,5": SPREAD,
    "product,qty,From,To | A,4,06:00,07:30 | B,2,07:30,09:00": line(**AB),
    "order,product,qty,Paint,Pack | 1,A,4,9010 white,330 ml | 2,B,2,3000 red,500 ml": line(**AB),
    # Rows
    **{
        f"Produkt;Menge | A;4 | B;2 | {word};6": line(**AB)
        for word in ("Insgesamt", "合计", "Toplam", "All", "Итого", "TOTAL:", "Σ")
    },
    "product,qty | Total,6 | A,4 | B,2": line(**AB),
    "order,product,qty | -,,- | 1,A,4 | 2,B,2": line(**AB),
    "product,qty | A,4 | B,2 | Total,6 | Average,3": line(**AB),
    "order,product,qty | 1,A,4 | 2,B,2 | Total,,6": line(**AB),
    "product,qty | Red,4 | Blue,2 | Green,6": line(Red=4, Blue=2, Green=6),
}


@pytest.mark.parametrize("text", READ)
def test_a_file_is_read_as_meant(upload, text):
    assert read(upload, text) == READ[text]
    shown = preview("week.csv", text.replace(" | ", "\n").encode())
    assert read(upload, text, columns=shown.columns_option(shown.roles)) == READ[text]


# Each question, and what its first piece of advice then gives.
ASKED = {
    "product,demand,Saw, | A,4,12,90 | B,2,7,45": SAW_DRILL | {"machines": ["Saw", "column 4"]},
    "product,demand,Press (pcs/h),Weld (pcs/h) | A,4,30,60 | B,2,120,20": shop(
        AB, "Press (pcs/h)|Weld (pcs/h)", A=[2, 1], B=[0.5, 3]
    ),
    "product,demand,Press,Weld | A,4,30/h,60/h | B,2,120/h,20/h": shop(
        AB, "Press|Weld", A=[2, 1], B=[0.5, 3]
    ),
    "item,quantity,Minimum Shipment | A,4,1 | B,2,1": shop(AB, "Minimum Shipment", A=[1], B=[1]),
    'item,quantity,"it\'s ""$x"", or so" | A,4,1 | B,2,1': shop(
        AB, 'it\'s "$x", or so', A=[1], B=[1]
    ),
    "product,demand,Saw,Lead bath | A,4,12,90 | B,2,7,45": SAW_DRILL
    | {"machines": ["Saw", "Lead bath"]},
    **{
        f"order,product,{heading} | 1,A,30 | 2,B,25 | 3,A,10": ORDERED
        for heading in ("Total", "batch size", "forecast", "Liefermenge", "Lot", "Sales")
    },
    "product,orders | A,40 | B,25": ORDERED,
    "product,demand,qty | A,40,1 | B,25,1": ORDERED,
    "model,colour | A,Red | A,Blue | B,Red": line(A=2, B=1),
    "Sales Order,Item,Matl,Qty | 1,10,A,4 | 1,20,B,2 | 2,10,B,3": line(**{"10": 7, "20": 2}),
    "order,product,qty,UoM | 1,A,40,EA | 2,B,25,PAL": ORDERED,
    "order,product,qty,Operation | 1,A,20,10 | 1,A,20,20 | 2,B,25,10": ORDERED,
    "5,1,9 | 6,2,8": JOBS,
    "product,demand,Stock removal,Drill | A,4,12,90 | B,2,7,45": SAW_DRILL
    | {"machines": ["Stock removal", "Drill"]},
    "product,date,value | A,2026-03-02,30 | A,2026-03-03,10 | B,2026-03-03,25": ORDERED,
    "product,figure,Jan,Feb | A,Demand,10,10 | A,Stock,10,10 | B,Demand,25,0": ORDERED,
    "product,qty | A,40 | B,25 | Total,66": ORDERED,
    "job,Saw,Drill | A,12,90 | B,7,45 | Kokku,19,135": shop(
        ONES, "Saw|Drill", A=[12, 90], B=[7, 45]
    ),
}


def advice_in(error):
    """The options of a message, as a shell would split them."""
    found = re.findall(r"""(--[a-z-]+) ("[^"]*"|[^\s;]*[^\s;.,])""", str(error))
    return [{flag[2:].replace("-", "_"): shlex.split(value)[0]} for flag, value in found]


@pytest.mark.parametrize("text", ASKED)
def test_a_question_has_advice_that_can_be_pasted(upload, text):
    with pytest.raises(InputError) as caught:
        read(upload, text)
    first, *others = advice_in(caught.value)
    assert read(upload, text, **first) == ASKED[text]
    for options in others:
        assert read(upload, text, **options)


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("order,product,units per day | 1,A,40 | 2,B,25", {"demand_column": "units per day"}),
        ("Tilaus;Tuote;Kappaleet;Tehdas | 1;A;40;1 | 2;B;25;2", {"demand_column": "Kappaleet"}),
        ("Nr;Produkt;Kogus | 1;A;40 | 2;B;25", {"demand_column": "Kogus"}),
        ("product,Saw,Drill,Kogus | A,1,2,40 | B,3,4,25", {"demand_column": "Kogus"}),
        ("product,P1,P2 | A,30,10 | B,20,5", {"columns": "P1=quantity,P2=quantity"}),
        ("product,1,2 | A,30,10 | B,20,5", {"columns": "1=quantity,2=quantity"}),
        ("product,S12,S13 | A,30,10 | B,20,5", {"columns": "S12=quantity,S13=quantity"}),
    ],
)
def test_a_quantity_is_never_one_while_a_column_could_hold_it(upload, text, option):
    with pytest.raises(InputError) as caught:
        read(upload, text)
    assert option in advice_in(caught.value)
    no_machines = {"machines": "none"} if "Tehdas" in text else {}
    assert read(upload, text, **option, **no_machines)["demand"] == ORDERED["demand"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("product,qty | A,10 | ,10 | B,5 | ,5", "row 3, column 'product': the product is missing"),
        ("product,qty | A,4 pcs | B,2 boxes", "different units: 'box', 'pcs'"),
        ("product,qty | A,4k | B,2k", "'4k' is not a number"),
        ("product,qty,Saw,Drill | A,4,10-12,3 | B,2,ca. 7,4", "row 2, column 'Saw': '10-12'"),
        ("product,qty,Saw,Drill | A,4,12 min,3 h | B,2,7 s,4 h | C,1,5,1 h", "'5' has no unit"),
        ("order,product,ordered | 1,A,40 widgets | 2,B,2 widgets", "'ordered' may hold the quant"),
        ("J1,5,1,9 | J2,6,2,8", "--rows 1=data"),
        ("A | B | A", "--rows 1=data"),
        ("product,A,B | Saw,12,7 | Drill,90,45", "--products-in columns"),
        ("Job,J1,J2 | M1,5,6 | M2,1,x", "column 3, row 'M2': 'x' is not a number"),
        ("job,machine,time | J1,M1,5 | J1,M2,1 | J2,M2,6 | J2,M1,2", "another order"),
    ],
)
def test_what_cannot_be_read_is_named(upload, text, message):
    with pytest.raises(InputError, match=message):
        read(upload, text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("product,demand,Saw,Drill | A,4,0:12,1:30", "times were read in minutes"),
        ("product,Mon,Tue | A,4,5", "added up. To plan one of them, give --period Mon"),
        ("product,qty | Red,4 | Blue,2 | Kokku,6", "'Kokku' equals the sum.*--rows 4=left-out"),
        ("product,qty,Saw,Drill | A,4,1, | B,2,3,", "not read as machines: 'Drill'"),
        ("Plant,12, | product,qty,remark | A,4,x | B,2,y", "above the header, and left out: row 1"),
    ],
)
def test_what_is_assumed_gets_a_note(upload, text, note):
    assert re.search(note, " ".join(upload(text.replace(" | ", "\n")).notes))


@pytest.mark.parametrize(
    "text",
    [
        "product,Mon,Tue,Wed | A,4,5,6 | B,2,0,3",
        "product,Mon,Tue,Wed,Quantity | A,4,5,6,15 | B,2,0,3,5",
        "product,day,qty | A,Mon,4 | B,Mon,2 | A,Tue,5 | A,Wed,6 | B,Wed,3",
        "day,A,B | Mon,4,2 | Tue,5,0 | Wed,6,3",
    ],
)
def test_periods_are_picked(upload, text):
    assert read(upload, text, period="wed") == line(A=6, B=3)
    assert read(upload, text, period="Mon,Tue") == line(A=9, B=2)
    assert read(upload, text, period="all") == SPREAD
    with pytest.raises(InputError, match="Unknown period 'Fri'"):
        read(upload, text, period="Fri")


def test_the_options_can_say_any_mapping(upload):
    text = "note | product,qty,Total,Price,Saw | x,9,A,12,4 | y,9,B,7,2 | z,9,Total,1,6 | z,9,C,1,1"
    columns = {"product": "identifier", 2: "left-out", "Total": "product", "#4": "machine"}
    options = {"columns": columns | {"Saw": "quantity"}, "rows": "2=header,5=data,6-9=left-out"}
    expected = shop(AB | {"Total": 6}, "Price", A=[12], B=[7], Total=[1])
    assert read(upload, text, **options) == expected
    headless = {"rows": "1=data", "product_column": "1", "machines": "2,3"}
    assert read(upload, "A,12,90 | B,7,45", **headless)["processing"] == SAW_DRILL["processing"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "qty=amount"}, "Unknown role in --columns: 'amount'"),
        ({"columns": "size=quantity"}, "Unknown column 'size'"),
        ({"columns": "qty"}, "Write it as in"),
        ({"columns": "product=product,qty=product"}, "only one of 'product', 'qty'"),
        ({"columns": "qty=machine", "demand_column": "qty"}, "already in use"),
        ({"rows": "last=left-out"}, "a row's number"),
        ({"rows": "9=header"}, "row 9 is empty"),
        ({"rows": "9=left-out"}, "row 9 is empty"),
        ({"products_in": "lines"}, "Unknown --products-in"),
        ({"period": "Mon"}, "needs a column of periods"),
        ({"changeover_from": "rows"}, "--changeover-from does not apply"),
    ],
)
def test_a_wrong_mapping_is_refused(upload, options, message):
    with pytest.raises(InputError, match=message):
        read(upload, "product,qty | A,4", **options)
