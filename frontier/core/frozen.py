"""Containers that keep checked data from changing."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, NoReturn, TypeVar

import numpy as np

Value = TypeVar("Value")


class FrozenDict(dict[str, Value]):
    """A dict that cannot be changed, and unlike a mapping proxy can be pickled."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise TypeError("This data cannot be changed. Build a new problem instead.")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


def plain(value: Any) -> Any:
    """Copy a value as JSON's own types. Whole floats become ints."""
    if isinstance(value, np.ndarray):
        whole = value.dtype.kind == "f" and bool(np.all(value == np.rint(value)))
        return (value.astype(np.int64) if whole else value).tolist()
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [item if type(item) is str else plain(item) for item in value]
    if is_dataclass(value) and not isinstance(value, type):
        present = ((field.name, getattr(value, field.name)) for field in fields(value))
        return {name: plain(item) for name, item in present if item is not None}
    return value


def plain_number(value: Any) -> Any:
    """A Decimal or a short numpy float as the float that it spells. Anything else is left alone."""
    if isinstance(value, Decimal) and value.is_nan():
        return math.nan
    return float(str(value)) if isinstance(value, Decimal | np.float32 | np.float16) else value


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
