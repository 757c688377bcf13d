"""Flow shops against the best known values, and the gaps of buffered shops and order books."""

import csv
from collections.abc import Iterator
from pathlib import Path

from frontier.problems.flowshop.instances import taillard_times
from frontier.problems.flowshop.problem import FlowShop
from frontier.solving import solve
from frontier.studies.speed.case import Case
from frontier.studies.speed.checks import Keys
from frontier.studies.study import Row, result_row

_SECONDS = 20
_FIRST_OF_EACH_SIZE = [f"ta{number:03}" for number in range(31, 102, 10)]
_GAPS: dict[str, tuple[Keys, float]] = {
    "Buffered flow shop, 100 jobs, 5 stations": (
        {"generate": "buffered-flowshop", "jobs": 100, "machines": 5},
        0.195,
    ),
    "200 orders, 50 products": (
        {"generate": "customer-orders", "orders": 200, "products": 50},
        0.063,
    ),
}


def cases(folder: Path | None) -> Iterator[Case]:
    for name, (problem, gap) in _GAPS.items():
        arguments: Keys = {"problem": problem, "seconds": 30, "mean_gap": gap}
        yield Case(name, f"mean gap ≤ {gap:.1%} in 30 s", "bounded_frontier", arguments)
    if folder is None:
        return
    shops = _by_instance(folder / "taillard/best_known.csv")
    for name, row in _by_instance(folder / "taillard/best_known_flow_time.csv").items():
        if name in _FIRST_OF_EACH_SIZE:
            shop = [int(shops[name][key]) for key in ("time_seed", "jobs", "machines")]
            arguments = {"shop": shop, "best_known": int(row["best_known_flow_time"])}
            yield _record("Flow time, Taillard", name, "shop_cases:flow_time", arguments, 0.3)
    for name, row in _by_instance(folder / "vrf/best_known.csv").items():
        problem = {"file": f"vrf/{name}_Gap.txt"}
        arguments = {"problem": problem, "best_known": int(row["best_known_makespan"])}
        yield _record("Makespan, VRF", name, "makespan", arguments, 1.2)


def _record(name: str, instance: str, check: str, arguments: Keys, most: float) -> Case:
    target = f"mean excess over best known ≤ {most:g}%, in {_SECONDS} s each"
    arguments = {"instance": instance, "seconds": _SECONDS, **arguments}
    return Case(name, target, check, arguments, most_excess=most)


def _by_instance(path: Path) -> dict[str, dict[str, str]]:
    """The rows of a table; none if the data folder lacks it."""
    if not path.exists():
        return {}
    with path.open() as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def flow_time(shop: list[int], best_known: int, seconds: float, seed: int) -> Row:
    """`shop` is Taillard's seed, jobs and machines."""
    problem = FlowShop(processing=taillard_times(*shop))
    result = solve(problem, objectives=["flow_time"], time_limit=seconds, seed=seed)
    found = result.points[0].values["flow_time"]
    excess = 100 * (found / best_known - 1)
    return result_row(result) | {"found": found, "best_known": best_known, "excess_pct": excess}
