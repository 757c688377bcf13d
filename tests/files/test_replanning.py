"""Planning again: a frozen start, another quantity, a rush order."""

import pytest

from frontier import InputError
from frontier.files.orders.replanning import add_order, freeze, set_quantity
from frontier.problems import AssemblyLine, FlowShop, Line
from tests.files.test_dates import MONDAY, WEEK

PLAN = list("BAABAAABB")


@pytest.fixture
def week(upload):
    return upload(WEEK, per_day=4, first_day=MONDAY).problem


def test_the_built_units_keep_the_orders_that_the_plan_gave_them(week):
    problem = freeze(week, PLAN, 3)
    assert (problem.frozen, problem.origin.current) == (("B", "A", "A"), tuple(PLAN))
    assert problem.origin.match(PLAN, 3) == week.origin.match(PLAN)
    assert problem.due == week.due
    assert problem.evaluate(problem.current_plan()) == week.evaluate({"sequences": [PLAN]})
    assert freeze(problem, PLAN, 0).frozen is None
    assert freeze(Line({"A": 1, "B": 1}), ["B", "A"], 1).frozen == ("B",)


def test_a_quantity_changes_and_the_other_orders_stay(week):
    notes = []
    fewer = set_quantity(week, "A", 3, notes=notes)
    assert fewer.origin.identifiers == {"A": ("1", "3", "3"), "B": ("2", "2", "4", "4")}
    assert (fewer.due["A"], "'1'" in notes[0]) == (((4, 2), (8, 1)), True)
    more = set_quantity(week, "B", 3, order="4")
    assert more.origin.carried["customer"]["B"] == ("Bose", "Bose", "Dunn", "Dunn", "Dunn")
    assert more.due == {"A": week.due["A"], "B": ((4, 2), (24, 3))}
    assert set_quantity(week, "A", 0).demand == {"B": 4}


def test_a_rush_order_gets_its_date(week):
    problem = add_order(freeze(week, PLAN, 2), "C", 1, "R1", "2 Mar", {"customer": "Eyre"})
    assert problem.due == {**week.due, "C": ((8, 1),)}
    assert problem.origin.unit("C", 0).carried == {"customer": "Eyre"}
    assert problem.origin.match([*PLAN, "C"], 2)[:-1] == week.origin.match(PLAN)
    assert (
        "need 3 units beyond the 2 frozen"
        in add_order(problem, "A", 1, due=MONDAY).why_infeasible()
    )


def test_a_rush_order_without_dates_is_due_by_a_position(upload):
    problem = add_order(freeze(upload(WEEK).problem, list("AAABBAABB"), 2), "A", 2, "R1", 5)
    assert problem.due == {"A": ((5, 4),)}
    assert problem.origin.identifiers["A"] == ("1", "1", "R1", "R1", "1", "3", "3")
    assert add_order(Line({"A": 2, "B": 1}), "B", 1, "R1", 1).origin.identifiers["B"] == ("R1", "")


def test_other_families_and_lots(upload):
    shop = FlowShop(processing={"A": [1, 2], "B": [2, 1]})
    assert add_order(shop, "B", 2, "R1").origin.identifiers == {"A": ("",), "B": ("", "R1", "R1")}
    lots = add_order(upload(WEEK, lot_size=2).problem, "A", 4, "R1")
    assert (lots.demand["A"], lots.origin.ordered) == (5, {"A": 9, "B": 4})
    cars = AssemblyLine.examples()[0].problem
    gone = next(iter(cars.demand))
    assert set_quantity(cars, gone, 0).ratios == cars.ratios
    with pytest.raises(InputError, match="Unknown variant 'Z'"):
        add_order(cars, "Z", 1)
    with pytest.raises(InputError, match="cannot have a frozen start"):
        freeze(shop, ["A", "B"], 1)


def test_what_cannot_be_kept_is_refused(week, upload):
    with pytest.raises(InputError, match="must keep the 2 frozen of 'A'"):
        set_quantity(freeze(week, PLAN, 3), "A", 1)
    with pytest.raises(InputError, match="2 of the order '3' are frozen"):
        set_quantity(freeze(week, PLAN, 3), "A", 1, order="3")
    with pytest.raises(InputError, match="no calendar"):
        add_order(upload(WEEK).problem, "A", 1, due=MONDAY)
    with pytest.raises(InputError, match="another demand"):
        freeze(week, PLAN[1:], 1)
