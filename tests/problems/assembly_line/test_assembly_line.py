"""The assembly line's scores, rules, checks and layout."""

import csv
import os
import pickle
from pathlib import Path

import numpy as np
import pytest

import frontier
from frontier.problems import AssemblyLine, Line
from tests.naive import assembly_line as naive
from tests.naive.sequences import close

SMALL = AssemblyLine(**naive.SMALL)
ROOF = {"part": "Roof", "at_most": 1, "window": 2}


def plan(letters):
    return {"sequences": [list(letters)]}


def test_known_scores():
    assert list(SMALL.evaluate(plan("AAABBCCD")).values()) == [1, 5, 4, 22.0625, 0]
    for boundary, minor in (("open", 6), ("closed", 3)):
        values = SMALL.replace(boundary=boundary).evaluate(plan("CAACABBD"))
        assert (values["violations"], values["minor_violations"]) == (1, minor)


@pytest.mark.parametrize("seed", range(60))
def test_scores_rules_and_floors_equal_the_naive_ones(seed):
    keys = naive.random_keys(seed, units=6)
    line, plans = AssemblyLine(**keys), list(naive.orders(keys["demand"]))
    assert line.replace() == line == pickle.loads(pickle.dumps(line))
    kept = line.feasible(np.array([line.mix.encode(names) for names in plans]))
    assert kept.tolist() == [naive.keeps_rules(keys, names) for names in plans]
    rows = [line.evaluate(plan(names)) for names, ok in zip(plans, kept, strict=True) if ok]
    assert rows == [pytest.approx(row, rel=1e-12) for row in naive.all_scores(keys)]
    for name, floor in line.floors().items():
        assert all(line.scale(name).value(floor) <= row[name] for row in rows)
    for name in line.constant_objectives():
        assert len({row[name] for row in rows}) <= 1


def test_the_floor_of_one_ratio_alone_is_its_least_value():
    for users, at_most, window in [(5, 1, 3), (7, 2, 5), (8, 1, 2), (3, 1, 7), (9, 3, 4)]:
        ratios = [{"part": "A", "at_most": at_most, "window": window}]
        keys = {"demand": {"A": users, "B": 10 - users}, "ratios": ratios}
        least = min(naive.violations(keys, p, ratios[0]) for p in naive.orders(keys["demand"]))
        assert AssemblyLine(**keys).floors()["violations"] == least > 0


def test_without_groups_and_parts_it_scores_as_a_line():
    demand, names = {"A": 4, "B": 3, "C": 2}, plan("ABACBAACB")
    assert Line(demand).evaluate(names).items() <= AssemblyLine(demand).evaluate(names).items()


def test_thirds_and_float_noise_are_exact():
    line = AssemblyLine({"A": 1, "B": 1}, parts={"A": {"x": 0.1 + 0.2, "y": 1 / 3}})
    assert line.evaluate(plan("AB"))["usage"] == close(0.15**2 + 1 / 36)


def test_the_default_pair_is_the_first_two_that_vary():
    cars, pumps = (example.problem for example in AssemblyLine.examples())
    assert frontier.solve(cars, "annealing").objectives == ("setups", "violations")
    assert frontier.solve(pumps, "goal-chasing").objectives == ("setups", "usage")


def test_a_large_day_may_have_more_variants_than_a_line_has_products():
    line = AssemblyLine.generate(units=2500, ratios=30, max_run=20)
    assert len(line.demand) > 2000
    names = line.decode(line.random_genes(0))
    high = (ratio for ratio in line.to_dict()["ratios"] if ratio["priority"] == "high")
    keys, (sequence,) = line.to_dict(), names["sequences"]
    assert line.evaluate(names)["violations"] == sum(
        naive.violations(keys, sequence, r) for r in high
    )


def test_the_layout_marks_the_broken_windows_and_the_setups():
    layout = SMALL.layout(plan("CAACABBD"))
    roof, tow = layout.marks
    assert (roof.name, roof.positions, roof.broken) == ("Roof 2/3", {1, 2, 4, 5, 6}, (range(4, 7),))
    assert tow.minor and not roof.minor
    assert layout.strips[0].setups == {0, 1, 3, 4, 7}
    assert [unit.group for unit in layout.output[:2]] == ["Blue", "Red"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"groups": {"Z": "Red"}}, "Unknown product in groups: 'Z'"),
        ({"parts": {"A": {"Roof": -1}}}, "parts of 'A', 'Roof' is -1"),
        ({"parts": {"A": ["Roof"]}}, "must map names"),
        ({"part_weights": {"Rof": 1}}, "Did you mean 'Roof'"),
        ({"ratios": [ROOF | {"part": "roof"}]}, "Unknown part in ratios"),
        ({"ratios": [ROOF | {"at_most": 3}]}, "Exchange the two numbers"),
        ({"ratios": [ROOF | {"window": 0}]}, "window of the ratio for 'Roof' is 0"),
        ({"ratios": [ROOF | {"priority": 1}]}, "Choose from: high, low"),
        ({"ratios": [{"part": "Roof", "at_most": 1}]}, "needs the key 'window'"),
        ({"history": [{"colour": "Red"}]}, "Unknown key in unit 1 of history"),
        ({"history": ["A"]}, "Unit 1 of history is 'A'"),
        ({"boundary": "round"}, "Choose from: open, closed"),
        ({"max_run": 1}, "5 units of 'Red'"),
        ({"changeovers": {"A": {"B": 1}}}, "Unknown group in changeovers"),
        ({"forbidden": [["A", "B"]]}, "Unknown group in forbidden"),
        ({"part_weights": {"Seat": 1e12, "Tow": 1e-9}}, "'Seat', have too many digits"),
    ],
)
def test_bad_keys_are_named(keys, message):
    with pytest.raises(frontier.InputError, match=message):
        SMALL.replace(**keys)


@pytest.mark.filterwarnings("ignore:The challenge")
def test_renaults_own_orders_score_as_in_the_challenge():
    folder = Path(os.environ.get("FRONTIER_DATA", ""), "roadef2005")
    if not folder.is_dir():
        pytest.skip("FRONTIER_DATA does not hold roadef2005")
    with (folder / "reference_set_a.csv").open() as file:
        for row in csv.DictReader(file):
            line = frontier.read(folder / row["day"], kind="assembly-line")
            values = line.evaluate(line.current_plan())
            for name in ("setups", "violations", "minor_violations"):
                assert values[name] == int(row[f"own_{name}"])
