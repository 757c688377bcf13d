"""The Compare view's form: algorithms on the problem in focus, seed by seed, at one budget."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, html, no_update

from frontier.app.components import button, card, error_line, hint, typed_number
from frontier.app.runs.run_requests import seed_count, with_algorithms
from frontier.app.runs.runner import Runner, RunRequest
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data
from frontier.app.views import algorithm_fields
from frontier.app.views.run_list import showing_alike
from frontier.app.wording import on_page
from frontier.core.errors import InputError


def layout() -> html.Section:
    fields = [
        algorithm_fields.picker("rivals", ["auto"], comboboxProps={"position": "bottom-start"}),
        dmc.NumberInput(
            id="rival-seeds", label="Number of seeds", value=5, min=1, allowDecimal=False
        ),
        dmc.NumberInput(id="rival-budget", label="Time limit (s)", value=2, hideControls=True),
        button("Run seeds", "play", id="run-seeds", variant="filled", size="sm"),
    ]
    return card(
        "Try algorithms with several seeds",
        hint(None, id="rival-subject"),
        html.Div(fields, className="rivals start"),
        error_line("rival-error"),
        id="seeds-card",
    )


def like_run(workspace: Workspace, run: str | None) -> RunRequest | None:
    """A request for the problem, objectives and limits of a run."""
    record = workspace.get(run)
    result = workspace.result(record)
    if record is None or result is None:
        return None
    return RunRequest(
        record.name.rpartition(f" · {result.algorithm}")[0] or record.name,
        record.title,
        result.problem,
        objectives=None if result.weights else result.objectives,
        weights=result.weights,
        all_levels=result.all_levels,
        limits=result.limits,
        alone=True,
    )


def connect(app: Dash, workspace: Workspace, runner: Runner) -> None:
    @app.callback(
        Output("seeds-card", "hidden"),
        Output("rival-subject", "children"),
        Output("rivals", "data"),
        Output("rivals", "value"),
        Input("page", "value"),
        Input("focus", "data"),
        State("rivals", "value"),
        prevent_initial_call=True,
    )
    def offer(page: str, focus: Data | None, picked: list[str]) -> Any:
        if page != "compare":
            return no_update
        request = like_run(workspace, focus["run"] if focus else None)
        if request is None:
            return True, no_update, no_update, no_update
        options = algorithm_fields.options(request.problem, request.goal())
        usable = {option["value"] for option in options if not option["disabled"]}
        kept = [name for name in picked if name in usable]
        about = (
            f"On the problem, objectives and limits of “{request.name}”. The runs go one after "
            "another, so that each has the same time and all the cores."
        )
        return False, about, options, no_update if kept == picked else kept

    @app.callback(
        Output("shown", "data", allow_duplicate=True),
        Output("rival-error", "children"),
        Input("run-seeds", "n_clicks"),
        State("focus", "data"),
        *(State(name, "value") for name in ("rivals", "rival-seeds", "rival-budget")),
        running=[(Output("run-seeds", "loading"), True, False)],
        prevent_initial_call=True,
    )
    def start(_: int, focus: Data, algorithms: list[str], seeds: Any, seconds: Any) -> Any:
        request = like_run(workspace, focus["run"])
        if request is None:
            return no_update
        try:
            request = replace(request, time_limit=typed_number(seconds))
            requests = with_algorithms(request, algorithms, seed_count(seeds), workspace)
            records = runner.start(requests)
        except InputError as error:
            return no_update, on_page(error)
        return showing_alike(records, requests, {focus["run"]: 0}), None
