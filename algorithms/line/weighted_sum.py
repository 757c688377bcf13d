"""The anytime search: rounds of probes at chosen prices, then walks that fill the levels between.

A round's tasks all see the same frontier, and their results are taken in order. So a search that
ends with a proof gives the same plans on any number of cores.
"""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from frontier.algorithms.line.crew import in_order
from frontier.algorithms.line.data import Model
from frontier.algorithms.line.ledger import Corners, Cut, Front, Ledger
from frontier.algorithms.line.local_search import Route, walk
from frontier.algorithms.line.subproblem import (
    MOST_GENES_AT_ONCE,
    Probe,
    Visit,
    carry_out,
    plan_visit,
)
from frontier.algorithms.line.weight_selection import first_probes, next_visits
from frontier.core import limits
from frontier.core.arrays import Batch, Genes
from frontier.core.run import Run
from frontier.problems.line.problem import Line

_MOST_GENES_KEPT = 40_000_000
_MOST_POINTS = 50_000
_MEMORY_SHARE = 0.7


class Seed(NamedTuple):
    level: int
    plan: Genes


class Rounds:
    def __init__(
        self, run: Run[Line], model: Model, least_level: int, least_value_only: bool = False
    ) -> None:
        self._run, self._model = run, model
        self._ledger = Ledger(run, model, least_level)
        self._least_value_only = least_value_only
        self._memory = int(_MEMORY_SHARE * limits.memory_budget())
        self._most_points = min(_MOST_POINTS, _MOST_GENES_KEPT // model.units)
        self._probes: dict[float, Probe] = {}

    def search(self) -> bool:
        """Work until the frontier is proven, time is up or memory is spent. Tell if proven."""
        run, ledger = self._run, self._ledger
        run.report("improving first plans")
        front = Front.of(run)
        ledger.publish(front)
        self._fill(list(map(Seed, front.levels.tolist(), front.plans)))
        while True:
            front = Front.of(run)
            ledger.publish(front)
            corners = ledger.open_corners(front)
            if self._least_value_only:
                corners = Corners(
                    *(part[corners.levels == self._model.most_level] for part in corners)
                )
                if not len(corners.levels):
                    return True
            elif ledger.is_complete(front):
                run.prove()
                return True
            if run.stopped or not (visits := self._next_visits(front, corners)):
                return False
            run.report(f"bounding and searching, {len(corners.levels):,} levels open")
            self._fill(self._visit(visits, front))

    def _next_visits(self, front: Front, corners: Corners) -> list[Visit]:
        model, memory = self._model, self._memory
        if not self._probes:
            probes = first_probes(model, front)[: 1 if self._least_value_only else None]
            return [plan_visit(model, probe, front, None, memory) for probe in probes]
        probes = [self._probes[price] for price in sorted(self._probes)]
        visits = next_visits(model, probes, front, corners, memory)
        if front.all_levels and not self._run.goal.level_scale.counts:
            # Only a beam that prunes nothing can list every cost. It runs when it is no dearer.
            flat = self._probes[0.0]
            listing = plan_visit(model, flat, front, None, memory)
            if not flat.is_spent and (not visits or listing.work <= sum(v.work for v in visits)):
                visits = [listing, *(visit for visit in visits if visit.probe is not flat)]
        return visits

    def _visit(self, visits: list[Visit], front: Front) -> list[Seed]:
        """Carry out visits, and return the outer plans that each found."""
        run, seeds = self._run, []
        if self._probes:
            visits = sorted(visits, key=lambda visit: -visit.work)
        tasks = [
            (partial(carry_out, self._model, visit, front, run.flag), visit.memory / self._memory)
            for visit in visits
        ]
        for probe, plans, cut in in_order(run, tasks):
            self._probes[probe.price] = probe
            levels = self._offer(plans, cut)
            if levels:
                seeds += [Seed(levels[end], plans[end].copy()) for end in {0, len(levels) - 1}]
        return seeds

    def _fill(self, seeds: list[Seed]) -> None:
        """Walk from each seed halfway to the next on both sides, and on to the ends."""
        if not seeds or self._least_value_only:
            return
        seeds = sorted({seed.level: seed for seed in seeds}.values(), key=lambda seed: seed.level)
        walks = [(seeds[0], self._ledger.least_level), (seeds[-1], self._model.most_level)]
        for left, right in pairwise(seeds):
            middle = (left.level + right.level) // 2
            if middle > left.level:
                walks += [(left, middle), (right, middle)]
        self._walk(walks)

    def _walk(self, walks: list[tuple[Seed, int]]) -> None:
        model, run = self._model, self._run
        front, counts = Front.of(run), run.goal.level_scale.counts
        most = MOST_GENES_AT_ONCE // model.units
        tasks = []
        for seed, target in walks:
            stride = 1 + abs(target - seed.level) // most
            if model.most_level > self._most_points:
                stride = max(stride, 1 + 2 * (seed.level + target) // self._most_points)
            route = Route(target, stride, counts, front.all_levels, front.levels, front.values)
            rows = min(most, 2 + abs(target - seed.level))
            tasks.append((partial(walk, model, seed.plan, route, rows, run.flag), 0.0))
        for plans in in_order(run, tasks):
            self._offer(plans, None)

    def _offer(self, plans: Batch, cut: Cut | None) -> list[int]:
        """Offer plans, record the cut of the pass that found them, and return their levels."""
        run = self._run
        scores = run.problem.score_batch(plans)
        levels, values = run.goal.split(scores)
        taken = np.ones(len(plans), dtype=np.bool_)
        if len(plans) and len(run.findings.archive.levels) > self._most_points:
            # Memory is full, so a plan must take the place of another, or reach a new end.
            front = Front.of(run)
            after = np.minimum(np.searchsorted(front.levels, levels), len(front.levels) - 1)
            taken = (
                levels == front.levels[after] if front.all_levels else values <= front.values[after]
            )
            taken |= (levels == levels.min()) & (levels < front.levels[0])
        run.offer(plans[taken], scores[taken])
        if cut:
            refused = (cut.value_weight * values + cut.level_weight * levels)[~taken]
            self._ledger.add(cut._replace(least=int(refused.min(initial=cut.least))))
        listed: list[int] = levels.tolist()
        return listed
