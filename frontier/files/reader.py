"""From a path, an upload or options alone to a problem. Files are recognised by content."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from frontier.core.errors import InputError, shown, unknown
from frontier.core.problem import Problem
from frontier.files.disk import AnyPath, check_size, read_bytes
from frontier.files.draft import Draft, InputFile, naming_file
from frontier.files.families import PLAIN_DEMAND
from frontier.files.formats import frames
from frontier.files.formats.registry import recognise
from frontier.files.formats.renault import VEHICLES
from frontier.files.limits import MAX_PROBLEM_BYTES
from frontier.files.options import OPTIONS, ReadOptions
from frontier.files.overrides import build, parse_demand
from frontier.files.results.result_files import starts_as_result
from frontier.files.tables.detect import read_cells
from frontier.problems import registry

if TYPE_CHECKING:
    import pandas as pd


class Loaded(NamedTuple):
    problem: Problem
    summary: str
    """One line on what was read."""
    notes: tuple[str, ...]
    """What was left out or assumed."""


def load(source: "AnyPath | pd.DataFrame | None", options: ReadOptions | None = None) -> Loaded:
    options = options or ReadOptions()
    if source is None:
        return _without_file(options)
    if frames.is_frame(source):
        grid = frames.frame_grid(source, decimal=options.decimal_mark)
        file = InputFile(grid.name, b"", None, options, [])
        return load_file(file, lambda _: read_cells(grid, file))
    if not isinstance(source, str | PathLike):
        raise InputError(f"{shown(source)} cannot be read. Give a path or a DataFrame.")
    return load_file(open_file(source, options))


def load_bytes(name: str, data: bytes, options: ReadOptions | None = None) -> Loaded:
    """Read an upload. Its name serves only in messages."""
    check_size(name, len(data))
    return load_file(InputFile(name, data, None, options or ReadOptions(), []))


def open_file(path: AnyPath, options: ReadOptions) -> InputFile:
    file = Path(path).expanduser()
    if file.is_dir():
        if not (file / VEHICLES).is_file():
            raise InputError(f"{path} is a folder without a Renault day's {VEHICLES}. Name a file.")
        path = file = file / VEHICLES
    data = read_bytes(path, None if starts_as_result(file) else MAX_PROBLEM_BYTES)
    return InputFile(str(path), data, file.parent, options, [])


def load_file(file: InputFile, read: Callable[[InputFile], Draft] = recognise) -> Loaded:
    file.options.refuse(["example"], "a run with an input file")
    with naming_file(file.name), _without_collections():
        draft = read(file)
        if not file.sheets:
            _refuse_idle_changeover_options(file.options)
        problem = build(draft, file.options, file.notes)
    summary = f"Read {file.name} as {draft.layout}: {_described(problem)}"
    return Loaded(problem, summary, tuple(file.notes))


@contextmanager
def _without_collections() -> Iterator[None]:
    """A long table is many objects and no cycles, which the collector would search in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _without_file(options: ReadOptions) -> Loaded:
    options.allow("a run without an input file")
    options.refuse_unless_side_table(["encoding", "decimal"], "a run without an input file")
    _refuse_idle_changeover_options(options)
    if options.example is not None:
        examples = registry.examples()
        if options.example not in examples:
            raise unknown("example", options.example, examples)
        draft = Draft(f"Example {options.example}", examples[options.example].problem.to_dict())
    elif options.demand is not None:
        draft = Draft("Demand", {"kind": PLAIN_DEMAND, "demand": parse_demand(options.demand)})
        options = replace(options, demand=None)
    else:
        raise InputError("There is no problem to read. Give a file, --demand A=2,B=1 or --example.")
    notes: list[str] = []
    problem = build(draft, options, notes)
    return Loaded(problem, f"{draft.layout}: {_described(problem)}", tuple(notes))


def _refuse_idle_changeover_options(options: ReadOptions) -> None:
    if options.changeovers is None:
        names = (name for name in OPTIONS if name.startswith("changeover_"))
        options.refuse(names, "a run without a table of changeovers")


def _described(problem: Problem) -> str:
    size = problem.origin and problem.origin.lot_size
    lots = f", all counted in lots of {size:,}" if size else ""
    return f"{problem.kind}, {problem.describe()}{lots}."
