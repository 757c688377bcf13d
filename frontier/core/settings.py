"""Algorithms' settings: frozen dataclasses that the CLI and the dashboard can describe."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from types import NoneType
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

import msgspec
import numpy as np

from frontier.core.errors import InputError, shown, unknown
from frontier.core.frozen import plain_number

Default = TypeVar("Default")

_TYPE_WORDS = {int: "a whole number", float: "a number", bool: "true or false", str: "text"}


def setting(
    default: Default, help: str, *, minimum: float | None = None, maximum: float | None = None
) -> Default:
    """Declare a field of type int, float, bool, str or Literal[...], optionally `| None`."""
    return field(default=default, metadata={"help": help, "minimum": minimum, "maximum": maximum})


@dataclass(frozen=True)
class NoSettings:
    pass


@dataclass(frozen=True)
class Setting:
    """One field of a settings class."""

    name: str
    type: type
    default: Any
    help: str
    choices: tuple[str, ...]
    optional: bool
    minimum: float | None
    maximum: float | None

    def convert(self, value: Any) -> Any:
        """Check a value, which may be text from a form or a command line."""
        if self.optional and value in (None, "", "none", "None"):
            return None
        if self.choices and value not in self.choices:
            raise unknown(f"value of {self.name}:", value, self.choices)
        try:
            given = plain_number(value)
            given = given.item() if isinstance(given, np.generic) else given
            if isinstance(given, str) and self.type is not str:
                given = given.strip().replace("_", "").lower()
                given = float(given) if self.type is float else given
            converted: Any = msgspec.convert(given, self.type, strict=False)
        except ValueError:
            raise self._refusal(value, _TYPE_WORDS[self.type]) from None
        if self.type is float and not math.isfinite(converted):
            raise self._refusal(value, "a finite number")
        if self.minimum is not None and converted < self.minimum:
            raise self._refusal(value, f"at least {self.minimum:.12g}")
        most = 2**62 if self.maximum is None and self.type is int else self.maximum
        if most is not None and converted > most:
            raise self._refusal(value, f"at most {most:.12g}")
        return converted

    def _refusal(self, value: Any, wanted: str) -> InputError:
        return InputError(f"{self.name} is {shown(value)}, but it must be {wanted}.")


def describe_setting(name: str, hint: Any, default: Any, facts: Mapping[str, Any]) -> Setting:
    optional = NoneType in get_args(hint)
    if optional:
        hint = next(member for member in get_args(hint) if member is not NoneType)
    choices = get_args(hint) if get_origin(hint) is Literal else ()
    return Setting(
        name=name,
        type=str if choices else hint,
        default=default,
        help=facts.get("help", ""),
        choices=choices,
        optional=optional,
        minimum=facts.get("minimum"),
        maximum=facts.get("maximum"),
    )


def describe_settings(settings: type) -> dict[str, Setting]:
    hints = get_type_hints(settings)
    return {
        item.name: describe_setting(item.name, hints[item.name], item.default, item.metadata)
        for item in fields(settings)
    }


def build_settings(settings: type, values: Mapping[str, Any], owner: str) -> Any:
    known = describe_settings(settings)
    checked = {}
    for name, value in values.items():
        key = name.replace("-", "_")
        if key not in known:
            raise unknown(f"setting of {owner}:", name, known)
        checked[key] = known[key].convert(value)
    return settings(**checked)
