"""What a user would write in CP-SAT for a line with rules."""

from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from frontier.algorithms.common.cp_sat import solve_model
from frontier.algorithms.line.position_model import PositionModel
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems.line.problem import Line

_RUNS_PER_UNIT = (0.1, 0.3, 0.9)
_TANGENTS = (0, 1, 2, 3, 5, 8, 13, 21, 34)


def cp_sat_plans(line: Line, seconds: float, seed: int) -> list[tuple[float, float]]:
    """The frontier of all plans met while minimising a few weighted sums, for a large line.

    In its favour, each solve starts from the best of our constructed plans, and building the
    models is not on its clock.
    """
    run = Run(line, goal_for(line, ("setups", "usage")), seed)
    starts = line.starting_points()
    starts = starts[line.feasible(starts)]
    run.offer(starts)
    for share in _RUNS_PER_UNIT:
        positions, setups, usage = weighable_model(run, _TANGENTS)
        # Usage is about n·products/12 for single units, and falls with the square of the setups.
        weight = len(line.demand) / (6 * share**3)
        positions.model.minimize(usage + round(weight * line.mix.units**2) * setups)
        if run.entries():
            start = run.front().best_at(weight * line.mix.units).genes
            for product, (holds, made) in enumerate(
                zip(positions.holds, positions.made, strict=True)
            ):
                own = start == product
                for variable, value in zip([*holds, *made[1:]], [*own, *own.cumsum()], strict=True):
                    positions.model.add_hint(variable, int(value))
        with run.part(seconds=seconds / len(_RUNS_PER_UNIT)) as part:
            solve_model(
                part, positions.model, lambda found, at=positions: run.offer(at.plan(found))
            )
    level, value = run.goal.level_scale, run.goal.value_scale
    return [(level.value(a), value.value(b)) for a, b in run.state.pareto()]


def weighable_model(run: Run[Line], tangents: Any) -> tuple[PositionModel, Any, Any]:
    """The setups and n²·usage. Each square lies above its chords at these steps from its least."""
    positions, units = PositionModel(run), run.problem.mix.units
    model, starts, squares = positions.model, [], []
    for product, demand in enumerate(run.problem.mix.counts.tolist()):
        before: Any = product == run.problem.previous_index
        for at, holds in enumerate(positions.holds[product], 1):
            starts.append(model.new_bool_var(""))
            model.add(starts[-1] >= holds - before)
            before, ideal = holds, at * demand // units
            squares.append(model.new_int_var(0, (units * demand) ** 2, ""))
            for count in {ideal + side * step for step in tangents for side in (1, -1)}:
                if 0 <= count < demand:
                    low, high = ((units * y - at * demand) ** 2 for y in (count, count + 1))
                    made = positions.made[product][at]
                    model.add(squares[-1] >= low + (high - low) * (made - count))
    return positions, cp_model.LinearExpr.sum(starts), cp_model.LinearExpr.sum(squares)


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
