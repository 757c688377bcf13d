"""What the Explore view says of a plan and of a run."""

from dataclasses import replace

import pytest

import frontier
from frontier.app.runs.record import Record
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Choice, chosen
from frontier.app.views.explore import heading
from frontier.app.views.standing import certainty, percent
from frontier.problems import Line

LINE = Line({"A": 5, "B": 4})


def result_of(*pairs, bound=None):
    points = tuple(
        frontier.Point({"setups": setups, "usage": usage}, {}, bound=bound)
        for setups, usage in pairs
    )
    facts = {"lower_bounds": {"setups": 2}}
    return frontier.Result(
        LINE, ("setups", "usage"), False, "", {}, 0, 0, "feasible", points, **facts
    )


@pytest.mark.parametrize(
    ("state", "bound", "words"),
    [
        ("running", 4.5, "Bounds are still coming."),
        ("running", None, "Bounds are still coming."),
        ("running", 90, "cut usage by at most 10.00%, or setups by at most 50.00%."),
        ("done", 4.5, "cut usage by at most 95.50%, or setups by at most 50.00%."),
        ("done", 0, "cut usage by an unknown amount, or setups by at most 50.00%."),
    ],
)
def test_a_loose_bound_is_called_coming_only_while_the_search_goes_on(state, bound, words):
    result = result_of((4, 100), bound=bound)
    assert certainty(Choice(Record("", "", "", state), result, result.points[0])).endswith(words)


def test_a_gap_is_never_rounded_down():
    assert [percent(share) for share in (0.1, 0.00001, 0.12341)] == ["10.00%", "0.01%", "12.35%"]


def test_the_best_balance_follows_the_scale_of_the_chart(tmp_path):
    workspace = Workspace(tmp_path)
    record = workspace.add("Day", "Day")
    record.show(result_of((2, 1000), (3, 100), (5, 2), (9, 1)))
    assert chosen(workspace, {"run": record.id}).level == 5
    assert chosen(workspace, {"run": record.id, "flipped": True}).level == 3


@pytest.mark.parametrize(("status", "words"), [("infeasible", "exists"), ("unknown", "found")])
def test_a_run_without_a_plan_says_why_and_selects_nothing(status, words, tmp_path):
    workspace = Workspace(tmp_path)
    record = workspace.add("Day", "Day")
    result = replace(result_of(), status=status, notes=("The reason.",), limits={"setups": 1})
    workspace.finish(record, result)
    assert chosen(workspace, {"run": record.id}) is None
    said = str(heading(record, result))
    assert all(part in said for part in (f"No plan {words}", "The reason.", "Setups at most 1"))
