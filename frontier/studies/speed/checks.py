"""The measurements of the speed study. Each gives a row: a figure in words, and if it is met."""

import csv
import os
import subprocess
import sys
import time
from bisect import bisect_right
from pathlib import Path
from statistics import fmean, median
from typing import Any

import moocore
import numpy as np
import psutil

from frontier.core.goal import goal_for
from frontier.core.problem import Problem
from frontier.core.result import Result
from frontier.core.run import Run
from frontier.core.search.supervisor import Progress
from frontier.problems.flexible_flow_line.problem import FlexibleFlowLine
from frontier.problems.sequences.problem import SequenceProblem
from frontier.solving import solve
from frontier.studies.experiment_file import described_problem
from frontier.studies.speed import baselines
from frontier.studies.study import Row, result_row

Keys = dict[str, Any]


def data_folder() -> Path | None:
    folder = os.environ.get("FRONTIER_DATA")
    return Path(folder) if folder and Path(folder).is_dir() else None


def proof(problem: Keys, seconds: float, seed: int, **options: Any) -> Row:
    result = solve(_load(problem), time_limit=2 * seconds + 1, seed=seed, **options)
    proven = result.status == "optimal"
    words = f"proven in {result.seconds:.2f} s" if proven else f"not proven: {_gap_words(result)}"
    return _row(result, words, proven and result.seconds <= seconds)


def proofs(problems: list[Keys], seconds: float, seed: int, **options: Any) -> Row:
    results = [solve(_load(keys), time_limit=seconds, seed=seed, **options) for keys in problems]
    total = sum(result.seconds for result in results)
    proven = sum(result.status == "optimal" for result in results)
    words = f"{proven} of {len(results)} proven in {total:.2f} s"
    return {"measured": words, "met": proven == len(results) and total <= seconds, "seconds": total}


def bounded_frontier(
    problem: Keys, seconds: float, seed: int, mean_gap: float = 1, worst_gap: float = 1
) -> Row:
    """A frontier with a bound at every point, within the time limit and 2 GB."""
    peak = 0

    def watch(progress: Progress) -> None:
        nonlocal peak
        peak = max(peak, psutil.Process().memory_info().rss)

    result = solve(_load(problem), time_limit=seconds, seed=seed, progress=watch)
    gaps = list(result.gaps().values()) or [1.0]
    met = (
        all(point.bound is not None for point in result.points)
        and fmean(gaps) <= mean_gap
        and max(gaps) <= worst_gap
        and result.seconds <= seconds + 1
        and peak < 2e9
    )
    words = f"{_gap_words(result)}; {peak / 1e9:.1f} GB"
    return _row(result, words, met) | {"mean_gap": fmean(gaps), "worst_gap": max(gaps)}


def renault_day(problem: Keys, reference: str, seconds: float, seed: int) -> Row:
    """Gaps, usage against the reference file, and when the frontier first spans its range."""
    with ((data_folder() or Path()) / reference).open() as file:
        known = {int(r["setups_at_most"]): float(r["usage_found"]) for r in csv.DictReader(file)}
    result = solve(_load(problem), time_limit=seconds, seed=seed)

    def ratios(until: float) -> list[float]:
        seen = sorted((level, value) for at, level, value in result.history if at <= until)
        levels = [level for level, _ in seen]
        least = [np.inf, *np.minimum.accumulate([value for _, value in seen])]
        return [least[bisect_right(levels, limit)] / usage for limit, usage in known.items()]

    final, early, gaps = fmean(ratios(np.inf)), ratios(3), list(result.gaps().values())
    words = (
        f"{_gap_words(result)}; usage {final:.4f} times the reference's; after 3 s "
        f"{fmean(early):.4f} times, worst level {max(early):.3f}"
    )
    met = fmean(gaps) <= 0.02 and max(gaps) <= 0.06 and final <= 1 and max(early) < np.inf
    return _row(result, words, met) | {"mean_gap": fmean(gaps), "worst_gap": max(gaps)}


def makespan(problem: Keys, best_known: float, seconds: float, seed: int) -> Row:
    """One instance of a set whose mean excess is judged."""
    result = solve(_load(problem), objectives=["makespan"], time_limit=seconds, seed=seed)
    excess = 100 * (result.points[0].values["makespan"] / best_known - 1)
    return result_row(result) | {"best_known": best_known, "excess_pct": excess}


def against_nsga2(problem: Keys, seconds: float, seed: int) -> Row:
    case = _load(problem)
    assert isinstance(case, SequenceProblem)
    theirs = np.array(baselines.stock_nsga2(case, seconds, seed))
    result = solve(case, time_limit=0.8 * seconds / 100, seed=seed)  # leaves time to stop
    ours = np.array([[point.values[name] for name in result.objectives] for point in result.points])
    both = moocore.filter_dominated(np.vstack([ours, theirs]))
    low, span = both.min(axis=0), np.maximum(np.ptp(both, axis=0), 1e-9)
    our_area, their_area = (
        float(moocore.hypervolume((points - low) / span, ref=[1.1, 1.1]))
        for points in (ours, theirs)
    )
    words = f"{our_area:.4f} in {result.seconds:.2f} s against {their_area:.4f} in {seconds:g} s"
    return _row(result, words, our_area > their_area and result.seconds <= seconds / 100)


def against_cp_sat(problem: Keys, seconds: float, seed: int) -> Row:
    case = _load(problem)
    assert isinstance(case, SequenceProblem)
    result = solve(case, seed=seed)
    cores = Run(case, goal_for(case, result.objectives)).cores
    theirs, spent = baselines.cp_sat_frontier(case, cores, seconds)
    ours = [tuple(point.values[name] for name in result.objectives) for point in result.points]
    same = ours == theirs and result.status == "optimal"
    if not theirs:
        words = f"CP-SAT did not finish in {spent:.0f} s; {result.seconds:.3f} s here"
        return _row(result, words, False)
    verdict, ratio = "the same frontier" if same else "they differ", spent / result.seconds
    words = f"{verdict}; {result.seconds:.3f} s against {spent:.1f} s, {ratio:,.0f} times faster"
    return _row(result, words, same and ratio >= 100)


def against_rkga(instances: int, seed: int) -> Row:
    """Lines drawn from the levels of Kurz's design. `auto` gets the time that `rkga` took."""
    rng, ratios = np.random.default_rng(seed), []
    for _ in range(instances):
        line = FlexibleFlowLine.generate(
            seed=int(rng.integers(10**6)),
            jobs=int(rng.choice([20, 30, 100])),
            stages=int(rng.choice([2, 4, 8])),
            machines=int(rng.choice([1, 2, 10])),
            skip=float(rng.choice([0, 0.05, 0.4])),
            processing=str(rng.choice(["50-70", "20-100"])),
        )
        theirs = solve(line, "rkga", objectives=["makespan"], seed=seed)
        ours = solve(line, objectives=["makespan"], time_limit=theirs.seconds, seed=seed)
        ratios.append(ours.points[0].values["makespan"] / theirs.points[0].values["makespan"])
    share = fmean(ratio <= 1 for ratio in ratios)
    words = f"at least as good on {share:.0%}; makespans {1 - fmean(ratios):.1%} lower on average"
    return {"measured": words, "met": share >= 0.95 and fmean(ratios) < 1}


def second_command(arguments: list[str], seconds: float, seed: int) -> Row:
    def timed() -> float:
        started = time.perf_counter()
        command = [sys.executable, "-m", "frontier", *arguments, "--seed", str(seed)]
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - started

    timed()  # fills the cache
    spent = median(timed() for _ in range(5))
    return {"measured": f"{spent:.2f} s, start to exit", "met": spent <= seconds, "seconds": spent}


def _load(keys: Keys) -> Problem:
    return described_problem(data_folder() or Path(), keys)


def _gap_words(result: Result) -> str:
    gaps = list(result.gaps().values())
    found = f"{len(result.points):,} points in {result.seconds:.1f} s"
    return f"{found}, gap {fmean(gaps):.2%} mean, {max(gaps):.2%} worst" if gaps else found


def _row(result: Result, words: str, met: bool) -> Row:
    return {"measured": words, "met": bool(met), **result_row(result)}
