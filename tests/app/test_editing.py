"""Books, uploads and the run form, without a browser."""

import json
from dataclasses import replace

import pytest

import frontier
from frontier.app.editor_state import OpenedProblems, converted
from frontier.app.runs.run_requests import Form, requests_for
from frontier.app.runs.workspace import Workspace
from frontier.app.views.uploads import _TYPED, read_uploads
from frontier.problems import FlowShop, Line, Resequencing, registry

GOAL = {"mode": "pair", "first": "setups", "second": "usage", "weights": [], "all_levels": False}
FORM = Form("Cell", GOAL, ["auto"], {}, "", 0, None, None)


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


def typed(**options):
    return [options.get(name) for name in _TYPED]


def test_uploads_take_options_and_a_second_table():
    demand = {"week.csv": b"product,demand\nA,4\nB,2\n"}
    assert read_uploads(demand, typed(processes="2"))[1].problem.processes == 2
    matrix = {"Changeovers.csv": b"from,A,B\nA,0,5\nB,7,0\n"}
    name, loaded = read_uploads(demand | matrix, typed())
    assert (name, loaded.problem.changeovers.tolist()) == ("week.csv", [[0, 5], [7, 0]])
    assert loaded.summary.startswith("Read week.csv")
    with pytest.raises(frontier.InputError, match="Cannot tell which"):
        read_uploads(demand | {"other.csv": b""}, typed())


def test_a_day_is_uploaded_with_its_batch_limit(data):
    folder = data / "roadef2005" / "024_38_3_EP_ENP_RAF"
    files = {path.name: path.read_bytes() for path in folder.glob("*.txt")}
    assert read_uploads(files, typed())[1].problem.max_run == 10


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
    assert names([earlier]) == ["Cell, processes 2"]


def test_heuristics_get_the_exact_frontier_for_company(names):
    assert names(algorithms=["tabu"], seed=3) == ["Cell · tabu, seed 3", "Cell · exact"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"algorithms": []}, "No algorithm"),
        ({"goal": GOAL | {"second": "setups"}}, "the same"),
        ({"vary": "buffer"}, "0 values for buffer"),
        ({"vary": "buffer", "variants": "1, x"}, "'x' is not a number"),
    ],
)
def test_a_bad_form_is_refused(names, changes, words):
    with pytest.raises(frontier.InputError, match=words):
        names(**changes)
