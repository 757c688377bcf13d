"""A self-contained HTML page of text, tables and figures."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from itertools import repeat
from numbers import Real
from typing import Any

import plotly.graph_objects as go
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from frontier import __version__
from frontier.core.table import Table
from frontier.plots.style import CONFIG, number

_POLICY = "default-src data: blob: 'unsafe-inline' 'unsafe-eval'"  # nothing from the network
PAGE_WIDTH = 140
"""Characters of a compact table across A4."""
_LONGEST_UNWRAPPED = 40
_DRAW = """
for (const source of document.querySelectorAll("script.figure")) {
  Plotly.newPlot(source.previousElementSibling, JSON.parse(source.textContent));
}"""


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Folded:
    """A block that shows on a click, and is printed only then."""

    summary: str
    content: Any


@dataclass(frozen=True)
class Facts:
    """Short texts, each under a name."""

    texts: Mapping[str, str]


@dataclass(frozen=True)
class Compact:
    """A table in small type, with text to the left and empty cells left blank."""

    table: Table
    remarks: Sequence[str] = ()
    """A line under each row, across the whole table."""
    scrolls: bool = False
    """Whether it is long and for reference: it scrolls, and its lists are not printed."""

    def lines(self) -> int:
        """About how many lines it takes on paper."""
        return len(self.table.rows) + sum(-(-len(text) // PAGE_WIDTH) for text in self.remarks)


class PageBreak:
    """What follows starts a new sheet of paper."""


def html_page(title: str, blocks: Iterable[Any]) -> str:
    """A page that needs no network.

    A block is of a class above, text (blank lines part paragraphs), a `Table`, a pandas
    DataFrame (shown without its index) or a Plotly figure; None and "" are left out.
    All text is shown as it is, never read as HTML.
    """
    present = [block for block in blocks if block is not None]
    body = "\n".join(_block(block) for block in present)
    has_figures = any(isinstance(block, go.Figure) for block in present)
    script = f"<script>{get_plotlyjs()}</script><script>{_DRAW}</script>" if has_figures else ""
    style = files("frontier.plots").joinpath("page.css").read_text(encoding="utf-8")
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<link rel="icon" href="data:,">
<title>{escape(title)}</title>
<style>{style}</style>
</head>
<body>
<main>
<h1>{escape(title)}</h1>
{body}
<footer>Frontier Explorer {__version__}</footer>
</main>
{script}
</body>
</html>
"""


def _block(block: Any) -> str:
    match block:
        case str():
            parts = (part.strip() for part in block.split("\n\n"))
            return "".join(f"<p>{escape(part)}</p>" for part in parts if part)
        case Heading(text, level):
            return f"<h{level}>{escape(text)}</h{level}>"
        case Folded(summary, content):
            return f"<details><summary>{escape(summary)}</summary>{_block(content)}</details>"
        case Facts(texts):
            pairs = (f"<dt>{escape(name)}</dt><dd>{escape(texts[name])}</dd>" for name in texts)
            return f"<dl>{''.join(pairs)}</dl>"
        case Compact(table, remarks, scrolls):
            kind = "table compact" + " whole" * (not scrolls)
            return f'<div class="{kind}">{_compact(table, remarks)}</div>'
        case PageBreak():
            return '<div class="page-break"></div>'
        case Table(_, header, rows):
            return _table(header, rows)
        case go.Figure():
            # Plotly's encoder writes "<" as an escape, so no name can end the script.
            content = to_json_plotly(block.to_dict() | {"config": CONFIG})
            return f'<div></div><script class="figure" type="application/json">{content}</script>'
        case _:
            return _table(block.columns, block.itertuples(index=False))


def _table(header: Iterable[Any], rows: Iterable[Iterable[Any]]) -> str:
    head = "".join(f"<th>{escape(str(name))}</th>" for name in header)
    body = "\n".join(
        "<tr>" + "".join(f"<td>{escape(_cell(value))}</td>" for value in row) + "</tr>"
        for row in rows
    )
    return f'<div class="table"><table><thead><tr>{head}</tr></thead>\n{body}</table></div>'


def _compact(table: Table, remarks: Sequence[str]) -> str:
    columns = list(zip(*table.rows, strict=True))
    kinds = [_column_class(cells) for cells in columns]

    def line(tag: str, cells: Sequence[Any]) -> str:
        texts = ("" if cell is None else escape(_cell(cell)) for cell in cells)
        pairs = zip(kinds, texts, strict=True)
        return f"<tr>{''.join(f'<{tag}{kind}>{text}</{tag}>' for kind, text in pairs)}</tr>"

    def group(row: Sequence[Any], remark: str) -> str:
        across = f'<td></td><td class="remark" colspan="{len(row) - 1}">{escape(remark)}</td>'
        return f"<tbody>{line('td', row)}{f'<tr>{across}</tr>' if remark else ''}</tbody>"

    body = "\n".join(map(group, table.rows, remarks or repeat("")))
    head = line("th", table.header)
    return f"<table><thead>{head}</thead>\n{body}</table>"


def _column_class(cells: Sequence[Any]) -> str:
    """Only lists are wrapped, so that they get the room that the other columns leave."""
    if any(isinstance(cell, Real) for cell in cells):
        return ' class="number"'
    return ' class="list"' if max(len(cell or "") for cell in cells) > _LONGEST_UNWRAPPED else ""


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or (isinstance(value, float) and value != value):
        return "–"
    return number(float(value)) if isinstance(value, Real) else str(value)
