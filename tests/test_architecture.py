"""The shape of the source, as docs/architecture.md describes it."""

import ast
import hashlib
import json
import re
import subprocess
import sys
import tomllib
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

from frontier.algorithms.registry import all_algorithms
from frontier.problems.registry import KINDS, family

ROOT = Path(__file__).parent.parent
LAYERS = [
    {"core"},
    {"problems"},
    {"algorithms"},
    {"solving"},
    {"files", "plots"},
    {"studies"},
    {"cli", "app"},
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}


def sources():
    for top in ("frontier", "problems", "algorithms", "app"):
        for path in (ROOT / top).rglob("*.py"):
            parts = path.relative_to(ROOT).with_suffix("").parts
            yield path, parts[1:] if top == "frontier" else parts


@cache
def parsed(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def imported(path):
    for node in ast.walk(parsed(path)):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@cache
def modules():
    """Source files by module name, without the leading `frontier.`."""
    return {".".join(parts).removesuffix(".__init__"): path for path, parts in sources()}


@cache
def import_graph():
    """The modules that each one imports: at the top, inside functions, or for types alone."""

    def home(name):
        while name and name not in modules():
            name = name.rpartition(".")[0]
        return name

    return {
        module: {home(name[9:]) for name in imported(path) if name.startswith("frontier.")}
        - {module, ""}
        for module, path in modules().items()
    }


def within(*packages):
    found = [name for name in modules() if f"{name}.".startswith(tuple(f"{p}." for p in packages))]
    assert found
    return found


def test_imports_point_one_way():
    upward = [
        f"{path.relative_to(ROOT)} imports {name}"
        for path, parts in sources()
        if parts[0] in HEIGHT
        for name in imported(path)
        if name.startswith("frontier.") and HEIGHT.get(name.split(".")[1], 0) > HEIGHT[parts[0]]
    ]
    assert not upward


def test_every_package_is_listed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    assert {".".join(["frontier", *parts[:-1]]) for _, parts in sources()} == set(listed)


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "frontier", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "numpy", "dash", "pandas", "plotly", "ortools", "pymoo"}


def test_no_import_circle():
    TopologicalSorter(import_graph()).prepare()


def test_general_code_knows_no_family():
    folders = {kind.replace("-", "_") for kind in KINDS}
    known = []
    for module in within("algorithms.general", "algorithms.common", "core", "solving", "plots"):
        for name in imported(modules()[module]):
            words = name.split(".")
            in_family = words[1:2] in (["problems"], ["algorithms"]) and len(words) > 2
            if in_family and words[2] in {*folders, *KINDS.values()}:
                known.append(f"{module} imports {name}")
    assert known == []


def test_problems_hold_no_spreadsheet_code():
    readers = ("csv", "openpyxl", "pandas", "python_calamine", "xlsxwriter", "frontier.core.table")
    assert [
        f"{module} imports {name}"
        for module in within("problems")
        for name in imported(modules()[module])
        if f"{name}.".startswith(tuple(f"{reader}." for reader in readers))
    ] == []


def test_published_methods_use_none_of_our_searches():
    ours = "auto|annealing|beam_search|box_method|branch_and_bound|dp|iterated_greedy"
    ours += "|label_setting|local_search|weighted_sum"
    published = [name for name in modules() if ".published." in name and name[:4] == "algo"]
    assert published
    assert [
        f"{module} imports {name}"
        for module in published
        for name in sorted(import_graph()[module])
        if re.fullmatch(rf"algorithms\.(?!general|common)\w+\.({ours})(_\w+)?", name)
    ] == []


def test_algorithms_leave_the_state_of_a_run_alone():
    assert [
        f"{module}, line {node.lineno}"
        for module in within("algorithms")
        for node in ast.walk(parsed(modules()[module]))
        if isinstance(node, ast.Attribute)
        and node.attr in ("findings", "state")
        and re.search("(run|part)$", ast.unparse(node.value))
    ] == []


def test_every_kernel_has_a_docstring():
    kernels = {
        f"{module}.{node.name}": ast.get_docstring(node)
        for module, path in modules().items()
        for node in ast.walk(parsed(path))
        if isinstance(node, ast.FunctionDef)
        and any(ast.unparse(mark).endswith("kernel") for mark in node.decorator_list)
    }
    assert kernels
    assert [name for name, text in kernels.items() if not text] == []


def test_every_public_name_has_a_docstring():
    """By the source, since a dataclass makes up a docstring of its own."""
    bare = []
    for package in ("", ".problems", ".algorithms", ".plots", ".studies"):
        home = import_module(f"frontier{package}")
        for item in (getattr(home, name) for name in home.__all__):
            body = parsed(modules()[item.__module__.removeprefix("frontier.")]).body
            *_, node = (node for node in body if getattr(node, "name", "") == item.__name__)
            if not ast.get_docstring(node):
                bare.append(item.__name__)
    assert bare == []


def test_a_familys_algorithms_name_their_objectives():
    """Otherwise they would be handed a new objective unasked."""
    own = [item for item in all_algorithms() if item.kinds and isinstance(item.search, str)]
    assert [(item.name, item.kinds) for item in own if not item.objectives] == []
    for item in own:
        known = {name for kind in item.kinds for name in family(kind).objectives}
        assert set(item.objectives) <= known, item.name


def test_the_tests_of_the_release_are_as_they_were():
    """If this fails, restore tests/released. Do not change the digest."""
    folder = ROOT / "tests" / "released"
    files = {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in folder.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    }
    digest = hashlib.sha256(json.dumps(files, sort_keys=True).encode()).hexdigest()
    assert digest[:32] == "d3d25942c4d4bbc6f899dab8a3a249bb"
