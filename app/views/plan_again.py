"""Planning again during the day: the form for what is built and what has changed."""

from typing import Any

import dash_mantine_components as dmc
import msgspec
from dash import Dash, Input, Output, State, dcc, html, no_update, set_props

from frontier.app.components import button, error_line, hint, icon_button, sends, typed_number
from frontier.app.plans.replanning import (
    Change,
    can_freeze,
    can_plan_again,
    changed_problem,
    plan_again,
)
from frontier.app.runs.runner import Runner
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Choice, Data, chosen
from frontier.app.wording import on_page
from frontier.core.errors import InputError
from frontier.problems.checks import check_whole

_KINDS = {"rush": "Rush order", "quantity": "New quantity"}
_TYPED = ("product", "units", "order", "due")
_NOT_ONE_SEQUENCE = (
    "This kind of plan is not one sequence, so its start cannot be kept. To plan again, reopen "
    "its problem from the list of runs, change the tables and press Solve."
)


def layout() -> html.Div:
    whole = {"size": "xs", "min": 0, "allowDecimal": False, "hideControls": True}
    kinds = [{"value": value, "label": text} for value, text in _KINDS.items()]
    fields = [
        dmc.NumberInput(id="built", label="Units already built", placeholder="0", **whole),
        dmc.Select(
            id="change-kind",
            label="Change",
            data=kinds,
            value="rush",
            size="xs",
            allowDeselect=False,
        ),
        dmc.Autocomplete(id="change-product", label="Product", data=[], size="xs", limit=50),
        dmc.NumberInput(id="change-units", label="Units", **whole),
        dmc.TextInput(id="change-order", label="Order number", placeholder="Optional", size="xs"),
        dmc.TextInput(id="change-due", label="Due", placeholder="Optional", size="xs"),
        button("Add another", "plus", **sends("again-request", "add")),
        button(
            "Solve again",
            "play",
            id="solve-again",
            variant="filled",
            **sends("again-request", "solve"),
        ),
    ]
    return html.Div(
        [
            hint(None, id="again-hint"),
            html.Div(fields, id="again-form", className="sends-fields"),
            html.Div(id="change-list", className="tools"),
            error_line("again-error"),
            *(
                dcc.Store(name)
                for name in ("changes", "drop-change", "again-basis", "again-request")
            ),
        ],
        className="stack",
    )


def typed_changes(pending: list[Data] | None, typed: Data) -> list[Change]:
    """Those that were added, and the one that is still in the fields."""
    changes = msgspec.convert(pending or [], list[Change])
    product, order, due = ((typed[name] or "").strip() for name in ("product", "order", "due"))
    units, is_rush = typed_number(typed["units"]), typed["kind"] == "rush"
    if units is None and not (product or order or (due and is_rush)):
        return changes
    if units is None or not product:
        raise InputError("A change needs both a product and its units. Fill in both, or clear it.")
    count = check_whole(int(units), "Units", least=int(is_rush))
    return [*changes, Change(typed["kind"], product, count, order, due if is_rush else "")]


def _advice(choice: Choice) -> str:
    problem = choice.result.problem
    if not can_plan_again(problem):
        return _NOT_ONE_SEQUENCE
    if not can_freeze(problem):
        return (
            f"A {(problem.title or problem.kind).lower()} cannot keep a built start. "
            "Lower the quantities to what is left, and the whole plan is made anew."
        )
    size = problem.origin and problem.origin.lot_size
    lots = f" Count what is built in lots of {size:,}." if size else ""
    return (
        f"The built start of the selected plan stays as it is, and the rest is planned anew.{lots}"
    )


def _listed(changes: list[Change]) -> list[html.Span]:
    return [
        html.Span(
            [str(one), icon_button("close", f"Remove {one}", **sends("drop-change", "", str(at)))],
            className="change",
        )
        for at, one in enumerate(changes)
    ]


def connect(app: Dash, workspace: Workspace, runner: Runner) -> None:
    @app.callback(
        Output("again-basis", "data"),
        Output("again-hint", "children"),
        Output("again-form", "hidden"),
        Input("current", "data"),
        Input("plan-tab", "value"),
        State("again-basis", "data"),
        prevent_initial_call=True,
    )
    def fit_form(current: Data | None, tab: str, last: Data | None) -> Any:
        choice = chosen(workspace, current) if tab == "again" else None
        if choice is None:
            return no_update
        problem, kept = choice.result.problem, workspace.plans.get(choice.plan)
        locked = max(choice.scored.layout.frozen, kept.locked if kept else 0)
        basis = {"run": choice.record.id, "locked": locked}
        if basis == last:
            return no_update
        freezes, has_days = can_freeze(problem), bool(problem.origin and problem.origin.calendar)
        set_props("built", {"value": (freezes and locked) or "", "disabled": not freezes})
        set_props("change-product", {"data": list(getattr(problem, "demand", ()))})
        set_props("change-due", {"label": "Due date" if has_days else "Due by position"})
        if last and last["run"] != basis["run"]:
            _keep([])
        return basis, _advice(choice), not can_plan_again(problem)

    @app.callback(
        Output("change-units", "label"),
        Output("change-due", "disabled"),
        Input("change-kind", "value"),
        prevent_initial_call=True,
    )
    def fit_change(kind: str) -> Any:
        return "Units" if kind == "rush" else "Units in all", kind != "rush"

    @app.callback(Input("drop-change", "data"), State("changes", "data"), prevent_initial_call=True)
    def drop(action: Data, pending: list[Data]) -> None:
        left = [one for at, one in enumerate(pending) if str(at) != action["subject"]]
        _list(msgspec.convert(left, list[Change]))

    @app.callback(
        Output("again-error", "children"),
        Input("again-request", "data"),
        State("choice", "data"),
        State("changes", "data"),
        State("change-kind", "value"),
        running=[(Output("solve-again", "loading"), True, False)],
        prevent_initial_call=True,
    )
    def submit(request: Data, data: Data | None, pending: Any, kind: str) -> str | None:
        built = int(typed_number(request["fields"]["built"]) or 0)
        typed = {"kind": kind} | {name: request["fields"][f"change-{name}"] for name in _TYPED}
        choice = chosen(workspace, data)
        if choice is None:
            return None
        try:
            most = len(choice.scored.layout.output)
            count = check_whole(built, "“Units already built”", 0, most)
            changes = typed_changes(pending, typed)
            if request["name"] == "add":
                changed_problem(choice, count, changes, [])
                _keep(changes)
                return None
            if not count and not changes:
                raise InputError("Nothing has changed. Say how many are built, or add a change.")
            record = plan_again(workspace, runner, choice, count, changes)
        except InputError as error:
            return on_page(error)
        _keep([])
        set_props("shown", {"data": {record.id: 0}})
        set_props("selection", {"data": {"run": record.id, "level": choice.level}})
        return None


def _list(changes: list[Change]) -> None:
    set_props("changes", {"data": msgspec.to_builtins(changes)})
    set_props("change-list", {"children": _listed(changes)})


def _keep(changes: list[Change]) -> None:
    """List these changes, and empty the fields."""
    _list(changes)
    for name in _TYPED:
        set_props(f"change-{name}", {"value": ""})
