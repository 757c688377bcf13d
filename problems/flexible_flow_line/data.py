"""A line's stages, the checks of its input, and the arrays that kernels use."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from frontier.core.arrays import Genes, Ints
from frontier.core.errors import InputError, shown, unknown
from frontier.core.frozen import FrozenDict, plain
from frontier.core.limits import MAX_MACHINES
from frontier.problems.checks import (
    check_list,
    check_mapping,
    check_name,
    check_names,
    check_time,
    check_whole,
)
from frontier.problems.flowshop.data import Times

INITIAL = 0
"""The state of a machine that has made nothing yet."""


class ProblemData(NamedTuple):
    """A line in whole ticks, as kernels take it."""

    times: Ints
    """`[stage][unit]`; 0 where the unit skips the stage."""
    setups: Ints
    """`[stage][state of the machine][product that comes next]`."""
    product: Ints
    """By unit, like `state` and `release`. Units are numbered product by product."""
    state: Ints
    """The state in which each unit leaves a machine."""
    release: Ints
    ready: Ints
    """By stage, like `machines`."""
    machines: Ints
    offsets: Ints
    """Where each stage begins in the genes, and where the last one ends."""
    demand: Ints


def visitors(data: ProblemData, stage: int) -> Genes:
    """The units that do not skip a stage."""
    return np.flatnonzero(data.times[stage]).astype(np.int32)


@dataclass(frozen=True)
class Stage:
    name: str
    machines: int
    ready: float = 0
    """When its machines become free."""

    def machine_names(self) -> list[str]:
        return [f"{self.name} M{number}" for number in range(1, self.machines + 1)]


def check_stages(stages: object) -> tuple[Stage, ...]:
    """Each stage is a mapping of name, machines and ready, or just its number of machines."""
    listed = check_list(stages, "stages")
    checked = tuple(_check_stage(stage, number) for number, stage in enumerate(listed, 1))
    check_names([stage.name for stage in checked], "stage", MAX_MACHINES)
    return checked


def _check_stage(stage: Any, number: int) -> Stage:
    given = {"machines": stage} if isinstance(stage, Real) else stage
    given = plain(given) if isinstance(given, Stage) else given
    given = check_mapping(given, f"Stage {number}", '{"name": "Press", "machines": 2}')
    for key in given:
        if key not in Stage.__dataclass_fields__:
            raise unknown(f"key in stage {number}:", key, Stage.__dataclass_fields__)
    name = check_name(given.get("name", f"S{number}"), "stage")
    if "machines" not in given:
        raise InputError(f'Stage {shown(name)} has no machines. Add a number, as in "machines": 2.')
    where = f"at stage {shown(name)}"
    return Stage(
        name,
        check_whole(given["machines"], f"The number of machines {where}", most=MAX_MACHINES),
        check_time(given.get("ready", 0), f"The ready time {where}"),
    )


def refuse_idle_jobs(times: Times) -> None:
    for name in times.demand:
        if not any(times.processing[name]):
            raise InputError(
                f"The job {shown(name)} skips every stage: all its processing times are 0. "
                "Give it a time at one stage at least, or remove it."
            )


def check_release(release: object, times: Times) -> FrozenDict[float] | None:
    if release is None:
        return None
    given: Mapping[Any, Any] = check_mapping(release, "release", '{"J1": 5}')
    for name in given:
        if name not in times.processing:
            raise unknown("job in release:", name, times.processing)
    return FrozenDict(
        (name, check_time(date, f"The release date of {shown(name)}"))
        for name, date in given.items()
    )
