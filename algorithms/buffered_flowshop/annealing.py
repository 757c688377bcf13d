"""Rounds of annealing, each from a point of the frontier and toward a weighted sum of its own."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from frontier.algorithms.buffered_flowshop.annealing_kernels import (
    AnnealingParams,
    anneal,
    new_state,
)
from frontier.algorithms.buffered_flowshop.bounds import summed_setups
from frontier.algorithms.common.directions import DirectionParams, choose_direction
from frontier.algorithms.common.local_archive import new_archive
from frontier.core.arrays import Floats
from frontier.core.run import Run
from frontier.problems.buffered_flowshop.data import COST, TIME
from frontier.problems.buffered_flowshop.evaluation import (
    JOB_CHANGES,
    MAKESPAN,
    OBJECTIVES,
    SETUP_COST,
    SETUP_TIME,
    USAGE,
)
from frontier.problems.buffered_flowshop.problem import BufferedFlowShop

_CELLS_PER_SLICE = 1_000_000
_GROWTH = 2.5
_FEWEST_SLICES, _MOST_SLICES = 4, 10_000
_MOST_ROWS, _CELLS_ARCHIVED = 4096, 4_000_000
_HOTTEST, _COLDEST, _MOST_REHEATING = (0.15, 0.7), 0.06, 12.0
"""In typical steps. After rounds without a gain, a round may start up to so much hotter."""


def _typical_steps(problem: BufferedFlowShop) -> Floats:
    """By objective, about how much worse a plan may get in a step at the start of a round."""
    data, steps = problem.data, np.zeros(OBJECTIVES)
    stations = np.flatnonzero(data.has_setups).tolist()
    changes = ~np.eye(data.setups.shape[1], dtype=np.bool_)
    for objective, column in ((SETUP_COST, COST), (SETUP_TIME, TIME)):
        if stations and changes.any():
            costs = summed_setups(data, stations, column)
            steps[objective] = (
                0.3 * (costs if problem.mix.counts.max() > 1 else costs[changes]).std()
            )
    steps[MAKESPAN] = 0.2 * data.times.std() + steps[SETUP_TIME] / math.sqrt(len(data.times))
    steps[JOB_CHANGES], steps[USAGE] = 0.2, 0.3 * problem.mix.units
    return np.maximum(steps, 0.1)


def annealing_slices(run: Run[BufferedFlowShop], seed: int, timed: bool = True) -> Iterator[None]:
    """Work for some milliseconds at each step, without end.

    Rounds grow longer; if `timed`, only as far as several still fit into the time limit.
    """
    problem, rng = run.problem, np.random.default_rng(seed)
    state, steps = new_state(problem, seed), _typical_steps(problem)
    cells = min(_CELLS_PER_SLICE, 100 * problem.mix.units * (problem.data.times.size + 60))
    block = 12.0 if problem.data.has_setups.any() else 3.0
    length, reheating, slice_seconds = float(_FEWEST_SLICES), 1.0, 0.01
    goal, rows = run.goal.rows, min(_MOST_ROWS, 1 + _CELLS_ARCHIVED // math.prod(problem.shape))
    level_step, value_step = goal @ steps
    typical = value_step / level_step if level_step else None
    tuning = DirectionParams(0.15, 0.15, targeted=0, spread=1, tilt=300, typical_weight=typical)
    archive = new_archive(run.front(), rows)
    for turn in itertools.count(int(rng.integers(1000))):
        start, direction = choose_direction(run.front(), turn, rng, tuning)
        weights = direction.weights(run.goal)
        state.current.plan[:] = start.genes.reshape(problem.shape)
        length = min(length * _GROWTH, _MOST_SLICES if timed else 4 * _FEWEST_SLICES)
        if timed:
            seconds = run.remaining * (0.12 if run.goal.is_pair else 0.5)
            length = min(length, max(_FEWEST_SLICES, seconds / slice_seconds))
        hottest = rng.uniform(*_HOTTEST) * reheating ** rng.random()
        temperatures = weights @ steps * np.geomspace(hottest, _COLDEST, int(length))
        # Overtaking that gains nothing only blocks places and cuts, so it is penalised.
        penalty = rng.uniform(0, 1.5) * (np.arange(OBJECTIVES) == JOB_CHANGES)
        share = rng.uniform(0.2, 0.7) * (not problem.first_free)
        started, reheating = run.seconds, min(2 * reheating, _MOST_REHEATING)
        for temperature in temperatures.tolist():
            costs = weights + penalty * temperature
            params = AnnealingParams(
                goal, costs, temperature, share, block, problem.first_free, cells
            )
            anneal(problem.data, problem.storage, state, params, archive)
            if archive.filled.any():  # an empty archive serves the next slice too
                if run.offer(problem.canonical(archive.plans())):
                    reheating = max(1.0, reheating / 2)
                archive = new_archive(run.front(), rows)
            yield
        slice_seconds = max(1e-5, (run.seconds - started) / len(temperatures))
