"""The fields that pick algorithms and hold their settings. They come from the registry."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Dash, Input, Output, State, ctx, html

from frontier.algorithms.algorithm import Algorithm
from frontier.algorithms.registry import algorithms_for, why_declined
from frontier.app.selection import Data
from frontier.app.wording import on_page
from frontier.core.errors import InputError
from frontier.core.goal import Goal
from frontier.core.problem import Problem
from frontier.core.scale import label
from frontier.core.settings import Setting, describe_settings

_EVERY_SETTING = {"kind": ALL, "algorithm": ALL, "setting": ALL}
TYPED_SETTINGS = State(_EVERY_SETTING, "id"), State(_EVERY_SETTING, "value")


def picker(name: str, picked: list[str], **more: Any) -> dmc.MultiSelect:
    return dmc.MultiSelect(
        id=name,
        label="Algorithms",
        data=picked,
        value=picked,
        searchable=True,
        renderOption={"function": "describedOption"},
        maxDropdownHeight=320,
        **more,
    )


def options(problem: Problem, goal: Goal) -> list[Data]:
    """Those that would decline the problem come last, cannot be picked, and say why."""

    def option(algorithm: Algorithm) -> Data:
        reason = why_declined(algorithm.name, problem, goal)
        summary = on_page(reason) if reason else algorithm.summary
        name = algorithm.name
        return {"value": name, "label": name, "summary": summary, "disabled": bool(reason)}

    offered = map(option, algorithms_for(problem.kind).values())
    return sorted(offered, key=lambda option: option["disabled"])


def by_id(ids: list[Data], values: list[Any]) -> dict[tuple[str, str, str], Any]:
    """The values of `TYPED_SETTINGS` by kind, algorithm and setting."""
    keys = ((key["kind"], key["algorithm"], key["setting"]) for key in ids)
    return dict(zip(keys, values, strict=True))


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


def connect(app: Dash) -> None:
    one_setting = {"kind": MATCH, "algorithm": MATCH, "setting": MATCH}

    @app.callback(
        Output("algorithm-settings", "children"),
        Input("algorithms", "value"),
        State("form-problem", "data"),
        *TYPED_SETTINGS,
        prevent_initial_call=True,
    )
    def list_settings(picked: list[str], basis: Data, ids: list[Data], values: list[Any]) -> Any:
        known, typed = algorithms_for(basis["kind"]), by_id(ids, values)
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
            return str(error).replace(key["setting"], label(key["setting"]), 1)
        return None
