"""`frontier dashboard`."""

import contextlib
import threading
from pathlib import Path
from typing import Annotated

import typer

from frontier.cli.common import Source, say, takes_problem


@takes_problem
def dashboard(
    source: Source,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 picks a free port.")
    ] = 8050,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Any other lets other machines in.")
    ] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
    workspace: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", envvar="FRONTIER_WORKSPACE", help="Where runs are kept."),
    ] = None,
) -> None:
    """Explore frontiers and choose a plan in the browser."""
    import webbrowser

    from frontier.app.server import Dashboard, default_workspace

    problem = source.load() if source.given else None
    board = Dashboard((workspace or default_workspace()).expanduser(), host, port)
    board.open(problem, _title(source))
    if not board.is_private:
        say(
            f"Warning: --host {host} opens the dashboard to other machines, without a password. "
            "Whoever reaches it can read, start and delete runs."
        )
    say(f"Runs are kept in {board.workspace.folder}. Press Ctrl-C to stop.")
    with contextlib.suppress(KeyboardInterrupt):
        print(f"Frontier Explorer is at {board.url}", flush=True)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=[board.url], daemon=True).start()
        board.serve()


def _title(source: Source) -> str:
    if source.path is not None:
        return source.path.resolve().stem
    return str(source.options.get("example", "My demand")).replace("-", " ").capitalize()
