"""One walk of the search: improve a job order, then the stages one by one, then the whole plan."""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.flexible_flow_line.aiming import Aim, new_net
from frontier.algorithms.flexible_flow_line.annealing_kernels import (
    EMPTY,
    AnnealingParams,
    anneal_order,
    anneal_schedule,
)
from frontier.algorithms.flexible_flow_line.annealing_stages import anneal_stages, new_stage_scratch
from frontier.algorithms.flexible_flow_line.construction import LineRun
from frontier.algorithms.flexible_flow_line.iterated_greedy import iterated_greedy
from frontier.core.arrays import Batch, Floats, Genes, Ints
from frontier.core.kernels import new_rng
from frontier.problems.flexible_flow_line.data import ProblemData
from frontier.problems.flexible_flow_line.dispatching import dispatched, new_scratch
from frontier.problems.flexible_flow_line.evaluation import FLOW_TIME, MAKESPAN, SETUP_TIME
from frontier.problems.flexible_flow_line.problem import FlexibleFlowLine

_STEPS_IN_A_SWEEP = 80
_COOLING = 8
_GREEDY_SHARE = 0.2
"""Of the steps on an order. Iterated greedy gains after annealing, but loses in its place."""


class Order(NamedTuple):
    """A way to dispatch the line."""

    units: Genes
    rule: tuple[int, int]
    mirrored: bool = False
    """Whether the line is dispatched from its end, which finds other plans of equal makespan."""


class Task(NamedTuple):
    aim: Aim
    order: Order | None
    """Where to start afresh; without it, the walk goes on from the aim's plan."""
    effort: float
    """Operations to time, at a schedule's worth for each step."""
    seed: int


class Terrain:
    """The sizes of a line's times, from which temperatures are set."""

    def __init__(self, problem: FlexibleFlowLine) -> None:
        self._problem = problem
        data, units = problem.data, problem.mix.units
        self.mean_time = float(data.times.sum() / np.count_nonzero(data.times))
        self.machines = int(np.minimum(data.machines, units).sum())
        sample = data.setups[:, 1:101, :100]
        spread = max(float(sample.std()), float(data.setups[:, 0].std()), 1.0)
        step = (self.mean_time + sample.mean()) / 20
        self.grains = np.array([step, spread, step * max(2, units / 4), units / 2])
        """The change in each objective that a walk should just about dare."""
        # Setups and start dates have no mirror image.
        self.has_mirror = not (data.setups.any() or data.release.any() or data.ready.any())
        is_serial = len(data.machines) > 1 and data.machines.max() == 1
        is_serial = is_serial and np.count_nonzero(data.times) > 0.85 * data.times.size
        self.order_share = 0.85 if is_serial else 0.75 if self.has_mirror else 0.45
        """The share of walks that start from an order, and of their steps that are spent on it.

        In a plain flow line, a change at one stage alone seldom pays.
        """
        self._mirror = data._replace(
            times=data.times[::-1].copy(),
            machines=data.machines[::-1].copy(),
            offsets=data.offsets[-1] - data.offsets[::-1],
        )

    def data_for(self, order: Order) -> ProblemData:
        return self._mirror if order.mirrored else self._problem.data

    def genes(self, order: Order) -> Genes:
        genes = dispatched(self.data_for(order), order.units, *order.rule)
        return np.roll(genes[::-1], -1) if order.mirrored else genes

    def scores(self, order: Order) -> Ints:
        scores: Ints = self._problem.score_batch(self.genes(order)[np.newaxis])[0]
        return scores


class Walker:
    def __init__(self, run: LineRun, terrain: Terrain, task: Task) -> None:
        self._run, self._terrain, self._task = run, terrain, task
        self._dice, self._rng = np.random.default_rng(task.seed), new_rng(task.seed)
        self._net = new_net(run, task.aim)
        self._scratch = new_scratch(run.problem.data)
        weights = task.aim.weights
        self._grain = float(np.abs(weights) @ terrain.grains)
        # Among plans of one makespan, those that finish early elsewhere are nearer a better one.
        self._smoothed = weights.copy()
        self._smoothed[SETUP_TIME] += (
            max(0, weights[MAKESPAN]) * self._draw(-2.5, 0.5) / terrain.machines
        )
        self._smoothed[FLOW_TIME] += max(0, weights[MAKESPAN]) * 0.05 / run.problem.mix.units

    def go(self) -> tuple[Batch, Order | None]:
        """The best plans that it met, and the order that it ended with."""
        aim, order, genes = self._task.aim, self._task.order, self._task.aim.start
        steps = self._task.effort / len(genes)
        if order:
            share = self._terrain.order_share
            order = self._improve_order(order, share * steps)
            genes, steps = self._terrain.genes(order), (1 - share) * steps
        temperature = self._draw(-3, 0.5)
        if not aim.penalty and not aim.weights[FLOW_TIME:].any():
            genes = self._sweep(genes, 0.85 * steps)
            temperature, steps = self._draw(-4, -2), 0.15 * steps
        params = self._walk(self._smoothed, temperature * self._grain, 3 * steps)
        data, net = self._run.problem.data, self._net
        anneal_schedule(data, genes, params, net, self._scratch, self._rng, self._run.flag)
        return net.genes[net.values != EMPTY], order

    def _improve_order(self, order: Order, steps: float) -> Order:
        units, data = order.units.copy(), self._terrain.data_for(order)
        temperature = self._draw(-2.3, 0.3) * self._grain
        net = new_net(self._run, self._task.aim) if order.mirrored else self._net
        tools = net, self._scratch, self._rng, self._run.flag
        params = self._walk(self._smoothed, temperature, (1 - _GREEDY_SHARE) * steps)
        anneal_order(data, units, order.rule, params, *tools)
        params = self._walk(self._smoothed, temperature / 3, _GREEDY_SHARE * steps)
        iterated_greedy(data, units, order.rule, params, *tools)
        return order._replace(units=units)

    def _sweep(self, start: Genes, steps: float) -> Genes:
        terrain, data, weights = self._terrain, self._run.problem.data, self._task.aim.weights
        per_machine = weights[MAKESPAN] / terrain.machines
        temperature = per_machine * terrain.mean_time * self._draw(-5, -1.7)
        temperature += weights[SETUP_TIME] * terrain.grains[SETUP_TIME] * self._draw(-3, -1)
        smoothed = weights.copy()
        smoothed[SETUP_TIME] += per_machine * self._draw(-4, 0)
        smoothing = terrain.mean_time * self._draw(-4, -1.5)
        params = self._walk(smoothed, temperature, steps / _STEPS_IN_A_SWEEP)
        genes, scratch, flag = start.copy(), new_stage_scratch(data), self._run.flag
        anneal_stages(
            data, genes, (smoothing, smoothing / 4), params, self._net, scratch, self._rng, flag
        )
        return genes

    def _walk(self, weights: Floats, temperature: float, steps: float) -> AnnealingParams:
        aim, first_temperature = self._task.aim, float(temperature)
        return AnnealingParams(
            weights,
            aim.cap,
            aim.penalty,
            first_temperature,
            first_temperature / _COOLING,
            max(1, int(steps)),
        )

    def _draw(self, low: float, high: float) -> float:
        """A power of 2. No one setting suits every line, so each walk draws its own."""
        return float(2 ** self._dice.uniform(low, high))
