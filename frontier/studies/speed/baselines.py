"""What a user would write without this package: pymoo's stock NSGA-II, and a CP-SAT model."""

import time
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

from frontier.core.arrays import Ints
from frontier.core.goal import goal_for
from frontier.core.run import Run
from frontier.problems.line.problem import Line
from frontier.problems.sequences.problem import SequenceProblem
from frontier.studies.speed.line_baselines import add_rules

Pairs = list[tuple[float, float]]


def stock_nsga2(problem: SequenceProblem, seconds: float, seed: int) -> Pairs:
    """pymoo's own permutation operators on labelled units.

    In its favour, it scores with our compiled kernel and keeps every plan that it ever scored.
    """
    run = Run(problem, goal_for(problem, problem.objectives[:2]))
    products = problem.mix.batch_order()

    class Labelled(PymooProblem):  # type: ignore[misc]
        def _evaluate(self, labels: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
            batch = np.ascontiguousarray(products[labels.astype(int)])
            scores = problem.score_batch(batch)
            run.offer(batch, scores)
            out["F"] = scores[:, :2].astype(float)

    run.offer(problem.random_genes(seed))  # so that compiling is not on its clock
    algorithm = NSGA2(
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=True,
    )
    labelled = Labelled(n_var=len(products), n_obj=2, xl=0, xu=len(products) - 1, vtype=int)
    minimize(labelled, algorithm, ("time", seconds), seed=seed)
    goal = run.goal
    return [(goal.level_scale.value(a), goal.value_scale.value(b)) for a, b in run.state.pareto()]


def cp_sat_frontier(problem: SequenceProblem, cores: int, limit: float) -> tuple[Pairs, float]:
    """The Pareto frontier by one proven run per level, and the solver's seconds.

    Each run minimises usage below the last level found. No pairs means that time ran out.
    """
    model, places, usage = _usage_model(problem.mix.counts)
    data = problem.to_dict()
    level = _makespan(model, places, data) if "processing" in data else _setups(model, places)
    if isinstance(problem, Line):
        add_rules(model, places, problem)
    model.minimize(usage)
    found: Pairs = []
    started = time.perf_counter()
    while True:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = cores
        solver.parameters.max_time_in_seconds = max(0.01, started + limit - time.perf_counter())
        status = solver.solve(model)
        if status != cp_model.OPTIMAL:
            proven = status == cp_model.INFEASIBLE
            return found[::-1] if proven else [], time.perf_counter() - started
        order = np.argsort([solver.value(place) for own in places for place in own])
        values = problem.evaluate(problem.decode(problem.mix.batch_order()[order]))
        pair = values[problem.objectives[0]], values["usage"]
        found = [*(earlier for earlier in found if earlier[1] < pair[1]), pair]
        model.add(level <= int(pair[0]) - 1)


def _usage_model(demand: Ints) -> tuple[cp_model.CpModel, list[list[Any]], Any]:
    """A position for each unit of each product, and n²·usage but for a constant.

    CP-SAT proves this far sooner than a model with a Boolean for each position and product.
    """
    model, units = cp_model.CpModel(), int(demand.sum())
    places, terms = [], []
    for count in demand.tolist():
        own = [model.new_int_var(unit, units - count + unit, "") for unit in range(count)]
        for unit, place in enumerate(own):
            steps = [units * (units * (2 * unit + 1) - 2 * i * count) for i in range(1, units + 1)]
            costs = [sum(steps[index:]) for index in range(units)]
            terms.append(model.new_int_var(min(costs), max(costs), ""))
            model.add_element(place, costs, terms[-1])
        for earlier, later in pairwise(own):
            model.add(later > earlier)
        places.append(own)
    model.add_all_different([place for own in places for place in own])
    return model, places, sum(terms)


def _setups(model: cp_model.CpModel, places: list[list[Any]]) -> Any:
    breaks = []
    for earlier, later in (pair for own in places for pair in pairwise(own)):
        breaks.append(model.new_bool_var(""))
        model.add(later == earlier + 1).only_enforce_if(~breaks[-1])
        model.add(later > earlier + 1).only_enforce_if(breaks[-1])
    return len(places) + cp_model.LinearExpr.sum(breaks)


def _makespan(model: cp_model.CpModel, places: list[list[Any]], shop: dict[str, Any]) -> Any:
    """A circuit through the units, with each machine's load as a cut. Times must be whole."""
    times = np.array([shop["processing"][name] for name in shop["demand"]])
    setups = np.array(shop["setups"])
    units = [(product, place) for product, own in enumerate(places) for place in own]
    depot, machines = len(units), range(times.shape[1])
    horizon = int((len(units) + len(machines)) * (times.max() + setups.max()))
    makespan = model.new_int_var(0, horizon, "")
    ends = [[model.new_int_var(0, horizon, "") for _ in machines] for _ in units]
    arcs: list[tuple[int, int, Any]] = []
    loads: list[Any] = [0 for _ in machines]
    for unit, (product, place) in enumerate(units):
        first, last, own = model.new_bool_var(""), model.new_bool_var(""), times[product].tolist()
        arcs += [(depot, unit, first), (unit, depot, last)]
        model.add(place == 0).only_enforce_if(first)
        model.add(place == len(units) - 1).only_enforce_if(last)
        model.add(makespan >= ends[unit][-1])
        for m in machines:
            model.add(ends[unit][m] >= (ends[unit][m - 1] if m else 0) + own[m])
            loads[m] += own[m] + first * sum(own[:m]) + last * sum(own[m + 1 :])
        for other, (its_product, its_place) in enumerate(units):
            if its_product == product and other != unit + 1:
                continue
            follows = model.new_bool_var("")
            arcs.append((unit, other, follows))
            model.add(its_place == place + 1).only_enforce_if(follows)
            for m in machines:
                setup, work = int(setups[m, product, its_product]), int(times[its_product, m])
                model.add(ends[other][m] >= ends[unit][m] + setup + work).only_enforce_if(follows)
                loads[m] += setup * follows
    model.add_circuit(arcs)
    for load in loads:
        model.add(makespan >= load)
    return makespan
