"""From an order list's dates to positions, and back to order numbers."""

import itertools
import random
import re
from collections import Counter
from datetime import date, datetime, timedelta

import numpy as np
import pytest

import frontier
from frontier import InputError
from frontier.core.table import Table
from frontier.files.orders.dates import read_dates, read_workdays
from frontier.files.reader import load_bytes
from frontier.files.tables.convert import problem_from_tables, problem_tables
from frontier.files.writer import render

MONDAY = "2027-03-01"
WEEK = """order,customer,product,quantity,due
1,Ames,A,3,2027-03-02
2,Bose,B,2,2027-03-01
3,Cole,A,2,2027-03-01
4,Dunn,B,2,2027-03-08
"""
MARCH_14 = (
    "2027-03-14|2027-03-14 06:30:00|2027-03-14T06:30:00+01:00|2027/3/14|20270314|14.03.2027|"
    "14.3.27|14/03/2027|3/14/27|3/14/2027 5:00 PM|14-Mar-27|14MAR2027|Sun, 14 March 2027|"
    "March 14th, 2027|14. März 2027|So 14.03.2027|14 de marzo de 2027|14 mars 2027|2027年3月14日|"
    "46460|46460.75|14 Mar|14.3.|2027-W10|KW 10|2027-W10-7"
)


@pytest.mark.parametrize("text", MARCH_14.split("|"))
def test_a_date_as_people_write_it(text):
    assert read_dates([text, "", "-"], None, date(2027, 3, 1), [])[text][1] == date(2027, 3, 14)


def test_the_order_of_day_and_month_is_shared_or_asked():
    assert read_dates(["3/4/27", "13/4/27"], None, None, [])["3/4/27"][0] == date(2027, 4, 3)
    assert read_dates(["3/4/27", "3/14/27"], None, None, [])["3/4/27"][0] == date(2027, 3, 4)
    assert read_dates(["3/4/27"], "mdy", None, [])["3/4/27"][0] == date(2027, 3, 4)
    assert read_dates(["3 Jan"], None, date(2026, 12, 28), [])["3 Jan"][0] == date(2027, 1, 3)
    notes = []
    assert read_dates(["3.4.2027"], None, None, notes)["3.4.2027"][0] == date(2027, 4, 3)
    assert "--date-order mdy" in notes[0]


@pytest.mark.parametrize(
    ("dates", "options", "message"),
    [
        (["3/4/2027"], {}, "row 2, column 'due'.*3 April 2027 or 4 March 2027.*--date-order dmy"),
        (["13/4/2027", "4/13/2027"], {}, "row 3.*does not fit"),
        (["13/4/2027"], {"date_order": "mdy"}, "does not fit --date-order mdy"),
        ([MONDAY, MONDAY, "ASAP"], {}, "row 4.*'ASAP' is no date"),
        ([MONDAY, MONDAY, "2027-02-30"], {}, "is no date"),
        (["1", "2"], {"first_day": MONDAY}, "row 2.*'1' is no date"),
        (["4 Mar"], {}, "has no year"),
        ([MONDAY], {"first_day": "soon"}, "--first-day: 'soon' is no date"),
        ([MONDAY], {"first_day": "1/3/2027"}, "--first-day.*--date-order"),
        ([MONDAY], {"workdays": "Mon-Fry"}, "--workdays is"),
        ([MONDAY], {"slip": -1}, "--slip is -1"),
        ([MONDAY], {"per_day": None, "slip": 1}, "--slip needs --per-day"),
        ([MONDAY], {"processes": 2}, "--per-day does not apply"),
        ([MONDAY], {"frozen": 2}, "--frozen is 2"),
    ],
)
def test_refusals(upload, dates, options, message):
    text = "order,product,due\n" + "".join(f"N{at},A,{day}\n" for at, day in enumerate(dates))
    with pytest.raises(InputError, match=message):
        upload(text, **{"per_day": 2, **options})


def test_workdays():
    assert read_workdays("Sun-Tue, thursday") == ("Mon", "Tue", "Thu", "Sun")
    assert read_workdays("Mon to Sat") == read_workdays(6) == read_workdays(["1-5", "Sa"])


def test_a_unit_is_due_at_the_last_position_of_its_day(upload):
    def due(**options):
        return upload(WEEK, **{"per_day": 4, "first_day": MONDAY, **options}).problem.due

    assert due() == {"A": ((4, 2), (8, 3)), "B": ((4, 2), (24, 2))}
    assert due(workdays="all")["B"] == ((4, 2), (32, 2))
    assert due(slip=1)["A"] == ((8, 2), (12, 3))
    assert due(first_day=None) == due(first_day=date(2027, 2, 27)) == due()


def test_weeks_and_a_column_for_each_day(upload):
    weeks = upload("product,qty,Ship\nA,2,2027-W09\nB,2,2027-W10\n", per_day=2, first_day=MONDAY)
    assert weeks.problem.due == {"A": ((10, 2),), "B": ((20, 2),)}
    wide = upload("product,2027-03-01,2027-03-02\nA,1,2\nB,2,\n", per_day=3).problem
    assert (wide.demand, wide.due) == ({"A": 3, "B": 2}, {"A": ((3, 1), (6, 2)), "B": ((3, 2),)})


def test_excels_dates(upload, workbook):
    rows = [["product", "quantity", "due"], ["A", 2, datetime(2027, 3, 2, 14)], ["B", 1, None]]
    assert upload(workbook(Week=rows), per_day=3, first_day=MONDAY).problem.due == {"A": ((6, 2),)}


def test_days_off_and_overdue_orders_are_told(upload):
    text = "order,product,due,earliest\nN1,A,2027-02-25,\nN2,B,2027-03-07,\nN3,C,,2027-02-27\n"
    problem, _, notes = upload(text, per_day=2, first_day=MONDAY)
    assert (problem.due, problem.release) == ({"A": ((2, 1),), "B": ((10, 1),)}, None)
    assert re.search("overdue.*: N1.*days off, such as 2027-03-07", " ".join(notes))
    assert problem.origin.slack(problem.origin.unit("A", 0), 0) == -2


def test_dates_that_were_not_used_can_be_used_later(upload):
    problem, _, notes = upload(WEEK)
    assert problem.due is None
    assert "'due' were not used. To keep them, give --per-day" in notes[0]
    assert problem.origin.carried["due"]["B"] == (MONDAY, MONDAY, "2027-03-08", "2027-03-08")
    for suffix in (".json", ".xlsx", ".csv"):
        later = upload(render(problem, suffix), per_day=4, frozen=1).problem
        assert later == upload(WEEK, per_day=4, frozen=1).problem


@pytest.mark.parametrize(
    ("text", "options", "reason"),
    [
        (
            WEEK,
            {"per_day": 3},
            "Orders due by 1 March need 4 units, and 3 can be built by then: 2, 3. "
            "The least slip that meets the dates is 1 working day: give --slip 1.",
        ),
        (WEEK, {"per_day": 1, "slip": 2}, "and 3 can be built by 3 March.*--slip 5"),
        (WEEK, {"per_day": 4, "frozen": 3}, "4 units beyond the 3 frozen, and 1 can"),
        (
            "order,product,quantity,earliest\nN1,A,1,2027-03-01\nN2,B,2,2027-03-02\n",
            {"per_day": 2},
            "Only 1 unit may be built before 2 March.*must wait: N2.",
        ),
        (
            "order,product,earliest,due\nN1,A,,\nN2,B,2027-03-02,2027-03-01\n",
            {"per_day": 1},
            "earliest date of N2, 2 March, to its due date, 1 March.*--slip 1",
        ),
    ],
)
def test_dates_that_cannot_be_met(upload, text, options, reason):
    result = frontier.solve(upload(text, first_day=MONDAY, **options).problem, "enumeration")
    assert result.status == "infeasible"
    assert re.search(reason, " ".join(result.notes))


def test_lots_are_filled_by_due_date(upload):
    problem = upload(WEEK, per_day=4, lot_size=2, min_run=3).problem
    assert problem.origin.identifiers == {"A": ("3", "1", "1"), "B": ("2", "4")}
    assert (problem.due, problem.min_run) == ({"A": ((2, 1), (4, 2)), "B": ((2, 1), (12, 1))}, 2)
    assert problem.origin.planned_day(2) == date(2027, 3, 2)


def test_lots_keep_positions_that_were_set_by_hand(upload):
    text = """{"kind": "line", "demand": {"A": 5, "B": 3}, "frozen": ["B", "A", "B"],
        "due": {"A": [[5, 1], [7, 2]]}, "release": {"A": [[4, 2]]}}"""
    line = upload(text, lot_size=2).problem
    assert (line.frozen, line.due) == (("B", "A"), {"A": ((2, 1), (3, 1))})
    assert line.release == {"A": ((3, 2),)}


def test_another_demand_keeps_the_orders_that_are_due_first(upload):
    problem, _, notes = upload(WEEK, per_day=4, first_day=MONDAY, demand="A=3,B=5")
    assert problem.origin.identifiers == {"A": ("1", "3", "3"), "B": ("2", "2", "4", "4", "")}
    assert problem.origin.carried["customer"]["A"] == ("Ames", "Cole", "Cole")
    assert problem.due == {"A": ((4, 2), (8, 1)), "B": ((4, 2), (24, 2))}
    assert re.search("cut or left out: '1'.*no row for 1 unit", " ".join(notes))


def test_edited_tables_keep_the_orders_and_apply_the_dates_again(upload):
    tables = {table.name: table for table in problem_tables(upload(WEEK).problem)}
    for name, rows in {
        "Demand": (("A", 3), ("B", 5)),
        "Settings": (("per_day", 4), ("first_day", "1 March 2027"), ("frozen", 1)),
    }.items():
        tables[name] = Table(name, tables[name].header, rows)
    expected = upload(WEEK, per_day=4, first_day=MONDAY, frozen=1, demand="A=3,B=5").problem
    assert problem_from_tables("line", tables.values()) == expected
    assert load_bytes("f", render(expected, ".xlsx")).problem == expected


def test_an_order_list_pasted_as_the_demand_follows_the_settings(upload):
    header, *rows = (tuple(line.split(",")) for line in WEEK.splitlines())
    settings = Table("Settings", ("setting", "value"), (("per_day", 4), ("frozen", 2)))
    stale = Table("Current plan", ("product",), (("A",),))
    pasted = problem_from_tables("line", [Table("Demand", header, tuple(rows)), settings, stale])
    assert pasted == upload(WEEK, per_day=4, frozen=2).problem


def test_a_demand_table_keeps_its_columns_and_is_no_plan(upload):
    text = "product,description,demand,due\nA,Large,2,2027-03-02\nB,Small,1,2027-03-01\n"
    problem = upload(text, demand="A=3,B=1").problem
    assert problem.origin.carried["description"] == {"A": ("Large",) * 3, "B": ("Small",)}
    assert problem.current_plan() is None
    assert upload(render(problem, ".csv")).problem == problem
    line = upload(text, per_day=2, frozen=1).problem
    assert (line.frozen, line.due) == (("A",), {"A": ((4, 2),), "B": ((2, 1),)})


def test_a_forbidden_changeover_survives_another_demand_and_the_tables(upload, saved):
    costs = saved("co.csv", ",A,B,C\nA,0,x,1\nB,2,0,x\nC,3,4,0\n")
    line = upload("product,demand\nA,1\nB,1\nC,1\n", changeovers=costs).problem
    assert line.forbidden == (("A", "B"), ("B", "C"))
    assert problem_tables(line)[1].rows[0] == ("A", 0, "x", 1)
    assert upload(render(line, ".xlsx"), demand="C=2,B=1").problem.forbidden == (("B", "C"),)
    with pytest.raises(InputError, match="also has changeovers and forbidden"):
        upload(render(line, ".json"), processes=2)


@pytest.mark.parametrize("seed", range(60))
def test_every_plan_meets_each_orders_own_dates(upload, seed):
    """Against all orders of six units, of which many have nested dates."""
    rng, start = random.Random(seed), date(2027, 3, 1)
    frozen, slip = rng.choice([0, 0, 1, 2]), rng.choice([0, 0, 1])
    firsts = [rng.choice([0, 0, 0, 1, 2]) for _ in range(6)]
    orders = [(rng.choice("AAB"), first, rng.randint(first, 2)) for first in firsts]
    text = "order,product,earliest,due\n" + "".join(
        f"N{at},{name},{start + timedelta(first)},{start + timedelta(last)}\n"
        for at, (name, first, last) in enumerate(orders)
    )

    def meets(rows, slip):
        days = [(*orders[row][1:], at // 2) for at, row in enumerate(rows)][frozen:]
        return all(first <= day <= last + slip for first, last, day in days)

    plans = [(*range(frozen), *rest) for rest in itertools.permutations(range(frozen, 6))]
    problem, _, notes = upload(text, per_day=2, first_day=start, frozen=frozen, slip=slip)
    possible = {tuple(orders[row][0] for row in plan) for plan in plans if meets(plan, slip)}
    batch = np.concatenate(list(problem.all_genes()))
    allowed = {tuple(problem.mix.decode(genes)) for genes in batch[problem.feasible(batch)]}
    assert bool(allowed) == bool(possible) == (problem.why_infeasible() is None)
    assert allowed == possible or (allowed < possible and "was fixed" in " ".join(notes))
    assert allowed == possible or "was fixed" in frontier.solve(problem, "enumeration").notes[-1]
    for sequence in allowed:
        rows = [int(unit.identifier[1:]) for unit in problem.origin.match(sequence, frozen)]
        assert Counter(rows) == Counter(range(6))
        assert rows[:frozen] == list(range(frozen))
        assert meets(rows, slip)
    if meets(range(6), slip):
        assert problem.origin.current in allowed
    if not possible:
        least = [days for days in range(4) if any(meets(plan, days) for plan in plans)][:1]
        assert re.findall(r"--slip (\d)", problem.why_infeasible()) == list(map(str, least))
