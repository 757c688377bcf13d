"""The options that several commands share."""

import functools
import inspect
import math
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from frontier.core.errors import InputError, shown
from frontier.files.options import OPTIONS, Option, ReadOptions, Role, flag

if TYPE_CHECKING:
    from frontier.core.problem import Problem


INTERRUPTED, NO_PLAN = 130, 3


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the result.")]
ObjectivesOption = Annotated[
    str | None, typer.Option(metavar="X,Y", help="One or two objectives; see `frontier list`.")
]
WeightsOption = Annotated[
    str | None, typer.Option(metavar="X=1,Y=0.3", help="Minimise a weighted sum instead.")
]
LimitsOption = Annotated[
    list[str] | None,
    typer.Option(
        "--limit", metavar="X=40", help="Only plans with this objective at or under the value."
    ),
]
TimeLimitOption = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="For each run. auto takes 30 unless told.")
]
SeedOption = Annotated[int, typer.Option(metavar="N", help="The seed of the random draws.")]


@dataclass(frozen=True)
class Source:
    """A command's input file and problem options."""

    path: Path | None
    options: dict[str, Any]

    @property
    def given(self) -> bool:
        return self.path is not None or bool(self.options)

    @property
    def files(self) -> list[Path]:
        """Every file that is read, and so must not be written."""
        return [item for item in (self.path, *self.options.values()) if isinstance(item, Path)]

    def load(self) -> "Problem":
        """Read the problem, and say what was read."""
        from frontier.files.reader import load

        loaded = load(self.path, ReadOptions(**self.options))
        say(loaded.summary)
        say_notes(loaded.notes)
        return loaded.problem


def takes_problem(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command `[INPUT]` and the problem options, which it receives as `source`."""

    def parameter(name: str, kind: type, info: Any) -> inspect.Parameter:
        annotation = Annotated[kind | None, info]  # type: ignore[valid-type]
        return inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
        )

    about = "A problem file, spreadsheet, Renault day or benchmark file."
    own = [item for item in inspect.signature(command).parameters.values() if item.name != "source"]
    parameters = [
        parameter("path", Path, typer.Argument(metavar="[INPUT]", help=about)),
        *(item.replace(kind=inspect.Parameter.KEYWORD_ONLY) for item in own),
        *(
            parameter(name, option.type, _typer_option(name, option))
            for name, option in OPTIONS.items()
        ),
    ]

    @functools.wraps(command)
    def with_source(path: Path | None = None, **arguments: Any) -> None:
        options = {name: arguments.pop(name, None) for name in OPTIONS}
        given = {name: value for name, value in options.items() if value is not None}
        command(source=Source(path, given), **arguments)

    vars(with_source)["__signature__"] = inspect.Signature(parameters)
    with_source.__annotations__ = {item.name: item.annotation for item in parameters}
    return with_source


def _typer_option(name: str, option: Option) -> Any:
    is_reading = option.role in (Role.LAYOUT, Role.TEXT) and option.type is not Path
    panel = "Reading a file" if is_reading else "Problem"
    return typer.Option(flag(name), metavar=option.metavar, help=option.help, rich_help_panel=panel)


def say(text: str) -> None:
    """Tell the user something that is not the result."""
    print(text, file=sys.stderr, flush=True)


def say_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"Note: {note}")


def key_values(items: Iterable[str], option: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for item in items:
        key, equals, value = (part.strip() for part in item.partition("="))
        if not key or not equals:
            raise InputError(f"{option} has {shown(item)}, but it needs the form NAME=VALUE.")
        if key in pairs:
            raise InputError(f"{option} gives {shown(key)} twice. Give it once.")
        pairs[key] = value
    return pairs


def parse_weights(text: str | None) -> dict[str, float] | None:
    if text is None:
        return None
    weights = {}
    for name, value in key_values(text.split(","), "--weights").items():
        try:
            weights[name] = float(value)
        except ValueError:
            raise InputError(f"The weight of {name} is {shown(value)}. Give a number.") from None
    return weights


def parse_limits(given: Iterable[str] | None, option: str = "--limit") -> dict[str, float]:
    """From a repeated option, or several with commas between."""
    limits = {}
    items = (part for text in given or () for part in text.split(","))
    for name, text in key_values(items, option).items():
        try:
            limits[name] = float(text)
        except ValueError:
            limits[name] = math.nan
        if math.isnan(limits[name]):
            raise InputError(
                f"{option} limits {name} to {shown(text)}. Give a number, as in setups=40."
            )
    return limits


def write_all(
    paths: Iterable[Path] | None, content: Callable[[str], bytes], about: str = ""
) -> None:
    """Write every file that can be written, by its suffix; then raise for those that cannot."""
    from frontier.files.disk import write_atomically

    failures: list[Exception] = []
    for path in paths or ():
        try:
            write_atomically(path, content(path.suffix.lower()))
        except InputError as error:
            named = str(error).startswith(str(path))
            failures.append(error if named else InputError(f"{path} is not written. {error}"))
        except Exception as error:
            failures.append(error)
        else:
            say(f"Wrote {path}{about}")
    for failure in failures:
        if not isinstance(failure, InputError):
            raise failure
    if failures:
        raise InputError(" ".join(map(str, failures)))
