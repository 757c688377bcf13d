"""Taillard's instances, random times, and the examples."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.errors import InputError, shown
from frontier.core.limits import MAX_MACHINES, MAX_PRODUCTS, MAX_TABLE_CELLS
from frontier.problems.checks import check_demand, check_names, check_whole
from frontier.problems.instances import product_names, seeded

_MODULUS = 2**31 - 1
_MULTIPLIER = 16807


def taillard_times(seed: int, jobs: int, machines: int) -> dict[str, list[int]]:
    """The times of J1, J2, ... by Taillard (European Journal of Operational Research 64(2), 1993).

    Seed 873654221 with 20 jobs on 5 machines is ta001.
    """
    state = check_whole(seed, "seed", most=_MODULUS - 1)
    jobs = check_whole(jobs, "jobs", most=MAX_PRODUCTS)
    times: dict[str, list[int]] = {f"J{number}": [] for number in range(1, jobs + 1)}
    for _ in range(check_whole(machines, "machines", most=MAX_MACHINES)):
        for row in times.values():
            state = state * _MULTIPLIER % _MODULUS
            row.append(1 + 99 * state // _MODULUS)
    return times


def random_processing(
    rng: np.random.Generator, products: Sequence[str], machines: int
) -> Mapping[str, list[int]]:
    """Times drawn from 1 to 99."""
    drawn = rng.integers(1, 100, (len(products), machines)).tolist()
    return dict(zip(products, drawn, strict=True))


def random_setups(rng: np.random.Generator, products: int, machines: int, most: int = 99) -> Ints:
    """A table `[machine][from][to]` drawn from 1 to `most`, with no setup within a run."""
    if machines * products**2 > MAX_TABLE_CELLS:
        raise InputError(
            f"Setups for {products:,} products on {machines:,} machines are more than "
            f"{MAX_TABLE_CELLS:,} numbers. Ask for fewer products or machines, or no setups."
        )
    table = rng.integers(1, most + 1, (machines, products, products))
    table[:, np.arange(products), np.arange(products)] = 0
    return table


def read_demand(text: str) -> Mapping[str, int]:
    """From "6,6,6" or "A=6,B=6"."""
    items = [item.strip() for item in str(text).split(",")]
    names = product_names(len(items))
    if any("=" in item for item in items):
        names = [item.rpartition("=")[0].strip() for item in items]
    counts = [item.rpartition("=")[2].strip() for item in items]
    if not all(names) or not all(count.isdecimal() and len(count) < 19 for count in counts):
        raise InputError(f"demand is {shown(text)}. Write it as 6,4,2 or as A=6,B=4,C=2.")
    products = check_names(names, "product", MAX_PRODUCTS)
    return check_demand(dict(zip(products, map(int, counts), strict=True)))


def cabinet_shop() -> dict[str, Any]:
    return {
        "demand": {"Base": 8, "Wall": 6, "Tall": 3, "Corner": 3},
        "processing": {
            "Base": [12, 18, 15],
            "Wall": [9, 11, 17],
            "Tall": [24, 20, 28],
            "Corner": [21, 27, 14],
        },
        "machines": ["Saw", "Edge bander", "Drill"],
        "setups": [
            [[0, 6, 9, 12], [5, 0, 11, 10], [8, 10, 0, 14], [11, 9, 13, 0]],
            [[0, 4, 7, 5], [4, 0, 8, 6], [6, 7, 0, 9], [5, 6, 10, 0]],
            [[0, 10, 14, 8], [9, 0, 12, 15], [13, 11, 0, 16], [7, 14, 17, 0]],
        ],
    }


def board_assembly() -> dict[str, Any]:
    boards = {"Controller": 64, "Sensor": 48, "Display": 36, "Power": 28, "Radio": 16, "Hub": 8}
    minutes: list[list[float]] = [
        [2, 6.5, 4, 3, 5],
        [1.5, 2.5, 4, 2, 3],
        [2, 4, 4.5, 5.5, 4],
        [2.5, 3, 6, 2.5, 6.5],
        [1.5, 7, 4, 4.5, 8],
        [3, 9, 5, 6, 7],
    ]
    return {
        "demand": boards,
        "processing": dict(zip(boards, minutes, strict=True)),
        "machines": ["Printer", "Placer", "Oven", "Inspection", "Test"],
        "setups": random_setups(seeded(1), len(boards), 5, most=12),
    }
