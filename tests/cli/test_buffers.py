import csv
import json
from pathlib import Path

import pytest

import frontier
from frontier.cli import main
from frontier.core.search.supervisor import Interrupted, Supervisor
from frontier.problems import BufferedFlowShop, FlowShop
from frontier.problems.buffered_flowshop.buffer_layouts import with_buffers
from frontier.studies.buffer_placement import place_buffers
from tests.naive import buffered_flowshop as naive

SHOP = FlowShop(
    processing={"J1": [7, 1, 1, 7], "J2": [1, 7, 7, 1]}, machines=["=Saw", "Drill", "Sand", "Pack"]
)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    frontier.write(SHOP, "shop.json")

    def command(line):
        with pytest.raises(SystemExit) as stop:
            main(["buffers", *line.split()])
        return stop.value.code, *capsys.readouterr()

    return command


def test_the_useful_station_is_found(run):
    code, output, _ = run("shop.json --places 2 --format json")
    best = [row for row in json.loads(output) if row["best"]]
    assert code == 0
    assert [(row["places"], row["makespan"]) for row in best] == [(0, 23), (1, 18), (2, 18)]
    assert [row["further_gain"] for row in best] == pytest.approx([0, 5 / 23, 0])
    assert best[1]["layout"] == "Drill=1"
    for row in json.loads(output):
        assert row["proven"]
        assert (
            with_buffers(SHOP, row["layout"]).evaluate(row["solution"])["makespan"]
            == row["makespan"]
        )


def test_tables_are_printed_and_files_hold_no_formula(run):
    code, output, _ = run("shop.json --after 1,Drill --places 1 -o gains.csv")
    assert code == 0
    assert "21.74%" in output
    assert "Sand" not in output
    rows = csv.DictReader(Path("gains.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [row["layout"] for row in rows] == ["none", "'=Saw=1", "Drill=1"]


def test_places_can_be_added_to_a_shops_own(run):
    line = "--example farber-example --weights makespan=1,setup_cost=0.3 --places 1 --after S2"
    fresh, kept = (json.loads(run(f"{line} --format json {flag}")[1]) for flag in ("", "--keep"))
    assert [(row["layout"], row["weighted"]) for row in fresh] == [("none", 477.8), ("S2=1", 475)]
    assert [row["layout"] for row in kept] == ["S2=1,S5=1", "S2=2,S5=1"]


@pytest.mark.parametrize("shared", [False, True])
def test_a_further_place_never_loses(shared):
    problem = BufferedFlowShop.generate(jobs=14, machines=4, sizes=True, fixed_start=True)
    placement = place_buffers(
        problem, 2, size=2, shared=shared, objective="setup_cost", time_limit=0.5
    )
    for result in placement.results:
        naive.assert_feasible(result)
        assert len(result.problem.buffers) <= (1 if shared else 2)
    best = [row for row in placement.rows() if row["best"]]
    assert [row["places"] for row in best] == [0, 1, 2]
    assert all(row["further_gain"] >= 0 for row in best)


def test_an_interrupt_keeps_the_layouts_so_far(run, monkeypatch):
    supervise = Supervisor.supervise

    def interrupt(*arguments):
        result = supervise(*arguments)
        if result.problem.buffers:
            raise Interrupted(result)
        return result

    monkeypatch.setattr(Supervisor, "supervise", interrupt)
    code, output, _ = run("shop.json")
    assert code == 130
    assert "2 layouts tried" in output


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("shop.json --after Pack", "'Pack', the last station"),
        ("shop.json --after Dril", "Did you mean 'Drill'"),
        ("shop.json --places 0", "places is 0"),
        ("shop.json --objectives makespan,usage", "Name one"),
        ("shop.json --shared --keep", "cannot be kept"),
        ("shop.json -o gains.xlsx", "'.xlsx'"),
        ("--demand A=2,B=1", "kind is line"),
    ],
)
def test_bad_input_gets_one_message(run, line, message):
    code, output, messages = run(line)
    assert (code, output) == (2, "")
    assert message in messages


def test_a_limit_may_leave_some_layouts_without_a_plan(run):
    code, output, _ = run("shop.json --places 1 --limit makespan=20 --format json")
    planned = {row["layout"]: row["makespan"] for row in json.loads(output) if row["solution"]}
    assert (code, planned["Drill=1"], len(json.loads(output))) == (0, 18, 4)
    assert max(planned.values()) <= 20
    assert "no gains to show" in run("shop.json --places 1 --limit makespan=20")[1]
    assert run("shop.json --places 1 --limit makespan=1")[0] == 3
