"""The form that starts runs. Its fields come from the registries."""

import math
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Dash, Input, Output, State, ctx, dcc, html, no_update

from frontier.algorithms.algorithm import Algorithm
from frontier.algorithms.registry import algorithms_for, proof_within_reach
from frontier.app.components import button, card, error_line, hint, script
from frontier.app.editor_state import OpenedProblems, settings
from frontier.app.runs.run_requests import Form, goal_options, requests_for
from frontier.app.runs.runner import MOST_RUNNING, Runner
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data, Shown, showing
from frontier.core.errors import InputError
from frontier.core.goal import default_objectives
from frontier.core.problem import Problem
from frontier.core.scale import label
from frontier.core.settings import Setting, describe_settings
from frontier.core.table import TableError
from frontier.problems import registry
from frontier.solving import choose_goal

_MODES = {"pair": "Trade-off", "single": "One objective", "weights": "Weighted sum"}


def _goal_fields(dependency: type[Input] | type[State]) -> dict[str, Any]:
    return {
        "mode": dependency("mode", "value"),
        "first": dependency("first-objective", "value"),
        "second": dependency("second-objective", "value"),
        "weights": dependency({"weight": ALL}, "value"),
        "all_levels": dependency("all-levels", "checked"),
    }


def layout() -> html.Div:
    modes = [{"value": value, "label": text} for value, text in _MODES.items()]
    objectives = [
        dmc.Select(id="first-objective", label="Minimise", allowDeselect=False),
        dmc.Select(id="second-objective", label="Against", allowDeselect=False),
    ]
    budget = [
        dmc.NumberInput(
            id="time-limit", label="Time limit (s)", placeholder="Default", hideControls=True
        ),
        dmc.NumberInput(id="seed", label="Seed", value=0, min=0, allowDecimal=False),
    ]
    what_if = [
        dmc.Select(id="vary", label="What if: vary", placeholder="Nothing", clearable=True),
        dmc.TextInput(id="variants", label="Values to try", placeholder="1, 2, 3"),
    ]
    form = card(
        "Run",
        dmc.SegmentedControl(id="mode", data=modes, value="pair", size="xs", fullWidth=True),
        html.Div(objectives, className="pair", id="objectives"),
        html.Div(id="weights", className="pair"),
        dmc.Switch(id="all-levels", label="Keep dominated levels too", size="xs", checked=False),
        dmc.MultiSelect(
            id="algorithms",
            label="Algorithms",
            data=["auto"],
            value=["auto"],
            searchable=True,
            renderOption={"function": "algorithmOption"},
            maxDropdownHeight=320,
        ),
        html.Div(id="algorithm-settings"),
        html.Div(budget, className="pair"),
        html.Div(what_if, className="pair", id="what-if"),
        error_line("run-error"),
        button("Solve", "play", id="solve", variant="filled", size="md", fullWidth=True),
        hint(f"Runs go on in the background, {MOST_RUNNING} at a time."),
        id="run-form",
    )
    size = card("Size", html.Div(id="size", className="stack"))
    return html.Div([size, form, dcc.Store("form-basis")], className="column")


def size_words(problem: Problem) -> str:
    exponent = problem.log10_solutions()
    if math.isinf(exponent):
        return "Too many plans to count"
    if exponent < 6:
        count = round(10**exponent)
        return "One plan" if count == 1 else f"Up to {count:,} plans"
    raised = str(math.ceil(exponent)).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"Up to 10{raised} plans"


def _size(problem: Problem, goal: Data) -> list[Any]:
    content = [html.P(size_words(problem), className="large"), hint(problem.describe())]
    try:
        pursued, _ = choose_goal(problem, **goal_options(problem, goal))
        reachable = proof_within_reach(problem, pursued)
    except InputError:  # Solve will say what is wrong with the objectives
        return content
    if reachable:
        return [*content, html.P("A proof is within reach.", className="callout good")]
    words = "A proof is unlikely in half a minute. You get the best plans found."
    return [*content, html.P(words, className="callout")]


def _field(kind: str, algorithm: str, setting: Setting, typed: dict[Any, Any]) -> Any:
    """Every value travels as text, which the setting itself converts and checks."""
    default = "" if setting.default is None else str(setting.default)
    choices = ("True", "False") if setting.type is bool else setting.choices
    common = {
        "id": {"kind": kind, "algorithm": algorithm, "setting": setting.name},
        "label": label(setting.name),
        "description": setting.help,
        "value": typed.get((kind, algorithm, setting.name), default),
        "size": "xs",
    }
    if choices:
        return dmc.Select(data=list(choices), allowDeselect=setting.optional, **common)
    return dmc.TextInput(**common)


def _settings(kind: str, algorithm: Algorithm, typed: dict[Any, Any]) -> Any:
    known = describe_settings(algorithm.settings).values()
    fields = [_field(kind, algorithm.name, setting, typed) for setting in known]
    if not fields:
        return None
    summary = html.Summary(f"Settings of {algorithm.name}")
    return html.Details([summary, html.Div(fields, className="stack")], key=algorithm.name)


def _by_id(ids: list[Data], values: list[Any]) -> dict[tuple[str, str, str], Any]:
    keys = ((key["kind"], key["algorithm"], key["setting"]) for key in ids)
    return dict(zip(keys, values, strict=True))


def connect(app: Dash, workspace: Workspace, opened: OpenedProblems, runner: Runner) -> None:
    every_setting = {"kind": ALL, "algorithm": ALL, "setting": ALL}
    one_setting = {"kind": MATCH, "algorithm": MATCH, "setting": MATCH}

    @app.callback(
        Output("sheet-error", "children"),
        Output("sheet-notes", "children"),
        Output("fault", "data"),
        Output("form-basis", "data"),
        Input("book", "data"),
        State("form-basis", "data"),
        prevent_initial_call=True,
    )
    def check(edited: Data, last: Data | None) -> Any:
        notes: list[str] = []
        kind, message, fault = edited["kind"], None, None
        pair = last["objectives"] if last and last["kind"] == kind else None
        try:
            pair = list(default_objectives(opened.problem(edited, notes))[0])
        except InputError as error:
            message = str(error)
            if isinstance(error, TableError):
                fault = {"table": error.table, "row": error.row, "column": error.column}
        basis = {"kind": kind, "objectives": pair, "settings": list(settings(edited))}
        return message, [hint(note) for note in notes], fault, no_update if basis == last else basis

    @app.callback(
        Output("size", "children"),
        inputs={"edited": Input("book", "data"), "goal": _goal_fields(Input)},
        prevent_initial_call=True,
    )
    def measure(edited: Data | None, goal: Data) -> Any:
        try:
            return _size(opened.problem(edited), goal) if edited else no_update
        except InputError:
            return hint("Known once the data are in order.")

    @app.callback(
        *(
            Output(f"{n}-objective", prop)
            for prop in ("data", "value")
            for n in ("first", "second")
        ),
        Output("mode", "value"),
        Output("weights", "children"),
        Output("algorithms", "data"),
        Output("algorithms", "value"),
        Output("vary", "data"),
        Output("vary", "value"),
        Output("what-if", "hidden"),
        Input("form-basis", "data"),
        State("algorithms", "value"),
        prevent_initial_call=True,
    )
    def fit_form(basis: Data, picked: list[str]) -> Any:
        names = registry.family(basis["kind"]).objectives
        default = basis["objectives"] or names[:2]
        first, second, *_ = dict.fromkeys([*default, *names])
        choices = [{"value": name, "label": label(name)} for name in names]
        weights = [
            dmc.NumberInput(id={"weight": n}, label=label(n), value=int(n in default), min=0)
            for n in names
        ]
        known = algorithms_for(basis["kind"])
        return (
            *(choices, choices, first, second),
            "pair" if len(default) == 2 else "single",
            weights,
            [{"value": name, "label": name, "summary": known[name].summary} for name in known],
            [name for name in picked if name in known] or ["auto"],
            [{"value": name, "label": label(name)} for name in basis["settings"]],
            None,
            not basis["settings"],
        )

    app.clientside_callback(
        script("formMode"), Output("run-form", "className"), Input("mode", "value")
    )

    @app.callback(
        Output("algorithm-settings", "children"),
        Input("algorithms", "value"),
        State("form-basis", "data"),
        State(every_setting, "id"),
        State(every_setting, "value"),
        prevent_initial_call=True,
    )
    def list_settings(picked: list[str], basis: Data, ids: list[Data], values: list[Any]) -> Any:
        known, typed = algorithms_for(basis["kind"]), _by_id(ids, values)
        return [_settings(basis["kind"], known[name], typed) for name in picked if name in known]

    @app.callback(
        Output(one_setting, "error"), Input(one_setting, "value"), prevent_initial_call=True
    )
    def check_setting(value: Any) -> str | None:
        key = ctx.outputs_list["id"]
        algorithm = algorithms_for(key["kind"])[key["algorithm"]]
        try:
            describe_settings(algorithm.settings)[key["setting"]].convert(value)
        except InputError as error:
            return str(error)
        return None

    @app.callback(
        output=[
            Output("shown", "data", allow_duplicate=True),
            Output("selection", "data", allow_duplicate=True),
            Output("page", "value", allow_duplicate=True),
            Output("run-error", "children"),
        ],
        inputs={"_": Input("solve", "n_clicks")},
        state={
            "edited": State("book", "data"),
            "shown": State("shown", "data"),
            "typed": (State(every_setting, "id"), State(every_setting, "value")),
            "fields": {
                "goal": _goal_fields(State),
                **{
                    name.replace("-", "_"): State(name, "value")
                    for name in ("title", "algorithms", "time-limit", "seed", "vary", "variants")
                },
            },
        },
        running=[(Output("solve", "loading"), True, False)],
        prevent_initial_call=True,
    )
    def start(_: int, edited: Data, shown: Shown | None, typed: Any, fields: Data) -> Any:
        given = {key[1:]: value for key, value in _by_id(*typed).items()}
        form = Form(**fields, settings=given)
        # Runs of a problem of the same name stay on the chart: that is how what-ifs pile up.
        kept, earlier = {}, []
        for run, colour in (shown or {}).items():
            record = workspace.get(run)
            problem = record and record.title == form.name and workspace.problem(record)
            if problem and problem.kind == edited["kind"]:
                kept[run] = colour
                earlier.append(problem)
        try:
            records = runner.start(requests_for(form, edited, opened, workspace, earlier))
        except InputError as error:
            return no_update, no_update, no_update, str(error)
        return showing(records, kept), {"run": records[0].id}, "explore", None
