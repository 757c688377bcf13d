"""A flow shop's arrays, and the checks that all shops with machines in series share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from frontier.core.arrays import Floats, Ints
from frontier.core.errors import InputError, shown
from frontier.core.frozen import FrozenDict
from frontier.core.limits import MAX_MACHINES, MAX_PRODUCTS
from frontier.problems.checks import (
    check_demand,
    check_list,
    check_mapping,
    check_names,
    check_table,
)
from frontier.problems.labelled import is_pandas


class ProblemData(NamedTuple):
    """A flow shop as kernels see it, with times in ticks."""

    demand: Ints
    times: Ints
    """`[product, machine]`."""
    setups: Ints
    """`[pair, machine]`; see `evaluation.setup_row`. Without setups, only the row of zeros."""


class Times(NamedTuple):
    """Checked processing times, with the demand and the machines that they belong to."""

    demand: FrozenDict[int]
    machines: tuple[str, ...]
    processing: FrozenDict[tuple[float, ...]]
    """As given, products outside the demand included."""
    table: Floats
    """`[product][machine]`, in the order of the demand."""


def check_times(
    demand: object, processing: object, machines: object = None, word: str = "machine"
) -> Times:
    """Without a demand there is one unit of each product; without names, machines are M1, M2, ...

    `word` is what messages call a machine, such as "stage".
    """
    example = '{"A": [12, 40], "B": [7, 31]}'
    if processing is None:
        raise InputError(f"processing is missing. Give each product's times, as in {example}.")
    given = check_mapping(processing, "processing", example)
    products = check_names(list(given), "product", MAX_PRODUCTS)
    counts = check_demand(dict.fromkeys(products, 1) if demand is None else demand)
    for name in counts:
        if name not in given:
            listed = ", ".join(products[:6]) + (", ..." if len(products) > 6 else "")
            raise InputError(
                f"The demand names {shown(name)}, which has no processing times. "
                f"Add them, or choose from: {listed}."
            )
    if is_pandas(row := given[products[0]]):
        machines = _labelled_machines(row, machines, word)
    if machines is None:
        first = check_list(given[products[0]], f"processing, product {shown(products[0])}")
        machines = [f"M{number}" for number in range(1, len(first) + 1)]
    names = check_names(machines, word, MAX_MACHINES)
    axes = [("product", products), (word, names)]
    table = check_table([given[name] for name in products], "processing", axes)
    rows = FrozenDict(zip(products, map(tuple, table.tolist()), strict=True))
    demanded = np.array([rows[name] for name in counts], dtype=np.float64)
    demanded.flags.writeable = False
    return Times(counts, names, rows, demanded)


def _labelled_machines(row: Any, machines: object, word: str) -> object:
    """A DataFrame's columns name the machines, unless they only count them."""
    if machines is None:
        return None if list(row.index) == list(range(len(row))) else row.index
    if len(row) > (count := len(check_list(machines, f"The {word} names"))):
        raise InputError(
            f"processing has {len(row)} columns, but there are {count} {word}s. "
            "Pass only the columns that hold their times."
        )
    return machines


def check_setups(
    table: Any, times: Times, what: str = "setups", word: str = "machine"
) -> Floats | None:
    """An optional table `[machine][from][to]`, in the order of the demand."""
    if table is None:
        return None
    products = tuple(times.demand)
    return check_table(table, what, [(word, times.machines), ("from", products), ("to", products)])


def pick_setups(table: Floats | None, held: Sequence[str], wanted: Sequence[str]) -> Floats | None:
    """The part of a table `[machine][from][to]` that concerns some products, in their order."""
    if table is None:
        return None
    index = {name: number for number, name in enumerate(held)}
    for name in wanted:
        if name not in index:
            listed = ", ".join(held[:6]) + (", ..." if len(held) > 6 else "")
            raise InputError(f"There are no setup times for {shown(name)}. Choose from: {listed}.")
    picked = [index[name] for name in wanted]
    return table[:, picked][:, :, picked]
