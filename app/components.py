"""Small pieces of the page that several views use."""

import base64
from collections.abc import Iterable, Sequence
from typing import Any

import dash_mantine_components as dmc
import plotly.graph_objects as go
from dash import ClientsideFunction, dcc, html, set_props

from frontier.plots.style import CONFIG

MOST_UPLOAD_MB = 50


def script(name: str) -> ClientsideFunction:
    """A callback written in one of the scripts of `assets`."""
    return ClientsideFunction("frontier", name)


def sends(store: str, name: str, subject: str = "") -> dict[str, Any]:
    """Attributes that make a click put `{name, subject}` into a store."""
    return {"data-send": store, "data-name": name, "data-subject": subject}


def aria(label: str) -> dict[str, Any]:
    return {"aria-label": label}


def icon(name: str) -> html.Span:
    return html.Span(className=f"icon icon-{name}")


def icon_button(name: str, label: str, **more: Any) -> html.Button:
    return html.Button(icon(name), className="icon-button", title=label, **aria(label), **more)


def button(label: str, picture: str | None = None, **more: Any) -> dmc.Button:
    """A quiet button, unless `variant` says otherwise."""
    looks = {"variant": "default", "size": "xs", "leftSection": picture and icon(picture)}
    return dmc.Button(label, **looks | more)


def card(title: Any, *content: Any, tools: Sequence[Any] = (), **more: Any) -> html.Section:
    head = html.Header([html.H2(title), html.Div(list(tools), className="tools")])
    return html.Section([head, *content], className="card", **more)


def hint(text: Any, **more: Any) -> html.P:
    return html.P(text, className="hint", **more)


def error_line(name: str) -> html.P:
    """A place for a message beside an input. It takes no room while it is empty."""
    return html.P(id=name, className="error", role="alert")


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> html.Div:
    head = html.Thead(html.Tr([html.Th(name) for name in header]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])
    return html.Div(html.Table([head, body]), className="table")


def graph(figure: go.Figure) -> dcc.Graph:
    height = {"height": figure.layout.height}
    return dcc.Graph(figure=figure, config=graph_config(), responsive=True, style=height)


def graph_config() -> Any:
    return CONFIG


def upload(name: str, content: Any, class_name: str = "", many: bool = False) -> html.Div:
    """A file input. A file above the limit is refused in `<name>-error` before it is read."""
    most = MOST_UPLOAD_MB * 1_000_000
    field = dcc.Upload(content, id=name, max_size=most, multiple=many, className=class_name)
    limit: dict[str, Any] = {"data-upload": name, "data-most": most}
    return html.Div(field, **limit)


def uploaded(name: str, contents: str) -> bytes:
    """The bytes of an upload. The input is emptied, so that it takes the same file again."""
    set_props(name, {"contents": None})
    return base64.b64decode(contents.partition(",")[2])


def typed_number(value: Any) -> float | None:
    """What a number field holds. It sends text while it is empty or ends in a decimal point."""
    try:
        return value if isinstance(value, int) else float(value)
    except (TypeError, ValueError):
        return None


def as_download(content: bytes, name: str) -> dict[str, Any]:
    return {"content": base64.b64encode(content).decode(), "filename": name, "base64": True}


def notify(message: str, colour: str = "red") -> None:
    notice = {"action": "show", "message": message, "color": colour, "autoClose": 8000}
    set_props("notices", {"sendNotifications": [notice]})


def grid_options(**more: Any) -> dict[str, Any]:
    return {"rowHeight": 32, "headerHeight": 34, "animateRows": False, **more}
