"""Reading an assembly line: Renault's days, CSPLib's files, and a planner's own tables."""

import csv
import json

import pytest

import frontier
from frontier import InputError
from frontier.files.options import ReadOptions
from frontier.files.reader import load
from frontier.problems import AssemblyLine

KIND = "assembly-line"
DAY = {
    "vehicles.txt": "Date;SeqRank;Ident;Paint Color;HPRC1;LPRC1;LPRC2\n2003 38 1;9;01;2;1;0;0\n"
    "2003 38 2;2;03;2;0;1;0\n2003 38 2;1;02;10;1;0;0\n2003 38 2;3;04;10;1;0;0\n",
    "ratios.txt": "Ratio;Prio;Ident;\n1/2;1;HPRC1;\n1/3;0;LPRC1;\n1/3;0;LPRC2;\n",
    "paint_batch_limit.txt": "limitation;\n15;",
    "optimization_objectives.txt": "rank;objective name;\n2;high_priority_level;\n"
    "1;paint_color_batches;\n3;low_priority_level;\n",
}
CSPLIB = "4 2 3\n1 2\n2 3\n0 2 1 0\n1 0 0 0\n2 2 1 1\n"
CARS = """VIN,model,colour,Sunroof,Tow,engine
V1,S,Red,x,,diesel
V2,S,Red,,,petrol
V3,E,Blue,x,x,diesel
"""


@pytest.fixture
def day(saved, tmp_path):
    for name, text in DAY.items():
        saved(name, text)
    return tmp_path


def test_a_renault_day_whole(day):
    problem, _, notes = load(day, ReadOptions(kind=KIND))
    assert (problem.origin.name, problem.max_run) == (day.name, 15)
    assert [unit.identifier for unit in problem.origin.match(problem.origin.current)] == [
        "02",
        "03",
        "04",
    ]
    values = problem.evaluate(problem.current_plan())
    assert (values["setups"], values["violations"], values["minor_violations"]) == (3, 1, 0)
    assert notes[0].endswith("--weights setups=1000000,violations=1000,minor_violations=1")
    assert load(day, ReadOptions(kind=KIND, frozen=2)).problem.frozen == problem.origin.current[:2]


def test_a_day_with_other_spellings_and_a_remark(day, saved):
    before = load(day, ReadOptions(kind=KIND)).problem
    saved("ratios.txt", DAY["ratios.txt"].replace("HPRC", "hprc").replace("1/2", "1\xa0in 2"))
    saved("vehicles.txt", DAY["vehicles.txt"].replace("\n", ";checked\n"))
    assert load(day, ReadOptions(kind=KIND)).problem == before


def test_a_day_is_a_line_unless_told_and_says_so(day):
    with pytest.warns(UserWarning, match="ratios are ignored.*--kind assembly-line"):
        assert frontier.read(day).kind == "line"
    (day / "ratios.txt").unlink()
    with pytest.raises(InputError, match=r"ratios\.txt did not come"):
        frontier.read(day, kind=KIND)


def test_the_plants_own_orders_score_as_the_reference(data):
    with (data / "roadef2005/reference_set_a.csv").open() as file:
        days = list(csv.DictReader(file))
    assert len(days) == 16
    for row in days:
        problem, _, notes = load(data / "roadef2005" / row["day"], ReadOptions(kind=KIND))
        values = problem.evaluate(problem.current_plan())
        for name in ("setups", "violations", "minor_violations"):
            assert values[name] == int(row[f"own_{name}"])
        weights = notes[0].rpartition(" ")[2].split(",")
        assert [weight.partition("=")[0] for weight in weights] == row["ranking"].split()


def test_csplib(upload):
    problem = upload(CSPLIB).problem
    assert (problem.demand, problem.boundary) == ({"0": 2, "2": 2}, "closed")
    assert problem.evaluate({"sequences": [["0", "2", "0", "2"]]})["violations"] == 3
    several = f"# Problem 4/72\n{CSPLIB}\n-----\n# Problem 6/76\n1 1 1\n1\n2\n0 1 1\n"
    assert upload(several).problem == problem
    assert upload(several, instance="6/76").problem.demand == {"0": 1}
    with pytest.raises(InputError, match="cut short"):
        upload(CSPLIB[:-8])
    with pytest.raises(InputError, match="--kind line cannot keep"):
        upload(CSPLIB, kind="line")


def test_all_of_csplibs_files(data):
    problems = [frontier.read(path) for path in (data / "csplib").glob("*.txt")]
    assert [len(problem.ratios) for problem in problems] == [5] * 26


@pytest.mark.parametrize(
    "ratios",
    [
        "option,ratio,priority\nsunroof,1/2,\nDiesel,2 in 3,low\n",
        "Part;At most;Out of;Prio\nSunroof;1;2;1\nDiesel;2;3;0\n",
        "option,p,q,priority\nSunroof,1,2,High\nDiesel,2,3,Low\n",
    ],
)
def test_an_order_list_with_options_beside_its_ratios(upload, saved, ratios):
    problem = upload(CARS, ratios=saved("r.csv", ratios)).problem
    assert problem.groups == {"S (Sunroof, Diesel)": "Red", "S": "Red", "E": "Blue"}
    assert problem.parts["E"] == {"Sunroof": 1, "Tow": 1, "Diesel": 1}
    assert [tuple(vars(ratio).values()) for ratio in problem.ratios] == [
        ("Sunroof", 1, 2, "high"),
        ("Diesel", 2, 3, "low"),
    ]
    assert problem.origin.identifiers["S"] == ("V2",)
    assert problem.origin.carried["engine"]["E"] == ("diesel",)


def test_groups_that_may_be_slips_are_told(upload):
    notes = upload(CARS.replace("V2,S,Red", "V2,S,RED").replace("Blue", ""), kind=KIND).notes
    assert "such as row 4" in notes[0]
    assert "'Red' and 'RED' were read as different groups" in notes[1]
    assert "no ratios came with the options" in notes[2]


def test_a_workbook_with_all_its_sheets(upload, workbook):
    book = workbook(
        Ratios=[["option", "at most", "window"], ["Roof", 1, 2]],
        Cars=[
            ["VIN", "colour", "Roof", "due"],
            ["V1", "Red", 1, "2027-03-02"],
            ["V2", "Red", 0, "2027-03-02"],
            ["V3", "Blue", 1, "2027-03-01"],
        ],
        History=[["colour", "Roof"], ["Green", "x"]],
        Changeovers=[
            [None, "Red", "Blue", "Green"],
            ["Red", 0, "x", 1],
            ["Blue", 2, 0, 1],
            ["Green", 3, 4, 0],
        ],
    )
    problem = upload(book, kind=KIND, per_day=2).problem
    assert (problem.forbidden, problem.due["Blue"]) == ((("Red", "Blue"),), ((2, 1),))
    values = problem.evaluate({"sequences": [["Blue", "Red", "Red (Roof)"]]})
    assert (values["setups"], values["violations"], values["setup_cost"]) == (2, 1, 6)


@pytest.mark.parametrize(
    "bill",
    [
        "product,part,quantity\nA,Bolt,3\nA,Bolt,1\nA,7,0.5\nB,Bolt,1\nZ,Nut,1\n",
        "Parent item;Component;Qty per\na;Bolt;4\na;7;0,5\nb;Bolt;1\n",
        "model,Bolt,7\nA,4,0.5\nB,x,\n",
        "part,A,B\nBolt,4,1\n7,0.5,\n",
    ],
)
def test_a_bill_of_materials_in_any_layout(upload, saved, bill):
    path, parts = saved("bom.csv", bill), {"A": {"Bolt": 4, "7": 0.5}, "B": {"Bolt": 1}}
    expected = AssemblyLine({"A": 2, "B": 1}, parts=parts)
    assert upload("product,demand\nA,2\nB,1\n", parts=path).problem == expected
    assert load(None, ReadOptions(demand="A=2,B=1", parts=path)).problem == expected


@pytest.mark.parametrize(
    ("ratios", "options", "message"),
    [
        ("option,ratio\nSunrof,1/2\n", {}, "r.csv, row 2.*Did you mean 'Sunroof'"),
        ("option,ratio\nSunroof,2027-01-02\n", {}, "takes 2/3 for a date"),
        ("option,ratio\nSunroof,1/2\n", {"lot_size": 2}, "Ratios count single units"),
        ("option,ratio\nSunroof,1/2\n", {"min_run": 2}, "--min-run does not apply"),
        ("option,ratio\nSunroof,1/2\n", {"processes": 2}, "--processes"),
    ],
)
def test_refusals(upload, saved, ratios, options, message):
    with pytest.raises(InputError, match=message):
        upload(CARS, ratios=saved("r.csv", ratios), **options)


def test_a_line_becomes_an_assembly_line_with_its_rules(upload):
    line = {"kind": "line", "demand": {"A": 2, "B": 2}, "previous": "B", "frozen": ["A"]}
    line |= {"changeovers": [[0, 1], [2, 0]], "due": {"B": [[3, 1]]}, "max_run": 2}
    before, after = (upload(json.dumps(line), kind=kind).problem for kind in ("line", KIND))
    plan = {"sequences": [list("ABBA")]}
    assert before.evaluate(plan).items() <= after.evaluate(plan).items()
    assert after.active_rules() == before.active_rules()
    with pytest.raises(InputError, match="min_run, which --kind assembly-line cannot keep"):
        upload(json.dumps(line | {"min_run": 2}), kind=KIND)
