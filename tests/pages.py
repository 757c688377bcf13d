"""Runs the examples of the manual, today's and those of the release, each of them once."""

import re
import runpy
import shutil
from pathlib import Path
from unittest.mock import patch

from frontier.algorithms import registry
from frontier.core.run import Run
from tests.commands import frontier_command

ROOT = Path(__file__).parent.parent
RELEASED = ROOT / "tests" / "released"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND_SECONDS = 1.0
"""A command only has to succeed, so it does not wait out its time limit."""


def examples_of(page):
    """Blocks of Python, and single `frontier` commands, in the page's order."""
    found = []
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            found.append((language, text))
        elif language == "sh":
            lines = text.replace("\\\n", " ").splitlines()
            found += [(language, line) for line in lines if re.match("frontier (?!dashb)", line)]
    return found


def successor(released):
    """Today's page or script, if it holds all of a released one letter for letter. Else None."""
    inputs = (path for path in (RELEASED / "examples").glob("*.*") if path.suffix != ".py")
    if not all(map(_unchanged, inputs)):
        return None
    if released.suffix == ".py":
        return ROOT / "examples" / released.name if _unchanged(released) else None
    for page in PAGES:
        today = iter(examples_of(page))
        if page.name == released.name and all(item in today for item in examples_of(released)):
            return page
    return None


def _unchanged(released):
    today = ROOT / "examples" / released.name
    return today.exists() and today.read_bytes() == released.read_bytes()


def run_with_the_release():
    """Today's pages and scripts that the tests of the release run in place of their own."""
    return {*map(successor, [*RELEASED.glob("manual/*.md"), *RELEASED.glob("examples/*.py")])}


@patch.dict(registry._registered)  # an example may register an algorithm
def run_examples(path):
    """Run a page or a script in the working folder, beside the examples that came with it."""
    shutil.copytree((RELEASED if RELEASED in path.parents else ROOT) / "examples", "examples")
    if path.suffix == ".py":
        runpy.run_path(str(path), run_name="__main__")
        return
    names = {"__name__": "example"}
    for language, text in examples_of(path):
        if language == "python":
            exec(compile(text, path.name, "exec"), names)
            continue
        with patch.object(Run, "__init__", _hurried):
            ran = frontier_command(text.removeprefix("frontier "))
        assert ran.code == 0, f"{text}\n{ran.err}"


def _hurried(run, problem, goal, seed=0, time_limit=None, *more, start=Run.__init__, **named):
    start(run, problem, goal, seed, time_limit and min(time_limit, COMMAND_SECONDS), *more, **named)
