"""What a user would write in CP-SAT for a line with rules."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from frontier.algorithms.common.cp_sat import solve_model
from frontier.algorithms.line.position_model import PositionModel
from frontier.core.arrays import Genes
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems.line.problem import Line

_RUNS_PER_UNIT = (0.1, 0.3, 0.9)
_CHORDS = (0, 1, 2, 3, 5, 8, 13, 21, 34)
"""The distances from the ideal count at which a square is exact."""


def cp_sat_plans(line: Line, seconds: float, seed: int) -> list[tuple[float, float]]:
    """The frontier of all plans met while minimising a few weighted sums, for a large line.

    It runs CP-SAT's large neighbourhood search, which gains most in so short a time. In its
    favour, each solve starts from the best of our constructed plans, and building the models is
    not on its clock.
    """
    run = Run(line, goal_for(line, ("setups", "usage")), seed)
    starts = line.starting_points()
    starts = starts[line.feasible(starts)]
    run.offer(starts)
    for share in _RUNS_PER_UNIT:
        # Usage is about n·products/12 for single units, and falls with the square of the setups.
        weight = len(line.demand) / (6 * share**3)
        start = run.front().best_at(weight * line.mix.units).genes if run.entries() else None
        positions = _weighted_model(run, weight, start)
        with run.part(seconds=seconds / len(_RUNS_PER_UNIT)) as part:
            offer = partial(_offer, run, positions)
            solve_model(part, positions.model, offer, cp_model_presolve=False, use_lns_only=True)
    level, value = run.goal.level_scale, run.goal.value_scale
    return [(level.value(a), value.value(b)) for a, b in run.state.pareto()]


def _offer(run: Run[Line], positions: PositionModel, solution: Any) -> None:
    run.offer(positions.plan(solution))


def _weighted_model(run: Run[Line], weight: float, start: Genes | None) -> PositionModel:
    """Minimise `usage + weight * setups`. Each square lies above its chords."""
    positions, units = PositionModel(run), run.problem.mix.units
    model, setups, squares = positions.model, [], []
    for product, demand in enumerate(run.problem.mix.counts.tolist()):
        holds, made = positions.holds[product], positions.made[product]
        before = [product == run.problem.previous_index, *holds]
        for at in range(units):
            setups.append(model.new_bool_var(""))
            model.add(setups[-1] >= holds[at] - before[at])
            squares.append(model.new_int_var(0, (units * demand) ** 2, ""))
            ideal = (at + 1) * demand
            for count in {ideal // units + side * step for step in _CHORDS for side in (1, -1)}:
                if 0 <= count < demand:
                    low, high = ((units * y - ideal) ** 2 for y in (count, count + 1))
                    model.add(squares[-1] >= low + (high - low) * (made[at + 1] - count))
        if start is not None:
            own = (start == product).astype(np.int64)
            counts = np.cumsum([0, *own])
            deviations = units * counts[1:] - demand * np.arange(1, units + 1)
            values = [*own, *counts, *(np.diff(own, prepend=0) > 0), *deviations**2]
            variables = [*holds, *made, *setups[-units:], *squares[-units:]]
            for variable, value in zip(variables, values, strict=True):
                model.add_hint(variable, int(value))
    total = cp_model.LinearExpr.sum
    model.minimize(total(squares) + round(weight * units**2) * total(setups))
    return positions


def add_rules(model: cp_model.CpModel, places: list[list[Any]], line: Line) -> None:
    """Windows, forbidden pairs and least runs, for a model with a position for each unit."""
    rules = line.rule_arrays
    if rules is None:
        return
    if line.previous or line.max_run or (line.frozen and (line.forbidden or line.min_run)):
        raise NotImplementedError("This baseline does not model these rules together.")
    every = [place for own in places for place in own]
    for place, first, last in zip(every, rules.earliest, rules.latest, strict=True):
        model.add_linear_constraint(place, int(first), int(last))
    for before, after in np.argwhere(rules.barred[:-1]):
        for place in places[before]:
            for following in places[after]:
                model.add(following != place + 1)
    for own, least in zip(places, rules.least_run.tolist(), strict=True):
        for unit, (earlier, later) in enumerate(pairwise(own) if least > 1 else (), 1):
            if least <= unit <= len(own) - least:
                is_split = model.new_bool_var("")
                model.add(later == earlier + 1).only_enforce_if(~is_split)
                model.add(own[unit + least - 1] == later + least - 1).only_enforce_if(is_split)
                model.add(later > earlier + 1).only_enforce_if(is_split)
            else:
                model.add(later == earlier + 1)
