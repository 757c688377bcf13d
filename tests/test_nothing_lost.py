"""Signals, short memory and a failing cluster must each keep what has been found."""

import json
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
import time

import psutil
import pytest
from numba.core.compiler_lock import global_compiler_lock

import frontier
from frontier.algorithms import register, registry
from frontier.core import resources
from frontier.core.search import supervisor
from frontier.problems import Line
from frontier.studies import executor

LINE = Line({"A": 4, "B": 2, "C": 1})
ENDLESS = {"algorithm": "tabu", "iterations": 10**12}
SIGNAL_ITSELF = """
import os, sys
from frontier.algorithms import register
from frontier.cli import main

def search(run, settings):
    run.offer(run.problem.starting_points())
    if run.seed == 1:
        os.kill(os.getpid(), int(sys.argv[1]))
        while not run.stopped:
            pass

register("signalled", search)
main(sys.argv[2:])
"""


@pytest.fixture
def own_algorithms(monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals")
@pytest.mark.parametrize(
    ("name", "command", "count"),
    [
        ("SIGTERM", "solve -a signalled --seed 1", lambda saved: len(saved["points"]) > 1),
        ("SIGHUP", "compare --algorithms signalled --seeds 3", lambda rows: len(rows) == 1),
    ],
)
def test_a_signal_keeps_what_ctrl_c_keeps(name, command, count, tmp_path):
    number, path = getattr(signal, name), tmp_path / "kept.json"
    words = [*command.split(), "--demand", "A=4,B=2,C=1", "-o", path]
    done = subprocess.run(
        [sys.executable, "-c", SIGNAL_ITSELF, str(int(number)), *words],
        capture_output=True,
        text=True,
        timeout=300,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    )
    assert (done.returncode, "Traceback" in done.stderr) == (128 + number, False)
    assert count(json.loads(path.read_text()))


def test_ctrl_c_in_compare_keeps_the_finished_runs_and_can_be_pickled():
    def press(progress):
        if progress.points and progress.stage == "tabu search":
            raise KeyboardInterrupt

    endless = {"tabu": {"iterations": 10**12}}
    with pytest.raises(KeyboardInterrupt) as stop:
        frontier.compare(LINE, ["annealing", "tabu"], seeds=2, settings=endless, progress=press)
    again = pickle.loads(pickle.dumps(stop.value))
    assert [run.algorithm for run in again.comparison.results] == ["annealing"] * 2
    assert again.result.algorithm == "tabu"


def test_only_a_runs_own_compiling_stops_its_clock(own_algorithms):
    def compiles(run, settings):
        run.offer(run.problem.starting_points())
        with global_compiler_lock:
            before = run.seconds
            time.sleep(0.02)
            run.detail(own=run.seconds - before)
        holder = threading.Thread(target=lambda: hold(run))
        holder.start()
        holder.join()

    def hold(run):
        with global_compiler_lock:
            before = run.seconds
            time.sleep(0.02)
            run.detail(other=run.seconds - before)

    register("compiles", compiles)
    details = frontier.solve(LINE, "compiles").details
    assert details["own"] == 0 < details["other"]


def test_a_search_that_runs_out_of_memory_keeps_its_frontier(own_algorithms, monkeypatch):
    def greedy(run, settings):
        run.offer(run.problem.starting_points())
        raise MemoryError

    register("greedy", greedy)
    failed = frontier.solve(LINE, "greedy")
    monkeypatch.setattr(supervisor, "free_memory", lambda: 1000)
    for result in (failed, frontier.solve(LINE, time_limit=60, **ENDLESS)):
        assert result.points
        assert result.notes[0].startswith("Memory ran short")


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/pod/job",
            {
                "pod/cpu.max": "50000 100000",
                "pod/memory.max": "9000",
                "pod/memory.current": "5000",
                "pod/memory.stat": "inactive_file 1000",
                "pod/job/cpu.max": "max 100000",
                "pod/job/memory.max": "max",
            },
        ),
        (
            "4:memory:/docker/1f\n2:cpu,cpuacct:/docker/1f",
            {
                "cpu,cpuacct/cpu.cfs_quota_us": "100000",
                "cpu,cpuacct/cpu.cfs_period_us": "100000",
                "memory/memory.limit_in_bytes": "9000",
                "memory/memory.usage_in_bytes": "5000",
                "memory/memory.stat": "total_inactive_file 1000",
            },
        ),
    ],
    ids=["cgroup 2", "cgroup 1"],
)
def test_a_containers_limits_count(membership, files, tmp_path, monkeypatch):
    for name, text in {"membership": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.delenv("FRONTIER_THREADS", raising=False)
    monkeypatch.setattr(resources, "_CGROUPS", tmp_path)
    monkeypatch.setattr(resources, "_MEMBERSHIP", tmp_path / "membership")
    for name in ("_cgroups", "_cpu_quotas"):
        monkeypatch.setattr(resources, name, getattr(resources, name).__wrapped__)
    assert (resources.usable_cores(), resources.free_memory()) == (1, 5000)


@pytest.fixture
def idle_cluster():
    from dask.distributed import LocalCluster

    own = {"dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=own
    ) as cluster:
        yield cluster


def test_a_scheduler_without_workers_is_reported(idle_cluster, monkeypatch):
    monkeypatch.setattr(executor, "_SECONDS_WITHOUT_WORKERS", 0)
    with (
        executor.executor(None, idle_cluster.scheduler_address) as execute,
        pytest.raises(frontier.InputError, match="has had no worker"),
    ):
        list(execute({"job": list}))


def test_a_lost_scheduler_is_reported(idle_cluster, monkeypatch):
    monkeypatch.setattr(executor, "_wait_for_workers", lambda *_: idle_cluster.close())
    with (
        pytest.raises(frontier.InputError, match="was lost"),
        executor.executor(None, idle_cluster.scheduler_address) as execute,
    ):
        list(execute({"job": list}))


def test_local_workers_open_no_status_port():
    with executor.executor(1, None):
        listening = [c.laddr for c in psutil.Process().net_connections() if c.status == "LISTEN"]
    assert listening
    assert all(
        socket.gethostbyname(host) == "127.0.0.1" and port != 8787 for host, port in listening
    )
