"""Due positions, releases and a frozen start, which give each unit one window of positions.

Units of a product are alike, so its k-th unit takes its k-th earliest due position and release.
Units are numbered product by product, as in `Mix.batch_order`.
"""

import heapq
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from frontier.core.arrays import Batch, Genes, Ints
from frontier.core.errors import InputError, shown, unknown
from frontier.core.frozen import FrozenDict
from frontier.core.kernels import kernel
from frontier.problems.checks import check_list, check_mapping, check_whole
from frontier.problems.labelled import as_name
from frontier.problems.sequences.mix import Mix, counted
from frontier.problems.sequences.rules.rule import Rule

Lots: TypeAlias = FrozenDict[tuple[tuple[int, int], ...]]
"""By product, (position, units) in the order of the positions."""


def check_lots(lots: object, key: str, demand: Mapping[str, int]) -> Lots | None:
    """The value of `due` or `release`."""
    checked = {}
    for name, listed in check_mapping({} if lots is None else lots, key, '{"A": [[3, 2]]}').items():
        if name not in demand:
            raise unknown(f"product in {key}:", name, demand)
        what, pairs = f"{key} of {shown(name)}", []
        for lot in check_list(listed, what):
            if len(check_list(lot, f"Each lot in {what}")) != 2:
                raise InputError(f"{what} has the lot {shown(lot)}. Write [position, units].")
            position = check_whole(lot[0], f"A position in {what}", most=2**31)
            pairs.append((position, check_whole(lot[1], f"A lot's units in {what}")))
        if (total := sum(units for _, units in pairs)) > demand[name]:
            raise InputError(f"{what} adds up to {total} units, but the demand is {demand[name]}.")
        if pairs:
            checked[name] = tuple(sorted(pairs))
    return FrozenDict(checked) if checked else None


def check_frozen(frozen: object, demand: Mapping[str, int]) -> tuple[str, ...] | None:
    names = [as_name(name) for name in check_list([] if frozen is None else frozen, "frozen")]
    for name in names:
        if not isinstance(name, str) or name not in demand:
            raise unknown("product in frozen:", name, demand)
    for name, count in Counter(names).items():
        if count > demand[name]:
            raise InputError(
                f"frozen holds {count} of {shown(name)}, but the demand is {demand[name]}. "
                "The frozen units are a part of the demand."
            )
    return tuple(map(str, names)) or None


class Overload(NamedTuple):
    """More units must lie from position `first` to `last` than there are positions."""

    first: int
    last: int
    units: Ints


def find_overload(earliest: Ints, latest: Ints) -> Overload | None:
    """The overfull stretch that ends first, found by earliest due date first (Horn 1974)."""
    arriving, ready = np.argsort(-earliest).tolist(), list[int]()
    last = int(latest[earliest > latest].min(initial=len(latest)))
    for position in range(last):
        while arriving and earliest[arriving[-1]] <= position:
            heapq.heappush(ready, int(latest[arriving.pop()]))
        if ready:
            heapq.heappop(ready)
        if ready and ready[0] <= position:
            last = position
            break
    if last == len(latest):
        return None
    starts = np.sort(earliest[latest <= last])
    surplus = len(starts) - np.arange(len(starts)) - np.maximum(0, last - starts + 1)
    first = int(starts[surplus.argmax()])
    return Overload(first, last, np.flatnonzero((earliest >= first) & (latest <= last)))


class Windows(Rule):
    """Each unit lies from its `earliest` to its `latest` position."""

    def __init__(
        self, mix: Mix, due: Lots | None, release: Lots | None, frozen: tuple[str, ...] | None
    ) -> None:
        given = {"due": due, "release": release, "frozen": frozen}
        self.keys = tuple(key for key, value in given.items() if value)
        self._mix, self._product = mix, mix.batch_order()
        self.first_unit: Ints = np.cumsum(mix.counts) - mix.counts
        self.frozen: Genes = np.array([mix.index[name] for name in frozen or ()], dtype=np.int32)
        self.due: Ints = np.minimum(self._by_unit(due, mix.units), mix.units) - 1
        self.release: Ints = self._by_unit(release, 1) - 1
        self.earliest: Ints = np.maximum(self.release, len(self.frozen))
        self.latest: Ints = self.due.copy()
        following = self.first_unit.copy()
        for position, product in enumerate(self.frozen.tolist()):
            unit = following[product]
            self.earliest[unit] = max(self.release[unit], position)
            self.latest[unit] = min(self.due[unit], position)
            following[product] += 1

    def _by_unit(self, lots: Lots | None, otherwise: int) -> Ints:
        positions = np.full(self._mix.units, otherwise, dtype=np.int64)
        for name, pairs in (lots or {}).items():
            first = self.first_unit[self._mix.index[name]]
            own, dated = positions[first:][: self._mix.demand[name]], np.repeat(*np.array(pairs).T)
            own[: len(dated)] = dated
            own.sort()
        return positions

    def breaches(self, batch: Batch) -> Ints:
        at = np.argsort(batch.astype(np.int16), axis=1, kind="stable")
        by_position = np.empty(batch.shape, dtype=np.int64)
        outside = np.maximum(0, np.maximum(self.earliest - at, at - self.latest))
        np.put_along_axis(by_position, at, outside, axis=1)
        return by_position

    def explain(self, genes: Genes, position: int) -> str:
        names, product = self._mix.products, genes[position]
        if position < len(self.frozen) and product != self.frozen[position]:
            return (
                f"Position {position + 1} holds {shown(names[product])}, but it is frozen as "
                f"{shown(names[self.frozen[position]])}."
            )
        unit = int(self.first_unit[product] + np.count_nonzero(genes[:position] == product))
        if position > self.due[unit]:
            rule = f"it is due by position {self.due[unit] + 1}"
        else:
            rule = f"its release is at position {self.release[unit] + 1}"
        return f"{self._name(unit)} is at position {position + 1}, but {rule}."

    def repair(self, genes: Genes) -> None:
        _reorder(genes, self.first_unit, self.earliest, self.latest)

    def overload(self) -> Overload | None:
        return find_overload(self.earliest, self.latest)

    def why_infeasible(self) -> str | None:
        if (overload := self.overload()) is None:
            return None
        first, last, units = overload
        if first > last:
            return (
                f"{self._name(int(units[0]))} must be at position {last + 1} or before, "
                f"but cannot come before position {first + 1}."
            )
        counts = np.bincount(self._product[units], minlength=len(self._mix.products)).tolist()
        listed = [
            f"{n} of {shown(p)}" for p, n in zip(self._mix.products, counts, strict=True) if n
        ]
        more = f", and {len(listed) - 8} more products" * (len(listed) > 8)
        return (
            f"Positions {first + 1} to {last + 1} must hold {counted(len(units), 'unit')}, but "
            f"have room for {last - first + 1}: {', '.join(listed[:8])}{more}."
        )

    def _name(self, unit: int) -> str:
        product = self._product[unit]
        return f"Unit {unit - self.first_unit[product] + 1} of {shown(self._mix.products[product])}"


@kernel
def _reorder(sequence: Genes, first_unit: Ints, earliest: Ints, latest: Ints) -> None:
    """Each position takes the first unit to come that leaves room for those due before it."""
    units, following = len(sequence), first_unit.copy()
    slack = np.zeros(units, dtype=np.int64)  # free positions up to each, beyond the units due
    for unit in range(units):
        slack[latest[unit]] -= 1
    for position in range(units):
        slack[position] += 1 + (slack[position - 1] if position else 0)
    for position in range(units):
        tight = position
        while tight < units - 1 and slack[tight] > 0:
            tight += 1
        source = position
        while source < units:
            unit = following[sequence[source]]
            if earliest[unit] <= position and latest[unit] <= tight:
                break
            source += 1
        if source == units:
            return  # no plan keeps the windows
        product = sequence[source]
        for index in range(source, position, -1):
            sequence[index] = sequence[index - 1]
        sequence[position] = product
        for later in range(position, latest[following[product]]):
            slack[later] -= 1
        following[product] += 1
