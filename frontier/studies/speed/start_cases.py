"""The first minute: what a new user waits for while the kernels' cache is empty."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from frontier.problems import registry
from frontier.studies.speed.case import Case
from frontier.studies.study import Row

_ORDER_LIST = "model,quantity\nHatchback,15\nSaloon,9\nVan,3\nEstate,6\nCoupe,3\n"
"""The README's 36 units."""
_UNTIL_A_FRONTIER = """
import os, sys, frontier
problem = frontier.problems.registry.examples()[sys.argv[1]].problem
frontier.solve(problem, progress=lambda now: now.points and os._exit(0))
"""


def cases() -> list[Case]:
    return [
        Case(
            "Empty cache: the README's order list",
            "5 times the warm command",
            "start_cases:first_command",
            {"most": 5},
        ),
        Case(
            "Empty cache: each example, to its first frontier",
            "10 times that warm command",
            "start_cases:first_frontiers",
            {"most": 10},
        ),
    ]


def first_command(most: float, seed: int) -> Row:
    cold, warm = _cold_and_warm()
    measured = f"{cold:.1f} s against {warm:.2f} s: {cold / warm:.1f} times"
    return {"measured": measured, "met": cold <= most * warm, "seconds": cold}


def first_frontiers(most: float, seed: int) -> Row:
    _, warm = _cold_and_warm()
    waits = {}
    for name in registry.examples():
        with TemporaryDirectory() as cache:
            waits[name] = _timed(["-c", _UNTIL_A_FRONTIER, name], cache)
    slowest = max(waits, key=waits.__getitem__)
    measured = (
        f"{min(waits.values()):.1f} to {waits[slowest]:.1f} s ({slowest}): "
        f"{waits[slowest] / warm:.1f} times"
    )
    return {"measured": measured, "met": waits[slowest] <= most * warm, "seconds": waits[slowest]}


def _cold_and_warm() -> tuple[float, float]:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "orders.csv"
        path.write_text(_ORDER_LIST, encoding="utf-8")
        cold, *warm = (_timed(["-m", "frontier", "solve", str(path)], folder) for _ in range(4))
    return cold, median(warm)


def _timed(arguments: list[str], cache: str) -> float:
    started, variables = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": cache}
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True, env=variables)
    return time.perf_counter() - started
