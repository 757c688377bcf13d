"""The planner's own plan: where it lies on the chart, and what the frontier would save."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update

from frontier.app.components import button, error_line, hint, sends, upload, uploaded
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Choice, Data, chosen
from frontier.app.views.choose import figures
from frontier.core.errors import InputError
from frontier.core.names import join_names, split_names
from frontier.core.problem import Problem, Solution
from frontier.core.scale import label
from frontier.files.results.solutions import solution_from_bytes
from frontier.plots.style import number

NAME = "My plan"


def layout() -> html.Div:
    tools = [
        button("Score it", id="score-plan", variant="light"),
        upload("plan-file", button("Upload", "upload")),
        button("Copy selected", id="copy-plan"),
    ]
    return html.Div(
        [
            html.Div(id="savings", className="stack"),
            dmc.Textarea(id="plan-text", label="Today's plan", size="xs", resize="vertical"),
            error_line("plan-file-error"),
            html.Div(tools, className="tools"),
            dcc.Store("own-plan", storage_type="session"),
            dcc.Store("saving"),
        ],
        className="stack",
    )


def _own_plan(choice: Choice, own: Data | None) -> Solution | None:
    """The plan that was entered for a problem of this name, or else the one from its file."""
    entered: Solution | None = (own or {}).get(choice.record.title)
    return entered or choice.result.problem.current_plan()


def marks(choice: Choice, own: Data | None) -> dict[str, Mapping[str, float]]:
    try:
        solution = _own_plan(choice, own)
        return {} if solution is None else {NAME: choice.result.problem.evaluate(solution)}
    except InputError:
        return {}  # the panel gives the reason


def parse(text: str, choice: Choice) -> Solution:
    """A line for each list of the plan, or one order, as a line or a column, for all of them."""
    problem = choice.result.problem
    sample = list(problem.to_sequences(choice.point.solution).values())
    text = text.replace("\t", ",")
    names = split_names(text)
    if len(sample) == 1 or all(sorted(names) == sorted(listed) for listed in sample):
        return problem.from_sequences([names] * len(sample))
    lines = text.rstrip().split("\n")
    lines += [""] * (len(sample) - len(lines))
    return problem.from_sequences([split_names(line) for line in lines])


def as_text(problem: Problem, solution: Solution) -> str:
    return "\n".join(join_names(names) for names in problem.to_sequences(solution).values())


def _instructions(choice: Choice) -> str:
    headings = [label(name) for name in choice.result.problem.to_sequences(choice.point.solution)]
    if len(headings) == 1:
        return "Names in order, with commas between, or a pasted column."
    listed = ", ".join(headings if len(headings) <= 4 else [*headings[:2], "…", headings[-1]])
    return f"Names in order, with commas between. One line each for: {listed}."


def _savings(choice: Choice, solution: Solution) -> list[Any]:
    result = choice.result
    own = result.problem.evaluate(solution)
    if result.weights:
        own[result.objectives[0]] = sum(own[name] * x for name, x in result.weights.items())
    lines = []
    for name, point in result.savings(solution).items():
        if point is not None:
            gain = own[name] - point.values[name]
            others = [label(other).lower() for other in result.objectives if other != name]
            text = f"Cut {label(name).lower()} by {number(gain)} ({gain / own[name]:.0%})"
            text += f" with no more {others[0]}." if others else "."
            show = button("Show", size="compact-xs", **sends("saving", name))
            lines.append(html.P([html.Span(text), show], className="callout"))
    nothing = html.P("No point of this run beats your plan.", className="callout")
    return [figures({name: own[name] for name in result.objectives}), *(lines or [nothing])]


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("own-plan", "data"),
        Output("plan-text", "value"),
        Output("plan-file-error", "children"),
        Input("score-plan", "n_clicks"),
        Input("copy-plan", "n_clicks"),
        Input("plan-file", "contents"),
        State("plan-file", "filename"),
        State("plan-text", "value"),
        State("choice", "data"),
        State("own-plan", "data"),
        prevent_initial_call=True,
    )
    def enter(
        _score: int,
        _copy: int,
        contents: str | None,
        filename: str,
        text: str | None,
        data: Data | None,
        own: Data | None,
    ) -> Any:
        choice = chosen(workspace, data)
        if choice is None or (ctx.triggered_id == "plan-file" and not contents):
            return no_update
        problem = choice.result.problem
        if ctx.triggered_id == "copy-plan":
            return no_update, as_text(problem, choice.point.solution), None
        try:
            solution = None
            if contents:
                solution = solution_from_bytes(filename, uploaded("plan-file", contents), problem)
                text = as_text(problem, solution)
            elif text and text.strip():
                solution = parse(text, choice)
            if solution is not None:
                problem.encode(solution)
        except InputError as error:
            return no_update, no_update, str(error)
        return (own or {}) | {choice.record.title: solution}, text, None

    @app.callback(
        Output("savings", "children"),
        Output("plan-text", "description"),
        Input("focus", "data"),
        Input("own-plan", "data"),
        prevent_initial_call=True,
    )
    def judge(focus: Data | None, own: Data | None) -> Any:
        choice = chosen(workspace, focus)
        if choice is None:
            return None, None
        try:
            solution = _own_plan(choice, own)
            if solution is None:
                content = [
                    hint("Enter the plan you use today to see what the frontier would save.")
                ]
            else:
                content = _savings(choice, solution)
                if not (own or {}).get(choice.record.title):
                    content.append(hint("This is the order of the rows in your file."))
        except InputError as error:
            content = [html.P(f"Your plan does not fit this problem. {error}", className="error")]
        return content, _instructions(choice)

    @app.callback(
        Output("selection", "data", allow_duplicate=True),
        Input("saving", "data"),
        State("choice", "data"),
        State("own-plan", "data"),
        prevent_initial_call=True,
    )
    def show_saving(action: Data, data: Data | None, own: Data | None) -> Any:
        choice = chosen(workspace, data)
        solution = _own_plan(choice, own) if choice else None
        if choice is None or solution is None:
            return no_update
        return choice.to_data(choice.result.savings(solution).get(action["name"]))
