"""A first plan under rules that construction could not keep, or a proof that there is none."""

from itertools import count

import numpy as np

from frontier.algorithms.line.data import FINITE, NEVER, ProblemData
from frontier.algorithms.line.lagrangian import Relaxation, cells, cheapest_path, new_tables, relax
from frontier.algorithms.line.scalarisation import integer_weights
from frontier.algorithms.line.subgradient import SubgradientParams, ascend
from frontier.algorithms.line.subproblem import CELL_BYTES, bytes_per_width, search
from frontier.core import limits
from frontier.core.errors import shown
from frontier.core.run import Run
from frontier.problems.line.problem import Line

_FIRST_ARCS, _GROWTH = 20_000, 4
_FIRST_REACH = 200.0
_STEPS = 40
_BEAMS_BEFORE_CP_SAT = 2
_MOST_BOOLEANS = 400_000
_FIRST_CP_SECONDS = 5.0


def find_first_plan(run: Run[Line], data: ProblemData, may_import: bool) -> None:
    """Take turns between ever wider beams and CP-SAT, until one of them settles it."""
    run.report("looking for a plan that keeps the rules")
    if reason := _product_without_path(run, data):
        run.prove_infeasible(reason)
    suits_cp_sat = may_import and data.units * len(data.demand) <= _MOST_BOOLEANS
    for turn in count():
        fits = _is_open(run) and _search_widely(run, data, _GROWTH**turn)
        if _is_open(run) and suits_cp_sat and (turn >= _BEAMS_BEFORE_CP_SAT - 1 or not fits):
            from frontier.algorithms.line.position_model import settle_existence

            with run.part(seconds=_FIRST_CP_SECONDS * 2**turn if fits else np.inf) as part:
                settle_existence(part)
        if not (fits and _is_open(run)):
            return


def _is_open(run: Run[Line]) -> bool:
    return not (run.entries() or run.is_optimal or run.stopped)


def _product_without_path(run: Run[Line], data: ProblemData) -> str | None:
    """A sentence on a product that cannot keep the rules even with the line to itself."""
    weights, tables = integer_weights(data, 0.0), new_tables(data, None, "row")
    multipliers = np.zeros(data.units, dtype=np.int64)
    for product in np.flatnonzero(data.copies).tolist():
        cost = cheapest_path(data, weights, multipliers, tables, product, run.flag)
        if cost >= FINITE and not run.stopped:
            rules = ", ".join(sorted(run.problem.active_rules() - {"forbidden"}))
            name = shown(run.problem.mix.products[product])
            return f"The units of {name} cannot be split into runs that keep these rules: {rules}."
    return None


def _search_widely(run: Run[Line], data: ProblemData, effort: int) -> bool:
    """Beams near some sequences that break the rules. Tell whether they fit in memory."""
    width = max(8, _FIRST_ARCS // data.units) * effort
    reach = np.full(len(data.demand), _FIRST_REACH * effort)
    if CELL_BYTES * cells(data, reach) + width * bytes_per_width(data) > limits.memory_budget() / 2:
        return False
    is_whole = cells(data, reach) == cells(data, None)
    levels, values = run.goal.split(run.problem.score_batch(run.problem.starting_points()))
    middle = len(levels) // 2
    for weight in (0.0, values[middle] / max(1, levels[middle])):
        weights, multipliers = integer_weights(data, weight), np.zeros(data.units, dtype=np.int64)
        tables = new_tables(data, reach, "all")
        unguided = relax(data, weights, multipliers, tables, run.flag)
        if abs(unguided) < FINITE:
            target = max(1.2 * unguided, (weights.value * values + weights.level * levels).min())
            params = SubgradientParams(_STEPS, 1.0, float(target), 4.0 * data.min_run, False)
            ascend(data, weights, new_tables(data, reach, "product"), params, multipliers, run.flag)
        if abs(relax(data, weights, multipliers, tables, run.flag)) == NEVER:
            break
        relaxation = Relaxation(weights, multipliers, tables)
        plans, left_out = search(data, relaxation, run.front(), width, FINITE - 1, run.flag)
        run.offer(plans)
        if is_whole and left_out >= FINITE and not run.entries():
            run.prove_infeasible()
            break
    return True
