"""Adjusting plans by hand, and keeping them."""

import json
import random

import pytest

import frontier
from frontier.app.plans.editing import Arrangement
from frontier.app.plans.own import TODAY, enter_today
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import chosen, own_choices
from frontier.app.views.adjust import answer
from frontier.app.views.downloads import report
from frontier.files.results.solutions import read_solution
from frontier.problems import Line, registry

PLAN = Arrangement((("A", "A"), ("B",), ("C", "C", "C"), ("A",)))
LINE = Line({"A": 3, "B": 2}, max_run=2, origin={"current": list("AAABB")})


def text(plan):
    return " ".join("".join(run) for run in plan.runs)


def run_of(workspace, problem, title="Day", **options):
    record = workspace.add(title, title)
    workspace.finish(record, frontier.solve(problem, **options))
    return record.id


def ask(workspace, target):
    return answer(workspace, json.dumps({"target": target}).encode())


def edit(workspace, drawn, name, *numbers):
    request = {key: drawn[key] for key in ("target", "runs", "locked")}
    return answer(workspace, json.dumps(request | {"edit": {"name": name, "numbers": numbers}}))


def test_the_four_edits():
    assert text(PLAN.move(0, 2)) == "B AA CCC A"
    assert text(PLAN.move(3, 1)) == "AA A B CCC"
    assert text(PLAN.move(1, 4)) == "AA CCC A B"
    assert text(PLAN.swap(0, 2)) == "CCC B AA A"
    assert text(PLAN.split(2, 1)) == "AA B C CC A"
    assert PLAN.lock(1).locked == 3


@pytest.mark.parametrize(
    ("name", "numbers", "reason"),
    [
        ("move", (1, 4), "locked up to position 3"),
        ("move", (3, 1), "locked up to position 3"),
        ("swap", (2, 0), "locked up to position 3"),
        ("split", (0, 1), "locked up to position 3"),
        ("split", (2, 3), "Split it after 1 to 2"),
        ("split", (3, 1), "one unit"),
        ("swap", (2, -1), "no run 0"),
    ],
)
def test_refused_edits(name, numbers, reason):
    with pytest.raises(frontier.InputError, match=reason):
        getattr(PLAN.lock(1), name)(*numbers)


@pytest.mark.parametrize("kind", registry.KINDS)
def test_every_family_is_adjusted_and_rescored_or_declines(kind, tmp_path):
    workspace, problem = Workspace(tmp_path), registry.family(kind).examples()[0].problem
    solution = problem.decode(problem.random_genes(0))
    point = frontier.Point(problem.evaluate(solution), solution)
    record = workspace.add("Day", "Day")
    pair = problem.objectives[:2]
    workspace.finish(
        record, frontier.Result(problem, pair, False, "", {}, 0, 0, "feasible", (point,))
    )
    drawn = ask(workspace, {"run": record.id})
    if kind not in ("line", "assembly-line", "flowshop"):
        assert "not one sequence" in drawn["error"]
        return
    free, rng = problem.replace(max_run=None) if "line" in kind else problem, random.Random(1)
    for name in ["move", "swap"] * 4:
        drawn = edit(workspace, drawn, name, *rng.sample(range(len(drawn["runs"])), 2))
        sequence = [product for run in drawn["runs"] for product in run]
        assert drawn["mark"]["values"] == free.evaluate({"sequences": [sequence]})
    assert sequence != solution["sequences"][0]
    assert [plan.name for plan in workspace.plans.offered("Day").values()] == ["Adjusted 1"]


def test_own_plans_outlive_a_restart_and_a_damaged_neighbour(tmp_path):
    workspace = Workspace(tmp_path)
    run = run_of(workspace, LINE)
    today = ask(workspace, {"run": run, "plan": TODAY})
    assert today["mark"]["name"] == "My plan (breaks a rule)"
    assert today["flags"] == {0: "breaks a rule"}
    drawn = edit(workspace, edit(workspace, today, "split", 0, 2), "move", 1, 3)
    drawn = edit(workspace, edit(workspace, drawn, "split", 1, 1), "lock", 0)
    assert (drawn["broken"], drawn["scores"][0]["change"]) == ([], "+1")
    enter_today(workspace.plans, "Day", {"sequences": [list("ABABA")]})
    (tmp_path / "plans" / "torn.json").write_text('{"format": 1, "ti')

    reopened = Workspace(tmp_path)
    assert len(reopened.records()) == 1
    assert ask(reopened, drawn["target"]) == drawn
    plans = own_choices(reopened, chosen(reopened, {"run": run}))
    assert [(own.name, "".join(*own.point.solution["sequences"])) for own in plans] == [
        ("My plan", "ABABA"),
        ("Adjusted 1", "AABBA"),
    ]
    file = tmp_path / "plans" / f"{drawn['target']['plan']}.json"
    assert read_solution(file, LINE) == {"sequences": [list("AABBA")]}


def test_a_frozen_start_stays_and_a_bad_request_saves_nothing(tmp_path):
    workspace = Workspace(tmp_path)
    run = run_of(workspace, Line({"A": 3, "B": 2}, frozen=["A"]), algorithm="enumeration")
    drawn = ask(workspace, {"run": run, "level": 2})
    assert drawn["runs"] == (("A",), ("A", "A"), ("B", "B"))
    assert "locked" in edit(workspace, drawn | {"locked": 0}, "swap", 0, 2)["error"]
    assert "demand is 3" in edit(workspace, drawn | {"runs": [["A"]]}, "keep")["error"]
    assert "error" in edit(workspace, drawn, "swap", 1)
    assert "error" in answer(workspace, b"[")
    assert not workspace.plans.offered("Day")


def test_a_plan_over_the_limit_of_its_run_is_marked(tmp_path):
    workspace = Workspace(tmp_path)
    run = run_of(workspace, Line({"A": 3, "B": 2}), algorithm="enumeration", limits={"setups": 2})
    drawn = edit(workspace, ask(workspace, {"run": run}), "split", 0, 1)
    assert edit(workspace, drawn, "move", 0, 3)["broken"] == [
        "This plan has setups 3, above the run's limit of 2."
    ]


def test_a_report_holds_only_the_pins_of_its_problem(tmp_path):
    workspace = Workspace(tmp_path)
    ours, theirs = run_of(workspace, LINE), run_of(workspace, Line({"Other": 2, "C": 2}), "Night")
    pins = [{"run": theirs, "level": 2}, {"run": ours, "plan": TODAY}]
    page = report(workspace, chosen(workspace, {"run": ours}), {ours: 0}, pins)
    assert "Plan A: setups 2" in page
    assert "Plan B" not in page
    assert "Other#" not in page
