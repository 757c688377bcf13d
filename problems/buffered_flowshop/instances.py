"""Instances from Färber (2006): his worked example, and the random families of his studies."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from frontier.core.arrays import Ints
from frontier.core.errors import InputError, shown, unknown
from frontier.core.limits import MAX_MACHINES, MAX_PRODUCTS, MAX_TABLE_CELLS, MAX_UNITS
from frontier.problems.checks import check_time, check_whole
from frontier.problems.flowshop.instances import taillard_times
from frontier.problems.instances import random_demand, seeded

Family: TypeAlias = Literal[
    "base", "clp", "fixed-order", "setups", "range", "paced", "taillard", "watson"
]


class _Recipe(NamedTuple):
    machines: int
    processing: tuple[int, int]
    access: tuple[int, ...]
    places: int
    setups: bool = True
    setup_times: tuple[int, int] = (1, 5)


_RECIPES = {
    "base": _Recipe(5, (0, 20), (2, 3), 2),
    "clp": _Recipe(10, (1, 100), (3, 5, 8), 1),
    "fixed-order": _Recipe(5, (1, 20), (3,), 2),
    "setups": _Recipe(30, (0, 20), (6, 20), 2),
    "range": _Recipe(20, (12, 28), (7, 14), 2),
    "paced": _Recipe(5, (10, 10), (2, 3), 2, setup_times=(3, 3)),
    "taillard": _Recipe(5, (1, 99), (), 3, setups=False),
    "watson": _Recipe(20, (1, 99), (), 3, setups=False),
}
_SETUP_COSTS = (2, 8)
_TA001_SEED = 873654221

# Tables A.1 and A.2: for each station four rows, from job 1 to 4, with a digit for each next job.
_EXAMPLE_COSTS = """
    4625 4666 2464 8473  7376 6753 3743 5663  4573 7573 4575 6222  8332 8328 4737 3325
    7345 7633 2223 2557  6276 3338 8535 4646  6863 3266 4867 4646  7553 3325 5532 4664
    5555 4625 2342 6625  5746 5667 6778 2623
"""
_EXAMPLE_SETUPS = """
    3243 2454 3344 4433  5215 3143 1132 2225  4433 3433 2124 3242  2154 4553 3224 4343
    2424 2322 2443 4451  4142 2233 2313 1433  5144 3254 4543 5421  3432 3445 4353 2332
    4342 2424 4121 1434  1343 1334 3412 2243
"""


def draw(
    seed: int,
    family: Family,
    size: tuple[int, int | None, int | None],
    spread: tuple[int | None, float | None, int],
    **switches: bool | None,
) -> tuple[dict[str, Any], str]:
    """The keys of a random problem without buffers, and its family's layout.

    `size` is jobs, stations and models; `spread` is half range, deviation and spreading.
    """
    if family not in _RECIPES:
        raise unknown("family", family, _RECIPES)
    recipe, rng = _RECIPES[family], seeded(seed)
    jobs = check_whole(size[0], "jobs", most=MAX_PRODUCTS if size[2] is None else MAX_UNITS)
    stations = recipe.machines if size[1] is None else size[1]
    stations = check_whole(stations, "machines", least=2, most=MAX_MACHINES)
    demand = {f"J{number}": 1 for number in range(1, jobs + 1)}
    if size[2] is not None:
        models = check_whole(size[2], "models", most=min(jobs, MAX_PRODUCTS))
        demand = random_demand(rng, models, jobs)
    spreading = check_whole(spread[2], "spreading", least=0, most=100)
    processing = _processing(rng, recipe.processing, (len(demand), stations), spread)
    if family == "taillard":
        drawn = taillard_times(seed or _TA001_SEED, len(demand), stations)
        processing = np.array(list(drawn.values()))
    data: dict[str, Any] = {
        "demand": demand,
        "processing": dict(zip(demand, processing.tolist(), strict=True)),
        "machines": [f"S{number}" for number in range(1, stations + 1)],
    }
    if recipe.setups if switches["setups"] is None else switches["setups"]:
        if stations * len(demand) ** 2 > MAX_TABLE_CELLS:
            raise InputError(
                f"Setups for {len(demand):,} models on {stations} stations are more than "
                f"{MAX_TABLE_CELLS:,} numbers. Ask for fewer models or stations, or no setups."
            )
        shape, changes = (stations, len(demand), len(demand)), ~np.eye(len(demand), dtype=np.bool_)
        data["setup_costs"] = _uniform(rng, _SETUP_COSTS, shape, spreading) * changes
        data["setups"] = _uniform(rng, recipe.setup_times, shape, spreading)
        data["setups"] *= changes | (family == "paced")
    # Both are always drawn, so that asking for one does not change the other.
    shares = (rng.permutation(len(demand)) + 0.5) / len(demand)
    incoming = rng.permutation(np.repeat(list(demand), list(demand.values()))).tolist()
    if switches["sizes"]:
        sizes = _thirds(len(demand)) if not recipe.access else 1 + np.digitize(shares, (0.4, 0.7))
        data["sizes"] = dict(zip(demand, sizes.tolist(), strict=True))
    if switches["fixed_start"] or family == "fixed-order":
        data["start"] = incoming
    access = {max(1, station * stations // recipe.machines) for station in recipe.access}
    return data, ",".join(f"{station}={recipe.places}" for station in sorted(access)) or "I3"


def _processing(
    rng: np.random.Generator,
    span: tuple[int, int],
    shape: tuple[int, int],
    spread: tuple[int | None, float | None, int],
) -> Ints:
    half_range, deviation, spreading = spread
    mean = sum(span) // 2
    if half_range is not None and deviation is not None:
        raise InputError(
            f"half_range is {shown(half_range)} and deviation is {shown(deviation)}. Give one."
        )
    if deviation is not None:
        drawn = rng.normal(mean, mean * min(check_time(deviation, "deviation"), 1e6), shape)
        return np.rint(np.maximum(drawn, 0)).astype(np.int64)
    if half_range is not None:
        half_range = check_whole(half_range, "half_range", least=0, most=mean)
        span = (mean - half_range, mean + half_range)
    return _uniform(rng, span, shape, spreading)


def _uniform(
    rng: np.random.Generator, span: tuple[int, int], shape: tuple[int, ...], spreading: int
) -> Ints:
    low, high = span
    share = (rng.integers(low, high + 1, shape) - low) / max(1, high - low)
    for _ in range(spreading):
        share = (1 - np.cos(np.pi * share)) / 2
    drawn: Ints = np.rint(low + (high - low) * share).astype(np.int64)
    return drawn


def _thirds(jobs: int) -> Ints:
    """The benchmarks' sizes: thirds of 1, 2 and 3, and then 1 and 2 for what is left over."""
    return np.concatenate([np.repeat([1, 2, 3], jobs // 3), np.arange(1, jobs % 3 + 1)])


def _digits(text: str) -> Ints:
    return np.array([list(map(int, row)) for row in text.split()]).reshape(-1, 4, 4)


def examples() -> Iterator[tuple[str, str, dict[str, Any]]]:
    """The name, summary and keys of each example."""
    yield (
        "farber-example",
        "Färber's worked example: 4 jobs, 10 stations and two single buffer places.",
        {
            "machines": [f"S{number}" for number in range(1, 11)],
            "processing": {
                "J1": [19, 7, 5, 4, 26, 26, 9, 31, 25, 15],
                "J2": [50, 44, 14, 34, 36, 34, 22, 23, 33, 47],
                "J3": [47, 28, 28, 7, 2, 25, 41, 9, 36, 42],
                "J4": [32, 40, 17, 44, 49, 42, 21, 36, 17, 15],
            },
            "buffers": [{"after": ["S2"], "places": [1]}, {"after": ["S5"], "places": [1]}],
            "setups": _digits(_EXAMPLE_SETUPS),
            "setup_costs": _digits(_EXAMPLE_COSTS),
        },
    )
    models = ["City", "Coach", "School", "Shuttle"]
    # Welding changes jigs between frames; painting changes colour, which pairs other models.
    jigs = np.array([[0, 6, 1, 6], [6, 0, 6, 2], [1, 6, 0, 5], [6, 2, 5, 0]])
    colours = np.array([[0, 1, 7, 8], [2, 0, 7, 7], [9, 8, 0, 1], [8, 9, 2, 0]])
    kits = np.array([[0, 3, 4, 1], [3, 0, 1, 4], [4, 2, 0, 3], [1, 4, 3, 0]])
    yield (
        "bus-plant",
        "Eight buses of four models, with a large and a small bay shared by welding and paint.",
        {
            "demand": dict(zip(models, [3, 2, 2, 1], strict=True)),
            "machines": ["Weld", "Paint", "Trim", "Test"],
            "processing": dict(
                zip(
                    models,
                    [[14, 9, 20, 6], [22, 16, 31, 9], [9, 21, 8, 12], [6, 7, 13, 15]],
                    strict=True,
                )
            ),
            "buffers": [{"after": ["Weld", "Paint"], "places": [1, 2]}],
            "sizes": {"City": 2, "Coach": 2},
            "setups": [jigs, colours, kits, 0 * kits],
            "setup_costs": [20 * jigs, 35 * colours, 10 * kits, 0 * kits],
        },
    )
    gearboxes, _ = draw(
        1, "base", (40, None, 8), (8, None, 0), setups=True, sizes=False, fixed_start=True
    )
    yield (
        "gearbox-line",
        "40 gearboxes arrive in a fixed order; two places after turning and two after hardening.",
        gearboxes
        | {
            "machines": ["Turning", "Hobbing", "Hardening", "Grinding", "Assembly"],
            "buffers": [{"after": [name], "places": [1, 1]} for name in ("Turning", "Hardening")],
        },
    )
