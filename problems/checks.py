"""Checks that every family applies to its data on the way in."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, TypeGuard

import numpy as np

from frontier.core.arrays import Floats
from frontier.core.errors import InputError, shown
from frontier.core.frozen import FrozenDict, is_number, plain_number
from frontier.core.limits import MAX_NAME_LENGTH, MAX_PRODUCTS, MAX_TABLE_CELLS, MAX_TIME, MAX_UNITS
from frontier.problems.labelled import as_name, by_label, in_order, is_pandas

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def check_name(value: object, what: str) -> str:
    value = as_name(value)
    if not isinstance(value, str) or not value.strip():
        raise InputError(f'A {what} is named {shown(value)}. Name it with text, such as "A".')
    if value != value.strip() or len(value) > MAX_NAME_LENGTH or _UNPRINTABLE.search(value):
        raise InputError(
            f"The {what} name {shown(value)} must have at most {MAX_NAME_LENGTH} printable "
            "characters and no spaces at its ends."
        )
    return str(value)


def check_names(values: object, what: str, most: int) -> tuple[str, ...]:
    """A list of different names."""
    listed = check_list(values, f"The {what} names")
    if not 1 <= len(listed) <= most:
        raise InputError(f"There are {len(listed):,} {what}s, but there must be 1 to {most:,}.")
    seen: dict[str, None] = {}
    for value in listed:
        if check_name(value, what) in seen:
            raise InputError(f"The {what} {shown(value)} appears twice. Give each its own name.")
        seen[str(value)] = None
    return tuple(seen)


def check_list(value: object, what: str) -> Sequence[Any]:
    if (isinstance(value, np.ndarray) and value.ndim) or _is_column(value):
        return list(value)
    if not isinstance(value, list | tuple):
        raise InputError(f"{what} must be a list, not {shown(value)}.")
    return value


def _is_column(value: Any) -> TypeGuard[Iterable[Any]]:
    """A pandas Series or Index."""
    return hasattr(value, "to_numpy") and value.ndim == 1


def check_mapping(value: object, what: str, example: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping) and not is_pandas(value):
        raise InputError(f"{what} is {shown(value)}, but it must map names, as in {example}.")
    return by_label(value, what)


def check_whole(value: Any, what: str, least: int = 1, most: int | None = None) -> int:
    """A whole number in a range. 12.0 passes for 12."""
    value = plain_number(value)
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if isinstance(value, bool) or not whole or int(value) < least:
        raise InputError(
            f"{what} is {shown(value)}, but it must be a whole number of at least {least}."
        )
    if most is not None and int(value) > most:
        raise InputError(f"{what} is {shown(value)}, but it can be at most {most:,}.")
    return int(value)


def check_time(value: Any, what: str) -> float:
    """A time or cost."""
    value = plain_number(value)
    if not is_number(value) or not value >= 0:
        raise InputError(f"{what} is {shown(value)}, but it must be a number of 0 or more.")
    if value > MAX_TIME:
        raise InputError(f"{what} is {shown(value)}, above {MAX_TIME:.0e}. Use a larger unit.")
    return float(value)


def check_demand(demand: object, most_products: int = MAX_PRODUCTS) -> FrozenDict[int]:
    given = check_mapping(demand, "demand", '{"A": 4, "B": 2}')
    if not given:
        raise InputError("demand is empty. List at least one product, as in A=4,B=2.")
    names = check_names(list(given), "product", most_products)
    counts = [check_whole(given[name], f"The demand for {shown(name)}") for name in names]
    if sum(counts) > MAX_UNITS:
        lot = -(-sum(counts) // max(1, MAX_UNITS - len(counts)))
        raise InputError(
            f"The demand adds up to {shown(sum(counts))} units, but a plan holds at most "
            f"{MAX_UNITS:,} positions. Plan in lots, with --lot-size {shown(lot)} or more."
        )
    return FrozenDict(zip(names, counts, strict=True))


def check_table(table: Any, what: str, axes: Sequence[tuple[str, Sequence[str]]]) -> Floats:
    """Nested lists of times or costs, as a read-only array.

    Each axis is a word and its names, such as `("from", products)`, used to name a bad cell.
    """
    shape = tuple(len(names) for _, names in axes)
    if math.prod(shape) > MAX_TABLE_CELLS:
        raise InputError(
            f"{what} would hold {math.prod(shape):,} numbers, above the limit of "
            f"{MAX_TABLE_CELLS:,}. Group similar products into families."
        )
    table = in_order(table, what, axes)
    _check_cells(table, what, axes)
    array = np.array(table).reshape(shape)
    if array.dtype in (np.float16, np.float32):
        array = array.astype(str)  # so that 1.1 does not become 1.10000002
    array = array.astype(np.float64)
    array.flags.writeable = False
    return array


def _check_cells(table: Any, where: str, axes: Sequence[tuple[str, Sequence[str]]]) -> None:
    (word, names), inner = axes[0], axes[1:]
    numeric = isinstance(table, np.ndarray) and table.dtype.kind in "iuf"
    fits = numeric and table.shape == tuple(len(labels) for _, labels in axes)
    if fits and np.all((table >= 0) & (table <= MAX_TIME)):
        return
    rows = check_list(table, where)
    if len(rows) != len(names):
        listed = ", ".join(names[:6]) + (", ..." if len(names) > 6 else "")
        raise InputError(
            f"{where} has {len(rows)} entries, but needs {len(names)}: one for each of {listed}."
        )
    if not inner and all(type(x) in (int, float) and 0 <= x <= MAX_TIME for x in rows):
        return
    for name, row in zip(names, rows, strict=True):
        if inner:
            _check_cells(row, f"{where}, {word} {shown(name)}", inner)
        else:
            check_time(row, f"{where}, {word} {shown(name)}")
