"""One line under its rules, with setup costs, and at the size of a large plant's day."""

from collections.abc import Iterator
from statistics import fmean

import numpy as np

from frontier.core.arrays import Ints
from frontier.problems.instances import generate
from frontier.problems.line.problem import Line
from frontier.solving import solve
from frontier.studies.speed.case import Case
from frontier.studies.speed.checks import Keys
from frontier.studies.speed.line_baselines import cp_sat_plans
from frontier.studies.study import Row, result_row

_EACH_RULE: dict[str, Keys] = {
    "due over five days": {"days": 5},
    "due and released over five days": {"days": 5, "release": True},
    "a tenth frozen": {"frozen": 10},
    "a tenth of the pairs forbidden": {"forbidden": 0.1},
    "min_run 5": {"min_run": 5},
}
_LARGE: dict[str, tuple[Keys, float]] = {
    "due over five days": ({"days": 5}, 0.03),
    "due over five days, 50 frozen": ({"days": 5, "frozen": 50}, 0.03),
    "a tenth of the pairs forbidden": ({"forbidden": 0.1}, 0.05),
    "min_run 5": ({"min_run": 5}, 0.05),
}
_SMALL: dict[str, Keys] = {
    "due": {"units": 18, "days": 3},
    "forbidden": {"units": 16, "forbidden": 0.2},
    "min_run": {"units": 20, "min_run": 2},
}
_LARGE_DAYS = {
    "1,260": "024_38_3_EP_ENP_RAF",
    "1,315": "024_38_5_EP_ENP_RAF",
    "1,004": "025_38_1_EP_ENP_RAF",
}


def cases(has_data: bool) -> Iterator[Case]:
    for name, rules in _EACH_RULE.items():
        problem = {"generate": "line", "products": 5, "units": 100, **rules}
        arguments: Keys = {"problem": problem, "seconds": 10}
        yield Case(f"Line, 100 units, {name}", "proven in 10 s", "proof", arguments)
    for name, (rules, gap) in _LARGE.items():
        options = {"products": 12, "units": 500, **rules}
        arguments = {"problem": {"generate": "line", **options}, "seconds": 30, "mean_gap": gap}
        target = f"mean gap ≤ {gap:.0%} in 30 s"
        yield Case(f"Line, 500 units, {name}", target, "bounded_frontier", arguments)
        target, arguments = "better plans in 1/10 of its time", {"options": options, "seconds": 30}
        yield Case(f"CP-SAT: line, 500 units, {name}", target, "line_cases:better_plans", arguments)
    for name, options in _SMALL.items():
        arguments = {"problem": {"generate": "line", "products": 4, **options}, "seconds": 300}
        name = f"CP-SAT: line, {options['units']} units, {name}"
        yield Case(name, "the same frontier 100 times faster", "against_cp_sat", arguments)
    for kind in ("random", "symmetric", "light to dark", "three families"):
        name, arguments = f"485 cars, setup costs: {kind}", {"kind": kind, "seconds": 30}
        yield Case(name, "mean gap ≤ 8% in 30 s", "line_cases:cost_gaps", arguments)
    for cars, day in _LARGE_DAYS.items() if has_data else ():
        problem = {"file": f"roadef2005/{day}", "kind": "line"}
        arguments = {"problem": problem, "seconds": 10, "mean_gap": 0.012, "worst_gap": 0.05}
        target = "gap ≤ 1.2% mean, ≤ 5% worst in 10 s"
        yield Case(f"Renault, {cars} cars, 10 s", target, "bounded_frontier", arguments)


def changeovers(kind: str, products: int, seed: int) -> Ints:
    """Costs without structure, and three kinds in which some products form cheap cycles."""
    rng = np.random.default_rng(seed)
    costs, rank = rng.integers(1, 100, (products, products)), rng.permutation(products)
    lighter = rank[:, np.newaxis] - rank
    matrices = {
        "random": costs,
        "symmetric": np.triu(costs) + np.triu(costs).T,
        "light to dark": np.where(lighter > 0, 2 + 3 * lighter, 2 - lighter // 2),
        "three families": np.where(lighter % 3, 25 + costs // 10, 3 + costs // 20),
    }
    matrix: Ints = matrices[kind] * (lighter != 0)
    return matrix


def cost_gaps(kind: str, seconds: float, seed: int) -> Row:
    day = next(example.problem for example in Line.examples() if example.name == "renault-day")
    assert isinstance(day, Line)
    line = Line(day.demand, changeovers=changeovers(kind, len(day.demand), seed))
    result = solve(line, objectives=["setup_cost", "usage"], time_limit=seconds, seed=seed)
    gap = fmean(result.gaps().values())
    words = f"{len(result.points):,} points, gap {gap:.2%} mean"
    return {"measured": words, "met": gap <= 0.08, **result_row(result), "mean_gap": gap}


def better_plans(options: Keys, seconds: float, seed: int) -> Row:
    """Our usage against that of each plan on CP-SAT's frontier, within that plan's setups."""
    line = generate("line", options)
    assert isinstance(line, Line)
    theirs = cp_sat_plans(line, seconds, seed)
    result = solve(line, time_limit=seconds / 10, seed=seed)
    ours = [(point.values["setups"], point.values["usage"]) for point in result.points]
    ratios = [
        min((usage for setups, usage in ours if setups <= level), default=np.inf) / value
        for level, value in theirs
    ]
    words = f"{len(ours)} points in {result.seconds:.1f} s against {len(theirs)} in {seconds:g} s"
    if ratios:
        words += f"; usage {fmean(ratios):.3f} times theirs, {max(ratios):.3f} at most"
    met = bool(ours) and max(ratios, default=0) <= 1
    return {"measured": words, "met": met, **result_row(result)}
