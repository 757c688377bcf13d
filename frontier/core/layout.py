"""A solution laid out by position or in time. Plots and plans are drawn from this alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from frontier.core.names import join_names

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, slots=True)
class Unit:
    """One thing that is made."""

    product: str
    name: str
    """`A#2` for the second unit of A; the product itself if there is only one."""
    order: str | None = None
    """The customer order that it belongs to."""
    quantity: float = 1
    group: str | None = None
    """Its setup group, such as its colour, if setups follow that and not the product."""


@dataclass(frozen=True)
class Strip:
    """The order of units at one process."""

    name: str
    units: tuple[Unit, ...]
    moved: frozenset[int] = frozenset()
    """Positions, from 0, of the units that a buffer held back before this process."""
    setups: frozenset[int] = frozenset()
    """Positions at which a setup is counted."""
    previous: str | None = None
    """The product, or setup group, that the process is set up for at the start."""
    setup_costs: Mapping[int, float] | None = None
    """By position, what the setup there costs, if the problem has such costs."""


@dataclass(frozen=True)
class MarkRow:
    """A row of marks under the strips, such as the units with the part that a ratio limits."""

    name: str
    positions: frozenset[int]
    """Positions, from 0, of the marked units."""
    broken: tuple[range, ...] = ()
    """The positions of each window that holds too many, cut to the plan. They may overlap."""
    minor: bool = False
    """Whether a broken window matters less here than in other rows."""


@dataclass(frozen=True)
class Day:
    """A day of production, and the positions, from 0, that are built on it."""

    name: str
    positions: range


@dataclass(frozen=True, slots=True)
class Operation:
    """One unit's time on a machine, or its stay in a buffer place."""

    resource: str
    unit: Unit
    start: float
    end: float
    setup_start: float = 0
    setup_time: float = 0
    moved: bool = False
    """Whether the unit is taken off the line after this operation."""


@dataclass(frozen=True)
class Resource:
    """A row of a Gantt chart. Names are unique within a layout."""

    name: str
    group: str | None = None
    is_buffer: bool = False


@dataclass(frozen=True)
class Layout:
    strips: tuple[Strip, ...] = ()
    resources: tuple[Resource, ...] = ()
    operations: tuple[Operation, ...] = ()
    """In processing order within each resource. Empty if the problem has no times."""
    milestones: tuple[tuple[str, float], ...] = ()
    """Named moments, such as an order's shipping time."""
    output: tuple[Unit, ...] = ()
    """Units in the order in which they leave."""
    marks: tuple[MarkRow, ...] = ()
    frozen: int = 0
    """How many units at the start are the same in every plan."""
    days: tuple[Day, ...] = ()
    """In order. Empty if the problem has no calendar."""
    parts: Mapping[str, Mapping[str, float]] | None = None
    """What one unit of each product needs, if usage levels parts and not products."""

    def lanes(self) -> dict[str, tuple[Unit, ...]]:
        """What each machine makes, in order; without times, what each process makes."""
        if not self.operations:
            return {strip.name: strip.units for strip in self.strips}
        made: dict[str, list[Unit]] = {row.name: [] for row in self.resources if not row.is_buffer}
        for operation in self.operations:
            if operation.resource in made:
                made[operation.resource].append(operation.unit)
        return {name: tuple(units) for name, units in made.items()}


@dataclass(frozen=True)
class SequenceGraph:
    """Every sequence of a small problem, and by their numbers those that may follow each."""

    sequences: tuple[tuple[str, ...], ...]
    values: tuple[dict[str, float], ...]
    children: tuple[tuple[int, ...], ...]
    start: tuple[str, ...]
    first: tuple[int, ...]
    """The sequences that the first process may run."""
    depth: int
    """The number of processes."""

    def to_dataframe(self) -> "pd.DataFrame":
        """A row for each sequence, numbered from 1."""
        import pandas as pd

        rows = [
            {"sequence": join_names(names), **values, "children": [at + 1 for at in children]}
            for names, values, children in zip(
                self.sequences, self.values, self.children, strict=True
            )
        ]
        return pd.DataFrame(rows, index=pd.RangeIndex(1, len(rows) + 1, name="id"))
