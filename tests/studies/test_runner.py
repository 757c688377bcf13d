import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import frontier
from frontier.problems import Line
from frontier.studies import experiment, run_study
from frontier.studies.study import Study, Task
from tests.commands import frontier_command

PROBLEMS = {"small": Line({"A": 4, "B": 2, "C": 1}), "=even": Line({"A": 3, "B": 3, "C": 3})}


def small_experiment(**changes):
    settings = {"annealing": {"cooling_rate": [0.3, 0.6], "iterations": 3}}
    arguments = {"problems": PROBLEMS, "settings": settings, "seeds": 2, "all_levels": True}
    return experiment(algorithms=["annealing"], **arguments | changes)


def untimed(outcome):
    return outcome.runs.drop(columns="seconds")


class Killed(BaseException):
    pass


def test_a_row_for_each_run_with_its_measures(tmp_path):
    outcome = run_study(small_experiment(), tmp_path)
    runs = pd.read_csv(tmp_path / "runs.csv")
    assert runs.role.value_counts().to_dict() == {"run": 8, "reference": 2}
    assert set(runs.problem) == {"small", "'=even"}
    line = PROBLEMS["small"]
    found = frontier.solve(line, "annealing", all_levels=True, cooling_rate=0.3, iterations=3)
    expected = frontier.measure(found, frontier.solve(line, all_levels=True))
    assert runs.iloc[1].inferiority == pytest.approx(expected.inferiority)
    assert runs.iloc[1].hypervolume_ratio == pytest.approx(expected.hypervolume_ratio)
    assert "Every reference is proven" in outcome.summary
    assert "cooling_rate=0.6" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_killed_study_resumes_and_a_damaged_task_runs_again(tmp_path):
    def kill(done, total):
        if done == 5:
            raise Killed

    with pytest.raises(Killed):
        run_study(small_experiment(), tmp_path / "a", progress=kill)
    next((tmp_path / "a" / "tasks").iterdir()).write_text('{"form')
    seen = []
    resumed = run_study(small_experiment(), tmp_path / "a", progress=lambda n, _: seen.append(n))
    assert seen == list(range(4, 11))
    assert untimed(resumed).equals(untimed(run_study(small_experiment(), tmp_path / "b")))


@pytest.mark.parametrize(
    "changes",
    [
        {"all_levels": False},
        {"time_limit": 5},
        {"settings": {}},
        {"problems": PROBLEMS | {"small": Line({"A": 5, "B": 2})}},
    ],
)
def test_other_settings_are_not_mixed_in(tmp_path, changes):
    run_study(small_experiment(), tmp_path)
    with pytest.raises(frontier.InputError, match="other settings"):
        run_study(small_experiment(**changes), tmp_path)


def test_an_earlier_design_is_kept_apart(tmp_path):
    def study(design):
        task = Task("same key", lambda value: [{"value": value}], {"value": design})
        return Study("changed", lambda size: [task], lambda rows, size: [], design=design)

    run_study(study(1), tmp_path)
    written = {name: (tmp_path / name).read_bytes() for name in ("runs.csv", "summary.txt")}
    for _ in range(2):
        outcome = run_study(study(2), tmp_path)
        assert outcome.runs["value"].tolist() == [2]
        assert "1 run(s) of an earlier design" in outcome.summary
        assert {name: (tmp_path / "design-1" / name).read_bytes() for name in written} == written
    assert len(list((tmp_path / "tasks").iterdir())) == 2
    for other in (study(1), replace(study(3), name="another")):
        with pytest.raises(frontier.InputError, match="other settings"):
            run_study(other, tmp_path)


def test_a_failed_task_harms_no_other(tmp_path):
    def divide(by):
        if not by:
            raise frontier.InputError("by is 0.")
        return [{"share": 1 / by}]

    tasks = [Task(str(by), divide, {"by": by}) for by in range(3)]
    with pytest.raises(frontier.InputError, match="'0' failed; the others are stored"):
        run_study(Study("shares", lambda size: tasks, lambda runs, size: []), tmp_path)
    assert len(list((tmp_path / "tasks").iterdir())) == 2


def test_an_experiment_file_runs_on_local_workers(tmp_path):
    frontier.write(PROBLEMS["=even"], tmp_path / "even.json")
    (tmp_path / "mine.toml").write_text(
        'algorithms = ["annealing"]\nseeds = 2\nall_levels = true\n'
        "[settings.annealing]\ncooling_rate = [0.3, 0.6]\niterations = 3\n"
        '[problems.small]\ndemand = "A=4,B=2,C=1"\n[problems."=even"]\nfile = "even.json"\n'
    )
    command = [sys.executable, "-m", "frontier", "study", "mine.toml", "--workers", "2"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    run_study(small_experiment(), tmp_path / "alone")
    spread, alone = (
        pd.read_csv(tmp_path / folder / "runs.csv").drop(columns="seconds")
        for folder in ("frontier-studies/mine-default", "alone")
    )
    assert spread.equals(alone)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("algorithms = [", "not a valid experiment"),
        ('algorithms = ["tabu"]\nseed = 1\n[problems.a]\ndemand = "A=1"', "`seed`"),
        ('algorithms = ["tabu"]\n[problems.a]\ndemmand = "A=1"', "Did you mean 'demand'"),
        ('algorithms = ["taboo"]\n[problems.a]\ngenerate = "line"', "Did you mean 'tabu'"),
    ],
)
def test_a_bad_experiment_file_is_named(tmp_path, text, named):
    (tmp_path / "mine.toml").write_text(text)
    ran = frontier_command("study", tmp_path / "mine.toml", "-o", tmp_path / "out")
    assert ran.code == 2 and "mine.toml" in ran.err and named in ran.err
    assert not (tmp_path / "out").exists()


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers on loopback."""
    from dask.distributed import Client

    shared = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", tmp_path / "at.json"]
    alone = ["--no-nanny", "--nthreads", "1", "--dashboard-address", "127.0.0.1:0"]
    commands = [
        ["scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0", *shared],
        *[["worker", *alone, *shared]] * 2,
    ]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    processes = [subprocess.Popen([sys.executable, "-m", "dask", *c], **quiet) for c in commands]
    try:
        with Client(scheduler_file=str(tmp_path / "at.json"), timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address, processes[1]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_no_run_is_lost_or_doubled_when_a_worker_dies(tmp_path, cluster):
    address, victim = cluster
    marker, victim_id = tmp_path / "victim is busy", victim.pid

    def stalling(function):
        def run(**arguments):
            import os

            if os.getpid() == victim_id:
                Path(marker).touch()
                time.sleep(600)
            while not Path(marker).exists():
                time.sleep(0.05)
            return function(**arguments)

        return run

    def kill_midway(done, total):
        if done >= 4:
            victim.kill()

    plain = small_experiment(seeds=4)
    tasks = [
        Task(t.key, stalling(t.function) if t.needs else t.function, t.arguments, t.needs)
        for t in plain.tasks("default")
    ]
    study = Study(plain.name, lambda size: tasks, plain.report)
    spread = run_study(study, tmp_path / "spread", scheduler=address, progress=kill_midway)
    assert marker.exists() and victim.poll() is not None
    assert untimed(spread).equals(untimed(run_study(plain, tmp_path / "alone")))
