"""The search behind `auto`: rounds of annealing tasks, each round longer than the last.

A task improves a job order, then the stages one by one, and then the whole schedule.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from frontier.algorithms.common.directions import DirectionParams, choose_direction
from frontier.algorithms.common.local_archive import new_archive
from frontier.algorithms.flexible_flow_line.annealing_kernels import (
    AnnealingParams,
    anneal_order,
    anneal_schedule,
)
from frontier.algorithms.flexible_flow_line.annealing_stages import anneal_stages, new_stage_scratch
from frontier.algorithms.flexible_flow_line.construction import LineRun, PartialSchedule
from frontier.algorithms.flexible_flow_line.published.heuristics import by_halves
from frontier.core.arrays import Batch, Floats, Genes, Ints
from frontier.core.kernels import new_rng
from frontier.core.search.front import Front
from frontier.problems.flexible_flow_line.data import ProblemData
from frontier.problems.flexible_flow_line.dispatching import dispatched, new_scratch
from frontier.problems.flexible_flow_line.evaluation import (
    FLOW_TIME,
    MAKESPAN,
    SETUP_TIME,
    leaving_order,
)

_FIRST_EFFORT = 100_000
"""Effort counts the operations timed, at a whole schedule for each step."""
_ORDERS_KEPT = 32
_CELLS_CROSSED, _CELLS_ARCHIVED = 200_000, 2_000_000
_STEPS_IN_A_SWEEP = 80


class Order(NamedTuple):
    """A job order, and the rule by which `dispatch` makes a schedule of it."""

    units: Genes
    rule: tuple[int, int] = (1, 0)
    mirrored: bool = False
    """Whether the line is dispatched from its end, which finds other plans of equal makespan."""

    def line(self, data: ProblemData) -> ProblemData:
        if not self.mirrored:
            return data
        times, machines = data.times[::-1].copy(), data.machines[::-1].copy()
        offsets = data.offsets[-1] - data.offsets[::-1]
        return data._replace(times=times, machines=machines, offsets=offsets)

    def genes(self, data: ProblemData) -> Genes:
        genes = dispatched(self.line(data), self.units, *self.rule)
        return np.roll(genes[::-1], -1) if self.mirrored else genes


class _Task(NamedTuple):
    start: Genes
    order: Order | None
    """If there is one, the task starts from it instead."""
    params: AnnealingParams
    """Each step of the task sets its own temperature and number of steps."""
    seed: int


class Annealing:
    """Keeps its state between calls, so that proofs can take turns with it."""

    def __init__(self, run: LineRun, tasks: int) -> None:
        self.tasks = tasks
        """In each round. They start from the same frontier, so threads do not change the result."""
        self._run, self._data = run, run.problem.data
        data, units = self._data, run.problem.mix.units
        self._effort, self._seconds_per_effort = float(_FIRST_EFFORT), 0.0
        # Beyond this a task gains less than a new start would.
        self._most_effort = max(_FIRST_EFFORT, 150 * units**2 * int(data.offsets[-1]))
        self._turn = self._rounds = 0

        self._mean_time = float(data.times.sum() / np.count_nonzero(data.times))
        self._machines = int(np.minimum(data.machines, units).sum())
        sample = data.setups[:, 1:101, :100]
        spread = max(float(sample.std()), float(data.setups[:, 0].std()), 1.0)
        step = (self._mean_time + sample.mean()) / 20
        self._typical = np.array([step, spread, step * max(2, units / 4), units / 2])
        """By objective, the loss that a move should just about risk. It sets the temperatures."""

        # Setups and start dates have no mirror image.
        has_mirror = not (data.setups.any() or data.release.any() or data.ready.any())
        self._may_mirror = has_mirror and run.goal.involved == ("makespan",)
        is_serial = len(data.machines) > 1 and data.machines.max() == 1
        is_serial = is_serial and np.count_nonzero(data.times) > 0.85 * data.times.size
        self._order_share = 0.85 if is_serial else 0.75 if has_mirror else 0.45
        """The share of tasks that start from an order, and of their steps that are spent on it.

        In a plain flow line, a change at one stage alone seldom pays.
        """
        by_halves(johnson := PartialSchedule(run))
        starts = np.vstack([johnson.genes, run.problem.starting_points()])
        run.offer(starts)
        self._orders = [self._scored(Order(leaving_order(data, genes))) for genes in starts]

    def search(self, run: LineRun, rounds: float = math.inf, timed: bool = True) -> None:
        """Search within a part of the run, until so many rounds are done in all."""
        run.report("searching")
        is_pair = run.goal.is_pair
        while self._rounds < rounds and not (run.stopped or run.is_optimal):
            effort, started = self._effort, run.seconds
            if timed and self._seconds_per_effort:
                # A task that is cut off while hot is wasted, so the last ones fit the time.
                affordable = run.remaining / self._seconds_per_effort
                if is_pair:
                    effort = min(effort, affordable / 4)
                elif affordable < 5 * effort:
                    effort = 0.8 * affordable
                effort = max(effort, _FIRST_EFFORT / 2)
            front = run.front()
            tasks = [self._next_task(front, effort) for _ in range(self.tasks)]
            for plans, order in run.map(partial(self._anneal, run, front), tasks):
                run.offer(plans)
                if order:
                    self._orders = [self._scored(order), *self._orders[: _ORDERS_KEPT - 1]]
            if is_pair and not run.stopped:
                run.offer(self._crossovers())
            self._seconds_per_effort = (run.seconds - started) / effort
            self._rounds += 1
            self._effort = min(self._effort * (1.3 if is_pair else 2), self._most_effort)

    def _scored(self, order: Order) -> tuple[Order, Ints]:
        return order, self._run.problem.score_batch(order.genes(self._data)[np.newaxis])[0]

    def _crossovers(self) -> Batch:
        """Plans with some stages from one frontier point and the others from a point near it."""
        rng, data, entries = self._run.rng, self._data, self._run.entries()
        count, stages = min(256, _CELLS_CROSSED // data.offsets[-1]), len(data.machines)
        first = rng.integers(len(entries), size=count)
        second = np.minimum(first + rng.geometric(0.3, count), len(entries) - 1)
        low, high = np.sort(rng.integers(stages + 1, size=(2, count, 1)), axis=0)
        taken = (low <= np.arange(stages)) & (np.arange(stages) < high)
        taken = np.repeat(taken ^ (rng.random((count, 1)) < 0.5), np.diff(data.offsets), axis=1)
        known = np.stack([entry.genes for entry in entries])
        return np.where(taken, known[first], known[second])

    def _next_task(self, front: Front, effort: float) -> _Task:
        run, rows, genes = self._run, front.goal.rows, int(self._data.offsets[-1])
        level_step, value_step = rows @ self._typical
        tuning = DirectionParams(
            low_end=3 / 8,
            high_end=1 / 8,
            # A task with a target level times whole schedules, which is slow on a long line.
            targeted=min(0.5, 100 / genes),
            from_best=1.0,
            tilt=16.0,
            typical_weight=value_step / level_step if level_step else None,
        )
        start, direction = choose_direction(front, self._turn, run.rng, tuning)
        weights = np.array([direction.weight_below, direction.value_weight]) @ rows
        penalty = direction.weight_above - direction.weight_below
        params = AnnealingParams(rows, weights, direction.target, penalty, 0.0, int(effort / genes))
        chance = self._order_share * (1 if direction.is_end else 0.5)
        afresh = self._turn < 2 or (not penalty and run.rng.random() < chance)
        order = self._choose_order(weights) if afresh else None
        self._turn += 1
        return _Task(start.genes, order, params, run.draw_seed())

    def _choose_order(self, weights: Floats) -> Order:
        """The best order known for these weights, half of the time under another rule."""
        rng, stages = self._run.rng, len(self._data.machines)
        order, _ = min(self._orders, key=lambda known: float(known[1] @ weights))
        if self._turn < 2:
            return order._replace(rule=(stages if self._turn else 1, 0))
        if self._may_mirror and rng.random() < 0.5:
            return Order(order.units[::-1].copy(), mirrored=not order.mirrored)
        if rng.random() < 0.5:
            kept_stages = int(rng.choice([1, stages, int(rng.integers(stages)) + 1]))
            return order._replace(rule=(kept_stages, int(rng.choice([0, 0, 1, 3]))))
        return order

    def _anneal(self, run: LineRun, front: Front, task: _Task) -> tuple[Batch, Order | None]:
        """The plans of a task that beat the front, and the order that it ended with."""
        data, (genes, order, base, seed) = self._data, task
        weights, steps, rows = base.weights, float(base.steps), 1 + _CELLS_ARCHIVED // len(genes)
        archive, scratch, rng = new_archive(front, rows), new_scratch(data), new_rng(seed)
        draws = np.random.default_rng(seed)

        def draw(low: float, high: float) -> float:
            """A power of 2. No one setting suits every line, so each task draws its own."""
            return float(2 ** draws.uniform(low, high))

        def tuned(weights: Floats, temperature: float, steps: float) -> AnnealingParams:
            return base._replace(weights=weights, temperature=temperature, steps=max(1, int(steps)))

        # Among plans of one makespan, those that finish early elsewhere are nearer a better one.
        guide, typical = weights.copy(), float(np.abs(weights) @ self._typical)
        guide[SETUP_TIME] += max(0, weights[MAKESPAN]) * draw(-2.5, 0.5) / self._machines
        guide[FLOW_TIME] += max(0, weights[MAKESPAN]) * 0.05 / len(data.product)
        if order:
            order, on_order = order._replace(units=order.units.copy()), self._order_share * steps
            line, temperature = order.line(data), draw(-2.3, 0.3) * typical
            finds = new_archive(front, 1) if order.mirrored else archive  # of another line
            params = tuned(guide, temperature, on_order)
            anneal_order(line, order.units, order.rule, params, finds, scratch, rng, run.flag)
            genes, steps = order.genes(data), steps - on_order
        temperature = draw(-3, 0.5) * typical
        if not base.penalty and not weights[FLOW_TIME:].any():
            genes, per_machine = genes.copy(), weights[MAKESPAN] / self._machines
            temperature = per_machine * self._mean_time * draw(-5, -1.7)
            temperature += weights[SETUP_TIME] * self._typical[SETUP_TIME] * draw(-3, -1)
            params = tuned(weights.copy(), float(temperature), 0.85 * steps / _STEPS_IN_A_SWEEP)
            params.weights[SETUP_TIME] += per_machine * draw(-4, 0)
            smoothing, stage = self._mean_time * draw(-4, -1.5), new_stage_scratch(data)
            anneal_stages(data, genes, smoothing, params, archive, stage, rng, run.flag)
            temperature, steps = draw(-4, -2) * typical, 0.15 * steps
        params = tuned(guide, temperature, 3 * steps)
        anneal_schedule(data, genes, params, archive, scratch, rng, run.flag)
        return archive.plans(), order
