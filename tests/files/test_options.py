"""The problem options, and changeover tables."""

import json

import pytest

from frontier import InputError
from frontier.files.families import family_files, problem_keys
from frontier.files.options import OPTIONS, ReadOptions, Role
from frontier.files.reader import load
from frontier.problems import Line, Resequencing, registry

SHOP = json.dumps(
    {
        "kind": "flowshop",
        "machines": ["Saw", "Drill"],
        "processing": {"A": [1, 2], "B": [3, 0.1], "C": [5, 6]},
        "setups": [[[0, 1, 2], [3, 0, 4], [5, 6, 0]], [[0, 7, 8], [9, 0, 10], [11, 12, 0]]],
    }
)
COSTS = [[0, 1, 2], [3, 0, 4.5], [5, 6, 0]]


def problem_of(**options):
    return load(None, ReadOptions(**options)).problem


def test_a_demand_alone_is_a_line_and_processes_make_it_resequencing():
    assert problem_of(demand="A=2, B=1", previous="B") == Line({"A": 2, "B": 1}, previous="B")
    assert problem_of(demand='"a,b=2",x=y=1').demand == {"a,b": 2, "x=y": 1}
    assert problem_of(demand="2,1", processes=3, buffer=2, start="free") == Resequencing(
        {"A": 2, "B": 1}, 3, buffer=2, start="free"
    )
    assert problem_of(example="assembly-shift", max_run=4).max_run == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no problem to read"),
        ({"demand": "A=0,B=1"}, "demand for 'A' is 0"),
        ({"demand": "A=x"}, "demand for 'A' is 'x'"),
        ({"demand": "A=1,A=2"}, "'A' twice"),
        ({"demand": "A"}, "A=2,B=1"),
        ({"demand": "A=1", "buffer": 2}, "--buffer does not apply.*--processes"),
        ({"demand": "A=1", "policy": "free"}, "--policy does not apply"),
        ({"demand": "A=1", "buffers": "I1"}, "--buffers does not apply"),
        ({"demand": "A=1", "decimal": ","}, "--decimal does not apply"),
        ({"demand": "A=1", "sheet": "x"}, "--sheet does not apply"),
        ({"demand": "A=1", "processes": 2, "previous": "A"}, "--previous does not apply"),
        ({"demand": "A=1", "processes": 2, "start": "x"}, "Unknown --start"),
        ({"demand": "A=1", "lot_size": 0}, "--lot-size is 0"),
        ({"demand": "A=9,B=9", "lot_size": 5, "max_run": 4}, "longer than the longest run"),
        ({"example": "paint-shop", "processes": 2}, "also has previous and changeovers"),
        ({"example": "paint-shp"}, "Did you mean 'paint-shop'"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        problem_of(**options)


def test_a_demand_picks_a_shops_products_with_their_setups(upload):
    shop = upload(SHOP, demand="C=2,A=3").problem.to_dict()
    assert shop["demand"] == {"C": 2, "A": 3}
    assert shop["setups"] == [[[0, 5], [2, 0]], [[0, 11], [8, 0]]]
    with pytest.raises(InputError, match="Unknown product in --demand: 'D'"):
        upload(SHOP, demand="D=1")


def test_buffers_go_on_a_flow_shop_and_a_given_start_fixes_its_order(upload):
    text = "job,Saw,Drill,Mill\nB,1,2,3\nA,3,2,1\nB,1,2,3\n"
    shop = upload(text, buffers="Saw=1", start="given").problem.to_dict()
    assert (shop["kind"], shop["start"]) == ("buffered-flowshop", ["B", "A", "B"])
    assert "start" not in upload(text, buffers="Saw=1").problem.to_dict()


def test_lots_are_rounded_up_and_a_run_limit_still_counts_units():
    loaded = load(None, ReadOptions(demand="A=25,B=10", lot_size=10, max_run=29))
    assert (loaded.problem.demand, loaded.problem.max_run) == ({"A": 3, "B": 1}, 2)
    assert loaded.problem.origin.ordered == {"A": 25, "B": 10}
    assert "a surplus of 5 (5 of 'A')" in loaded.notes[0]


def test_a_lot_takes_the_time_of_its_units_and_one_setup(upload):
    shop = upload(SHOP, demand="A=4,B=3", lot_size=3).problem.to_dict()
    assert shop["processing"] == {"A": [3, 6], "B": [9, 0.3]}
    assert shop["setups"][0] == [[0, 1], [3, 0]]


def test_a_lot_holds_the_identifiers_of_its_units(upload):
    origin = upload("vin,model\n1,A\n2,B\n3,A\n4,A\n", lot_size=2).problem.origin
    assert origin.current == ("A", "B", "A")
    assert origin.identifiers == {"A": ("1, 3", "4"), "B": ("2",)}


def test_lots_bring_a_huge_demand_within_the_limits(upload):
    text = json.dumps({"kind": "line", "demand": {"A": 10**12, "B": 1}})
    assert upload(text, lot_size=10**11).problem.demand == {"A": 10, "B": 1}


@pytest.mark.parametrize(
    "table",
    [
        ",C,A,B\nB,4.5,3,0\nC,0,5,6\nA,2,0,1\n",
        "from\\to;a;b;c;Z\na;-;1;2;9\nb;3;;4,5;9\nc;5;6;x;9\nZ;9;9;9;0\n",
        "to\\from,A,B,C\nA,0,3,5\nB,1,0,6\nC,2,4.5,0\n",
        "Purge times\n\nTo,From,Minutes\nB,A,1\nC,A,2\nA,B,3\nC,B,4.5\nA,C,5\nB,C,6\n",
    ],
)
def test_changeovers_are_matched_by_name(saved, table):
    line = problem_of(demand="A=1,B=2,C=3", changeovers=saved("co.csv", table))
    assert line.changeovers.tolist() == COSTS


def test_a_changeover_without_a_machine_holds_for_all(upload, saved):
    path = saved("co.csv", "machine,from,to,time\n,A,B,1\nDrill,A,B,5\nSaw,B,A,2\n")
    loaded = upload(SHOP, demand="A=1,B=1", changeovers=path)
    assert loaded.problem.setups.tolist() == [[[0, 1], [2, 0]], [[0, 5], [0, 0]]]
    assert "1 of them, such as 'B' to 'A'" in loaded.notes[0]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (",A,X\nA,0,1\nX,1,0\n", "no column for 'B'"),
        (",A,B\nA,0,\nB,1,0\n", "row 2, column 'B': the cell is empty"),
        ("from,to,time\nA,X,1\n", "no changeovers for 'B'"),
        ("from,to,time\nA,B,1\nA,B,2\n", "row 3, column 'time': 'A' to 'B' has another value"),
        ("machine,from,to,time\nSaw,A,B,1\nDrill,A,B,2\n", "several machines"),
    ],
)
def test_wrong_changeovers_are_refused(saved, table, message):
    with pytest.raises(InputError, match=f"co.csv.*{message}"):
        problem_of(demand="A=1,B=2", changeovers=saved("co.csv", table))


@pytest.mark.parametrize("kind", registry.KINDS)
def test_a_family_declares_only_keys_that_it_has(kind):
    family = family_files(kind)
    by_product = (*family.unit_times, *family.by_product, *family.product_axes)
    assert {*by_product, *family.unit_orders, *family.unit_counts} <= {*problem_keys(kind)}


def test_every_key_option_is_some_familys_key():
    keys = {key for kind in registry.KINDS for key in problem_keys(kind)}
    assert {name for name, option in OPTIONS.items() if option.role is Role.KEY} <= keys
