"""A plan of a run that was planned again, against the plan that it replaces."""

from collections import Counter
from typing import Any

from dash import Dash, Input, Output, html

from frontier.app.components import graph, hint
from frontier.app.plans.moved import Move, moves, order_numbers
from frontier.app.plans.store import OwnPlan
from frontier.app.runs.workspace import Workspace
from frontier.app.selection import Choice, Data, chosen
from frontier.app.views.grids import table_grid
from frontier.app.wording import on_page
from frontier.core.layout import Strip, Unit
from frontier.files.results.units import Cells, table_of
from frontier.plots.strips import strips_figure


def layout() -> html.Div:
    return html.Div(id="moved", className="stack")


def summary(found: list[Move], frozen: int) -> str:
    units: Counter[str] = Counter()
    for move in found:
        units[_kind(move)] += move.units
    units["in the same place"] -= frozen
    kinds = "in the same place", "earlier", "later", "new", "taken out"
    rest = ", ".join(f"{units[kind]:,} {kind}" for kind in kinds if units[kind] > 0) or "none"
    return f"Built: {frozen:,}. Other units: {rest}." if frozen else f"Units: {rest}."


def _kind(move: Move) -> str:
    if move.shift is None:
        return "new" if move.now else "taken out"
    return "in the same place" if not move.shift else "earlier" if move.shift < 0 else "later"


def _row(move: Move) -> Cells:
    def span(first: int | None) -> str:
        if first is None:
            return "–"
        return f"{first:,}" + f" to {first + move.units - 1:,}" * (move.units > 1)

    return {
        "Order": move.order,
        "Product": move.product,
        "Units": move.units,
        "Position before": span(move.before),
        "Position now": span(move.now),
        "Change": f"{abs(move.shift):,} {_kind(move)}" if move.shift else _kind(move),
    }


def what_moved(choice: Choice, earlier: OwnPlan) -> list[Any]:
    laid_out = choice.scored.layout
    (products,) = earlier.solution["sequences"]
    before = list(zip(products, earlier.identifiers, strict=True))
    now = list(zip((u.product for u in laid_out.output), order_numbers(choice.scored), strict=True))
    groups = {unit.product: unit.group for unit in laid_out.output}

    def strip(name: str, units: list[tuple[str, str | None]]) -> Strip:
        named = ((product, f"{product}, {order}" if order else product) for product, order in units)
        return Strip(name, tuple(Unit(*unit, group=groups.get(unit[0])) for unit in named))

    found = moves(before, now)
    rows = [_row(move) for move in found if move.shift != 0]
    picture = strips_figure([strip("Before", before), strip("Now", now)], frozen=laid_out.frozen)
    return [
        html.Div(
            [html.H2("What moved"), html.P(summary(found, laid_out.frozen))], className="about"
        ),
        hint(" ".join(map(on_page, earlier.notes))) if earlier.notes else None,
        graph(picture),
        table_grid(table_of("Moved", rows)) if rows else None,
    ]


def connect(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("moved", "children"),
        Input("current", "data"),
        Input("plan-tab", "value"),
        prevent_initial_call=True,
    )
    def show(current: Data | None, tab: str) -> Any:
        choice = chosen(workspace, current) if tab == "again" else None
        earlier = workspace.plans.replaced_by(choice.record.id) if choice else None
        return what_moved(choice, earlier) if choice and earlier else None
