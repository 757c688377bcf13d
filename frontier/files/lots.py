"""Planning in lots: each position of a plan then holds several units of one product."""

from collections.abc import Iterable, Mapping
from typing import Any

from frontier.files.families import Family
from frontier.files.tables.demand import OrderLine
from frontier.files.tables.numbers import tidy
from frontier.problems.checks import check_whole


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
    for key in family.unit_orders:
        if isinstance(data.get(key), list):
            changed[key] = positions(map(OrderLine, data[key]), size)["current"]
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


def positions(lines: Iterable[OrderLine], size: int = 1) -> dict[str, Any]:
    """An order list as an origin's `current` and `identifiers`. A lot is where it begins."""
    current: list[str] = []
    held: dict[str, list[dict[str, None]]] = {}
    made: dict[str, int] = {}
    for product, quantity, identifier in lines:
        lots, before = held.setdefault(product, []), made.get(product, 0)
        made[product] = before + quantity
        for index in range(before // size, -(-made[product] // size)):
            if index == len(lots):
                lots.append({})
                current.append(product)
            if identifier:
                lots[index][identifier] = None
    if not any(map(any, held.values())):
        return {"current": current}
    identifiers = {product: [", ".join(lot) for lot in lots] for product, lots in held.items()}
    return {"current": current, "identifiers": identifiers}
