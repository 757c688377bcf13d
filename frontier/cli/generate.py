"""`frontier generate`. Its options come from the family's own generator."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from frontier.cli import terminal
from frontier.cli.common import write_all
from frontier.core.errors import InputError, shown, unknown

if TYPE_CHECKING:
    from frontier.core.settings import Setting


def generate(
    context: typer.Context,
    outputs: Annotated[list[Path] | None, typer.Option("--output", "-o")] = None,
    wants_help: Annotated[bool, typer.Option("--help")] = False,
) -> None:
    """Make a seeded random problem. `frontier generate KIND --help` lists its size options."""
    from frontier.files.writer import PROBLEM_SUFFIXES, check_output, render
    from frontier.problems import instances
    from frontier.problems.registry import KINDS

    words = list(context.args)
    kind = words.pop(0) if words and not words[0].startswith("-") else None
    if wants_help:
        print("Usage: frontier generate KIND [--OPTION VALUE]... [-o FILE]...\n")
        print("Make a seeded random problem, and print it as JSON or write it to a file.")
        for name in [kind] if kind else KINDS:
            rows = map(_help_row, instances.generator_options(name).values())
            terminal.print_table(list(rows), title=f"\n{name}")
        return
    if kind is None:
        raise InputError(f"Name the kind of problem first, one of: {', '.join(KINDS)}.")
    for output in outputs or ():
        check_output(output, suffixes=PROBLEM_SUFFIXES)
    problem = instances.generate(kind, _options(words, instances.generator_options(kind)))
    write_all(outputs, partial(render, problem), f": {problem.describe()}")
    if not outputs:
        terminal.print_bytes(render(problem, ".json"))


def _help_row(option: "Setting") -> dict[str, str]:
    flag = option.name.replace("_", "-")
    return {
        "option": f"--{flag} / --no-{flag}" if option.type is bool else f"--{flag}",
        "values": " | ".join(option.choices) or option.type.__name__,
        "default": terminal.number(option.default),
    }


def _options(words: list[str], known: Mapping[str, "Setting"]) -> dict[str, str]:
    options = {}
    while words:
        flag, has_value, value = words.pop(0).partition("=")
        name = flag.removeprefix("--").replace("-", "_")
        switch = known.get(name.removeprefix("no_"))
        if not flag.startswith("--") or (name not in known and not switch):
            raise unknown("option", flag, (f"--{name.replace('_', '-')}" for name in known))
        if not has_value and words and not words[0].startswith("--"):
            value = words.pop(0)
        elif not has_value and switch and switch.type is bool:
            name, value = switch.name, str(name == switch.name)
        elif not has_value:
            raise InputError(f"The option {shown(flag)} needs a value after it.")
        options[name] = value
    return options
