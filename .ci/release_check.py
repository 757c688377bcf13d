"""Installs the product as users do, in a clean environment, and uses it from elsewhere."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import tomllib
import urllib.request
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCE_FOLDERS = ("frontier", "problems", "algorithms", "app")
EXPERIMENT = """
algorithms = ["annealing"]
[problems.small]
demand = "A=3,B=2"
"""
LOOPBACK = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def run(*command, **options):
    done = subprocess.run(command, text=True, capture_output=True, **options)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done


def require(holds, failure):
    if not holds:
        sys.exit(f"Release check: {failure}")


def build_wheel(scratch):
    """Build from the commit, so that no stray file can stand in for a missing one."""
    clone = scratch / "clone"
    run("git", "clone", "--quiet", ROOT, clone)
    run(sys.executable, "-m", "build", "--outdir", scratch / "dist", clone)
    (wheel,) = (scratch / "dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    tracked = run("git", "ls-files", *SOURCE_FOLDERS, cwd=clone).stdout.splitlines()
    wanted = {name if name.startswith("frontier/") else f"frontier/{name}" for name in tracked}
    require(packed == wanted, f"the wheel and the source differ in {sorted(packed ^ wanted)}")
    return wheel


def lowest_versions():
    """Each dependency at the lowest version that we declare. The tests run on the newest."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [item.partition(",")[0].replace(">=", "==") for item in project["dependencies"]]


def use_every_dependency(frontier, folder, **options):
    """Files of each kind, bad ones too, and the methods and studies that lean on a library."""
    options["cwd"] = folder
    for command in (
        "solve --demand A=3,B=2,C=1 -a nsga2 --set generations=2 -o a.xlsx -o a.html -o a.json",
        "plan a.xlsx --knee -o plan.csv",
        "solve --example farber-example -a cp --objectives makespan",
        "study own.toml --workers 1",
    ):
        (folder / "own.toml").write_text(EXPERIMENT)
        run(*frontier, *command.split(), **options)
    (folder / "bad.json").write_text('{"kind": "line", "demand": {"A": 2}, "origin": {"name": 1}}')
    for command in ("solve bad.json", "solve a.json -a tabu --set iterations=many"):
        done = subprocess.run(
            [*frontier, *command.split()], text=True, capture_output=True, **options
        )
        require(done.returncode == 2, f"{command} gave no plain message:\n{done.stderr}")


def solve(frontier, **options):
    """Solve the paper's example, and tell whether that had to compile."""
    command = ["solve", "--demand", "A=2,B=1,C=1", "--processes", "10", "--format", "json"]
    done = run(*frontier, *command, **options)
    result = json.loads(done.stdout)
    require(result["points"][0]["values"] == {"setups": 30, "usage": 27.5}, "a wrong frontier")
    return "Compiling" in done.stderr


def fetch_dashboard(frontier, workspace, **options):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [*frontier, "dashboard", "--no-browser", f"--port={port}", f"--workspace={workspace}"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, **options) as server:
        try:
            page = wait_for_page(f"http://127.0.0.1:{port}/", server)
            assets = re.findall(r'(?:src|href)="/([^"]+)"', page)
            require(any(name.startswith("assets/") for name in assets), "the page has no assets")
            for name in (*assets, "_dash-layout", "_dash-dependencies"):
                with LOOPBACK.open(f"http://127.0.0.1:{port}/{name}", timeout=120) as reply:
                    is_page = reply.headers.get_content_type() == "text/html"
                    require(reply.read() and not is_page, f"{name} is not served")
        finally:
            server.kill()


def wait_for_page(address, server):
    for _ in range(600):
        require(server.poll() is None, "the dashboard ended")
        try:
            with LOOPBACK.open(address, timeout=120) as reply:
                return reply.read().decode()
        except OSError:
            time.sleep(0.2)
    sys.exit("Release check: the dashboard did not answer")


def use(frontier, scratch, name, **options):
    folder = scratch / f"user of {name}"
    folder.mkdir()
    for module in ("app", "problems", "algorithms"):
        (folder / f"{module}.py").write_text("raise SystemExit('the user file was imported')\n")
    options["cwd"] = folder
    require("frontier-explorer" in run(*frontier, "--version", **options).stdout, "no version")
    require(solve(frontier, **options), "the first run did not say that it compiles")
    require(not solve(frontier, **options), "the second run compiled again")
    fetch_dashboard(frontier, folder / "workspace", **options)
    print(f"{name}: ok", flush=True)


def make_unwritable(package):
    """Leave no place for a cache. Root ignores permissions, so a file blocks each folder's name."""
    for folder in [package, *(path.parent for path in package.rglob("*/__init__.py"))]:
        shutil.rmtree(folder / "__pycache__", ignore_errors=True)
        (folder / "__pycache__").touch()
    for path in (package, *package.rglob("*")):
        path.chmod(path.stat().st_mode & ~0o222)


def main(scratch):
    wheel = build_wheel(scratch)
    run(sys.executable, "-m", "venv", scratch / "env")
    python, command = scratch / "env/bin/python", scratch / "env/bin/frontier"
    install = (python, "-m", "pip", "install", "--quiet", "--no-compile")
    clean = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}

    run(*install, wheel, *lowest_versions())
    use([command], scratch, "a wheel", env=clean)
    use_every_dependency([command], scratch / "user of a wheel", env=clean)

    run(python, "-m", "pip", "uninstall", "--yes", "frontier-explorer")
    (site,) = (scratch / "env/lib").glob("python*/site-packages")
    shutil.rmtree(site / "frontier", ignore_errors=True)
    run(*install, f"git+{ROOT.as_uri()}")
    # With -m, the user's folder comes first on the import path.
    use([python, "-m", "frontier"], scratch, "a git URL", env=clean)

    make_unwritable(site / "frontier")
    (scratch / "tmp").mkdir()
    homeless = {"HOME": os.devnull, "XDG_CACHE_HOME": os.devnull, "TMPDIR": str(scratch / "tmp")}
    use([command], scratch, "a read-only install", env=clean | homeless)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
