"""The form that starts runs: what is traded and Solve, then limits, What if and Advanced."""

import math
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, dcc, html, no_update, set_props

from frontier.algorithms.registry import algorithms_for, proof_within_reach
from frontier.app.components import button, card, error_line, hint, script
from frontier.app.editor_state import OpenedProblems
from frontier.app.runs.run_requests import Form, goal_options, requests_for, typed_limits
from frontier.app.runs.runner import Runner
from frontier.app.runs.variants import Variant
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Data, Shown
from frontier.app.views import algorithm_fields
from frontier.app.views.run_list import showing_alike
from frontier.app.wording import on_page
from frontier.core.errors import InputError
from frontier.core.problem import Problem
from frontier.core.scale import label
from frontier.problems import registry
from frontier.solving import choose_goal

_MODES = {"pair": "Trade-off", "single": "One objective", "weights": "Weighted sum"}
_FIELDS = ("title", "algorithms", "time-limit", "seed", "seeds", "vary", "variants")


def _goal_fields(dependency: type[Input] | type[State]) -> dict[str, Any]:
    return {
        "mode": dependency("mode", "value"),
        "first": dependency("first-objective", "value"),
        "second": dependency("second-objective", "value"),
        "weights": dependency({"weight": ALL}, "value"),
        "all_levels": dependency("all-levels", "checked"),
        "limits": dependency({"limit": ALL}, "value"),
        "limited": State({"limit": ALL}, "id"),
    }


def layout() -> html.Div:
    objectives = [
        dmc.Select(
            id=name,
            label=text,
            allowDeselect=False,
            renderOption={"function": "describedOption"},
            comboboxProps={"width": 280},
            maxDropdownHeight=340,
            inputWrapperOrder=["label", "input", "description"],
        )
        for name, text in {"first-objective": "Trade", "second-objective": "Against"}.items()
    ]
    start = [
        dmc.NumberInput(
            id="time-limit", label="Time limit (s)", placeholder="Default", hideControls=True
        ),
        button("Solve", "play", id="solve", variant="filled", size="sm"),
    ]
    form = card(
        "What to trade off",
        html.Div(objectives, className="pair", id="objectives"),
        html.Div(id="weights", className="pair"),
        html.Div(start, className="pair start"),
        error_line("run-error"),
        html.Div(id="size", className="stack"),
        html.Div([_limits(), _what_if(), _advanced()]),
        id="run-form",
    )
    stores = [dcc.Store(name) for name in ("form-problem", "form-pair", "form-choices")]
    return html.Div([form, *stores], className="column")


def _section(title: str, name: str, *content: Any) -> html.Details:
    """It is folded, so its heading tells what has been set inside."""
    summary = html.Summary([html.B(title), html.Span(id=f"{name}-set")])
    return html.Details([summary, html.Div(list(content), className="stack")], className="section")


def _limits() -> html.Details:
    about = hint("Only plans within these limits count.")
    return _section("Limits", "limits", about, html.Div(id="limit-fields", className="pair"))


def _what_if() -> html.Details:
    fields = [
        dmc.Select(
            id="vary",
            label="Vary",
            placeholder="Nothing",
            clearable=True,
            maxDropdownHeight=300,
            comboboxProps={"width": 240, "position": "bottom-start"},
        ),
        dmc.TextInput(id="variants", label="Values to try", placeholder="2, 4, none"),
    ]
    about = hint("Solve makes a run for each value. Compare then shows what each step buys.")
    return _section("What if", "what-if", about, html.Div(fields, className="pair"))


def _advanced() -> html.Details:
    modes = [{"value": value, "label": text} for value, text in _MODES.items()]
    seeds = [
        dmc.NumberInput(id="seed", label="Seed", value=0, min=0, allowDecimal=False),
        dmc.NumberInput(id="seeds", label="Number of seeds", value=1, min=1, allowDecimal=False),
    ]
    return _section(
        "Advanced",
        "advanced",
        dmc.SegmentedControl(id="mode", data=modes, value="pair", size="xs", fullWidth=True),
        dmc.Switch(id="all-levels", label="Keep dominated levels too", size="xs", checked=False),
        algorithm_fields.picker("algorithms", ["auto"]),
        html.Div(id="algorithm-settings"),
        html.Div(seeds, className="pair"),
    )


def size_words(problem: Problem) -> str:
    exponent = problem.log10_solutions()
    if math.isinf(exponent):
        return "Too many plans to count"
    if exponent < 6:
        count = round(10**exponent)
        return "One plan" if count == 1 else f"Up to {count:,} plans"
    raised = str(math.ceil(exponent)).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"Up to 10{raised} plans"


def _outlook(problem: Problem, typed: Data) -> tuple[list[Any], Any]:
    """What to expect of Solve, and the algorithms on offer."""
    content = [hint(f"{problem.describe()}. {size_words(problem)}.")]
    try:
        goal, _ = choose_goal(problem, **goal_options(problem, typed), limits=typed_limits(typed))
        reachable = proof_within_reach(problem, goal)
    except InputError:  # Solve will say what is wrong with the objectives
        return content, no_update
    if reason := problem.why_infeasible():
        words, looks = f"No plan keeps the rules. {on_page(reason)}", "error"
    elif reachable:
        words, looks = "A proof is within reach: you get the best plans.", "callout good"
    else:
        words = "A proof is unlikely in half a minute. You get the best plans found."
        looks = "callout"
    return [*content, html.P(words, className=looks)], algorithm_fields.options(problem, goal)


def _earlier(
    workspace: Workspace, shown: Shown | None, title: str, kind: str
) -> tuple[Shown, list[Variant]]:
    """Runs of a problem of the same name stay on the chart: that is how what-ifs pile up."""
    kept, variants = {}, []
    for run, colour in (shown or {}).items():
        record = workspace.get(run)
        problem = record and record.title == title and workspace.problem(record)
        if record and problem and problem.kind == kind:
            kept[run] = colour
            variants.append(Variant(problem, record.limits))
    return kept, variants


def _connect_fields(app: Dash) -> None:
    @app.callback(
        *(
            Output(f"{n}-objective", prop)
            for prop in ("data", "value")
            for n in ("first", "second")
        ),
        Output("mode", "value"),
        Output("weights", "children"),
        Input("form-pair", "data"),
        prevent_initial_call=True,
    )
    def fit_objectives(basis: Data) -> Any:
        family = registry.family(basis["kind"])
        names, weights = family.objectives, basis["weights"]
        default = basis["objectives"] or names[:2]
        first, second, *_ = dict.fromkeys([*default, *names])
        choices = [
            {"value": name, "label": label(name), "summary": family.meanings.get(name)}
            for name in names
        ]
        given = weights or dict.fromkeys(default, 1)
        fields = [
            dmc.NumberInput(id={"weight": n}, label=label(n), value=given.get(n, 0), min=0)
            for n in names
        ]
        mode = "weights" if weights else "pair" if len(default) == 2 else "single"
        return choices, choices, first, second, mode, fields

    @app.callback(
        Output("limit-fields", "children"),
        Output("algorithms", "value"),
        Output("vary", "value"),
        Output("run-error", "children", allow_duplicate=True),
        Input("form-problem", "data"),
        State("algorithms", "value"),
        prevent_initial_call=True,
    )
    def fit_problem(basis: Data, picked: list[str]) -> Any:
        limits = [
            dmc.NumberInput(
                id={"limit": name},
                label=f"{label(name)} at most",
                value=basis["limits"].get(name, ""),
                hideControls=True,
                size="xs",
            )
            for name in registry.family(basis["kind"]).objectives
        ]
        known = algorithms_for(basis["kind"])
        return limits, [name for name in picked if name in known] or ["auto"], None, None

    app.clientside_callback(
        script("offerVariants"),
        Output("vary", "data"),
        Input("form-choices", "data"),
        State("vary", "value"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        script("describeForm"),
        Output("run-form", "className"),
        Output("first-objective", "label"),
        *(Output(f"{n}-objective", "description") for n in ("first", "second")),
        *(Output(f"{name}-set", "children") for name in ("limits", "what-if", "advanced")),
        Output("variants", "disabled"),
        *(Input(name, "value") for name in ("mode", "first-objective", "second-objective")),
        Input("all-levels", "checked"),
        Input({"limit": ALL}, "value"),
        *(Input(name, "value") for name in ("algorithms", "seed", "seeds", "vary", "variants")),
        State({"limit": ALL}, "id"),
        State("first-objective", "data"),
        State("vary", "data"),
    )


def connect(app: Dash, workspace: Workspace, opened: OpenedProblems, runner: Runner) -> None:
    _connect_fields(app)
    algorithm_fields.connect(app)

    @app.callback(
        Output("size", "children"),
        Output("algorithms", "data"),
        inputs={"edited": Input("book", "data"), "goal": _goal_fields(Input)},
        prevent_initial_call=True,
    )
    def look_ahead(edited: Data | None, goal: Data) -> Any:
        try:
            return _outlook(opened.problem(edited), goal) if edited else no_update
        except InputError:
            return html.P("Mend the tables first.", className="callout"), no_update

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
            "upload": State("upload", "data"),
            "shown": State("shown", "data"),
            "typed": algorithm_fields.TYPED_SETTINGS,
            "fields": {
                "goal": _goal_fields(State),
                **{name.replace("-", "_"): State(name, "value") for name in _FIELDS},
            },
        },
        running=[(Output("solve", "loading"), True, False)],
        prevent_initial_call=True,
    )
    def start(
        _: int, edited: Data, upload: Data | None, shown: Shown | None, typed: Any, fields: Data
    ) -> Any:
        given = {key[1:]: value for key, value in algorithm_fields.by_id(*typed).items()}
        form = Form(**fields, settings=given)
        kept, earlier = _earlier(workspace, shown, form.name, edited["kind"])
        try:
            if upload and not upload["is_read"]:
                raise InputError(
                    f"“{upload['name']}” is not read yet, so the tables still hold the problem "
                    "before it. Settle what it asks, or close it."
                )
            requests = requests_for(form, edited, opened, workspace, earlier)
            records = runner.start(requests)
        except InputError as error:
            return no_update, no_update, no_update, on_page(error)
        set_props("vary", {"value": None})
        set_props("variants", {"value": ""})
        page = "compare" if requests[0].alone else "explore"
        return showing_alike(records, requests, kept), {"run": records[0].id}, page, None
