"""Färber's experiments (2006): the hybrids, what buffers gain, and Taillard's benchmarks."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from frontier.problems.buffered_flowshop.buffer_layouts import with_buffers
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop
from frontier.solving import solve
from frontier.studies.buffered_flowshop.published import TAILLARD
from frontier.studies.buffered_flowshop.report import AUTO_JOBS, report
from frontier.studies.study import Row, Size, Study, Task, result_row

_WEIGHTS = {"makespan": 1, "setup_cost": 0.3}
_METHODS: dict[str, tuple[str, dict[str, Any]]] = {
    "A_P": ("cp", {"variant": "permutation"}),
    "A_NP": ("cp", {}),
    "A_C": ("cp-cascade", {}),
    "A_M": ("cp-multistart", {}),
    "A_MSS": ("cp-shift-swap", {}),
    "A_MJP": ("cp-positions", {}),
    "A_MSJ": ("cp-successors", {}),
    "GA": ("cascade-ga", {}),
    "auto": ("auto", {}),
    "fixed input": ("cascade-ga", {"cascades": 1}),
    "semi CLP": ("cp", {}),
    "semi GA": ("cascade-ga", {}),
    "semi auto": ("auto", {}),
}
_COUNTS = {"I22": "2=2,3=2", "C2": "2+3=2", "C3": "2+3=3", "C4": "2+3=4"}
_INTERMEDIATE = {
    "300": "2=1x3,3=2x3",
    "111": "2=1x2,3=1x1+1x3",
    "102": "2=1x1,3=1x1+1x3",
    "012": "2=1x1,3=1x1+1x2",
}
_CENTRALISED = {name: "2+3={}x3+{}x2+{}x1".format(*name) for name in _INTERMEDIATE}


class _Design(NamedTuple):
    model_jobs: tuple[int, ...]
    model_seconds: float
    base_jobs: tuple[int, ...]
    long_line_jobs: tuple[int, ...]
    range_jobs: tuple[int, ...]
    watson_jobs: tuple[int, ...]
    seeds: int
    benchmarks: tuple[str, ...]
    benchmark_seeds: int
    auto_seconds: float


_DESIGNS = {
    "quick": _Design((4,), 2, (10,), (10,), (10,), (20,), 1, tuple(TAILLARD)[:3], 1, 1),
    "default": _Design(
        (4, 6, 8, 10), 4, (10, 30, 50, 100), (10, 30), (10, 30), (20, 50), 2, tuple(TAILLARD), 1, 1
    ),
    "full": _Design(
        tuple(range(4, 11)),
        600,
        tuple(range(10, 101, 10)),
        tuple(range(5, 51, 5)),
        tuple(range(10, 91, 10)),
        (20, 50, 100, 200),
        8,
        tuple(TAILLARD),
        8,
        10,
    ),
}


def run_method(jobs: int, method: str, seconds: float) -> list[Row]:
    fixed = method.startswith(("fixed", "semi"))
    problem = BufferedFlowShop.generate(
        family="clp", jobs=jobs, seed=jobs, buffers="I333", sizes=True, fixed_start=fixed
    )
    algorithm, settings = _METHODS[method]
    limit = None if algorithm == "cascade-ga" else seconds
    result = solve(problem, algorithm, weights=_WEIGHTS, time_limit=limit, settings=settings)
    return [{"part": "hybrids", "jobs": jobs, "method": method, **result_row(result)}]


def run_layouts(
    case: str,
    options: dict[str, Any],
    layouts: dict[str, str],
    weights: dict[str, float],
    auto_seconds: float | None,
) -> list[Row]:
    """Each layout against the same search without buffers: the first cascade, or auto."""
    problem, rows = BufferedFlowShop.generate(**options), []
    about = {"part": "gains", "case": case, "jobs": options["jobs"]}
    limits = {"cascade-ga": None} | ({"auto": auto_seconds} if auto_seconds else {})
    for algorithm, limit in limits.items():
        search = partial(
            solve, algorithm=algorithm, weights=weights, time_limit=limit, seed=options["seed"]
        )
        before = result_row(search(with_buffers(problem, "none")))["weighted"]
        for name, layout in layouts.items():
            row = result_row(search(with_buffers(problem, layout)))
            rows.append(
                {**about, "layout": name, "gain": 100 * (1 - row["weighted"] / before), **row}
            )
    return rows


def run_benchmark(name: str, seeds: int, seconds: float) -> list[Row]:
    jobs, machines, seed, best = TAILLARD[name]
    problem = BufferedFlowShop.generate(family="taillard", jobs=jobs, machines=machines, seed=seed)
    runs = [("auto", solve(problem, objectives="makespan", time_limit=seconds))]
    for seed in range(seeds):
        for layout in ("none", "I3", "C3", "I22"):
            shop = with_buffers(problem, layout)
            runs.append((layout, solve(shop, "cascade-ga", objectives="makespan", seed=seed)))
    about = {"part": "taillard", "instance": name, "jobs": jobs, "machines": machines}
    return [
        {
            **about,
            "layout": layout,
            "gap": 100 * (result.points[0].values["makespan"] / best - 1),
            **result_row(result),
        }
        for layout, result in runs
    ]


_Case = tuple[str, dict[str, Any], dict[str, str], dict[str, float]]


def _cases(design: _Design) -> Iterator[_Case]:
    for jobs in design.base_jobs:
        yield "static", {"jobs": jobs}, _COUNTS, _WEIGHTS
        yield "semi-dynamic", {"jobs": jobs, "fixed_start": True}, _COUNTS, _WEIGHTS
        yield "paced", {"jobs": jobs, "family": "paced"}, _COUNTS, {"setup_cost": 0.3}
        yield "intermediate", {"jobs": jobs, "sizes": True}, _INTERMEDIATE, _WEIGHTS
        yield "centralised", {"jobs": jobs, "sizes": True}, _CENTRALISED, _WEIGHTS
    for jobs in design.long_line_jobs:
        options: dict[str, Any] = {"jobs": jobs, "family": "setups"}
        yield "30 stations", options, {"no setup costs": "6=2,20=2"}, {"makespan": 1}
        yield "30 stations", options, {"setup costs": "6=2,20=2"}, _WEIGHTS
    for jobs in design.range_jobs:
        for half in (4, 8, 12):
            options = {"jobs": jobs, "family": "range", "half_range": half}
            yield "range", options, {f"{20 - half} to {20 + half}": "7=2,14=2"}, _WEIGHTS
    for jobs in design.watson_jobs:
        for case, setups in (("Watson", False), ("Watson, setups", True)):
            options = {"jobs": jobs, "family": "watson", "setups": setups}
            yield case, options, {f"{jobs} jobs": "I3" if jobs <= 50 else "C3"}, _WEIGHTS


def tasks(size: Size) -> list[Task]:
    design = _DESIGNS[size]
    listed = [
        Task(
            f"{method}, {jobs} jobs",
            run_method,
            {"jobs": jobs, "method": method, "seconds": design.model_seconds},
        )
        for jobs in design.model_jobs
        for method in _METHODS
    ]
    listed += [
        Task(
            f"{case}, {next(iter(layouts))}, {options['jobs']} jobs, seed {seed}",
            run_layouts,
            {
                "case": case,
                "options": options | {"seed": seed},
                "layouts": layouts,
                "weights": weights,
                "auto_seconds": design.auto_seconds / 3
                if len(layouts) > 1 and options["jobs"] <= AUTO_JOBS
                else None,
            },
        )
        for case, options, layouts, weights in _cases(design)
        for seed in range(design.seeds)
    ]
    arguments = {"seeds": design.benchmark_seeds, "seconds": design.auto_seconds}
    return listed + [
        Task(name, run_benchmark, {"name": name, **arguments}) for name in design.benchmarks
    ]


STUDY = Study("buffered-flowshop", tasks, report)
