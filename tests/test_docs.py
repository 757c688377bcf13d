"""The README, the manual and the examples must work as printed."""

import re

import pytest

import frontier
from frontier.algorithms.registry import all_algorithms
from tests.pages import BLOCK, PAGES, ROOT, examples_of, run_examples, run_with_the_release

RUNNABLE = {*filter(examples_of, PAGES), *(ROOT / "examples").glob("*.py")}


@pytest.mark.parametrize("path", sorted(RUNNABLE - run_with_the_release()), ids=lambda p: p.name)
def test_examples_that_are_new_since_the_release_run(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    run_examples(path)
    assert path.suffix != ".py" or capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_manual_names_every_algorithm_and_public_name():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    names = [*(item.name for item in all_algorithms()), *frontier.__all__]
    assert [name for name in names if not re.search(rf"`(frontier\.)?{name}\b", manual)] == []


def test_the_reference_lists_every_public_name():
    listed = re.findall(r"^::: (\S+)", (ROOT / "docs" / "reference.md").read_text(), re.MULTILINE)
    homes = (frontier, frontier.problems, frontier.algorithms, frontier.plots, frontier.studies)
    assert {f"{home.__name__}.{name}" for home in homes for name in home.__all__} <= set(listed)
