import random
from dataclasses import replace

import pytest

import frontier
from frontier.core.even_mix import largest_deviation
from frontier.core.scored_plan import score_current, score_plan
from frontier.problems import AssemblyLine, CustomerOrders, Line

DEMAND = {"A": 4, "B": 3, "C": 2}


def plan(letters):
    return {"sequences": [list(letters)]}


def test_a_plan_that_breaks_rules_keeps_its_scores_and_names_each():
    problem = Line(DEMAND, max_run=3, forbidden=[["A", "B"]], due={"C": [[9, 2]]}, frozen=["A"])
    scored = score_plan(problem, plan("AAAABBBCC"))
    assert scored.values == Line(DEMAND).evaluate(plan("AAAABBBCC"))
    assert [(one.rule, one.position) for one in scored.broken] == [("max_run", 3), ("forbidden", 4)]
    assert "max_run is 3" in scored.broken[0].sentence
    assert (len(scored.layout.output), scored.layout.frozen) == (9, 1)
    assert score_plan(problem, plan("AAACBBBAC")).broken == ()


def test_a_rule_may_be_the_value_of_a_key():
    products = {name: {"setup": 1, "unit_time": 1} for name in "AB"}
    free = CustomerOrders(products, {"O1": {"A": 1, "B": 1}, "O2": {"A": 1, "B": 1}})
    by_order = free.under("order-based-no-saving")
    solution = by_order.decode(by_order.starting_points()[0])
    scored = score_plan(free.under("job-based"), solution)
    assert scored.values == free.evaluate(solution)
    assert [breach.rule for breach in scored.broken] == ["job-based"]


def test_what_is_no_plan_is_refused():
    with pytest.raises(frontier.InputError, match="demand is 4"):
        score_plan(Line(DEMAND, max_run=3), plan("ABC"))
    assert score_current(Line(DEMAND, origin={"current": ["A"]})) is None


def test_days_follow_the_calendar():
    origin = {"calendar": {"first_day": "2027-03-05", "per_day": 4}}
    days = Line(DEMAND, origin=origin).layout(plan("AAAABBBCC")).days
    assert [(day.name, day.positions) for day in days] == [
        ("Fri 5 Mar", range(4)),
        ("Mon 8 Mar", range(4, 8)),
        ("Tue 9 Mar", range(8, 9)),
    ]


def test_the_largest_deviation_is_the_largest_term_of_usage():
    problem, letters, rng = Line(DEMAND), list("AAAABBBCC"), random.Random(0)
    words = str(largest_deviation(score_plan(problem, plan(letters))))
    assert words == "A is at most 2.3 units ahead of an even mix, and C at most 1.6 behind"
    for _ in range(30):
        rng.shuffle(letters)
        terms = {
            (name, at): letters[: at + 1].count(name) - (at + 1) * count / 9
            for name, count in DEMAND.items()
            for at in range(9)
        }
        found = largest_deviation(score_plan(problem, plan(letters)))
        assert (found.ahead, -found.behind) == pytest.approx(
            (max(terms.values()), min(terms.values()))
        )
        assert max(terms[found.leader, at] for at in range(9)) == pytest.approx(found.ahead)
        assert min(terms[found.laggard, at] for at in range(9)) == pytest.approx(-found.behind)


@pytest.mark.parametrize("all_levels", [False, True])
def test_the_gap_in_the_level_is_never_too_small(all_levels):
    """A run that has the true values, but two setups late, under the exact bounds."""
    exact = frontier.solve(Line(DEMAND), "enumeration", all_levels=all_levels)
    assert set(exact.level_gaps().values()) == {0}
    late = tuple(
        frontier.Point(point.values | {"setups": point.values["setups"] + 2}, {})
        for point in exact.pareto
    )
    found = replace(exact, status="feasible", points=late)
    levels = [point.values["setups"] for point in late]
    assert found.level_gaps() == pytest.approx({level: 2 / level for level in levels})
    holed = replace(found, bounds=exact.bounds[2:])
    assert holed.level_gaps()[levels[-1]] == pytest.approx(
        1 - 3 / levels[-1] if all_levels else 2 / levels[-1]
    )
    assert replace(found, bounds=(), lower_bounds={}).level_gaps() == {}


def test_limits_that_are_met_only_apart_say_so():
    exact = frontier.solve(Line(DEMAND), "enumeration")
    with pytest.raises(frontier.InputError, match=r"together.*Raise setups to 6 or usage to 11\."):
        exact.best_within(setups=4, usage=5)


def test_where_usage_counts_parts_the_deviation_names_a_part():
    line = AssemblyLine(
        {"A": 2, "B": 2},
        groups={"A": "Red", "B": "Blue"},
        parts={"A": {"Seat": 4, "Bolt": 50}, "B": {"Seat": 1}},
        part_weights={"Bolt": 0},
        history=[{"group": "Blue"}],
        changeovers={"Blue": {"Red": 3}, "Red": {"Blue": 5}},
    )
    scored = score_plan(line, plan("AABB"))
    assert largest_deviation(scored) == ("Seat", 3, "Seat", 0)
    assert scored.layout.strips[0].setup_costs == {0: 3, 2: 5}
