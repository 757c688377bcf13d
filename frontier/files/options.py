"""What the user may say about an input, on top of the file itself.

Each field of `ReadOptions` is an argument of `frontier.read`, a flag of the command line, a key
of an experiment file and a field of the dashboard's upload form.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from enum import Enum, auto
from os import PathLike
from pathlib import Path
from typing import Any, Self

from frontier.core.errors import InputError, shown, unknown

_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


class Role(Enum):
    KEY = auto()
    """Sets the problem's key of the same name, in every family that has one."""
    CHANGE = auto()
    """Changes the problem in another way, through `overrides` or the family's `build`."""
    LAYOUT = auto()
    """Says where in a file the problem is, and so applies to some layouts only."""
    TEXT = auto()
    """Says how text is spelled or changeovers are laid out, in any file."""
    SOURCE = auto()
    """Stands in place of a file."""


@dataclass(frozen=True)
class Option:
    role: Role
    type: type
    """What typed text becomes. `Path` marks a table in a file of its own."""
    metavar: str
    help: str
    placeholder: str = ""
    """For the upload form, if the metavar would say too little."""
    file_words: tuple[str, ...] = ()
    """Among several uploads, the file with one of these in its name is this option's."""
    kind: str | None = None
    """The family that the option asks for, unless `kind` is given."""


def _option(*about: Any, **more: Any) -> Any:
    return field(default=None, metadata={"option": Option(*about, **more)})


@dataclass(frozen=True)
class ReadOptions:
    demand: Mapping[str, int] | str | None = _option(
        Role.CHANGE, str, "A=2,B=1", "Units of each product. Alone it makes a line.", "J1=5, J2=4"
    )
    example: str | None = _option(
        Role.SOURCE, str, "NAME", "A built-in problem; see `frontier list examples`."
    )
    kind: str | None = _option(
        Role.CHANGE,
        str,
        "KIND",
        "The family to read it as, such as assembly-line.",
        "assembly-line",
    )
    processes: int | None = _option(
        Role.KEY, int, "P", "Processes in a row, each behind a buffer.", "To re-sequence"
    )
    buffer: int | None = _option(Role.KEY, int, "B", "Places in each of those buffers.", "Places")
    start: str | None = _option(
        Role.CHANGE,
        str,
        "batch|free|given",
        "The incoming order; given: the file's rows.",
        "batch, free or given",
    )
    max_run: int | None = _option(
        Role.KEY, int, "R", "The most units of one product in a row.", "Units in a row"
    )
    min_run: int | None = _option(
        Role.KEY, int, "R", "The fewest units of one product in a row.", "Units in a row"
    )
    frozen: int | None = _option(
        Role.CHANGE, int, "N", "The file's first N units stay where they are.", "Units that stay"
    )
    per_day: int | None = _option(
        Role.CHANGE, int, "N", "Units built in a day. Keeps the file's dates.", "Units a day"
    )
    first_day: str | date | None = _option(
        Role.CHANGE, str, "DATE", "The plan's first day; else the file's first date.", "2027-03-01"
    )
    workdays: Sequence[str] | str | None = _option(
        Role.CHANGE, str, "Mon-Fri", "The days on which the line runs."
    )
    slip: int | None = _option(
        Role.CHANGE, int, "DAYS", "Working days by which an order may be late.", "Days late"
    )
    date_order: str | None = _option(
        Role.CHANGE, str, "dmy|mdy|ymd", "How to read a date like 3/4/27.", "dmy or mdy"
    )
    previous: str | None = _option(
        Role.KEY, str, "PRODUCT", "The product already on the line.", "Product on the line"
    )
    lot_size: int | None = _option(
        Role.CHANGE, int, "L", "Plan in lots of this many units, rounded up.", "Units in a lot"
    )
    changeovers: str | PathLike[str] | None = _option(
        Role.CHANGE,
        Path,
        "FILE",
        "A from-to table of setup times or costs.",
        file_words=("changeover", "setup"),
    )
    ratios: str | PathLike[str] | None = _option(
        Role.CHANGE,
        Path,
        "FILE",
        "An assembly line's option ratios, such as 2/3.",
        file_words=("ratio", "ratios"),
        kind="assembly-line",
    )
    parts: str | PathLike[str] | None = _option(
        Role.CHANGE,
        Path,
        "FILE",
        "An assembly line's bill of materials.",
        file_words=("parts", "bom", "materials"),
        kind="assembly-line",
    )
    buffers: str | None = _option(
        Role.CHANGE,
        str,
        "LAYOUT",
        "Put re-sequencing buffers on a flow shop.",
        "A layout for a flow shop",
    )
    policy: str | None = _option(
        Role.KEY, str, "NAME", "How customer orders may be split.", "For customer orders"
    )
    products: str | PathLike[str] | None = _option(
        Role.LAYOUT,
        Path,
        "FILE",
        "Setup and unit times for an order book.",
        file_words=("product",),
    )
    instance: int | str | None = _option(
        Role.LAYOUT,
        str,
        "NAME|N",
        "One of several instances in a file.",
        "Name or number in the file",
    )
    sheet: str | None = _option(
        Role.LAYOUT, str, "NAME", "The sheet of a workbook.", "The workbook's sheet"
    )
    product_column: str | None = _option(
        Role.LAYOUT, str, "HEADER", "The column that names products.", "Its heading"
    )
    demand_column: str | None = _option(
        Role.LAYOUT, str, "HEADER", "The column that holds quantities.", "Its heading"
    )
    machines: Sequence[str] | str | None = _option(
        Role.LAYOUT, str, "SAW,DRILL", "The columns that hold processing times.", "Saw, Drill"
    )
    columns: Mapping[str | int, str] | str | None = _option(
        Role.LAYOUT,
        str,
        "HEADER=ROLE,...",
        "The role of any columns; see `frontier inspect`.",
        "Material=product, Item=carried",
    )
    rows: Mapping[str | int, str] | str | None = _option(
        Role.LAYOUT,
        str,
        "N=ROLE,...",
        "The role of any rows: header, data or left-out.",
        "2=header, 9=left-out",
    )
    period: Sequence[str] | str | None = _option(
        Role.LAYOUT, str, "NAME", "The days or weeks to plan, if not all.", "A day or week, or all"
    )
    products_in: str | None = _option(
        Role.LAYOUT,
        str,
        "rows|columns",
        "Whether each product has a row or a column.",
        "rows or columns",
    )
    changeover_column: str | None = _option(
        Role.TEXT, str, "HEADER", "The values to use, in a list of changeovers.", "Its heading"
    )
    changeover_from: str | None = _option(
        Role.TEXT,
        str,
        "rows|columns|both",
        "Where the product changed from stands.",
        "rows, columns or both",
    )
    changeover_combine: str | None = _option(
        Role.TEXT, str, "sum|max", "How changes of several attributes combine.", "sum or max"
    )
    encoding: str | None = _option(
        Role.TEXT, str, "NAME", "The text encoding, such as cp1250.", "cp1250"
    )
    decimal: str | None = _option(
        Role.TEXT, str, ".|,", "The decimal mark, where the file leaves it open.", "point or comma"
    )

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            if option.kind and self.kind is None and getattr(self, name) is not None:
                object.__setattr__(self, "kind", option.kind)

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        for name in options:
            if name not in OPTIONS:
                raise unknown("option", name, OPTIONS)
        return cls(**options)

    @property
    def decimal_mark(self) -> str | None:
        if self.decimal is not None and self.decimal not in _MARKS:
            raise InputError(f"--decimal is {shown(self.decimal)}. Give point or comma.")
        return None if self.decimal is None else _MARKS[self.decimal]

    def choice(self, name: str, *choices: str) -> str | None:
        """The value of an option that must be one of a few words."""
        value = getattr(self, name)
        word = str(value).strip(" .;").casefold()
        if value is not None and word not in choices:
            raise unknown(flag(name), value, choices)
        return None if value is None else word

    def given(self, role: Role) -> dict[str, Any]:
        """The options of this role that have a value."""
        values = {name: getattr(self, name) for name in OPTIONS if OPTIONS[name].role is role}
        return {name: value for name, value in values.items() if value is not None}

    def refuse(self, names: Iterable[str], subject: str) -> None:
        """Refuse any of these options, rather than ignore it."""
        for name in names:
            if getattr(self, name) is not None:
                raise InputError(f"{flag(name)} does not apply to {subject}. Leave it out.")

    def refuse_unless_side_table(self, names: Iterable[str], subject: str) -> None:
        """Refuse options that only a table in a second file could use."""
        if all(getattr(self, name) is None for name in SIDE_TABLES):
            self.refuse(names, subject)

    def allow(self, subject: str, *names: str) -> None:
        """Refuse the options for reading files, apart from those named."""
        self.refuse((name for name in self.given(Role.LAYOUT) if name not in names), subject)


OPTIONS: dict[str, Option] = {item.name: item.metadata["option"] for item in fields(ReadOptions)}
SIDE_TABLES = tuple(name for name, option in OPTIONS.items() if option.type is Path)
MAPPING_OPTIONS = ("product_column", "demand_column", "machines", "columns", "rows", "period")
"""The options that give the columns and rows of the main table their roles."""


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
