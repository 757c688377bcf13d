"""A plan of an assembly line by position, with a row for each ratio."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from frontier.core.arrays import Genes
from frontier.core.layout import Layout, MarkRow, Strip
from frontier.problems.assembly_line.data import Ratio, Ratios
from frontier.problems.assembly_line.evaluation import window_excess

if TYPE_CHECKING:
    from frontier.problems.assembly_line.problem import AssemblyLine


def lay_out(line: "AssemblyLine", genes: Genes) -> Layout:
    units, groups = line.mix.numbered(line.mix.decode(genes)), line.data.group[genes]
    if line.groups:
        names = (line.setup_groups.names[group] for group in groups.tolist())
        units = tuple(replace(unit, group=name) for unit, name in zip(units, names, strict=True))
    setups = np.flatnonzero(np.diff(groups, prepend=line.data.previous))
    return Layout(
        strips=(Strip("Line", units, setups=frozenset(setups.tolist())),),
        output=units,
        marks=tuple(
            _ratio_row(genes, line.data.ratios, number, ratio)
            for number, ratio in enumerate(line.ratios or ())
        ),
        frozen=len(line.frozen or ()),
    )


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
