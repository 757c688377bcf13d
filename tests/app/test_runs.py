"""The workspace and the runner, without a browser."""

import threading
import time
from dataclasses import replace

import pytest

import frontier
from frontier.app.runs import runner as running
from frontier.app.runs.runner import MOST_RUNNING, MOST_WAITING, Runner, RunRequest
from frontier.app.runs.workspace import Workspace
from frontier.core.search.supervisor import Progress
from frontier.problems import Line

PROBLEM = Line({"A": 3, "B": 2})
REQUEST = RunRequest("Shift", "Shift", PROBLEM, "enumeration")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def finished(workspace, *requests):
    records = Runner(workspace).start(requests)
    wait_until(lambda: not any(record.active for record in records))
    return records


def test_runs_and_their_names_outlive_the_process(workspace, tmp_path):
    first, second = finished(workspace, REQUEST, REQUEST)
    workspace.rename(first, "../<b>x</b>")
    again = Workspace(tmp_path)
    assert {record.name for record in again.records()} == {"../<b>x</b>", "Shift (2)"}
    assert again.result(again.get(second.id)).points == second.result.points
    assert len(again.proofs(*REQUEST.keys())) == 2
    for record in again.records():
        again.delete(record)
    assert list(tmp_path.iterdir()) == []
    workspace.scan()
    assert workspace.records() == []


def test_runs_with_other_limits_prove_nothing_for_each_other(workspace, tmp_path):
    limited, impossible = (replace(REQUEST, limits={"setups": most}) for most in (3.0, 1))
    records = finished(workspace, REQUEST, limited, impossible)
    again = Workspace(tmp_path)
    proofs = [[r.id for r in again.proofs(*one.keys())] for one in (REQUEST, limited, impossible)]
    assert proofs == [[records[0].id], [records[1].id], []]
    planless = again.get(records[2].id)
    assert planless.has_no_plan
    assert planless.caption.startswith("No plan exists")
    assert "No plan has setups" in planless.reason
    assert again.result(planless).limits == {"setups": 1}


@pytest.mark.parametrize("name", ["", " ", "x" * 121, "Shift (2)"])
def test_bad_names_are_refused(workspace, name):
    first, _ = finished(workspace, REQUEST, REQUEST)
    with pytest.raises(frontier.InputError):
        workspace.rename(first, name)
    assert first.name == "Shift"


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: "[]",
        lambda text: "",
        lambda text: text.replace('"line"', '"lane"'),
    ],
)
def test_a_damaged_file_hides_no_other(workspace, tmp_path, damage):
    (good,) = finished(workspace, REQUEST)
    (tmp_path / "bad.json").write_text(damage((tmp_path / f"{good.id}.json").read_text()))
    (tmp_path / f"{good.id}.label").write_bytes(b"\xff")
    again = Workspace(tmp_path)
    assert again.result(again.get("bad")) is None
    assert again.get("bad").state == "damaged"
    assert again.result(again.get(good.id)).status == "optimal"


def test_a_run_that_cannot_be_saved_stays_in_memory(tmp_path):
    workspace = Workspace(tmp_path / "runs")
    workspace.folder.rmdir()
    workspace.folder.touch()
    (record,) = finished(workspace, REQUEST)
    workspace.scan()
    assert "Not saved" in record.caption
    assert workspace.result(workspace.get(record.id)).status == "optimal"


def test_a_workspace_that_cannot_be_made_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(frontier.InputError, match="--workspace"):
        Workspace(tmp_path / "file")


def test_runs_beyond_the_limit_wait_or_are_refused(workspace, monkeypatch):
    release = threading.Event()

    def compiling(*arguments, progress, **options):
        progress(Progress(0, 0, "", 0, True, None))
        release.wait(120)
        return frontier.solve(*arguments, **options)

    monkeypatch.setattr(running, "solve", compiling)
    runner = Runner(workspace)
    records = runner.start([REQUEST] * (MOST_RUNNING + MOST_WAITING))
    wait_until(lambda: sum("Compiling" in record.caption for record in records) == MOST_RUNNING)
    assert sum(record.state == "waiting" for record in records) == MOST_WAITING
    with pytest.raises(frontier.InputError, match="Start fewer"):
        runner.start([REQUEST])
    runner.stop(records[-1])
    workspace.delete(records[0])
    release.set()
    wait_until(lambda: all(record.state == "done" for record in workspace.records()))
    runner.close()
    assert len(list(workspace.folder.glob("*.json"))) == len(records) - 2


def test_timed_runs_have_the_cores_to_themselves(workspace, tmp_path, monkeypatch):
    company = {}

    def watched(*arguments, seed, **options):
        time.sleep(0.02)
        company[seed] = sum(record.state == "running" for record in workspace.records())
        return frontier.solve(*arguments, seed=seed, **options)

    monkeypatch.setattr(running, "solve", watched)
    timed = replace(REQUEST, time_limit=50, alone=True)
    requests = [replace(one, seed=at) for at, one in enumerate([REQUEST, timed, timed, REQUEST])]
    records = finished(workspace, *requests)
    assert list(company.items()) == [(0, 1), (1, 1), (2, 1), (3, 1)]
    again = Workspace(tmp_path)
    assert [again.get(record.id).budget for record in records] == [None, 50, 50, None]


def test_one_bad_order_starts_none(workspace):
    with pytest.raises(frontier.InputError, match="magic"):
        Runner(workspace).start([REQUEST, RunRequest("Bad", "Bad", PROBLEM, "magic")])
    assert workspace.records() == []


def test_a_crash_fails_only_its_own_run(workspace, monkeypatch):
    def crashing(problem, algorithm, **options):
        return 1 / 0 if algorithm == "auto" else frontier.solve(problem, algorithm, **options)

    monkeypatch.setattr(running, "solve", crashing)
    crash = RunRequest("Crash", "Crash", PROBLEM)
    records = finished(workspace, crash, crash, REQUEST)
    assert [record.state for record in records] == ["failed", "failed", "done"]
    assert "ZeroDivisionError" in records[0].caption
