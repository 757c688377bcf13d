"""Bounds checking is live where it is asked for, and numba's private `_nrt` option does its job."""

import os
import subprocess
import sys

import numpy as np
import pytest
from numba.core.errors import TypingError

from frontier.core.kernels import kernel, lean_kernel

OVERRUNS = """
import numpy as np
from frontier.core import kernels

def read(items, at):
    return items[at]

for name in ("kernel", "inline_kernel", "lean_kernel", "inner_kernel"):
    inner = getattr(kernels, name)(read)
    outer = kernels.lean_kernel(lambda items, at: inner(items, at))
    try:
        outer(np.zeros(8)[:4], 4)
    except IndexError:
        print(name)
"""


def test_an_overrun_raises_in_every_kind_of_kernel():
    """CI's own setting is passed on, so that this fails if CI stops checking."""
    asked = {} if os.environ.get("FRONTIER_CI") else {"NUMBA_BOUNDSCHECK": "1"}
    environment = os.environ | asked | {"NUMBA_DISABLE_JIT": "0"}
    command = [sys.executable, "-c", OVERRUNS]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["kernel", "inline_kernel", "lean_kernel", "inner_kernel"]


def test_nrt_false_turns_off_numbas_memory_management():
    def allocate(size):
        return np.ones(size).sum()

    assert kernel(allocate)(3) == 3
    with pytest.raises(TypingError):
        lean_kernel(lambda size: np.ones(size).sum())(3)
