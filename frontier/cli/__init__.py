"""The `frontier` command. Each command imports what is heavy only when it runs."""

import io
import os
import sys
from typing import Annotated

import typer

from frontier import __version__
from frontier.cli.buffers import buffers
from frontier.cli.common import say
from frontier.cli.compare import compare
from frontier.cli.dashboard import dashboard
from frontier.cli.evaluate import evaluate
from frontier.cli.generate import generate
from frontier.cli.inspect import inspect
from frontier.cli.listing import listing
from frontier.cli.plan import plan
from frontier.cli.signals import ending_as_on_ctrl_c
from frontier.cli.solve import solve
from frontier.cli.startup import calm_garbage_collector
from frontier.cli.study import study
from frontier.cli.template import template
from frontier.core.errors import InputError

__all__ = ["main"]

BAD_INPUT = 2

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for command in (solve, inspect, plan, evaluate, compare, dashboard, template, buffers, study):
    app.command()(command)
app.command(
    add_help_option=False,
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
)(generate)
app.command("list")(listing)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"frontier-explorer {__version__}")
        raise typer.Exit


@app.callback()
def _frontier(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Trade-off frontiers for mixed-model production, with a plan and a bound for every point.

    Try: frontier solve --demand A=4,B=2,C=1
    """


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:  # the process is ours
        calm_garbage_collector()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with ending_as_on_ctrl_c():
            app(args=arguments, prog_name="frontier")
    except InputError as error:
        say(f"Error: {error}")
        sys.exit(BAD_INPUT)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
