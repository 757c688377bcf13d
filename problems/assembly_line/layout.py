"""The pieces of an assembly line's layout: its strip, and a row for each ratio."""

from collections.abc import Mapping, Sequence

import numpy as np

from frontier.core.arrays import Genes
from frontier.core.layout import MarkRow, Strip, Unit
from frontier.problems.assembly_line.data import Ratio, Ratios
from frontier.problems.assembly_line.evaluation import window_excess

Amounts = Mapping[str, Mapping[str, float]]


def group_strip(units: tuple[Unit, ...], previous: str | None, changeovers: Amounts) -> Strip:
    """A strip with a setup wherever the group changes."""
    groups = [previous or "", *(unit.group or unit.product for unit in units)]
    costs = {
        at: changeovers.get(groups[at], {}).get(groups[at + 1], 0)
        for at in range(len(units))
        if groups[at] != groups[at + 1]
    }
    shown_costs = costs if changeovers else None
    return Strip("Line", units, setups=frozenset(costs), previous=previous, setup_costs=shown_costs)


def levelled_parts(
    products: Sequence[str], parts: Amounts | None, weights: Mapping[str, float]
) -> Amounts | None:
    """By product, the parts that count in usage. None if they are just the products."""
    if parts is None and all(weights.values()):
        return None
    needs = {name: {name: 1.0} for name in products} if parts is None else parts
    return {
        product: {part: amount for part, amount in own.items() if weights.get(part, 1)}
        for product, own in needs.items()
    }


def ratio_row(genes: Genes, ratios: Ratios, number: int, ratio: Ratio) -> MarkRow:
    excess = np.zeros(len(genes) + ratio.window, dtype=np.int64)
    window_excess(genes, ratios, number, excess)
    return MarkRow(
        name=f"{ratio.part} {ratio.at_most}/{ratio.window}",
        positions=frozenset(np.flatnonzero(ratios.needs[genes, number]).tolist()),
        broken=tuple(
            range(max(0, end + 1 - ratio.window), min(end + 1, len(genes)))
            for end in np.flatnonzero(excess).tolist()
        ),
        minor=ratio.priority == "low",
    )
