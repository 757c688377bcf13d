"""pandas objects as plain data, matched by their labels. pandas itself is never imported."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

from frontier.core.errors import InputError, shown


def as_name(value: Any) -> Any:
    """A whole number as a name, such as the product code 4711. Anything else is left alone."""
    is_code = type(value) is not str and isinstance(value, Integral) and not isinstance(value, bool)
    return str(int(value)) if is_code and abs(int(value)) < 10**200 else value


def is_pandas(value: object) -> bool:
    return hasattr(value, "iloc")


def by_label(value: Any, what: str) -> Mapping[Any, Any]:
    """A mapping, a Series' cells or a DataFrame's rows, with codes as names."""
    pairs = value.iterrows() if getattr(value, "ndim", 1) == 2 else value.items()
    found = {}
    for label, item in pairs:
        if as_name(label) in found:
            raise InputError(f"{what} has {shown(label)} twice. Give it once, or add them up.")
        found[as_name(label)] = item
    return found


def in_order(table: Any, what: str, axes: Sequence[tuple[str, Sequence[str]]]) -> Any:
    """Nested lists in the order of each axis's names, from a table that is labelled or not.

    One from-to DataFrame holds for every machine. Its diagonal may be blank.
    """
    if not axes:
        return table
    (word, names), inner = axes[0], axes[1:]
    if is_pandas(table) and table.ndim == len(inner) == 2:
        return [in_order(table, what, inner)] * len(names)
    if is_pandas(table) or isinstance(table, Mapping):
        rows = by_label(table, what)
        missing = [name for name in names if name not in rows]
        if missing and not (is_pandas(table) and _is_unlabelled(table, len(names))):
            listed = ", ".join(map(str, list(rows)[:6])) + ", ..." * (len(rows) > 6)
            raise InputError(
                f"{what} has nothing for {word} {shown(missing[0])}. It has: {listed}."
            )
        table = list(rows.values()) if missing else [rows[name] for name in names]
        table = [in_order(row, what, inner) for row in table]
        for index, row in enumerate(table if word == "from" else ()):
            if isinstance(row, list) and index < len(row) and str(row[index]) in ("nan", "<NA>"):
                row[index] = 0
    elif inner and isinstance(table, list | tuple):
        table = [in_order(row, what, inner) for row in table]
    return table


def _is_unlabelled(table: Any, length: int) -> bool:
    return type(table.index).__name__ == "RangeIndex" and list(table.index) == list(range(length))
