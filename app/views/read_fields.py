"""The fields that say how an upload is read: a role above each column, and the read options."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from frontier.app.components import aria
from frontier.app.selection import Data
from frontier.app.wording import BY_ROLES, on_page, options_named, role_label
from frontier.core.names import split_names
from frontier.core.scale import label
from frontier.files.inspection import Preview
from frontier.files.options import OPTIONS, SIDE_TABLES, Role
from frontier.files.tables.mapping import SINGLE_ROLES, ColumnRole
from frontier.problems.registry import KINDS

TYPED = tuple(
    name
    for name, option in OPTIONS.items()
    if name not in (*SIDE_TABLES, *BY_ROLES) and option.role is not Role.SOURCE
)
CHOICES = {
    "sheet": [],
    "kind": list(KINDS),
    **{
        name: OPTIONS[name].metavar.split("|")
        for name in TYPED
        if re.fullmatch(r"[a-z-]+\|[a-z|-]+", OPTIONS[name].metavar)
    },
}
"""The options that are picked from a list."""
MOST_COLUMNS = 60
"""Further columns keep the roles that the reader gave them."""

_ROWS_SHOWN = 4
_UNUSED = (ColumnRole.CARRIED, ColumnRole.LEFT_OUT)
_CALENDAR = ("per_day", "first_day", "workdays", "slip")
_ROLES = [{"value": role, "label": role_label(role), "summary": role.help} for role in ColumnRole]


def option_fields() -> html.Div:
    fields = [html.Div(_field(name), id={"read-field": name}) for name in TYPED]
    return html.Div(fields, className="fields")


def _field(name: str) -> Any:
    option = OPTIONS[name]
    common = {
        "id": {"read-option": name},
        "label": label(name),
        "description": on_page(option.help),
        "inputWrapperOrder": ["label", "input", "description"],
        "size": "xs",
    }
    if name in CHOICES:
        return dmc.Select(data=CHOICES[name], clearable=True, placeholder="As found", **common)
    return dmc.TextInput(placeholder=option.placeholder or option.metavar, debounce=True, **common)


def needed(given: Iterable[str], messages: Iterable[str], preview: Preview | None) -> set[str]:
    """The options to show first: those in use, and those that the reader speaks of."""
    names = set(given).union(*map(options_named, messages))
    if preview and len(preview.sheets) > 1:
        names.add("sheet")
    if "per_day" in given:
        names.update(_CALENDAR)
    return names


def columns_table(preview: Preview) -> html.Table:
    def role_field(column: int) -> html.Th:
        role = preview.roles[column]
        field = dmc.Select(
            id={"role": column},
            data=[r for r in _ROLES if r["value"] != ColumnRole.SETTING or r["value"] == role],
            value=role,
            allowDeselect=False,
            size="xs",
            renderOption={"function": "describedOption"},
            comboboxProps={"width": 270, "position": "bottom-start"},
            maxDropdownHeight=380,
            **aria(f"Role of {preview.headings[column] or f'column {column + 1}'}"),
        )
        return html.Th(field, title=preview.reasons[column])

    def looks(column: int) -> str:
        return "unsure" if column in preview.unsure else f"role-{preview.roles[column]}"

    def row(cell: Any, number: int | None, texts: Sequence[str]) -> html.Tr:
        cells = (cell(texts[at], className=looks(at)) for at in columns)
        return html.Tr([cell(number, className="row-number"), *cells])

    columns = range(min(len(preview.headings), MOST_COLUMNS))
    roles = html.Tr([html.Th(), *map(role_field, columns)], className="roles")
    rows = zip(preview.row_numbers, preview.rows[:_ROWS_SHOWN], strict=False)
    head = html.Thead([roles, row(html.Th, None, preview.headings)])
    return html.Table([head, html.Tbody([row(html.Td, *numbered) for numbered in rows])])


def columns_option(shown: Data, picked: Sequence[str], accepts: bool = False) -> str:
    """The option `columns` after roles were changed, or all of them accepted.

    A proposal that the user has not touched stays a question. A role that only one column can
    have moves to the column that it was just given to.
    """
    before, earlier = shown["roles"], split_names(shown["options"].get("columns", ""))
    changed = {at: role for at, role in enumerate(picked) if role != before[at]}
    moved = {*changed.values()} & {*SINGLE_ROLES}
    roles = {}
    for at, role in enumerate(before):
        is_unused = role in _UNUSED and f"#{at + 1}={role}" not in earlier
        if accepts or not (at in shown["unsure"] or is_unused):
            roles[at] = ColumnRole.CARRIED if role in moved else role
    return ",".join(f"#{at + 1}={role}" for at, role in sorted((roles | changed).items()))
