"""From the names in a plan to genes, with a message for each way in which a plan can be wrong."""

from collections.abc import Iterable, Sequence

import numpy as np

from frontier.core.arrays import Genes, Ints
from frontier.core.errors import InputError, shown, unknown
from frontier.problems.checks import check_list
from frontier.problems.customer_orders.data import Table
from frontier.problems.labelled import as_name

Sublot = tuple[str, str]
"""An order and one of its products."""


def encode_sublots(plan: Iterable[object], orders: Table, sublots: Sequence[Sublot]) -> Genes:
    """The number of each sublot in a plan, which must make every one once."""
    left, genes = {sublot: number for number, sublot in enumerate(sublots)}, []
    for item in plan:
        sublot = _check_sublot(item, orders)
        if sublot not in left:
            raise InputError(f"The plan makes {_words(sublot)} twice. List it once.")
        genes.append(left.pop(sublot))
    if left:
        raise InputError(f"The plan never makes {_words(next(iter(left)))}. Add it.")
    return np.array(genes, dtype=np.int32)


def _check_sublot(sublot: object, orders: Table) -> Sublot:
    pair = check_list(sublot, "A sublot")
    if len(pair) != 2:
        raise InputError(f"A sublot is {shown(sublot)}, but it must be [order, product].")
    order, product = map(as_name, pair)
    if not isinstance(order, str) or order not in orders:
        raise unknown("order in the plan:", order, orders)
    if not isinstance(product, str) or product not in orders[order]:
        raise unknown(f"product for order {shown(order)}:", product, orders[order])
    return order, product


def _words(sublot: Sublot) -> str:
    return f"{shown(sublot[1])} for order {shown(sublot[0])}"


def refuse_split_blocks(genes: Genes, block: Ints, sublots: Sequence[Sublot], policy: str) -> None:
    blocks, seen = block[genes], set()
    for position in np.flatnonzero(np.diff(blocks, prepend=-1)).tolist():
        if blocks[position] in seen:
            order, product = sublots[genes[position]]
            rule, name = (
                ("product in one lot", product)
                if policy == "job-based"
                else ("order in one block", order)
            )
            raise InputError(
                f"The policy {policy} makes each {rule}, but the plan returns to "
                f"{shown(name)} at position {position + 1}. Keep its sublots together, "
                "or use the policy free."
            )
        seen.add(blocks[position])


def numbers_of(names: Sequence[str], known: Sequence[str]) -> Ints | None:
    """Each name's number, if the names are the known ones in some sequence."""
    if sorted(map(str, names)) != sorted(known):
        return None
    numbers = {name: number for number, name in enumerate(known)}
    return np.array([numbers[str(name)] for name in names], dtype=np.int64)
