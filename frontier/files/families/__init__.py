"""What files and options need to know of each family: the `FAMILY` of its module here."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, TypeAlias

from frontier.core.errors import unknown
from frontier.core.problem import Problem
from frontier.core.table import Table
from frontier.files.draft import Draft
from frontier.files.formats.xlsx import Workbook
from frontier.files.options import ReadOptions
from frontier.files.tables.sheet_sets import Sheets
from frontier.files.tables.sheets import Sheet
from frontier.problems.registry import KINDS, family, problem_from_dict

Data: TypeAlias = dict[str, Any]
"""The content of a problem file."""

PLAIN_DEMAND = "line"
"""The kind of problem that a demand alone makes."""


@dataclass(frozen=True, kw_only=True)
class Family:
    # Tables
    to_tables: Callable[[Data], tuple[Table, ...]]
    from_tables: Callable[[Sheets], Data]
    help: Mapping[str, str]
    """A sentence or two on each table, by its name."""
    marks: tuple[str, ...] = ()
    """Sheets or settings by which a workbook that names no kind is known as this family's."""
    recognise: Callable[[Sheet, Workbook | None, ReadOptions], Draft | None] = lambda *_: None
    """Reads a planner's own table, if it is this family's and not a demand."""
    from_order_list: Callable[[Draft, Workbook | None, ReadOptions], Draft] | None = None
    """Takes over a planner's order list, with its columns of options, if `--kind` asks for it."""
    side_sheets: tuple[str, ...] = ()
    """The sheets that it reads beside such a list."""
    changeovers: Callable[[Sheet | None, Data], Data] | None = None
    """The keys that a from-to table sets."""

    # Keys that follow `--demand` and `--lot-size`
    unit_times: tuple[str, ...] = ()
    """Keys that map every product to a unit's times. A lot takes a multiple of them."""
    by_product: tuple[str, ...] = ()
    """Other keys that map products to values."""
    product_axes: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """Arrays, with the axes along which they list the products."""
    picked: Callable[[Data, Data], Data] = lambda *_: {}
    """The family's own keys for another demand, from the data before and after the change."""
    windows: tuple[str, ...] = ()
    """Keys that bind units to positions. A family that has them takes the orders' dates."""
    unit_orders: tuple[str, ...] = ()
    """Keys that may list all units in some order."""
    unit_counts: Mapping[str, Callable[[int, int, list[str]], int]] = field(default_factory=dict)
    """Keys that count units, each with a function of value, lot size and notes that gives lots."""

    # Options other than the family's keys
    options: Callable[[ReadOptions], Iterable[str]] = lambda _: ()
    """Further options that `build` applies."""
    advice: Mapping[str, str] = field(default_factory=dict)
    """What to do instead, by an option that does not apply."""
    adopt: Callable[[Data, ReadOptions], Data] = lambda data, _: data
    """Turns any family's data into this family's, if an option asks for that."""
    side_tables: Callable[[Data, ReadOptions, list[str]], Data] = lambda *_: {}
    """The keys that the family's own files set, for a problem that was no order list."""
    build: Callable[[Data, ReadOptions, list[str]], Problem] = lambda data, *_: problem_from_dict(
        data
    )
    """The last step, after the general options have been applied."""


def family_files(kind: str) -> Family:
    if not isinstance(kind, str) or kind not in KINDS:
        raise unknown("kind of problem", kind, KINDS)
    found: Family = import_module(f"{__name__}.{kind.replace('-', '_')}").FAMILY
    return found


def problem_keys(kind: str) -> tuple[str, ...]:
    return tuple(inspect.signature(family(kind)).parameters)
