"""Where should buffer places go, and what does each further one gain?"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import inf, isfinite
from typing import Any

from frontier.algorithms import registry
from frontier.algorithms.algorithm import AUTO_TIME_LIMIT
from frontier.core.errors import InputError, shown
from frontier.core.goal import Goal, default_objectives
from frontier.core.problem import Problem
from frontier.core.result import Point, Result
from frontier.core.run import Run
from frontier.core.search.supervisor import Interrupted, Supervisor
from frontier.problems.buffered_flowshop.buffer_layouts import (
    as_buffered,
    write_layout,
)
from frontier.problems.buffered_flowshop.buffer_syntax import read_station
from frontier.problems.buffered_flowshop.data import MAX_SIZE, Buffer, check_buffers
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop
from frontier.problems.checks import check_whole
from frontier.solving import check_time_limit, choose_goal

_MOST_PLACES = 100
_BASELINE_SHARE = 0.25


@dataclass(frozen=True)
class Placement:
    """The results of all layouts tried. The first has no added place."""

    results: tuple[Result, ...]
    added: tuple[tuple[str, ...], ...]
    """For each result, the station of each added place."""
    interrupted: bool = False

    def rows(self) -> list[dict[str, Any]]:
        """A row for each layout. `gain` is a share of the value without added places.

        Values are None where a layout has no plan within the limits.
        """
        objective = self.results[0].objectives[0]
        values = [one.points[0].values[objective] if one.points else inf for one in self.results]

        def share(gain: float) -> float | None:
            return gain / (values[0] or 1) if isfinite(gain + values[0]) else None

        rows: list[dict[str, Any]] = []
        least = {0: values[0]}
        for result, added, value in zip(self.results, self.added, values, strict=True):
            least[len(added)] = min(value, least.get(len(added), value))
            point = result.points[0] if result.points else Point({}, {})
            names = (objective, *(result.weights or ()), *result.limits)
            rows.append(
                {
                    "places": len(added),
                    "layout": write_layout(as_buffered(result.problem)),
                    **{name: point.values.get(name) for name in names},
                    "gain": share(values[0] - value),
                    "further_gain": share(least[max(0, len(added) - 1)] - value),
                    "job_changes": point.values.get("job_changes"),
                    "proven": point.proven,
                    "bound": point.bound,
                    "best": False,
                }
            )
        for count, value in least.items():
            best = (row for row in rows if row["places"] == count and row[objective] == value)
            next(best, {})["best"] = True
        return rows


def place_buffers(
    problem: Problem,
    places: int = 3,
    *,
    after: Sequence[str] | None = None,
    size: int | None = None,
    shared: bool = False,
    keep: bool = False,
    objective: str | None = None,
    weights: Mapping[str, float] | None = None,
    limits: Mapping[str, float] | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Callable[[float, str], object] | None = None,
) -> Placement:
    """Add up to `places` places to a flow shop, one at a time, and solve every layout tried.

    Each further place is tried after each station of `after`: on top of the best layout so far,
    and on top of all earlier places at that very station. With `shared`, the stations that get a
    place share all of them. With `keep`, places come on top of the shop's own buffers.
    `time_limit` is for all layouts together.
    """
    shop = as_buffered(problem)
    places = check_whole(places, "places", most=_MOST_PLACES)
    stations = _candidates(shop, after)
    size = int(shop.storage.sizes.max()) if size is None else check_whole(size, "size", 1, MAX_SIZE)
    if shared and keep:
        raise InputError("Shared places make one new buffer, so the shop's own cannot be kept.")
    planner = _Planner(
        shop,
        _goal(shop.with_layout([Buffer(stations[:1], (size,))]), objective, weights, limits),
        lambda added: _layout(shop.buffers if keep else (), added, size, shared),
        check_whole(seed, "seed", least=0, most=2**63 - 1),
        progress,
    )
    left = planner.time_limit = check_time_limit(time_limit) or AUTO_TIME_LIMIT
    best: tuple[str, ...] = ()
    try:
        left -= planner.solve(best, left * _BASELINE_SHARE)
        for count in range(1, places + 1):
            extended = (tuple(sorted((*best, name), key=stations.index)) for name in stations)
            layouts = list(dict.fromkeys([*((name,) * count for name in stations), *extended]))
            for done, added in enumerate(layouts):
                to_come = len(layouts) - done + (places - count) * (2 * len(stations) - 1)
                left -= planner.solve(added, max(left / to_come, 1e-3))
            best = min(layouts, key=planner.value)
    except Interrupted:
        return planner.finish(interrupted=True)
    return planner.finish(interrupted=False)


def _candidates(shop: BufferedFlowShop, after: Sequence[str] | None) -> tuple[str, ...]:
    if len(shop.machines) == 1:
        raise InputError(f"{shown(shop.machines[0])} is the only station, so no buffer can follow.")
    if not after:
        return shop.machines[:-1]
    names = {read_station(str(word), shop.machines) for word in after}
    stations = tuple(sorted(names, key=shop.machines.index))
    check_buffers([Buffer(stations, ())], shop.machines)
    return stations


def _goal(
    shop: BufferedFlowShop,
    objective: str | None,
    weights: Mapping[str, float] | None,
    limits: Mapping[str, float] | None,
) -> Goal:
    if objective is None and weights is None:
        objective = default_objectives(shop)[0][0]
    goal, _ = choose_goal(shop, objective, weights, limits=limits)
    if goal.is_pair:
        raise InputError(
            f"A place's gain is one number, but the objectives are {shown(objective)}. Name one, "
            "or give weights, as in makespan=1,setup_cost=0.3."
        )
    return goal


def _layout(kept: Sequence[Buffer], added: Sequence[str], size: int, shared: bool) -> list[Buffer]:
    if shared and added:
        return [Buffer(tuple(dict.fromkeys(added)), (size,) * len(added))]
    sizes = {buffer.after: buffer.places for buffer in kept}
    for station in added:
        after = next((after for after in sizes if station in after), (station,))
        sizes[after] = (*sizes.get(after, ()), size)
    return [Buffer(after, places) for after, places in sizes.items()]


class _Planner:
    """Solves layouts, and passes plans between them so that luck is not taken for a gain."""

    def __init__(
        self,
        shop: BufferedFlowShop,
        goal: Goal,
        layout: Callable[[Sequence[str]], list[Buffer]],
        seed: int,
        progress: Callable[[float, str], object] | None,
    ) -> None:
        self._shop, self._goal, self._layout, self._seed = shop, goal, layout, seed
        self._progress = progress
        self._runs: dict[tuple[str, ...], tuple[Run[BufferedFlowShop], Result]] = {}
        self._spent = 0.0
        self.time_limit = AUTO_TIME_LIMIT

    def value(self, added: tuple[str, ...]) -> float:
        return min((entry.value for entry in self._runs[added][0].entries()), default=inf)

    def solve(self, added: tuple[str, ...], seconds: float) -> float:
        """Return the seconds that it took."""
        shop = self._shop.with_layout(self._layout(added))
        plan = registry.plan("auto", shop, self._goal, {})
        if added and plan.algorithm.kinds:  # under limits, the general search may run instead
            plan = registry.plan("auto", shop, self._goal, {"permutation_share": 0})
        run = Run(shop, self._goal, self._seed, seconds)
        self._inherit(added, run)
        if self._progress:
            self._progress(min(1.0, self._spent / self.time_limit), write_layout(shop))
        try:
            result = Supervisor(run, "auto", plan.settings).supervise(
                lambda: plan.execute(run), None
            )
        except Interrupted as stop:
            self._runs[added] = run, stop.result
            raise
        self._runs[added] = run, result
        self._spent += result.seconds
        if added:
            _pass_on(run, self._runs[()][0])
        return result.seconds

    def _inherit(self, added: tuple[str, ...], run: Run[BufferedFlowShop]) -> None:
        fewer = [added[:index] + added[index + 1 :] for index in range(len(added))]
        for source in dict.fromkeys([(), *fewer, *sorted(self._runs, key=self.value)[:3]]):
            if source in self._runs:
                _pass_on(self._runs[source][0], run)

    def finish(self, interrupted: bool) -> Placement:
        results = []
        for added, (run, result) in self._runs.items():
            if added:
                self._inherit(added, run)
            results.append(Result(**vars(result) | run.state.result_fields()))
        return Placement(tuple(results), tuple(self._runs), interrupted)


def _pass_on(source: Run[BufferedFlowShop], target: Run[BufferedFlowShop]) -> None:
    """Offer one layout's best plan to another, with as much of its overtaking as fits there."""
    if not source.entries():
        return
    theirs, ours = source.problem, target.problem
    first_stations = [0, *(ours.storage.station + 1).tolist()]
    plan = source.entries()[0].genes.reshape(theirs.shape)
    target.offer(ours.mended(plan[theirs.data.segment[first_stations]]))
