"""What each step buys and the spread over seeds, without a browser."""

import csv
from statistics import fmean, stdev

import pytest

import frontier
from frontier.app.runs.spread import repeats
from frontier.app.runs.steps import steps_table, what_ifs
from frontier.app.runs.workspace import Workspace
from frontier.app.views.compare import Compared
from frontier.files.formats.delimited import csv_lines
from frontier.problems import Line

DEMAND = {"A": 4, "B": 3, "C": 2}


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def kept(workspace, name, problem, algorithm="enumeration", budget=None, **options):
    record = workspace.add(name, "Day")
    record.budget = budget
    workspace.finish(record, frontier.solve(problem, algorithm, **options))
    return record


def compared(workspace):
    return Compared.of(workspace, {record.id: 0 for record in workspace.records()})


def test_limits_are_steps_in_rising_order_and_no_measure_of_each_other(workspace):
    for limits in ({}, {"setups": 4}, {"setups": 2}, {"setups": 3}):
        kept(workspace, "Day", Line(DEMAND), limits=limits)
    (steps,) = what_ifs(workspace.records())
    assert [(row[0], row[1], row[-1]) for row in steps_table(steps).rows] == [
        ("Setups ≤ 2", None, "No plan exists."),
        ("Setups ≤ 3", 3, "A plan becomes possible."),
        ("Setups ≤ 4", 3, "The least usage falls by 12.89."),  # 24.3704 - 11.4815
        ("No limit on setups", 3, "The least usage falls by 9.11."),  # 11.4815 - 2.3704
    ]
    planned = [one for one in compared(workspace).series if one.result.points]
    assert [one.measures.void_ratio for one in planned] == [0, 0, 0]
    assert all(one.reference.limits == one.result.limits for one in planned)


def test_a_step_is_the_mean_change_at_equal_setups(workspace):
    frozen = kept(workspace, "Day", Line(DEMAND, frozen=["B", "B", "A"])).result
    free = kept(workspace, "Day, free", Line(DEMAND)).result
    before, after = (
        sum(result.best_within(setups=most).values["usage"] for most in (4, 5, 6, 7))
        for result in (frozen, free)
    )
    (steps,) = what_ifs(workspace.records())
    step = next(step for step in steps if step.buys)
    change = (before - after) / (before if step.result is free else after)
    direction = "less" if step.result is free else "more"
    assert step.buys.startswith(f"{change:.1%} {direction} usage on average, at equal setups.")


def test_seeds_at_one_budget_give_a_spread(workspace):
    problem, options = Line(DEMAND), {"iterations": 1, "cooling_rate": 0.2}
    exact = kept(workspace, "Day", problem).result
    found = [
        kept(workspace, f"Day · sa, seed {seed}", problem, "annealing", 5, seed=seed, **options)
        for seed in range(3)
    ]
    kept(workspace, "=Stopped", problem, "annealing", None, seed=3, **options)
    kept(workspace, "Longer", problem, "annealing", 9, seed=4, **options)
    groups = repeats(*compared(workspace))
    assert [(group.name, len(group.runs)) for group in groups] == [("Day · sa", 3), ("Longer", 1)]
    shares = [frontier.measure(record.result, exact).hypervolume_ratio for record in found]
    assert stdev(shares) > 0
    expected = fmean(shares), stdev(shares), min(shares), max(shares)
    assert groups[0].spread("hypervolume_ratio") == pytest.approx(expected)

    runs, spread = compared(workspace).tables()
    rows = list(csv.DictReader(csv_lines([runs.header, *runs.rows])))
    assert [float(row["hypervolume_ratio"]) for row in rows[1:4]] == pytest.approx(shares)
    assert rows[4]["run"] == "'=Stopped"
    assert ("Day · sa", 3, 5, "hypervolume_ratio") in [row[:4] for row in spread.rows]
