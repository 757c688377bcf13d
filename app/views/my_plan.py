"""The planner's own plans: entering today's, and listing it with the adjusted ones."""

import time
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update

from frontier.app.components import button, error_line, hint, icon_button, sends, upload, uploaded
from frontier.app.plans.own import TODAY, adjusted_keys, enter_today, entered_key
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Choice, Data, chosen, own_choices
from frontier.app.views.standing import broken_rules, savings
from frontier.app.wording import on_page
from frontier.core.errors import InputError
from frontier.core.names import join_names, split_names
from frontier.core.problem import Problem, Solution
from frontier.core.scale import label
from frontier.core.scored_plan import score_plan
from frontier.files.results.solutions import solution_from_bytes
from frontier.plots.tables import point_text


def layout() -> html.Div:
    tools = [
        button("Score it", id="score-plan", variant="light"),
        upload("plan-file", button("Upload", "upload")),
        button("Copy selected", id="copy-plan"),
    ]
    question = [
        html.P(id="drop-question"),
        dmc.Group(
            [
                button("Cancel", **{"data-close": "drop-dialog"}),
                button("Delete", id="drop", variant="filled", color="red"),
            ],
            justify="end",
            mt="md",
        ),
    ]
    return html.Div(
        [
            html.Div(id="savings", className="stack"),
            dmc.Textarea(id="plan-text", label="Today's plan", size="xs", resize="vertical"),
            error_line("plan-file-error"),
            html.Div(tools, className="tools"),
            dmc.Modal(question, id="drop-dialog", title="Delete this plan?", centered=True),
            *(dcc.Store(name) for name in ("own-plans", "plans-changed", "drop-plan")),
        ],
        className="stack",
    )


def mark(choice: Choice) -> Data:
    """What the chart needs to draw one of the planner's plans."""
    broken = broken_rules(choice)
    name = f"{choice.name} (breaks a rule)" if broken else choice.name
    return choice.to_data() | {
        "name": name,
        "values": dict(choice.point.values),
        "is_broken": bool(broken),
        "text": " ".join([f"{choice.name}: {point_text(choice.result, choice.point)}.", *broken]),
    }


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


def _entry(name: str, about: str, key: str | None, kept_as: str | None) -> html.Div:
    """A plan in the list. It can be shown if it has a `key`, and deleted if it is kept."""
    show = sends("show-plan", "plan", key) if key else {"disabled": True}
    drop = icon_button("bin", f"Delete {name}", **sends("drop-plan", "plan", kept_as or ""))
    text = html.Button([html.B(name), html.Span(about, className="hint")], **show)
    return html.Div([text, drop if kept_as else None], className="own-plan")


def listing(workspace: Workspace, choice: Choice, fitting: list[Choice]) -> list[Any]:
    plans, title = workspace.plans, choice.record.title
    by_key = {own.plan: own for own in fitting}
    content: list[Any] = []
    entered = entered_key(plans, title)
    if kept := plans.get(entered):
        try:
            score_plan(choice.result.problem, kept.solution)
        except InputError as error:
            content.append(_entry("The plan you entered", f"Does not fit. {error}", None, entered))
            entered = None
    if today := by_key.get(TODAY):
        about = point_text(today.result, today.point).capitalize()
        if not entered:
            is_earlier = plans.replaced_by(choice.record.id)
            source = (
                "Your earlier plan, as changed"
                if is_earlier
                else "The order of the rows in your file"
            )
            about += f". {source}."
        content.append(_entry(today.name or "", about, TODAY, entered))
        content += [html.P(text, className="error") for text in broken_rules(today)]
        content += savings(today)
    else:
        content.append(hint("Enter the plan you use today to see what you could save."))
    for key in adjusted_keys(plans, title):
        if own := by_key.get(key):
            about = point_text(own.result, own.point).capitalize()
            about += ". Breaks a rule." * bool(broken_rules(own))
            content.append(_entry(own.name or "", about, key, key))
        elif kept := plans.get(key):
            content.append(_entry(kept.name, "Made for other quantities.", None, key))
    return content


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("plans-changed", "data"),
        Output("selection", "data", allow_duplicate=True),
        Output("plan-text", "value"),
        Output("plan-file-error", "children"),
        Input("score-plan", "n_clicks"),
        Input("copy-plan", "n_clicks"),
        Input("plan-file", "contents"),
        State("plan-file", "filename"),
        State("plan-text", "value"),
        State("choice", "data"),
        prevent_initial_call=True,
    )
    def enter(
        _score: int,
        _copy: int,
        contents: str | None,
        filename: str,
        text: str | None,
        data: Data | None,
    ) -> Any:
        choice = chosen(workspace, data)
        if choice is None or (ctx.triggered_id == "plan-file" and not contents):
            return no_update
        problem = choice.result.problem
        if ctx.triggered_id == "copy-plan":
            return no_update, no_update, as_text(problem, choice.point.solution), None
        try:
            if contents:
                solution = solution_from_bytes(filename, uploaded("plan-file", contents), problem)
                text = as_text(problem, solution)
            elif text and text.strip():
                solution = parse(text, choice)
            else:
                raise InputError("Today's plan is empty. Type or paste it, or upload a file.")
            score_plan(problem, solution)
            enter_today(workspace.plans, choice.record.title, solution)
        except InputError as error:
            return no_update, no_update, no_update, on_page(error)
        now = time.time()
        return now, {"run": choice.record.id, "plan": TODAY, "version": now}, text, None

    @app.callback(
        Output("savings", "children"),
        Output("plan-text", "description"),
        Output("own-plans", "data"),
        Input("focus", "data"),
        Input("plans-changed", "data"),
        prevent_initial_call=True,
    )
    def list_plans(focus: Data | None, _: Any) -> Any:
        choice = chosen(workspace, focus)
        if choice is None:
            return None, None, []
        fitting = own_choices(workspace, choice)
        return listing(workspace, choice, fitting), _instructions(choice), [*map(mark, fitting)]

    @app.callback(
        Output("drop-question", "children"),
        Output("drop-dialog", "opened"),
        Input("drop-plan", "data"),
        prevent_initial_call=True,
    )
    def ask(action: Data) -> Any:
        kept = workspace.plans.get(action["subject"])
        return kept and f"“{kept.name}” will be deleted. This cannot be undone.", bool(kept)

    @app.callback(
        Output("plans-changed", "data", allow_duplicate=True),
        Output("selection", "data", allow_duplicate=True),
        Output("drop-dialog", "opened", allow_duplicate=True),
        Input("drop", "n_clicks"),
        State("drop-plan", "data"),
        State("choice", "data"),
        prevent_initial_call=True,
    )
    def drop(_: int, action: Data, data: Data) -> Any:
        workspace.plans.delete(action["subject"])
        was_selected = data.get("plan") in (action["subject"], TODAY)
        return time.time(), {"run": data["run"]} if was_selected else no_update, False
