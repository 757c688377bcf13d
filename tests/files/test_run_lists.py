import csv
import io
from collections import Counter

import pytest
from python_calamine import CalamineWorkbook

import frontier
from frontier.core.scored_plan import score_plan
from frontier.files.results.run_lists import run_table, split_lists
from frontier.files.results.solutions import read_solution
from frontier.problems import AssemblyLine, FlowShop, Line
from frontier.problems.registry import KINDS, family
from tests.commands import frontier_command

ORIGIN = {
    "current": list("AAABB"),
    "identifiers": {"A": ["o1", "o1", "o2"], "B": ["o3", "o4"]},
    "carried": {"Machine": {"A": ["x", "x", "=y"], "B": ["z", ""]}, "Model": {"A": ["m"] * 3}},
    "due_dates": {"A": ["2027-03-09", "2027-03-09", "2027-03-05"], "B": ["2027-03-08", ""]},
    "calendar": {"first_day": "2027-03-05", "per_day": 2},  # a Friday
}
LINE = Line({"A": 3, "B": 2}, previous="B", changeovers=[[0, 4], [7, 0]], max_run=2, origin=ORIGIN)
PLAN = {"sequences": [list("ABBAA")]}


@pytest.fixture(scope="module")
def result():
    return frontier.solve(LINE, "enumeration")


def columns(frame):
    return frame.astype(object).where(frame.notna(), None).to_dict("list")


def test_a_run_has_its_orders_days_changeover_and_the_users_columns():
    assert columns(frontier.run_list(LINE, PLAN)) == {
        "run": [1, 2, 3],
        "product": ["A", "B", "A"],
        "quantity": [1, 2, 2],
        "first": [1, 2, 4],
        "last": [1, 3, 5],
        "orders": ["o2", "o3, o4", "o1"],
        "Machine (file)": ["=y", "z", "x"],
        "Model": ["m", None, "m"],
        "day": ["2027-03-05", "2027-03-05", "2027-03-08"],
        "last_day": [None, "2027-03-08", "2027-03-09"],
        "due": ["2027-03-05", "2027-03-08", "2027-03-09"],
        "slack": [0, 1, 0],
        "changeover": ["B → A", "A → B", "B → A"],
        "setup_cost": [7, 4, 7],
    }


def test_a_unit_has_its_day_and_slack():
    units = columns(frontier.unit_list(LINE, PLAN))
    assert units["identifier"] == ["o2", "o3", "o4", "o1", "o1"]
    assert [day[-2:] for day in units["day"]] == ["05", "05", "08", "08", "09"]
    assert units["slack"] == [0, 1, None, 1, 0]


def test_cars_carry_their_identifier_and_group():
    line = AssemblyLine(
        {"A": 2, "B": 1, "C": 1},
        groups={"A": "Red", "B": "Red", "C": "Blue"},
        origin={"identifiers": {"A": ["v1", "v2"], "B": ["v3"], "C": ["v4"]}},
    )
    plan = {"sequences": [list("ABAC")]}
    units, runs = columns(frontier.unit_list(line, plan)), columns(frontier.run_list(line, plan))
    assert units["identifier"] == ["v1", "v3", "v2", "v4"]
    assert units["group"] == ["Red", "Red", "Red", "Blue"]
    assert (runs["group"], runs["product"]) == (["Red", "Blue"], ["A ×2, B", "C"])


def test_a_run_of_a_flow_shop_lasts_from_its_first_machine_to_its_last():
    shop = FlowShop({"A": 2, "B": 1}, {"A": [2, 3], "B": [4, 1]})
    runs = columns(frontier.run_list(shop, {"sequences": [list("AAB")]}))
    assert (runs["start"], runs["end"]) == ([0, 4], [8, 9])


@pytest.mark.parametrize("kind", KINDS)
def test_the_runs_of_every_family_hold_every_unit_once(kind):
    problem = family(kind).examples()[0].problem
    plan = score_plan(problem, problem.decode(problem.random_genes(0)))
    table, listed = run_table(plan), Counter()
    for row in (dict(zip(table.header, row, strict=True)) for row in table.rows):
        listed[row.get("machine") or row.get("process")] += row["quantity"]
    made = {name: sum(u.quantity for u in lane) for name, lane in plan.layout.lanes().items()}
    if None in listed:
        assert set(made.values()) == {listed[None]}
    else:
        assert listed == Counter(made)


@pytest.mark.parametrize("runs", [False, True])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
@pytest.mark.parametrize("letters", ["ABBAA", "AAABB"])
def test_any_plan_reads_back_even_if_it_breaks_a_rule(tmp_path, result, letters, suffix, runs):
    plan, path = {"sequences": [list(letters)]}, tmp_path / f"plan{suffix}"
    frontier.write_plan(result, plan, path, runs=runs)
    assert read_solution(path, LINE) == plan


@pytest.mark.parametrize("runs", [False, True])
def test_a_plan_reads_back_with_its_headings_in_capitals(tmp_path, result, runs):
    path = tmp_path / "plan.csv"
    frontier.write_plan(result, PLAN, path, runs=runs)
    header, rows = path.read_bytes().split(b"\n", 1)
    path.write_bytes(header.upper() + b"\n" + rows)
    assert read_solution(path, LINE) == PLAN


def test_workbooks_and_the_command_hold_the_run_list(tmp_path, result):
    saved = tmp_path / "result.xlsx"
    frontier.write(result, saved)
    frontier.write_plan(result, result.knee(), tmp_path / "plan.xlsx")
    ours, theirs = (
        CalamineWorkbook.from_path(path).get_sheet_by_name("Run list").to_python()
        for path in (saved, tmp_path / "plan.xlsx")
    )
    printed = list(csv.reader(io.StringIO(frontier_command("plan --runs --format csv", saved).out)))
    assert ours == theirs
    assert [row[5] for row in ours] == [row[5] for row in printed]
    assert "o3" in frontier_command("plan --runs", saved).out


def test_a_narrow_list_loses_nothing():
    table = run_table(score_plan(LINE, PLAN))
    assert split_lists(table, 1000) == (table, ())
    narrow, remarks = split_lists(table, 110)
    assert "changeover" in narrow.header
    assert remarks[0] == "orders: o2 · Machine (file): =y · Model: m"
