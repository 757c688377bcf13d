"""Your own experiment: problems × algorithms × settings × seeds."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from frontier.algorithms import registry
from frontier.core.errors import InputError, shown, unknown
from frontier.core.frozen import plain
from frontier.core.measures import MEASURES, measure
from frontier.core.problem import Problem
from frontier.core.result import Point
from frontier.problems.checks import check_mapping, check_name
from frontier.solving import check_seeds, check_time_limit, choose_goal, solve
from frontier.studies.figures import boxes
from frontier.studies.study import Row, Section, Size, Study, Task, measures_row, result_row


def experiment(
    problems: Mapping[str, Problem],
    algorithms: Sequence[str],
    *,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    seeds: int | Sequence[int] = 1,
    objectives: Sequence[str] | None = None,
    weights: Mapping[str, float] | None = None,
    limits: Mapping[str, float] | None = None,
    all_levels: bool = False,
    time_limit: float | None = None,
    reference: str = "auto",
    reference_time_limit: float = 30,
    name: str = "experiment",
) -> Study:
    """Describe an experiment for `run_study`.

    `settings` is by algorithm; a list of values tries each, in every combination. Each problem is
    also solved once by `reference`, and every run is measured against that frontier.
    """
    if not problems or not algorithms or isinstance(algorithms, str):
        raise InputError("An experiment needs at least one problem, and a list of algorithms.")
    settings = settings or {}
    for owner in settings:
        if owner not in algorithms:
            raise unknown("algorithm in settings:", owner, algorithms)
    variants = [(each, chosen) for each in algorithms for chosen in _grid(settings.get(each, {}))]
    goal_options = plain({"objectives": objectives, "weights": weights, "all_levels": all_levels})
    if limits:  # a stored task has no such key unless it has limits
        goal_options["limits"] = plain(limits)
    check_time_limit(time_limit)
    check_time_limit(reference_time_limit)
    tasks = {}
    for label, problem in check_mapping(problems, "problems", '{"day": problem}').items():
        goal, _ = choose_goal(problem, objectives, weights, all_levels, limits)
        # The digest lets a stored study notice that a problem's data has changed.
        digest = hashlib.sha256(json.dumps(problem.to_dict(), default=repr).encode()).hexdigest()
        shared = {"label": check_name(label, "problem"), "digest": digest}
        options = goal_options | {"algorithm": reference, "time_limit": reference_time_limit}
        registry.plan(reference, problem, goal, {})
        first = Task(f"{label}/reference", partial(_run, problem), shared | {"options": options})
        tasks[first.key] = first
        for (algorithm, chosen), seed in product(variants, check_seeds(seeds)):
            registry.plan(algorithm, problem, goal, chosen)
            key = f"{label}/{algorithm}/{_describe(chosen)}/{seed}"
            options = goal_options | {"algorithm": algorithm, "time_limit": time_limit}
            options |= {"settings": chosen, "seed": seed}
            tasks[key] = Task(key, first.function, shared | {"options": options}, needs=first.key)
    return Study(check_name(name, "study"), partial(_tasks, tuple(tasks.values())), _report)


def _tasks(tasks: Sequence[Task], size: Size) -> Sequence[Task]:
    if size != "default":
        raise InputError(f"Your own experiment has one size. Leave out --{size}.")
    return tasks


def _grid(settings: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    given = check_mapping(settings, "An algorithm's settings", '{"iterations": [10, 100]}')
    lists = [value if isinstance(value, list | tuple) else [value] for value in given.values()]
    if not all(lists):
        raise InputError(f"The settings {shown(dict(given))} hold an empty list. Give a value.")
    return (dict(zip(given, plain(values), strict=True)) for values in product(*lists))


def _describe(settings: Mapping[str, Any]) -> str:
    return " ".join(f"{key}={value}" for key, value in settings.items())


def _run(
    problem: Problem,
    label: str,
    digest: str,
    options: Mapping[str, Any],
    needed: Sequence[Row] | None = None,
) -> list[Row]:
    result = solve(problem, **options)
    row = {
        "problem": label,
        "role": "run" if needed else "reference",
        "algorithm": result.algorithm,
        "settings": _describe(options.get("settings", {})),
        **result_row(result),
        **{f"{name}_limit": most for name, most in result.limits.items()},
    }
    if not needed:
        frontier = [[dict(point.values), point.efficient] for point in result.points]
        return [row | {"_frontier": frontier}]
    (stored,) = needed
    points = tuple(Point(values, {}, efficient) for values, efficient in stored["_frontier"])
    reference = replace(result, points=points, status=stored["status"], census=None)
    measures = measures_row(measure(result, reference))
    return [row | {key: value for key, value in measures.items() if key != "percentile"}]


def _report(rows: Any, size: Size) -> list[Section]:
    references, runs = rows[rows.role == "reference"], rows[rows.role == "run"]
    runs = runs.assign(variant=(runs.algorithm + " " + runs.settings).str.strip())
    columns = [name for name in (*MEASURES, "seconds") if name in runs]
    runs = runs.astype(dict.fromkeys(columns, float))

    def means(*keys: str) -> Any:
        return runs.groupby(list(keys), sort=False)[columns].mean().reset_index()

    unproven = references[references.status == "feasible"].problem.tolist()
    caveat = (
        f"The reference is not proven for {', '.join(unproven)}, so a run may beat it."
        if unproven
        else "Every reference with a plan is proven."
        if (references.points == 0).any()
        else "Every reference is proven."
    )
    for label, status in references[references.points == 0][["problem", "status"]].to_numpy():
        caveat += f" {label} is {status}: its reference has no plan, so it has no measures."
    if missing := int((runs.points == 0).sum()):
        caveat += f" {missing} of {len(runs)} runs found no plan; the distances leave them out."
    figures = {
        title: boxes(runs, "variant", column, title)
        for column, title in (("hypervolume_ratio", "Hypervolume ratio"), ("seconds", "Seconds"))
    }
    return [
        Section("Means by algorithm", f"Ratios are fractions. {caveat}", means("variant")),
        Section("Means by problem", table=means("problem", "variant")),
        *(Section(title, figure=figure) for title, figure in figures.items()),
    ]
