"""Kurz's two generators, and the examples. Each gives the arguments of a `FlexibleFlowLine`."""

import math
from typing import Any

import numpy as np

from frontier.core.arrays import Floats
from frontier.core.errors import InputError, shown
from frontier.core.limits import MAX_MACHINES, MAX_PRODUCTS, MAX_TABLE_CELLS
from frontier.problems.checks import check_time, check_whole

_MEAN_SETUP = 450


def job_names(jobs: int, stages: int = 1) -> list[str]:
    jobs = check_whole(jobs, "jobs", most=MAX_PRODUCTS)
    if stages * jobs**2 > MAX_TABLE_CELLS:
        raise InputError(
            f"Setups for {jobs:,} jobs at {stages:,} stages are more than {MAX_TABLE_CELLS:,} "
            "numbers. Ask for fewer jobs or stages."
        )
    return [f"J{number}" for number in range(1, jobs + 1)]


def longest_setups(setups: Floats) -> Floats:
    """The initial setups of the one-stage problem: each job's longest setup after another."""
    others = ~np.eye(len(setups), dtype=np.bool_)
    longest: Floats = setups.max(axis=0, where=others, initial=0)
    return longest


def one_stage(
    rng: np.random.Generator,
    names: list[str],
    machines: int,
    *,
    times: tuple[float, float],
    setup_deviation: float,
    symmetric: bool,
    release: bool,
) -> dict[str, Any]:
    """Uniform times with two decimals; setups have a mean of 450."""
    jobs, reach = len(names), math.sqrt(3) * check_time(setup_deviation, "setup_deviation")
    if reach > _MEAN_SETUP:
        raise InputError(
            f"setup_deviation is {shown(setup_deviation)}, which gives negative setups. "
            "It can be at most 259."
        )
    processing = np.maximum(0.01, rng.uniform(*times, (jobs, 1)).round(2))
    setups = rng.uniform(_MEAN_SETUP - reach, _MEAN_SETUP + reach, (jobs, jobs)).round(2)
    if symmetric:
        setups = np.triu(setups) + np.triu(setups).T
    np.fill_diagonal(setups, 0)
    horizon = max(0, jobs / machines - 1) * (sum(times) / 2 + _MEAN_SETUP)
    dates = rng.uniform(0, horizon, jobs)
    dates = (dates - dates.min()).round(2)
    return {
        "stages": [machines],
        "processing": dict(zip(names, processing.tolist(), strict=True)),
        "setups": [setups],
        "initial_setups": [longest_setups(setups)],
        "release": dict(zip(names, dates.tolist(), strict=True)) if release else None,
    }


def machine_counts(rng: np.random.Generator, stages: int, most: int, varied: bool) -> list[int]:
    """`most` at every stage, or draws from 1 to `most` that are not all equal."""
    counts = [check_whole(most, "machines", most=MAX_MACHINES)] * stages
    while varied and stages > 1 and most > 1 and len(set(counts)) == 1:
        counts = rng.integers(1, most + 1, stages).tolist()
    return counts


def several_stages(
    rng: np.random.Generator,
    names: list[str],
    machines: list[int],
    *,
    times: tuple[int, int],
    setups: tuple[int, int],
    skip: float,
) -> dict[str, Any]:
    """Uniform whole times. A job that would skip every stage is drawn again."""
    jobs, stages = len(names), len(machines)
    if check_time(skip, "skip") > 0.99:
        raise InputError(f"skip is {shown(skip)}, but it is a chance from 0 to 0.99.")
    visits = np.zeros((jobs, stages), dtype=np.bool_)
    while (idle := ~visits.any(axis=1)).any():
        visits[idle] = rng.random((idle.sum(), stages)) >= skip
    processing = rng.integers(*times, (jobs, stages), endpoint=True) * visits
    drawn = rng.integers(*setups, (stages, jobs + 1, jobs), endpoint=True)
    drawn[:, np.arange(1, jobs + 1), np.arange(jobs)] = 0
    return {
        "stages": machines,
        "processing": dict(zip(names, processing.tolist(), strict=True)),
        "setups": drawn[:, 1:] if setups[1] else None,
        "initial_setups": drawn[:, 0] if setups[1] else None,
    }


def range_around(mean: float, spread: float) -> tuple[float, float]:
    mean = check_time(mean, "mean_processing")
    if check_time(spread, "spread") > 1:
        raise InputError(f"spread is {shown(spread)}, but it is a share from 0 to 1.")
    return mean * (1 - spread), mean * (1 + spread)


def check_range(text: object, what: str, least: int) -> tuple[int, int]:
    """Whole numbers such as "12-24", or one number for both ends."""
    ends = [end.strip() for end in str(text).split("-")]
    if len(ends) > 2 or not all(end.isdecimal() and len(end) < 10 for end in ends):
        raise InputError(f"{what} is {shown(text)}, but it must be a range such as 12-24.")
    low = check_whole(int(ends[0]), f"The low end of {what}", least)
    return low, check_whole(int(ends[-1]), f"The high end of {what}", low)


def electronics_line() -> dict[str, Any]:
    placement = [[0, 14, 22, 18], [12, 0, 9, 20], [24, 10, 0, 16], [17, 21, 13, 0]]
    soldering = [[0, 4, 11, 4], [4, 0, 11, 3], [8, 8, 0, 8], [4, 3, 11, 0]]
    testing = [[0, 6, 6, 0], [6, 0, 5, 0], [7, 5, 0, 0], [0, 0, 0, 0]]
    return {
        "stages": [
            {"name": "Placement", "machines": 2},
            {"name": "Soldering", "machines": 1},
            {"name": "Testing", "machines": 2},
        ],
        "processing": {
            "Controller": [34, 12, 30],
            "Display": [22, 9, 26],
            "Power": [28, 16, 18],
            "Sensor": [15, 7, 0],
        },
        "demand": {"Controller": 2, "Display": 2, "Power": 1, "Sensor": 2},
        "setups": [placement, soldering, testing],
        "initial_setups": [[10, 10, 10, 10], [5, 5, 5, 5], [4, 4, 4, 0]],
        "release": {"Power": 20},
    }


def dye_house() -> dict[str, Any]:
    """Going to a lighter shade takes a long wash; going darker, a rinse."""
    shades = np.arange(6)
    lighter = shades[:, np.newaxis] - shades
    washes = np.where(lighter > 0, 15 + 9 * lighter, -4 * lighter)
    return {
        "stages": [
            {"name": "Bleaching", "machines": 2},
            {"name": "Dyeing", "machines": 4},
            {"name": "Drying", "machines": 2, "ready": 60},
            {"name": "Finishing", "machines": 2},
        ],
        "processing": {
            "White": [50, 0, 30, 25],
            "Yellow": [40, 70, 30, 20],
            "Red": [30, 90, 35, 30],
            "Green": [30, 85, 30, 0],
            "Navy": [0, 110, 40, 35],
            "Black": [0, 130, 40, 35],
        },
        "demand": {"White": 6, "Yellow": 3, "Red": 4, "Green": 3, "Navy": 5, "Black": 3},
        "setups": [0 * washes, washes, washes // 4, 8 * (lighter != 0)],
    }


def kurz_four_stages() -> dict[str, Any]:
    """The worked example with four stages in Kurz (2001)."""
    times = np.array(
        [
            [0, 63, 62, 54, 53, 0],
            [70, 73, 0, 0, 52, 57],
            [73, 71, 0, 57, 0, 0],
            [70, 64, 0, 0, 0, 63],
        ]
    )
    among_visitors = [
        [[3, 2, 0, 4], [0, 15, 15, 19], [23, 0, 15, 15], [17, 22, 0, 20], [18, 16, 20, 0]],
        [[4, 4, 8, 7], [0, 4, 8, 7], [0, 0, 6, 0], [19, 13, 0, 16], [16, 17, 20, 0]],
        [[3, 2, 3], [0, 4, 5], [5, 0, 6], [20, 19, 0]],
        [[0, 3, 5], [0, 4, 1], [4, 0, 2], [18, 21, 0]],
    ]
    setups = np.zeros((4, 7, 6))
    for table, row, given in zip(setups, times, among_visitors, strict=True):
        jobs = np.flatnonzero(row)
        table[np.ix_(np.append(0, jobs + 1), jobs)] = given
    return {
        "stages": [{"machines": 2, "ready": ready} for ready in (20, 36, 56, 74)],
        "processing": {f"J{job}": row for job, row in enumerate(times.T.tolist(), 1)},
        "setups": setups[:, 1:],
        "initial_setups": setups[:, 0],
    }


EXAMPLES = (
    (
        "electronics-line",
        "Seven boards through placement, soldering and testing.",
        electronics_line,
    ),
    (
        "dye-house",
        "24 lots in six shades on ten machines, where a lighter shade needs a wash.",
        dye_house,
    ),
    (
        "kurz-four-stages",
        "Six jobs that skip stages, the worked example of Kurz (2001).",
        kurz_four_stages,
    ),
)
