"""The search behind `auto`: rounds of annealing walks, each round longer than the last."""

import math
from functools import partial

import numpy as np

from frontier.algorithms.flexible_flow_line.aiming import Aim, choose_aim
from frontier.algorithms.flexible_flow_line.construction import LineRun, PartialSchedule
from frontier.algorithms.flexible_flow_line.published.heuristics import by_halves
from frontier.algorithms.flexible_flow_line.walking import Order, Task, Terrain, Walker
from frontier.core.arrays import Batch
from frontier.problems.flexible_flow_line.evaluation import leaving_order

_FIRST_EFFORT = 100_000
_ORDERS_KEPT = 32
_CELLS_SPLICED = 200_000


class Search:
    """Keeps its state between calls, so that proofs can take turns with it."""

    def __init__(self, run: LineRun, walks: int) -> None:
        self.walks = walks
        """In each round. They start from the same frontier, so threads do not change the result."""
        self._run, self._terrain = run, Terrain(run.problem)
        self._may_mirror = self._terrain.has_mirror and run.goal.involved == ("makespan",)
        self._effort = float(_FIRST_EFFORT)
        self._pace = 0.0
        """Seconds that the last round took for each unit of effort."""
        self._turn = self._rounds = 0
        data, schedule = run.problem.data, PartialSchedule(run)
        by_halves(schedule)
        starts = np.vstack([schedule.genes, run.problem.starting_points()])
        run.offer(starts)
        orders = [Order(leaving_order(data, genes), (1, 0)) for genes in starts]
        self._orders = [(order, self._terrain.scores(order)) for order in orders]
        # Beyond this a walk gains less than a new start would.
        units = run.problem.mix.units
        self._longest = max(_FIRST_EFFORT, 150 * units**2 * int(data.offsets[-1]))

    def go(self, run: LineRun, rounds: float = math.inf, to_the_clock: bool = True) -> None:
        """Search within a part of the run, until so many rounds are done in all."""
        run.report("searching")
        is_pair = run.goal.is_pair
        while self._rounds < rounds and not (run.stopped or run.is_optimal):
            effort = self._effort
            if to_the_clock and self._pace:
                # A walk that is cut off while hot is wasted, so the last ones fit the time.
                affordable = run.remaining / self._pace
                if is_pair:
                    effort = min(effort, affordable / 4)
                elif affordable < 5 * effort:
                    effort = 0.8 * affordable
                effort = max(effort, _FIRST_EFFORT / 2)
            started = run.seconds
            self._round(run, effort)
            self._pace = (run.seconds - started) / effort
            self._rounds += 1
            self._effort = min(self._effort * (1.3 if is_pair else 2), self._longest)

    def _round(self, run: LineRun, effort: float) -> None:
        tasks = [self._next_task(effort) for _ in range(self.walks)]
        threads = min(run.cores, len(tasks))
        shares = [partial(self._walk_all, run, tasks[thread::threads]) for thread in range(threads)]
        found = run.in_parallel(shares)
        for number in range(len(tasks)):
            plans, order = found[number % threads][number // threads]
            run.offer(plans)
            if order:
                scored = (order, self._terrain.scores(order))
                self._orders = [scored, *self._orders[: _ORDERS_KEPT - 1]]
        if run.goal.is_pair and not run.stopped:
            run.offer(self._splices())

    def _splices(self) -> Batch:
        """Plans with some stages from one frontier point and the others from a point near it."""
        rng, data, entries = self._run.rng, self._run.problem.data, self._run.entries()
        count, stages = min(256, _CELLS_SPLICED // data.offsets[-1]), len(data.machines)
        first = rng.integers(len(entries), size=count)
        second = np.minimum(first + rng.geometric(0.3, count), len(entries) - 1)
        low, high = np.sort(rng.integers(stages + 1, size=(2, count, 1)), axis=0)
        taken = (low <= np.arange(stages)) & (np.arange(stages) < high)
        taken = np.repeat(taken ^ (rng.random((count, 1)) < 0.5), np.diff(data.offsets), axis=1)
        known = np.stack([entry.genes for entry in entries])
        return np.where(taken, known[first], known[second])

    def _walk_all(self, run: LineRun, tasks: list[Task]) -> list[tuple[Batch, Order | None]]:
        return [Walker(run, self._terrain, task).go() for task in tasks]

    def _next_task(self, effort: float) -> Task:
        run = self._run
        aim = choose_aim(run, self._turn, self._terrain.grains)
        chance = self._terrain.order_share * (1 if aim.is_end else 0.5)
        afresh = self._turn < 2 or (not aim.penalty and run.rng.random() < chance)
        order = self._choose_order(aim) if afresh else None
        self._turn += 1
        return Task(aim, order, effort, run.draw_seed())

    def _choose_order(self, aim: Aim) -> Order:
        """The best order known for an aim, half of the time under another rule."""
        rng, stages = self._run.rng, len(self._run.problem.stages)
        order, _ = min(self._orders, key=lambda known: float(known[1] @ aim.weights))
        if self._turn < 2:
            return order._replace(rule=(stages if self._turn else 1, 0))
        if self._may_mirror and rng.random() < 0.5:
            return Order(order.units[::-1].copy(), (1, 0), not order.mirrored)
        if rng.random() < 0.5:
            kept_stages = int(rng.choice([1, stages, int(rng.integers(stages)) + 1]))
            return order._replace(rule=(kept_stages, int(rng.choice([0, 0, 1, 3]))))
        return order
