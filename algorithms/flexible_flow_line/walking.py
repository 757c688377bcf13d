"""One walk of the search: improve a job order, then the stages one by one, then the whole plan."""

from typing import NamedTuple

import numpy as np

from frontier.algorithms.flexible_flow_line.aiming import Aim, new_net
from frontier.algorithms.flexible_flow_line.annealing_kernels import (
    EMPTY,
    Walk,
    anneal_order,
    anneal_schedule,
)
from frontier.algorithms.flexible_flow_line.annealing_stages import anneal_stages, new_bench
from frontier.algorithms.flexible_flow_line.construction import LineRun
from frontier.algorithms.flexible_flow_line.iterated_greedy import rebuild_order
from frontier.core.arrays import Batch, Floats, Genes, Ints
from frontier.core.kernels import new_rng
from frontier.problems.flexible_flow_line.dispatching import dispatched, new_desk
from frontier.problems.flexible_flow_line.evaluation import FLOW_TIME, MAKESPAN, SETUP_TIME, Plant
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
        plant, units = problem.plant, problem.mix.units
        self.mean_time = float(plant.times.sum() / np.count_nonzero(plant.times))
        self.machines = int(np.minimum(plant.machines, units).sum())
        sample = plant.setups[:, 1:101, :100]
        spread = max(float(sample.std()), float(plant.setups[:, 0].std()), 1.0)
        step = (self.mean_time + sample.mean()) / 20
        self.grains = np.array([step, spread, step * max(2, units / 4), units / 2])
        """The change in each objective that a walk should just about dare."""
        # Setups and start dates have no mirror image.
        self.has_mirror = not (plant.setups.any() or plant.release.any() or plant.ready.any())
        is_serial = len(plant.machines) > 1 and plant.machines.max() == 1
        is_serial = is_serial and np.count_nonzero(plant.times) > 0.85 * plant.times.size
        self.order_share = 0.85 if is_serial else 0.75 if self.has_mirror else 0.45
        """The share of walks that start from an order, and of their steps that are spent on it.

        In a plain flow line, a change at one stage alone seldom pays.
        """
        self._mirror = plant._replace(
            times=plant.times[::-1].copy(),
            machines=plant.machines[::-1].copy(),
            offsets=plant.offsets[-1] - plant.offsets[::-1],
        )

    def plant_for(self, order: Order) -> Plant:
        return self._mirror if order.mirrored else self._problem.plant

    def genes(self, order: Order) -> Genes:
        genes = dispatched(self.plant_for(order), order.units, *order.rule)
        return np.roll(genes[::-1], -1) if order.mirrored else genes

    def scores(self, order: Order) -> Ints:
        scores: Ints = self._problem.score_batch(self.genes(order)[np.newaxis])[0]
        return scores


class Walker:
    def __init__(self, run: LineRun, terrain: Terrain, task: Task) -> None:
        self._run, self._terrain, self._task = run, terrain, task
        self._dice, self._rng = np.random.default_rng(task.seed), new_rng(task.seed)
        self._net = new_net(run, task.aim)
        self._desk = new_desk(run.problem.plant)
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
        heat = self._draw(-3, 0.5)
        if not aim.toll and not aim.weights[FLOW_TIME:].any():
            genes = self._sweep(genes, 0.85 * steps)
            heat, steps = self._draw(-4, -2), 0.15 * steps
        walk = self._walk(self._smoothed, heat * self._grain, 3 * steps)
        plant, net = self._run.problem.plant, self._net
        anneal_schedule(plant, genes, walk, net, self._desk, self._rng, self._run.flag)
        return net.genes[net.values != EMPTY], order

    def _improve_order(self, order: Order, steps: float) -> Order:
        units, plant = order.units.copy(), self._terrain.plant_for(order)
        heat = self._draw(-2.3, 0.3) * self._grain
        net = new_net(self._run, self._task.aim) if order.mirrored else self._net
        tools = net, self._desk, self._rng, self._run.flag
        walk = self._walk(self._smoothed, heat, (1 - _GREEDY_SHARE) * steps)
        anneal_order(plant, units, order.rule, walk, *tools)
        walk = self._walk(self._smoothed, heat / 3, _GREEDY_SHARE * steps)
        rebuild_order(plant, units, order.rule, walk, *tools)
        return order._replace(units=units)

    def _sweep(self, start: Genes, steps: float) -> Genes:
        terrain, plant, weights = self._terrain, self._run.problem.plant, self._task.aim.weights
        per_machine = weights[MAKESPAN] / terrain.machines
        heat = per_machine * terrain.mean_time * self._draw(-5, -1.7)
        heat += weights[SETUP_TIME] * terrain.grains[SETUP_TIME] * self._draw(-3, -1)
        smoothed = weights.copy()
        smoothed[SETUP_TIME] += per_machine * self._draw(-4, 0)
        blur = terrain.mean_time * self._draw(-4, -1.5)
        walk = self._walk(smoothed, heat, steps / _STEPS_IN_A_SWEEP)
        genes, bench, flag = start.copy(), new_bench(plant), self._run.flag
        anneal_stages(plant, genes, (blur, blur / 4), walk, self._net, bench, self._rng, flag)
        return genes

    def _walk(self, weights: Floats, heat: float, steps: float) -> Walk:
        aim, hot = self._task.aim, float(heat)
        return Walk(weights, aim.cap, aim.toll, hot, hot / _COOLING, max(1, int(steps)))

    def _draw(self, low: float, high: float) -> float:
        """A power of 2. No one setting suits every line, so each walk draws its own."""
        return float(2 ** self._dice.uniform(low, high))
