"""The Dash application: the frame around the three views, and the state that they share."""

import logging
from pathlib import Path
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, _dash_renderer, dcc, html

from frontier.app.components import aria, icon, notify, script
from frontier.app.editor_state import OpenedProblems
from frontier.app.runs.runner import Runner
from frontier.app.runs.workspace import Workspace
from frontier.app.views import compare, editor, explore, run_form, run_list
from frontier.core.errors import InputError
from frontier.plots.style import FONT

_PAGES = {"problem": "Problem", "explore": "Explore", "compare": "Compare"}
_BLUES = [
    *("#edf3ff", "#d9e4fc", "#b1c6f5", "#86a6ef", "#628be9"),
    *("#4b7ae6", "#3566d6", "#2f5fcc", "#2753b5", "#1a47a0"),
]
_SLATES = [
    *("#dfe3ea", "#b9c0cc", "#98a1b1", "#6b7486", "#39414f"),
    *("#303744", "#252b36", "#1b2029", "#14181f", "#0f1218"),
]
_THEME = {
    "fontFamily": FONT,
    "primaryColor": "blue",
    "defaultRadius": "md",
    "colors": {"blue": _BLUES, "dark": _SLATES},
}
_log = logging.getLogger(__name__)


def create_app(workspace: Workspace, runner: Runner) -> Dash:
    # Mantine needs React 19, and Dash starts on 18. The call is private and takes only the exact
    # versions that Dash ships, so Dash is capped to one minor version.
    _dash_renderer._set_react_version("19.2.4")
    app = Dash(
        __name__,
        title="Frontier Explorer",
        update_title=None,
        assets_folder=str(Path(__file__).parent / "assets"),
        serve_locally=True,
        enable_mcp=False,
        add_log_handler=False,
        on_error=_report,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", '<link rel="icon" href="/assets/logo.svg">'
    )
    app.layout = _layout(workspace)
    app.server.add_url_rule("/runs", "runs", lambda: run_list.status(workspace))
    opened = OpenedProblems()
    run_list.connect(app, workspace, runner)
    editor.connect(app, workspace, opened)
    run_form.connect(app, workspace, opened, runner)
    explore.connect(app, workspace, runner)
    compare.connect(app, workspace, runner)
    _connect(app)
    return app


def _report(error: Exception) -> None:
    if isinstance(error, InputError):
        notify(str(error))
    else:
        _log.error("A request failed.", exc_info=error)
        notify(f"Something went wrong ({type(error).__name__}). The terminal has the details.")


def _layout(workspace: Workspace) -> dmc.MantineProvider:
    tabs = dmc.TabsList([dmc.TabsTab(text, value=name) for name, text in _PAGES.items()])
    top = [
        html.Div(
            [html.Img(src="/assets/logo.svg", alt=""), "Frontier Explorer"], className="brand"
        ),
        dmc.Tabs(tabs, id="page", value="explore"),
        html.P("The dashboard has stopped. Start it again to go on.", className="offline"),
        html.A([icon("help"), "Help"], id="help", target="help", className="help"),
        dmc.ColorSchemeToggle(
            lightIcon=icon("moon"),
            darkIcon=icon("sun"),
            color="gray",
            variant="subtle",
            **aria("Switch between light and dark"),
        ),
    ]
    frame = [
        html.Header(top, className="top"),
        run_list.layout(workspace),
        html.Main([editor.layout(), explore.layout(), compare.layout()]),
    ]
    content: list[Any] = [
        html.Div(frame, id="frame", className="at-explore"),
        dmc.NotificationContainer(id="notices"),
        # What a tab has chosen outlives a reload: the runs on show, and the selected point.
        *(dcc.Store(name, storage_type="session") for name in ("shown", "selection")),
        # The page's script fills these from /runs: the list of runs, and how far each has come.
        *(dcc.Store(name) for name in ("catalog", "revisions", "go")),
        # The run, if any, whose chart has another scale than the run alone would get.
        dcc.Store("flipped"),
        # These follow from the above, and change only when something has to be drawn again.
        *(dcc.Store(name) for name in ("frames", "focus-run", "focus", "choice")),
    ]
    return dmc.MantineProvider(content, theme=_THEME, defaultColorScheme="auto")


def _connect(app: Dash) -> None:
    derived = ("frames", "focus-run", "focus", "choice")
    app.clientside_callback(
        script("derive"),
        *(Output(name, "data") for name in derived),
        *(Input(name, "data") for name in ("shown", "selection", "revisions", "flipped")),
        *(State(name, "data") for name in derived),
    )
    app.clientside_callback(
        script("refresh"),
        Input("shown", "data"),
        Input("rename-dialog", "opened"),
        Input("delete-dialog", "opened"),
    )
    app.clientside_callback(
        script("turnPage"),
        Output("frame", "className"),
        Output("help", "href"),
        Input("page", "value"),
    )
    app.clientside_callback(
        script("go"), Output("page", "value"), Input("go", "data"), prevent_initial_call=True
    )
