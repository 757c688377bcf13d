"""Adjusting a plan by hand. `assets/adjust.js` draws the runs, and posts each edit to /adjust."""

from bisect import bisect_right
from dataclasses import replace
from typing import Any, Literal

import flask
import msgspec
from dash import Dash, Input, html

from frontier.app.components import aria, button, hint, icon_button, script
from frontier.app.plans.editing import Arrangement
from frontier.app.plans.own import TODAY
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Choice, Data, chosen
from frontier.app.views.my_plan import mark
from frontier.app.views.standing import broken_rules, main_objectives
from frontier.core.errors import InputError
from frontier.core.scale import label
from frontier.core.scored_plan import score_plan
from frontier.plots.style import ink_on, number, product_colours
from frontier.problems.sequences.problem import SequenceProblem

_NOT_ONE_SEQUENCE = (
    "This kind of plan is not one sequence, so its runs cannot be dragged. To change it, open "
    "My plans, press Copy selected, edit the lists and press Score it."
)
_TOOLS = {
    "earlier": ("Earlier", "left", "Shift+←"),
    "later": ("Later", "right", "Shift+→"),
    "move": ("Move to", None, "M"),
    "swap": ("Swap with", None, "X"),
    "split": ("Split", None, "S"),
    "lock": ("Lock up to here", "lock", "L"),
    "unlock": ("Unlock", None, "U"),
}
_NUMBERS_TAKEN = {"move": 2, "swap": 2, "split": 2, "lock": 1, "unlock": 0, "keep": 0}


class _Target(msgspec.Struct):
    run: str
    level: float | None = None
    plan: str | None = None


class _Edit(msgspec.Struct):
    name: Literal["move", "swap", "split", "lock", "unlock", "keep"]
    """`keep` stores the runs as they were sent, which is how the page undoes."""
    numbers: tuple[int, ...] = ()


class _Request(msgspec.Struct):
    """The page sends the runs that it shows, since a live run's points change meanwhile."""

    target: _Target
    edit: _Edit | None = None
    runs: tuple[tuple[str, ...], ...] = ()
    locked: int = 0


def layout() -> html.Div:
    def does(name: str) -> dict[str, Any]:
        return {"data-adjust": name}

    tools = [
        *(
            button(text, picture, attributes={"root": {"title": f"Key: {key}"}}, **does(name))
            for name, (text, picture, key) in _TOOLS.items()
        ),
        icon_button("undo", "Undo", **does("undo")),
        icon_button("redo", "Redo", **does("redo")),
    ]
    keys = "Drag a run to move it. Keys: arrows choose, Shift+arrows move, Ctrl+Z undoes."
    return html.Div(
        [
            html.Div(
                [html.Div(tools, className="tools"), html.Div(id="adjust-scores", role="status")],
                className="spread",
            ),
            html.Div(id="board", role="listbox", tabIndex=0, **aria("The runs of the plan")),
            html.Div(
                [html.Div(id="adjust-status", role="status"), hint(keys)], className="spread last"
            ),
            html.Div(id="adjust-rules", className="stack", role="alert"),
            html.Div(id="board-key"),
        ],
        id="adjust",
        className="stack",
    )


def answer(workspace: Workspace, content: bytes) -> Data:
    """The plan to draw after a request, or the reason why nothing was changed."""
    try:
        request = msgspec.json.decode(content, type=_Request)
        choice = chosen(workspace, msgspec.structs.asdict(request.target))
        if choice is None:
            raise InputError("This run is gone, or has no plan.")
        if not isinstance(choice.result.problem, SequenceProblem):
            raise InputError(_NOT_ONE_SEQUENCE)
        if request.edit:
            choice = _apply(workspace, choice, request, request.edit)
        return _drawing(workspace, choice)
    except (InputError, msgspec.DecodeError) as error:
        return {"error": str(error)}


def _apply(workspace: Workspace, choice: Choice, request: _Request, edit: _Edit) -> Choice:
    """An adjusted plan changes in place. Any other plan is copied first."""
    if len(edit.numbers) != _NUMBERS_TAKEN[edit.name]:
        raise InputError(f"To {edit.name} takes {_NUMBERS_TAKEN[edit.name]} numbers.")
    problem, frozen = choice.result.problem, choice.scored.layout.frozen
    after = before = Arrangement(request.runs, max(request.locked, frozen))
    if edit.name == "unlock":
        after = replace(before, locked=0)
    elif edit.name != "keep":
        after = getattr(before, edit.name)(*edit.numbers)
    solution = score_plan(problem, problem.from_sequences([after.sequence])).solution
    shape = {"cuts": tuple(after.cuts), "locked": min(max(after.locked, 0), after.cuts[-1])}
    if choice.plan and choice.plan != TODAY:
        key = choice.plan
        workspace.plans.change(key, solution=solution, **shape)
    else:
        start = problem.from_sequences([before.sequence])
        key = workspace.plans.add(choice.record.title, None, solution, start=start, **shape)
    return chosen(workspace, {"run": choice.record.id, "plan": key}) or choice


def _drawing(workspace: Workspace, choice: Choice) -> Data:
    kept, laid_out = workspace.plans.get(choice.plan), choice.scored.layout
    cuts, locked = (kept.cuts, kept.locked) if kept else ((), 0)
    plan = Arrangement.of(laid_out.output, (*cuts, laid_out.frozen), max(locked, laid_out.frozen))
    colours = product_colours(unit.group or unit.product for unit in laid_out.output)
    return {
        "target": choice.to_data(),
        "runs": plan.runs,
        "cuts": plan.cuts,
        "locked": plan.locked,
        "frozen": laid_out.frozen,
        "groups": {unit.product: unit.group for unit in laid_out.output if unit.group},
        "colours": {name: (colour, ink_on(colour)) for name, colour in colours.items()},
        "flags": _flags(choice, plan.cuts),
        "scores": _scores(choice, kept.start if kept else None),
        "broken": broken_rules(choice),
        "mark": mark(choice),
    }


def _flags(choice: Choice, cuts: list[int]) -> dict[int, str]:
    """By run, what is broken in it."""
    flags = {}
    for row in choice.scored.layout.marks:
        for window in () if row.minor else row.broken:
            for position in row.positions.intersection(window):
                flags[bisect_right(cuts, position) - 1] = f"breaks the ratio {row.name}"
    for breach in choice.scored.broken:
        if breach.position is not None:
            flags[bisect_right(cuts, breach.position) - 1] = "breaks a rule"
    return flags


def _scores(choice: Choice, start: Data | None) -> list[Data]:
    """Each with its change since the first edit."""
    result, now = choice.result, choice.point.values
    before = result.with_weighted(score_plan(result.problem, start).values) if start else now

    def change(name: str) -> str:
        size = now[name] - before[name]
        return f"{'+' if size > 0 else '−'}{number(abs(size))}" if size else ""

    names = dict.fromkeys([*main_objectives(result), *result.limits])
    return [{"name": label(n), "value": number(now[n]), "change": change(n)} for n in names]


def connect(app: Dash, workspace: Workspace) -> None:
    def adjust() -> flask.Response:
        content = msgspec.json.encode(answer(workspace, flask.request.get_data()))
        return flask.Response(content, mimetype="application/json")

    app.server.add_url_rule("/adjust", "adjust", adjust, methods=["POST"])
    app.clientside_callback(
        script("openBoard"), Input("choice", "data"), Input("plan-tab", "value")
    )
