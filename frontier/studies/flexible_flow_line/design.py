"""Kurz's comparisons of heuristics for one stage and for several (PhD thesis, Arizona, 2001)."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from frontier.problems.flexible_flow_line.problem import FlexibleFlowLine
from frontier.solving import solve
from frontier.studies.flexible_flow_line.published import (
    BACKWARD_READINGS,
    ESTIMATES,
    MULTI_STAGE,
    SINGLE_STAGE,
    SPTCH_BY_SKIP,
    VARIANTS,
)
from frontier.studies.flexible_flow_line.report import report
from frontier.studies.study import Row, Size, Study, Task, result_row

_SETTINGS: dict[str, dict[str, Any]] = {
    "auto": {"rounds": 4},
    "mean": {"setup_estimate": "mean"},
    "maximum": {"setup_estimate": "maximum"},
    "due 0": {"skipping_due": "zero"},
    "not retimed": {"skipping_due": "zero"},
}
_MOST_JOBS_TO_PROVE = 6
# Instances of each scenario, and how many scenarios are drawn (None for all).
_Sizes: TypeAlias = dict[Size, tuple[int, int | None]]
_SIX_JOBS: _Sizes = {"quick": (1, None), "default": (10, None), "full": (10, None)}
_MORE_JOBS: _Sizes = {"quick": (1, 12), "default": (1, None), "full": (10, None)}
_SEVERAL_STAGES: _Sizes = {"quick": (1, 16), "default": (1, 228), "full": (10, None)}
_SKIPPING: _Sizes = {"quick": (3, None), "default": (10, None), "full": (10, None)}


def single_stage_scenarios() -> list[dict[str, Any]]:
    factors = {
        "release": (False, True),
        "spread": (0.06, 0.6),
        "mean_processing": (450, 4500),
        "symmetric": (True, False),
        "setup_deviation": (37.5, 75),
    }
    return [
        {"generator": "single-stage", "jobs": machines * each, "machines": machines}
        | dict(zip(factors, levels, strict=True))
        for machines, each, *levels in product((2, 10), (3, 10), *factors.values())
    ]


def multi_stage_scenarios() -> list[dict[str, Any]]:
    factors: dict[str, Sequence[Any]] = {
        "setups": ("12-24", "54-66"),
        "skip": (0, 0.05, 0.4),
        "processing": ("50-70", "20-100"),
        "stages": (2, 4, 8),
    }
    shops = ((1, False), (2, False), (10, False), (4, True), (10, True))
    return [
        {"jobs": jobs, "machines": min(machines, jobs), "varied_machines": varied}
        | dict(zip(factors, levels, strict=True))
        for jobs, (machines, varied) in product((6, 20, 30, 100), shops)
        if varied or machines <= jobs
        for levels in product(*factors.values())
    ]


def tasks(size: Size) -> list[Task]:
    single = single_stage_scenarios()
    two_machines = {"jobs": 100, "stages": 2, "machines": 1, "processing": "50-70"}
    groups = [
        ("one stage", [one for one in single if one["jobs"] <= _MOST_JOBS_TO_PROVE], _SIX_JOBS),
        ("one stage", [one for one in single if one["jobs"] > _MOST_JOBS_TO_PROVE], _MORE_JOBS),
        ("several stages", multi_stage_scenarios(), _SEVERAL_STAGES),
        ("skipping", [two_machines | {"skip": skip} for skip in SPTCH_BY_SKIP], _SKIPPING),
    ]
    listed = []
    for group, (part, scenarios, sizes) in enumerate(groups):
        instances, drawn = sizes[size]
        chosen = np.random.default_rng(0).permutation(len(scenarios))[:drawn]
        for number in sorted(chosen.tolist()):
            first = 100_000 * group + 100 * number
            seeds = list(range(first, first + instances))
            arguments = {"part": part, "options": scenarios[number], "seeds": seeds}
            listed.append(Task(f"{part.replace(' ', '-')}-{first}", run_scenario, arguments))
    return listed


def run_scenario(part: str, options: Mapping[str, Any], seeds: Sequence[int]) -> list[Row]:
    rows = []
    for seed in seeds:
        problem = FlexibleFlowLine.generate(seed=seed, **options)
        facts = {"part": part, "instance": seed, **options, **problem.facts()}
        for name in _runs(part, options):
            algorithm, settings = (
                name.partition(",")[0],
                _SETTINGS.get(name.rpartition(", ")[2], {}),
            )
            result = solve(problem, algorithm, objectives="makespan", seed=seed, settings=settings)
            row = facts | result_row(result) | {"algorithm": name}
            if "bottleneck" in result.details:
                row["bottleneck_is_first"] = result.details["bottleneck"] == problem.stages[0].name
            if name.endswith("not retimed"):
                row["makespan"] = result.details["backward_length"]
            rows.append(row)
    return rows


def _runs(part: str, options: Mapping[str, Any]) -> list[str]:
    """An algorithm's name, and after a comma a key of `_SETTINGS`."""
    if part == "skipping":
        return ["sptch"]
    if part == "several stages":
        return [*MULTI_STAGE, *VARIANTS, *BACKWARD_READINGS[1:], "auto"]
    estimates = (name for names in ESTIMATES.values() for name in names[1:])
    published = SINGLE_STAGE[2:] if options["release"] else (*SINGLE_STAGE, *estimates)
    return [*published, "enumeration" if options["jobs"] <= _MOST_JOBS_TO_PROVE else "auto"]


STUDY = Study("flexible-flow-line", tasks, report, design=2)
