"""What worked in release 0.1.0 (commit ecf21c2) still works. This folder may not be edited.

`manual/` and `examples/` are that release's examples. `surface.json` and `stored/` were written
by its code, and `stored/contents.json` is what it read back from each stored file.
"""

import csv
import json
import shutil
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

import frontier
from frontier.studies import run_study
from tests import pages, surface
from tests.commands import frontier_command

HERE = Path(__file__).parent
STORED = HERE / "stored"
SURFACE = json.loads((HERE / "surface.json").read_bytes())
CONTENTS = json.loads((STORED / "contents.json").read_bytes())


def each(*patterns):
    paths = sorted(path for pattern in patterns for path in HERE.glob(pattern))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.name)


def lost(then, now, where="", names_only=False):
    """What `then` has and `now` lacks. Mappings may grow, and so may lists of mere names."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            if key in now:
                yield from lost(value, now[key], f"{where}/{key}", names_only)
            else:
                yield f"{where}/{key} is gone"
    elif isinstance(then, list) and names_only:
        yield from (f"{where}/{name} is gone" for name in then if name not in now)
    elif isinstance(then, list) and isinstance(now, list | tuple) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from lost(*pair, f"{where}/{index}")
    elif then != now:
        yield f"{where} was {then!r}, and is {now!r}"


def broken_calls(then, now):
    """How calls written for the parameters `then` would fail, or change their meaning."""
    today = {name: (place, kind, default) for place, (name, kind, default) in enumerate(now)}
    for place, (name, kind, default) in enumerate(then):
        if kind.startswith("VAR_"):
            if kind not in [other for _, other, _ in now]:
                yield f"*{name} is gone"
        elif name not in today:
            yield f"{name} is gone"
        elif today[name][1] not in (kind, "POSITIONAL_OR_KEYWORD"):
            yield f"{name} is passed in another way"
        elif kind.startswith("POSITIONAL") and today[name][0] != place:
            yield f"{name} has moved"
        elif default is not None and today[name][2] != default:
            yield f"{name} has another default"
    for name, kind, default in now:
        if default is None and not kind.startswith("VAR_") and name not in [p[0] for p in then]:
            yield f"{name} is new and required"


def test_public_names_take_the_same_calls():
    faults = []
    for path, then in SURFACE["python"].items():
        found = surface.resolve(path)
        if then is not None:
            faults += [f"{path}: {why}" for why in broken_calls(then, surface.parameters(found))]
    assert faults == []


def test_commands_keep_their_flags():
    today = surface.commands()
    for name, then in SURFACE["commands"].items():
        assert today[name]["arguments"] >= then["arguments"], name
        assert today[name]["required"] <= then["required"], name
        for flag, takes in then["flags"].items():
            now = today[name]["flags"][flag]
            assert now["takes_value"] == takes["takes_value"], (name, flag)
            assert now["repeats"] >= takes["repeats"], (name, flag)
            assert set(now["choices"]) >= set(takes["choices"]), (name, flag)


def test_algorithms_settings_examples_and_studies_keep_their_names():
    assert list(lost(SURFACE["names"], surface.names(), names_only=True)) == []


@each("manual/*.md", "examples/*.py")
def test_examples_run(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    pages.run_examples(pages.successor(path) or path)
    assert path.suffix != ".py" or capsys.readouterr().out


def test_the_manuals_files_open(tmp_path):
    blocks = [pages.BLOCK.findall(page.read_text("utf-8")) for page in HERE.glob("manual/*.md")]
    texts = [text for page in blocks for language, text in page if language == "json"]
    assert len(texts) == 8
    for text in texts:
        (tmp_path / "file.json").write_text(text, "utf-8")
        read = frontier.read_result if "points" in json.loads(text) else frontier.read
        assert read(tmp_path / "file.json").to_dict()


@each("stored/*.problem.*")
def test_a_problem_opens_whole(path):
    assert list(lost(CONTENTS[path.name], frontier.read(path).to_dict())) == []


@each("stored/*.result.*")
def test_a_result_opens_whole_and_its_plans_score_the_same(path):
    result = frontier.read_result(path)
    assert list(lost(CONTENTS[path.name], result.to_dict())) == []
    for point in result.points:
        scores = result.problem.evaluate(point.solution)
        for name in point.values.keys() - {"weighted"}:
            assert scores[name] == pytest.approx(point.values[name])


@each("stored/*.frontier.csv")
def test_a_frontier_table_is_read_as_plans(path):
    problem = STORED / path.name.replace("frontier.csv", "problem.json")
    ran = frontier_command("evaluate --format csv", problem, "--solution", path)
    assert ran.code == 0, ran.err
    points = CONTENTS[path.name.replace("frontier.csv", "result.json")]["points"]
    for row, point in zip(csv.DictReader(ran.out.splitlines()), points, strict=True):
        for name in point["values"].keys() - {"weighted"}:
            assert float(row[name]) == pytest.approx(point["values"][name])


def test_the_dashboard_serves_its_routes_from_a_stored_workspace(tmp_path, monkeypatch):
    workspace = shutil.copytree(STORED / "workspace", tmp_path / "runs")
    monkeypatch.setenv("FRONTIER_WORKSPACE", str(workspace))
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    command = [sys.executable, "-m", "frontier", "dashboard", "--no-browser", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            replies = {}
            for route in ("", "runs", "assets/logo.svg"):
                with direct.open(address + route, timeout=120) as reply:
                    replies[route] = reply.read().decode()
        finally:
            server.kill()
    assert "Frontier Explorer" in replies[""]
    assert replies["assets/logo.svg"].startswith("<svg")
    listed = {run["id"]: run for run in json.loads(replies["runs"])}
    for run in CONTENTS["/runs"]:
        now, name = listed[run["id"]], f"{run['id']}.json"
        assert now.keys() >= run.keys()
        assert (now["name"], now["state"]) == (run["name"], "done")
        then = CONTENTS[f"{run['name'].split()[-1]}.result.json"]
        assert list(lost(then, frontier.read_result(workspace / name).to_dict())) == []


def test_a_finished_experiment_gives_its_stored_runs(tmp_path):
    folder = shutil.copytree(STORED / "studies" / "cooling", tmp_path / "cooling")
    run_study(HERE / "examples" / "cooling.toml", folder)
    then, now = (
        list(csv.DictReader((place / "runs.csv").read_text("utf-8-sig").splitlines()))
        for place in (STORED / "studies" / "cooling", folder)
    )
    assert list(lost(then, now)) == []


@pytest.mark.parametrize("name", sorted(set(SURFACE["names"]["studies"]) - {"speed"}))
def test_a_stopped_study_resumes(name, tmp_path):
    class Resumed(Exception):
        pass

    def stop(done, total):
        raise Resumed(done)

    folder = shutil.copytree(STORED / "studies" / name, tmp_path / name)
    with pytest.raises(Resumed) as resumed:
        run_study(name, folder, size="quick", progress=stop)
    assert resumed.value.args == (1,)
