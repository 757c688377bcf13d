"""A shop's buffers, the checks of its input, and the arrays that kernels use."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.errors import InputError, shown, unknown
from frontier.core.limits import MAX_TABLE_CELLS, MAX_UNITS
from frontier.problems.checks import check_list, check_mapping, check_whole

TIME, COST = range(2)
MAX_SIZE = 10**9
MAX_PLACES = MAX_UNITS
_EXAMPLE = '{"after": ["S2"], "places": [1, 3]}'


class ProblemData(NamedTuple):
    """A problem in whole ticks. Units are numbered product by product."""

    times: Ints
    """`[station][unit]`."""
    setups: Ints
    """`[station][from product][to product][TIME or COST]`; read only where `has_setups`."""
    has_setups: Ints
    product: Ints
    demand: Ints
    segment: Ints
    """The row of the plan that each station follows."""


class Storage(NamedTuple):
    """The buffers. Access point r lies between segments r and r + 1."""

    station: Ints
    buffer: Ints
    """Of each access point."""
    places: Ints
    """The sizes of all places, buffer by buffer and smallest first."""
    first_place: Ints
    """Of each buffer, and the number of places at the end."""
    sizes: Ints
    """Of each unit."""


@dataclass(frozen=True)
class Buffer:
    after: tuple[str, ...]
    """Its access stations. With several, the buffer is centralised."""
    places: tuple[int, ...]
    """The size of each place; 0 stands for an absent one."""

    @property
    def sizes(self) -> list[int]:
        """Of the places that exist, smallest first."""
        return sorted(size for size in self.places if size)


def check_buffers(buffers: object, machines: Sequence[str]) -> tuple[Buffer, ...]:
    checked = tuple(_check_buffer(item, machines) for item in check_list(buffers, "buffers"))
    seen: dict[str, int] = {}
    for number, buffer in enumerate(checked, 1):
        for name in buffer.after:
            if seen.get(name) == number:
                raise InputError(f"Buffer {number} lists the station {shown(name)} twice.")
            if name in seen:
                raise InputError(
                    f"The station {shown(name)} is in two buffers, {seen[name]} and {number}. "
                    "A station has access to one buffer: merge them, or move one."
                )
            seen[name] = number
    return checked


def _check_buffer(item: object, machines: Sequence[str]) -> Buffer:
    given = vars(item) if isinstance(item, Buffer) else check_mapping(item, "A buffer", _EXAMPLE)
    for key in given:
        if key not in ("after", "places"):
            raise unknown("key in a buffer:", key, ("after", "places"))
    for key in ("after", "places"):
        if key not in given:
            raise InputError(f'The buffer {shown(item)} needs the key "{key}", as in {_EXAMPLE}.')
    after = given["after"]
    stations = [after] if isinstance(after, str) else check_list(after, "A buffer's after")
    if not stations:
        raise InputError(f"A buffer has no station in after. Name one, as in {_EXAMPLE}.")
    for name in stations:
        if not isinstance(name, str) or name not in machines:
            raise unknown("station in a buffer:", name, machines)
        if name == machines[-1]:
            raise InputError(
                f"A buffer comes after {shown(name)}, the last station, where no order is left "
                "to change. Put it after an earlier station."
            )
    where = f"the buffer after {shown(stations[0])}"
    places = check_list(given["places"], f"The places of {where}, a size for each,")
    check_whole(len(places), f"The number of places in {where}", least=0, most=MAX_PLACES)
    sizes = (check_whole(size, f"A place's size in {where}", 0, MAX_SIZE) for size in places)
    return Buffer(tuple(map(str, stations)), tuple(sizes))


def check_sizes(sizes: object, products: Mapping[str, object]) -> dict[str, int]:
    given = check_mapping(sizes, "sizes", '{"J1": 2}')
    for name in given:
        if name not in products:
            raise unknown("product in sizes:", name, products)
    return {
        name: check_whole(size, f"The size of {shown(name)}", most=MAX_SIZE)
        for name, size in given.items()
    }


def build_storage(buffers: Sequence[Buffer], machines: Sequence[str], sizes: Ints) -> Storage:
    points = sorted(
        (machines.index(name), number)
        for number, buffer in enumerate(buffers)
        for name in buffer.after
    )
    if len(sizes) * len(points) > MAX_TABLE_CELLS // 25:
        raise InputError(
            f"{len(sizes):,} units and {len(points)} access stations make a plan too large to "
            "hold. Use fewer access stations, or plan in lots."
        )
    places = [buffer.sizes for buffer in buffers]
    return Storage(
        station=np.array([station for station, _ in points], dtype=np.int64),
        buffer=np.array([number for _, number in points], dtype=np.int64),
        places=np.array([size for listed in places for size in listed], dtype=np.int64),
        first_place=np.array([0, *accumulate(map(len, places))], dtype=np.int64),
        sizes=sizes,
    )
