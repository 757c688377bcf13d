"""A plan of an assembly line by position, with a row for each ratio."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from frontier.core.arrays import Genes
from frontier.core.layout import Layout, MarkRow, Strip
from frontier.core.scored_plan import days_of
from frontier.problems.assembly_line.data import Ratio, Ratios
from frontier.problems.assembly_line.evaluation import window_excess

if TYPE_CHECKING:
    from frontier.problems.assembly_line.problem import AssemblyLine


def lay_out(line: "AssemblyLine", genes: Genes) -> Layout:
    units, groups = line.mix.numbered(line.mix.decode(genes)), line.data.group[genes]
    if line.groups:
        names = (line.setup_groups.names[group] for group in groups.tolist())
        units = tuple(replace(unit, group=name) for unit, name in zip(units, names, strict=True))
    setups = np.flatnonzero(np.diff(groups, prepend=line.data.previous)).tolist()
    names_in_turn = [line.previous_group or "", *(unit.group or unit.product for unit in units)]
    prices: Mapping[str, Mapping[str, float]] = line.changeovers or {}
    costs = {at: prices.get(names_in_turn[at], {}).get(names_in_turn[at + 1], 0) for at in setups}
    strip = Strip(
        "Line",
        units,
        setups=frozenset(setups),
        previous=line.previous_group,
        setup_costs=costs if prices else None,
    )
    return Layout(
        strips=(strip,),
        output=units,
        marks=tuple(
            _ratio_row(genes, line.data.ratios, number, ratio)
            for number, ratio in enumerate(line.ratios or ())
        ),
        frozen=len(line.frozen or ()),
        days=days_of(line.origin, len(units)),
        parts=_levelled_parts(line),
    )


def _levelled_parts(line: "AssemblyLine") -> dict[str, dict[str, float]] | None:
    weights: Mapping[str, float] = line.part_weights or {}
    if line.parts is None and all(weights.values()):
        return None
    needs = {name: {name: 1.0} for name in line.demand} if line.parts is None else line.parts
    return {
        product: {part: amount for part, amount in own.items() if weights.get(part, 1)}
        for product, own in needs.items()
    }


def _ratio_row(genes: Genes, ratios: Ratios, number: int, ratio: Ratio) -> MarkRow:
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
