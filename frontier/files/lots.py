"""Planning in lots: each position of a plan then holds several units of one product."""

from collections.abc import Mapping
from typing import Any

from frontier.core.errors import InputError, shown
from frontier.files.families import Data, Family
from frontier.files.orders.order_list import in_order, plain_rows
from frontier.files.tables.numbers import tidy
from frontier.problems.checks import check_whole
from frontier.problems.sequences.rules.windows import check_lots


def in_lots(family: Family, data: Mapping[str, Any], size: int, notes: list[str]) -> dict[str, Any]:
    """The keys of a problem that change when its demand is rounded up to whole lots."""
    ordered = data["demand"]
    lots = {name: -(-count // size) for name, count in ordered.items()}
    changed: dict[str, Any] = {"demand": lots}
    for key in data.keys() & family.unit_times:
        changed[key] = {
            name: [tidy(round(time * size, 9)) for time in times]
            for name, times in data[key].items()
        }
    for key in (*family.unit_orders, "frozen"):
        if isinstance(data.get(key), list):
            changed[key] = in_order(plain_rows(data[key]), size)
    for key in data.keys() & family.windows:
        changed[key] = _windows_in_lots(data[key], key, size, ordered)
    extra = {name: lots[name] * size - count for name, count in ordered.items() if count % size}
    each = ", ".join(f"{count} of {name!r}" for name, count in list(extra.items())[:12])
    surplus = f"a surplus of {sum(extra.values()):,} ({each}{', ...' * (len(extra) > 12)})"
    notes.append(
        f"{sum(ordered.values()):,} units are planned as {sum(lots.values()):,} lots of {size:,}, "
        f"with {surplus if extra else 'no surplus'}. Positions, usage and buffer places count lots."
    )
    for key, to_lots in family.unit_counts.items():
        if key in data:
            changed[key] = to_lots(check_whole(data[key], key), size, notes)
    return changed


def _windows_in_lots(given: Mapping[str, Any], key: str, size: int, ordered: Data) -> Data:
    """`due` or `release` for the lots that hold its units. A lot lies wholly within the window."""
    changed = {}
    for name, pairs in (check_lots(given, key, ordered) or {}).items():
        lots, units, counted = list[list[int]](), 0, 0
        for position, count in pairs if key == "due" else pairs[::-1]:
            units += count
            if key == "due":
                at, needed = position // size, -(-units // size)
            else:
                at = -(-(position - 1) // size) + 1
                needed = -(-ordered[name] // size) - (ordered[name] - units) // size
            if not at:
                raise InputError(
                    f"No lot of {size:,} is finished by position {position:,}, where units of "
                    f"{shown(name)} are due. Lower --lot-size."
                )
            lots += [[at, needed - counted]] * (needed > counted)
            counted = needed
        changed[name] = lots
    return changed
