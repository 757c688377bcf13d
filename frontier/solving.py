"""`solve` and `compare`: the two calls behind every interface."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from frontier.algorithms import registry
from frontier.algorithms.algorithm import AUTO_TIME_LIMIT
from frontier.core.comparison import Comparison
from frontier.core.display import ProgressBar
from frontier.core.errors import InputError, shown, unknown
from frontier.core.frozen import is_number, plain_number
from frontier.core.goal import Goal, default_objectives, goal_for, weighted_goal, with_limits
from frontier.core.problem import Problem
from frontier.core.result import Result
from frontier.core.run import Run
from frontier.core.scale import rounding_note
from frontier.core.search.supervisor import Interrupted, Progress, Supervisor
from frontier.problems.checks import check_mapping, check_whole

_LOG10_COUNTED = 7.6


def solve(
    problem: Problem,
    algorithm: str = "auto",
    *,
    objectives: Sequence[str] | str | None = None,
    weights: Mapping[str, float] | None = None,
    limits: Mapping[str, float] | None = None,
    all_levels: bool = False,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | bool | None = None,
    settings: Mapping[str, Any] | None = None,
    **more_settings: Any,
) -> Result:
    """Find a problem's frontier.

    `objectives` names one or two; `weights` minimises their weighted sum instead. `limits` admits
    only plans at or under a value of any objective. `all_levels` keeps the best point of every
    level, dominated or not. `progress` is called about ten times a second, and stops the run by
    returning True; `progress=True` shows a bar. The algorithm's settings are given as keywords, or
    together as `settings`.
    """
    goal, note = choose_goal(problem, objectives, weights, all_levels, limits)
    (seed,) = check_seeds([seed])
    plan = registry.plan(algorithm, problem, goal, {**(settings or {}), **more_settings})
    run = Run(problem, goal, seed, check_time_limit(time_limit) or plan.algorithm.time_limit)
    roundings = (rounding_note(name, problem.scale(name)) for name in goal.involved)
    for text in filter(None, (note, *roundings, *problem.caveats())):
        run.note(text)
    if reason := problem.why_infeasible():
        run.prove_infeasible(reason)
    elif floors := problem.floors():
        run.floor_objectives(floors)
    run.detail(**problem.facts())
    supervisor = Supervisor(run, algorithm, plan.settings)
    return supervisor.supervise(lambda: plan.execute(run), _callback(progress))


def compare(
    problem: Problem,
    algorithms: Sequence[str],
    *,
    seeds: int | Sequence[int] = 1,
    objectives: Sequence[str] | str | None = None,
    weights: Mapping[str, float] | None = None,
    limits: Mapping[str, float] | None = None,
    all_levels: bool = True,
    time_limit: float | None = None,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    reference: Result | None = None,
    progress: Callable[[Progress], object] | bool | None = None,
) -> Comparison:
    """Run algorithms with several seeds, and measure each run against the best frontier known.

    `seeds` is a count, from seed 0, or a list. `settings` is by algorithm. Without a `reference`,
    a small problem is enumerated, which gives percentiles, and a larger one is solved by `auto`.
    An unproven reference also takes in every better point that the runs find. Ctrl-C raises a
    KeyboardInterrupt whose `comparison` holds the runs that had finished.
    """
    goal, _ = choose_goal(problem, objectives, weights, all_levels, limits)
    names = [algorithms] if isinstance(algorithms, str) else list(algorithms)
    listed = check_seeds(seeds)
    if not names:
        raise InputError("Name at least one algorithm to compare, as in annealing,tabu.")
    settings = settings or {}
    for name in settings:
        if name not in names:
            raise unknown("algorithm in settings:", name, names)
    for name in names:  # refuse a bad request before any time is spent
        registry.plan(name, problem, goal, settings.get(name, {}))
    run = partial(
        solve,
        problem,
        objectives=objectives,
        weights=weights,
        limits=limits,
        all_levels=all_levels,
        progress=_callback(progress),
    )
    if reference is None:
        method = "enumeration" if problem.log10_solutions() <= _LOG10_COUNTED else "auto"
        reference = run(method, time_limit=max(check_time_limit(time_limit) or 0, AUTO_TIME_LIMIT))
    results = []
    try:
        for name, seed in product(names, listed):
            results.append(run(name, seed=seed, time_limit=time_limit, settings=settings.get(name)))
    except KeyboardInterrupt as stop:
        if not results:
            raise
        last = getattr(stop, "result", results[-1])
        raise Interrupted(last, Comparison.of(results, reference)) from None
    return Comparison.of(results, reference)


def choose_goal(
    problem: Problem,
    objectives: Sequence[str] | str | None = None,
    weights: Mapping[str, float] | None = None,
    all_levels: bool = False,
    limits: Mapping[str, float] | None = None,
) -> tuple[Goal, str | None]:
    """The goal that `solve` pursues, and a note if the default objectives had to change."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"{shown(problem)} is not a problem. Build one, as in Line({{'A': 2, 'B': 1}}), "
            "or load a file with frontier.read."
        )
    note = None
    if weights is not None:
        if objectives is not None:
            raise InputError("Give objectives or weights, not both: weights name their objectives.")
        goal = weighted_goal(problem, check_mapping(weights, "weights", '{"setups": 1}'))
    else:
        if objectives is None:
            objectives, note = default_objectives(problem)
        elif isinstance(objectives, str):
            objectives = [name.strip() for name in objectives.split(",")]
        goal = goal_for(problem, objectives, all_levels)
    given = check_mapping({} if limits is None else limits, "limits", '{"setups": 40}')
    return with_limits(goal, problem, given), note


def _callback(
    progress: Callable[[Progress], object] | bool | None,
) -> Callable[[Progress], object] | None:
    return progress if callable(progress) else ProgressBar() if progress else None


def check_seeds(seeds: int | Sequence[int]) -> Sequence[int]:
    """A list of seeds, or a count of them from 0."""
    if isinstance(seeds, Collection) and np.ndim(seeds) and len(seeds):
        return [check_whole(seed, "seed", least=0, most=2**63 - 1) for seed in seeds]
    return range(check_whole(seeds, "seeds", most=1_000_000))


def check_time_limit(seconds: float | None) -> float | None:
    seconds = plain_number(seconds)
    if seconds is not None and not (is_number(seconds) and 0 < seconds < math.inf):
        raise InputError(f"The time limit is {shown(seconds)}. Give a number of seconds above 0.")
    return seconds if seconds is None or type(seconds) is int else float(seconds)
