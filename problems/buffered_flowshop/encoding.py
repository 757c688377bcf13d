"""Units told apart by number: it matters which of two equal units waits in a buffer."""

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.errors import InputError, shown
from frontier.problems.checks import check_list
from frontier.problems.sequences.mix import Mix


class Numbering:
    """Unit 0 is the first unit of the first product, and so on, product by product."""

    def __init__(self, mix: Mix) -> None:
        self._mix = mix
        self.product: Ints = mix.batch_order().astype(np.int64)
        self.units = mix.numbered(mix.decode(mix.batch_order()))
        self._names = np.array([unit.name for unit in self.units], dtype=object)
        self._index = {unit.name: number for number, unit in enumerate(self.units)}
        for unit in self.units:
            if unit.name != unit.product and unit.name in mix.index:
                raise InputError(
                    f"The product {shown(unit.name)} is named like a unit of "
                    f"{shown(unit.product)}. Rename one of them."
                )

    def names(self, order: Genes) -> list[str]:
        names: list[str] = self._names[order].tolist()
        return names

    def products(self, order: Genes) -> tuple[str, ...]:
        return tuple(self.units[unit].product for unit in order.tolist())

    def read(self, names: object, what: str) -> Genes:
        """An order of units. A bare product stands for its first unit that is not yet named."""
        listed = check_list(names, what)
        named = [self._index.get(name, -1) if isinstance(name, str) else -1 for name in listed]
        pairs = zip(listed, named, strict=True)
        products = [self.units[unit].product if unit >= 0 else name for name, unit in pairs]
        sequence, order = self._mix.encode(products, what), np.array(named, dtype=np.int32)
        times_named = np.bincount(order[order >= 0], minlength=len(order))
        if times_named.max() > 1:
            twice = self.units[int(times_named.argmax())].name
            raise InputError(f"{what} names {shown(twice)} twice. Name each unit once.")
        bare = np.flatnonzero(order < 0)
        order[bare[np.argsort(sequence[bare], kind="stable")]] = np.flatnonzero(times_named == 0)
        return order

    def in_turn(self, sequences: Batch) -> Batch:
        """The units of rows of products, each product's in the order of their numbers."""
        return np.argsort(np.argsort(sequences, kind="stable")).astype(np.int32)

    def renumbered(self, plans: Batch) -> Batch:
        """A copy of `[plan][segment][position]` whose first segments have the units in turn."""
        if len(self.units) == len(self._mix.products):
            return plans.copy()
        first, rows = plans[:, 0], np.arange(len(plans))[:, np.newaxis]
        number = np.empty_like(first)
        number[rows, first] = self.in_turn(self.product[first].astype(np.int32))
        renumbered: Batch = number[rows[:, np.newaxis], plans]
        return renumbered
