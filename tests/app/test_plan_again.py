"""Planning again from a built start, and what moved."""

import random
import time

import pytest

import frontier
from frontier.app.plans.moved import Move, moves, order_numbers
from frontier.app.plans.replanning import Change, changed_problem, plan_again
from frontier.app.runs.runner import Runner
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import chosen
from frontier.app.views.plan_again import typed_changes
from frontier.app.views.what_moved import summary, what_moved
from frontier.problems import FlowShop, Line

NUMBERS = {"A": ("1", "1", "2"), "B": ("3", "4")}
LINE = Line({"A": 3, "B": 2}, origin={"identifiers": NUMBERS})


def choice_in(workspace, problem, **options):
    record = workspace.add("Day", "Day")
    workspace.finish(record, frontier.solve(problem, "enumeration", **options))
    return chosen(workspace, {"run": record.id})


def test_units_of_an_order_move_together():
    before = [("A", "1"), ("A", "1"), ("B", "2"), ("B", "2"), ("C", None), ("D", "9")]
    now = [("A", "1"), ("C", None), ("B", "7"), ("A", "1"), ("B", "2"), ("B", "2")]
    found = moves(before, now)
    assert found == [
        Move("A", "1", 1, 1, 1),
        Move("C", None, 1, 5, 2),
        Move("B", "7", 1, None, 3),
        Move("A", "1", 1, 2, 4),
        Move("B", "2", 2, 3, 5),
        Move("D", "9", 1, 6, None),
    ]
    assert summary(found, 1) == "Built: 1. Other units: 1 earlier, 3 later, 1 new, 1 taken out."


@pytest.mark.parametrize("seed", range(5))
def test_the_moves_account_for_every_position_of_both_plans(seed):
    rng = random.Random(seed)
    before, now = (
        [(rng.choice("AB"), rng.choice([None, "1"])) for _ in range(n)] for n in (30, 27)
    )
    for side, plan in (("before", before), ("now", now)):
        rebuilt = [
            (first + step, (move.product, move.order))
            for move in moves(before, now)
            if (first := getattr(move, side))
            for step in range(move.units)
        ]
        assert sorted(rebuilt) == list(enumerate(plan, 1))


def test_the_new_run_keeps_the_start_the_goal_and_the_order_numbers(tmp_path):
    workspace = Workspace(tmp_path)
    old = choice_in(workspace, LINE, limits={"setups": 5})
    changes = [Change("rush", "C", 1, "9", "3"), Change("quantity", "A", 2, "2")]
    record = plan_again(workspace, Runner(workspace), old, 2, changes)
    while record.active:
        time.sleep(0.01)

    reopened = Workspace(tmp_path)
    new, earlier = chosen(reopened, {"run": record.id}), reopened.plans.replaced_by(record.id)
    assert new.result.limits == {"setups": 5}
    assert order_numbers(new.scored)[:3] == (*order_numbers(old.scored)[:2], "9")
    assert sorted(order_numbers(new.scored)) == list("1122349")
    assert "2 new" in str(what_moved(new, earlier))
    assert "(a new product)" in earlier.notes[0]
    assert not reopened.plans.offered("Day")
    reopened.delete(new.record)
    assert not list((tmp_path / "plans").iterdir())


def test_a_flow_shop_takes_new_quantities_but_no_built_start(tmp_path):
    choice = choice_in(Workspace(tmp_path), FlowShop({"A": 2, "B": 1}, {"A": [1, 2], "B": [2, 1]}))
    assert changed_problem(choice, 0, [Change("quantity", "B", 3)], []).demand == {"A": 2, "B": 3}
    with pytest.raises(frontier.InputError, match="frozen start"):
        changed_problem(choice, 1, [], [])


def test_a_change_that_is_half_typed_is_not_dropped():
    blank = {"kind": "rush", "product": "", "units": "", "order": None, "due": ""}
    assert typed_changes(None, blank) == []
    assert typed_changes([], blank | {"product": " A ", "units": 2}) == [Change("rush", "A", 2)]
    for half in ({"product": "A"}, {"units": 2}, {"order": "7"}):
        with pytest.raises(frontier.InputError, match="both a product and its units"):
            typed_changes([], blank | half)
