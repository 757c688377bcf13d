"""The cache must never run old code or die on a bad file. It leans on numba's internals."""

import os
import subprocess
import sys

import pytest

CALLEE = """
from typing import NamedTuple
from frontier.core.kernels import kernel
class Pair(NamedTuple):
    first: int
    second: int
@kernel
def step(number):
    return number + 1
"""
CALLER = """
import callee
from constants import FACTOR
from frontier.core.kernels import kernel
@kernel
def total(pair):
    return FACTOR * callee.step(pair.first)
"""
SCRIPT = """
from callee import Pair
from caller import total
print(total(Pair(1, 5)), "compiled" if total.stats.cache_misses else "loaded")
"""


@pytest.fixture
def call(tmp_path):
    for name, text in {"callee": CALLEE, "caller": CALLER, "constants": "FACTOR = 10"}.items():
        (tmp_path / f"{name}.py").write_text(text)

    def run(before="", **variables):
        chosen = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_BOUNDSCHECK": "0"}
        done = subprocess.run(
            [sys.executable, "-B", "-c", before + SCRIPT],
            cwd=tmp_path,
            env=os.environ | chosen | variables,
            capture_output=True,
            text=True,
            check=True,
        )
        return (done.stdout + done.stderr).strip()

    return run


def test_a_change_to_anything_compiled_in_recompiles_the_caller(call, tmp_path):
    assert call() == "20 compiled"
    assert call() == "20 loaded"
    (tmp_path / "callee.py").write_text(CALLEE.replace("+ 1", "+ 2"))
    assert call() == "30 compiled"
    (tmp_path / "constants.py").write_text("FACTOR = 11")
    assert call() == "33 compiled"
    assert call(NUMBA_BOUNDSCHECK="1") == "33 compiled"


def test_empty_and_damaged_files_are_compiled_again(call, tmp_path):
    call()
    emptied, damaged = sorted((tmp_path / "cache").iterdir())
    emptied.write_bytes(b"")
    content = bytearray(damaged.read_bytes())
    content[200:400] = bytes(200)
    damaged.write_bytes(content)
    assert call() == "20 compiled"
    assert call() == "20 loaded"


def test_a_disk_that_takes_no_more_is_reported_once(call, tmp_path):
    pytest.importorskip("resource")
    said = call("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))")
    assert said.startswith("20 compiled")
    assert said.count("Compiled code cannot be kept") == 1
    assert not list((tmp_path / "cache").iterdir())
