"""A demand, with the translations between product names and numbers."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from frontier.core.arrays import Genes, Ints
from frontier.core.errors import InputError, shown, unknown
from frontier.core.layout import Strip, Unit
from frontier.core.limits import MAX_PRODUCTS
from frontier.core.problem import as_solution
from frontier.problems.checks import check_demand, check_list
from frontier.problems.labelled import as_name


class Mix:
    def __init__(self, demand: Mapping[str, int], most_products: int = MAX_PRODUCTS) -> None:
        self.demand = check_demand(demand, most_products)
        self.products = tuple(self.demand)
        self.index = {name: number for number, name in enumerate(self.products)}
        self.counts: Ints = np.array(list(self.demand.values()), dtype=np.int64)
        self.units = int(self.counts.sum())
        self._names = np.array(self.products, dtype=object)

    def encode(self, names: object, what: str = "The sequence") -> Genes:
        """Number the products of a sequence, which must hold exactly the demand."""
        listed = [name if type(name) is str else as_name(name) for name in check_list(names, what)]
        for name in listed:
            if not isinstance(name, str) or name not in self.index:
                raise unknown(f"product in {what[0].lower()}{what[1:]}:", name, self.products)
        made = Counter(listed)
        for name, count in self.demand.items():
            if made[name] != count:
                raise InputError(
                    f"{what} holds {made[name]} of {shown(name)}, but the demand is {count}."
                )
        return np.array([self.index[name] for name in listed], dtype=np.int32)

    def decode(self, sequence: Genes) -> list[str]:
        names: list[str] = self._names[sequence].tolist()
        return names

    def batch_order(self) -> Genes:
        """All of the first product, then all of the second, and so on."""
        return np.repeat(np.arange(len(self.counts), dtype=np.int32), self.counts)

    def level_order(self, runs: Ints | None = None) -> Genes:
        """Spread each product evenly, in so many runs; by default unit by unit."""
        runs = self.counts if runs is None else np.clip(runs, 1, self.counts)
        due = [
            (np.arange(count) * parts // count + 0.5) / parts
            for count, parts in zip(self.counts, runs, strict=True)
        ]
        return self.batch_order()[np.argsort(np.concatenate(due), kind="stable")]

    def unit(self, product: str, number: int) -> Unit:
        """The first, second, ... unit of a product."""
        return Unit(product, product if self.demand[product] == 1 else f"{product}#{number}")

    def numbered(self, names: Iterable[str]) -> tuple[Unit, ...]:
        """Units numbered in the order in which they come."""
        seen: Counter[str] = Counter()
        units = []
        for name in names:
            seen[name] += 1
            units.append(self.unit(name, seen[name]))
        return tuple(units)

    def log10_sequences(self) -> float:
        ways = math.lgamma(self.units + 1) - sum(math.lgamma(n + 1) for n in self.demand.values())
        return max(0.0, ways / math.log(10))

    def describe(self) -> str:
        return f"{counted(self.units, 'unit')} of {counted(len(self.products), 'product')}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def solution_part(solution: Any, key: str, length: int | None = None) -> Sequence[Any]:
    """The list that a solution holds under its one key."""
    solution = as_solution(solution)
    if not isinstance(solution, Mapping) or key not in solution:
        raise InputError(f'The solution {shown(solution)} needs the key "{key}".')
    part = check_list(solution[key], key)
    if length is not None and len(part) != length:
        raise InputError(f"The solution has {len(part)} {key}, but this problem needs {length}.")
    return part


def strip(
    name: str, units: Sequence[Unit], moved: Iterable[int] = (), previous: str | None = None
) -> Strip:
    """A strip with a setup wherever the product changes."""
    before = [previous, *(unit.product for unit in units)]
    setups = (index for index, unit in enumerate(units) if unit.product != before[index])
    return Strip(name, tuple(units), frozenset(moved), frozenset(setups), previous)
