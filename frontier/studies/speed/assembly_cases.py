"""The assembly line's rows of the speed study. Those on a set list each instance in `details`."""

import csv
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import moocore
import numpy as np
import psutil

from frontier.core.goal import goal_for
from frontier.core.result import Result
from frontier.core.run import Run
from frontier.core.search.supervisor import Progress
from frontier.problems.assembly_line.problem import AssemblyLine
from frontier.solving import solve
from frontier.studies.experiment_file import described_problem
from frontier.studies.speed.assembly_baselines import VIOLATION_WEIGHT, cp_sat_plans
from frontier.studies.speed.case import Case
from frontier.studies.speed.checks import Keys, data_folder
from frontier.studies.study import Row

_PAIR = ("setups", "violations")
_CHALLENGE_WEIGHTS = (10**6, 10**3, 1)


def cases(has_data: bool) -> Iterator[Case]:
    def case(name: str, target: str, check: str, **arguments: object) -> Case:
        return Case(f"Assembly line: {name}", target, f"assembly_cases:{check}", arguments)

    parts = {"generate": "assembly-line", "groups": 20, "ratios": 0}
    small = {"problem": parts | {"units": 30, "products": 5, "parts": 8}, "seconds": 5}
    yield Case("Assembly line: 30 units of 5 products", "proven in 5 s", "proof", small, True)
    yield case(
        "500 units of 20 products and 30 parts",
        "the whole range in 30 s, more level than goal chasing",
        "against_goal_chasing",
        problem=parts | {"units": 500, "products": 20, "parts": 30},
        seconds=30,
    )
    large = {"generate": "assembly-line", "units": 5000, "groups": 15, "ratios": 30, "max_run": 20}
    target = "under 1 GB, and 30 s kept"
    yield case("5,000 cars, 30 ratios", target, "large_day", problem=large, seconds=30)
    if not has_data:
        return
    target = "in 30 s each: never worse than the plant; as good as the reference on 14, better on 6"
    yield case("Renault's 16 days, weighted", target, "weighted_days", seconds=30)
    target = "the plant's plan matched in 5 s; in 30 s, violations within 2 of the reference"
    yield case("Renault's 16 days, frontiers", target, "day_frontiers", seconds=30)
    target = "the best known on all, in 10 s each"
    yield case("CSPLib, 100 cars and Lee's", target, "csplib", is_large=False, seconds=10)
    target = "in sum no more than the best known, in 30 s each"
    yield case("CSPLib, 200 to 400 cars", target, "csplib", is_large=True, seconds=30)
    for cars, day in (("485", "022_3_4_EP_RAF_ENP"), ("1,260", "024_38_3_EP_ENP_RAF")):
        name, target = f"CP-SAT and NSGA-II, {cars} cars", "better in 1 s than either in 60 s"
        yield case(name, target, "against_peers", problem=_day(day), seconds=60)


def weighted_days(seconds: float, seed: int) -> Row:
    details, worse_than_plant, as_good, better, gaps = [], 0, 0, 0, []
    for row in _table("roadef2005/reference_set_a.csv"):
        weights = dict(zip(row["ranking"].split(), _CHALLENGE_WEIGHTS, strict=False))
        result = solve(_line(_day(row["day"])), weights=weights, time_limit=seconds, seed=seed)
        own, reference = (
            sum(w * int(row[p + n]) for n, w in weights.items()) for p in ("own_", "")
        )
        score = result.points[0].values["weighted"]
        worse_than_plant += score > own
        as_good, better = as_good + (score <= reference), better + (score < reference)
        gaps.append(_mean_gap(result))
        details.append(f"{row['day']} {score} ({reference}, bound {result.points[0].bound})")
    words = (
        f"worse than the plant on {worse_than_plant}; as good as the reference on {as_good}, "
        f"better on {better}; gap {fmean(gaps):.0%} mean"
    )
    met = not worse_than_plant and as_good >= 14 and better >= 6
    return {"measured": words, "met": met, "details": "; ".join(details)}


def day_frontiers(seconds: float, seed: int) -> Row:
    """The search starts from the plant's plan, so the time to beat it is reported too."""
    details, matched, beaten, excess, gaps = [], [], [], [], []
    for row in _table("roadef2005/reference_set_a.csv"):
        result = solve(_line(_day(row["day"])), objectives=_PAIR, time_limit=seconds, seed=seed)
        own = int(row["own_setups"]), int(row["own_violations"])
        as_good = [(at, (s, v)) for at, s, v in result.history if s <= own[0] and v <= own[1]]
        matched.append(min((at for at, _ in as_good), default=np.inf))
        beaten.append(any(at <= 5 and pair != own for at, pair in as_good))
        least = result.points[-1].values
        if row["ranking"].startswith("violations"):
            excess.append(least["violations"] - int(row["violations"]))
        gaps.append(_mean_gap(result))
        details.append(f"{row['day']} {least['violations']} at {least['setups']} setups")
    words = (
        f"matched after {max(matched):.2f} s at worst, beaten in 5 s on {sum(beaten)}; violations "
        f"at most {max(excess)} above the reference; gap {fmean(gaps):.0%} mean"
    )
    met = max(matched) <= 5 and max(excess) <= 2
    return {"measured": words, "met": bool(met), "details": "; ".join(details)}


def csplib(is_large: bool, seconds: float, seed: int) -> Row:
    details, found, known, bounds = [], [], [], []
    for row in _table("csplib/best_known.csv"):
        if row["instance"].startswith("pb_") == is_large:
            line = _line({"file": f"csplib/{row['instance']}.txt"})
            (point,) = solve(line, objectives="violations", time_limit=seconds, seed=seed).points
            found.append(point.values["violations"])
            known.append(int(row["best_known_violations"]))
            bounds.append(point.bound or 0)
            details.append(f"{row['instance']} {found[-1]} ({known[-1]}, bound {bounds[-1]})")
    reached = sum(ours <= best for ours, best in zip(found, known, strict=True))
    words = (
        f"{sum(found)} violations against {sum(known)}, bound {sum(bounds)}; "
        f"the best known on {reached} of {len(found)}"
    )
    met = sum(found) <= sum(known) if is_large else reached == len(found)
    return {"measured": words, "met": met, "details": "; ".join(details)}


def against_goal_chasing(problem: Keys, seconds: float, seed: int) -> Row:
    line = _line(problem)
    theirs = solve(line, "goal-chasing").points[0].values["usage"]
    result = solve(line, time_limit=seconds, seed=seed)
    fewest, most_level = result.points[0].values, result.points[-1].values
    words = (
        f"{len(result.points)} points, {fewest['setups']} to {most_level['setups']} setups; usage "
        f"{most_level['usage'] / theirs:.2f} times goal chasing's; gap {_mean_gap(result):.0%} mean"
    )
    met = fewest["setups"] == line.floors()["setups"] and most_level["usage"] < theirs
    return {"measured": words, "met": met and result.seconds <= seconds + 1}


def large_day(problem: Keys, seconds: float, seed: int) -> Row:
    """The memory is that of the whole process, earlier cases included."""
    peak = 0

    def watch(_: Progress) -> None:
        nonlocal peak
        peak = max(peak, psutil.Process().memory_info().rss)

    result = solve(_line(problem), time_limit=seconds, seed=seed, progress=watch)
    words = (
        f"{len(result.points):,} points in {result.seconds:.1f} s; {peak / 1e9:.2f} GB; "
        f"gap {_mean_gap(result):.0%} mean"
    )
    return {"measured": words, "met": peak < 1e9 and result.seconds <= seconds + 1}


def against_peers(problem: Keys, seconds: float, seed: int) -> Row:
    """By hypervolume, and by the sum that CP-SAT minimises. All may count the plant's plan."""
    line = _line(problem)
    result = solve(line, objectives=_PAIR, time_limit=0.9 * seconds / 60, seed=seed)
    plans = cp_sat_plans(line, Run(line, goal_for(line, _PAIR)).cores, seconds)
    cp_sat = [line.evaluate({"sequences": [plan]}) for plan in plans]
    genetic = solve(
        line, "nsga2", objectives=_PAIR, time_limit=seconds, seed=seed, generations=10**9
    )
    rows = (
        [p.values for p in result.points],
        cp_sat,
        [cp_sat[0], *(p.values for p in genetic.points)],
    )
    sets = [np.array([[values[name] for name in _PAIR] for values in own]) for own in rows]
    best = moocore.filter_dominated(np.vstack(sets))
    low, span = best.min(axis=0), np.maximum(np.ptp(np.vstack([best, sets[1][:1]]), axis=0), 1)
    areas = [float(moocore.hypervolume((own - low) / span, ref=[1.1, 1.1])) for own in sets]
    ends = [own[(own @ [1, VIOLATION_WEIGHT]).argmin()].tolist() for own in sets]
    names = (f"{result.seconds:.1f} s here", "CP-SAT", "NSGA-II")
    words = "; ".join(
        f"{name}: {violations} violations at {setups} setups, hypervolume {area:.2f}"
        for name, (setups, violations), area in zip(names, ends, areas, strict=True)
    )
    is_better = areas[0] > max(areas[1:]) and ends[0][::-1] < min(end[::-1] for end in ends[1:])
    return {"measured": words, "met": is_better and result.seconds <= seconds / 60}


def _day(name: str) -> Keys:
    return {"file": f"roadef2005/{name}", "kind": AssemblyLine.kind}


def _line(keys: Keys) -> AssemblyLine:
    line = described_problem(data_folder() or Path(), keys)
    assert isinstance(line, AssemblyLine)
    return line


def _table(name: str) -> list[dict[str, str]]:
    with ((data_folder() or Path()) / name).open() as file:
        return list(csv.DictReader(file))


def _mean_gap(result: Result) -> float:
    return fmean(list(result.gaps().values()) or [1.0])
