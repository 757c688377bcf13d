"""From-to tables in the layouts that plants keep them in."""

import pytest

from frontier import InputError

DEMAND = "product,demand\nA,2\nB,2\nC,1\n"
FAMILIES = "product,family,colour,demand\nA,Oak,Red,2\nB,Oak,Blue,1\nC,Pine,Red,2\n"
SHOP = "product,demand,Saw (min),Drill (min)\nA,2,1,2\nB,2,3,4\n"
COSTS = [[0, 3, 4], [5, 0, 6], [7, 8, 0]]
BODY = " | A,0,3,4 | B,5,0,6 | C,7,8,0"
TURNED = " | A,0,5,7 | B,3,0,8 | C,4,6,0"
PAIRS = " | A,B,3 | A,C,4 | B,A,5 | B,C,6 | C,A,7 | C,B,8"
MIRRORED = [[0, 3, 4], [3, 0, 6], [4, 6, 0]]


@pytest.fixture
def read(upload, saved):
    def read(table, demand=DEMAND, **options):
        return upload(demand, changeovers=saved("co.csv", table.replace(" | ", "\n")), **options)

    return read


@pytest.mark.parametrize(
    "table",
    [
        *(
            f"{corner},A,B,C{BODY}"
            for corner in (
                "To →",
                "To (columns) / From (rows)",
                "From ↓ / To →",
                "To → / From ↓",
                "↓ von / → nach",
                "From → To",
                "to >",
                '"      To\nFrom"',
                "Minutes",
                "Time to change",
                "Changeover to",
            )
        ),
        *(f"{corner},A,B,C{TURNED}" for corner in ("to\\from", "From →", "To (rows)", "nach ↓")),
        *(
            f"{start},{end},changeover_min{PAIRS}"
            for start, end in (
                ("from_sku", "to_sku"),
                ("from_sku_id", "to_sku_id"),
                ("grade_from", "grade_to"),
                ("FromSKU", "ToSKU"),
                ("Von Artikel", "Nach Artikel"),
                ("Predecessor", "Successor"),
                ("sku1", "sku2"),
                ("De", "A"),
                ("product", "next product"),
            )
        ),
        *(
            f"from,A,B,C | A,{mark},3,4 | B,5,{mark},6 | C,7,8,{mark}"
            for mark in ("—", "*", "NA", "/", "inf", "-", "x", "")
        ),
        ",,To,, | ,,A,B,C | From,A,0,3,4 | ,B,5,0,6 | ,C,7,8,0",
        ",,From,, | ,,A,B,C | To,A,0,5,7 | ,B,3,0,8 | ,C,4,6,0",
        "From,To,, | ,A,B,C" + BODY,
        "from,to A,to B,to C" + BODY,
        ",from A,from B,from C" + TURNED,
        "A,B,C | 0,3,4 | 5,0,6 | 7,8,0",
        "sku_to_id,sku_from_id,min | B,A,3 | C,A,4 | A,B,5 | C,B,6 | A,C,7 | B,C,8",
        "from,A,B,C,Total | A,0,3,4,7 | B,5,0,6,11 | C,7,8,0,15 | Total,12,11,10,33",
        "from,name,A,B,C | A,Ash,0,3,4 | B,Beech,5,0,6 | C,Cedar,7,8,0",
        "from,A,B,C | A,0,3 min,4 min | B,0:05,0,0:06 | C,7 min,8 min,0",
        "from,A,B,C | A,0,$3,$4 | B,$5,0,$6 | C,$7,$8,0",
    ],
)
def test_the_same_changeovers_in_any_layout(read, table):
    assert read(table).problem.changeovers.tolist() == COSTS


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("from,to,time | A,B,3 | B,C,4 | *,*,30", [[0, 3, 30], [30, 0, 4], [30, 30, 0]]),
        ("from,to,time | default,,30 | A,B,3", [[0, 3, 30], [30, 0, 30], [30, 30, 0]]),
        ("from,to,time | any,any,1 | any,C,9 | A,C,2", [[0, 1, 2], [1, 0, 9], [1, 1, 0]]),
        ("from,A,other | A,0,3 | other,5,6", [[0, 3, 3], [5, 0, 6], [5, 6, 0]]),
        (",A,B,C | A,0,3,4 | B,,0,6 | C,,,0", MIRRORED),
        (",A,B,C | A,-,-,- | B,3,-,- | C,4,6,-", MIRRORED),
        (",A,B | B,3, | C,4,6", MIRRORED),
        ("from,to,time | A*,C*,3 | *,*,1", [[0, 1, 3], [1, 0, 1], [1, 1, 0]]),
        ("from,to,time,unit | A,B,1,h | *,*,5,min", [[0, 60, 5], [5, 0, 5], [5, 5, 0]]),
        ("from,Oak,Pine | Oak,0,9 | Pine,7,0", [[0, 0, 9], [0, 0, 9], [7, 7, 0]]),
        ("from,Oak,Pine | Oak,2,9 | Pine,7,2", [[0, 2, 9], [2, 0, 9], [7, 7, 0]]),
        ("from,to,time | red,blue,4 | blue,red,1", [[0, 4, 0], [1, 0, 1], [0, 4, 0]]),
        ("from,to,time | Oak,Pine,9 | *,*,5 | B,C,1", [[0, 0, 9], [0, 0, 1], [5, 5, 0]]),
    ],
)
def test_wildcards_triangles_and_families(read, table, expected):
    assert read(table, FAMILIES).problem.changeovers.tolist() == expected


@pytest.mark.parametrize(
    ("table", "options", "expected"),
    [
        (
            "from,to,time,cost" + PAIRS.replace(" |", ",1 |")[2:] + ",1",
            {"changeover_column": "time"},
            COSTS,
        ),
        ("from,to,time | A,B,3 | A,C,4 | B,C,6", {"changeover_from": "both"}, MIRRORED),
        (
            "attribute,from,to,time | family,*,*,10 | colour,Red,Blue,4 | colour,Blue,Red,1",
            {"changeover_combine": "sum"},
            [[0, 4, 10], [1, 0, 11], [10, 14, 0]],
        ),
    ],
)
def test_an_open_reading_is_asked_about(read, table, options, expected):
    ((name, value),) = options.items()
    with pytest.raises(InputError, match=f"--{name.replace('_', '-')} {value}"):
        read(table, FAMILIES)
    assert read(table, FAMILIES, **options).problem.changeovers.tolist() == expected


def test_a_turned_matrix_gets_a_note_and_an_option(read):
    assert "--changeover-from rows" in read(f"to,A,B,C{BODY}").notes[0]
    assert read(f"to,A,B,C{BODY}", changeover_from="rows").problem.changeovers.tolist() == COSTS


@pytest.mark.parametrize("mark", ["x", "X", "inf", "∞", "not allowed"])
def test_a_mark_forbids_a_pair_on_a_line_only(read, mark):
    table = f"from,A,B,C | A,0,{mark},4 | B,5,0,6 | C,7,8,0"
    line = read(table).problem.to_dict()
    assert (line["forbidden"], line["changeovers"][0]) == ([["A", "B"]], [0, 0, 4])
    with pytest.raises(InputError, match=r"row 2, column 'B'.*has no forbidden changeovers"):
        read(table, SHOP)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("from,to,time (h),cost | A,B,1,99 | B,A,0.5,99", [[[0, 60], [30, 0]]] * 2),
        ("from,to,Drill (min),Saw (min) | A,B,1,2 | B,A,3,4", [[[0, 2], [4, 0]], [[0, 1], [3, 0]]]),
    ],
)
def test_a_shop_takes_the_times_in_its_own_unit(read, table, expected):
    assert read(table, SHOP).problem.setups.tolist() == expected


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            "from,Oak,Pine | Oak,0,9 | Pine,7,0",
            "no column for 'A', 'B', 'C'.*each product's family",
        ),
        ("from,to,time | A,*,3 | *,B,4 | C,A,1", "'A' to 'B' has another value.*add a row"),
        ("from,A,B,C | A,0,-,4 | B,5,0,6 | C,7,8,0", "'-' may mean free or never"),
        ("from,to,time | Oak,Pine,9 | *,*,5", "no changeovers for 'A'"),
        (PAIRS[3:], "no header"),
    ],
)
def test_what_stays_unclear_is_refused(read, table, message):
    with pytest.raises(InputError, match=message):
        read(table)


def test_a_column_may_say_which_changeovers_are_allowed(read):
    line = read("from,to,time,allowed | A,B,3,no | B,C,4,yes | *,*,1,yes").problem
    assert line.to_dict()["forbidden"] == [["A", "B"]]
