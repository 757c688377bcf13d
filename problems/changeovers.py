"""A table of changeovers, given as a matrix or by name."""

from collections.abc import Mapping, Sequence

import numpy as np

from frontier.core.arrays import Floats
from frontier.core.errors import shown, unknown
from frontier.problems.checks import check_mapping, check_table, check_time


def check_changeovers(table: object, names: Sequence[str], noun: str = "product") -> Floats | None:
    """A read-only matrix in the order of the names. Pairs that a mapping leaves out cost 0."""
    if table is None:
        return None
    if isinstance(table, Mapping):
        index = {name: number for number, name in enumerate(names)}
        by_name, table = check_mapping(table, "changeovers", ""), np.zeros((len(names), len(names)))
        for before, row in by_name.items():
            where = f"changeovers, from {shown(before)}"
            for after, cost in check_mapping(row, where, '{"White": {"Red": 3}}').items():
                for name in (before, after):
                    if name not in index:
                        raise unknown(f"{noun} in changeovers:", name, names)
                table[index[before], index[after]] = check_time(cost, f"{where}, to {shown(after)}")
    return check_table(table, "changeovers", [("from", names), ("to", names)])
