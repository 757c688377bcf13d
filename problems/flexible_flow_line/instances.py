"""Kurz's two instance generators. Each gives the arguments of a `FlexibleFlowLine`."""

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


def check_range(text: object, what: str, least: int) -> tuple[int, int]:
    """Whole numbers such as "12-24", or one number for both ends."""
    ends = [end.strip() for end in str(text).split("-")]
    if len(ends) > 2 or not all(end.isdecimal() and len(end) < 10 for end in ends):
        raise InputError(f"{what} is {shown(text)}, but it must be a range such as 12-24.")
    low = check_whole(int(ends[0]), f"The low end of {what}", least)
    return low, check_whole(int(ends[-1]), f"The high end of {what}", low)
