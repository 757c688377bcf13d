"""Limits, results without a plan, and outputs that fail, through the commands."""

import json
from pathlib import Path

import pytest

import frontier
from frontier.files import disk
from tests.commands import frontier_command

LINE = "--demand A=4,B=3,C=2"
EVERY_FORMAT = "-o r.json -o r.csv -o r.xlsx -o r.html"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_limits_are_kept_and_shown_everywhere():
    ran = frontier_command(
        f"solve {LINE} -a enumeration --limit setups=5 --limit usage=12 {EVERY_FORMAT}"
    )
    words = "setups at most 5 and usage at most 12"
    assert (ran.code, words in ran.out) == (0, True)
    assert [point.values["setups"] for point in frontier.read_result("r.json").points] == [4, 5]
    assert "setups_limit,usage_limit" in Path("r.csv").read_text()
    assert words in Path("r.html").read_text(encoding="utf-8")
    assert words in frontier_command("plan r.xlsx").err
    assert frontier_command(f"evaluate {LINE} --solution r.csv --limit setups=5").code == 0
    refused = frontier_command(f"evaluate {LINE} --solution r.csv --limit setups=4")
    assert (refused.code, "over the limit of 4 on setups" in refused.err) == (2, True)


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("setups", "NAME=VALUE"),
        ("setups=few", "Give a number"),
        ("setups=inf", "finite"),
        ("speed=1", "'speed'"),
        ("setups=4 --limit setups=5", "twice"),
    ],
)
def test_a_bad_limit_is_bad_input(limit, message):
    ran = frontier_command(f"solve {LINE} --limit {limit} -o r.json")
    assert (ran.code, message in ran.err, Path("r.json").exists()) == (2, True, False)


def test_without_a_plan_every_format_is_written_and_the_exit_code_is_3():
    ran = frontier_command(f"solve {LINE} -a enumeration --limit setups=2 {EVERY_FORMAT}")
    reason = "No plan has setups at most 2"
    assert (ran.code, reason in ran.err, "infeasible" in ran.out) == (3, True, True)
    assert reason in Path("r.html").read_text(encoding="utf-8")
    for name in ("r.json", "r.xlsx"):
        ran = frontier_command(f"plan {name} -o plan.csv")
        assert (ran.code, reason in ran.err, Path("plan.csv").exists()) == (3, True, False)
    for name in ("r.json", "r.xlsx", "r.csv"):
        assert "holds no plan" in frontier_command(f"evaluate {LINE} --solution {name}").err


def test_a_comparison_without_plans_is_valid_json():
    line = f"compare {LINE} --algorithms enumeration --limit setups=2 -o c.html -o c.csv"
    assert frontier_command(line).code == 3
    (row,) = strict_json(frontier_command(f"{line} --format json").out)
    assert (row["points"], row["void_ratio"], row["setups_limit"]) == (0, None, 2)


def test_reports_name_the_source_file():
    Path("week 9.csv").write_text("product,quantity\nA,3\nB,2\n")
    frontier_command("solve 'week 9.csv' -a enumeration -o r.xlsx -o r.html")
    frontier_command("plan r.xlsx --runs -o runs.html")
    for name in ("r.html", "runs.html"):
        assert "<dt>Source</dt><dd>week 9.csv." in Path(name).read_text(encoding="utf-8")


def test_an_experiment_takes_limits():
    Path("e.toml").write_text(
        'algorithms = ["enumeration"]\nreference = "enumeration"\nlimits = {setups = 2}\n'
        '[problems.two]\ndemand = "A=3,B=2"\n[problems.three]\ndemand = "A=1,B=2,C=1"\n'
    )
    ran = frontier_command("study e.toml -o runs")
    assert (ran.code, "three is infeasible" in " ".join(ran.out.split())) == (0, True)
    rows = [strict_json(path.read_text())["rows"][0] for path in Path("runs/tasks").iterdir()]
    assert {(row["problem"], row["setups"]) for row in rows} == {("two", 2), ("three", None)}


@pytest.mark.parametrize("command", ["solve -a enumeration", "compare --algorithms enumeration"])
def test_a_file_that_fails_after_the_search_does_not_stop_the_others(monkeypatch, command):
    def write(path, data, real=disk.write_atomically):
        if path.name == "a.csv":
            raise frontier.InputError("The disk is full.")
        real(path, data)

    monkeypatch.setattr(disk, "write_atomically", write)
    ran = frontier_command(f"{command} {LINE} -o a.csv -o b.json")
    assert (ran.code, "a.csv is not written. The disk is full." in ran.err) == (2, True)
    assert strict_json(Path("b.json").read_text())
    assert "proven" in ran.out
