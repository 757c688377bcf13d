"""The editor's state and the run form, without a browser."""

import json
from dataclasses import replace

import pytest

import frontier
from frontier.algorithms.registry import plan
from frontier.app.editor_state import OpenedProblems, converted
from frontier.app.runs.run_requests import Form, requests_for
from frontier.app.runs.variants import Variant
from frontier.app.runs.workspace import Workspace
from frontier.app.uploaded_files import Upload
from frontier.app.views.algorithm_fields import options
from frontier.app.wording import on_page
from frontier.problems import FlowShop, Line, Resequencing, registry
from frontier.solving import choose_goal

GOAL = {"mode": "pair", "first": "setups", "second": "usage", "weights": [], "all_levels": False}
FORM = Form("Cell", GOAL, ["auto"], {}, "", 0, None, None)
ORDERS = """Order,Product,Qty,Due,Customer
S1,Red,2,2027-03-02,Acme
S2,Blue,3,2027-03-01,Bolt
S3,Red,1,2027-03-02,Cole
"""


def dated_line():
    return Upload.of({"day.csv": ORDERS.encode()}).read({"per_day": "3"}).problem


@pytest.mark.parametrize("name", registry.examples())
def test_every_example_survives_the_editor(name):
    problem = registry.examples()[name].problem
    edited = json.loads(json.dumps(OpenedProblems().open(problem)))
    assert OpenedProblems().problem(edited) == problem


def test_a_large_table_stays_on_the_server():
    products = [f"J{n}" for n in range(220)]
    problem = FlowShop(processing={name: [1] for name in products}, setups=[[[1] * 220] * 220])
    opened = OpenedProblems()
    edited = opened.open(problem)
    assert len(json.dumps(edited)) < 20_000
    edited["sheets"][0]["rows"][1][1] = "3"
    assert opened.problem(edited) == problem.replace(demand={**problem.demand, "J0": 3})
    with pytest.raises(frontier.InputError, match="Open the problem again"):
        OpenedProblems().problem(edited)


def test_another_kind_keeps_what_the_two_share():
    opened = OpenedProblems()
    problem = opened.problem(
        converted(opened.open(Line({"X": 3, "Y": 2}, max_run=2)), "resequencing")
    )
    assert (problem.kind, dict(problem.demand), problem.max_run) == (
        "resequencing",
        {"X": 3, "Y": 2},
        2,
    )


@pytest.mark.parametrize("kind", registry.KINDS)
def test_every_kind_can_be_started_afresh(kind):
    edited = converted({"kind": "line", "token": "", "sheets": []}, kind)
    assert OpenedProblems().problem(edited).kind == kind


def sheet_of(edited, name):
    return next(sheet for sheet in edited["sheets"] if sheet["name"] == name)


def test_editing_a_quantity_keeps_order_numbers_dates_and_columns():
    opened = OpenedProblems()
    edited = opened.open(dated_line())
    assert sheet_of(edited, "Demand")["rows"][1] == ["Red", 3]
    sheet_of(edited, "Demand")["rows"][1][1] = "4"
    origin = opened.problem(edited).origin
    assert origin.identifiers["Red"][:3] == ("S1", "S1", "S3")
    assert origin.carried["Customer"]["Blue"] == ("Bolt",) * 3
    assert origin.due_dates["Blue"] == ("2027-03-01",) * 3


@pytest.mark.parametrize("kind", registry.KINDS)
def test_a_changeover_grid_of_zeros_and_every_settings_meaning_fit_each_kind(kind):
    opened = OpenedProblems()
    edited = converted({"kind": "line", "token": "", "sheets": []}, kind)
    names = [row[0] for row in edited["sheets"][0]["rows"][1:]]
    for sheet in edited["sheets"]:
        assert sheet["name"] != "Settings" or "meanings" in sheet
        if sheet["from_to"] and len(sheet["rows"]) == 1:
            lead = sheet["rows"][0][: sheet["rows"][0].index("from")]
            zeros = [[*[None] * len(lead), name, *[0] * len(names)] for name in names]
            sheet["rows"] = [[*lead, "from", *names], *zeros]
    assert opened.problem(edited).kind == kind


def asked(workspace, problem, **changes):
    opened = OpenedProblems()
    return requests_for(replace(FORM, **changes), opened.open(problem), opened, workspace)


def test_what_if_has_the_lines_rules(tmp_path):
    def tried(problem, vary, variants=None):
        requests = asked(Workspace(tmp_path), problem, vary=vary, variants=variants)
        return {request.name.removeprefix("Cell, "): request.problem for request in requests}

    line = dated_line()
    slips = tried(line, "slip", "0, 1")
    assert [problem.due["Blue"][0][0] for problem in slips.values()] == [3, 6]
    assert list(slips) == ["slip 0", "slip 1"]
    assert tried(line, "per_day", "4, 5")["per day 5"].due["Blue"][0][0] == 5
    assert list(tried(line, "frozen", "none, 2")["frozen 2"].frozen) == ["Red", "Red"]
    assert tried(line, "min_run", "2, 3")["min run 3"].min_run == 3
    assert tried(line, "rule:due")["without due dates"].due is None
    banned = tried(Line({"A": 2, "B": 2}, forbidden=[["A", "B"]]), "rule:forbidden")
    assert {name: bool(problem.forbidden) for name, problem in banned.items()} == {
        "with forbidden changeovers": True,
        "without forbidden changeovers": False,
    }
    with pytest.raises(frontier.InputError, match=r"same problem.*no dates are kept"):
        tried(Line({"A": 2, "B": 2}), "slip", "1, 2")


def test_what_if_tries_limits_beside_those_that_are_set(tmp_path):
    limits = {"limited": [{"limit": "setups"}, {"limit": "usage"}], "limits": [9, "20."]}
    what_if = {"vary": "limit:setups", "variants": "0, 3, none"}
    requests = asked(Workspace(tmp_path), Line({"A": 2, "B": 2}), goal=GOAL | limits, **what_if)
    assert {request.name: request.limits for request in requests} == {
        "Cell, setups ≤ 0, usage ≤ 20": {"setups": 0, "usage": 20},
        "Cell, setups ≤ 3, usage ≤ 20": {"setups": 3, "usage": 20},
        "Cell, no limit on setups, usage ≤ 20": {"usage": 20},
    }


def test_an_algorithm_that_would_decline_says_why():
    problem = Line({"A": 3, "B": 2}, forbidden=[["A", "B"]])
    goal, _ = choose_goal(problem)
    offered = options(problem, goal)
    assert any(option["disabled"] for option in offered)
    for option in offered:
        if option["disabled"]:
            with pytest.raises(frontier.InputError) as refusal:
                frontier.solve(problem, option["value"])
            assert option["summary"] == on_page(refusal.value)
        else:
            plan(option["value"], problem, goal, {})


@pytest.fixture
def names(tmp_path):
    def of(earlier=(), **changes):
        opened = OpenedProblems()
        edited = opened.open(Resequencing({"A": 2, "B": 1}, processes=2, buffer=1))
        requests = requests_for(
            replace(FORM, **changes), edited, opened, Workspace(tmp_path), earlier
        )
        return [request.name for request in requests]

    return of


def test_runs_are_named_after_what_differs(names):
    assert names() == ["Cell"]
    assert names(vary="buffer", variants="1, 3") == ["Cell, buffer 1", "Cell, buffer 3"]
    earlier = Resequencing({"A": 2, "B": 1}, processes=5, buffer=1)
    assert names([Variant(earlier, {})]) == ["Cell, processes 2"]


def test_heuristics_get_the_exact_frontier_for_company(names):
    assert names(algorithms=["tabu"], seed=3) == ["Cell · tabu, seed 3", "Cell · exact"]
    assert names(algorithms=["auto", "tabu"], seeds=2, time_limit=1) == [
        f"Cell · {algorithm}, seed {seed}" for seed in (0, 1) for algorithm in ("auto", "tabu")
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"algorithms": []}, "No algorithm"),
        ({"goal": GOAL | {"second": "setups"}}, "the same"),
        ({"vary": "buffer"}, "0 values for buffer"),
        ({"vary": "buffer", "variants": "1, x"}, "“Values to try” has 'x': 'x' is not a number"),
        ({"vary": "limit:usage", "variants": "1, nan"}, "“Values to try” has 'nan'"),
        ({"seeds": 3}, "Fill in “Time limit”"),
    ],
)
def test_a_bad_form_is_refused(names, changes, words):
    with pytest.raises(frontier.InputError, match=words):
        names(**changes)
